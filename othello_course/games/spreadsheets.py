"""CSV: a game a row, with other columns beside its moves. A header says what those hold."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, repeat

from othello_course.games import move_lists, obf
from othello_course.games.transcript import MOST_LETTERS, Transcript, read_moves
from othello_lib.game.notation import SQUARE, tidy

_COLUMNS = {
    "moves": r".*(move|transcript|sequence|kifu).*",
    "black": r"(player)?black(player)?(name)?",
    "white": r"(player)?white(player)?(name)?",
    "black discs": r"black(score|discs)",
    "white discs": r"white(score|discs)",
    "result": r"(final)?score|result",
    "event": r"(event|tournament)(name)?",
    "date": r"date|year",
    "variant": r"variant|rules",
    "size": r"(board)?size",
}
_LIKE_MOVES = re.compile(r"\W*+(?:[0-9]++\W++)?[a-z][0-9]|.*?[a-h][1-8]\W*+[a-h][1-8]", re.DOTALL)
_NO_MOVES = "Its row has no moves."
_SAMPLE = 60  # lines, from which a file is judged


def delimiter_of(text: str) -> str | None:
    """What parts the cells, if most lines with moves can be read only as rows. Otherwise None."""
    lines = text[:MOST_LETTERS].split("\n")[:_SAMPLE]
    games = [line for line in lines if SQUARE.search(tidy(line))]

    def rows_read(delimiter: str) -> int:
        rows = transcripts("\n".join(lines), delimiter)
        return sum(bool(row.moves) and not row.bad_move for row in rows)

    best = max(",;\t|", key=rows_read)
    has_cells = sum(best in line for line in games) > len(games) / 2
    is_table = has_cells and rows_read(best) > 2 * sum(map(move_lists.can_read, games))
    return best if is_table else None


def transcripts(text: str, delimiter: str) -> Iterator[Transcript]:
    header: list[str] = []
    has_begun = False
    try:
        for row in csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True):
            cells = [cell.strip() for cell in row]
            game = _transcript(cells, header)
            is_comment = "".join(cells).startswith(("#", "%", "//"))
            if game.fault == _NO_MOVES or (is_comment and not header):
                columns = [_column(cell) for cell in cells]
                if any(columns) and len(columns) > 1:
                    header = columns
                    continue
                is_title = not (header or has_begun)
                if is_comment or is_title or not "".join(cells).strip("-:= "):
                    continue
            has_begun = True
            yield game
    except csv.Error as error:
        yield Transcript(fault=f"The table cannot be read from here on: {error}.")


def _column(title: str) -> str:
    letters = re.sub(r"[\W\d_]", "", tidy(title[:40]))
    return next((name for name, form in _COLUMNS.items() if re.fullmatch(form, letters)), "")


def _transcript(cells: list[str], header: list[str]) -> Transcript:
    if any(cells[len(header) :]) and header[-1:] != ["moves"]:
        header = []  # the moves have spilt over into the other columns
    tags = dict(zip(header, cells, strict=False))
    # Under a header, the moves are in their own columns, or else in those of unknown meaning.
    wanted = "moves" if "moves" in header else ""
    boards = [cell for cell in cells if obf.is_board(cell)]
    titled = zip(cells, chain(header, repeat(wanted)), strict=False)
    rest = [cell for cell, title in titled if title == wanted and cell not in boards]
    found = [at for at, cell in enumerate(rest) if _LIKE_MOVES.match(tidy(cell))]
    if not found:
        game = Transcript(fault="" if boards else _NO_MOVES)
    else:
        # With a move in each cell, whatever follows may be a mistyped one, and is not skipped.
        end = len(rest) if len(found) > 1 and len(rest[found[-1]]) == 2 else found[-1] + 1
        game = read_moves(" ".join(rest[found[0] : end]))
    scores = [cell for cell in rest if "-" in tidy(cell) and len(cell) < 10]
    if "black discs" in tags and "white discs" in tags:  # pandas may write 13 as 13.0
        scores = [f"{tags['black discs']}-{tags['white discs']}".replace(".0", "")]
    for score in scores:
        game.score = read_moves(score).score or game.score
    return game.with_tags(tags | {"board": boards[0]} if boards else tags)
