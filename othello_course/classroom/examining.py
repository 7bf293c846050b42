"""Judge one of a learner's functions: on the hidden trials, by the probes, or by training it."""

from collections.abc import Callable, Collection
from functools import partial
from types import CodeType
from typing import Any

import jax

from othello_course.classroom.borrowing import SHORT_CUTS, library_name, watching_for
from othello_course.classroom.rubric import HIDDEN, replay_trials
from othello_course.exercises import EXERCISES
from othello_course.exercises.exercise import NOT_WRITTEN, draw_trials, find_fault
from othello_course.exercises.source import globals_used
from othello_lib.api import match, probe, train

PROBE_GAMES = 10_000
AGENTS = {  # the function that makes each lesson's agent, and its games under --train
    "03": ("make_td", 10_000),
    "04": ("make_q", 30_000),
    "05": ("make_td_lambda", 2_000),
    "06": ("make_double_q", 30_000),
    "07": ("make_pupil", 30_000),
    "08": ("make_lspi", 192),
    "10": ("make_tuples", 4_000),
    "11": ("make_dqn", 120_000),
    "12": ("make_ppo", 50_000),
    "13": ("make_mcts", 15_000),
    "14": ("make_alphazero", 6_000),
}


class Examiner:
    """The judge of one exercise among `names`. An assessed problem has its `recorded` trials."""

    def __init__(self, name: str, names: Collection[str], recorded: str | None = None) -> None:
        self.name, self.names, self.is_problem = name, names, recorded is not None
        self.exercise = EXERCISES[name] if recorded is None else replay_trials(recorded)
        self.is_agent = name.startswith("make_") and not self.is_problem
        # A trial may itself hand over one of the library's functions.
        given = jax.tree.leaves([t.case.arguments for t in draw_trials(self.exercise, HIDDEN)])
        handed_over = set(map(library_name, filter(callable, given)))
        self.forbidden = {*names, *SHORT_CUTS.get(name, ())} - handed_over

    def fault(self, function: Callable) -> str | None:
        """What is wrong with the function, or None if it earns its mark."""
        answer = getattr(self.exercise.reference, "__code__", None)
        fault = _own_work(function, partial(self._try, function), self.forbidden, answer)["fault"]
        used = [each for each in globals_used(function) if each in self.names and each != self.name]
        return f"{fault}\nIt depends on your {', '.join(used)}." if fault and used else fault

    def _try(self, function: Callable) -> dict[str, Any]:
        attempt = (lambda *given: function(*given[:-1])) if self.is_problem else function
        fault = find_fault(self.exercise, attempt, HIDDEN)
        if not fault and self.is_agent and not (findings := probe(function, games=PROBE_GAMES)):
            fault = f"It fails a probe.\n{findings}"
        return {"fault": "It returns nothing." if fault == NOT_WRITTEN else fault}


def trained(make_agent: Callable, games: int, names: Collection[str]) -> dict[str, Any]:
    """The agent's "score" against HEUR with some "words" on it, or else its "fault"."""

    def try_it() -> dict[str, Any]:
        findings = probe(make_agent, games=max(PROBE_GAMES, 2 * games))  # a slow learner needs more
        run = train(make_agent, games=games, seed=0, test_against=(), progress=False)
        result = match(run.player.renamed("It"), "heur", progress=False)
        words = f"{findings}\nAfter {games:,} games: {result}."
        return {"fault": None, "score": round(result.score, 3), "words": words}

    return _own_work(make_agent, try_it, names)


def _own_work(
    function: Callable,
    trial: Callable[[], dict[str, Any]],
    forbidden: Collection[str],
    answer: CodeType | None = None,
) -> dict[str, Any]:
    """The trial's outcome, unless the function uses the library's answers or the trial fails."""
    forbidden = {*forbidden, "make_agent"}
    named = [name for name in map(library_name, globals_used(function).values()) if name]
    with watching_for(forbidden, answer) as borrowed:
        borrowed += filter(None, [library_name(function), *sorted(forbidden.intersection(named))])
        try:
            outcome = {} if borrowed else trial()
        except Exception as error:
            outcome = {"fault": str(error) or repr(error)}
        except BaseException as error:  # such as from sys.exit(), which no trial catches
            outcome = {"fault": f"It tried to end the program, with {error!r}."}
    if borrowed:
        return {"fault": f"It uses the library's {borrowed[0]}, and not code of your own."}
    return outcome
