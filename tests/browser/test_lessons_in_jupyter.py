"""The lessons as a learner meets them: lesson 00 with a whole game on its board, and a slider."""

import shutil
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

from othello_lib.game.position import Position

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


def test_a_slider_draws_its_chart_again_or_says_why_not(jupyter):
    code = (
        "from othello_lib.show import plots\n"
        "from othello_lib.show.slider import WithSlider\n"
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
