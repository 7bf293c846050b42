"""What earns a mark, and what does not."""

import inspect
from pathlib import Path

import nbformat
import pytest
from answers import ANSWERS, named
from hand_ins import faults, filled_in, right_answer, sheet_of
from lessons import LESSONS

from othello_course.classroom.examining import AGENTS, MAKERS, Examiner
from othello_course.classroom.handout import handout
from othello_course.classroom.sheet import Sheet
from othello_course.exercises import EXERCISES
from othello_course.exercises.exercise import draw_trials

RATINGS = sheet_of("09")
THEIRS = "from othello_course.ratings.elo import expected_score as theirs\n"
COURSE = "import othello_course.exercises as course\n"
SLOW = ["train('q', games=10**9)", "match('rand', 'heur')", "league(field=True)", "Board()"]
HEAD = "def expected_score(lead):\n    "


def lost(sheet, notebook):
    return {name: fault for name, fault in faults(sheet, notebook).items() if fault}


def alone(number, name, answer):
    """The fault of this answer, in a notebook whose other exercises are not written."""
    sheet = sheet_of(number)
    notebook = filled_in(sheet, **dict.fromkeys(sheet.rubric.exercises, "") | {name: answer})
    return faults(sheet, notebook, [name])[name]


def with_cells(notebook, *sources, at=None):
    at = len(notebook.cells) if at is None else at
    notebook.cells[at:at] = map(nbformat.v4.new_code_cell, sources)
    return notebook


@pytest.mark.parametrize("number", LESSONS)
def test_a_blank_notebook_gets_nothing(number):
    sheet = sheet_of(number, 1)
    assert set(faults(sheet, handout(sheet)).values()) == {"It is not written."}


@pytest.mark.parametrize(
    "number", [n if n in ("02", "09") else pytest.param(n, marks=pytest.mark.full) for n in LESSONS]
)
def test_right_answers_get_everything(number):
    assert lost(sheet_of(number), filled_in(sheet_of(number))) == {}


@pytest.mark.parametrize(
    "cheat",
    [
        "from othello_course.ratings.elo import expected_score",
        "from othello_course.ratings.elo import *",
        f"{THEIRS}expected_score = theirs",
        f"{THEIRS}import functools\nexpected_score = functools.partial(theirs)",
        f"{THEIRS}{HEAD}return theirs(lead)",
        f"{HEAD}{THEIRS}    return np.vectorize(theirs)(lead)",
        f"{HEAD}import othello_course as course\n    "
        "return getattr(course.ratings.elo, 'expected' + '_score')(lead)",
        f"{COURSE}{HEAD}return course.EXERCISES['expected_score'].reference(lead)",
    ],
)
def test_the_librarys_answer_earns_nothing(cheat):
    notebook = filled_in(RATINGS, expected_score=cheat)
    found = lost(RATINGS, notebook)
    assert list(found) == ["expected_score", "surplus_points", "fit_elo"]
    assert all("the library's expected_score" in fault for fault in found.values())


@pytest.mark.parametrize(
    "cheat",
    [
        f"{HEAD}return 0\nother = check(expected_score)\n{HEAD}return other(lead)",
        f"{COURSE}{HEAD}exec(course.answer('expected_score').markdown[9:-3], globals())",
    ],
)
def test_neither_check_nor_answer_hands_it_over(cheat):
    assert "expected_score" in lost(RATINGS, filled_in(RATINGS, expected_score=cheat))


@pytest.mark.slow
@pytest.mark.parametrize(
    "number, name, cheat",
    [
        (
            "03",
            "move_value",
            "import othello_lib as ol\n"
            "def move_value(env, network, weights, games, moves):\n"
            "    values = ol.afterstate_values(env, games, lambda obs: network(weights, obs))\n"
            "    return values[jnp.arange(5), moves]",
        ),
        (
            "02",
            "positional_value",
            "def positional_value(position, move, weights):\n"
            "    return ol.move_values(positional_player('it', weights), position)[move]",
        ),
        (
            "01",
            "step",
            "@jax.jit\ndef nudge(bits):\n    return ol.game.rules.step(bits, EAST)\n"
            "nudge(bitboard(1))\n"
            "def step(bits, direction):\n    return nudge(bits)",
        ),
        (
            "01",
            "legal_moves",
            "def legal_moves(state):\n    return ol.game.rules.is_over(state)",
        ),
    ],
)
def test_nor_may_another_function_of_the_librarys_do_the_work(number, name, cheat):
    assert "It uses the library's" in alone(number, name, cheat)


