"""How an answer is judged: against the reference on many inputs, then against common mistakes."""

import io
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial
from typing import Any, NamedTuple

import jax
import numpy as np

from othello_course.exercises.differences import difference, same
from othello_course.exercises.inputs import SIZES, Case, Rng
from othello_course.exercises.loops import bounded_loops
from othello_course.exercises.source import edited, is_stub
from othello_lib.learn.mistakes import explain_failure, learners_line

NOT_WRITTEN = "not written"
_COMPILE_QUICKLY = {"xla_backend_optimization_level": 0}


@dataclass(frozen=True, eq=False)
class Exercise:
    """`draw(rng, size)` makes up one input, the simpler the smaller its size, from 1 to 8.

    `mistakes` maps a hint to an edit of the reference's source, as `{"old text": "new text"}`. An
    attempt that behaves like the edited reference gets that hint.

    What must compile is run under `jit`, with its arrays as placeholders. Every new shape, and
    every new value of another argument, is compiled afresh, so draw only a few of those.
    """

    reference: Callable
    draw: Callable[[Rng, int], Case]
    mistakes: Mapping[str, Mapping[str, str]]
    must_compile: bool = False
    tidy: Callable[[Any], Any] | None = None  # puts results in one form, where several are right
    also_right: Callable[..., bool] | None = None  # of (result, *arguments), as for a tie
    trials: int = 240
    takes_a_key: bool = False  # as its first argument, and must draw all its numbers from that
    gradient: Callable[..., Any] | None = None  # of (answer, *arguments), as the lesson takes it
    trains: bool = False  # by itself, without `ol.train`, and so must say whose code ran


class Trial(NamedTuple):
    size: int
    case: Case
    expected: Any


class Outcome(NamedTuple):
    result: Any  # or the exception
    printed: str
    changed_its_arguments: bool


def find_fault(exercise: Exercise, attempt: Callable, seed: int = 0) -> str | None:
    """What is wrong with the attempt, in words, or None if it is right."""
    if is_stub(attempt):
        return NOT_WRITTEN
    attempt = partial(attempt)  # compiled afresh, since what it calls may have changed
    trials = draw_trials(exercise, seed)
    cannot_compile = _compile_fault(exercise, attempt, trials[0].case)
    if cannot_compile:
        trials = trials[::7]  # it is slow, and fails anyway: these are enough to choose a hint
    found = list(outcomes(exercise, attempt, [trial.case for trial in trials]))
    if all(each.result is None or each.result is ... for each in found):
        if any(_outcome(attempt, trial.case).printed for trial in trials[::7]):
            return "It prints, but returns nothing. Hand the result back with `return`."
        return NOT_WRITTEN

    wrong = [n for n, each in enumerate(found) if not is_right(exercise, trials[n], each.result)]
    if not wrong and any(each.changed_its_arguments for each in found):
        # Later cells use the same arrays again, and would go wrong far from the cause.
        return "The results are right, but it changes what it was given. Work on a copy."
    if not wrong:
        key_fault = _key_fault(attempt, trials) if exercise.takes_a_key else None
        return key_fault or cannot_compile or _gradient_fault(exercise, attempt, seed)

    # Beginning with a trial that fails, most mistakes are ruled out at once.
    order = [*wrong, *sorted(set(range(len(trials))) - set(wrong))]
    symptom = f"It fails in {len(wrong)} of {len(trials)} trials."
    for hint in exercise.mistakes:
        its = outcomes(exercise, mistaken(exercise, hint), [trials[n].case for n in order])
        if all(same(found[n].result, each.result) for n, each in zip(order, its, strict=True)):
            symptom = hint
            break
    return f"{symptom}\n  {_example(attempt, trials[wrong[0]], found[wrong[0]].result)}"


@cache
def mistaken(exercise: Exercise, hint: str) -> Callable:
    """The reference, with the mistake that earns this hint."""
    return edited(exercise.reference, exercise.mistakes[hint])


