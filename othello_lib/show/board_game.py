"""The game on a board: who plays, the moves so far, and which of them is on view."""

import random
from collections.abc import Sequence
from typing import NamedTuple

from othello_lib.errors import OthelloError, explain
from othello_lib.game.notation import tidy
from othello_lib.game.position import Position, replay
from othello_lib.learn import roster
from othello_lib.show.board_menu import HUMAN, Menu

Seats = dict[str, str]  # the name of each colour's player


class Ply(NamedTuple):
    """A move, who was playing when it was made, and the position that it led to."""

    move: str | None  # None at the start
    seats: Seats  # empty for a move that was typed in
    position: Position

    @property
    def colour(self) -> str | None:
        """The side that made the move."""
        return self.move and self.position.disc_at(self.move)


def humans_in(seats: Seats) -> list[str]:
    """The colours that people play."""
    return [colour for colour, name in seats.items() if name == HUMAN]


class BoardGame:
    """Looking back loses nothing. The later moves go only when a new one is played instead."""

    def __init__(self, menu: Menu, seats: Seats, start: Position, seed: int) -> None:
        self.menu, self.rng = menu, random.Random(seed)
        self.history = [Ply(None, seats, start)]
        self.shown = 0  # how many of the moves are on view
        self.seat(seats)

    @property
    def ply(self) -> Ply:
        """The last move on view."""
        return self.history[self.shown]

    @property
    def moves(self) -> list[str]:
        return [ply.move for ply in self.history if ply.move]

    @property
    def mover(self) -> str | None:
        """The name of the player to move in the position on view."""
        return self.seats.get(self.ply.position.to_move or "")

    @property
    def looking_back(self) -> bool:
        return self.ply is not self.history[-1]

    @property
    def step_is_due(self) -> bool:
        """Whether the game should go on without anyone asking."""
        if self.mover in (None, HUMAN) or self.failure:
            return False
        return not self.looking_back if self.humans else self.running

    @property
    def undo_point(self) -> int | None:
        """Where undo leads: before a person's last move, or one move back between two agents."""
        for number in reversed(range(self.shown)):
            if not self.humans or self.history[number].position.to_move in self.humans:
                return number
        return None

    def run(self, running: bool) -> None:
        """Let two agents play on by themselves, or pause them."""
        self.running = running
        self.failure = ""  # why the agent could not move. It then waits to be asked again.

    def seat(self, seats: Seats) -> None:
        self.seats, self.humans = seats, humans_in(seats)
        self.run(False)

    def show(self, number: int) -> None:
        """Look at the position after this many moves."""
        self.shown = max(0, min(number, len(self.moves)))
        self.run(False)

    def load(self, moves: str | Sequence[str], seats: Seats | None = None) -> None:
        """Take these moves. Those already played keep their players, and the rest get `seats`."""
        self.running = False  # or the next move would wipe out the error of a bad list
        played, positions = replay(moves, self.history[0].position)
        for number, move in enumerate(played, start=1):
            if self.moves[:number] != played[:number]:
                self.history[number:] = [Ply(move, seats or {}, positions[number])]
        del self.history[len(positions) :]
        self.show(len(played))

    def go_on_from(self, other: "BoardGame") -> None:
        """Take over another board's game, with those of its players that are in this menu."""
        known = {colour: name for colour, name in other.seats.items() if name in self.menu}
        self.seat(self.seats | known)
        self.history, self.shown = other.history.copy(), other.shown

    def play(self, move: str) -> None:
        after = self.ply.position.play(move)
        self.shown += 1
        self.history[self.shown :] = [Ply(tidy(move).strip(), self.seats, after)]
        self.failure = ""

    def step(self) -> None:
        """Go on by one move: the next one already played, or else the agent's choice."""
        if self.looking_back:
            self.shown += 1
            return
        if self.mover is None:
            raise OthelloError("The game is over.")
        if self.mover == HUMAN:
            raise OthelloError("It is a person's turn: click a square, or use board.play('d3').")
        try:
            player = self.menu.player(self.mover)
            self.play(roster.best_move(player, self.ply.position, self.rng.randrange(2**31)))
        except Exception as error:
            self.failure = f"{self.mover} could not move. {explain(error)}"
            raise OthelloError(self.failure) from error

    def undo(self) -> None:
        if (number := self.undo_point) is not None:
            if not self.looking_back:
                del self.history[number + 1 :]
            self.show(number)
