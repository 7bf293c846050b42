"""Still pictures of a board, as SVG."""

import base64
import html
import math
import numbers
import re
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from othello_lib.errors import OthelloError, true_or_false, unwrap, whole_number
from othello_lib.game.bitboards import SQUARE_NAMES
from othello_lib.game.notation import check_size, parse_square, square_names
from othello_lib.game.position import Position, check_position

# The picture brings its own background, so it reads alike on a light page and a dark one.
FRAME, FELT, LINES, LETTERS = "#1d2b27", "#2f7d5b", "#1f5a41", "#c9d6d0"
BLACK, WHITE, GOLD, ORANGE = "#15181a", "#f6f4ee", "#ffd75e", "#f0682f"
INK = {"black": BLACK, "white": WHITE}

# Lengths in the drawing's own units. The corner of a1 is at (0, 0).
CELL, MARGIN, TEXT_LINE = 40, 22, 20
GRID = 8 * CELL
WIDTH = GRID + 2 * MARGIN
GAP = 12  # pixels between pictures that stand side by side


@dataclass(frozen=True, repr=False)
class Picture:
    """A drawing that shows itself in a notebook. `svg` is the text of an .svg file."""

    body: str
    description: str
    width: int  # in pixels
    height: int
    view_box: str
    grid_top: int = 0  # where the board begins, in pixels from the top

    @property
    def svg(self) -> str:
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{self.width}" height="{self.height}" '
            f'viewBox="{self.view_box}">{self.body}</svg>'
        )

    def __repr__(self) -> str:
        return f"<picture: {self.description}>"

    def as_html(self) -> str:
        encoded = base64.b64encode(self.svg.encode()).decode()
        return f'<img alt="{_escape(self.description)}" src="data:image/svg+xml;base64,{encoded}">'

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        # JupyterLab hides SVG outputs in a notebook that was run on another computer,
        # but it does show the same drawing inside an <img>.
        return {"image/svg+xml": self.svg, "text/html": self.as_html(), "text/plain": repr(self)}


def draw(
    position: Position,
    *,
    values: Mapping[str, float] | None = None,
    marks: Any = (),
    last_move: str | None = None,
    show_legal: bool = True,
    title: str | None = None,
    size: int = 280,
) -> Picture:
    """A picture of a position, `size` pixels wide.

    `values` writes a number on squares, as in {"d3": 0.53}; if they are legal moves, the best
    stands out. `marks` frames squares, given as for `draw_squares`. `last_move` gets a diamond.
    """
    board = check_position(position).size
    values, marks = _checked_values(values, board), _squares(marks, board)
    shapes = ""
    for colour, ink in INK.items():
        discs = [square for square in SQUARE_NAMES if position.disc_at(square) == colour]
        shapes += _circles(discs, 16, f'fill="{ink}"')
    if true_or_false("show_legal", show_legal) and position.to_move:
        bare = [move for move in position.legal_moves if move not in values]
        shapes += _circles(bare, 5, f'fill="{INK[position.to_move]}" opacity=".6"')
    shapes += _boxes(marks, 36, 36, f'fill="none" stroke="{GOLD}" stroke-width="3"')
    if last_move is not None:
        x, y = _centre(_square(last_move, board))
        shapes += f'<path d="M{x} {y - 6}l6 6-6 6-6-6z" fill="{ORANGE}"/>'
    are_moves = set(values) <= set(position.legal_moves)
    shapes += _numbers(values, best_squares(values) if are_moves else [])
    return _on_a_board(shapes, title, describe(position), size, board)


def draw_squares(
    squares: Any = (),
    title: str | None = None,
    *,
    values: Mapping[str, float] | None = None,
    size: int = 280,
    board: int = 8,
) -> Picture:
    """A picture of a set of squares: a bitboard, or names such as "a1 h8" or ["a1", "h8"].

    `values` writes a number on squares, which suits a table of weights. `size` is the width in
    pixels, and `board` in squares: 4, 6 or 8.
    """
    board = check_size(board)
    names, values = _squares(squares, board), _checked_values(values, board)
    shapes = _boxes(names, 32, 32, f'fill="{GOLD}"') + _numbers(values, names)
    count = len({*names, *values})
    return _on_a_board(shapes, title, f"{count} square{'' if count == 1 else 's'}", size, board)


