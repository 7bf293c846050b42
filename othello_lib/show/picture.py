"""Still pictures of a board, as SVG."""

import base64
import html
import math
import numbers
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from othello_lib.errors import OthelloError, true_or_false, unwrap, whole_number
from othello_lib.game.bitboards import SQUARE_NAMES
from othello_lib.game.notation import check_size, parse_square, square_names
from othello_lib.game.position import Position, check_position
from othello_lib.show.board_text import best_squares, describe, value_labels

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

    svg: str
    description: str
    _width: int
    _height: int
    _grid_top: int

    def __repr__(self) -> str:
        return f"<picture: {self.description}>"

    def as_html(self) -> str:
        source = "data:image/svg+xml;base64," + base64.b64encode(self.svg.encode()).decode()
        return f'<img alt="{_escape(self.description)}" src="{source}">'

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
    check_position(position)
    values, marks = _checked_values(values), _squares(marks)
    _check_within(position.size, [*values, *marks, *([] if last_move is None else [last_move])])
    colours = {square: position.disc_at(square) for square in SQUARE_NAMES}
    shapes = [
        _circles([square for square in colours if colours[square] == colour], 16, f'fill="{ink}"')
        for colour, ink in INK.items()
    ]
    if true_or_false("show_legal", show_legal) and position.to_move:
        bare = [move for move in position.legal_moves if move not in values]
        shapes.append(_circles(bare, 5, f'fill="{INK[position.to_move]}" opacity=".6"'))
    shapes.append(_frames(marks))
    if last_move is not None:
        x, y = _centre(last_move)
        shapes.append(f'<path d="M{x} {y - 6}l6 6-6 6-6-6z" fill="{ORANGE}"/>')
    are_moves = set(values) <= set(position.legal_moves)
    shapes.append(_numbers(values, best_squares(values) if are_moves else []))
    return _on_a_board(shapes, title, describe(position), size, position.size)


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
    names, values, board = _squares(squares), _checked_values(values), check_size(board)
    _check_within(board, [*names, *values])
    tiles = "".join(f"M{x - 16} {y - 16}h32v32h-32z" for x, y in map(_centre, names))
    numbers = _numbers(values, [name for name in names if name in values])
    shapes = [f'<path d="{tiles}" fill="{GOLD}"/>' if tiles else "", numbers]
    count = len({*names, *values})
    return _on_a_board(shapes, title, f"{count} square{'' if count == 1 else 's'}", size, board)


def side_by_side(*pictures: Picture) -> Picture:
    """Several pictures in a row, as one."""
    if not pictures or not all(isinstance(picture, Picture) for picture in pictures):
        raise OthelloError(
            "side_by_side takes one or more pictures, as in side_by_side(draw(a), draw(b))."
        )
    grid_top = max(picture._grid_top for picture in pictures)
    parts, left, height = [], 0, 0
    for picture in pictures:
        top = grid_top - picture._grid_top  # keeps the boards level under titles of any length
        parts.append(f'<g transform="translate({left} {top})">{picture.svg}</g>')
        left += picture._width + GAP
        height = max(height, top + picture._height)
    width = left - GAP
    description = " | ".join(picture.description for picture in pictures)
    svg = _svg("".join(parts), width, height, f"0 0 {width} {height}")
    return Picture(svg, description, width, height, grid_top)


