"""Judge one hand-in. This runs the learner's code, so `marking` gives it a process of its own."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import jax

from othello_lib import api
from othello_lib.classroom.borrowing import library_name, watching_for
from othello_lib.classroom.hand_in import HandIn, read_notebook
from othello_lib.classroom.sheet import Sheet
from othello_lib.errors import OthelloError
from othello_lib.teach.exercise import NOT_WRITTEN, draw_trials, find_fault

HIDDEN = 1  # the seed of the trials that `check` does not show
RUN = "the training"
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
OTHER_SHEET = (
    "This notebook was handed out for another lesson, or with another --seed or --extra, "
    "than it was marked with."
)
_WAYS_TO_THE_ANSWER = {"answer", "check", "make_agent"}


class Fault(Exception):
    """Why there is no mark."""


def judge(
    sheet: dict[str, Any], notebook: str | list[str], tasks: list[str], seconds: float
) -> Iterator[dict[str, Any]]:
    """News of each task as it begins and as it ends. `notebook` is a path, or the cells' texts."""
    set_work = Sheet(**sheet)
    try:
        cells, stamp = read_notebook(Path(notebook)) if type(notebook) is str else (notebook, None)
    except OthelloError as error:
        yield {"unreadable": str(error)}
        return
    if stamp not in (None, set_work.stamp):
        yield {"note": OTHER_SHEET}
    hand_in = HandIn(list(cells))
    for task in tasks:
        patience = 10 if task == RUN else 3 if _is_agent(set_work, task) else 1
        yield {"seconds": patience * seconds}
        try:
            if task == RUN:
                yield {"task": task, "fault": None, **_train(set_work, hand_in)}
            else:
                _examine(set_work, hand_in, task)
                yield {"task": task, "fault": None}
        except Fault as fault:
            yield {"task": task, "fault": str(fault)[:3000]}


def _examine(sheet: Sheet, hand_in: HandIn, name: str) -> None:
    if missing := hand_in.why_missing(name):
        raise Fault(missing)
    exercise = sheet.exercises[name]
    # A trial may itself hand over one of the library's functions.
    given = jax.tree.leaves([trial.case.arguments for trial in draw_trials(exercise, HIDDEN)])
    handed_over = set(map(library_name, filter(callable, given)))

    def on_trials(function: Callable) -> None:
        fault = find_fault(exercise, function, HIDDEN)
        if fault:
            raise Fault("It returns nothing." if fault == NOT_WRITTEN else fault)

    function = _own_work(sheet, hand_in, name, on_trials, handed_over)
    if _is_agent(sheet, name) and not (findings := _probed(function, PROBE_GAMES)):
        raise Fault(f"It fails a probe.\n{findings}")


def _train(sheet: Sheet, hand_in: HandIn) -> dict[str, Any]:
    name, games = AGENTS[sheet.number]
    if missing := hand_in.why_missing(name):
        raise Fault(f"{name}: {missing}")
    findings = []

    def probe(made: Callable) -> None:
        findings.append(_probed(made, max(PROBE_GAMES, 2 * games)))  # a slow learner needs more

    make_agent = _own_work(sheet, hand_in, name, probe, set())
    try:
        run = api.train(make_agent, games=games, seed=0, test_against=(), progress=False)
        match = api.match(run.player.renamed("It"), "heur", progress=False)
    except Exception as error:
        raise Fault(str(error)) from None
    return {"score": match.score, "words": f"{findings[0]}\nAfter {games:,} games: {match}."}


def _own_work(
    sheet: Sheet, hand_in: HandIn, name: str, trial: Callable[[Callable], None], allowed: set
) -> Callable:
    """The learner's function, if it passes the trial without the library's answers."""
    forbidden = (sheet.exercises.keys() | _WAYS_TO_THE_ANSWER) - allowed
    fault = None
    with watching_for(forbidden) as borrowed:
        namespace, needs, troubles = hand_in.build(name)
        function: Any = namespace.get(name)
        used = (library_name(namespace[each]) for each in sorted(needs & namespace.keys()))
        borrowed += filter(None, [library_name(function), *forbidden.intersection(used)])
        try:
            if not callable(function):
                raise Fault(
                    f"{name} is not a function." if name in namespace else "It was not made."
                )
            if not borrowed:
                trial(function)
        except Fault as found:
            fault = str(found)
        except BaseException as error:  # such as from sys.exit(), which no trial catches
            fault = f"It tried to end the program, with {error!r}."
    if borrowed:
        raise Fault(f"It uses the library's {borrowed[0]}, and not code of your own.")
    if fault:
        helpers = [each for each in sheet.exercises if each in needs - {name}]
        uses = [f"It depends on your {', '.join(helpers)}."] if helpers else []
        raise Fault("\n".join([*troubles, fault, *uses]))
    return function


def _probed(make_agent: Callable, games: int) -> Any:
    try:
        return api.probe(make_agent, games=games)
    except Exception as error:
        raise Fault(str(error)) from None


def _is_agent(sheet: Sheet, name: str) -> bool:
    return name.startswith("make_") and name not in sheet.problems
