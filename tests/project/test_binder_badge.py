"""The command that writes Binder's launch badge, and what Colab needs."""

import shutil
import subprocess
import sys
from importlib import metadata, util
from unittest.mock import Mock

import nbformat
import pytest
from lessons import LESSONS, ROOT

from tools import colab
from tools.binder_badge import launch_link, main

FIRST_LESSON = "?urlpath=lab%2Ftree%2Fnotebooks%2F00_start_here.ipynb"


@pytest.mark.parametrize(
    ("repository", "source"),
    [
        ("owner/name", "gh/owner/name/HEAD"),
        (" https://www.github.com/owner/name/ ", "gh/owner/name/HEAD"),
        ("git@github.com:owner/name.git", "gh/owner/name/HEAD"),
        ("https://github.com/owner/name/tree/term/2", "gh/owner/name/term%2F2"),
        ("https://gitlab.com/group/team/name", "gl/group%2Fteam%2Fname/HEAD"),
        ("https://me:secret@example.org/a/b.git", "git/https%3A%2F%2Fexample.org%2Fa%2Fb.git/HEAD"),
    ],
)
def test_the_link_for_each_way_to_name_a_repository(repository, source):
    assert launch_link(repository) == f"https://mybinder.org/v2/{source}{FIRST_LESSON}"


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_second_badge_replaces_the_first(tmp_path, newline):
    readme = tmp_path / "README.md"
    readme.write_bytes(newline.join(["# Title λ", "", "Words", ""]).encode())
    main(["owner/old", "--readme", str(readme)])
    main(["owner/new", "--ref", "v1", "--readme", str(readme)])
    title, _, badge, *rest = readme.read_bytes().decode().split(newline)
    assert (title, rest) == ("# Title λ", ["", "Words", ""])
    assert badge.endswith(f"](https://mybinder.org/v2/gh/owner/new/v1{FIRST_LESSON})")


@pytest.mark.parametrize("repository", ["", "name", "../name", "/home/me/name", "a b/c", "a/b/c"])
def test_what_is_no_repository_is_refused(tmp_path, capsys, repository):
    readme = tmp_path / "README.md"
    readme.write_text("# Title\n")
    with pytest.raises(SystemExit, match="1"):
        main([repository, "--readme", str(readme)])
    assert "OWNER/NAME" in capsys.readouterr().err
    assert readme.read_text() == "# Title\n"


@pytest.fixture
def fork(tmp_path):
    """The README and the first two lessons."""
    (tmp_path / "notebooks").mkdir()
    for number in ["00", "01"]:
        shutil.copy(LESSONS[number], tmp_path / "notebooks")
    shutil.copy(ROOT / "README.md", tmp_path)
    return tmp_path


def badge(fork, *arguments):
    main([*arguments, "--readme", str(fork / "README.md")])


def contents(fork):
    return {path.name: path.read_text(encoding="utf-8") for path in fork.rglob("*.*")}


def test_a_copy_on_github_gets_links_to_colab_and_one_install_cell(fork):
    badge(fork, "owner/name", "--ref", "term/2")
    once = contents(fork)
    links = "(https://colab.research.google.com/github/owner/name/blob/term%2F2/notebooks/"
    for number, lesson in LESSONS.items():  # the first has the badge as well
        assert once["README.md"].count(f"{links}{lesson.name})") == 1 + (number == "00")
    title, install, *rest = nbformat.reads(once[LESSONS["01"].name], as_version=4).cells
    assert '"https://github.com/owner/name/archive/term/2.zip"' in install.source
    before = nbformat.read(LESSONS["01"], as_version=4).cells
    assert [title, *rest] == [cell for cell in before if cell.id != install.id]

    badge(fork, "someone/else")
    assert "owner/name" not in "".join(contents(fork).values())
    badge(fork, "https://github.com/owner/name.git/tree/term/2")
    assert contents(fork) == once


def test_a_copy_elsewhere_gets_only_binders_badge(fork):
    before = "".join(contents(fork).values())
    badge(fork, "https://gitlab.com/owner/name")
    after = "".join(contents(fork).values())
    assert "v2/gl/owner" in after
    assert after.count("Colab") == before.count("Colab")


@pytest.mark.parametrize("damage", ["<<<<<<< HEAD", "[]", '{"nbformat": 4}'])
def test_a_damaged_lesson_is_named_and_nothing_changes(fork, capsys, damage):
    (fork / "notebooks" / LESSONS["01"].name).write_text(damage)
    before = contents(fork)
    with pytest.raises(SystemExit, match="1"):
        badge(fork, "owner/name")
    assert f"{LESSONS['01'].name} is not a notebook" in capsys.readouterr().err
    assert contents(fork) == before


@pytest.mark.parametrize("in_colab", [False, True])
@pytest.mark.parametrize("installed", [False, True])
def test_the_cell_installs_only_in_colab_and_only_once(monkeypatch, in_colab, installed):
    if in_colab:
        monkeypatch.setitem(sys.modules, "google.colab", Mock())
    shell = Mock()
    with monkeypatch.context() as patch:
        patch.setattr(util, "find_spec", lambda name: installed or None)
        exec(colab.INSTALL, {"get_ipython": lambda: shell})
    assert shell.run_line_magic.called == (in_colab and not installed)
    for call in shell.run_line_magic.call_args_list:
        assert f"numpy=={metadata.version('numpy')}" in call.args[1].split()


@pytest.mark.full
def test_a_fork_with_the_cell_passes_its_own_checks(tmp_path):
    for name in ["notebooks", "tests", "tools", "docs", "data", "othello_lib", "othello_course"]:
        shutil.copytree(ROOT / name, tmp_path / name)
    for name in ["README.md", "LICENSE", "pyproject.toml", "conftest.py"]:
        shutil.copy(ROOT / name, tmp_path)
    badge(tmp_path, f"{'owner' * 7}/{'name' * 9}")  # too long for a line
    for command in [
        f"pytest -q notebooks/{LESSONS['00'].name} tests/exercises/test_notebooks.py",
        "ruff check notebooks",
        "ruff format --check notebooks",
    ]:
        subprocess.run([sys.executable, "-m", *command.split()], cwd=tmp_path, check=True)
