"""`othello start` and `othello reset` never lose a learner's work."""

import os
import re
import shutil

import pytest
from lessons import LESSONS, ROOT, cells

from othello_course import places
from othello_course.commands import cli
from tools.run_lessons import chosen_lessons

pytestmark = pytest.mark.slow

THIRD = LESSONS["03"].relative_to(ROOT)


@pytest.fixture
def othello(tmp_path, monkeypatch, capsys):
    """Runs the command in an empty folder, and gives what it said."""
    monkeypatch.chdir(tmp_path)

    def run(*words, status=0):
        assert cli.main([str(word) for word in words]) == status
        return "".join(capsys.readouterr())

    return run


@pytest.fixture
def copy(othello, tmp_path):
    othello("start", "--copy-only")
    return tmp_path / "othello-course"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_copy_has_every_lesson_and_what_they_link_to(copy):
    for number, lesson in LESSONS.items():
        assert (copy / "notebooks" / lesson.name).read_bytes() == lesson.read_bytes()
        prose = "\n".join(cell.source for cell in cells(number, "markdown"))
        targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
        assert [name for name in targets if not (copy / "notebooks" / name).exists()] == []


def test_starting_again_adds_what_is_missing_and_changes_nothing(othello, copy):
    (copy / THIRD).write_text("my answers")
    (copy / "README.md").write_text("my notes")
    (copy / "notebooks" / LESSONS["01"].name).write_text("")
    before = contents(copy)
    (copy / "notebooks" / LESSONS["02"].name).unlink()
    assert f"Copied 1 of the {len(LESSONS)} lessons" in othello("start", "--copy-only")
    assert contents(copy) == before


@pytest.mark.parametrize("inside", [".", "notebooks"])
def test_starting_inside_a_copy_makes_no_second_one(othello, copy, monkeypatch, inside):
    before = contents(copy)
    monkeypatch.chdir(copy / inside)
    assert "as you left them" in othello("start", "--copy-only")
    assert contents(copy) == before


def test_a_file_in_the_way_is_named_and_kept(othello, tmp_path):
    (tmp_path / "essay").write_text("my essay")
    assert "a file is in the way" in othello("start", "essay", "--copy-only", status=1)
    assert contents(tmp_path) == {tmp_path / "essay": b"my essay"}


@pytest.mark.skipif(os.name != "posix", reason="elsewhere JupyterLab is a subprocess")
@pytest.mark.parametrize(
    "words", ["here --port 9999 --no-browser", "--port 9999 --no-browser here"]
)
def test_other_options_go_to_jupyterlab(othello, tmp_path, monkeypatch, words):
    def hand_over(program, command, variables):
        raise SystemExit(command)

    monkeypatch.setattr(os, "execve", hand_over)
    with pytest.raises(SystemExit) as handed_over:
        othello("start", *words.split())
    assert handed_over.value.code[-3:] == ["--port", "9999", "--no-browser"]
    assert f"--ServerApp.root_dir={tmp_path / 'here'}" in handed_over.value.code


def test_every_reset_keeps_its_own_copy_and_touches_no_other_lesson(othello, copy):
    (copy / "notebooks" / LESSONS["04"].name).write_text("other work")
    expected = contents(copy)
    for number, name in enumerate(["3", "03", THIRD.stem, THIRD], start=1):
        (copy / THIRD).write_text(f"try {number}")
        kept = copy / "notebooks" / f"my_{THIRD.stem}_{number}.ipynb"
        assert str(kept) in othello("reset", name)
        expected[kept] = f"try {number}".encode()
        assert contents(copy) == expected


@pytest.mark.parametrize(
    ("typed", "number"),
    [("0", "00"), ("2", "02"), ("02", "02"), ("2a", "02a"), ("02a", "02a"), (" 2B", "02b")],
)
def test_a_number_names_one_lesson_with_or_without_a_letter(othello, copy, typed, number):
    lessons = {each: copy / "notebooks" / path.name for each, path in LESSONS.items()}
    for path in lessons.values():
        path.write_text("my answers")
    othello("reset", typed)
    assert [each for each, path in lessons.items() if path.read_bytes() != b"my answers"] == [
        number
    ]
    assert chosen_lessons([typed]) == [LESSONS[number]]
    assert f"othello reset {number} " in othello("reset", typed, "elsewhere", status=1)


@pytest.mark.parametrize("typed", ["", "a", "2c", "02_"])
def test_part_of_a_number_names_no_lesson(othello, copy, typed):
    assert f"Choose from: {', '.join(LESSONS)}." in othello("reset", typed, status=1)
    with pytest.raises(SystemExit, match="There is no lesson"):
        chosen_lessons([typed])


def test_an_untouched_or_deleted_lesson_needs_no_copy(othello, copy):
    before = contents(copy)
    othello("reset", "03", copy)
    (copy / THIRD).unlink()
    othello("reset", "03", copy)
    assert contents(copy) == before


def test_a_lesson_stays_if_its_copy_cannot_be_kept(othello, copy, monkeypatch):
    def full_at_first(descriptor):
        monkeypatch.setattr(os, "fsync", lambda descriptor: None)
        raise OSError(28, "No space left on device")

    (copy / THIRD).write_text("my answers")
    before = contents(copy)
    monkeypatch.setattr(os, "fsync", full_at_first)
    assert "No space left" in othello("reset", "03", status=1)
    assert contents(copy) == before


def test_a_reset_that_cannot_be_done_says_why(othello, copy, monkeypatch):
    assert "There is no lesson '42'. Choose from: 00, 01" in othello("reset", "42", status=1)
    assert "There are no lessons in" in othello("reset", "03", "elsewhere", status=1)
    clone = shutil.copytree(copy, copy.with_name("clone"))
    monkeypatch.setattr(places, "COURSE", clone)
    assert "git restore notebooks/03" in othello("reset", "03", clone, status=1)
