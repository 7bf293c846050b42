"""What a release offered still works: its manual's imports and examples, and its weights."""

import re
import subprocess
import sys

import pytest
from lessons import ROOT

from tools import compare_with_release
from tools.compare_with_release import RELEASE, unpack_release


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    if subprocess.run(["git", "cat-file", "-e", RELEASE], cwd=ROOT).returncode:
        pytest.skip("this copy has no history to take the release from")
    return unpack_release(RELEASE, tmp_path_factory.mktemp("release"))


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


@pytest.mark.full
def test_all_nine_methods_learn_the_releases_weights_bit_for_bit(release):
    found = compare_with_release.differences(list(compare_with_release.CASES))
    assert set(found.values()) == {(0.0, True)}
