"""Lend Monte Carlo tree search to any agent that has a value. mctx grows the trees.

A simulation selects a path by AlphaZero's rule, PUCT, adds one position to the tree and has the
agent evaluate it. The move that is played is the one that the simulations visited most.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

import jax
import jax.numpy as jnp
from jax import Array

from othello_lib.compiling import compute_once
from othello_lib.errors import OthelloError
from othello_lib.game.bitboards import Move, unpack
from othello_lib.game.rules import State, legal_moves, play
from othello_lib.game.threats import wiping_moves
from othello_lib.learn.game_batch import arrive
from othello_lib.play.player import Player, Values, best_legal, only_legal

MOST_SIMULATIONS = 10_000
EXPLORATION = 0.5
SHARPNESS = 10  # where values stand in for a policy, a score higher by 0.1 is e times as likely
NODES_PER_BATCH = 256  # on a CPU, mctx copies all of a batch's trees at each step of a backup


def with_tree_search(player: Player, simulations: int) -> Player:
    """The player, with this many simulations for each move, in place of any that it had."""
    if not (player.traceable and (player.guide or player.expects_scores)):
        raise OthelloError(
            f"{player.name} cannot be given simulations. That takes a trained agent that has a "
            "value, without a depth or an exact ending."
        )
    guide = player.guide or _guide_from_values(player.evaluate)
    search = TreeSearch(guide, simulations)
    return replace(
        player,
        name=f"{re.sub('-simulations-[0-9]+$', '', player.name)}-simulations-{simulations}",
        evaluate=search,
        choose=search.choose,
        guide=guide,
        scale="preference",
        speed="slow",
        resize=None,
    )


@lru_cache(maxsize=16)
def _guide_from_values(evaluate: Callable) -> Callable:
    """Prior logits and a value, made of a player's move values. Cached, to compile only once."""

    def guide(params: Any, states: State) -> tuple[Values, Array]:
        scores = evaluate(params, states)
        best = only_legal(scores, unpack(compute_once(legal_moves(states)))).max(axis=0)
        return SHARPNESS * scores, (2 * best - 1).clip(-1, 1)

    return guide


@dataclass(frozen=True)
class TreeSearch:
    """A player's `evaluate` that gives each move's number of visits, and its `choose`."""

    guide: Callable
    simulations: int

    def __call__(self, params: Any, states: State) -> Values:
        return jnp.floor(self._scores(params, states))

    def choose(self, params: Any, states: State, uniforms: Array) -> Move:
        return best_legal(self._scores(params, states), compute_once(legal_moves(states)))

    def _scores(self, params: Any, states: State) -> Values:
        """`_search`, on a few of the states at a time."""
        size = max(NODES_PER_BATCH // self.simulations, 1)

        def of_block(block: State) -> Array:
            has_moves = legal_moves(block).any()
            search = partial(self._search, params, block)
            return jax.lax.cond(has_moves, search, lambda: jnp.zeros((size, 64), jnp.float32))

        games = len(states.mine)
        blocks = [jnp.pad(field, (0, -games % size)).reshape(-1, size) for field in states]
        return jax.lax.map(of_block, State(*blocks)).reshape(-1, 64)[:games].T

    def _search(self, params: Any, states: State) -> Array:
        """Each move's visits. A fraction for its mean value decides between moves with as many."""
        import mctx  # it is slow to import, and most players do without it

        def evaluate(states: State, legal: Array) -> dict:
            logits, value = self.guide(params, states)
            # A network hardly ever meets a wipe-out, and so would not think of looking for one.
            wipes_out = unpack(compute_once(wiping_moves(states)))
            logits += 100 * wipes_out
            value = jnp.where(wipes_out.any(axis=0), 1, value)
            allowed = unpack(legal) | (legal == 0)  # mctx needs a move in a finished game too
            return {"prior_logits": only_legal(logits, allowed).T, "value": value}

        def expand(_: None, key: Array, moves: Move, before: State) -> tuple:
            # Below the end of a game this makes nonsense, which the discount of 0 there cancels.
            after, legal, reward, discount = arrive(compute_once(play(compute_once(before), moves)))
            outputs = evaluate(after, legal)
            return mctx.RecurrentFnOutput(reward=reward, discount=discount, **outputs), after

        outputs = evaluate(states, compute_once(legal_moves(states)))
        found = mctx.search(
            None,
            jax.random.key(0),  # nothing here is random
            root=mctx.RootFnOutput(embedding=states, **outputs),
            recurrent_fn=expand,
            root_action_selection_fn=_puct,
            interior_action_selection_fn=_puct,
            num_simulations=self.simulations,
        ).summary()
        scores = found.visit_counts + (found.visit_counts > 0) * (found.qvalues + 1) / 5
        return scores.astype(jnp.float32)


def _puct(key: Array, tree: Any, node: Array, depth: Any = 0) -> Move:
    """The best move by its mean value plus a bonus for a high prior and few visits."""
    logits, visits = tree.children_prior_logits[node], tree.children_visits[node]
    values = jnp.where(visits > 0, tree.qvalues(node), tree.node_values[node])
    bonus = EXPLORATION * jax.nn.softmax(logits) * jnp.sqrt(tree.node_visits[node]) / (1 + visits)
    # A move that ends the game with a win needs no second thought. To find any such at the root,
    # every move there is tried once, however unlikely.
    scores = values + bonus + 100 * (tree.children_rewards[node] > 0) + 10 * (visits + depth == 0)
    return jnp.where(logits > -jnp.inf, scores, -jnp.inf).argmax().astype(jnp.int32)
