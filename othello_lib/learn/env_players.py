"""The players of a game that is not Othello: a trained network, a search, or a function."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NoReturn

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from othello_lib.errors import OthelloError
from othello_lib.learn.afterstates import afterstate_values
from othello_lib.learn.game_batch import GameBatch, from_square
from othello_lib.learn.other_env import OtherEnv
from othello_lib.learn.trees import puct_scores, tree_search
from othello_lib.play.fixed import random_player
from othello_lib.play.player import Player, choose_moves

EXPLORATION = 1.0


def _needs_othello(*_: object) -> NoReturn:
    raise OthelloError("This needs a player of Othello, and was given one of another game.")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EnvPlayer(Player):
    """A player whose `policy(env, params, env_state)` gives an action for each game."""

    policy: Callable
    env: Any = None  # unknown, if it was read from a file without one
    network: Any = None
    outputs: str = ""
    evaluate: Callable = field(default=_needs_othello)

    def act(self, env_state: Any) -> Array:
        """The action that it chooses in each game of its env."""
        if self.env is None:
            raise OthelloError(f"{self.name} needs its game: open it with ol.load_run(path, env=).")
        return self.policy(self.env, self.params, env_state)

    def on_board(self, size: int) -> NoReturn:
        game = self.env.name if self.env else "another game"
        raise OthelloError(f"This needs a player of Othello, and {self.name} plays {game}.")

    def searching(self, simulations: int) -> "EnvPlayer":
        """The same player, with a tree search of this many simulations for each move."""
        if self.outputs not in ("board", "both"):
            raise OthelloError(f"A search needs the value of a state, and {self.name} has none.")
        policy = partial(_searching, self.network, self.outputs, simulations)
        return replace(self, name=f"{self.name}-simulations-{simulations}", policy=policy)


def greedy_player(network: Any, outputs: str, env: Any, weights: Any) -> EnvPlayer:
    """The player that takes the legal action of the highest value or logit."""
    policy = partial(_greedy, network, outputs)
    return EnvPlayer(
        name="", policy=policy, params=weights, env=env, network=network, outputs=outputs
    )


def function_player(function: Callable, env: Any = None) -> EnvPlayer:
    """The player that takes the actions `function(env_state)`."""
    name = getattr(function, "__name__", "function").strip("<>")
    return EnvPlayer(name=name, policy=lambda _, __, env_state: function(env_state), env=env)


def is_random(player: Player) -> bool:
    return player.choose is random_player().choose


def actions_of(player: Player, env: OtherEnv, env_state: Any, rng: np.random.Generator) -> Any:
    """Any player's actions in an env. One of Othello can play only in a subclass of `ol.Env`."""
    if isinstance(player, EnvPlayer):
        return player.policy(env, player.params, env_state)
    if is_random(player):
        legal = np.asarray(env.compiled("legal")(env_state))
        return np.where(legal, rng.random(legal.shape), -1).argmax(axis=1)
    if not isinstance(env_state, GameBatch):
        raise OthelloError(f"{player.name} plays only Othello, and not {env.name}.")
    uniform = rng.random(len(env_state.legal), np.float32)
    return from_square(env.size, choose_moves(player.on_board(env.size), env_state.state, uniform))


def _greedy(network: Any, outputs: str, env: OtherEnv, weights: Any, env_state: Any) -> Array:
    def choose(weights: Any, env_state: Any) -> Array:
        if outputs == "board":
            scores = afterstate_values(env, env_state, partial(network, weights))
        else:
            scores = jax.tree.leaves(network(weights, env.observe(env_state)))[0]
        return jnp.where(env.legal(env_state), scores, -jnp.inf).argmax(axis=1)

    return env.compiled(id(network), choose)(weights, env_state)


def _searching(
    network: Any, outputs: str, simulations: int, env: OtherEnv, weights: Any, env_state: Any
) -> Array:
    def choose(weights: Any, env_state: Any) -> Array:
        def evaluate(env_state: Any) -> tuple:
            given = network(weights, env.observe(env_state))
            return given if outputs == "both" else (jnp.zeros((len(given), env.num_actions)), given)

        score = partial(puct_scores, exploration=EXPLORATION)
        return tree_search(env, evaluate, env_state, simulations, score).most_visited()

    return env.compiled((id(network), simulations), choose)(weights, env_state)
