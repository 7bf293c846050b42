"""Test one of a learner's functions on the hidden trials, and a whole agent by the probes too."""

import io
from collections.abc import Callable, Collection
from contextlib import redirect_stderr

from othello_course.classroom.borrowing import SHORT_CUTS, own_work
from othello_course.classroom.problems import HIDDEN, replay_trials
from othello_course.exercises import EXERCISES
from othello_course.exercises.exercise import NOT_WRITTEN, draw_trials, find_fault
from othello_lib import probe

PROBE_GAMES = 10_000
AGENTS = {  # the function that makes each lesson's agent, and its games under --train
    "03": ("make_td", 10_000),
    "04": ("make_q", 30_000),
    "05": ("make_td_lambda", 2_000),
    "06": ("make_double_q", 30_000),
    "07": ("make_boltzmann_q", 30_000),
    "08": ("make_lspi", 192),
    "10": ("make_ntuple", 20_000),
    "11": ("make_dqn", 120_000),
    "12": ("make_actor_critic", 10_000),
    "12a": ("make_ppo", 10_000),
    "13": ("make_mcts", 15_000),
    "14": ("make_alphazero", 6_000),
}
MAKERS = {"make_agent", *(name for name, _ in AGENTS.values())}  # no answer may be a whole agent


class Examiner:
    """The test of one exercise among `names`. An assessed problem has its `recorded` trials."""

    def __init__(self, name: str, names: Collection[str], recorded: str | None) -> None:
        self.exercise = replay_trials(recorded) if recorded else EXERCISES[name]
        self.is_agent = name.startswith("make_") and not recorded
        self.forbidden = MAKERS.union(names, SHORT_CUTS.get(name, ()))
        draw_trials(self.exercise, HIDDEN)  # they are cached, so the test does not pay for this

    def assert_right(self, function: Callable) -> None:
        """Raise unless the function earns its mark. The hidden tests for nbgrader call this."""
        # nbgrader gives nothing to a cell that writes to stderr.
        with (
            redirect_stderr(io.StringIO()),
            own_work(self.forbidden, function, self.exercise.reference),
        ):
            if fault := find_fault(self.exercise, function, HIDDEN):
                raise AssertionError("It returns nothing." if fault == NOT_WRITTEN else fault)
            if self.is_agent and not (findings := probe(function, games=PROBE_GAMES)):
                raise AssertionError(f"It fails a probe.\n{findings}")