@cache
def draw_trials(exercise: Exercise, seed: int = 0) -> list[Trial]:
    """The inputs, smallest first, each with the reference's result."""
    rng = np.random.default_rng(seed)
    sizes = [SIZES[n * len(SIZES) // exercise.trials] for n in range(exercise.trials)]
    cases = [exercise.draw(rng, size) for size in sizes]
    results = [each.result for each in outcomes(exercise, exercise.reference, cases)]
    for result in results:
        if isinstance(result, Exception):
            raise result
    return sorted(map(Trial, sizes, cases, results), key=lambda t: (t.size, len(t.case.words)))


def outcomes(exercise: Exercise, function: Callable, cases: Sequence[Case]) -> Iterator[Outcome]:
    """The function's outcome in each case. It is compiled, if it must be and can be."""
    if exercise.must_compile and not _compile_fault(exercise, function, cases[0]):
        function = _compiled(function)
    return (_outcome(function, case, exercise.tidy) for case in cases)


def is_right(exercise: Exercise, trial: Trial, result: Any) -> bool:
    """Whether the result is the reference's, or another that the exercise allows."""
    if same(result, trial.expected):
        return True
    with suppress(Exception):  # a result that makes no sense to `also_right` is not right
        return bool(exercise.also_right and exercise.also_right(result, *trial.case.arguments))
    return False


def _key_fault(attempt: Callable, trials: Sequence[Trial]) -> str | None:
    """What is wrong with the way in which an attempt draws random numbers."""
    if not all(same(*(_outcome(attempt, t.case).result for _ in range(2))) for t in trials):
        return (
            "The same key gives different results. Draw from the key, with jax.random: compiling "
            "would draw np.random's numbers only once, and use them for ever."
        )
    key, *others = trials[0].case.arguments
    case = Case("", (jax.random.clone(key), *others))  # or the trial's own key is used up
    with jax.debug_key_reuse(True):
        result = _outcome(_compiled(partial(attempt)), case).result  # traced again, to be watched
    if isinstance(result, jax.errors.KeyReuseError):
        return (
            "You use one key twice, so both draws get the same random numbers. Split the key "
            "first, and use each of the new keys once."
        )
    return None


def _gradient_fault(exercise: Exercise, attempt: Callable, seed: int) -> str | None:
    """What is wrong with the gradient of an attempt whose results are right."""
    if exercise.gradient is None:
        return None
    of_gradient, gradient = _of_gradient(exercise), partial(exercise.gradient, attempt)
    trials = draw_trials(of_gradient, seed)
    found = outcomes(of_gradient, gradient, [trial.case for trial in trials])
    for trial, (result, _, _) in zip(trials, found, strict=True):
        if isinstance(result, Exception):
            symptom = f"cannot be taken: {explain_failure(result)}."
        elif not all(np.isfinite(leaf).all() for leaf in jax.tree.leaves(result)):
            symptom = (
                "is NaN or infinite. Look for a log, a root or a division at 0. `jnp.where` hides "
                "the value of the branch that it does not take, but not that branch's gradient."
            )
        elif not is_right(of_gradient, trial, result):
            symptom = "is wrong. Does `stop_gradient`, or a rounding, cut a part of it off?"
        else:
            continue
        return (
            f"The results are right, but the lesson learns from its gradient, which {symptom}\n"
            f"  For example, {trial.case.words}."
        )
    return None


@cache
def _of_gradient(exercise: Exercise) -> Exercise:
    """The exercise of giving the reference's gradient, on the same kind of inputs."""
    assert exercise.gradient is not None
    reference = partial(exercise.gradient, exercise.reference)
    return replace(exercise, reference=reference, tidy=None, also_right=None, gradient=None)


def _outcome(function: Callable, case: Case, tidy: Callable | None = None) -> Outcome:
    """What one call does, on a copy of the arguments."""
    given = jax.tree.map(lambda x: x.copy() if isinstance(x, np.ndarray) else x, case.arguments)
    with redirect_stdout(io.StringIO()) as printed, warnings.catch_warnings(action="ignore"):
        try:
            with bounded_loops():
                result = function(*given)
        except Exception as error:
            return Outcome(error, printed.getvalue(), False)
        if _holds_itself(result):  # NumPy would unfold it until the memory ran out
            return Outcome("a list that holds itself", printed.getvalue(), False)
        if tidy and result is not None:
            with suppress(Exception):  # what cannot be tidied is reported as it is
                result = tidy(result)
    return Outcome(result, printed.getvalue(), not same(given, case.arguments))


def _holds_itself(value: Any, outer: tuple[int, ...] = ()) -> bool:
    # Not by `jax.tree.leaves`, whose RecursionError leaves Python's stack counted as full.
    if not isinstance(value, list | tuple | dict):
        return False
    parts = value.values() if isinstance(value, dict) else value
    return id(value) in outer or any(_holds_itself(each, (*outer, id(value))) for each in parts)


@lru_cache(maxsize=64)
def _compiled(function: Callable) -> Callable:
    """The function under `jit`, with its arrays traced and its other arguments static."""

    @partial(jax.jit, static_argnums=(0, 1), compiler_options=_COMPILE_QUICKLY)
    def call(structure: Any, others: tuple, arrays: dict[int, jax.Array]) -> Any:
        leaves = [arrays.get(n, other) for n, other in enumerate(others)]
        return function(*jax.tree.unflatten(structure, leaves))

    def compiled(*arguments: Any) -> Any:
        leaves, structure = jax.tree.flatten(arguments)
        arrays = {n: x for n, x in enumerate(leaves) if isinstance(x, jax.Array | np.ndarray)}
        others = tuple(None if n in arrays else x for n, x in enumerate(leaves))
        return call(structure, others, arrays)

    return compiled


def _compile_fault(exercise: Exercise, function: Callable, case: Case) -> str | None:
    if exercise.must_compile:
        result = _outcome(_compiled(function), case).result
        if isinstance(result, Exception):
            return f"The results look right, but JAX cannot compile it: {_explain(result, case)}."
    return None


def _example(attempt: Callable, trial: Trial, result: Any) -> str:
    """A trial that the attempt fails, in words."""
    failed = isinstance(result, Exception)
    what = _explain(result, trial.case) if failed else difference(result, trial.expected)
    line = learners_line(result).replace("\n", "\n  ") if failed else ""
    words = f"For example, {trial.case.words}, {what}.{line}"
    # Whoever prints to find a bug wants this trial's lines alone, and numbers, not placeholders.
    printed = _outcome(attempt, trial.case).printed.rstrip()
    return f"{words}\n  It printed:\n{printed}" if printed else words


def _explain(error: Exception, case: Case) -> str:
    """The error in a learner's words. Two errors have a cause of their own with bitboards."""
    if all(getattr(each, "dtype", None) != np.uint64 for each in jax.tree.leaves(case.arguments)):
        return explain_failure(error)
    if isinstance(error, OverflowError):
        return "it uses a number too big for JAX's 32-bit ints. Wrap a 64-bit mask in bitboard(...)"
    if isinstance(error, TypeError) and "does not accept dtype float" in str(error):
        return "it mixes a bitboard with a square's number. only(move) is the square's bitboard"
    return explain_failure(error)
