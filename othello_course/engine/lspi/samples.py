"""Samples (s, a, o): a state, the agent's move and the reply. They decide the reward and s'."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.errors import OthelloError
from othello_lib.game.batches import select
from othello_lib.game.bitboards import PASS, random_square
from othello_lib.game.notation import parse_square
from othello_lib.game.openings import openings
from othello_lib.game.position import replay, to_states
from othello_lib.game.rules import State, legal_moves, play
from othello_lib.play.player import Player, choose_moves

WATCHED_EPSILON = 0.1  # or a player that never varies would give only 236 different games


class Samples(NamedTuple):
    states: State
    moves: Any
    replies: Any


def join(parts: Iterable) -> Any:
    """Batches of the same kind, such as Samples, as one."""
    return jax.tree.map(lambda *fields: np.concatenate(fields), *parts)


def from_games(games: object) -> Samples:
    """A sample for each move of both sides. A game is a move list, or has one as its `.moves`."""
    if isinstance(games, str) or not isinstance(games, Iterable):
        raise OthelloError("samples must be 'own', 'td', a player's name or a list of games.")
    rows = []
    for number, game in enumerate(games, start=1):
        try:
            played, positions = replay(getattr(game, "moves", game), getattr(game, "start", None))
        except OthelloError as error:
            raise OthelloError(f"In game {number} of the samples: {error}") from None
        if positions[0].size != 8:
            raise OthelloError(f"Game {number} of the samples is not on 8 × 8.")
        squares = [*map(parse_square, played), None]  # an unfinished game lacks its last reply
        for (before, after), (move, reply) in zip(
            pairwise(positions), pairwise(squares), strict=True
        ):
            if after.to_move in (None, before.to_move):
                reply = PASS
            if reply is not None:
                rows.append((before, move, reply))
    if not rows:
        raise OthelloError("The games given as samples hold no move with its reply.")
    boards, *pairs = zip(*rows, strict=True)
    return Samples(jax.device_get(to_states(boards)), *np.array(pairs, np.int32))


def from_watching(player: Player, rng: np.random.Generator) -> Iterator[Samples]:
    """Endless batches of samples from a player's games against itself, game after game."""
    starts = openings()
    while True:
        states = to_states(starts[n] for n in rng.integers(len(starts), size=2 * len(starts)))
        history, passes = [], 0
        while passes < 2:  # in a row, and in every game
            noise = rng.random((3, len(states.mine)), np.float32)
            moves, next_states = _explore(states, choose_moves(player, states, noise[0]), noise)
            history.append((states, moves))
            states, passes = next_states, passes + 1 if np.min(moves) == PASS else 0
        seen, moves = jax.tree.map(lambda *plies: np.stack(plies, axis=1), *history)
        pairs = Samples(select(seen, np.s_[:, :-1]), moves[:, :-1], moves[:, 1:])
        yield select(pairs, pairs.moves != PASS)


@jax.jit
def _explore(states: State, moves: Any, noise: Any) -> tuple:
    """The moves, of which a few are replaced by random ones, and the states that they lead to."""
    any_move = random_square(legal_moves(states), noise[2])
    moves = jnp.where(noise[1] < WATCHED_EPSILON, any_move, moves)
    return moves, play(states, moves)
