"""Still pictures, read back as XML."""

import base64
import math
import re
from xml.etree import ElementTree

import jax.numpy as jnp
import numpy as np
import pytest

from othello_lib.errors import OthelloError
from othello_lib.game.bitboards import SQUARE_NAMES, bitboard
from othello_lib.game.position import Position
from othello_lib.show.picture import (
    BLACK,
    GOLD,
    WHITE,
    best_squares,
    draw,
    draw_squares,
    side_by_side,
    value_labels,
)

START = Position()


def find(picture, path):
    return ElementTree.fromstring(picture.svg).findall(".//" + path, {"": "*"})


def square_at(x, y):
    return "abcdefgh"[int(x) // 40] + "12345678"[int(y) // 40]


def circles(picture, ink, radius):
    found = find(picture, f"g[@fill='{ink}']/circle[@r='{radius}']")
    return sorted(square_at(circle.get("cx"), circle.get("cy")) for circle in found)


def squares_of(path):
    return sorted(square_at(*corner) for corner in re.findall(r"M(\d+) (\d+)", path.get("d")))


def texts(picture):
    return [text.text for text in find(picture, "text")]


def test_discs_and_legal_moves_are_on_their_squares():
    position = Position.from_moves("f5")
    picture = draw(position)
    assert circles(picture, BLACK, 16) == ["d5", "e4", "e5", "f5"]
    assert circles(picture, WHITE, 16) == ["d4"]
    assert circles(picture, WHITE, 5) == ["d6", "f4", "f6"]
    assert "White to move. Black 4, White 1." in texts(picture)
    assert circles(draw(position, show_legal=False), WHITE, 5) == []


def test_values_are_on_their_squares_and_the_best_move_is_bold():
    picture = draw(START, values={"D3": jnp.float32(0.25), "f5": np.float64(0.531)})
    [bold] = find(picture, "g[@font-weight='bold']/text")
    assert (bold.text, square_at(bold.get("x"), bold.get("y"))) == ("0.53", "f5")
    assert "0.25" in texts(picture)
    assert circles(picture, BLACK, 5) == ["c4", "e6"]


def test_marks_and_the_last_move_have_shapes_of_their_own():
    picture = draw(Position.from_moves("f5"), marks=["h8", "B2"], last_move="f5")
    *_, frames, diamond = find(picture, "path")
    assert (squares_of(frames), squares_of(diamond)) == (["b2", "h8"], ["f5"])


@pytest.mark.parametrize(
    "squares",
    [2**63 + 2, np.uint64(2**63 + 2), bitboard(2**63 + 2), "h8, B1", {"b1", "h8"}],
    ids=lambda squares: type(squares).__name__,
)
def test_a_set_of_squares_in_any_form(squares):
    [tiles] = find(draw_squares(squares), f"path[@fill='{GOLD}']")
    assert squares_of(tiles) == ["b1", "h8"]


@pytest.mark.parametrize("size", [4, 6])
def test_a_small_board_fills_the_felt(size):
    for picture in draw(Position(size=size)), draw_squares("a1", board=size):
        assert {text for text in texts(picture) if len(text) == 1} == {
            *"abcdefgh"[:size],
            *"12345678"[:size],
        }
        [shapes] = find(picture, "g[@transform]")
        scale = float(shapes.get("transform").strip("scale()"))
        assert scale * size * 40 == pytest.approx(320, abs=0.1)
    assert circles(draw(Position(size=4)), BLACK, 16) == ["b3", "c2"]


def test_a_table_of_weights():
    picture = draw_squares(values={name: 100 + n for n, name in enumerate(SQUARE_NAMES)})
    assert {str(100 + n) for n in range(64)} <= set(texts(picture))


@pytest.mark.parametrize(
    ("values", "labels"),
    [
        ([0.531, 1.0, -0.001], ["0.53", "1.00", "0.00"]),
        ([0.531, 0.534], ["0.531", "0.534"]),
        ([-37.0, 1012.0, 0.0], ["−37", "1012", "0"]),
        ([12.34, -123.4], ["12.3", "−123"]),
        ([25_000, -1e6, 3e12, -math.inf], ["25k", "−1M", "3e12", "−∞"]),
    ],
)
def test_labels_are_short(values, labels):
    assert list(value_labels(dict(zip(SQUARE_NAMES, values, strict=False))).values()) == labels


def test_no_move_is_best_when_all_are_alike():
    assert best_squares({"a1": 1, "b1": 1}) == []
    assert best_squares({"a1": 1, "b1": 1, "c1": 0}) == ["a1", "b1"]
    assert best_squares({"a1": 1}) == ["a1"]


def test_a_title_stays_text():
    picture = draw(START, title='<b>"A" & B</b>\x00')
    assert '<b>"A" & B</b>' in texts(picture)
    assert "<b>" not in picture._repr_mimebundle_()["text/html"]


def test_side_by_side_keeps_the_boards_level_and_apart():
    row = side_by_side(draw(START, size=364), draw(START, title="One line", size=364))
    places = [group.get("transform") for group in find(row, "g[@transform]")]
    assert places == ["translate(0 26)", "translate(376 0)"]
    assert ElementTree.fromstring(row.svg).get("width") == "740"


def test_a_notebook_gets_the_same_small_picture_whatever_the_order_of_the_input():
    one = draw(START, values={"d3": 1, "c4": 2, "f5": 0}, marks=["a1", "h8"])
    other = draw(START, values={"f5": 0, "c4": 2, "d3": 1}, marks=["h8", "a1"])
    bundle = one._repr_mimebundle_()
    assert bundle == other._repr_mimebundle_()
    assert bundle["text/plain"] == "<picture: Black to move. Black 2, White 2.>"
    assert base64.b64encode(bundle["image/svg+xml"].encode()).decode() in bundle["text/html"]
    assert len(draw(Position.from_text("XO" * 32 + " X")).svg) < 4000


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: draw("f5 d6"), "Expected a Position"),
        (lambda: draw(START, values=[1, 2]), "must be a dict"),
        (lambda: draw(START, values={"d3": math.nan}), "value of d3"),
        (lambda: draw(START, values={"d3": "high"}), "value of d3"),
        (lambda: draw(START, values={"d9": 1}), "'d9' is not a square"),
        (lambda: draw(START, marks=["z1"]), "'z1' is not a square"),
        (lambda: draw(START, last_move=19), "19 is not a square"),
        (lambda: draw(START, size=0), "size"),
        (lambda: draw(Position(size=4), marks="e1"), "e1 is not on a board of 4 × 4"),
        (lambda: draw(Position(size=4), last_move="a5"), "a5 is not on"),
        (lambda: draw_squares(values={"g7": 1}, board=6), "g7 is not on"),
        (lambda: draw_squares("a1", board=5), "4, 6 or 8"),
        (lambda: draw_squares(-1), "bitboard"),
        (lambda: draw_squares(2**64), "bitboard"),
        (lambda: side_by_side(), "one or more pictures"),
        (lambda: side_by_side(START), "one or more pictures"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(OthelloError, match=cause):
        call()
