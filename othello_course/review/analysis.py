"""Go through a game: what each adviser would play, who was winning, and which moves cost most."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from othello_course.games.games import Game
from othello_lib.errors import OthelloError, whole_number
from othello_lib.game.bitboards import SQUARE_NAMES
from othello_lib.game.notation import parse_square
from othello_lib.game.position import Position, padded_states, replay
from othello_lib.play.endgame import MOST_EMPTIES, solve, solve_one
from othello_lib.play.player import Player, choose_moves, evaluate_moves

ADVISERS = ("champion", "self-taught", "heur")
BATCH = 64  # holds any game, so one of another length needs no new compiling
QUICK = 14  # empty squares. With more, solving every move would take seconds.
NOTICEABLE = 0.01  # a smaller loss of expected score says more about the judge than the move


@dataclass(frozen=True)
class Turn:
    """One position of a game. Values are the mover's."""

    position: Position
    played: str | None  # None in the game's last position
    choices: dict[str, str]  # by the adviser's name
    estimates: dict[str, float]  # the judge's expected scores; empty if there is no judge
    margins: dict[str, int]  # final margins under perfect play, of the moves that were solved

    @property
    def is_solvable(self) -> bool:
        return self.position.empties <= MOST_EMPTIES

    @property
    def black_margin(self) -> int | None:
        """By how much Black wins under perfect play, if that is known."""
        if self.position.is_over:
            black, white = self.position.discs
            return int(np.sign(black - white)) * (abs(black - white) + self.position.empties)
        if not self.margins:
            return None
        return max(self.margins.values()) * (1 if self.position.to_move == "black" else -1)

    @property
    def black_score(self) -> float | None:
        """Black's expected score from 0 to 1: exact if it is known, and otherwise the judge's."""
        if self.black_margin is not None:
            return float(np.sign(self.black_margin) + 1) / 2
        if not self.estimates:
            return None
        best = max(self.estimates.values())
        return best if self.position.to_move == "black" else 1 - best


@dataclass(frozen=True)
class Mistake:
    """A move, and a better one. The values are margins or expected scores, as the Turn's are."""

    number: int  # of the move, from 1 and without passes
    colour: str
    played: str
    better: str
    played_value: float
    better_value: float

    @property
    def cost(self) -> float:
        return self.better_value - self.played_value


@dataclass(frozen=True)
class Analysis:
    game: Game
    advisers: tuple[str, ...]
    judge: str | None  # the first adviser whose values are expected scores
    turns: tuple[Turn, ...]  # before each move, and then after the last

    @property
    def exact_mistakes(self) -> list[Mistake]:
        """The moves that lost discs in the solved endgame, costliest first."""
        return self._mistakes([turn.margins for turn in self.turns], least=1)

    @property
    def estimated_mistakes(self) -> list[Mistake]:
        """The moves that lowered the judge's expected score, costliest first.

        The judge is often wrong, so it accuses no move that the solver could be asked about.
        """
        values = [{} if turn.is_solvable else turn.estimates for turn in self.turns]
        return self._mistakes(values, least=NOTICEABLE)

    def _mistakes(self, values: Sequence[dict], least: float) -> list[Mistake]:
        found = []
        for number, (turn, of) in enumerate(zip(self.turns, values, strict=True), start=1):
            if of and turn.played:
                best, colour = max(of, key=of.__getitem__), str(turn.position.to_move)
                found.append(Mistake(number, colour, turn.played, best, of[turn.played], of[best]))
        return sorted((one for one in found if one.cost >= least), key=lambda one: -one.cost)


def analyse(game: Game, advisers: Sequence[Player], exact: int = MOST_EMPTIES) -> Analysis:
    """Positions with at most `exact` empty squares are solved."""
    exact = check_exact(exact)
    if not advisers:
        raise OthelloError("A review needs at least one adviser, such as 'champion'.")
    named = _by_name([adviser.on_board(game.start.size) for adviser in advisers])
    judge = next((name for name, adviser in named.items() if adviser.expects_scores), None)
    moves, positions = replay(game.moves, game.start)
    choices = {name: _choices(adviser, positions) for name, adviser in named.items()}
    estimates = [{}] * len(positions) if judge is None else _estimates(named[judge], positions)
    turns = (
        Turn(
            position,
            played,
            {} if position.is_over else {name: SQUARE_NAMES[choices[name][at]] for name in named},
            estimates[at],
            _margins(position, played) if position.empties <= exact else {},
        )
        for at, (position, played) in enumerate(zip(positions, [*moves, None], strict=True))
    )
    return Analysis(game, tuple(named), judge, tuple(turns))


def check_exact(exact: object) -> int:
    return whole_number("exact, the number of empty squares to solve,", exact, 0, MOST_EMPTIES)


def _by_name(advisers: Sequence[Player]) -> dict[str, Player]:
    """Two runs of one method have the same name, and both should be heard."""
    named: dict[str, Player] = {}
    for adviser in advisers:
        name, copies = adviser.name, 1
        while name in named:
            copies += 1
            name = f"{adviser.name} ({copies})"
        named[name] = adviser
    return named


def _margins(position: Position, played: str | None) -> dict[str, int]:
    return solve_one(position, played) if played and position.empties > QUICK else solve(position)


def _choices(adviser: Player, positions: list[Position]) -> list[int]:
    dice = np.random.default_rng(0).random(BATCH, np.float32)
    return np.asarray(choose_moves(adviser, padded_states(positions, BATCH), dice)).tolist()


def _estimates(judge: Player, positions: list[Position]) -> list[dict[str, float]]:
    # A network with a linear output can stray a little outside 0 to 1.
    values = np.clip(np.asarray(evaluate_moves(judge, padded_states(positions, BATCH))), 0, 1)
    return [
        {move: float(values[parse_square(move), at]) for move in position.legal_moves}
        for at, position in enumerate(positions)
    ]
