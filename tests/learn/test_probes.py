"""The probes pass sound agents, and name each planted bug."""

import inspect

import pytest

import othello_lib as ol
from othello_course.exercises.source import edited, globals_used
from othello_lib.agents import double_q, lspi, q, sarsa, td, td_lambda
from othello_lib.learn import probes

TARGET = "reward + discount * "
ALL = ("reward", "end of the game", "sign", "pass", "legal moves", "choice")


def plant_bug(monkeypatch, module, right, wrong):
    """Edit the one function with this text, among those that the agent's step calls."""
    called = globals_used(getattr(module, f"{module.__name__.rpartition('.')[2]}_step"))
    functions = {name: each for name, each in called.items() if inspect.isfunction(each)}
    if module is td:
        del functions["move_value"]  # the bug is in the target
    (name,) = (name for name in functions if right in inspect.getsource(functions[name]))
    monkeypatch.setattr(module, name, edited(functions[name], {right: wrong}))


def test_the_known_answers_are_the_solvers():
    def value(position):
        lead = max(ol.solve(position).values())
        return (lead > 0) - (lead < 0)

    lines = {name: ol.Position.from_text(text) for name, text in probes._LINES.items()}
    probed = {name: start.play(*start.legal_moves) for name, start in lines.items()}
    known = {"win": 1, "loss": -1} | {each.line: each.value for each in probes._VALUE_PROBES}
    assert {name: value(position) for name, position in probed.items()} == known
    assert (
        probed["they pass"].play(*probed["they pass"].legal_moves).to_move
        == probed["they pass"].to_move
    )
    for text, best in probes._CHOICES.items():
        position = ol.Position.from_text(text)
        for move in position.legal_moves:
            after = position.play(move)
            sign = 1 if after.to_move == position.to_move else -1
            assert sign * value(after) == (1 if move == best else -1)


def also_at_length(*cases):
    return [pytest.param(*case, marks=pytest.mark.full) for case in cases]


@pytest.mark.slow
@pytest.mark.parametrize(
    "module", [q, *also_at_length([sarsa], [td], [td_lambda], [double_q], [lspi])]
)
def test_our_agents_pass(module):
    findings = ol.probe(module.make_agent)
    assert findings and findings.passed == ALL, findings


@pytest.mark.slow
@pytest.mark.parametrize(
    ("module", "right", "wrong", "probe"),
    [
        (q, TARGET, "reward + jnp.where(discount > 0, 1, -1) * ", "end of the game"),
        (q, TARGET, "reward + abs(discount) * ", "sign"),
        (q, TARGET, "reward - abs(discount) * ", "pass"),
        (q, "jnp.where(next_legal, next_values, -jnp.inf).max", "next_values.max", "legal moves"),
        *also_at_length(
            (q, TARGET, "discount * ", "reward"),
            (q, "weight + scale * update", "weight", "reward"),
            (
                q,
                "jnp.where(next_legal, next_values, -jnp.inf)",
                "(next_legal * next_values)",
                "legal moves",
            ),
            (td, TARGET, "reward + abs(discount) * ", "sign"),
            (td, TARGET, "reward - abs(discount) * ", "pass"),
            (sarsa, TARGET, "reward + abs(discount) * ", "sign"),
        ),
    ],
)
def test_a_planted_bug_is_named(monkeypatch, module, right, wrong, probe):
    plant_bug(monkeypatch, module, right, wrong)
    findings = ol.probe(module.make_agent, games=10_000)
    assert not findings and findings.failed == probe, findings
    assert f"✗ {probe}: " in repr(findings)


@pytest.mark.slow
def test_a_probe_that_runs_out_of_time_says_so(monkeypatch):
    monkeypatch.setattr(probes, "MOST_SECONDS", 0)
    findings = ol.probe(q.make_agent)
    assert findings.failed == "reward"
    assert "Time ran out after only 0 games" in findings.advice


def test_probe_asks_for_the_function_and_not_the_agent():
    with pytest.raises(ol.OthelloError, match=r"make_agent\(env\)"):
        ol.probe(q.make_agent(ol.Env()))
