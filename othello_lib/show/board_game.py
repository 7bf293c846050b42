"""The game on a board: who plays, the moves so far, and which of them is on view."""

import random
from collections.abc import Sequence
from typing import TypeAlias

from othello_lib import roster
from othello_lib.errors import OthelloError
from othello_lib.game.bitboards import SQUARE_NAMES
from othello_lib.game.notation import parse_square
from othello_lib.game.position import Position, replay
from othello_lib.show.board_players import Entry
from othello_lib.show.text import explain

Seats: TypeAlias = dict[str, Entry]  # who plays each colour. Empty for a move that was typed in


def humans_in(seats: Seats) -> list[str]:
    """The colours that people play."""
    return [colour for colour, entry in seats.items() if entry.is_human]


class BoardGame:
    """Looking back loses nothing. The later moves go only when a new one is played instead."""

    def __init__(
        self, black: Entry, white: Entry, start: Position, moves: str | Sequence[str], seed: int
    ) -> None:
        self.players = {"black": black, "white": white}
        self.start = start
        self.running = False  # whether two agents play on by themselves
        self.failure = ""  # why the agent could not move. It then waits to be asked again.
        self._dice = random.Random(seed)
        self.moves, self.positions = replay(moves, start)
        self.seated = [self.players] * len(self.moves)  # at each move, for players can change
        self.shown = len(self.moves)

    @property
    def position(self) -> Position:
        return self.positions[self.shown]

    @property
    def mover(self) -> Entry | None:
        """Who is to move in the position on view."""
        return self.players[self.position.to_move] if self.position.to_move else None

    @property
    def humans(self) -> list[str]:
        return humans_in(self.players)

    @property
    def looking_back(self) -> bool:
        return self.shown < len(self.moves)

    @property
    def step_is_due(self) -> bool:
        """Whether the game should go on without anyone asking."""
        if self.mover is None or self.mover.is_human or self.failure:
            return False
        return not self.looking_back if self.humans else self.running

    @property
    def undo_point(self) -> int | None:
        """Where undo leads: before a person's last move, or one move back between two agents."""
        for number in reversed(range(self.shown)):
            if not self.humans or self.positions[number].to_move in self.humans:
                return number
        return None

    def load(self, moves: str | Sequence[str]) -> None:
        """Take these moves. Those already played keep their players, and the rest are nobody's."""
        self.running = False  # or the next move would wipe out the error of a bad list
        before = self.moves
        self.moves, self.positions = replay(moves, self.start)
        self.seated = [
            self.seated[n] if before[: n + 1] == self.moves[: n + 1] else {}
            for n in range(len(self.moves))
        ]
        self.show(len(self.moves))

    def go_on_from(self, other: "BoardGame", menu: Sequence[Entry]) -> None:
        """Take over another board's game, with those of its players that are in this menu."""
        by_name = {entry.name: entry for entry in menu}
        self.seat(*(by_name.get(other.players[c].name, own) for c, own in self.players.items()))
        self.load(other.moves)
        self.seated = list(other.seated)
        self.show(other.shown)

    def show(self, number: int) -> None:
        """Look at the position after this many moves."""
        self.shown = max(0, min(number, len(self.moves)))
        self.running, self.failure = False, ""

    def seat(self, black: Entry, white: Entry) -> None:
        self.players = {"black": black, "white": white}
        self.running, self.failure = False, ""

    def play(self, move: str) -> None:
        after = self.position.play(move)
        self.moves[self.shown :] = [SQUARE_NAMES[parse_square(move)]]
        self.positions[self.shown + 1 :] = [after]
        self.seated[self.shown :] = [self.players]
        self.shown += 1
        self.failure = ""

    def step(self) -> None:
        """Go on by one move: the next one already played, or else the agent's choice."""
        if self.looking_back:
            self.shown += 1
            return
        if self.mover is None:
            raise OthelloError("The game is over.")
        if self.mover.is_human:
            raise OthelloError("It is a person's turn: click a square, or use board.play('d3').")
        try:
            seed = self._dice.randrange(2**31)
            self.play(roster.best_move(self.mover.player, self.position, seed=seed))
        except Exception as error:
            self.failure = f"{self.mover.name} could not move. {explain(error)}"
            raise OthelloError(self.failure) from error

    def undo(self) -> None:
        number = self.undo_point
        if number is None:
            return
        if not self.looking_back:
            del self.moves[number:], self.seated[number:], self.positions[number + 1 :]
        self.show(number)
