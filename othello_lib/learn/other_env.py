"""A game that is not the library's Othello: check it, and watch how it is used."""

import re
from collections.abc import Callable
from copy import copy
from typing import Any, NamedTuple
from zlib import crc32

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.errors import OthelloError, whole_number

OTHELLO_NAME = re.compile(r"Othello(, final reward \w+)?")  # as `env_name` gives it
_ATTRIBUTES = "num_players", "num_actions", "observation_shape"
_METHODS = "reset", "observe", "legal", "step"
_SEE = "See docs/other-games.md."


class MissingPart(OthelloError, AttributeError):
    """An agent asked an env for something that it does not have."""


class StoredEnv(NamedTuple):
    """What a run keeps of an env in its file: another game's name, or Othello's final reward."""

    name: str = ""
    reward_table: bytes = b""


def is_othello(env: Any) -> bool:
    """Whether the env is an `ol.Env`, and no subclass that changes the game. None is one."""
    if isinstance(env, OtherEnv | StoredEnv):
        return not env.name
    return env is None or not _own_rules(env)


def _own_rules(env: Any) -> set[str]:
    """The methods that an env does not take from `ol.Env`."""
    return {
        name
        for name in ("observe", "legal", "step", "after")
        if getattr(getattr(env, name, None), "__module__", "") != "othello_lib.learn.env"
    }


class OtherEnv:
    """Stands in for a learner's env. It notes illegal actions, and names what is missing."""

    def __init__(self, env: Any) -> None:
        self.env = env
        name = str(getattr(env, "name", "") or type(env).__name__)
        self.name = f"another {name}" if OTHELLO_NAME.fullmatch(name) else name
        self.observations = _check(env, self.name)  # the shape and type of five
        self._compiled: dict[Any, Callable] = {}
        self.illegal_action = jax.new_ref(np.array([0, 0]))  # whether there was one, and which

    def step(self, state: Any, actions: Any) -> tuple:
        legal = self.env.legal(state)
        actions = checked_actions(jnp.asarray(actions), legal.shape[:-1])
        chosen = actions[..., None] == jnp.arange(self.env.num_actions)
        is_illegal = ~(legal & chosen).any(axis=-1).ravel()
        so_far = self.illegal_action[...]
        found = jnp.array([is_illegal.any(), actions.ravel()[is_illegal.argmax()]], so_far.dtype)
        self.illegal_action[...] = jnp.where(so_far[0], so_far, found)
        return self.env.step(state, actions)

    def compiled(self, name: Any, function: Callable | None = None) -> Callable:
        """The function that was first given under this name, or else that method, under jit."""
        if name not in self._compiled:
            self._compiled[name] = jax.jit(function or getattr(self.in_self_play(), name))
        return self._compiled[name]

    def in_self_play(self) -> Any:
        """The env itself, without the opponent that a subclass of `ol.Env` may have."""
        if getattr(self.env, "_replies", None) is None:
            return self.env
        env = copy(self.env)
        env.opponent = env._replies = None
        return env

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") or name == "env":
            raise AttributeError(name)
        if name == "after" and len(_own_rules(self.env) & {"step", "after"}) == 1:
            raise MissingPart(
                f"{self.name} changes only one of step and after, so looking ahead goes by other "
                "rules. Change both, or give ol.Env a final_reward."
            )
        if not hasattr(self.env, name):
            need = "a method that looks ahead needs" if name == "after" else "only Othello may have"
            raise MissingPart(f"{self.name} has no {name}, which {need}. {_SEE}")
        return getattr(self.env, name)

    def __repr__(self) -> str:
        return f"<env {self.name}>"


def checked_actions(actions: Any, shape: tuple) -> Any:
    """The actions as an array, if they are a whole number for each game."""
    actions = actions if isinstance(actions, jax.Array) else np.asarray(actions)
    if actions.shape != shape or actions.dtype.kind not in "iu":
        raise OthelloError(
            f"The actions must be whole numbers of shape {shape}, one for each game. "
            f"These are {actions.dtype} of shape {actions.shape}."
        )
    return actions


def watched(env: Any) -> Any:
    """The env as training uses it."""
    return env if isinstance(env, OtherEnv) or is_othello(env) else OtherEnv(env)


def kept_of(env: Any) -> Any:
    """What a run and its player need of an env."""
    return StoredEnv("", getattr(env, "reward_table", b"")) if is_othello(env) else env


def env_name(env: Any) -> str:
    """A name for a run's settings, which tells one final reward from another."""
    if not is_othello(env):
        return env.name
    return f"Othello, final reward {crc32(env.reward_table):08x}" if env.reward_table else "Othello"


def _check(env: Any, name: str) -> jax.ShapeDtypeStruct:
    """The form of the env's observations. An error names whatever is missing or misshapen."""
    if isinstance(env, type):
        raise OthelloError(f"env must be an object, not a class: write {env.__name__}().")
    if missing := [part for part in (*_ATTRIBUTES, *_METHODS) if not hasattr(env, part)]:
        raise OthelloError(f"The env {name} has no {', '.join(missing)}. {_SEE}")
    whole_number(f"{name}.num_players", env.num_players, 1, 2)
    num_actions = whole_number(f"{name}.num_actions", env.num_actions, 1, 100_000)
    whole_number(f"{name}.max_steps", getattr(env, "max_steps", 1), 1, 1_000_000)
    if not isinstance(env.observation_shape, tuple | list):
        raise OthelloError(f"{name}.observation_shape must be a tuple, such as (4,).")
    n = 5

    def call(method: str, *arguments: Any) -> Any:
        try:
            more = [n] if method == "reset" else []
            return jax.eval_shape(lambda *given: getattr(env, method)(*given, *more), *arguments)
        except Exception as error:
            cause = str(error).strip().partition("\n")[0]
            raise OthelloError(
                f"{name}.{method} failed under jit, with {type(error).__name__}: {cause}"
            ) from error

    def expect(what: str, given: Any, shape: tuple, kinds: str = "biuf") -> None:
        if getattr(given, "shape", None) != shape or given.dtype.kind not in kinds:
            of = "booleans" if kinds == "b" else "numbers"
            raise OthelloError(
                f"For {n} games, {name}.{what} must be {of} of shape {shape}, not {_form(given)}."
            )

    state = call("reset", jax.ShapeDtypeStruct((), jax.random.key(0).dtype))
    for leaf in jax.tree.leaves(state):
        if leaf.shape[:1] != (n,):
            raise OthelloError(
                f"Every array that {name}.reset gives must have the batch first, its keys too. "
                f"For {n} games it gave {_form(state)}."
            )
    expect("observe", obs := call("observe", state), (n, *env.observation_shape))
    expect("legal", call("legal", state), (n, num_actions), "b")
    for method in ["step"] + ["after"] * hasattr(env, "after"):
        outcome = call(method, state, np.zeros(n, np.int32))
        if not isinstance(outcome, tuple) or len(outcome) != 3:
            raise OthelloError(f"{name}.{method} must give three things: state, reward, discount.")
        if _form(outcome[0]) != _form(state):
            raise OthelloError(
                f"{name}.{method} must give a state like reset's, {_form(state)}, "
                f"not {_form(outcome[0])}."
            )
        expect(f"{method}'s reward", outcome[1], (n,))
        expect(f"{method}'s discount", outcome[2], (n,))
    return obs


def _form(tree: Any) -> str:
    """The name, type and shape of each array."""
    return ", ".join(
        f"{jax.tree_util.keystr(path)} {leaf.dtype}{list(leaf.shape)}".strip()
        for path, leaf in jax.tree.leaves_with_path(tree)
    )
