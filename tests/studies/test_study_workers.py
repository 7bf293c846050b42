"""Real runs in real processes, local and on Dask, with real signals."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
from concurrent.futures import Future
from pathlib import Path

import nbclient
import nbformat
import psutil
import pytest
from study_fixtures import BRIEF, TINY, contents, is_gone, made_up, put, wait_until

import othello_lib as ol
from othello_course.charts.tables import cautions
from othello_course.studies import workers
from othello_course.studies.jobs import finish, perform
from othello_course.studies.report import report
from othello_course.studies.runner import run_study

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")

# A learner's script, with no `if __name__` guard.
SCRIPT = f"""
import sys
import othello_lib as ol
from othello_course.commands import cli
from othello_course.studies.registry import STUDIES

STUDIES["tiny"] = ol.Study("tiny", {TINY.conditions!r}, seeds={TINY.seeds})
sys.exit(cli.main(["reproduce", "tiny", *sys.argv[1:]]))
"""


@pytest.fixture(scope="module", autouse=True)
def compile_once(tmp_path_factory):
    """The processes started here share what they compile."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JAX_COMPILATION_CACHE_DIR", str(tmp_path_factory.mktemp("compiled")))
        patch.setenv("JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS", "0")
        yield


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    """TINY's files, from one run after another in this process."""
    folder = tmp_path_factory.mktemp("undisturbed")
    for job in TINY.jobs():
        put(folder, perform(job))
    return folder


@pytest.fixture
def start(tmp_path):
    """Starts Python in a working directory under tmp_path, and kills what is left at the end."""
    started = []

    def start(*arguments, within=".", **how):
        (tmp_path / within).mkdir(exist_ok=True)
        command = [sys.executable, *arguments]
        started.append(psutil.Popen(command, cwd=tmp_path / within, text=True, **how))
        return started[-1]

    yield start
    for process in started:
        if process.poll() is None:
            for each in [*process.children(recursive=True), process]:
                each.kill()
        process.communicate()


def busy_worker(parent):
    """A worker that has started, and is still importing if it is asked for at once."""
    children = (child for child in parent.children() if "LokyProcess" in " ".join(child.cmdline()))
    return next((child for child in children if child.cpu_times().user > 0.2), None)


@posix_only
@pytest.mark.full
def test_a_study_survives_every_interruption_and_ends_the_same(tmp_path, start, undisturbed):
    (tmp_path / "mine.py").write_text(SCRIPT)

    def reproduce(*options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return start("mine.py", *options, start_new_session=True, **pipes)

    def interrupt(how, after_a_run):
        parent = reproduce("--workers", "1")
        if after_a_run:
            assert "already stored" in parent.stdout.readline()
            assert "left" in parent.stdout.readline()
        worker = wait_until(lambda: busy_worker(parent))
        family = parent.children(recursive=True)
        how(parent, worker)
        wait_until(lambda: all(map(is_gone, family)))
        _, errors = parent.communicate()
        return parent.returncode, errors.strip()

    def ctrl_c(parent, worker):
        os.killpg(parent.pid, signal.SIGINT)

    def ctrl_c_that_reaches_the_worker_first(parent, worker):
        worker.send_signal(signal.SIGINT)
        used = worker.cpu_times().user
        wait_until(lambda: worker.cpu_times().user > used + 0.3)
        ctrl_c(parent, worker)

    stopped = (130, "Stopped. Finished runs are kept: the same command goes on.")
    assert interrupt(ctrl_c_that_reaches_the_worker_first, after_a_run=False) == stopped
    # Each seed takes so little time that only a longer study is sure to be caught midway.
    (tmp_path / "mine.py").write_text(SCRIPT.replace(f"seeds={TINY.seeds}", "seeds=500"))
    assert interrupt(ctrl_c, after_a_run=True) == stopped
    code, errors = interrupt(lambda parent, worker: worker.kill(), after_a_run=True)
    assert code == 1 and errors.startswith("othello: A worker process died")
    assert interrupt(lambda parent, worker: parent.kill(), after_a_run=True)[0] == -signal.SIGKILL

    kept = {path: path.stat().st_mtime_ns for path in tmp_path.glob("results/*/*/seed-*")}
    last = reproduce("--workers", "2", "--seeds", str(TINY.seeds))
    assert last.communicate()[1] == "" and last.returncode == 0
    assert len(kept) >= 3 and kept == {path: path.stat().st_mtime_ns for path in kept}
    assert contents(undisturbed).items() <= contents(tmp_path / "results").items()


@pytest.mark.full
def test_the_manuals_study_runs_in_a_notebook(tmp_path):
    manual = (ROOT / "docs/studies.md").read_text(encoding="utf-8")
    code = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)[0]
    brief = code.replace("games=50_000", "games=300, hidden=4, abreast=32")
    check = "print(results, ol.match(results.player('fast'), 'heur').games)"
    cells = [brief.replace("ol.reproduce(study)", "ol.reproduce(study, workers=1)"), check]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbclient.execute(notebook, cwd=str(tmp_path))
    assert notebook.cells[1].outputs[0].text == "<results of rates: 10 of 10 runs> 472\n"


def test_a_record_holds_what_training_and_a_match_give(undisturbed):
    results = ol.load_results(TINY, undisturbed)
    run = ol.train(**TINY.conditions["fast"], seed=0, progress=False)
    record = results.records["fast"][0]
    assert record["curve"]["scores"]["heur"] == pytest.approx(run.curve.scores["heur"], abs=1e-4)
    for test, openings in (("final", "standard"), ("unseen", "unseen")):
        match = ol.match(results.player("fast"), "bench", openings=openings)
        assert record[test]["bench"] == [match.wins, match.draws, match.losses]
    assert record["final"] != results.records["fast"][1]["final"]

    readme = (ROOT / "data/README.md").read_text(encoding="utf-8")
    assert [field for field in record if f"`{field}`" not in readme] == []


