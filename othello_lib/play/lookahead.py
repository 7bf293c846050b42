"""Alpha-beta for any player that values moves: it evaluates the leaves, and orders the moves too.

search.py walks one game's tree a node at a time, which suits a heuristic of a few bit operations.
A network is quick only on many boards at once, so here alpha-beta takes whole batches: first the
most promising move of every state, and then, where that has caused no cutoff, all the other moves.
"""

from dataclasses import replace

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from numpy.typing import NDArray

from othello_lib.compiling import compute_once
from othello_lib.errors import OthelloError
from othello_lib.game.batches import blocks, children, in_blocks, select
from othello_lib.game.bitboards import PASS, Move, unpack
from othello_lib.game.final_rewards import final_reward, largest_reward
from othello_lib.game.position import state_of
from othello_lib.game.rules import State, is_over, legal_moves, play
from othello_lib.play.match import GAMES_PER_BATCH
from othello_lib.play.player import Player, Values, evaluate_moves

DEEPEST = 8
WIN = 1e6  # for a player whose values are not scores, and so have no top


def with_search(player: Player, depth: int) -> Player:
    """The player, looking `depth` moves ahead. A pass is not counted."""
    has_own_search = player.choose and player.speed == "slow"
    if has_own_search or player.scale == "preference" or not player.traceable:
        raise OthelloError(
            f"{player.name} cannot be given a depth. That takes a trained agent, a .player file, "
            "or one of 'greedy', 'heur' and 'bench'."
        )

    def evaluate(_: object, states: State) -> Values:
        parents, moves, after = children(states)
        unbounded = np.full(len(moves), np.inf)
        values = np.zeros((PASS + 1, len(states.mine)), np.float32)
        values[moves, parents] = -_negamax(player, depth - 1, after, -unbounded, unbounded)
        return jnp.asarray(values[:PASS] + 0.5 * player.expects_scores)

    def choose(_: object, states: State, noise: Array) -> Move:
        unbounded = np.full(len(states.mine), np.inf)
        return jnp.asarray(_search(player, depth, states, -unbounded, unbounded)[1])

    return replace(
        player,
        name=f"{player.name}-depth-{depth}",
        evaluate=evaluate,
        choose=choose,
        guide=None,
        speed="python",
        resize=lambda _, size: with_search(player.on_board(size), depth),
    )


def _negamax(player: Player, depth: int, states: State, alpha: NDArray, beta: NDArray) -> NDArray:
    """Each state's value, a block at a time so that memory stays small."""
    parts = blocks((states, alpha, beta), GAMES_PER_BATCH)
    return np.concatenate([_search(player, depth, *part)[0] for part in parts])


def _search(
    player: Player, depth: int, states: State, alpha: NDArray, beta: NDArray
) -> tuple[NDArray, NDArray]:
    """Each state's value for its mover, with 0 for an even game, and the move that gets it.

    The value is exact if it lies between alpha and beta, and otherwise a bound on the same side.
    """
    guesses, over, outcome = _look(player, states)
    can_move = np.isfinite(guesses).any(axis=0)
    best_move = np.where(can_move, guesses.argmax(axis=0), PASS)
    win = 0.5 if player.expects_scores else WIN
    best = np.where(over, win * outcome, guesses.max(axis=0))

    def value_of(parents: NDArray, moves: NDArray, depth: int) -> NDArray:
        if not len(parents):
            return np.zeros(0)
        after = in_blocks(play, select(states, parents), moves)
        return -_negamax(player, depth, after, -beta[parents], -alpha[parents])

    passing = np.flatnonzero(~can_move & ~over)
    best[passing] = value_of(passing, best_move[passing], depth)
    if depth == 1:
        return best, best_move

    moving = np.flatnonzero(can_move)
    best[moving] = value_of(moving, best_move[moving], depth - 1)
    guesses[best_move[moving], moving] = -np.inf
    alpha = np.maximum(alpha, best)
    moves, parents = np.nonzero(np.isfinite(guesses) & (alpha < beta))
    values = value_of(parents, moves, depth - 1)
    better = values > best[parents]
    np.maximum.at(best, parents, values)
    winners = better & (values == best[parents])
    best_move[parents[winners]] = moves[winners]
    return best, best_move


def _look(player: Player, states: State) -> tuple:
    """The player's guess for each move (-∞ if illegal), whether the game is over, and how."""
    size = len(states.mine)
    padded = state_of(*(np.pad(field, (0, -size % GAMES_PER_BATCH)) for field in states))
    found = evaluate_moves(player, padded), *_facts(padded, player.reward_table)
    values, legal, over, outcome = select(found, np.s_[..., :size])
    if player.expects_scores:
        values = np.clip(values - 0.5, -0.499999, 0.499999)  # a sure win beats any guess
    return np.where(legal, values.astype(float), -np.inf), over, outcome


@jax.jit(static_argnums=1)
def _facts(states: State, reward_table: bytes) -> tuple:
    outcome = final_reward(states, reward_table) / largest_reward(reward_table)
    return unpack(compute_once(legal_moves(states))), is_over(states), outcome
