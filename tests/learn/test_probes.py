"""The probes pass sound agents, and name each planted bug."""

import inspect

import pytest

import othello_lib as ol
from othello_lib.agents import double_q, lspi, q, sarsa, td, td_lambda
from othello_lib.learn import probes

TARGET = "reward + gamma * discount * "
ALL = ("reward", "end of the game", "sign", "pass", "legal moves", "choice")


def with_bug(module, right, wrong):
    source, namespace = inspect.getsource(module), {"__name__": "planted"}
    assert source.count(right) == 1
    exec(source.replace(right, wrong), namespace)
    return namespace["make_agent"]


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
            (q, "optax.apply_updates(weights, change)", "weights", "reward"),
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
def test_a_planted_bug_is_named(module, right, wrong, probe):
    findings = ol.probe(with_bug(module, right, wrong), games=10_000)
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
