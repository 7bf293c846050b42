"""The whole game on a 4 × 4 board, so that an estimate can be held against the truth.

A state is a `Position` that some game reaches: a board and the side to move, after any forced
pass. Finished games are states too, and mirror images are counted apart. Moves, rewards and
discounts are those of `ol.Env(size=4)`, and every value is from the side to move, from -1 to 1.
"""

from collections.abc import Mapping
from functools import cache
from math import isnan
from typing import NamedTuple, TypeAlias

import numpy as np

from othello_lib.errors import OthelloError
from othello_lib.game.position import Position

Step: TypeAlias = tuple[Position, float, float]  # the next state, the reward and the discount
Game: TypeAlias = dict[Position, dict[str, Step]]
Table: TypeAlias = dict[tuple[Position, str], float]

START = Position(size=4)
MOVE_NAMES = tuple(column + row for row in "1234" for column in "abcd")
PERFECT, RANDOM = 0.0, 1.0  # as the ε of `true_values`


def whole_game() -> Game:
    """Othello on 4 × 4: `game[position][move]` is the next position, the reward and the discount.

    It has every position that a game can reach. A finished game has no moves.
    """
    return {position: dict(steps) for position, steps in game_from(START).items()}


@cache
def game_from(start: Position) -> Game:
    """The part of the game that follows a position, from the emptiest boards to the fullest."""
    game: Game = {}
    first_copy = cache(lambda position: position)  # a dict finds the very same object sooner
    layer = [start]
    while layer:
        for position in layer:
            afters = {move: first_copy(position.play(move)) for move in position.legal_moves}
            game[position] = {move: _step(position, after) for move, after in afters.items()}
        reached = (game[p][move][0] for p in layer for move in MOVE_NAMES if move in game[p])
        layer = list(dict.fromkeys(reached))
    return game


def _step(position: Position, after: Position) -> Step:
    if not after.is_over:
        return after, 0.0, 1.0 if after.to_move == position.to_move else -1.0
    black, white = after.discs
    lead = black - white if position.to_move == "black" else white - black
    return after, float(np.sign(lead)), 0.0


class Values(NamedTuple):
    """The true values for the side to move. They are 0 for a finished game and an illegal move."""

    states: np.ndarray  # (states,)
    moves: np.ndarray  # (states, 16)


class SmallGame:
    """`whole_game` with numbers for states and moves. State 0 is the start, and move 0 is a1.

    `positions[state]` is a state's position, and `numbers[position]` a position's state.
    `steps[state][move]` is the next state, the reward and the discount of a legal move. The arrays
    `legal`, `after`, `reward` and `discount` have the same at [state, move], and 0 elsewhere.
    """

    def __init__(self, game: Game) -> None:
        self.positions = list(game)
        self.numbers = {position: state for state, position in enumerate(game)}
        self.steps: list[dict] = [{} for _ in game]
        table = np.zeros((len(game), 16, 3))
        for state, steps in enumerate(game.values()):
            for move in sorted(map(MOVE_NAMES.index, steps)):
                after, reward, discount = steps[MOVE_NAMES[move]]
                table[state, move] = self.steps[state][move] = self.numbers[after], reward, discount
        next_states, self.reward, self.discount = np.moveaxis(table, -1, 0)
        self.after, self.legal = next_states.astype(np.int32), next_states > 0
        self._empties = np.array([position.empties for position in game])

    def true_values(self, policy: float, opponent: float) -> Values:
        """The exact values if each side is the best ε-greedy player, with these two values of ε.

        So (PERFECT, PERFECT) gives minimax, and (PERFECT, RANDOM) the best response to RAND.
        """
        states = np.zeros((2, len(self.positions)))  # if I am to move, and if the opponent is
        moves = np.zeros((2, *self.legal.shape))
        for empties in range(1, START.empties + 1):
            layer = (self._empties == empties) & self.legal.any(axis=1)
            after, discount, legal = self.after[layer], self.discount[layer], self.legal[layer]
            for side, epsilon in enumerate((policy, opponent)):
                next_values = states[np.where(discount > 0, side, 1 - side), after]
                moves[side, layer] = values = self.reward[layer] + discount * next_values
                best = values.max(axis=1, where=legal, initial=-1)
                mean = values.mean(axis=1, where=legal)
                states[side, layer] = (1 - epsilon) * best + epsilon * mean
        return Values(states[0], moves[0])


@cache
def small_game() -> SmallGame:
    """Othello on 4 × 4 as arrays, with its `true_values`. The first call takes a few seconds."""
    return SmallGame(game_from(START))


def true_table(epsilon: float) -> Table:
    """On 4 × 4 against RAND, the move values of the best player that explores with probability ε.

    At 0 they are the optimal values, and at 1 those of random play.
    """
    if not 0 <= epsilon <= 1:
        raise OthelloError(f"epsilon is a probability, from 0 to 1, not {epsilon!r}.")
    game = small_game()
    entries = [(game.positions[s], MOVE_NAMES[m]) for s, m in np.argwhere(game.legal).tolist()]
    values = game.true_values(epsilon, RANDOM).moves[game.legal]
    return dict(zip(entries, values.tolist(), strict=True))


def true_score(table: Mapping[tuple[Position, str], float]) -> float:
    """Black's exact score against RAND on 4 × 4, if it plays the table's best moves.

    An entry that is missing counts as 0, and moves that tie are equally likely.
    """
    game = game_from(START)

    @cache
    def blacks_value(position: Position) -> float:
        if position.is_over:
            return float(np.sign(position.discs[0] - position.discs[1]))
        known = table if position.to_move == "black" else {}
        values = {move: known.get((position, move), 0.0) for move in game[position]}
        if any(map(isnan, values.values())):
            raise OthelloError(f"The table holds NaN for a move in {position!r}.")
        played = [move for move in values if values[move] == max(values.values())]
        return sum(blacks_value(game[position][move][0]) for move in played) / len(played)

    return (blacks_value(START) + 1) / 2
