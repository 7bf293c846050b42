"""What went wrong in a learner's code, in words."""

import inspect
import sysconfig
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import jax
import numpy as np

from othello_lib.errors import NeedsPython, OthelloError
from othello_lib.learn.agent import Agent, outputs_of

_LIBRARY = Path(__file__).parents[1]
PACKAGES = _LIBRARY, _LIBRARY.with_name("othello_course")  # one wheel holds both
_NOT_THE_LEARNERS = (*PACKAGES, Path(jax.__file__).parents[1], sysconfig.get_path("stdlib"))


def with_checks(agent: Agent) -> Agent:
    """The same agent, but whatever goes wrong in it is told with its cause and its line."""

    def init(key: jax.Array) -> tuple[Any, Any]:
        with explaining("init", agent.init):
            weights, state = _unpacked(agent.init(key), "weights, state")
        if agent.network and not agent.plays:
            with explaining("network", agent.network if line_in(agent.network) else agent.init):
                outputs_of(agent.network, agent.size, weights, agent.env)
        return weights, state

    def step(weights: Any, state: Any, key: jax.Array, progress: Any) -> tuple[Any, Any, Any]:
        with explaining("step", agent.step):
            given = _unpacked(agent.step(weights, state, key, progress), "weights, state, log")
            _check_log(given[2])
            if isinstance(key, jax.core.Tracer):
                _check_alike("weights", weights, given[0])
                _check_alike("state", state, given[1])
        return given

    step.__wrapped__ = agent.step  # type: ignore[attr-defined]
    return replace(agent, init=init, step=step)


def is_the_learners(file: str) -> bool:
    """Whether a file is neither ours, nor an installed package's, nor Python's own."""
    return not any(Path(file).is_relative_to(place) for place in _NOT_THE_LEARNERS)


def _is_an_agents(file: str) -> bool:
    return Path(file).is_relative_to(_LIBRARY / "agents")


def line_in(function: Callable, text: str = "return") -> str:
    """Where the function last has this text, or else where it begins."""
    function = inspect.unwrap(function)
    code = getattr(getattr(function, "func", function), "__code__", None)  # it may be a partial
    if code is None:
        return ""
    last = max(number for *_, number in code.co_lines() if number)
    numbers = range(last, code.co_firstlineno - 1, -1)
    lines = [traceback.FrameSummary(code.co_filename, n, code.co_name) for n in numbers]
    return _quoted(next((each for each in lines if text in (each.line or "")), lines[-1]))


def learners_line(error: Exception, in_file: Callable[[str], bool] = is_the_learners) -> str:
    """The last line of the learner's, or in another kind of file, that the error came through."""
    frames = [each for each in traceback.extract_tb(error.__traceback__) if in_file(each.filename)]
    return _quoted(frames[-1]) if frames else ""


def _quoted(frame: traceback.FrameSummary) -> str:
    file = Path(frame.filename)
    is_cell = file.stem.isdigit() or file.name.startswith("<")
    place = f"line {frame.lineno} of {'its cell' if is_cell else file.name}"
    return f"\nSee {frame.name}, at {place}:\n    {frame.line}".rstrip(":\n ")


@contextmanager
def explaining(part: str, function: Callable) -> Iterator[None]:
    """Turn an error in this part of an agent into one that names its cause and its line."""
    try:
        yield
    except Exception as error:
        if isinstance(error, OthelloError):
            cause = f"The agent's {part} failed. {error}"
        else:
            cause = f"The agent's {part} failed: {explain_failure(error)}."
        if isinstance(error, jax.errors.JAXTypeError) and part == "step":
            cause += " Or, to run it slowly as plain Python, give the agent compiled=False."
        kind = NeedsPython if isinstance(error, NeedsPython) else OthelloError
        line = learners_line(error) or learners_line(error, _is_an_agents) or line_in(function)
        raise kind(cause + line) from None


def _unpacked(given: Any, names: str) -> Any:
    if not isinstance(given, tuple | list) or len(given) != len(names.split()):
        found = f"{len(given)} things" if isinstance(given, tuple) else f"a {type(given).__name__}"
        raise OthelloError(f"It must return {names}, but it returned {found}.")
    return given


def _check_log(log: Any) -> None:
    if not isinstance(log, Mapping) or "games" not in log:
        raise OthelloError(
            'Its log must be a dict with the entry "games": how many games this step finished, '
            'as in {"games": (discount == 0).sum()}.'
        )
    for name, value in log.items():
        if not isinstance(value, int | float | np.generic | np.ndarray | jax.Array):
            raise OthelloError(f"Its log's {name!r} is a {type(value).__name__}, not a number.")
        if np.shape(value) != ():
            raise OthelloError(
                f"Its log's {name!r} has the shape {np.shape(value)}, but must be one number: "
                "take a sum or a mean."
            )


def _check_alike(what: str, before: Any, after: Any) -> None:
    """What a step returns goes into the next, and compiled code has fixed shapes."""
    if jax.tree.structure(before) != jax.tree.structure(after):  # type: ignore[operator]
        given, returned = (jax.tree.map(np.shape, each) for each in (before, after))
        raise OthelloError(
            f"It must return its {what} in the form in which it was given them. "
            f"It was given {given!r:.300} and returned {returned!r:.300}."
        )
    for (path, old), new in zip(
        jax.tree.leaves_with_path(before), jax.tree.leaves(after), strict=True
    ):
        if np.shape(old) != np.shape(new):
            raise OthelloError(
                f"It was given {what}{jax.tree_util.keystr(path)} in the shape {np.shape(old)}, "
                f"and returned it in the shape {np.shape(new)}."
            )


def explain_failure(error: Exception) -> str:
    """What a function did wrong, in a learner's words and without JAX's traceback."""
    if isinstance(error, jax.errors.TracerBoolConversionError):
        return (
            "it asks Python for a yes or no (`if`, `and`, `or`, `max`, `min`) about a value that "
            "is not known until the compiled code runs. Use arithmetic, jnp.where or jnp.max"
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
    if isinstance(error, OthelloError):
        return f"it gave the library something wrong. {error}".rstrip(".")
    if isinstance(error, FloatingPointError):
        return "it made a NaN. Look for 0 * inf, 0 / 0, or a log or root of a number below 0"
    first_line = str(error).strip().split("\n")[0]
    return f"it raised {type(error).__name__}: {first_line}".rstrip(". :")
