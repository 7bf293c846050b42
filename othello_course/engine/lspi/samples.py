"""Samples (s, a, o): a state, the agent's move and the reply. They decide the reward and s'."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import jax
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


def join(parts: Iterable[Samples]) -> Samples:
    return jax.tree.map(lambda *fields: np.concatenate(fields), *parts)


def from_games(games: object) -> Samples:
    """A sample for each move of both sides. A game is a move list, or has one as its `.moves`."""
    if isinstance(games, str) or not isinstance(games, Iterable):
        raise OthelloError("samples must be 'own', 'td', a player's name or a list of games.")
    before, moves, replies = [], [], []
    for number, game in enumerate(games, start=1):
        try:
            played, positions = replay(getattr(game, "moves", game), getattr(game, "start", None))
        except OthelloError as error:
            raise OthelloError(f"In game {number} of the samples: {error}") from None
        for n, move in enumerate(played):
            answered = positions[n + 1].to_move not in (None, positions[n].to_move)
            if answered and n + 1 == len(played):
                break  # an unfinished game: we never saw the reply
            before.append(positions[n])
            moves.append(parse_square(move))
            replies.append(parse_square(played[n + 1]) if answered else PASS)
    if not before:
        raise OthelloError("The games given as samples hold no move with its reply.")
    return Samples(*select((to_states(before), *np.array([moves, replies], np.int32)), slice(None)))


def from_watching(player: Player, rng: np.random.Generator) -> Iterator[Samples]:
    """Endless batches of samples from a player's games against itself, game after game."""
    while True:
        starts = openings()
        states = to_states([starts[n] for n in rng.integers(len(starts), size=2 * len(starts))])
        history: list[tuple] = []
        while len(history) < 2 or (history[-1][1] != PASS).any() or (history[-2][1] != PASS).any():
            dice = rng.random((3, len(states.mine)), np.float32)
            moves: Any = choose_moves(player, states, dice[0])
            moves = np.where(dice[1] < WATCHED_EPSILON, _any_move(states, dice[2]), moves)
            history.append((states, moves))
            states = _play(states, moves)
        seen, moves = jax.tree.map(lambda *plies: np.stack(plies, axis=1), *history)
        pairs = Samples(select(seen, np.s_[:, :-1]), moves[:, :-1], moves[:, 1:])
        yield select(pairs, pairs.moves != PASS)


_play = jax.jit(play)
_any_move = jax.jit(lambda states, dice: random_square(legal_moves(states), dice))
