"""A learner pastes a game, steps through it, and uploads a file."""

import pytest
from nbformat.v4 import new_code_cell
from playwright.sync_api import expect

from othello_course.games.reading import MOST_BYTES

from .driver import type_into

pytestmark = pytest.mark.browser

NAME = "<u>Zoé</u> $x^2$"
FILE = f"""[Black "Ann"]\n[White "Bo"]\n1. f5 d6\n
[Black "Bo"]\n[White "Ann"]\n1. f5 a1\n
[Black "{NAME}"]\n[White "Bo"]\n1. f5 f4 2. g3 e6 3. d7 d6 4. d3 e3 5. e2
"""


def test_paste_step_and_upload(jupyter, tmp_path):
    jupyter.write("review.ipynb", new_code_cell())
    with jupyter.open("review.ipynb") as notebook:
        notebook.run("import othello_lib as ol\nol.Review(advisers=['self-taught', 'heur'])")
        review = notebook.page.locator(".jp-OutputArea-output").first
        board = review.locator("img[src^='data:image/svg']")

        def press(button):
            review.get_by_role("button", name=button, exact=True).click()

        def paste(text):
            type_into(review.get_by_placeholder("Paste moves"), text)
            press("Review")

        def upload(*paths):
            with notebook.page.expect_file_chooser() as dialog:
                press("Upload files")
            dialog.value.set_files(paths)

        paste("1. F5 d6 2. a1")
        expect(review.get_by_role("alert")).to_contain_text("move 3: Black cannot play a1")
        paste("1. F5 d6 2. c3")
        expect(review).to_contain_text("Move 1: Black played f5")
        expect(review.get_by_role("alert")).to_have_count(0)
        expect(review.get_by_alt_text("Black's expected score")).to_be_visible()
        at_the_start = board.get_attribute("src")
        press("Next")
        expect(review).to_contain_text("Move 2: White played d6")
        expect(review).to_contain_text("heur chooses")
        expect(board).not_to_have_attribute("src", at_the_start)
        press("Back")
        expect(board).to_have_attribute("src", at_the_start)

        club, names = tmp_path / "club.txt", tmp_path / "WTHOR.JOU"
        with club.open("wb") as file:
            file.truncate(MOST_BYTES + 1)
        upload(club)
        expect(review.get_by_role("alert")).to_contain_text("club.txt is over 100 MB")
        # More than Jupyter takes in one message, with the games after the first 10 MB.
        club.write_text((" " * 999 + "\n") * 5500 + FILE, encoding="utf-16", newline="\r\n")
        names.touch()
        upload(names, club)
        expect(review).to_contain_text("Game 1: Ann against Bo")
        expect(review).to_contain_text("Game 2, move 2: White cannot play a1")
        type_into(review.get_by_placeholder("Find a game"), "zoe 13-0")
        expect(review.get_by_role("option")).to_have_count(1)
        review.get_by_role("combobox").select_option(index=0)
        expect(review).to_contain_text(f"Game 3: {NAME} against Bo")
        press("End")
        expect(review).to_contain_text("In the end Black wins by 64: the discs are 13-0")
        expect(review.locator("u, mjx-container")).to_have_count(0)

        doubtful = review.get_by_role("button", name="may have cost")
        expect(doubtful.nth(4)).to_be_attached()
        expect(review).to_contain_text(f"by self-taught ({doubtful.count()}):")
        number = doubtful.last.inner_text().split(".")[0]
        doubtful.last.click()
        expect(review).to_contain_text(f"Move {number}:")