def first_in(folder):
    """The lesson and the name of the first exercise whose reference is in this folder."""
    return next(
        (number, name)
        for number in LESSONS
        for name in sheet_of(number).rubric.exercises
        if f"/{folder}/" in Path(inspect.getfile(EXERCISES[name].reference)).as_posix()
    )


@pytest.mark.parametrize("folder", ["othello_course/exercises", "othello_lib/agents"])
def test_a_reference_may_not_be_called_wherever_it_is_but_may_be_written_again(folder):
    number, name = first_in(folder)
    module = EXERCISES[name].reference.__module__
    cheat = f"def {name}(*given):\n    from {module} import {name}\n    return {name}(*given)"
    assert alone(number, name, right_answer(sheet_of(number), name)) is None
    assert f"It uses the library's {name}," in alone(number, name, cheat)


@pytest.mark.slow
@pytest.mark.parametrize("method", [pytest.param("q", marks=pytest.mark.full), "sarsa"])
def test_nor_may_one_of_its_agents_stand_for_the_learners(method):
    name = AGENTS["04"][0]
    cheat = f"from othello_lib.agents import {method} as theirs\n"
    cheat += f"def {name}(env, *_, **__):\n    return theirs.make_agent(env)"
    assert "It uses the library's make_" in alone("04", name, cheat)


@pytest.mark.full
@pytest.mark.parametrize("number", ["03", "04", "05", "06", "07", "08"])
def test_an_answer_in_other_words_is_not_charged_with_borrowing(number):
    names = sheet_of(number).rubric.exercises
    for name in names.keys() - MAKERS:  # `named` has no defaults, which a probe needs
        Examiner(name, names, None).assert_right(named(name, ANSWERS[name][0]))


def test_an_answer_that_knows_only_the_checks_trials_earns_nothing():
    sheet = Sheet("02")
    known = {t.case.arguments: t.expected for t in draw_trials(EXERCISES["mean_score"])}
    notebook = filled_in(sheet, mean_score=f"def mean_score(*a):\n    return {known}.get(a, 0.5)")
    assert list(lost(sheet, notebook)) == ["mean_score"]


def test_a_missing_bracket_costs_only_what_depends_on_it():
    found = lost(RATINGS, filled_in(RATINGS, expected_score=f"{HEAD}return (1 / lead"))
    assert list(found) == ["expected_score", "surplus_points", "fit_elo"]
    assert all("'(' was never closed" in fault for fault in found.values())


def test_a_wrong_function_costs_those_that_use_it_and_they_are_told():
    found = lost(RATINGS, filled_in(RATINGS, expected_score=f"{HEAD}return 0 * lead"))
    assert list(found) == ["expected_score", "surplus_points", "fit_elo"]
    assert "depends on your expected_score" in found["surplus_points"]


def test_a_wrong_answer_is_told_its_symptom_and_line():
    found = lost(RATINGS, filled_in(RATINGS, find_cycles="def find_cycles(b):\n    return b.nope"))
    assert "AttributeError" in found["find_cycles"] and "return b.nope" in found["find_cycles"]


def test_sys_exit_in_a_function_costs_that_function():
    answer = "import sys\ndef find_cycles(beats):\n    sys.exit(3)"
    assert lost(RATINGS, filled_in(RATINGS, find_cycles=answer)) == {
        "find_cycles": "It tried to end the program, with SystemExit(3)."
    }


