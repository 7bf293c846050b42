"""The paper's way to gather samples: one game at a time, against a partly random opponent.

A sample's reply is the one that is worst for the agent, whatever is really played.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from othello_course.engine.lspi.samples import Samples
from othello_lib.compiling import where
from othello_lib.errors import OthelloError
from othello_lib.game.bitboards import PASS, random_square
from othello_lib.game.rules import State, is_over, legal_moves, play, start, swap_sides
from othello_lib.learn.features import after_reply, features, has_parity, in_parity_block
from othello_lib.learn.linear import expected_scores, reward, worst_replies
from othello_lib.learn.run import Diverged
from othello_lib.learn.soundness import LARGEST_WEIGHT, largest_weight
from othello_lib.play.player import Player, best_legal, choose_moves

ROLLOUT_MOVES = 1000  # after which LSPI may fit again, and the clone may be replaced
ROUNDS_AT_A_TIME = 500


class Rollout(NamedTuple):
    """A rollout under way. The game is a batch of one, with the opponent to move."""

    weights: dict[str, Array]
    state: State
    games: Array  # how many have begun
    key: Array
    moves: Array  # how many samples this rollout has so far
    samples: Samples


def first_rollout(weights: dict, key: Array) -> Rollout:
    """No samples yet, and an empty board, which counts as a finished game."""
    states = jax.tree.map(lambda field: jnp.zeros(ROLLOUT_MOVES, field.dtype), start())
    samples = Samples(states, *jnp.zeros((2, ROLLOUT_MOVES), jnp.int32))
    state = jax.tree.map(lambda field: field[:1], states)
    return Rollout(weights, state, jnp.int32(0), key, jnp.int32(0), samples)


def roll_out(
    rollout: Rollout, opponent: Player, moves: int, done: int, total: int, td_rate: float | None
) -> Rollout:
    """Play until the agent has made `moves` moves. With a `td_rate` it learns as it goes."""
    rollout, schedule = rollout._replace(moves=jnp.int32(0)), (done, total, td_rate)
    while (before := int(rollout.moves)) < moves:
        if opponent.traceable:
            rollout = _some_rounds(rollout, opponent.renamed(""), moves, schedule)
        else:
            for _ in range(ROUNDS_AT_A_TIME):
                if rollout.moves < moves:
                    rollout = _one_round(rollout, opponent, schedule)
        if not largest_weight(rollout.weights) < LARGEST_WEIGHT:
            advice = f" Try a learning_rate below {td_rate:g}." if td_rate else ""
            raise Diverged(f"Training diverged within {done + moves:,} moves.{advice}")
        if rollout.moves == before:
            raise OthelloError(f"{opponent.name} makes no moves. Are some of its values NaN?")
    return rollout


@jax.jit
def _some_rounds(rollout: Rollout, opponent: Player, moves: int, schedule: tuple) -> Rollout:
    """Up to ROUNDS_AT_A_TIME rounds, because a player whose values are NaN passes for ever."""
    return jax.lax.while_loop(
        lambda carry: (carry[0].moves < moves) & (carry[1] < ROUNDS_AT_A_TIME),
        lambda carry: (_one_round(carry[0], opponent, schedule), carry[1] + 1),
        (rollout, 0),
    )[0]


def _one_round(rollout: Rollout, opponent: Player, schedule: tuple) -> Rollout:
    """A move by each side. What is on either side of the opponent's choice is compiled."""
    rollout, sits_out, noise = _restart_if_over(rollout)
    chosen = choose_moves(opponent, rollout.state, noise[0])
    return _both_move(rollout, chosen, sits_out, noise, *schedule)


@jax.jit
def _restart_if_over(rollout: Rollout) -> tuple:
    """Start a new game if need be. In every other one the agent is Black, and moves first."""
    over = is_over(rollout.state)
    sits_out = over & (rollout.games % 2 == 0)
    state = where(over, where(sits_out, swap_sides(start()), start()), rollout.state)
    key, subkey = jax.random.split(rollout.key)
    rollout = rollout._replace(state=state, games=rollout.games + over[0], key=key)
    return rollout, sits_out, jax.random.uniform(subkey, (3, 1))


@jax.jit
def _both_move(
    rollout: Rollout, chosen: Any, sits_out: Any, noise: Any, done: int, total: int, td_rate: Any
) -> Rollout:
    weights, state, games, key, moves, samples = rollout
    # The opponent's probability of a random move falls from ½ to 0 along a sigmoid.
    epsilon = 0.5 * jax.nn.sigmoid(-12 * ((done + moves) / total - 0.5))
    chosen = jnp.where(noise[1] < epsilon, random_square(legal_moves(state), noise[2]), chosen)
    state = play(state, jnp.where(sits_out, PASS, chosen))

    linear = weights["linear"]
    move = best_legal(expected_scores(linear, state), legal_moves(state))
    reply, _ = worst_replies(linear, state, move)
    moving = move[0] != PASS  # a pass is overwritten by the next move
    if td_rate is not None:
        linear = td_update(linear, state, after_reply(state, move, reply), td_rate * moving)
    sample = Samples(state, move, reply)
    samples = jax.tree.map(lambda field, new: field.at[moves].set(new[0]), samples, sample)
    return Rollout({"linear": linear}, play(state, move), games, key, moves + moving, samples)


def td_update(weights: Array, state: State, after: State, rate: Any) -> Array:
    """w + α ψ(s) (r + ψ(s')ᵀ w − ψ(s)ᵀ w), where a finished game has only its reward.

    ψ(s) is TD's 142 basis functions: the features and a constant, in the block of s's parity.
    """
    both = jax.tree.map(jnp.append, state, after)
    basis = in_parity_block(has_parity(both), features(both))
    value, next_value = weights.ravel() @ basis
    target = jnp.where(is_over(after), reward(after), next_value)[0]
    return weights + rate * (target - value) * basis[:, 0].reshape(weights.shape)
