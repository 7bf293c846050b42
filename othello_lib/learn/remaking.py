"""Call a `make_agent` again inside compiled code, with its float settings as traced arguments."""

import inspect
import io
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import cloudpickle
import jax

from othello_lib.learn.agent import Agent
from othello_lib.learn.mistakes import with_checks


@dataclass(frozen=True, kw_only=True)
class Remakable(Agent):
    """An agent with checks, and how its `original` was made: by `make()`, which holds the env."""

    original: Agent
    make: partial

    def with_most_floats(self, trace: Callable[[dict[str, float]], Any]) -> Any:
        """`trace(floats)` with all the float settings that it can take, or None if it cannot work.

        A setting that the agent branches on, for instance, has to keep its value while tracing.
        """

        def attempt(floats: dict[str, float]) -> Any:
            with suppress(Exception):  # a real fault shows again in the original
                return trace(floats)

        defaults = {n: p.default for n, p in inspect.signature(self.make).parameters.items()}
        floats = {n: v for n, v in (defaults | self.make.keywords).items() if isinstance(v, float)}
        if (found := attempt(floats)) or not floats:
            return found
        taken: dict[str, float] = {}
        found = attempt(taken)
        for name in floats if found else ():
            if better := attempt(taken | {name: floats[name]}):
                found, taken[name] = better, floats[name]
        return found

    def remake(self, floats: dict[str, Any]) -> Agent:
        """The agent with these settings. It raises an error if it differs in anything else.

        It may, if `make` draws random numbers, or if `init` leaves something behind for `step`.
        """
        with jax.ensure_compile_time_eval():
            again = self.make(**floats)

        def init(key: jax.Array) -> tuple[Any, Any]:
            first = again.init(key)
            (code, numbers), (old_code, old_numbers) = map(self._outline, (again, self.original))
            pairs = zip(numbers, old_numbers, strict=True)
            if code != old_code or any(isinstance(new, float) and new != old for new, old in pairs):
                raise ValueError("make_agent gave another agent")
            return first

        return with_checks(replace(again, init=init, env=self.env))

    def _outline(self, agent: Agent) -> tuple[bytes, list]:
        """The agent's code with all that it has closed over but its env, and apart its floats."""
        env, numbers, file = self.make.args[-1], [], io.BytesIO()

        class Pickler(cloudpickle.Pickler):
            def persistent_id(self, part: object) -> str | None:
                if isinstance(part, float | jax.core.Tracer):
                    numbers.append(part)
                    return "a number"
                return "the env" if part is env else None

        Pickler(file).dump((agent.network, agent.init, agent.step))
        return file.getvalue(), numbers
