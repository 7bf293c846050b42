"""Monte Carlo tree search by UCB, with a value learned by TD in the place of rollouts."""

from typing import Any

import jax
import jax.numpy as jnp
import mctx
import optax
from jax import Array

import othello_lib as ol

ABREAST, EPSILON = 64, 0.1


def make_agent(
    env: ol.Env, learning_rate: float = 0.003, simulations: int = 64, exploration: float = 0.1
) -> ol.Agent:
    value, adam = ol.MLP(hidden=(64,), outputs="board", size=env.size), optax.adam(learning_rate)

    def judge(weights: Any, games: Any) -> dict:
        legal = jnp.where(env.legal(games), 0.0, -jnp.inf)  # mctx keeps these as each move's prior
        return {"prior_logits": legal, "value": value(weights, env.observe(games))}

    def expand(weights: Any, key: Array, moves: Array, games: Any) -> tuple:
        games, reward, discount = env.after(games, moves)
        opinion = judge(weights, games)
        return mctx.RecurrentFnOutput(reward=reward, discount=discount, **opinion), games

    def by_ucb(key: Array, tree: Any, node: Array, depth: Any = 0) -> Array:
        visits = tree.children_visits[node]
        bonus = exploration * jnp.sqrt(jnp.log(visits.sum()) / visits)
        scores = jnp.where(visits == 0, jnp.inf, tree.qvalues(node) + bonus)
        return jnp.where(tree.children_prior_logits[node] == 0, scores, -jnp.inf).argmax()

    def search(weights: Any, boards: Array) -> Array:
        """The mean value of the move that was visited most, and -1 for the others."""

        def of_one(board: Array) -> Array:
            games = env.games(board[None])
            found = mctx.search(
                weights,
                jax.random.key(0),
                root=mctx.RootFnOutput(embedding=games, **judge(weights, games)),
                recurrent_fn=expand,
                root_action_selection_fn=by_ucb,
                interior_action_selection_fn=by_ucb,
                num_simulations=simulations,
            ).summary()
            return jnp.where(found.visit_counts == found.visit_counts.max(), found.qvalues, -1)[0]

        return jax.lax.map(of_one, boards, batch_size=8)  # on a CPU, mctx likes small batches

    def squared_error(weights: Any, games: Any, target: Array) -> Array:
        return jnp.mean((value(weights, env.observe(games)) - target) ** 2) / 2

    def init(key: Array) -> tuple:
        weights = value.init(key)
        return weights, (adam.init(weights), env.reset(key, ABREAST))

    def step(weights: Any, state: tuple, key: Array, progress: float) -> tuple:
        """No search has a part in this: a board's value learns from that of its best move."""
        (moments, games), (coins, dice) = state, jax.random.uniform(key, (2, ABREAST))
        moves, boards, reward, discount = env.afterstates(games)
        values = reward + discount * value(weights, boards)
        any_place = (dice * env.legal(games).sum(axis=1)).astype(int)
        places = jnp.where(coins < EPSILON, any_place, values.argmax(axis=1))
        loss, slope = jax.value_and_grad(squared_error)(weights, games, values.max(axis=1))
        change, moments = adam.update(slope, moments)
        change = jax.tree.map(lambda each: each * (1 - progress), change)  # steps shrink to 0
        games, _, discount = env.step(games, moves[jnp.arange(ABREAST), places])
        log = {"games": (discount == 0).sum(), "loss": loss}
        return optax.apply_updates(weights, change), (moments, games), log

    return ol.Agent(search if simulations else value, init, step, env, name="mcts")
