"""Each exercise's check, against right and wrong answers, and its place in the lesson."""

import inspect
import re
from itertools import takewhile

import pytest
from answers import ANSWERS, named
from lessons import LESSONS, cells, exercise_name, tagged

import othello_lib as ol
from othello_lib import teach
from othello_lib.files import DATA
from othello_lib.teach import EXERCISES, answer, check

STUBS = {
    exercise_name(cell): cell.source
    for number in LESSONS
    for cell in cells(number, "code")
    if tagged(cell, "exercise")
}


@pytest.fixture(autouse=True)
def fresh_kernel(monkeypatch):
    monkeypatch.setattr(teach, "_attempts", {})


def test_every_exercise_is_in_a_lesson_and_has_answers_to_try():
    assert set(STUBS) <= set(EXERCISES) == set(ANSWERS)
    assert all(len(wrong) >= 2 for _, wrong in ANSWERS.values())


@pytest.mark.parametrize("name", EXERCISES)
def test_right_answers_pass_and_are_handed_back(name, capsys):
    for right in (EXERCISES[name].reference, ANSWERS[name][0]):
        attempt = named(name, right)
        assert check(attempt) is attempt
        assert capsys.readouterr().out.startswith("✓")


@pytest.mark.parametrize(
    ("name", "wrong", "hint"),
    [(name, *each) for name, (_, wrong) in ANSWERS.items() for each in wrong],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_wrong_answers_get_their_hint(name, wrong, hint, capsys):
    assert check(named(name, wrong)) is EXERCISES[name].reference
    said = capsys.readouterr().out
    assert said.startswith("✗")
    assert hint in said


@pytest.mark.parametrize("name", STUBS)
def test_a_stub_gets_one_line_and_has_the_references_arguments(name, capsys):
    scope = {}
    exec(STUBS[name], scope)
    assert check(scope[name]) is EXERCISES[name].reference
    assert capsys.readouterr().out.splitlines() == [
        f"… {name} returns nothing yet, so the lesson goes on with the library's."
    ]
    parameters = (inspect.signature(f).parameters for f in (scope[name], EXERCISES[name].reference))
    assert list(next(parameters)) == list(next(parameters))


def test_a_check_that_is_run_twice_judges_the_same_attempt(capsys):
    check(check(named("td_target", lambda reward, discount, value: reward + value)))
    assert capsys.readouterr().out.count("bootstraps from a finished game") == 2


def test_an_answer_that_raises_is_told_without_a_traceback(capsys):
    check(named("td_target", lambda reward, discount, value: undefined))  # noqa: F821
    assert "raised NameError: name 'undefined' is not defined" in capsys.readouterr().out


@pytest.mark.parametrize("name", EXERCISES)
def test_the_answer_shown_can_be_pasted_below_the_lessons_earlier_answers(name, capsys):
    """With nothing else around it, so that it does not depend on what a lesson imports."""
    lesson = next(lesson for lesson in teach._LESSONS if name in lesson)
    scope = {earlier: lesson[earlier].reference for earlier in takewhile(name.__ne__, lesson)}
    exec(answer(name).markdown.removeprefix("```python").removesuffix("```"), scope)
    assert check(scope[name]) is scope[name], capsys.readouterr().out


@pytest.mark.parametrize("given", [3, len, "td_target"])
def test_checking_something_that_is_no_exercise(given):
    with pytest.raises(ol.OthelloError, match=r"check\(td_target\)"):
        check(given)


@pytest.mark.parametrize(
    ("number", "trained"),
    [
        ("03", {"td_target", "linear_schedule", "squared_error_signal"}),
        ("04", {"q_target", "sarsa_target"}),
        ("05", {"accumulate_trace", "late_schedule"}),
        ("06", {"double_q_target"}),
        ("07", {"boltzmann_chances"}),
        ("10", {"tuple_step"}),
    ],
)
def test_a_passing_answer_is_what_the_lesson_trains_with(number, trained, monkeypatch):
    """Solves every exercise and runs the training cells, noting what `ol.train` is given."""
    given, solved, scope = [], {}, {}

    def train(method, **settings):
        given.extend(value for value in settings.values() if callable(value))
        return ol.load_run(DATA / "van-der-ree" / "td-self" / "agent.npz")

    monkeypatch.setattr(ol, "train", train)
    code = cells(number, "code")
    for cell in code:
        if tagged(cell, "exercise"):
            name = exercise_name(cell)
            scope[name] = solved[name] = named(name, ANSWERS[name][0])
        elif re.search(r"\bimport |train\(", cell.source):
            exec(cell.source, scope)
        elif "= check(" in cell.source:
            exec(cell.source.splitlines()[0], scope)
    assert set(given) == {solved[name] for name in trained}


@pytest.mark.parametrize(("kind", "mark"), [(float, "✓"), (int, "✗")])
def test_the_trial_trees_have_leaves_like_the_lessons(kind, mark, capsys):
    def negamax(tree):
        return tree if isinstance(tree, kind) else max(-negamax(child) for child in tree)

    check(negamax)
    assert capsys.readouterr().out.startswith(mark)
