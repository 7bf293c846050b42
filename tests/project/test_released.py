"""What a release offered still works: its imports, its notebooks, its manual and its weights."""

import re
import subprocess
import sys

import nbformat
import pytest
from lessons import ROOT

from tools import compare_with_release
from tools.compare_with_release import RELEASE, unpack_release
from tools.run_lessons import execute


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    if subprocess.run(["git", "cat-file", "-e", RELEASE], cwd=ROOT).returncode:
        pytest.skip("this copy has no history to take the release from")
    return unpack_release(RELEASE, tmp_path_factory.mktemp("release"))


def test_every_import_of_the_released_lessons_and_manual(release):
    texts = [page.read_text(encoding="utf-8") for page in release.glob("docs/*.md")]
    for path in release.glob("notebooks/*.ipynb"):
        texts += [cell.source for cell in nbformat.read(path, as_version=4).cells]
    imports = set(re.findall(r"^from othello_lib.* import .*", "\n".join(texts), re.MULTILINE))
    assert len(imports) > 40
    subprocess.run([sys.executable, "-c", "\n".join(sorted(imports))], cwd=ROOT, check=True)


@pytest.mark.full
@pytest.mark.parametrize("number", range(11))
def test_a_learners_copy_of_a_released_lesson_runs(number, release, tmp_path):
    (path,) = release.glob(f"notebooks/{number:02}_*.ipynb")
    notebook = nbformat.read(path, as_version=4)
    execute(notebook, tmp_path)  # this raises if a cell does
    assert [
        out for c in notebook.cells for out in c.get("outputs", []) if out.get("name") == "stderr"
    ] == []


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
