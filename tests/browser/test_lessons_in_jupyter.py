"""The lessons as a learner meets them: a whole game on lesson 00's board, a slider, a stepper."""

import shutil
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

from othello_lib.game.position import Position

from .driver import NOTEBOOK, work_a_stepper

pytestmark = pytest.mark.browser
LESSON = Path(__file__).parents[2] / "notebooks" / "00_start_here.ipynb"


def test_a_whole_game_on_the_first_board(jupyter):
    shutil.copy(LESSON, jupyter.folder)
    with jupyter.open(LESSON.name) as notebook:
        notebook.command("notebook:run-all-cells")
        assert notebook.errors() == []
        board = notebook.board(0)
        final = Position.from_moves(board.play_to_the_end())
        assert final.is_over
        assert board.discs() == final.to_text()[:64]
        expect(board.status).to_contain_text(f"{max(final.discs)}–{min(final.discs)}")
        expect(board.error).to_be_empty()
        notebook.command("docmanager:save")
        notebook.page.evaluate(f"{NOTEBOOK}.sessionContext.shutdown()")

    with jupyter.open(LESSON.name) as notebook:
        page = notebook.page
        dead = page.get_by_text("model not found")
        expect(dead).to_have_count(2)  # the boards, so the notebook is trusted
        expect(dead.filter(visible=True)).to_have_count(0)
        expect(page.get_by_role("img", name="Run this cell to play")).to_have_count(2)
        expect(page.get_by_text("td-self: 10,000 of 10,000 games")).to_be_visible()
        curve = page.get_by_role("img", name="The learning curve so far")
        expect(curve).to_have_js_property("complete", True)
        assert curve.evaluate("image => image.naturalWidth") > 0


@pytest.mark.parametrize("is_saved", [True, pytest.param(False, marks=pytest.mark.full)])
def test_a_game_outlives_reloading_a_partly_run_lesson(jupyter, is_saved):
    name = f"partly-run-{is_saved}.ipynb"
    shutil.copy(LESSON, jupyter.folder / name)
    with jupyter.open(name) as notebook:
        page, board = notebook.page, notebook.board(0)

        def run_the_first_cell():
            page.locator(".jp-CodeCell .cm-content").first.click()
            page.keyboard.press("ControlOrMeta+Enter")

        run_the_first_cell()
        board.click("f5")
        expect(board.status).to_contain_text("White (self-taught) played")
        moves, discs = board.move_list.input_value(), board.discs()
        if is_saved:
            notebook.command("docmanager:save")
        page.on("dialog", lambda dialog: dialog.accept())
        page.reload()
        notebook.wait_until_idle()
        expect(page.get_by_role("img", name="Run this cell to play").first).to_be_visible()
        run_the_first_cell()
        expect(board.move_list).to_have_value(moves)
        assert board.discs() == discs
        board.press("Previous move")
        expect(board.status).to_contain_text("You played f5.")
        run_the_first_cell()
        expect(board.move_list).to_have_value("")


def test_a_bar_shows_a_name_as_it_is_written(jupyter):
    name = "<u>a</u> $x^2$"
    jupyter.write("bar.ipynb", nbformat.v4.new_code_cell(""))
    with jupyter.open("bar.ipynb") as notebook:
        notebook.run(
            "from IPython.display import Math\n"
            "from othello_lib.show.progress import Meter\n"
            f"meter = Meter({name!r}, 2, 'games', True)\n"
            "for done in range(3): meter.update(done, '', always=True)\n"
            "Math('y')"
        )
        output = notebook.page.locator(".jp-OutputArea")
        expect(output.locator("mjx-container")).to_have_count(1)
        expect(output.get_by_role("progressbar")).to_have_count(1)
        expect(output.get_by_text(f"{name}: 2 of 2 games")).to_be_visible()


def test_a_slider_redraws_or_says_why_not_and_a_stepper_needs_no_kernel(jupyter):
    code = (
        "from othello_course.charts import plots\n"
        "from othello_course.charts.slider import WithSlider\n"
        "WithSlider(lambda x: plots.lines([0], {f'at {x:.2f}': [1 / x]}, 'x', 'y'), 'λ', 0.05)"
    )
    jupyter.write("slider.ipynb", nbformat.v4.new_code_cell(""))
    with jupyter.open("slider.ipynb") as notebook:
        notebook.run(code)
        page = notebook.page
        expect(page.get_by_role("img", name="at 0.05")).to_be_visible()
        page.get_by_role("slider").press("ArrowLeft")
        expect(page.get_by_text("No chart for λ = 0. ZeroDivisionError")).to_be_visible()
        page.get_by_role("slider").press("End")
        expect(page.get_by_role("img", name="at 1.00")).to_be_visible()

        notebook.run(
            "from othello_course.charts import stepper, tree\n"
            "stepper.step_through((tree.draw_tree({(): n}), f'<b>${n}$') for n in range(4))"
        )
        page.evaluate(f"{NOTEBOOK}.sessionContext.shutdown()")
        assert work_a_stepper(page.locator("othello-stepper")) == ("<b>$0$", "<b>$1$")


def test_connect_four_is_played_by_clicks_on_its_picture_and_by_keys(jupyter):
    jupyter.write("four.ipynb", nbformat.v4.new_code_cell(""))
    with jupyter.open("four.ipynb") as notebook:
        notebook.run(
            "import pgx, types\n"
            "from othello_lib import adapters, toolbox\n"
            "leftmost = types.SimpleNamespace(act=lambda state: [0])\n"
            "toolbox.ConnectFour(adapters.from_pgx(pgx.make('connect_four')), leftmost)"
        )
        page, output = notebook.page, notebook.page.locator(".jp-OutputArea")
        picture, status = output.get_by_role("img"), output.get_by_role("status")
        expect(status).to_have_text("You begin. Click a column.")
        box, empty = picture.bounding_box(), picture.get_attribute("src")
        for across, down in (0.82, 0.1), (0.93, 0.8), (0.875, 0.5):  # all in the last column
            page.mouse.click(box["x"] + across * box["width"], box["y"] + down * box["height"])
        expect(status).to_have_text("The agent played column 1.")
        page.keyboard.press("Enter")
        expect(status).to_have_text("You played column 7. You won.")
        expect(picture).not_to_have_attribute("src", empty)
        output.get_by_role("button", name="New game").click()
        expect(status).to_have_text("The agent played column 1.")