def side_by_side(*pictures: Picture) -> Picture:
    """Several pictures in a row, as one."""
    if not pictures or not all(isinstance(picture, Picture) for picture in pictures):
        raise OthelloError(
            "side_by_side takes one or more pictures, as in side_by_side(draw(a), draw(b))."
        )
    grid_top = max(picture.grid_top for picture in pictures)
    body, left, height = "", 0, 0
    for picture in pictures:
        top = grid_top - picture.grid_top  # keeps the boards level under titles of any length
        body += f'<g transform="translate({left} {top})">{picture.svg}</g>'
        left += picture.width + GAP
        height = max(height, top + picture.height)
    description = " | ".join(picture.description for picture in pictures)
    return Picture(body, description, left - GAP, height, f"0 0 {left - GAP} {height}", grid_top)


def describe(position: Position) -> str:
    """Whose turn it is, and the score."""
    turn = f"{position.to_move.title()} to move" if position.to_move else "Game over"
    black, white = position.discs
    return f"{turn}. Black {black}, White {white}."


def best_squares(values: Mapping[str, float]) -> list[str]:
    """The squares of highest value. There are none if several squares are all valued alike."""
    best = [square for square, value in values.items() if value == max(values.values())]
    return [] if len(best) == len(values) > 1 else best


def value_labels(values: Mapping[str, float]) -> dict[str, str]:
    """Each value as a text short enough for a square, be it a probability or a score."""
    finite = sorted(set(filter(math.isfinite, values.values())))
    if all(value % 1 == 0 for value in finite):
        decimals = 0
    elif len(finite) > 1 and f"{finite[-1]:.2f}" == f"{finite[-2]:.2f}":
        decimals = 3  # or the best move would look no better than the next
    else:
        decimals = 2
    return {square: _label(value, decimals) for square, value in values.items()}


def text_at(x: float, y: float, text: str) -> str:
    """An SVG element that writes the text."""
    return f'<text x="{x}" y="{y}">{_escape(text)}</text>'


def _label(value: float, decimals: int) -> str:
    size = abs(value)
    if size >= 999.5e6:
        text = re.sub(r"\+0?", "", f"{size:.0e}").replace("inf", "∞")
    elif size >= 999.5e3:
        text = f"{size / 1e6:.0f}M"
    elif size >= 9999.5:
        text = f"{size / 1e3:.0f}k"
    else:
        room = 0 if size >= 100 else 1 if size >= 10 else 3
        text = f"{size:.{min(decimals, room)}f}"
    return "−" + text if value < 0 and text.strip("0.") else text


