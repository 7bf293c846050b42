"""The players of a game that is not Othello: a trained network, a search, or a function."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NoReturn

import jax
import jax.numpy as jnp
from jax import Array

from othello_lib.errors import OthelloError
from othello_lib.learn.afterstates import afterstate_values
from othello_lib.learn.other_env import OtherEnv
from othello_lib.learn.trees import puct_scores, tree_search
from othello_lib.play.player import Player

EXPLORATION = 1.0


def _needs_othello(*_: object) -> NoReturn:
    raise OthelloError("This needs a player of Othello, and was given one of another game.")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EnvPlayer(Player):
    """It plays by its `network`, with a search if it has `simulations`, or else by a `function`."""

    env: Any = None  # unknown, if it was read from a file without one
    network: Any = None
    outputs: str = ""
    simulations: int = 0
    function: Callable | None = None  # from a batch of states to an action for each
    evaluate: Callable = field(default=_needs_othello)

    def act(self, env_state: Any) -> Array:
        """The action that it chooses in each game of its env."""
        if self.env is None:
            raise OthelloError(f"{self.name} needs its game: open it with ol.load_run(path, env=).")
        return self.act_in(self.env, env_state)

    def act_in(self, env: OtherEnv, env_state: Any) -> Array:
        if self.function:
            return self.function(env_state)
        choose = env.compiled((id(self.network), self.simulations), partial(self._choose, env))
        return choose(self.params, env_state)

    def on_board(self, size: int) -> NoReturn:
        game = self.env.name if self.env else "another game"
        raise OthelloError(f"This needs a player of Othello, and {self.name} plays {game}.")

    def searching(self, simulations: int) -> "EnvPlayer":
        """The same player, with a tree search of this many simulations for each move."""
        if self.outputs not in ("board", "both"):
            raise OthelloError(f"A search needs the value of a state, and {self.name} has none.")
        return replace(self, name=f"{self.name}-simulations-{simulations}", simulations=simulations)

    def _choose(self, env: OtherEnv, weights: Any, env_state: Any) -> Array:
        """The most visited action, or without a search the legal one of highest value or logit."""

        def evaluate(env_state: Any) -> tuple:
            given = self.network(weights, env.observe(env_state))
            if self.outputs == "board":
                return jnp.zeros((len(given), env.num_actions)), given
            return given

        if self.simulations:
            score = partial(puct_scores, exploration=EXPLORATION)
            return tree_search(env, evaluate, env_state, self.simulations, score).most_visited()
        if self.outputs == "board":
            scores = afterstate_values(env, env_state, partial(self.network, weights))
        else:
            scores = jax.tree.leaves(evaluate(env_state))[0]
        return jnp.where(env.legal(env_state), scores, -jnp.inf).argmax(axis=1)


def function_player(function: Callable, env: Any = None) -> EnvPlayer:
    """The player that takes the actions `function(env_state)`."""
    name = getattr(function, "__name__", "function").strip("<>")
    return EnvPlayer(name=name, function=function, env=env)
