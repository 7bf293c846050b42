"""Go through a game: what each adviser would play, who was winning, and which moves cost most."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from othello_course.games.games import Game
from othello_lib.errors import OthelloError, whole_number
from othello_lib.game.bitboards import SQUARE_NAMES
from othello_lib.game.notation import parse_square
from othello_lib.game.position import Position, padded_states, replay
from othello_lib.play.endgame import MOST_EMPTIES, margin_after, solve
from othello_lib.play.exact_search import perfect_play
from othello_lib.play.player import Player, choose_moves, evaluate_moves
from othello_lib.show.board_menu import unique_name

ADVISERS = ("champion", "self-taught", "heur")
BATCH = 64  # holds any game, so one of another length needs no new compiling
QUICK = 14  # empty squares. With more, solving every move would take seconds.
NOTICEABLE = 0.01  # a smaller loss of expected score says more about the estimator than the move


@dataclass
class Turn:
    """One position of a game. Values are the mover's."""

    number: int  # of the move, from 1 and without passes
    position: Position
    played: str  # "" in the game's last position
    choices: dict[str, str]  # by the adviser's name
    estimates: dict[str, float]  # the estimator's expected scores; empty if there is none
    margins: dict[str, int]  # final margins under perfect play, of the moves that were solved

    @property
    def mover(self) -> str:
        """The side to move as a word, or "" once the game is over."""
        return (self.position.to_move or "").title()

    @property
    def is_solvable(self) -> bool:
        return self.position.empties <= MOST_EMPTIES

    @property
    def values(self) -> dict:
        """The values that the move is rated by: never estimates, if the solver could be asked."""
        return self.margins if self.is_solvable else self.estimates

    @property
    def best(self) -> str:
        """A move of highest value, and the one that was played if it is among them."""
        return max(self.values, key=lambda move: (self.values[move], move == self.played))

    @property
    def cost(self) -> float:
        """How much better `best` is than the move that was played."""
        if self.played not in self.values:
            return 0
        return self.values[self.best] - self.values[self.played]

    @property
    def black_margin(self) -> int | None:
        """By how much Black wins under perfect play, if that is known."""
        if self.position.is_over:
            black, white = self.position.discs
            return black - white + int(np.sign(black - white)) * self.position.empties
        if not self.margins:
            return None
        return self.margins[self.best] * (1 if self.mover == "Black" else -1)

    @property
    def black_score(self) -> float | None:
        """Black's expected score from 0 to 1: exact if it is known, and otherwise estimated."""
        if self.black_margin is not None:
            return (np.sign(self.black_margin) + 1) / 2
        if not self.estimates:
            return None
        best = max(self.estimates.values())
        return best if self.mover == "Black" else 1 - best


@dataclass
class Analysis:
    game: Game
    advisers: tuple[str, ...]
    estimator: str  # the first adviser whose values are expected scores, or ""
    turns: list[Turn]  # before each move, and then after the last

    def mistakes(self, exact: bool) -> list[Turn]:
        """The moves that lost discs, or else those that lost expected score, costliest first."""
        found = (t for t in self.turns if t.is_solvable == exact and t.cost >= NOTICEABLE)
        return sorted(found, key=lambda turn: -turn.cost)


def analyse(game: Game, advisers: Sequence[Player], exact: int = MOST_EMPTIES) -> Analysis:
    """Analyse every position of a game. Those with at most `exact` empty squares are solved."""
    exact = check_exact(exact)
    if not advisers:
        raise OthelloError("A review needs at least one adviser, such as 'champion'.")
    named: dict[str, Player] = {}
    for adviser in advisers:  # two runs of one method have the same name
        named[unique_name(adviser.name, named)] = adviser.on_board(game.start.size)
    estimator = next((name for name in named if named[name].expects_scores), "")
    moves, positions = replay(game.moves, game.start)
    states = padded_states(positions, BATCH)
    noise = np.random.default_rng(0).random(BATCH, np.float32)
    chosen = {name: choose_moves(named[name], states, noise).tolist() for name in named}
    if estimator:  # a network with a linear output can stray a little outside 0 to 1
        scores = np.asarray(evaluate_moves(named[estimator], states)).clip(0, 1)
    turns = []
    for at, (position, played) in enumerate(zip(positions, [*moves, ""], strict=True)):
        legal, margins = position.legal_moves, {}
        choices = {name: SQUARE_NAMES[chosen[name][at]] for name in named if legal}
        estimates = {move: scores.item(parse_square(move), at) for move in legal if estimator}
        if position.empties <= exact:
            is_slow = played and position.empties > QUICK
            margins = _solve_one(position, played) if is_slow else solve(position)
        turns.append(Turn(at + 1, position, played, choices, estimates, margins))
    return Analysis(game, tuple(named), estimator, turns)


def check_exact(exact: object) -> int:
    return whole_number("exact, the number of empty squares to solve,", exact, 0, MOST_EMPTIES)


def _solve_one(position: Position, move: str) -> dict[str, int]:
    """`solve` for just this move and a best one, which is several times quicker."""
    margin, square = perfect_play(*position._sides())
    best = SQUARE_NAMES[square]
    return {best: margin, move: margin if move == best else margin_after(position, move)}
