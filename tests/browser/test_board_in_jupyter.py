"""Each control of the board, worked with the mouse and the keyboard."""

import re

import pytest
from nbformat.v4 import new_code_cell, new_output
from playwright.sync_api import expect

from othello_lib.game.position import Position
from othello_lib.show.board import Board

from .driver import LAPTOP, NOTEBOOK, type_into

pytestmark = pytest.mark.browser

SET_UP = """
from othello_lib.show.board import Board
def first(position):
    return position.legal_moves[0]
def by_row(position):
    return {move: int(move[1]) / 10 for move in position.legal_moves}
"""
BEFORE_BLACK_PASSES = "d3 c3 b3 b2 f5 a3 a1"  # and White plays c1
BEFORE_A_WIPEOUT = "e6 f4 e3 f6 g5 d6 e7 f5"  # and Black plays c5
FITS_THE_WINDOW = """root =>
    root.scrollWidth <= root.clientWidth
    && root.getBoundingClientRect().right <= innerWidth
    && root.querySelector("[data-square]").offsetWidth >= 24  // room for a fingertip
"""


def open_with_a_stored_board(jupyter, name, front_end):
    """The tests run the first cell. The second holds a board that was saved on another computer."""
    board = Board("human")
    bundles = board._repr_mimebundle_()[0], {"text/html": board._spare()}
    outputs = [new_output("display_data", bundle) for bundle in bundles]
    jupyter.write(name, new_code_cell(), new_code_cell(outputs=outputs))
    with jupyter.open(name, front_end) as opened:
        opened.run(SET_UP)
        yield opened


@pytest.fixture(scope="module")
def jupyterlab(jupyter):
    yield from open_with_a_stored_board(jupyter, "lab.ipynb", "lab/tree")


@pytest.fixture(scope="module")
def notebook_7(jupyter):
    yield from open_with_a_stored_board(jupyter, "seven.ipynb", "notebooks")


@pytest.fixture
def notebook(request):
    """JupyterLab, unless the test asks for both. A request to any other host is refused."""
    opened = request.getfixturevalue(getattr(request, "param", "jupyterlab"))
    yield opened
    assert opened.outside_requests == []


in_both = pytest.mark.parametrize("notebook", ["jupyterlab", "notebook_7"], indirect=True)


@pytest.mark.full
def test_two_people_click_through_a_whole_game(notebook):
    board = notebook.run("Board('human')")
    final = Position.from_moves(board.play_to_the_end())
    assert final.is_over
    assert board.discs() == final.to_text()[:64]
    expect(board.root.get_by_label("Discs of white")).to_have_text(str(final.discs[1]))


def test_the_opponent_replies_and_undo_takes_both_moves_back(notebook):
    board = notebook.run("Board(first)")
    board.square("a1").click()
    expect(board.root).to_contain_text("Not a1. You can play c4, d3, e6, f5.")
    board.square("f5").dblclick()
    expect(board.move_list).to_have_value("f5 d6")
    expect(board.status).to_contain_text("White (first) played d6.")
    expect(board.square("d6")).to_have_accessible_name("d6, white, last move")
    expect(board.square("c3")).to_have_accessible_name("c3, empty, legal move")
    board.press("Undo")
    expect(board.move_list).to_have_value("")


def test_the_menus_change_who_plays(notebook):
    board = notebook.run("Board('human', opponents={'<b>mine</b>': first})")
    board.root.get_by_label("Black player").select_option(label="<b>mine</b>")
    expect(board.status).to_contain_text("Black (<b>mine</b>) played c4.")
    board.press("Swap sides")
    expect(board.status).to_contain_text("White (<b>mine</b>) played c3.")


@in_both
def test_the_keyboard_plays_and_leaves_the_notebook_alone(notebook):
    board = notebook.run("Board('human')")
    keyboard = notebook.page.keyboard
    board.root.get_by_label("Black player").focus()
    for key in ["Shift+Tab", "ArrowDown", "ArrowLeft", "Enter"]:
        keyboard.press(key)
    expect(board.move_list).to_have_value("c4")
    keyboard.type("ddabe3 ")
    expect(board.move_list).to_have_value("c4 e3")
    expect(board.square("e3")).to_be_focused()
    board.root.get_by_role("button", name="Undo").press("Enter")
    expect(board.move_list).to_have_value("c4")
    assert notebook.cell_types() == ["code", "code"]
    keyboard.press("Shift+Enter")
    notebook.page.wait_for_function(f"{NOTEBOOK}.content.activeCellIndex === 1")
    expect(board.move_list).to_have_value("")


def test_the_slider_looks_back_and_a_new_move_branches(notebook):
    board = notebook.run("Board('human', moves='f5 d6 c3 d3')")
    for _ in range(3):
        board.slider.press("ArrowLeft")
    expect(board.slider).to_have_attribute("aria-valuetext", "move 1 of 4")
    assert board.discs() == Position.from_moves("f5").to_text()[:64]
    board.press("Next move")
    expect(board.slider).to_have_attribute("aria-valuetext", "move 2 of 4")
    board.click("c5")
    expect(board.move_list).to_have_value("f5 d6 c5")