def _on_a_board(
    shapes: list[str], title: str | None, caption: str, size: int, board: int
) -> Picture:
    """The shapes on the felt, in a frame that bears the title, coordinates and caption."""
    size = whole_number("The size of a picture, in pixels,", size, 80, 2000)
    lines = textwrap.wrap("" if title is None else str(title), 34)
    top = MARGIN + (TEXT_LINE * len(lines) + 6 if lines else 0)
    height = top + GRID + 28
    edges = (GRID * number // board for number in range(1, board))
    rules = "".join(f"M{at} 0v{GRID}M0 {at}h{GRID}" for at in edges)
    heading = "".join(
        _text(GRID // 2, TEXT_LINE * number - top + 2, line)
        for number, line in enumerate(lines, start=1)
    )
    middles = (round(GRID * (number + 0.5) / board) for number in range(board))
    coordinates = "".join(
        _text(at, -7, column) + _text(-11, at + 5, row)
        for at, column, row in zip(middles, "abcdefgh", "12345678", strict=False)
    )
    if board < 8:  # fewer squares fill the same felt
        shapes = [f'<g transform="scale({8 / board:.4})">', *shapes, "</g>"]
    body = (
        '<g font-family="Helvetica,Arial,sans-serif" font-size="14" text-anchor="middle">'
        f'<rect x="{-MARGIN}" y="{-top}" width="{WIDTH}" height="{height}" rx="10" fill="{FRAME}"/>'
        f'<rect width="{GRID}" height="{GRID}" fill="{FELT}"/><path d="{rules}" stroke="{LINES}"/>'
        f'<g fill="{WHITE}" font-size="17" font-weight="bold">{heading}</g>'
        f'<g fill="{LETTERS}">{coordinates}{_text(GRID // 2, GRID + 19, caption)}</g>'
        f"{''.join(shapes)}</g>"
    )
    scale = size / WIDTH
    svg = _svg(body, size, round(height * scale), f"{-MARGIN} {-top} {WIDTH} {height}")
    description = f"{' '.join(lines)} ({caption})" if lines else caption
    return Picture(svg, description, size, round(height * scale), round(top * scale))


def _svg(body: str, width: int, height: int, view: str) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="{view}">{body}</svg>'
    )


def _circles(squares: list[str], radius: int, style: str) -> str:
    circles = "".join(f'<circle cx="{x}" cy="{y}" r="{radius}"/>' for x, y in map(_centre, squares))
    return f"<g {style}>{circles}</g>" if circles else ""


def _frames(squares: list[str]) -> str:
    path = "".join(f"M{x - 18} {y - 18}h36v36h-36z" for x, y in map(_centre, squares))
    return f'<path d="{path}" fill="none" stroke="{GOLD}" stroke-width="3"/>' if path else ""


def _numbers(values: dict[str, float], best: list[str]) -> str:
    """Each value on a tag of its own, so that it can be read over a disc as well."""
    labels = value_labels(values)
    font_size = 15 if max(map(len, labels.values()), default=0) <= 4 else 12
    groups = []
    for squares, tag, ink in [
        ([square for square in values if square not in best], FRAME, f'fill="{WHITE}"'),
        (best, GOLD, f'fill="{BLACK}" font-weight="bold"'),
    ]:
        if squares:
            tags = "".join(f"M{x - 16} {y - 8}h32v16h-32z" for x, y in map(_centre, squares))
            texts = "".join(
                _text(x, y + font_size // 3, labels[square])
                for square, (x, y) in zip(squares, map(_centre, squares), strict=True)
            )
            groups.append(
                f'<path d="{tags}" fill="{tag}" stroke="{tag}" stroke-width="4" '
                f'stroke-linejoin="round"/><g {ink} font-size="{font_size}">{texts}</g>'
            )
    return "".join(groups)


def _text(x: int, y: int, text: str) -> str:
    return f'<text x="{x}" y="{y}">{_escape(text)}</text>'


def _escape(text: str) -> str:
    """Text that stays text. One control character would make the whole SVG unreadable."""
    return html.escape("".join(letter for letter in text if letter.isprintable()))


def _centre(square: str) -> tuple[int, int]:
    row, column = divmod(parse_square(square), 8)
    return CELL * column + CELL // 2, CELL * row + CELL // 2


def _check_within(board: int, squares: list[str]) -> None:
    for square in squares:
        if max(divmod(parse_square(square), 8)) >= board:
            raise OthelloError(f"{square} is not on a board of {board} × {board}.")


def _squares(squares: Any) -> list[str]:
    """The sorted names of the squares in a bitboard, a text or a collection of names."""
    squares = unwrap(squares)
    if isinstance(squares, int) and not isinstance(squares, bool) and 0 <= squares < 2**64:
        return list(square_names(squares))
    if isinstance(squares, str):
        squares = squares.replace(",", " ").split()
    if not isinstance(squares, Iterable):
        raise OthelloError(
            "Squares are a bitboard (a whole number from 0 to 2**64 - 1) "
            f"or names such as ['a1', 'h8'], not {squares!r}."
        )
    return sorted({SQUARE_NAMES[parse_square(square)] for square in squares})


def _checked_values(values: Mapping[str, float] | None) -> dict[str, float]:
    if values is None:
        return {}
    if not isinstance(values, Mapping):
        raise OthelloError(
            f"values must be a dict such as {{'d3': 0.53}}, not a {type(values).__name__}."
        )
    checked = {}
    for square, value in values.items():
        number = unwrap(value)
        if not isinstance(number, numbers.Real) or math.isnan(number):
            raise OthelloError(f"The value of {square} must be a number, not {value!r}.")
        checked[SQUARE_NAMES[parse_square(square)]] = float(number)
    return dict(sorted(checked.items()))
