"""How an answer is judged: against the reference, and then against the slips that people make."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.game.notation import square_names
from othello_lib.learn.mistakes import explain_failure

NOT_WRITTEN = "not written"


class Case(NamedTuple):
    words: str  # finishes the sentence "For example, ..."
    arguments: tuple


class Exercise(NamedTuple):
    """`slips` maps a hint to a wrong answer. An attempt that behaves like it gets that hint."""

    reference: Callable
    cases: Callable[[], Sequence[Case]]
    slips: Mapping[str, Any]
    must_compile: bool = False
    tidy: Callable[[Any], Any] | None = None  # puts results in order, where any order is right


def cases_of_numbers(names: str, *rows: tuple[float, ...]) -> list[Case]:
    return [
        Case(
            "with " + ", ".join(f"{n}={x:g}" for n, x in zip(names.split(), row, strict=True)),
            tuple(map(jnp.float32, row)),
        )
        for row in rows
    ]


def find_fault(exercise: Exercise, attempt: Callable) -> str | None:
    """What is wrong with the attempt, in words, or None if it is right."""
    cases = exercise.cases()
    expected, found = _results(exercise, exercise.reference), _results(exercise, attempt)
    if all(result is None for result in found):
        return NOT_WRITTEN
    wrong = [n for n in range(len(cases)) if not _same(found[n], expected[n])]
    if not wrong and _changes_its_arguments(exercise, attempt):
        return "The results are right, but it changes a list or array that it was given. Copy it."
    if not wrong:
        return _compile_fault(attempt, cases[0]) if exercise.must_compile else None

    case, got, wanted = cases[wrong[0]], found[wrong[0]], expected[wrong[0]]
    if isinstance(got, Exception):
        example = f"For example, {case.words}, {_explain(got, case)}."
    else:
        example = f"For example, {case.words}, {_contrast(got, wanted)}."
    for hint, slip in exercise.slips.items():
        if all(map(_same, found, _results(exercise, slip))):
            return f"{hint}\n  {example}"
    return f"It fails in {len(wrong)} of {len(cases)} trials.\n  {example}"


def _results(exercise: Exercise, function: Callable) -> list[Any]:
    """What the function gives, or raises, in each case. Fresh cases, in case it changes them."""
    results = []
    for case in exercise.cases():
        try:
            with warnings.catch_warnings(action="ignore"):
                result = function(*case.arguments)
            results.append(exercise.tidy(result) if exercise.tidy and np.ndim(result) else result)
        except Exception as error:
            results.append(error)
    return results


def _changes_its_arguments(exercise: Exercise, attempt: Callable) -> bool:
    """Later cells use the same arrays again, and would go wrong far from the cause."""
    arguments = exercise.cases()[0].arguments
    arrays = [(each, each.copy()) for each in arguments if isinstance(each, np.ndarray | list)]
    if arrays:
        attempt(*arguments)
    return not all(np.array_equal(*pair) for pair in arrays)


def _compile_fault(attempt: Callable, case: Case) -> str | None:
    """JAX arrays become placeholders, as under jit. Plain Python arguments stay as they are."""
    leaves, structure = jax.tree.flatten(case.arguments)

    def call(arrays: dict[int, jax.Array]) -> Any:
        return attempt(
            *jax.tree.unflatten(structure, [arrays.get(n, x) for n, x in enumerate(leaves)])
        )

    try:
        jax.eval_shape(
            call, {n: leaf for n, leaf in enumerate(leaves) if isinstance(leaf, jax.Array)}
        )
    except Exception as error:
        return f"The results are right, but JAX cannot compile it: {_explain(error, case)}."
    return None


def _explain(error: Exception, case: Case) -> str:
    if all(getattr(each, "dtype", None) != np.uint64 for each in jax.tree.leaves(case.arguments)):
        return explain_failure(error)
    if isinstance(error, OverflowError):
        return "it uses a number too big for JAX's 32-bit ints. Wrap a 64-bit mask in bitboard(...)"
    if isinstance(error, TypeError) and "does not accept dtype float" in str(error):
        return "it mixes a bitboard with a square's number. only(move) is the square's bitboard"
    return explain_failure(error)


def _same(found: Any, expected: Any) -> bool:
    if isinstance(found, Exception) or isinstance(expected, Exception):
        return type(found) is type(expected)
    if hasattr(expected, "_fields"):  # such as a State: later cells read its fields by name
        return type(found) is type(expected) and all(map(_same, found, expected))
    if expected is None or isinstance(expected, str):
        return isinstance(found, type(expected)) and found == expected
    found, expected = _as_array(found), np.asarray(expected)
    if found is None or found.shape != expected.shape:
        return False
    if expected.dtype == np.uint64:
        return found.dtype == np.uint64 and bool((found == expected).all())
    return np.allclose(found, expected, rtol=1e-4, atol=1e-6, equal_nan=True)


def _as_array(value: Any) -> np.ndarray | None:
    try:
        array = np.asarray(value)
    except (ValueError, TypeError):
        return None
    return array if array.dtype.kind in "biuf" else None


def _contrast(found: Any, expected: Any, what: str = "the result") -> str:
    """The first difference, in words."""
    if hasattr(expected, "_fields"):
        if type(found) is not type(expected):
            return f"{what} should be a {type(expected).__name__}, but yours is {_words(found)}"
        parts = zip(expected._fields, found, expected, strict=True)
        name, found, expected = next(part for part in parts if not _same(*part[1:]))
        return _contrast(found, expected, f"`{name}`")
    ours, yours = _as_array(expected), _as_array(found)
    if ours is not None and yours is not None and ours.ndim and ours.shape == yours.shape:
        close = np.isclose(yours, ours, rtol=1e-4, atol=1e-6)
        at = tuple(np.argwhere(~close)[0].tolist())
        return _contrast(yours[at], ours[at], f"entry {list(at)} of {what}")
    return f"{what} should be {_words(expected)}, but yours is {_words(found)}"


def _words(value: Any) -> str:
    array = None if hasattr(value, "_fields") else _as_array(value)
    if array is None:
        return (
            repr(value) if value is None or isinstance(value, str) else f"a {type(value).__name__}"
        )
    if array.ndim:
        if array.ndim == 1 and len(array) <= 6:
            return "[" + ", ".join(f"{number:.5g}" for number in array) + "]"
        return f"an array of shape {array.shape}"
    if array.dtype == np.uint64:
        return "{" + " ".join(square_names(int(array))) + "}"
    return str(array) if array.dtype == bool else f"{array:.5g}"
