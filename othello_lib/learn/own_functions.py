"""Try a learner's own functions before the loop does, so that a slip is explained in words."""

import inspect
from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.errors import OthelloError, number_between

_SHAPES = {
    "next_values": jax.ShapeDtypeStruct((64,), jnp.float32),
    "next_legal": jax.ShapeDtypeStruct((64,), bool),
    "next_move": jax.ShapeDtypeStruct((), jnp.int32),
}
_NUMBER = jax.ShapeDtypeStruct((), jnp.float32)


def explain_failure(error: Exception) -> str:
    """What a function did wrong, in a learner's words and without JAX's traceback."""
    if isinstance(error, jax.errors.TracerBoolConversionError):
        return (
            "it asks Python for a yes or no (`if`, `and`, `or`, `max`, `min`) about a value that is "
            "not known until the compiled code runs. Use arithmetic, jnp.where or jnp.max"
        )
    if isinstance(error, jax.errors.NonConcreteBooleanIndexError):
        return (
            "it indexes with True/False values, so the size of the result would change from move "
            "to move, and compiled code needs fixed sizes. Keep all the entries and use jnp.where"
        )
    if isinstance(error, jax.errors.TracerArrayConversionError):
        return "it hands a JAX value to NumPy, which cannot be compiled. Write jnp in place of np"
    if isinstance(
        error, jax.errors.ConcretizationTypeError | jax.errors.TracerIntegerConversionError
    ):
        return (
            "it turns a JAX value into a Python number (`float`, `int`, `math`, `range`), which "
            "cannot be compiled. Leave it as it is and use jnp functions"
        )
    first_line = str(error).strip().split("\n")[0]
    return f"it raised {type(error).__name__}: {first_line}".rstrip(". :")


def checked_formula(what: str, function: Callable, arguments: tuple[str, ...]) -> Callable:
    """The function, once it is known to compile and to give one number from these arguments."""
    name = f"The {what} {getattr(function, '__name__', '')}".strip()
    _check_arguments(name, function, arguments)

    # A new function each time. JAX remembers compiled code by function, and would not notice
    # that a variable which the learner's function reads has changed since the last run.
    def formula(*values: jax.Array) -> Any:
        return function(*values)

    try:
        result = jax.eval_shape(
            formula, *(_SHAPES.get(argument, _NUMBER) for argument in arguments)
        )
    except Exception as error:
        raise OthelloError(f"{name} cannot be used: {explain_failure(error)}.") from None
    if not isinstance(result, jax.ShapeDtypeStruct):
        found = "nothing" if result is None else f"a {type(result).__name__}"
        raise OthelloError(f"{name} returned {found}, but must return one number.")
    if result.shape != ():
        raise OthelloError(f"{name} returned shape {result.shape}, but must return one number.")
    return lambda *values: jnp.asarray(formula(*values), jnp.float32)


def tabulate_schedule(schedule: Callable[[float, float], float], epsilon: float) -> np.ndarray:
    """ε for each thousandth of the run. The schedule is called from plain Python."""
    name = f"the schedule {getattr(schedule, '__name__', '')}".strip()
    _check_arguments(name.capitalize(), schedule, ("epsilon", "progress"))
    epsilons = [
        number_between(f"The ε that {name} gives at progress {at:g}", schedule(epsilon, at), 0, 1)
        for at in (np.arange(1000) / 1000).tolist()
    ]
    return np.array(epsilons, np.float32)


def _check_arguments(name: str, function: Callable, arguments: tuple[str, ...]) -> None:
    try:
        inspect.signature(function).bind(*arguments)
    except TypeError:
        raise OthelloError(f"{name} must take the arguments ({', '.join(arguments)}).") from None
    except ValueError:
        pass  # a built-in whose signature Python does not know
