"""Each exercise's check, against right and wrong answers, and its place in the lesson."""

import inspect
import re
import subprocess
import symtable
import sys
import textwrap
from itertools import takewhile

import jax
import optax
import pytest
from answers import ALSO_RIGHT, ANSWERS, named
from lessons import LESSONS, cells, exercise_name, tagged

import othello_lib as ol
from othello_course import exercises as teach
from othello_course.exercises import EXERCISES, answer, check
from othello_course.exercises.exercise import draw_trials, is_right, mistaken, outcomes

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("fresh_kernel")]

STUBS = {
    exercise_name(cell): cell.source
    for number in LESSONS
    for cell in cells(number, "code")
    if tagged(cell, "exercise")
}


def run(cell):
    notebook = {"__name__": "__main__", "check": check}
    exec(textwrap.dedent(cell), notebook)
    return notebook


def shown(name):
    return answer(name).markdown.removeprefix("```python").removesuffix("```")


def test_importing_check_loads_no_charts():
    code = "import sys; from othello_lib.toolbox import check; print('matplotlib' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_every_exercise_of_any_lesson_has_one_check_and_answers_to_try():
    assert set(STUBS) == set(EXERCISES) == set(ANSWERS)
    assert sum(map(len, teach._LESSONS)) == len(EXERCISES)
    assert all(len(wrong) >= 2 for _, wrong in ANSWERS.values())


