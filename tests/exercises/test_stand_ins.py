"""The library's answers in the place of a learner's: what they call, and who gets the credit."""

import ast
import inspect
import pickle
import re

import cloudpickle
import jax
import jax.numpy as jnp
import numpy as np
import pytest
from answers import named
from IPython.core.interactiveshell import InteractiveShell
from lessons import LESSONS, cells, tagged

import othello_lib as ol
from othello_course import exercises as teach
from othello_course.exercises import EXERCISES, check
from othello_course.exercises.exercise import draw_trials
from othello_course.exercises.source import globals_used
from othello_lib.show.credits import crediting

pytestmark = pytest.mark.usefixtures("fresh_kernel")


def exercises_reached(function, lesson, seen):
    """The lesson's other exercises that it calls, by whatever name and through whatever helper."""
    references = {exercise.reference: name for name, exercise in lesson.items()}
    for used in filter(inspect.isfunction, globals_used(function).values()):
        if used not in seen and used.__module__.startswith("othello_"):
            seen.add(used)
            yield from [references[used]] if used in references else []
            yield from exercises_reached(used, lesson, seen)


CALLS = [
    (name, helper)
    for lesson in teach._LESSONS
    for name, exercise in lesson.items()
    for helper in exercises_reached(exercise.reference, lesson, {exercise.reference})
]


def unsolved(name):
    return check(named(name, lambda *given: None))


def solved(name, calls=None):
    def answer(*given):
        if calls is not None:
            calls.append(name)
        return EXERCISES[name].reference(*given)

    return check(named(name, answer))


@pytest.fixture
def quick_checks(monkeypatch):
    """Passes whatever returns something, on the first trial."""

    def fault(name, function):
        first = EXERCISES[name].draw(np.random.default_rng(0), 1)
        return "not written" if function(*first.arguments) is None else None

    monkeypatch.setattr(teach, "_fault", fault)


def test_the_calls_between_exercises_are_found():
    expected = {("make_q", "played_value"), ("plain_search", "ucb_scores"), ("legal_moves", "step")}
    assert expected <= set(CALLS)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "helper"), CALLS)
@pytest.mark.parametrize("helper_first", [True, False])
def test_a_stand_in_calls_every_answer_that_has_passed(name, helper, helper_first, quick_checks):
    calls = []
    if helper_first:
        solved(helper, calls)
    stand_in = unsolved(name)
    if not helper_first:
        solved(helper, calls)
    calls.clear()
    rng = np.random.default_rng(0)
    for size in [8, 1] * 5:
        made = stand_in(*EXERCISES[name].draw(rng, size).arguments)
        if isinstance(made, ol.Agent) and not made.compiled:
            EXERCISES[name].tidy(made)  # which takes a step
        elif isinstance(made, ol.Agent):
            key = jax.random.key(0)
            jax.eval_shape(made.step, *jax.eval_shape(made.init, key), key, 0.0)
        if calls:
            break
    assert helper in calls


def test_a_stand_in_that_was_bound_early_gives_way_and_comes_back():
    bound, calls = unsolved("expected_score"), []
    solved("expected_score", calls)
    calls.clear()
    assert bound(0.0) == 0.5 and calls == ["expected_score"]
    check(named("expected_score", lambda lead: calls.append("wrong") or lead))
    calls.clear()
    assert bound(0.0) == 0.5 and calls == []


def test_compiled_code_gives_way_too(quick_checks):
    stand_in = unsolved("reinforce_loss")
    compiled = jax.jit(lambda x: stand_in(x, x))
    assert compiled(jnp.ones(2)) == -1
    check(named("reinforce_loss", lambda *given: 7.0))
    assert compiled(jnp.ones(2)) == 7


def test_the_library_itself_never_calls_a_learners_answer():
    calls = []
    solved("expected_score", calls)
    unsolved("surplus_points")
    calls.clear()
    EXERCISES["surplus_points"].reference(np.zeros(2), np.ones((2, 2)))
    assert calls == []


def test_an_answer_that_only_calls_its_stand_in_does_not_pass(capsys):
    stand_in = unsolved("mean_score")
    check(named("mean_score", stand_in))
    assert capsys.readouterr().out.splitlines()[1].startswith("✗")
    assert stand_in(1, 1, 0) == 0.75


def test_a_stand_in_takes_the_answers_with_it_to_a_studys_workers(quick_checks):
    check(named("expected_score", lambda lead: 0 * lead))
    sent = pickle.loads(cloudpickle.dumps(unsolved("surplus_points")))
    assert list(sent(np.zeros(2), np.array([[0.0, 3], [1, 0]]))) == [3, 1]


@pytest.mark.slow
def test_training_says_whose_code_ran(quick_checks, capsys):
    def said_by_training(method):
        capsys.readouterr()
        ol.train(method, games=1, test_against=(), progress=False)
        return capsys.readouterr().out

    make_q, env = unsolved("make_q"), ol.Env(4)
    assert said_by_training(make_q(env)) == (
        "This training ran the library's best_move_target, make_q, played_value, q_step.\n"
    )
    solved("played_value")
    solved("squared_error_signal")
    assert said_by_training(make_q(env)) == (
        "This training ran your played_value, and the library's best_move_target, make_q, q_step.\n"
    )
    assert said_by_training(solved("make_q")(env)) == "This training ran your make_q.\n"


def test_code_that_uses_no_exercise_credits_nobody(capsys):
    solved("expected_score")
    capsys.readouterr()
    with crediting():
        EXERCISES["expected_score"].reference(0.0)
    assert capsys.readouterr().out == ""


def test_an_exercise_that_trains_by_itself_says_so_once_in_each_cell(capsys):
    arguments = draw_trials(EXERCISES["td_values"])[0].case.arguments
    shell = InteractiveShell.instance()
    try:
        shell.push({"td_values": unsolved("td_values"), "arguments": arguments})
        capsys.readouterr()
        for _ in range(2):
            shell.run_cell("for _ in range(3): td_values(*arguments)", store_history=True)
    finally:
        InteractiveShell.clear_instance()
    assert capsys.readouterr().out == 2 * "This training ran the library's td_values.\n"


@pytest.mark.parametrize("number", LESSONS)
def test_no_label_or_printed_line_calls_what_a_stand_in_made_yours(number):
    code = [cell for cell in cells(number, "code") if not tagged(cell, "exercise")]
    nodes = [node for cell in code for node in ast.walk(ast.parse(cell.source))]
    texts = [node.value for node in nodes if isinstance(node, ast.Constant)]
    assert [text for text in texts if re.search(r"\byou(rs?)?\b", str(text), re.I)] == []
