"""AlphaZero: the network guides a search, and learns its visit counts and the games' outcomes."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import optax
from jax import Array

import othello_lib as ol
from othello_lib.agents.dqn import optimiser_step, random_view


class Ply(NamedTuple):
    """One move of each game. A replay window is a stack of these, with the oldest first."""

    env_state: Any
    policy: Array  # the share of the search's visits that each action had
    value: Array  # the mean return of the most visited
    reward: Array
    discount: Array


def with_noise(key: Array, priors: Array, legal: Array, noise: float) -> Array:
    """The priors, with the share `noise` given to a Dirichlet draw (α = 1) over the legal moves."""
    draws = jax.random.exponential(key, priors.shape)
    draws = (draws + 1e-9) * legal  # one draw in millions is 0, and it may be the only move's
    dirichlet = draws / draws.sum(axis=1, keepdims=True)
    return (1 - noise) * priors + noise * dirichlet


def noisy_search(
    env: ol.Env,
    network: Any,
    simulations: int,
    exploration: float,
    noise: float,
    weights: Any,
    env_state: Any,
    key: Array,
) -> Any:
    """The trees that PUCT grows from these games, with noise in the roots' priors."""

    def evaluate(env_state: Any) -> tuple:
        return network(weights, env.observe(env_state))

    def add_noise(roots: Any) -> Any:
        return roots._replace(priors=with_noise(key, roots.priors, env.legal(env_state), noise))

    score = partial(ol.puct_scores, exploration=exploration)
    return ol.tree_search(env, evaluate, env_state, simulations, score, at_root=add_noise)


def self_play(
    env: ol.Env, search: Callable, sampled_moves: int, weights: Any, games: tuple, key: Array
) -> tuple:
    """The games after a move that a search chose, and that Ply."""
    env_state, moves_made = games
    search_key, move_key = jax.random.split(key)
    tree = search(weights, env_state, search_key)
    policy = tree.visits[0] / tree.visits[0].sum(axis=1, keepdims=True)
    best = tree.most_visited()
    value = tree.means[0, jnp.arange(len(best)), best]

    sampled = jax.random.categorical(move_key, jnp.log(policy))
    actions = jnp.where(moves_made < sampled_moves, sampled, best)
    next_env_state, reward, discount = env.step(env_state, actions)
    moves_made = jnp.where(discount == 0, 0, moves_made + 1)
    return (next_env_state, moves_made), Ply(env_state, policy, value, reward, discount)


def value_targets(window: Ply, trace_decay: float = 1.0) -> Array:
    """Each game's outcome, from the side to move. A decay below 1 mixes in the search's values."""

    def look_back(later: Array, ply: Ply) -> tuple:
        target = (1 - trace_decay) * ply.value + trace_decay * (ply.reward + ply.discount * later)
        return target, target

    return jax.lax.scan(look_back, window.value[-1], window, reverse=True)[1]


def sample_plies(key: Array, window: Ply, shape: tuple) -> tuple:
    """Rows and columns of the window, drawn uniformly from the games that have finished."""
    length, num_envs = window.discount.shape
    rows = jnp.arange(length)[:, None]
    last_ends = jnp.where(window.discount == 0, rows, -1).max(axis=0)
    usable = (rows <= last_ends) & window.policy.any(axis=2)  # at first the window is blank
    places = jax.random.choice(key, length * num_envs, shape, p=usable.ravel())
    return divmod(places, num_envs)


def in_random_view(key: Array, env: ol.Env, obs: Array, legal: Array, policy: Array) -> tuple:
    """The batch as one of the game's symmetries shows it."""
    cells, actions = random_view(key, env)
    return obs.reshape(len(obs), -1)[:, cells], legal[:, actions], policy[:, actions]


def alphazero_loss(logits: Array, values: Array, policies: Array, returns: Array) -> Array:
    """The mean of the policy's cross-entropy plus the value's squared error."""
    cross_entropy = -(policies * jax.nn.log_softmax(logits)).sum(axis=1)
    return jnp.mean(cross_entropy + (values - returns) ** 2)


def minibatch_loss(env: ol.Env, network: Any, weights: Any, minibatch: tuple) -> Array:
    """`alphazero_loss` on sampled plies, in a random view if the game has symmetries."""
    key, plies, targets = minibatch
    obs, legal, policy = env.observe(plies.env_state), env.legal(plies.env_state), plies.policy
    if getattr(env, "symmetries", None):
        obs, legal, policy = in_random_view(key, env, obs, legal, policy)
    logits, values = network(weights, obs)
    return alphazero_loss(jnp.where(legal, logits, -1e9), values, policy, targets)


def alphazero_step(
    play: Callable,
    loss_fn: Callable,
    optimiser: Any,
    plies: int,
    shape: tuple,
    trace_decay: float,
    weights: Any,
    state: tuple,
    key: Array,
    progress: float,
) -> tuple:
    """Play `plies` moves in each game, and learn from `shape`: so many minibatches of a size."""
    opt_state, games, window = state
    play_key, sample_key, view_key = jax.random.split(key, 3)

    play_keys = jax.random.split(play_key, plies)
    games, rollout = jax.lax.scan(partial(play, weights), games, play_keys)
    window = jax.tree.map(lambda *both: jnp.concatenate(both)[plies:], window, rollout)

    places = sample_plies(sample_key, window, shape)
    sampled = jax.tree.map(lambda field: field[places], window)
    targets = value_targets(window, trace_decay)[places]
    minibatches = jax.random.split(view_key, shape[0]), sampled, targets
    learn = partial(optimiser_step, loss_fn, optimiser, progress)
    (weights, opt_state), losses = jax.lax.scan(learn, (weights, opt_state), minibatches)

    log = {"games": (rollout.discount == 0).sum(), "loss": losses.mean()}
    return weights, (opt_state, games, window), log


def make_agent(
    env: ol.Env,
    network: Any = None,
    learning_rate: float = 0.003,
    simulations: int = 16,
    exploration: float = 0.5,
    noise: float = 0.25,
    sampled_moves: int = 16,  # a game's first moves have temperature 1, and the rest 0
    abreast: int = 64,  # parallel games
    plies: int = 32,  # of self-play, in each step
    window_plies: int = 256,  # how many the replay window holds
    updates: int = 32,  # gradient steps, in each step
    batch: int = 256,
    trace_decay: float = 1.0,  # as published, the value's target is the outcome alone
) -> ol.Agent:
    """An agent that plays itself with a search, and learns from a window of its latest games."""
    network = network or ol.MLP(hidden=(128,), outputs="both", env=env)
    adam = optax.adam(learning_rate)
    search = partial(noisy_search, env, network, simulations, exploration, noise)
    play = partial(self_play, env, search, sampled_moves)
    loss_fn = partial(minibatch_loss, env, network)

    def init(key: Array) -> tuple:
        weights_key, env_key = jax.random.split(key)
        weights = network.init(weights_key)
        env_state = env.reset(env_key, abreast)
        zeros = jnp.zeros(abreast)
        blank = Ply(env_state, jnp.zeros((abreast, env.num_actions)), zeros, zeros, zeros)
        window = jax.tree.map(lambda x: jnp.broadcast_to(x, (window_plies, *x.shape)), blank)
        return weights, (adam.init(weights), (env_state, zeros), window)

    step = partial(alphazero_step, play, loss_fn, adam, plies, (updates, batch), trace_decay)
    return ol.Agent(network, init, step, env, name="alphazero")
