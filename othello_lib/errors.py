"""The one error for bad input, and the small checks that raise it."""

import difflib
import inspect
import math
import numbers
from collections.abc import Callable, Iterable


class OthelloError(ValueError):
    """Something you gave the library cannot be used. The message names the cause."""


class NeedsPython(OthelloError):
    """The opponent cannot be compiled, and so neither can the code that plays against it."""


def explain(error: Exception) -> str:
    """An error's message, with its type before it unless it is one of our own."""
    return str(error) if isinstance(error, OthelloError) else f"{type(error).__name__}: {error}"


def usual_spelling(name: str) -> str:
    return name.strip().lower().replace("_", "-")


def one_of(what: str, value: object, choices: Iterable[str]) -> str:
    """The choice that `value` names, whatever its letter case or spaces, and with _ for -."""
    choices = list(choices)
    typed = usual_spelling(value) if isinstance(value, str) else ""
    if named := [choice for choice in choices if usual_spelling(choice) == typed]:
        return next((choice for choice in named if choice == value), named[0])
    close = difflib.get_close_matches(typed, choices, n=1)
    guess = f" Did you mean {close[0]!r}?" if close else ""
    raise OthelloError(f"Unknown {what} {value!r}.{guess} Choose from: {', '.join(choices)}.")


def whole_number(what: str, value: object, least: int, most: int = 2**31 - 1) -> int:
    """`value` as an int. A float such as 1e5 is welcome if it is whole."""
    number = _as_float(value)
    if not (number.is_integer() and least <= number <= most):
        raise OthelloError(
            f"{what} must be a whole number from {least:,} to {most:,}, not {value!r}."
        )
    return int(number)


def check_text(what: str, text: object) -> str:
    if not isinstance(text, str):
        raise OthelloError(f"{what} must be a string, not {text!r:.80}.")
    return text


def check_seed(what: str, seed: object) -> int:
    return whole_number(what, seed, 0, 2**32 - 1)


def number_between(what: str, value: object, least: float, most: float) -> float:
    """`value` as a float from `least` to `most`, both included."""
    number = _as_float(value)
    if not least <= number <= most:
        raise OthelloError(f"{what} must be a number from {least:g} to {most:g}, not {value!r}.")
    return number


def true_or_false(what: str, value: object) -> bool:
    """`value` as a bool. The string "False" would count as true, so only real bools pass."""
    value = unwrap(value)
    if not isinstance(value, bool):
        raise OthelloError(f"{what} must be True or False, not {value!r}.")
    return value


def check_arguments(name: str, function: Callable, arguments: tuple[str, ...]) -> None:
    """Make sure that `function` can be called with these arguments, by position."""
    try:
        signature = inspect.signature(function)
    except ValueError:
        return  # a built-in whose signature Python does not know
    wanted = f"{name} must take the arguments ({', '.join(arguments)})"
    try:
        given = signature.bind(*arguments).arguments
    except TypeError:
        raise OthelloError(f"{wanted}, not ({', '.join(signature.parameters)}).") from None
    # Any names will do, but our own names in another order would silently get the wrong values.
    if any(own in arguments and own != ours for own, ours in given.items()):
        raise OthelloError(f"{wanted} in that order, not ({', '.join(signature.parameters)}).")


def _as_float(value: object) -> float:
    """NaN for anything that is not a number, so that every comparison then fails."""
    value = unwrap(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return math.nan
    try:
        return float(value)
    except OverflowError:
        return math.nan


def unwrap(value: object) -> object:
    """The Python number inside a NumPy or JAX scalar."""
    if getattr(value, "shape", None) == () and hasattr(value, "item"):
        return value.item()
    return value
