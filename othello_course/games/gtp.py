"""An outside Othello engine as a player, by way of the Go Text Protocol."""

import math
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from othello_course.games.gtp_process import Command, GtpProcess, Refusal, command_words
from othello_course.games.histories import PATIENCE, Histories, History
from othello_lib.errors import OthelloError, number_between
from othello_lib.files import as_path
from othello_lib.game.position import Position
from othello_lib.play.player import Player
from othello_lib.play.python_player import python_player

SET_UP = "grhino-setup_board"  # GTP itself has no command to set up a position, but GRhino has
BOOK_DISCS = 20  # GRhino's opening book ends here, and is used only if it was told the moves


def gtp_player(
    command: Command,
    name: str | None = None,
    timeout: float = 60,
    *,
    folder: str | os.PathLike | None = None,
) -> Player:
    """The engine that `command` starts, such as "gtp-rhino -l 2 -b 0", as a player.

    The command is text or a list of words, and no shell reads it. `timeout` is how many seconds the
    engine may take over one answer, and `folder` is where it runs, for one that looks there for its
    own files. Its value is 1 for the move it chooses and 0 for the others.
    """
    home = None if folder is None else as_path(folder).absolute()
    if home and not os.path.isdir(home):
        raise OthelloError(f"There is no folder {str(home)!r} for the engine to run in.")
    words = command_words(command, home)
    if name is None:
        name = " ".join([Path(words[0]).stem, *words[1:]])
    if not isinstance(name, str) or not name.strip():
        raise OthelloError(f"An engine's name must be some text, not {name!r:.80}.")
    timeout = number_between("timeout", timeout, 0.01, math.inf)
    return python_player(Engine(name, partial(GtpProcess, words, timeout, home)))


class Engine:
    """A function from a position to the engine's move. After a failure it starts a new process."""

    def __init__(self, name: str, start_process: Callable[[], GtpProcess]) -> None:
        self.__name__, self._start_process = name, start_process
        self._histories = Histories()
        self._process: GtpProcess | None = None
        self._on_its_board: History | None = None  # the moves that the engine knows
        self._can_set_up = self._wants_passes = False
        self._lock = threading.Lock()  # a board may ask while a cell is playing a match
        with self._talking():
            pass  # so that a wrong command is reported now, and not in the middle of a league

    def __call__(self, position: Position) -> str:
        with self._talking() as process:
            colour, history = str(position.to_move), self._moves_to_tell(position)
            known, self._on_its_board = self._on_its_board, None
            if history is None:
                process.ask(f"{SET_UP} {position.to_text()}")
                return _legal(process.ask(f"genmove {colour}"), position)
            try:
                answer = process.ask(*_commands(known, history, colour, self._wants_passes))
            except Refusal as refusal:
                # Some engines refuse to hear of passes, and others refuse to go on without them.
                try:
                    answer = process.ask(*_commands(None, history, colour, not self._wants_passes))
                except Refusal:
                    raise refusal from None
                self._wants_passes = not self._wants_passes
            move = _legal(answer, position)
            self._on_its_board = (*history, (colour, move))
            self._histories.remember(position.play(move), self._on_its_board)
            return move

    def _moves_to_tell(self, position: Position) -> History | None:
        """The moves so far, or None to set the position up, which is quicker and never fails."""
        if not self._can_set_up:
            return self._histories.find(position, PATIENCE)
        if sum(position.discs) < BOOK_DISCS:
            with suppress(OthelloError):
                return self._histories.find(position, PATIENCE // 20)
        return None

    @contextmanager
    def _talking(self) -> Iterator[GtpProcess]:
        """Yield the running process, and end it if anything goes wrong."""
        with self._lock:
            try:
                if self._process is None:
                    self._process, self._on_its_board = self._start_process(), None
                    self._process.ask("boardsize 8")
                    with suppress(Refusal):
                        self._can_set_up = SET_UP in self._process.ask("list_commands").split()
                yield self._process
            except BaseException as error:
                # After Ctrl-C too: an answer still on its way would be taken for the next one.
                process, self._process = self._process, None
                if process:
                    process.stop()
                if isinstance(error, OthelloError):
                    raise OthelloError(f"The engine {self.__name__!r} failed: {error}") from None
                raise


def _commands(known: History | None, history: History, colour: str, passes: bool) -> list[str]:
    """The commands that take an engine from the `known` moves to `history`, and ask for a move."""
    commands = []
    if known is None or history[: len(known)] != known:
        commands, known = ["clear_board"], ()
    last = known[-1][0] if known else None
    turns = [(mover, f"play {mover} {move}") for mover, move in history[len(known) :]]
    for mover, command in [*turns, (colour, f"genmove {colour}")]:
        if passes and mover == last:
            commands.append(f"play {'white' if mover == 'black' else 'black'} pass")
        commands.append(command)
        last = mover
    return commands


def _legal(answer: str, position: Position) -> str:
    move = answer.lower()
    if move in position.legal_moves:
        return move
    what = {"resign": "resigned, but games here are played to the end", "pass": "passed"}.get(
        move, f"played {answer[:80]!r}, which is not a legal move"
    )
    raise OthelloError(
        f"it {what}. {str(position.to_move).title()} could play "
        f"{', '.join(position.legal_moves)} in {position!r}."
    )
