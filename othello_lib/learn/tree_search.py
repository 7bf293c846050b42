"""Lend Monte Carlo tree search to any agent that has a value.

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
from othello_lib.game.bitboards import Bitboard, Move, unpack
from othello_lib.game.final_rewards import largest_reward
from othello_lib.game.rules import State, legal_moves, play
from othello_lib.game.threats import wiping_moves
from othello_lib.learn.game_batch import arrive
from othello_lib.learn.trees import ROOT, Tree, puct_scores, tree_search
from othello_lib.play.player import Player, Values, best_legal, only_legal

EXPLORATION = 0.5
SHARPNESS = 10  # where values stand in for a policy, a score higher by 0.1 is e times as likely
NODES_PER_BATCH = 2048  # each walk waits for the deepest tree of its batch, so few are best


def with_tree_search(player: Player, simulations: int) -> Player:
    """The player, with this many simulations for each move, in place of any that it had."""
    if not (player.traceable and (player.guide or player.expects_scores)):
        raise OthelloError(
            f"{player.name} cannot be given simulations. That takes a trained agent that has a "
            "value, without a depth or an exact ending."
        )
    guide = player.guide or _guide_from_values(player.evaluate)
    search = TreeSearch(guide, simulations, player.reward_table)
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
    reward_table: bytes

    def __call__(self, params: Any, states: State) -> Values:
        return jnp.floor(self._scores(params, states))

    def choose(self, params: Any, states: State, uniforms: Array) -> Move:
        return best_legal(self._scores(params, states), compute_once(legal_moves(states)))

    def _scores(self, params: Any, states: State) -> Values:
        """`_search`, on a few of the states at a time."""
        games = len(states.mine)
        size = max(min(NODES_PER_BATCH // self.simulations, games), 1)

        def of_block(block: State) -> Array:
            has_moves = legal_moves(block).any()
            search = partial(self._search, params, block)
            return jax.lax.cond(has_moves, search, lambda: jnp.zeros((size, 64)))

        blocks = [jnp.pad(field, (0, -games % size)).reshape(-1, size) for field in states]
        return jax.lax.map(of_block, State(*blocks)).reshape(-1, 64)[:games].T

    def _search(self, params: Any, states: State) -> Array:
        """Each move's visits. A fraction for its mean value decides between moves with as many."""

        def evaluate(games: tuple[State, Bitboard]) -> tuple[Array, Array]:
            logits, value = self.guide(params, games[0])
            if self.reward_table:
                return logits.T, value
            # A network hardly ever meets a wipe-out, and so would not think of looking for one.
            wipes_out = unpack(compute_once(wiping_moves(games[0])))
            return (logits + 100 * wipes_out).T, jnp.where(wipes_out.any(axis=0), 1, value)

        def try_every_move(roots: Tree) -> Tree:
            return roots._replace(means=roots.means + 10)

        games = states, compute_once(legal_moves(states))
        score = partial(puct_scores, exploration=EXPLORATION)
        rules = _Rules(self.reward_table)
        tree = tree_search(rules, evaluate, games, self.simulations, score, at_root=try_every_move)
        visits = tree.visits[ROOT]
        return jnp.where(visits > 0, visits + (tree.means[ROOT] + 1) / 5, 0)


@dataclass
class _Rules:
    """What the search needs of an env, for a player's states with their legal moves."""

    reward_table: bytes

    def legal(self, games: tuple[State, Bitboard]) -> Array:
        return unpack(games[1]).T

    def after(self, games: tuple[State, Bitboard], moves: Move) -> tuple:
        played = compute_once(play(compute_once(games[0]), moves))
        states, legal, reward, discount = arrive(played, self.reward_table)
        return compute_once((states, legal)), reward / largest_reward(self.reward_table), discount
