"""Lesson 00 as a learner meets it: run every cell, then play a whole game on its first board."""

import shutil
from pathlib import Path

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
