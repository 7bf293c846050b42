"""The game as an environment: many games in parallel, with the batch first.

Everything is seen from the side to move, and nobody ever has to pass. A `reward` is the mover's,
and comes at the end: usually 1, 0 or -1. A `discount` is -1 if the other side moves next, +1 if the
same side does, and 0 if the game ended. So `reward + discount * next_value` is always right.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from othello_lib.compiling import compute_once
from othello_lib.errors import OthelloError, whole_number
from othello_lib.game.bitboards import count, nth_square
from othello_lib.game.final_rewards import largest_reward, tabulate
from othello_lib.game.notation import check_size
from othello_lib.game.openings import check_openings, symmetries
from othello_lib.game.position import Position, check_position
from othello_lib.game.rules import State, legal_moves
from othello_lib.learn.game_batch import (
    GameBatch,
    Outcome,
    draw_starts,
    draw_uniform,
    from_planes,
    from_square,
    halves,
    make_moves,
    packed,
    restart,
    to_planes,
    to_square,
    unpacked,
    whole,
)
from othello_lib.learn.opponents import opponent_of, replies, with_opponents
from othello_lib.learn.other_env import checked_actions
from othello_lib.learn.roster import PlayerLike

Openings: TypeAlias = str | Sequence[Position] | None

MOST_MOVES = 34  # a position from a real game has at most 33
MOST_ENVS = 1_000_000


class Env:
    """Othello on a board of `size` 4, 6 or 8: self-play, or against an `opponent` or a list.

    `final_reward(mine, theirs)` gives what a game that ends with these numbers of discs is worth.

    A move is `row * size + column`, so a1 is 0. Every method but `position` works under jit,
    unless the opponent is one that has to be called from Python.
    """

    num_players = 2

    def __init__(
        self,
        size: int = 8,
        opponent: PlayerLike | Sequence[PlayerLike] | None = None,
        openings: Openings = None,
        final_reward: Callable[[int, int], float] | None = None,
    ):
        self.size = check_size(size)
        self.num_actions = self.size**2
        self.observation_shape = (self.size, self.size, 3)
        self.reward_table = b"" if final_reward is None else tabulate(final_reward, self.size)
        self.value_range = (-largest_reward(self.reward_table), largest_reward(self.reward_table))
        found = opponent_of(opponent)
        self.opponent = found and found.on_board(self.size)
        openings = [Position(size=self.size)] if openings is None else openings
        self._starts = packed(check_openings(openings, self.size))
        # This is compiled for each Env, so that the code goes away with its opponent.
        self._replies = replies(self.opponent) if self.opponent else None

    @property
    def symmetries(self) -> tuple[Array, Array]:
        """For each of the board's eight views, where its cells and its actions come from.

        View `i` of a batch is `obs.reshape(n, -1)[:, cells[i]]` and `policy[:, actions[i]]`.
        """
        actions = symmetries(self.size)
        cells = np.arange(3 * self.num_actions).reshape(-1, 3)[actions]
        return jnp.asarray(cells.reshape(-1, *self.observation_shape)), jnp.asarray(actions)

    def reset(self, key: Array, n: int, openings: Openings = None) -> GameBatch:
        """`n` new games. With `openings`, these and all later ones start from one of those."""
        starts = self._starts if openings is None else packed(check_openings(openings, self.size))
        n = whole_number("The number of games", n, 1, MOST_ENVS)
        games = self._adopted(_reset(starts, key, n))
        if self._replies is None:
            return games
        return self._replies(games, np.arange(n) % 2 == 0, np.zeros(n, np.float32))[0]

    def observe(self, games: GameBatch) -> Array:
        """(n, size, size, 3), row 1 first: 1 for my discs, for theirs and for my legal moves."""
        return _observe(self.size, _checked(games))

    def legal(self, games: GameBatch) -> Array:
        """(n, size²): True for each legal move."""
        return _legal(self.size, _checked(games))

    def step(self, games: GameBatch, moves: Any) -> Outcome:
        """Play a move in each game, and any reply. A game that ends starts again.

        An illegal move loses the game, and is counted in `games.illegal`.
        """
        moves = checked_actions(moves, _checked(games).illegal.shape)
        if self._replies is None:
            return _after_and_restart(self.size, games, moves)
        moved, reward, _ = _after(self.size, games, moves)
        return self._replies(moved, games.black_to_move, reward)

    def after(self, games: GameBatch, moves: Any) -> Outcome:
        """The move alone: no reply, restart or randomness. A finished game stays as it is."""
        return _after(self.size, games, checked_actions(moves, _checked(games).illegal.shape))

    def afterstates(self, games: GameBatch) -> tuple[Array, Array, Array, Array]:
        """The moves, and the boards, rewards and discounts that `after` gives for each.

        Each has a row for every game. Spare places in a row repeat its last legal move.
        """
        return _afterstates(self.size, _checked(games))

    def games(self, positions: Sequence[Position] | Array) -> GameBatch:
        """These positions as a batch. Boards from `observe` will do, and count as Black's."""
        if getattr(positions, "shape", ())[1:] == (self.size, self.size, 3):
            states = from_planes(jnp.asarray(positions))
            legal = legal_moves(states)
        elif isinstance(positions, Sequence) and positions:
            for each in map(check_position, positions):
                if each.size != self.size or len(each.legal_moves) > MOST_MOVES:
                    raise OthelloError(f"No game on {self.size} × {self.size} reaches {each!r}.")
            states, legal = unpacked(packed(positions))
        else:
            raise OthelloError(f"Expected a list of positions, not {positions!r:.80}.")
        return self._adopted(_begin(self._starts, jax.random.key(0), states, legal))

    def position(self, games: GameBatch, i: int) -> Position:
        """One of the games, to look at or to use as a dict's key."""
        n = len(_checked(games).illegal)
        i = whole_number("The game's number", i, -n, n - 1)
        return jax.tree.map(lambda field: np.asarray(field)[i], games).positions()[0]

    def discs(self, games: GameBatch) -> Array:
        """(n, 2): how many discs I have, and how many they have."""
        mine, theirs, _ = _checked(games).state
        return jnp.stack([count(mine & ~theirs), count(theirs & ~mine)], axis=-1)

    def _adopted(self, games: GameBatch) -> GameBatch:
        """New games with this env's final reward, and each with one of its pool."""
        return replace(with_opponents(games, self.opponent), final_reward=self.reward_table)

    def __repr__(self) -> str:
        against = f"against {self.opponent.name}" if self.opponent else "self-play"
        return f"<env {self.size} × {self.size}, {against}>"


