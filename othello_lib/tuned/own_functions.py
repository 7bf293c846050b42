"""Try a learner's own functions before the loop does, so that a slip is explained in words."""

import inspect
from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.errors import OthelloError, check_arguments, number_between
from othello_lib.learn.mistakes import explain_failure

_SHAPES = {
    "next_values": jax.ShapeDtypeStruct((64,), jnp.float32),
    "other_values": jax.ShapeDtypeStruct((64,), jnp.float32),
    "values": jax.ShapeDtypeStruct((64,), jnp.float32),
    "legal": jax.ShapeDtypeStruct((64,), bool),
    "next_legal": jax.ShapeDtypeStruct((64,), bool),
    "next_move": jax.ShapeDtypeStruct((), jnp.int32),
}
_NUMBER = jax.ShapeDtypeStruct((), jnp.float32)
# The rules of these methods differ only in their later arguments.
_METHOD_THAT_GIVES = {"other_values": "double-q", "next_legal": "q", "next_move": "sarsa"}


def checked_formula(
    what: str, function: Callable, arguments: tuple[str, ...], shape: tuple[int, ...] = ()
) -> Callable:
    """The function, once it is known to compile and to give a result of this shape."""
    name = f"The {what} {getattr(function, '__name__', '')}".strip()
    check_arguments(name, function, arguments)
    _check_method(name, function, arguments)

    # A new function each time. JAX remembers compiled code by function, and would not notice
    # that a variable which the learner's function reads has changed since the last run.
    def formula(*values: jax.Array) -> jax.Array:
        return _result_of(name, function, values, shape)

    jax.eval_shape(formula, *(_SHAPES.get(argument, _NUMBER) for argument in arguments))
    # It was written for one move. Given a whole batch, a `max` or `mean` in it would mix the games.
    return formula if _SHAPES.keys() & set(arguments) else jnp.vectorize(formula)


def checked_step(function: Callable) -> Callable:
    """From a function like `tuple_step`, written for one move, one that takes every game's."""
    name = f"The step {getattr(function, '__name__', '')}".strip()
    check_arguments(name, function, ("weights", "active", "error", "learning_rate"))

    def step(weights: jax.Array, active: jax.Array, errors: jax.Array, rate: jax.Array) -> Any:
        def for_one_game(weights: jax.Array, game: tuple) -> tuple:
            return _result_of(name, function, (weights, *game, rate), weights.shape), None

        return jax.lax.scan(for_one_game, weights, (active.T, errors))[0]

    return step


def tabulate_schedule(
    schedule: Callable[[float, float], float], epsilon: float, most: float = 1.0
) -> np.ndarray:
    """ε or the temperature for each thousandth of the run. The schedule is plain Python."""
    name = f"schedule {getattr(schedule, '__name__', '')}".strip()
    check_arguments(f"The {name}", schedule, ("epsilon", "progress"))

    def epsilon_at(progress: float) -> float:
        try:
            given = schedule(epsilon, progress)
        except Exception as error:
            raise OthelloError(
                f"The {name} cannot be used: at progress {progress:g} {explain_failure(error)}."
            ) from None
        return number_between(f"What the {name} gives at progress {progress:g}", given, 0, most)

    return np.array([epsilon_at(step / 1000) for step in range(1000)], np.float32)


def _result_of(name: str, function: Callable, values: tuple, shape: tuple[int, ...]) -> jax.Array:
    try:
        result = function(*values)
    except Exception as error:
        raise OthelloError(f"{name} cannot be used: {explain_failure(error)}.") from None
    if not isinstance(result, int | float | np.number | np.ndarray | jax.Array):
        found = "nothing" if result is None or result is ... else f"a {type(result).__name__}"
    elif np.shape(result) != shape:
        found = f"shape {np.shape(result)}"
    elif jnp.iscomplexobj(result):
        found = "a complex number"
    else:
        return jnp.asarray(result, jnp.float32)
    wanted = f"{shape[0]} numbers" if shape else "one number"
    raise OthelloError(f"{name} returned {found}, but must return {wanted}.")


def _check_method(name: str, function: Callable, arguments: tuple[str, ...]) -> None:
    try:
        parameters = list(inspect.signature(function).parameters)[: len(arguments)]
    except ValueError:
        return  # a built-in whose signature Python does not know
    for parameter in parameters:
        if parameter in _METHOD_THAT_GIVES and parameter not in arguments:
            raise OthelloError(
                f"{name} takes {parameter}, so it is a rule for the method "
                f"{_METHOD_THAT_GIVES[parameter]!r}. This method gives ({', '.join(arguments)})."
            )
