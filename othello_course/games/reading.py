"""`read_games`: get hold of the content, tell its format, and check its games."""

import os
import re
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, BinaryIO

from othello_course.games import ggf, move_lists, obf, pgn, quest, spreadsheets, wthor
from othello_course.games.checking import check
from othello_course.games.decoding import decode, plain_lines
from othello_course.games.games import Games, counted, listed
from othello_course.games.transcript import Transcript
from othello_lib.errors import OthelloError
from othello_lib.files import as_path
from othello_lib.game.notation import SQUARE, scan_moves, tidy

Source = str | os.PathLike | bytes | bytearray | memoryview | Sequence[str]

MOST_BYTES = 100_000_000
_PATH_BEGINS = re.compile(r"~|\.{0,2}[/\\]|[A-Za-z]:[/\\]")
_PATH_ENDS = re.compile(r"\S\.[A-Za-z]{2,5}$|^\S*[/\\_]\S*$")


def read_games(source: Source) -> Games:
    """The games in a file, a pasted text or bytes: move lists, CSV, PGN, GGF, SGF, WTHOR or OBF.

    Each has `.moves` and `.final`. Bad games are left out with a warning, and `.problems` gives
    the number, the move and the cause of each.
    """
    games = read_quietly(source)
    if games.problems:
        left_out = f"Left out {counted(len(games.problems), 'bad game')}. See .problems."
        warnings.warn(f"{left_out}\n{listed(games.problems)}", stacklevel=2)
    return games


def read_quietly(source: Source) -> Games:
    """`read_games` for a caller that shows the problems itself."""
    games = check(_transcripts(source))
    if games:
        return games
    if len(games.problems) > 1:
        raise OthelloError(f"None of the games can be used.\n{listed(games.problems)}")
    raise OthelloError(
        listed(games.problems)
        or "Found no games. Give moves such as 'f5 d6 c3', or a CSV, PGN, GGF, WTHOR or OBF file."
    )


def read_file(path: Path) -> bytes:
    """The content of a file that is within the limit."""
    try:
        with path.open("rb") as file:
            return read_within_limit(file)
    except FileNotFoundError:
        raise OthelloError(f"There is no file {str(path)!r}.") from None
    except OSError as error:
        cause = "it is a folder" if os.path.isdir(path) else error.strerror
        raise OthelloError(f"Cannot read {str(path)!r}: {cause}.") from None


def read_within_limit(file: BinaryIO) -> bytes:
    """The content of an open file or a pipe. Reading stops as soon as there is too much."""
    return _within_limit(file.read(MOST_BYTES + 1))


def _transcripts(source: Any) -> Iterator[Transcript]:
    if isinstance(source, list | tuple) and all(isinstance(line, str) for line in source):
        source = "\n".join(source) + "\n"
    if isinstance(source, str):
        source = _named_file(source) or source
    if isinstance(source, str):
        return _from_text(_within_limit(source))
    if isinstance(source, os.PathLike):
        path = as_path(source)
        content, folder = read_file(path), path.parent
    elif isinstance(source, bytes | bytearray | memoryview):
        content, folder = bytes(_within_limit(source)), None
    else:
        raise OthelloError(f"Expected the name of a file, text or bytes, not {source!r:.80}.")
    if wthor.is_wthor(content):
        return wthor.transcripts(content, folder)
    return _from_text(decode(content))


def _from_text(text: str) -> Iterator[Transcript]:
    text = plain_lines(text)
    if quest.BEGINNING.match(text):
        return quest.transcripts(text)
    # A name may hold what looks like the other format, so go by whichever comes first.
    record = ggf.BEGINNING.search(text)
    if pgn.BEGINNING.search(text, 0, record.end() if record else len(text)):
        return pgn.transcripts(text)
    if record:
        return ggf.transcripts(text)
    delimiter = spreadsheets.delimiter_of(text)
    return spreadsheets.transcripts(text, delimiter) if delimiter else move_lists.transcripts(text)


def _named_file(text: str) -> Path | None:
    """The file that a text names, even one that is missing. None if the text is the games."""
    name = text.strip().strip("\"'") if len(text) < 4096 else ""
    if not name.strip() or re.search("[\n\r\0]", name):
        return None
    for spelling in (text, name):
        if os.path.exists(os.path.expanduser(spelling)):
            return Path(spelling)
    if any(form.BEGINNING.search(name) for form in (ggf, pgn, quest)) or obf.is_board(name):
        return None
    moves, _, unread = scan_moves(name)
    typed = tidy(name)
    if _PATH_BEGINS.match(name) or (unread and _PATH_ENDS.search(name)):
        return Path(name)
    if unread and not moves and not (re.search("[ ,;\t]", typed) and SQUARE.search(typed)):
        raise OthelloError(
            f"There is no file {name[:200]!r}, and it cannot be read as moves such as 'f5 d6 c3'."
        )
    return None


def _within_limit(content: Any) -> Any:
    if len(content) > MOST_BYTES:
        raise OthelloError(
            f"This is more than the {MOST_BYTES // 10**6} MB that can be read at once. "
            "Split it into smaller files."
        )
    return content
