"""What a release offered still works: its manual's imports and examples."""

import io
import re
import subprocess
import sys
import tarfile

import pytest
from lessons import ROOT

RELEASE = "ceae07f"


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    if subprocess.run(["git", "cat-file", "-e", RELEASE], cwd=ROOT).returncode:
        pytest.skip("this copy has no history to take the release from")
    folder = tmp_path_factory.mktemp("release")
    archive = subprocess.check_output(["git", "archive", RELEASE, "README.md", "docs"], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder


def test_every_import_of_the_released_manual(release):
    texts = [page.read_text(encoding="utf-8") for page in release.glob("docs/*.md")]
    imports = set(re.findall(r"^from othello_lib.* import .*", "\n".join(texts), re.MULTILINE))
    assert len(imports) > 3
    subprocess.run([sys.executable, "-c", "\n".join(sorted(imports))], cwd=ROOT, check=True)


@pytest.mark.full
@pytest.mark.parametrize("name", ["README.md", "docs/api.md", "docs/games.md", "docs/teachers.md"])
def test_the_released_manuals_examples_run(name, release, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (release / name).read_text(encoding="utf-8")
    exec("\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)), {})