@pytest.mark.parametrize(
    ("name", "right"),
    [*((name, right) for name, (right, _) in ANSWERS.items()), *ALSO_RIGHT],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_right_answers_pass_and_are_handed_back(name, right, capsys):
    attempt = named(name, right)
    assert check(attempt).__wrapped__ is attempt, capsys.readouterr().out
    assert capsys.readouterr().out.startswith("✓")


@pytest.mark.parametrize(
    ("name", "wrong", "hint"),
    [
        pytest.param(name, *each, marks=[pytest.mark.full] if n else [])
        for name, (_, wrong) in ANSWERS.items()
        for n, each in enumerate(wrong)
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_wrong_answers_get_their_hint(name, wrong, hint, capsys):
    assert check(named(name, wrong)).__wrapped__ is EXERCISES[name].reference
    said = capsys.readouterr().out
    assert said.startswith("✗")
    assert hint in said


@pytest.mark.parametrize("name", EXERCISES)
def test_every_edit_that_earns_a_hint_makes_the_reference_wrong(name):
    exercise = EXERCISES[name]
    trials = draw_trials(exercise, 0)[::-1]
    for hint in exercise.mistakes:
        found = outcomes(exercise, mistaken(exercise, hint), [each.case for each in trials])
        for trial, (result, _, _) in zip(trials, found, strict=True):
            assert not isinstance(result, NameError), hint
            if not is_right(exercise, trial, result):
                break
        else:
            pytest.fail(f"The edit changes no result: {hint}")


@pytest.mark.parametrize("name", STUBS)
def test_a_stub_gets_one_line_and_has_the_references_arguments(name, capsys):
    scope = {"optax": optax}
    exec(STUBS[name], scope)
    assert check(scope[name]).__wrapped__ is EXERCISES[name].reference
    assert capsys.readouterr().out.splitlines() == [
        f"… {name} returns nothing yet, so the lesson goes on with the library's."
    ]
    parameters = (inspect.signature(f).parameters for f in (scope[name], EXERCISES[name].reference))
    assert list(next(parameters)) == list(next(parameters))


def test_a_check_that_is_run_twice_judges_the_same_attempt(capsys):
    check(check(named("mean_score", lambda wins, draws, losses: wins / (wins + draws + losses))))
    assert capsys.readouterr().out.count("count a draw as a loss") == 2


def test_a_recursive_answer_that_is_checked_twice_does_not_call_the_librarys(capsys):
    notebook = {"__name__": "__main__", "check": check, "children": EXERCISES["children"].reference}
    wrong = shown("full_search").replace(
        "evaluate(position, side), 1", "evaluate(position, side), 0"
    )
    exec(wrong + 2 * "\nfull_search = check(full_search)", notebook)
    said = capsys.readouterr().out
    assert said.startswith("✗")
    assert said == 2 * said[: len(said) // 2]
    assert notebook["full_search"].__wrapped__ is EXERCISES["full_search"].reference


def test_a_fault_in_an_earlier_answer_is_laid_at_its_own_door(capsys):
    run("""
        def step(bits, direction):
            return bits << direction if direction > 0 else bits >> -direction
        def onto(theirs, bits, direction):
            return theirs & step(bits, direction)
        def run_from(origin, theirs, direction):
            run = onto(theirs, origin, direction)
            for _ in range(5):
                run |= onto(theirs, run, direction)
            return run
        check(run_from)
    """)
    said = capsys.readouterr().out
    assert said.startswith("✗ run_from: It calls your step, so put that right first.")
    assert "step: Discs wrap round" in said


def test_an_earlier_answer_that_is_right_is_not_blamed(capsys):
    run("""
        def expected_score(lead):
            return 1 / (1 + 10 ** (-lead / 400))
        def surplus_points(ratings, points):
            return (points - expected_score(ratings[:, None] - ratings)).sum(axis=1)
        check(surplus_points)
    """)
    assert capsys.readouterr().out.startswith(
        "✗ surplus_points: The expected score is for one game"
    )


def test_a_helper_is_not_mistaken_for_another_lessons_exercise(capsys):
    run("""
        def step(wins, games):
            return wins / games
        def mean_score(wins, draws, losses):
            return step(wins, wins + draws + losses)
        check(mean_score)
    """)
    assert capsys.readouterr().out.startswith("✗ mean_score: You count a draw as a loss")


@pytest.mark.parametrize("name", ["mean_score", "one_step_target"])
def test_printing_the_result_gets_a_hint_to_return_it(name, capsys):
    check(named(name, lambda *given: print(ANSWERS[name][0](*given))))
    hint, _ = capsys.readouterr().out.splitlines()
    assert hint == f"✗ {name}: It prints, but returns nothing. Hand the result back with `return`."


def test_only_the_example_shows_what_an_answer_printed(capsys):
    check(named("mean_score", lambda wins, draws, losses: print(draws) or wins))
    assert capsys.readouterr().out.splitlines()[1:4] == [
        "  For example, with wins=0, draws=1, losses=1, the result should be 0.25, but yours is 0.",
        "  It printed:",
        "1",
    ]


def test_the_example_is_the_smallest_that_differs(capsys):
    right = EXERCISES["standard_error"].reference
    check(named("standard_error", lambda samples: right(samples[:3])))
    assert re.search(r"samples=\[([^,]+, ){3}[^,]+\], the result", capsys.readouterr().out)


def test_an_answer_that_raises_is_told_without_a_traceback(capsys):
    check(named("mean_score", lambda wins, draws, losses: undefined))  # noqa: F821
    assert "raised NameError: name 'undefined' is not defined" in capsys.readouterr().out


def test_an_error_inside_the_library_is_shown_at_the_learners_line(capsys):
    run("""
        from othello_lib.agents.td import epsilon_greedy
        def mean_score(wins, draws, losses):
            return epsilon_greedy(None, wins, draws, losses)
        check(mean_score)
    """)
    assert "See mean_score, at line 4 of its cell" in capsys.readouterr().out


@pytest.mark.parametrize("body", ["return 5", "return []", "return wins", "print(wins)"])
def test_the_shortest_answers_are_not_taken_for_the_stub(body, capsys):
    run(f"def mean_score(wins, draws, losses):\n    'Points.'\n    {body}\ncheck(mean_score)")
    assert capsys.readouterr().out.startswith("✗")


def test_an_answer_is_compiled_again_when_its_helper_has_changed(capsys):
    run("""
        from othello_lib.toolbox import bitboard, landing_squares
        def step(bits, way):
            return (bits << way if way > 0 else bits >> -way) & mask(way)
        for mask in lambda way: ~bitboard(0), lambda way: bitboard(landing_squares(way)):
            check(step)
    """)
    assert re.findall("[✓✗]", capsys.readouterr().out) == ["✗", "✓"]


@pytest.mark.parametrize("name", EXERCISES)
def test_the_answer_shown_can_be_pasted_below_the_lessons_earlier_answers(name, capsys):
    """With nothing else around it, so that it does not depend on what a lesson imports."""
    lesson = teach._lesson_of(name)
    scope = {earlier: lesson[earlier].reference for earlier in takewhile(name.__ne__, lesson)}
    exec(shown(name), scope)
    assert check(scope[name]).__wrapped__ is scope[name], capsys.readouterr().out


@pytest.mark.parametrize("number", LESSONS)
def test_a_pasted_answer_and_its_lesson_do_not_spoil_each_others_names(number):
    def names(source):
        return symtable.symtable(source, "cell", "exec").get_symbols()

    code = cells(number, "code")
    taken = {name.get_name() for cell in code for name in names(cell.source) if name.is_assigned()}
    for exercise in (exercise_name(cell) for cell in code if tagged(cell, "exercise")):
        assert {name.get_name() for name in names(shown(exercise))} & taken == {exercise}


@pytest.mark.parametrize("given", [3, len, "mean_score"])
def test_checking_something_that_is_no_exercise(given):
    with pytest.raises(ol.OthelloError, match=r"check\(mean_score\)"):
        check(given)


def test_a_retired_exercise_is_sent_to_the_new_lesson():
    with pytest.raises(ol.OthelloError, match=r"no exercise called td_target.*othello reset"):
        run("def td_target(reward, discount, next_value): ...\ncheck(td_target)")


@pytest.mark.parametrize("name", EXERCISES)
def test_the_answer_shown_imports_only_public_names(name):
    for home in re.findall(r"^(?:from|import) (\S+)", shown(name), re.MULTILINE):
        assert "._" not in home
        assert re.fullmatch(r"othello_lib(\.toolbox|\.agents\.\w+)?|(?!othello_).+", home)


class Trained(Exception):
    pass


@pytest.mark.parametrize(
    ("number", "trained"),
    [
        ("04", {"sarsa_step", "played_value"}),
        ("05", {"td_lambda_step", "trace_step"}),
        ("06", {"make_double_q", "double_q_step", "double_q_target", "double_estimate"}),
    ],
)
@pytest.mark.full
def test_a_passing_answer_is_what_the_lesson_trains_with(number, trained, monkeypatch):
    """Solves every exercise, and notes which answers the first training's first step calls."""
    called, scope = set(), {}

    def noted(name):
        exec(shown(name), scope)
        pasted = scope[name]
        return named(name, lambda *given, **more: called.add(name) or pasted(*given, **more))

    def train(make_agent, **settings):
        called.clear()
        agent, key = make_agent(ol.Env()), jax.random.key(0)
        jax.eval_shape(agent.step, *jax.eval_shape(agent.init, key), key, 0.0)
        raise Trained

    monkeypatch.setattr(ol, "train", train)
    monkeypatch.setattr(ol, "probe", lambda *_, **__: None)
    with pytest.raises(Trained):
        for cell in cells(number, "code"):
            if tagged(cell, "exercise"):
                scope[exercise_name(cell)] = noted(exercise_name(cell))
            else:
                exec(cell.source, scope)
    assert called == trained