def test_a_run_that_diverges_is_stored_as_such(tmp_path):
    study = ol.Study("wild", {"huge": BRIEF | {"learning_rate": 1e6, "test_every": 100}}, seeds=1)
    put(tmp_path, perform(study.jobs()[0]))
    results = ol.reproduce(study, out=tmp_path)
    (untrained,) = results.records["huge"][0]["curve"]["scores"]["heur"]
    assert results.curves("huge", "heur").scores.tolist() == [[untrained] * 4]
    assert results.scores("huge", "heur", "best") == {0: untrained}
    assert ol.match(results.player("huge"), "heur").score == pytest.approx(untrained, abs=1e-4)
    assert cautions(report(results)) == ["DIVERGED: huge, seed 0. Its last sound agent was tested."]
    rival, _ = finish(study.settings("huge"), {"test_against": ()})  # as a measure trains a rival
    assert ol.match(rival, "heur").score == pytest.approx(untrained, abs=1e-4)


# Dask

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
LOOPBACK = "--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"


@pytest.fixture
def scheduler(tmp_path, start, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "PULSE_SECONDS", 0.1)
    options = "--port", "0", "--scheduler-file", "about.json"
    process = start("-m", "dask", "scheduler", *LOOPBACK, *options, within="scheduler", **QUIET)
    about = tmp_path / "scheduler/about.json"
    wait_until(lambda: about.exists() and about.read_text().endswith("}"))
    return process, json.loads(about.read_text())["address"]


def test_the_manuals_cluster_listens_only_on_its_own_machine(scheduler):
    manual = (ROOT / "docs/studies.md").read_text(encoding="utf-8").replace("\\\n", "")
    commands = re.findall(r"dask (?:scheduler|worker) .*", manual)
    assert len(commands) == 2 and all(" ".join(LOOPBACK) in command for command in commands)
    listening = [c.laddr.ip for c in scheduler[0].net_connections() if c.status == "LISTEN"]
    assert listening == ["127.0.0.1"] * 2  # Dask's own protocol, and HTTP


@pytest.mark.full
def test_a_cluster_that_loses_a_worker_gives_the_same_files(
    tmp_path, start, scheduler, undisturbed
):
    import distributed

    _, address = scheduler

    def worker(name):
        options = "--nthreads", "1", "--no-nanny", "--local-directory", "."
        return start("-m", "dask", "worker", address, *LOOPBACK, *options, within=name, **QUIET)

    doomed, _ = worker("doomed"), worker("survivor")
    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2)
    # Frozen, it is given runs but finishes none, so it is sure to die with work in hand.
    doomed.suspend()
    for status in run_study(TINY, tmp_path / "out", scheduler=address):
        if status.done == 1 and not status.waiting:
            doomed.kill()
    (tmp_path / "out" / "tiny" / "study.json").unlink()  # the declaration, which is no run
    assert contents(tmp_path / "out") == contents(undisturbed)
    assert not list(tmp_path.glob("survivor/**/seed-*"))

    job = TINY.jobs()[0]
    broken = job._replace(arguments=job.arguments | {"opponent": "nobody"})
    with (
        pytest.raises(ol.OthelloError, match=r"A run failed on the cluster.*'nobody'"),
        workers.on_cluster(address) as outcomes,
    ):
        list(outcomes([broken]))


def test_a_cluster_without_workers_says_so_and_gives_up(tmp_path, scheduler, monkeypatch):
    statuses = run_study(TINY, tmp_path / "out", scheduler=scheduler[1])
    assert [next(statuses).waiting for _ in range(2)] == ["", workers.NO_WORKER]
    monkeypatch.setattr(workers, "NO_WORKER_SECONDS", 0)
    with pytest.raises(ol.OthelloError, match="no workers"):
        list(statuses)


@pytest.mark.parametrize("fate", ["kill", "terminate", "suspend"])
def test_a_scheduler_that_goes_away_is_reported(tmp_path, scheduler, monkeypatch, fate):
    process, address = scheduler
    statuses = run_study(TINY, tmp_path / "out", scheduler=address)
    next(statuses), next(statuses)
    monkeypatch.setattr(workers, "SCHEDULER_SECONDS", 1)
    getattr(process, fate)()
    with pytest.raises(ol.OthelloError, match="Lost the Dask scheduler"):
        list(statuses)


@pytest.mark.parametrize("address", ["tcp://127.0.0.1:{}", "pigeon://127.0.0.1:{}", "127.0.0.1:x"])
def test_an_address_without_a_scheduler_is_reported(tmp_path, monkeypatch, address):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "SCHEDULER_SECONDS", 0.5)
    with socket.socket() as ours, pytest.raises(ol.OthelloError, match="Cannot reach"):
        ours.bind(("127.0.0.1", 0))  # held, but never listening
        ol.reproduce(TINY, out=tmp_path, scheduler=address.format(ours.getsockname()[1]))


def test_without_dask_the_error_says_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ol.OthelloError, match=r"pip install.*\[cluster\]"):
        ol.reproduce(TINY, out=tmp_path, scheduler="127.0.0.1:1")


def test_a_run_from_another_version_is_not_accepted():
    outcome, future = made_up(TINY.jobs()[0]), Future()
    future.set_result(outcome._replace(record=outcome.record | {"library": "0.0.1"}))
    with pytest.raises(ol.OthelloError, match=r"A worker has version 0\.0\.1"):
        workers._from_afar(future)
