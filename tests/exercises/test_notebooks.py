"""What nbval cannot see: that the committed lessons read well without being run."""

import re
import symtable
from collections import Counter

import pytest
from lessons import LESSONS, ROOT, cells, exercise_name, tagged

PAGES = [ROOT / "README.md", ROOT / "data" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
every_lesson = pytest.mark.parametrize("number", LESSONS)


def outputs(cell):
    return {kind for output in cell.outputs for kind in output.get("data", [output.output_type])}


@every_lesson
def test_every_cell_was_run_once_in_order_and_without_complaint(number):
    code = cells(number, "code")
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for output in (output for cell in code for output in cell.outputs):
        assert output.output_type != "error"
        assert output.get("name") != "stderr"


@every_lesson
def test_boards_and_charts_are_pictures_to_a_reader(number):
    assert "widget" not in " ".join(kind for c in cells(number, "code") for kind in outputs(c))
    assert '"widgets"' not in LESSONS[number].read_text(encoding="utf-8")
    for cell in cells(number, "code"):
        if re.search(r"^ol\.(Board|draw|side_by_side)", cell.source, re.MULTILINE):
            assert "image/svg+xml" in outputs(cell)
        if re.search(r"^(plots|diagrams|WithSlider)\b", cell.source, re.MULTILINE):
            assert outputs(cell) & {"image/png", "image/svg+xml"}  # a slider may draw a board


@every_lesson
def test_each_exercise_is_a_stub_with_its_check_straight_after(number):
    every = [cell for cell in cells(number) if not tagged(cell, "answer")]
    stubs = [n for n, cell in enumerate(every) if tagged(cell, "exercise")]
    assert len(stubs) >= (2 if number == "00" else 4)
    for n in stubs:
        name = exercise_name(every[n])
        assert "### Exercise" in every[n - 1].source
        assert every[n].source.endswith("    ...")
        assert f"{name} = check({name})" in every[n + 1].source


@every_lesson
def test_a_code_cell_fits_on_half_a_screen(number):
    assert max(len(cell.source.splitlines()) for cell in cells(number, "code")) <= 20


@every_lesson
def test_a_lesson_imports_only_what_later_releases_must_keep(number):
    code = "\n".join(cell.source for cell in cells(number, "code"))
    for home in re.findall(r"(?:from|import) (othello_\S*)", code):
        assert re.fullmatch(r"othello_lib(\.toolbox|\.adapters|\.agents(\.\w+)?)?", home)


def globals_read(scope):
    own = {name.get_name() for name in scope.get_symbols() if name.is_global()}
    return own.union(*map(globals_read, scope.get_children()))


@every_lesson
def test_going_back_to_a_cell_cannot_spoil_a_later_one(number):
    """It could if two cells gave one name different meanings, and a third relied on it."""
    times_set, borrowed = Counter(), set()
    for cell in (cell for cell in cells(number, "code") if not tagged(cell, "exercise")):
        scope = symtable.symtable(cell.source, "cell", "exec")
        own = {
            name.get_name()
            for name in scope.get_symbols()
            if name.is_assigned() or name.is_imported()
        }
        times_set.update(own)
        borrowed |= globals_read(scope) - own
    assert [name for name in borrowed if times_set[name] > 1] == []


def test_the_first_lesson_opens_on_a_board():
    title, board, *_ = cells("00")
    assert len(title.source) < 300
    assert "ol.Board(" in board.source


@pytest.mark.parametrize("path", [*PAGES, *LESSONS.values()], ids=lambda path: path.name)
def test_no_link_leads_nowhere(path):
    if path.suffix == ".md":
        text = path.read_text(encoding="utf-8")
    else:
        text = "\n".join(cell.source for cell in cells(path.name.split("_")[0], "markdown"))
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", text)
    assert [target for target in targets if not (path.parent / target).exists()] == []