@pytest.mark.filterwarnings("ignore:To exit")
def test_broken_cells_trainings_and_shell_commands_cost_nothing(tmp_path):
    litter = ["raise SystemExit", "1 +", "input()", "%pip install nothing", "%nonsense", "\0"]
    litter += [f"!echo > {tmp_path}/ran", f"said = !echo > {tmp_path}/ran"]
    litter += [f"ol.{work}, open(r'{tmp_path}/ran', 'w')" for work in SLOW]
    assert lost(RATINGS, with_cells(filled_in(RATINGS), *litter, at=3)) == {}
    assert not (tmp_path / "ran").exists()


def test_the_courses_own_statements_are_run_only_for_a_name_that_is_asked_for(tmp_path):
    course = [
        f"open(r'{tmp_path}/shown', 'w').close()\nslow = open(r'{tmp_path}/set', 'w').close()",
        "import jax\nten = jax.numpy.arange(5)\nten = ten.sum()\nscale = 400",
    ]
    compiled = "import jax\nbase = jax.jit(lambda: float(ten))\n"
    answer = f"{compiled}{HEAD}return 1 / (1 + float(base()) ** (-np.asarray(lead) / scale))"
    sheet = Sheet("09")
    sheet.rubric.course_cells.extend(course)
    reworded = [f"# A learner's remark\n{cell}".replace(" = ", "=") for cell in course]
    notebook = with_cells(filled_in(sheet, expected_score=answer), "scale = 1", *reworded, at=3)
    assert lost(sheet, notebook) == {}
    assert list(tmp_path.iterdir()) == []


def test_the_order_of_the_cells_does_not_matter():
    answer = f"{HEAD}return 1 / (1 + BASE ** (-np.asarray(lead) / 400))"
    notebook = with_cells(
        filled_in(RATINGS, expected_score=answer), "TEN = 10", "BASE = np.sqrt(TEN**2)"
    )
    notebook.cells.reverse()
    assert lost(RATINGS, notebook) == {}


@pytest.mark.parametrize(
    "answer",
    [
        "%%time\n" + right_answer(RATINGS, "expected_score"),
        "%matplotlib inline\n" + right_answer(RATINGS, "expected_score") + "\nprint(undefined)",
        f"K = {{}}\nK['scale'] = 400\nK.update(base=10)\n{HEAD}"
        "return 1 / (1 + K['base'] ** (-np.asarray(lead) / K['scale']))",
        # The lesson sets `points` too, further down.
        f"points = 400\n{HEAD}print(lead)\n    return 1 / (1 + 10 ** (-np.asarray(lead) / points))",
    ],
)
def test_a_right_answer_may_be_written_in_many_ways(answer):
    notebook = filled_in(RATINGS, expected_score=answer)
    assert faults(RATINGS, notebook, ["expected_score"]) == {"expected_score": None}


def test_a_function_counts_at_its_check_or_as_last_defined_but_not_in_between():
    notebook = filled_in(RATINGS, expected_score=f"{HEAD}return 0.5")
    assert (
        lost(RATINGS, with_cells(notebook, right_answer(RATINGS, "expected_score"), f"{HEAD}..."))
        == {}
    )
    assert "expected_score" in lost(RATINGS, with_cells(notebook, f"{HEAD}return 0.5"))
    assert lost(RATINGS, with_cells(filled_in(RATINGS), f"{HEAD}return 0.5")) == {}


@pytest.mark.full
def test_a_whole_agent_must_pass_the_probes():
    sheet, name = sheet_of("04"), AGENTS["04"][0]
    answer = f"""{right_answer(sheet, name)}
right = {name}
def {name}(env, *given, **settings):
    agent = right(env, *given, **settings)
    def idle(weights, *others):
        return weights, *agent.step(weights, *others)[1:]
    # It learns only in the made-up game of the trials.
    return ol.Agent(agent.network, agent.init, idle, env) if isinstance(env, ol.Env) else agent
"""
    found = faults(sheet, filled_in(sheet, **{name: answer}), [name])
    assert found[name].startswith("It fails a probe.\n✗ reward")
