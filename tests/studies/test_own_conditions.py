"""A learner's own agents and functions as the conditions of a study."""

from dataclasses import replace

import jax
import numpy as np
import pytest
from small_agents import NET, make_counter, make_table
from study_fixtures import CODE, made_up, put, workers_that

import othello_lib as ol
from othello_course.engine import targets
from othello_course.studies import runner
from othello_course.studies.jobs import fingerprint, perform
from othello_course.studies.storage import agent_path, is_stored, store
from othello_course.studies.tuning import by_rate, rate_sweep
from othello_lib.agents import q
from othello_lib.learn import agent

CELL = """
from dataclasses import dataclass

import jax
import numpy as np
import othello_lib as ol

RATE = 0.01
TABLE = np.arange(10_000, dtype=np.float32)
TABLE[9_999] = 1

class Base:
    def inherited(self):
        return 1.0

@dataclass
class Config(Base):
    default: float = 1.0
    attribute = 1.0

@jax.jit
def grown(weights):
    factor = Config().default * Config.attribute * Config().inherited() * jax.numpy.array(TABLE)[-1]
    return jax.tree.map(lambda each: each + RATE * factor, weights)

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


def code_of(method, **more):
    (job,) = study_of(method, **more).jobs()
    return fingerprint(job)


EDITS = [
    ("RATE = 0.01", "RATE = 0.02", True),
    ("each + RATE", "each - RATE", True),
    ("default: float = 1.0", "default: float = 2.0", True),
    ("attribute = 1.0", "attribute = 2.0", True),
    ("return 1.0", "return 2.0", True),
    ("TABLE[9_999] = 1", "TABLE[9_999] = 2", True),
    ("abreast=16", "abreast=8", True),
    ("hidden=()", "hidden=(2,)", True),
    ("RATE = 0.01", "# A comment.\n\nRATE = 0.01\nUNUSED = 1", False),
    ("grown", "raised", False),
]


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["traced", "trained"])
def test_the_fingerprint_follows_what_is_computed(kind):
    cell = CELL.replace("step)\n", "step, compiled=False)\n") if kind == "trained" else CELL
    before = code_of(run_cell(cell))
    assert before.startswith(kind)
    for old, new, is_change in EDITS:
        assert old in cell
        assert (code_of(run_cell(cell.replace(old, new))) != before) == is_change, new


def test_the_fingerprint_follows_an_imported_module_and_the_library(monkeypatch):
    def mine(env):
        import small_agents

        return small_agents.make_counter(env)

    codes = [code_of(mine)]
    monkeypatch.setattr(make_counter, "__defaults__", (0.5, NET))
    codes.append(code_of(mine))
    monkeypatch.setattr(ol.MLP, "_sums", lambda self, weights, boards: boards[..., 0])
    agent._functions.cache_clear()
    codes.append(code_of(mine))
    agent._functions.cache_clear()
    assert len(set(codes)) == 3


@pytest.mark.slow
def test_the_fingerprint_follows_a_papers_method_but_not_the_seed(monkeypatch):
    jobs = ol.Study("s", {"q": dict(method="q", hidden=2, opponent="heur")}, seeds=2).jobs()
    before, other_seed = map(fingerprint, jobs)
    assert before == other_seed and before.startswith("traced")
    monkeypatch.setitem(targets.RULES, "q", lambda reward, *_: reward)
    jax.clear_caches()
    assert fingerprint(jobs[0]) != before


def test_python_behind_a_callback_is_not_taken_for_traced():
    call = "jax.pure_callback(lambda: np.float32(RATE), jax.ShapeDtypeStruct((), 'float32'))"
    cell = CELL.replace("each + RATE", f"each + {call}")
    assert code_of(run_cell(cell)) != code_of(run_cell(cell.replace("0.01", "0.02")))


def test_taking_a_fingerprint_does_not_train_the_agent_itself():
    visits = []

    def mine(env):
        visits.append(env)
        return make_table(env)

    code_of(mine)
    assert not visits


def test_stored_runs_are_read_whatever_has_become_of_the_code(tmp_path):
    def gone(env, optimiser, rate):
        raise AssertionError("reading runs no code")

    (job,) = study_of(make_counter, rate=0.5).jobs()
    put(tmp_path, perform(job))
    assert ol.load_results(study_of(gone, rate=0.5), tmp_path).player("own").size == 4
    with pytest.raises(ol.OthelloError, match=r"rate is 0\.5, not 0\.1"):
        ol.load_results(study_of(gone, rate=0.1), tmp_path)


@pytest.mark.parametrize(
    ("stored", "cause"),
    [("0123456789ab", "older version"), ("", "older version"), (CODE, "unseeded")],
)
def test_runs_that_cannot_be_compared_are_read_but_not_added_to(
    stored, cause, tmp_path, monkeypatch
):
    @workers_that
    def workers(jobs):
        yield from (made_up(job)._replace(record={"code": ""}) for job in jobs)

    monkeypatch.setattr(runner, "in_processes", workers)
    study = study_of(make_counter)
    outcome = made_up(study.jobs()[0])
    outcome.record["settings"]["code"] = stored
    put(tmp_path, outcome)
    assert ol.reproduce(study, out=tmp_path).is_complete
    another = dict(study.conditions, other=study.conditions["own"])
    for larger in (replace(study, seeds=2), replace(study, conditions=another)):
        with pytest.raises(ol.OthelloError, match=f"No runs can be added.*{cause}"):
            ol.reproduce(larger, out=tmp_path)


def test_a_method_with_unseeded_numbers_has_no_fingerprint_to_compare():
    (job,) = study_of(lambda env: make_counter(env, rate=np.random.default_rng().random())).jobs()
    assert perform(job._replace(trains=False)).record["code"] == ""


@pytest.mark.slow
def test_a_notebooks_method_runs_in_a_worker_and_a_change_is_noticed(tmp_path):
    results = ol.reproduce(study_of(run_cell(CELL)), out=tmp_path, workers=1)
    assert results.is_complete and results.player("own").size == 4
    assert ol.load_results(study_of(run_cell(CELL)), tmp_path).records == results.records
    edited = study_of(run_cell(CELL.replace("0.01", "0.02")))
    assert ol.load_results(edited, tmp_path).records == results.records
    with pytest.raises(ol.OthelloError, match="other code"):
        ol.reproduce(edited, out=tmp_path)
    more = replace(study_of(run_cell(CELL)), seeds=2)
    assert ol.reproduce(more, out=tmp_path, workers=1).runs == 2
    with pytest.raises(ol.OthelloError, match="other settings: abreast"):
        ol.reproduce(study_of(run_cell(CELL), abreast=8), out=tmp_path)


def test_a_sweep_takes_an_own_method():
    sweep = rate_sweep("sweep", {"q": dict(method=q.make_agent, size=4)}, [0.01, 0.1])
    assert by_rate(sweep) == {"q": {"q-at-0.01": 0.01, "q-at-0.1": 0.1}}
    assert [job.arguments["learning_rate"] for job in sweep.jobs()] == [0.01, 0.1] * 2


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