def test_the_overlay_says_whose_values_it_shows(notebook):
    board = notebook.run("Board(by_row)")
    board.root.get_by_label("Show values").check()
    expect(board.square("d3")).to_have_text("0.30")
    expect(board.square("e6")).to_have_accessible_name("e6, empty, legal move, value 0.60, best")
    expect(board.root).to_contain_text("How by_row rates each move for Black.")
    board.root.get_by_label("Whose values").select_option("greedy")
    expect(board.root).to_contain_text("How greedy rates each move for Black.")
    board.root.get_by_label("Show values").uncheck()
    expect(board.square("d3")).to_have_text("")


@in_both
def test_type_copy_and_paste_moves(notebook):
    board = notebook.run("Board('human', moves='d3')")
    type_into(board.move_list, "F5 d6 a1")
    board.press("Load")
    expect(board.error).to_contain_text("Move 3: Black cannot play a1")
    expect(board.move_list).to_have_value("F5 d6 a1")
    assert board.discs() == Position.from_moves("d3").to_text()[:64]
    type_into(board.move_list, "1. F5 d6 2. C3")
    board.move_list.press("Enter")
    expect(board.move_list).to_have_value("f5 d6 c3")
    expect(board.error).to_be_empty()
    board.press("Copy")
    expect(board.root).to_contain_text("Copied")
    assert notebook.page.evaluate("navigator.clipboard.readText()") == "f5 d6 c3"

    board.press("New game")
    expect(board.move_list).to_have_value("")
    board.move_list.click()
    for key in ["ControlOrMeta+v", "Backspace", "5", "Tab", "Enter"]:  # Tab leads to Load
        notebook.page.keyboard.press(key)
    expect(board.status).to_contain_text("Black played c5.")
    assert notebook.cell_types() == ["code", "code"]


def test_a_rejected_list_leaves_the_box_with_its_error(notebook):
    board = notebook.run("Board('human', moves='d3')")
    for clear_the_error, left in ("Swap sides", "d3"), ("New game", ""), ("New game", ""):
        type_into(board.move_list, "f5 a1")
        board.move_list.press("Enter")
        expect(board.error).to_contain_text("cannot play a1")
        expect(board.move_list).to_have_value("f5 a1")
        board.press(clear_the_error)
        expect(board.error).to_be_empty()
        expect(board.move_list).to_have_value(left)


def test_swapping_sides_and_pressing_enter_does_not_win_a_lost_game(notebook):
    board = notebook.run(f"Board(first, colour='white', moves='{BEFORE_A_WIPEOUT} c5')")
    board.press("Swap sides")
    expect(board.root.get_by_label("White player")).to_have_value("first")
    board.move_list.click()
    for key in ["End", "Space", "Enter"]:
        notebook.page.keyboard.press(key)
    expect(board.move_list).to_have_value(f"{BEFORE_A_WIPEOUT} c5")  # so Python has answered
    expect(board.status).to_contain_text("Game over. Black (first) wins 13–0.")


def test_a_small_board_takes_clicks_keys_and_typed_moves(notebook):
    board = notebook.run("Board(first, size=4)")
    expect(board.root.get_by_role("gridcell")).to_have_count(16)
    board.root.get_by_label("Black player").focus()
    for key in ["Shift+Tab", "End", "ArrowRight", "h", "8", "3", "Enter"]:
        notebook.page.keyboard.press(key)
    expect(board.move_list).to_have_value("d3 b4")
    board.press("Undo")
    expect(board.move_list).to_have_value("")
    type_into(board.move_list, "b1 a1")
    board.press("Load")
    expect(board.status).to_contain_text("played a1.")
    final = Position.from_moves(board.play_to_the_end(), size=4)
    assert final.is_over and board.discs() == final.to_text()[:16]
    board.press("New game")
    expect(board.square("b1")).to_have_accessible_name("b1, empty, legal move")


def test_a_pass_and_the_result_are_announced(notebook):
    board = notebook.run(f"Board(first, colour='white', moves='{BEFORE_BLACK_PASSES}')")
    board.click("c1")
    expect(board.status).to_contain_text("Black (first) has no move and must pass.")
    board = notebook.run(f"Board(first, moves='{BEFORE_A_WIPEOUT}')")
    board.click("c5")
    expect(board.status).to_contain_text("Game over. You win 13–0.")


def test_a_broken_player_is_reported_and_can_be_asked_again(notebook):
    board = notebook.run("answers = ['d6', '<i>oops</i>']\nBoard(lambda position: answers.pop())")
    board.click("f5")
    expect(board.error).to_contain_text("<i>oops</i>")
    board.press("Try again")
    expect(board.move_list).to_have_value("f5 d6")
    expect(board.error).to_be_empty()