@jax.jit(static_argnums=0)
def _after(size: int, games: GameBatch, moves: Array) -> Outcome:
    return make_moves(games, to_square(size, moves))


@jax.jit(static_argnums=0)
def _after_and_restart(size: int, games: GameBatch, moves: Array) -> Outcome:
    games, reward, discount = _after(size, games, moves)
    has_choice = len(unpacked(games.starts)[1]) > 1
    games, uniform = draw_uniform(games) if has_choice else (games, jnp.zeros((1, *moves.shape)))
    return restart(games, discount == 0, uniform[0]), reward, discount


@jax.jit(static_argnums=(0, 2))
def _reset(starts: bytes, key: Array, n: int) -> GameBatch:
    return _begin(starts, key, *draw_starts(starts, jax.random.uniform(key, (n,))))


@jax.jit(static_argnums=0)
def _begin(starts: bytes, key: Array, states: State, legal: Array) -> GameBatch:
    rng_state = jax.random.bits(key, (len(legal), 2), jnp.uint32)
    mine, theirs, legal = map(halves, (states.mine, states.theirs, legal))
    illegal = jnp.zeros(len(legal), jnp.int32)
    return GameBatch(mine, theirs, legal, states.black_to_move, illegal, rng_state, starts)


@jax.jit(static_argnums=0)
def _observe(size: int, games: GameBatch) -> Array:
    return to_planes(size, games.mine, games.theirs, games.legal).astype(jnp.float32)


@jax.jit(static_argnums=0)
def _legal(size: int, games: GameBatch) -> Array:
    return to_planes(size, games.legal).reshape(*games.illegal.shape, size**2)


@jax.jit(static_argnums=0)
def _afterstates(size: int, games: GameBatch) -> tuple[Array, Array, Array, Array]:
    places, axis = min(size**2 - 4, MOST_MOVES), games.illegal.ndim
    each = jax.tree.map(lambda field: jnp.stack([field] * places, axis), games)
    legal = whole(each.legal)
    nth = jnp.minimum(jnp.arange(places, dtype=jnp.int32), count(legal) - 1)
    squares = compute_once(nth_square(legal, nth))
    after, reward, discount = make_moves(each, squares)
    moves = jnp.where(legal == 0, 0, from_square(size, squares))
    return moves, _observe(size, after), reward, discount


def _checked(games: object) -> GameBatch:
    if not isinstance(games, GameBatch):
        raise OthelloError(
            f"Expected the games that env.reset or env.step gave, not a {type(games).__name__}. "
            "env.step gives three things: games, reward, discount."
        )
    return games
