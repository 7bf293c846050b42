"""A learner's own agents and functions as the conditions of a study."""

import os
import subprocess
import sys

import optax
import pytest
from small_agents import make_table

import othello_lib as ol
from othello_lib.agents import q
from othello_lib.studies.fingerprint import fingerprint
from othello_lib.studies.storage import agent_path, is_stored, perform, store
from othello_lib.studies.sweeps import by_rate, rate_sweep

CELL = """
import jax
import othello_lib as ol

RATE = 0.01

def grown(weights):
    return jax.tree.map(lambda each: each + RATE, weights)

def make_agent(env, abreast=16):
    net = ol.MLP(hidden=(), size=4)

    def step(weights, games, key, progress):
        games, _, discount = env.step(games, env.legal(games).argmax(1))
        return grown(weights), games, {"games": (discount == 0).sum()}

    return ol.Agent(net, lambda key: (net.init(key), env.reset(key, abreast)), step)
"""


def run_cell(text):
    notebook = {"__name__": "__main__"}
    exec(text, notebook)
    return notebook["make_agent"]


def study_of(method, **more):
    condition = dict(method=method, size=4, games=40, test_against="greedy", **more)
    return ol.Study("mine", {"own": condition}, seeds=1)


@pytest.mark.parametrize(
    ("old", "new", "is_change"),
    [
        ("RATE = 0.01", "RATE = 0.02", True),
        ("each + RATE", "each - RATE", True),
        ("argmax", "argmin", True),
        ("abreast=16", "abreast=8", True),
        ("hidden=()", "hidden=(2,)", True),
        ("RATE = 0.01", "# A comment.\n\nRATE = 0.01\nUNUSED = 1", False),
    ],
)
def test_the_fingerprint_follows_the_code_and_what_it_reads(old, new, is_change):
    before, after = run_cell(CELL), run_cell(CELL.replace(old, new))
    assert (fingerprint(before) != fingerprint(after)) == is_change


def test_the_fingerprint_sees_into_agents_and_optimisers_and_is_alike_in_every_process():
    def of(rate, opponent):
        return fingerprint(q.make_agent(ol.Env(4, opponent), learning_rate=rate))

    assert len({of(0.1, "rand"), of(0.1, "rand"), of(0.2, "rand"), of(0.1, "heur")}) == 3
    assert fingerprint(optax.adam) != fingerprint(optax.sgd)
    program = f"""
import othello_lib as ol
from othello_lib.agents import q
from othello_lib.studies.fingerprint import fingerprint
assert fingerprint(q.make_agent(ol.Env(4, "rand"), learning_rate=0.1)) == {of(0.1, "rand")!r}
"""
    subprocess.run(
        [sys.executable, "-c", program], env=os.environ | {"PYTHONHASHSEED": "7"}, check=True
    )


@pytest.mark.slow
def test_a_notebooks_method_runs_in_a_worker_and_a_change_is_noticed(tmp_path):
    results = ol.reproduce(study_of(run_cell(CELL)), out=tmp_path, workers=1)
    assert results.is_complete and results.player("own").size == 4
    assert ol.load_results(study_of(run_cell(CELL)), tmp_path).records == results.records
    with pytest.raises(ol.OthelloError, match="other code"):
        ol.reproduce(study_of(run_cell(CELL.replace("0.01", "0.02"))), out=tmp_path)
    with pytest.raises(ol.OthelloError, match="other settings: choices"):
        ol.reproduce(study_of(run_cell(CELL), abreast=8), out=tmp_path)


@pytest.mark.full
def test_an_own_rule_and_schedule_are_the_ones_that_train():
    def study(rule):
        own = dict(method="q", games=200, hidden=2, rule=rule, schedule=lambda epsilon, progress: 0)
        return ol.Study("rules", {"own": own}, seeds=1)

    hopeful = study(lambda reward, discount, next_values, next_legal: 1.0).jobs()[0]
    broken = study(lambda reward, discount, next_values, next_legal: reward / 0 * 0).jobs()[0]
    assert hopeful.settings.code != broken.settings.code
    assert [perform(job).record["diverged"] for job in (hopeful, broken)] == [False, True]


def test_a_sweep_takes_an_own_method():
    sweep = rate_sweep("sweep", {"q": dict(method=q.make_agent, size=4)}, [0.01, 0.1])
    assert by_rate(sweep) == {"q": {"q-at-0.01": 0.01, "q-at-0.1": 0.1}}
    assert [job.own["learning_rate"] for job in sweep.jobs()] == [0.01, 0.1] * 2


def test_a_run_counts_as_stored_only_with_its_whole_agent_if_a_file_can_hold_that(tmp_path):
    (job,) = study_of(run_cell(CELL)).jobs()
    agent_path(tmp_path, job).parent.mkdir(parents=True)
    store(tmp_path, outcome := perform(job))
    assert is_stored(tmp_path, job)
    agent_path(tmp_path, job).write_bytes(outcome.agent[:-40])
    assert not is_stored(tmp_path, job)

    (job,) = study_of(make_table).jobs()
    store(tmp_path, perform(job))
    assert is_stored(tmp_path, job)
    with pytest.raises(ol.OthelloError, match="no file holds"):
        ol.load_results(study_of(make_table), tmp_path).player("own")
