"""Moves and boards as people write them, and what they are told when they slip."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import othello_lib as ol
from othello_lib.game.bitboards import SQUARE_NAMES
from othello_lib.game.notation import parse_moves
from othello_lib.game.position import replay

BLACK_MUST_PASS = "f5 f6 c4 g5 h5 h4 g7 h6"
WIPE_OUT = "f5 f4 g3 e6 d7 d6 d3 e3 e2"
START = "-" * 27 + "OX------XO" + "-" * 27
ROWS = [START[first : first + 8] for first in range(0, 64, 8)]
quick = settings(derandomize=True, database=None, deadline=None)


@pytest.mark.parametrize(
    "moves",
    [
        "f5d6c3",
        "F5D6C3",
        "F5d6C3",
        "  f5  d6\tc3 ",
        "f5, d6, c3.",
        "f5;d6;c3;",
        "f5-d6-c3",
        "f5 – d6 – c3",
        "f5/d6/c3",
        "f5 | d6 | c3",
        "f5 -> d6 --> c3",
        "f5 → d6 → c3",
        "f5\r\nd6\r\nc3\r\n",
        "1. f5 d6 2. c3",
        "1.f5 2.d6 3.c3",
        "1.f5d62.c3",
        "1.f52.d63.c3",
        "1) f5 2) d6 3) c3",
        "01: f5 02: d6 03: c3",
        "1. f5 1... d6 2. c3",
        "1 f5 d6\n2 c3",
        "1,f5\n2,d6\n3,c3",
        "1. f5 2. d6 3. c3 4.",
        "f5d6c3 33-31",
        "f5d6c3 (33–31)",
        "f5d6c3 33 : 31.",
        "f5d6c3 1-0\n",
        "f5d6c3 1/2-1/2",
        "f5d6c3 ½-½",
        "f5d6c3 *",
        "['f5', 'd6', 'c3']",
        "“f5 d6 c3”",
        "\ufefff5\u00a0d6\u200bc3",
        "ｆ５ｄ６ｃ３",
        ["f5", "D6", " c3"],
        ("f5", "d6", "c3"),
    ],
)
def test_every_usual_spelling(moves):
    assert replay(moves)[0] == ["f5", "d6", "c3"]


@pytest.mark.parametrize("moves", ["", " \n", [], "*"])
def test_no_moves_is_the_start(moves):
    assert ol.Position.from_moves(moves).to_text() == START + " X"


@quick
@given(
    st.lists(st.sampled_from([*SQUARE_NAMES, "pass"]), max_size=70),
    st.sampled_from(["{move}", "{move} ", "{n}. {move} ", "{n}.{move}", "{n} {move}\n"]),
)
def test_numbers_never_run_into_the_moves(moves, form):
    text = "".join(form.format(n=n, move=move) for n, move in enumerate(moves, start=1))
    assert parse_moves(text) == moves


@pytest.mark.parametrize("written", ["", "pass", "PASS", "PA", "--", "—"])
def test_a_forced_pass_may_be_written_or_left_out(written):
    moves, _ = replay(f"{BLACK_MUST_PASS} {written} c5")
    assert moves == [*BLACK_MUST_PASS.split(), "c5"]


def test_passes_may_close_a_finished_game():
    assert ol.Position.from_moves(WIPE_OUT + " pass pass 64-0").discs == (13, 0)


@pytest.mark.parametrize(
    ("moves", "cause"),
    [
        ("f5 a10", "Cannot read 'a10' as move 2"),
        ("f5 d60.", "Cannot read 'd60.' as move 2"),
        ("f5 d66.", "Cannot read 'd66.' as move 2"),
        ("f5 d66. c3", "Cannot read 'd66.' as move 2"),
        ("f5 i9", "Cannot read 'i9' as move 2"),
        ("f5 d9", "Cannot read 'd9' as move 2"),
        ("f5 6d", "Cannot read '6d' as move 2"),
        ("f5 d", "Cannot read 'd' as move 2"),
        ("f5 d 6", "Cannot read 'd' as move 2"),
        ("f5 d6 3", "Cannot read '3' as move 3"),
        ("f5 64 d6", "Cannot read '64' as move 2"),
        ("56 64 33", "Cannot read '56' as move 1"),
        ("56-64", "Cannot read '56-64' as move 1"),
        ("f5 33-31 d6", "Cannot read '33-31' as move 2"),
        ("f5 resigns", "Cannot read 'resigns' as move 2"),
        ("f5 f5", "Move 2: White cannot play f5: the square is taken"),
        ("f5 a1", "Move 2: White cannot play a1: it would flip no disc.*d6, f4, f6"),
        ("pass", "Move 1: Black cannot pass"),
        ("f5 -- d6", "Move 2: White cannot pass"),
        (BLACK_MUST_PASS + " pass pass", "Move 10: White cannot pass"),
        (WIPE_OUT + " a1", "Move 10: .*the game is over"),
        (None, "Moves must be text"),
        (b"f5", "Moves must be text"),
        (["f5", 43], "Moves must be text"),
    ],
)
def test_a_bad_move_list_names_the_move(moves, cause):
    with pytest.raises(ol.OthelloError, match=cause):
        ol.Position.from_moves(moves)


@pytest.mark.parametrize("move", ["d", "d33", "3d", "i9", "", "d3 c3", 19, None, (3, 2), ["d3"]])
def test_play_takes_one_square(move):
    with pytest.raises(ol.OthelloError, match="is not a square"):
        ol.Position().play(move)


@pytest.mark.parametrize(
    "text",
    [
        START + " O",
        START.lower() + "o",
        START + " White",
        START.replace("-", ".").replace("X", "*") + " O",
        START.replace("X", "B").replace("O", "W") + " W",
        START + " O; E3:+0; F4:+0;",
        "\r\n".join(" ".join(row) for row in ROWS) + "\r\nO\r\n",
        START.replace("--", "—") + " O",
    ],
)
def test_every_usual_spelling_of_a_board(text):
    assert ol.Position.from_text(text).to_text() == START + " O"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (START, "has 64 symbols"),
        (START[1:] + " X", "has 64 symbols"),
        (START + "- X", "has 66 symbols"),
        (START + " -", "side to move, X or O"),
        (START.replace("O", "0") + " X", "has '0'"),
        ("", "has 0 symbols"),
        (None, "must be text"),
    ],
)
def test_a_bad_board_says_what_is_wrong(text, cause):
    with pytest.raises(ol.OthelloError, match=cause):
        ol.Position.from_text(text)


def test_a_position_prints_as_a_board():
    position = ol.Position.from_moves("f5")
    lines = str(position).splitlines()
    assert lines[5] == "5 - - - X X X - -"
    assert lines[-1] == "White to move. Black (X) 4, White (O) 1."
    assert eval(repr(position), {"Position": ol.Position}) == position
    assert [position.disc_at(square) for square in ("F5", "d4", "a1")] == ["black", "white", None]