def _on_a_board(shapes: str, title: str | None, caption: str, size: int, board: int) -> Picture:
    """The shapes on the felt, in a frame that bears the title, coordinates and caption."""
    size = whole_number("The size of a picture, in pixels,", size, 80, 2000)
    lines = textwrap.wrap("" if title is None else str(title), 34)
    top = MARGIN + (TEXT_LINE * len(lines) + 6 if lines else 0)
    height = top + GRID + 28
    heading = rules = coordinates = ""
    for number, line in enumerate(lines, start=1):
        heading += text_at(GRID // 2, TEXT_LINE * number - top + 2, line)
    for number in range(board):
        if edge := GRID * number // board:
            rules += f"M{edge} 0v{GRID}M0 {edge}h{GRID}"
        middle = round(GRID * (number + 0.5) / board)
        coordinates += text_at(middle, -7, "abcdefgh"[number])
        coordinates += text_at(-11, middle + 5, "12345678"[number])
    if board < 8:  # fewer squares fill the same felt
        shapes = f'<g transform="scale({8 / board:.4})">{shapes}</g>'
    body = (
        '<g font-family="Helvetica,Arial,sans-serif" font-size="14" text-anchor="middle">'
        f'<rect x="{-MARGIN}" y="{-top}" width="{WIDTH}" height="{height}" rx="10" fill="{FRAME}"/>'
        f'<rect width="{GRID}" height="{GRID}" fill="{FELT}"/><path d="{rules}" stroke="{LINES}"/>'
        f'<g fill="{WHITE}" font-size="17" font-weight="bold">{heading}</g>'
        f'<g fill="{LETTERS}">{coordinates}{text_at(GRID // 2, GRID + 19, caption)}</g>{shapes}</g>'
    )
    description = f"{' '.join(lines)} ({caption})" if lines else caption
    scale, view_box = size / WIDTH, f"{-MARGIN} {-top} {WIDTH} {height}"
    return Picture(body, description, size, round(height * scale), view_box, round(top * scale))


def _circles(squares: list[str], radius: int, style: str) -> str:
    circles = "".join(f'<circle cx="{x}" cy="{y}" r="{radius}"/>' for x, y in map(_centre, squares))
    return circles and f"<g {style}>{circles}</g>"


def _boxes(squares: list[str], width: int, height: int, style: str) -> str:
    path = "".join(
        f"M{x - width // 2} {y - height // 2}h{width}v{height}h-{width}z"
        for x, y in map(_centre, squares)
    )
    return path and f'<path d="{path}" {style}/>'


def _numbers(values: dict[str, float], gold: list[str]) -> str:
    """Each value on a tag of its own, so that it can be read over a disc as well."""
    labels = value_labels(values)
    font_size = 15 if all(len(label) <= 4 for label in labels.values()) else 12
    shapes = ""
    for tag, ink in (FRAME, f'fill="{WHITE}"'), (GOLD, f'fill="{BLACK}" font-weight="bold"'):
        squares = [square for square in values if (square in gold) == (tag == GOLD)]
        texts = ""
        for square in squares:
            x, y = _centre(square)
            texts += text_at(x, y + font_size // 3, labels[square])
        style = f'fill="{tag}" stroke="{tag}" stroke-width="4" stroke-linejoin="round"'
        if squares:
            shapes += _boxes(squares, 32, 16, style)
            shapes += f'<g {ink} font-size="{font_size}">{texts}</g>'
    return shapes


def _escape(text: str) -> str:
    """Escaped for XML, and without control characters, which would make the SVG unreadable."""
    return html.escape("".join(filter(str.isprintable, text)))


def _centre(square: str) -> tuple[int, int]:
    row, column = divmod(parse_square(square), 8)
    return CELL * column + CELL // 2, CELL * row + CELL // 2


def _square(typed: str, board: int) -> str:
    """The usual name of a square, which must be on a board of this size."""
    name = SQUARE_NAMES[parse_square(typed)]
    if max(_centre(name)) > CELL * board:
        raise OthelloError(f"{name} is not on a board of {board} × {board}.")
    return name


def _squares(squares: Any, board: int) -> list[str]:
    """The sorted names of the squares in a bitboard, a text or a collection of names."""
    squares = unwrap(squares)
    if type(squares) is int and 0 <= squares < 2**64:
        squares = square_names(squares)
    if isinstance(squares, str):
        squares = squares.replace(",", " ").split()
    if not isinstance(squares, Iterable):
        raise OthelloError(
            "Squares are a bitboard (a whole number from 0 to 2**64 - 1) "
            f"or names such as ['a1', 'h8'], not {squares!r}."
        )
    return sorted({_square(square, board) for square in squares})


def _checked_values(values: Any, board: int) -> dict[str, float]:
    if not isinstance(values, Mapping | None):
        raise OthelloError(
            f"values must be a dict such as {{'d3': 0.53}}, not a {type(values).__name__}."
        )
    checked = {}
    for square, value in (values or {}).items():
        if not isinstance(unwrap(value), numbers.Real) or math.isnan(value):
            raise OthelloError(f"The value of {square} must be a number, not {value!r}.")
        checked[_square(square, board)] = float(value)
    return dict(sorted(checked.items()))