def test_watching_two_agents(notebook):
    board = notebook.run("Board(black=first, white=by_row)")
    board.press("Step")
    expect(board.move_list).to_have_value("c4")
    board.press("Play")
    expect(board.move_list).to_have_value(re.compile(r"c4 c5 \w\w"))
    board.press("Pause")
    expect(board.root.get_by_role("button", name="Play")).to_be_visible()


@in_both
def test_two_boards_keep_apart_and_two_views_keep_together(notebook):
    one = notebook.run("b = Board(first)\ndisplay(b, b, Board('human'))")
    same, other = notebook.board(1), notebook.board(2)
    one.click("f5")
    other.click("d3")
    expect(same.move_list).to_have_value("f5 d6")
    expect(other.move_list).to_have_value("d3")
    expect(one.error).to_be_empty()


@in_both
def test_a_screen_reader_is_told_every_square_and_control(notebook):
    board = notebook.run("Board(first)")
    board.click("f5")
    expect(board.status).to_contain_text("White (first) played d6.")
    expect(board.square("e5")).to_have_accessible_name("e5, black")
    expect(board.root.get_by_role("img", name="Discs of white: 3")).to_be_visible()
    expect(board.root.get_by_role("grid")).to_have_accessible_description(re.compile("arrow keys"))
    for role in ["grid", "gridcell", "button", "combobox", "slider", "textbox", "checkbox", "img"]:
        named = board.root.get_by_role(role, name=re.compile(r"\w\w"))
        assert named.count() == board.root.get_by_role(role).count() > 0, role


@in_both
def test_fits_a_laptop_and_a_narrow_window(notebook):
    board = notebook.run("Board(by_row, show_values=True)")
    assert board.root.bounding_box()["height"] < 420
    notebook.page.set_viewport_size({"width": 400, "height": 720})
    try:
        notebook.page.evaluate("jupyterapp.shell.collapseLeft()")  # the list of files
        notebook.page.wait_for_function(FITS_THE_WINDOW, arg=board.root.element_handle())
        board.click("f5")
        board.root.evaluate("root => root.parentElement.style.width = '50px'")
        assert board.square("a1").bounding_box()["width"] >= 24
    finally:
        notebook.page.set_viewport_size(LAPTOP)


@in_both
def test_the_panel_follows_the_theme(notebook):
    board = notebook.run("Board('human')")
    undo = board.root.get_by_role("button", name="Undo")
    for theme, ink, paper in [("Dark", 255, 33), ("Light", 0, 255)]:
        notebook.command("apputils:change-theme", theme=f"JupyterLab {theme}")
        expect(board.status).to_have_css("color", re.compile(rf"\({ink}, {ink}, {ink}"))
        expect(undo).to_have_css("background-color", f"rgb({paper}, {paper}, {paper})")
        notebook.wait_until_idle()


@in_both
def test_a_stored_board_is_a_picture(notebook):
    still = notebook.page.get_by_role("img", name="Run this cell to play")
    expect(still).to_have_js_property("naturalWidth", 340)
    expect(notebook.page.locator(".jp-OutputArea").last).to_have_text("", use_inner_text=True)


@in_both
@pytest.mark.full
def test_after_a_kernel_restart_the_board_says_what_to_do(notebook):
    board = notebook.run("Board('human')")
    board.click("f5")
    notebook.page.evaluate(f"{NOTEBOOK}.sessionContext.restartKernel()")
    board.square("d6").click()
    expect(board.root).to_contain_text("run this cell again")
    notebook.run(SET_UP + "Board('human')").click("d3")
    expect(board.move_list).to_have_value("d3")


@pytest.mark.parametrize(
    "front_end", ["lab/tree", pytest.param("notebooks", marks=pytest.mark.full)]
)
@pytest.mark.full
def test_saved_widgets_are_pictures_once_their_kernel_is_gone(jupyter, front_end):
    name = f"saved-{front_end[:3]}.ipynb"
    jupyter.write(name, new_code_cell())
    with jupyter.open(name, front_end) as notebook:
        page = notebook.page
        board = notebook.run("import othello_lib as ol\ndisplay(ol.Review())\nol.Board('human')")
        board.click("f5")
        stills = page.get_by_role("img", name="Run this cell to")
        expect(stills).to_have_count(0)
        notebook.command("docmanager:save")
        page.evaluate(f"{NOTEBOOK}.sessionContext.shutdown()")
    with jupyter.open(name, front_end) as notebook:
        page = notebook.page
        expect(page.get_by_text("model not found")).to_have_count(2)
        assert page.get_by_text("model not found").filter(visible=True).count() == 0
        expect(page.get_by_role("img", name="Run this cell to")).to_have_count(2)
        expect(page.get_by_text("run the cells above it").last).to_be_visible()
