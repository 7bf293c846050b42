"""The whole game on a 4 × 4 board as one table, so that an estimate can be held against the truth.

A state is a `Position` that some game reaches: a board and the side to move, after any forced
pass. Finished games are states too, and mirror images are counted apart. Moves, rewards and
discounts are those of `ol.Env(size=4)`, and every value is from the side to move, from -1 to 1.

    game = small_game()
    state, reward, discount = game.steps[0][move]      # state 0 is the start
    minimax = game.true_values(PERFECT, PERFECT)
    best_reply = game.true_values(PERFECT, RANDOM)
    minimax.states[0], minimax.moves[0, move]
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple, TypeAlias

import jax
import numpy as np

from othello_lib.game.bitboards import Move, bitboard
from othello_lib.game.position import Position
from othello_lib.game.rules import State, play, walls
from othello_lib.learn.env import arrive

# Either the chance of every move in every state, of shape (states, 16), or one number ε: play at
# random with that chance, and otherwise the move that is best for such a player.
Policy: TypeAlias = np.ndarray | float
PERFECT, RANDOM = 0.0, 1.0

MOVE_NAMES = tuple(column + row for row in "1234" for column in "abcd")
_SQUARES = np.array([8 * row + column for row in range(4) for column in range(4)], np.int32)
_ABREAST = 4096  # one size of batch, so that the rules are compiled once


class Values(NamedTuple):
    """What is in store for the side to move, and how it plays. All are 0 where it cannot move."""

    states: np.ndarray  # (states,)
    moves: np.ndarray  # (states, 16)
    policy: np.ndarray  # (states, 16): the chance of each move. Equally good moves share theirs


@dataclass(frozen=True, eq=False, repr=False)
class SmallGame:
    """States are numbered so that a move always leads to a higher number.

    Each array has a row for every state and a column for every move, and is 0 for an illegal one.
    """

    positions: list[Position]
    legal: np.ndarray
    after: np.ndarray  # the state that the move leads to
    reward: np.ndarray
    discount: np.ndarray
    layers: list[slice]  # the states with 4 discs, those with 5, and so on

    @cached_property
    def numbers(self) -> dict[Position, int]:
        """The number of each position's state."""
        return {position: state for state, position in enumerate(self.positions)}

    @cached_property
    def steps(self) -> list[dict[int, tuple[int, float, float]]]:
        """For plain Python: `steps[state][move]` is the next state, the reward and the discount.

        The keys of `steps[state]` are its legal moves.
        """
        steps: list[dict[int, tuple[int, float, float]]] = [{} for _ in self.positions]
        found = (each[self.legal].tolist() for each in (self.after, self.reward, self.discount))
        for (state, move), *step in zip(np.argwhere(self.legal).tolist(), *found, strict=True):
            steps[state][move] = tuple(step)
        return steps

    def true_values(self, policy: Policy, opponent: Policy) -> Values:
        """The exact values if the side to move follows `policy`, and the other side `opponent`."""
        states = np.zeros((2, len(self.positions)))  # if I am to move, and if the opponent is
        moves, chances = np.zeros((2, 2, *self.legal.shape))
        for layer in reversed(self.layers):
            after, discount = self.after[layer], self.discount[layer]
            for side, its_policy in enumerate((policy, opponent)):
                next_values = states[np.where(discount > 0, side, 1 - side), after]
                moves[side, layer] = values = self.reward[layer] + discount * next_values
                chances[side, layer] = (
                    its_policy[layer]
                    if isinstance(its_policy, np.ndarray)
                    else _epsilon_greedy(values, self.legal[layer], its_policy)
                )
                states[side, layer] = (chances[side, layer] * values).sum(axis=1)
        return Values(states[0], moves[0], chances[0])

    def visits(self, black: np.ndarray, white: np.ndarray) -> np.ndarray:
        """The chance that a game passes through each state, given both sides' chances of each move.

        Weigh errors by this: most states are hardly ever met.
        """
        blacks_turn = np.array([position.to_move == "black" for position in self.positions])
        chances = np.where(blacks_turn[:, None], black, white)
        visits = np.zeros(len(self.positions))
        visits[0] = 1
        for layer in self.layers:
            np.add.at(visits, self.after[layer], visits[layer, None] * chances[layer])
        return visits


@cache
def small_game() -> SmallGame:
    """The table. It takes a second or two to build, the first time."""
    start, outside = Position(size=4), walls(4)
    positions, layers, tables = [start], [], []
    layer = [(*start._sides(), True, np.bitwise_or.reduce(_bits(start.legal_moves)))]
    while layer:
        layers.append(slice(len(positions) - len(layer), len(positions)))
        mine, theirs, black, squares = np.array(layer, np.uint64).T
        legal = squares[:, None] & _bits(MOVE_NAMES) != 0
        rows, moves = np.nonzero(legal)
        found: dict[tuple[int, int, str | None], int] = {}
        layer, steps = [], []
        before = mine[rows], theirs[rows], black[rows] == 1, _SQUARES[moves]
        for *state, reward, discount in _play_all(*before):
            sides = state[:2] if state[2] else state[1::-1]
            turn = None if discount == 0 else "black" if state[2] else "white"
            key = sides[0] & ~outside, sides[1] & ~outside, turn
            if key not in found:
                found[key] = len(positions)
                positions.append(Position(*key, size=4))
                layer.append(tuple(state))
            steps.append((found[key], reward, discount))
        table = np.zeros((*legal.shape, 3), np.int32)
        table[legal] = np.reshape(steps, (-1, 3))
        tables.append(table)
    after, rewards, discounts = np.moveaxis(np.concatenate(tables), -1, 0)
    return SmallGame(positions, after > 0, after.copy(), 1.0 * rewards, 1.0 * discounts, layers)


def _bits(moves: tuple[str, ...]) -> np.ndarray:
    return np.array([1 << int(_SQUARES[MOVE_NAMES.index(move)]) for move in moves], np.uint64)


def _play_all(*columns: np.ndarray) -> list[tuple]:
    """A row of Python numbers from `_play` for each row of its arguments."""
    rows: list[tuple] = []
    for first in range(0, len(columns[0]), _ABREAST):
        mine, theirs, black, squares = (np.resize(each[first:], _ABREAST) for each in columns)
        played = _play(bitboard(mine), bitboard(theirs), black, squares)
        rows += zip(*(np.asarray(each).tolist() for each in played), strict=True)
    return rows[: len(columns[0])]


@jax.jit
def _play(mine: jax.Array, theirs: jax.Array, black: jax.Array, squares: Move) -> tuple:
    state, legal, reward, discount = arrive(play(State(mine, theirs, black), squares))
    return *state, legal, reward, discount


def _epsilon_greedy(values: np.ndarray, legal: np.ndarray, epsilon: float) -> np.ndarray:
    top = np.where(legal, values, -np.inf).max(axis=1, keepdims=True)
    best = legal & (values > top - 1e-12)
    return (1 - epsilon) * _evenly(best) + epsilon * _evenly(legal)


def _evenly(moves: np.ndarray) -> np.ndarray:
    return moves / np.maximum(moves.sum(axis=1, keepdims=True), 1)
