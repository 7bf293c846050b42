"""Declaring, storing, judging and reporting a study. The runs here are made up."""

import errno
import io
import json
import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from study_fixtures import (
    BRIEF,
    FAST_WINS,
    TINY,
    contents,
    made_up,
    made_up_workers,
    put,
    workers_that,
)

import othello_lib as ol
from othello_course import places
from othello_course.charts.tables import as_text, cautions
from othello_course.commands import cli
from othello_course.studies import runner
from othello_course.studies.claims import FAILS, HOLDS, INCONCLUSIVE, Estimate
from othello_course.studies.registry import STUDIES
from othello_course.studies.report import report
from othello_course.studies.results import estimate
from othello_course.studies.runner import Status, run_study
from othello_course.studies.workers import NO_WORKER
from othello_lib.errors import one_of

FAST, SLOW = ("fast", "heur"), ("slow", "heur")
ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def course(tmp_path, monkeypatch):
    """A course of its own, which ships TINY."""
    (tmp_path / "data").mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(places, "DATA", tmp_path / "data")
    monkeypatch.setattr(runner, "in_processes", made_up_workers)
    monkeypatch.setitem(STUDIES, "tiny", TINY)


def results_of(wins, study=TINY, folder=Path("out"), scale=1.0):
    """`wins[condition]` has each seed's wins in 100, or None where that seed is missing."""
    for job in study.jobs(scale):
        given = dict(enumerate(wins.get(job.condition, []))).get(job.settings.seed)
        if given is not None:
            put(folder, made_up(job, given))
    return ol.load_results(study, folder)


# Declaring


def with_condition(**changes):
    return ol.Study("s", {"a": BRIEF | changes})


def with_claim(left, statistic="final"):
    return replace(TINY, claims=[ol.Claim("c", ol.Comparison(left, "above", SLOW), statistic)])


@pytest.mark.parametrize(
    ("declare", "cause"),
    [
        (lambda: ol.Study("My study", TINY.conditions), "'My study' is not"),
        (lambda: ol.Study("s", {"../a": BRIEF}), "'../a' is not"),
        (lambda: ol.Study("s", {}), "conditions must be a dict"),
        (lambda: ol.Study("s", {"a": "q"}), "'a': it must be a dict"),
        (lambda: ol.Study("s", {"a": BRIEF | {1: 2}}), "no setting '1'"),
        (lambda: replace(TINY, seeds=0), "^seeds must be"),
        (lambda: replace(TINY, title=None), "title must be a string"),
        (lambda: replace(TINY, claims=FAST_WINS), "list of Claims"),
        (lambda: with_condition(learning_rat=1), "'a'.*Did you mean 'learning_rate'"),
        (lambda: with_condition(seed=1), "picks the seeds"),
        (lambda: with_condition(seeds=1.5), "'a': seeds must be"),
        (lambda: with_condition(opponent="mine.npz"), "one of the course's players"),
        (lambda: with_condition(test_against=["huer"]), "Did you mean 'heur'"),
        (lambda: with_condition(method=lambda env: None, rate=1), "'a'.*no setting"),
        (lambda: with_claim(("quick", "heur")), "no condition 'quick'"),
        (lambda: with_claim(("fast", "rand"), "best"), "Add that player to its test_against"),
        (lambda: with_claim(FAST, "last"), "Unknown statistic"),
        (lambda: with_claim("fast"), "pair such as"),
        (lambda: ol.Comparison(FAST, ">", SLOW), "Unknown relation"),
        (lambda: ol.Comparison(FAST, "alike", SLOW), "needs a margin"),
        (lambda: ol.Comparison(FAST, "above", SLOW, margin=5), "margin must be"),
        (lambda: ol.Comparison(FAST, "above", SLOW, label=3), "label must be a string"),
        (lambda: ol.Claim("c", []), "one or more Comparisons"),
        (lambda: ol.Claim(None, FAST_WINS.comparisons), "must be a string"),
        (lambda: ol.reproduce("van-der-re"), "Did you mean 'van-der-ree'"),
        (lambda: ol.reproduce(TINY, scale=0), "more than 0"),
        (lambda: ol.reproduce(TINY, scale=float("nan")), "scale must be"),
        (lambda: ol.reproduce(TINY, seeds=0), "seeds must be"),
        (lambda: ol.reproduce(TINY, workers=0), "workers must be"),
        (lambda: ol.reproduce(TINY, scheduler=" "), "must be an address"),
        (lambda: ol.reproduce(TINY, scheduler=8786), "must be an address"),
        (lambda: ol.reproduce(TINY, workers=2, scheduler="127.0.0.1:1"), "not both"),
        (lambda: ol.reproduce(TINY, out="x" * 300), "Cannot make the folder"),
        (lambda: ol.load_results(TINY, "nowhere"), "no runs of the study tiny in nowhere"),
        (lambda: ol.reproduce(TINY).verdict("fast wins"), "Expected a Claim"),
        (lambda: ol.reproduce(TINY).difference(FAST_WINS, "best"), "Expected a Comparison"),
    ],
)
def test_bad_input_names_its_cause(declare, cause):
    with pytest.raises(ol.OthelloError, match=cause):
        declare()


def test_a_study_is_not_changed_through_the_dict_it_was_given():
    condition = BRIEF | {"test_against": ["heur"]}
    study = ol.Study("s", {"a": condition})
    condition["games"] = 7
    condition["test_against"].append("rand")
    assert (study.settings("a").games, study.settings("a").test_against) == (300, ("heur",))


# Running


def after_each_run(study, **how):
    """The status at the start, and after each run."""
    return [status for status in run_study(study, Path("out"), **how) if not status.waiting]


def test_runs_go_seed_by_seed():
    study = ol.Study("s", {"a": BRIEF, "b": BRIEF | {"seeds": 1}, "c": BRIEF}, seeds=2)
    _, *statuses = after_each_run(study)
    order = [f"{status.latest.condition}{status.latest.settings.seed}" for status in statuses]
    assert order == ["a0", "b0", "c0", "a1", "c1"]


def test_only_what_is_missing_is_run():
    assert ol.reproduce(TINY, seeds=1, out="out").runs == 2
    Path("out/tiny/fast/agent.npz").unlink()
    first, *rest = after_each_run(TINY, seeds=2)
    assert (first.done, first.total) == (1, 4)
    ran = [(status.latest.condition, status.latest.settings.seed) for status in rest]
    assert ran == [("fast", 0), ("slow", 1), ("fast", 1)]


@pytest.mark.parametrize(
    ("workers", "clock", "left"),
    [
        (1, [0, 60, 120, 180, 240, 300, 360], [300, 240, 180, 120, 60, 0]),
        (3, [0, 60, 60, 60, 120, 120, 120], [60, 60, 60, 60, 24, 0]),
    ],
)
def test_time_left_follows_the_pace(monkeypatch, workers, clock, left):
    monkeypatch.setattr(runner, "monotonic", iter(clock).__next__)
    _, *statuses = after_each_run(TINY, workers=workers)
    assert [status.ends_at - now for status, now in zip(statuses, clock[1:], strict=True)] == left


def test_time_left_counts_down_between_runs(monkeypatch):
    # The start, the first run's end, two looks at the time left, and the second run's end.
    monkeypatch.setattr(runner, "monotonic", iter([0, 600, 600, 720, 1200]).__next__)
    statuses = run_study(TINY, Path("out"), seeds=1, workers=1)
    assert [(s.done, s.time_left(), s.waiting) for s in statuses] == [
        (0, "", ""),
        (0, "", "training"),
        (1, "about 10 min left", ""),
        (1, "about 8 min left", "training"),
        (2, "", ""),
    ]


@pytest.mark.parametrize(
    ("seconds", "words"),
    [
        (-600, "under a minute left"),
        (20, "under a minute left"),
        (600, "about 10 min left"),
        (7190, "about 2 h 0 min left"),
    ],
)
def test_time_left_in_words(seconds, words):
    assert Status(1, 2, TINY.job("slow"), runner.monotonic() + seconds).time_left() == words


@pytest.mark.parametrize("writes_before", range(5))
def test_a_full_disk_leaves_whole_runs_to_go_on_from(monkeypatch, writes_before):
    ol.reproduce(TINY, out="whole")
    room = iter(range(writes_before))

    def fsync(file):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(ol.OthelloError, match="No space left"):
        patch.setattr(os, "fsync", fsync)
        ol.reproduce(TINY, out="out")
    assert len(contents(Path("out"))) == writes_before
    ol.reproduce(TINY, out="out")
    assert contents(Path("out")) == contents(Path("whole"))


# Stored runs


@pytest.mark.parametrize(
    ("change", "scale", "cause"),
    [({"epsilon": 0.2}, 1, "epsilon is 0.1, not 0.2"), ({}, 0.9999, "scale is 1.0, not 0.9999")],
)
def test_a_run_with_other_settings_is_refused(change, scale, cause):
    ol.reproduce(TINY, seeds=1, out="out")
    before = contents(Path("out"))
    with pytest.raises(ol.OthelloError, match=cause):
        ol.reproduce(ol.Study("tiny", {"slow": BRIEF | change}), scale=scale, out="out")
    assert contents(Path("out")) == before


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda r: b"", "damaged"),
        (lambda r: json.dumps(r).encode()[:200], "damaged"),
        (lambda r: b"\xff\xfe\xfd", "damaged"),
        (lambda r: b"[" * 100_000, "damaged"),
        (lambda r: [r], "damaged"),
        (lambda r: r | {"format": 3}, "newer version"),
        (lambda r: r | {"scale": "1"}, "damaged"),
        (lambda r: r | {"settings": r["settings"] | {"momentum": 0.9}}, "momentum is 0.9"),
        (lambda r: r | {"unseen": {}}, "it has no 'rand'"),
        (lambda r: r | {"final": r["final"] | {"heur": [0, 0, 0]}}, "final test against heur"),
        (lambda r: r | {"final": r["final"] | {"heur": [np.inf, 0, 0]}}, "final test against heur"),
        (lambda r: r | {"curve": {"games": [0, 300], "scores": {"heur": [0, np.nan]}}}, "curve"),
        (lambda r: r | {"curve": {"games": [0], "scores": {"heur": [0.5]}}}, "curve"),
        (lambda r: r | {"curve": {"games": [0, 9, 300], "scores": {"heur": [0, 0, 0]}}}, "curve"),
    ],
)
@pytest.mark.parametrize("use", [ol.load_results, lambda s, out: ol.reproduce(s, out=out)])
def test_a_bad_record_is_named_and_left_alone(damage, cause, use):
    outcome = made_up(TINY.jobs()[0])
    path, bad = put(Path("out"), outcome), damage(outcome.record)
    path.write_bytes(bad if isinstance(bad, bytes) else json.dumps(bad).encode())
    before = contents(Path("out"))
    with pytest.raises(ol.OthelloError, match=f"seed-0.json.*{cause}"):
        use(TINY, "out")
    assert contents(Path("out")) == before


def test_an_agent_without_its_record_is_not_offered():
    ol.reproduce(TINY, out="out")
    Path("out/tiny/fast/seed-0.json").unlink()
    with pytest.raises(ol.OthelloError, match="seed 0 is not stored"):
        ol.load_results(TINY, "out").player("fast")


@pytest.mark.parametrize("name", ["mine", "ntuple"])
def test_an_own_study_is_loaded_from_where_it_was_run(name):
    mine = replace(TINY, name=name)
    ol.reproduce(mine, seeds=2)
    assert ol.load_results(mine).runs == 4


# The shipped results


def link(name, target):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    try:
        Path(name).symlink_to(Path(target).absolute(), target_is_directory=True)
    except OSError:
        pytest.skip("this account may not make symbolic links")


@pytest.mark.parametrize(
    ("out", "links"),
    [
        ("data", {}),
        ("data/quick", {}),
        ("results/../data", {}),
        ("out", {"out": "data"}),
        ("out/..", {"out": "data/tiny"}),
        ("out", {"out/tiny": "data/tiny"}),
        ("out", {"out/tiny/fast": "data/tiny/fast"}),
        (None, {"results": "data"}),
    ],
)
def test_a_quick_run_cannot_land_among_the_shipped(out, links):
    Path("data/tiny/fast").mkdir(parents=True)
    for name, target in links.items():
        link(name, target)
    with pytest.raises(ol.OthelloError, match="at full scale, and nothing else"):
        ol.reproduce(TINY, scale=0.5, out=out)
    assert contents(Path("data")) == {}


def test_the_shipped_folder_may_itself_be_a_link():
    Path("data").rename("disk")
    link("data", "disk")
    with pytest.raises(ol.OthelloError, match="nothing else"):
        next(run_study(TINY, Path("data"), scale=0.5))
    assert ol.reproduce(TINY, out="data").runs == ol.load_results(TINY).runs == 6


@pytest.mark.parametrize("study", [replace(TINY, name="mine"), replace(TINY, seeds=4)])
def test_only_the_courses_own_studies_are_shipped(study):
    with pytest.raises(ol.OthelloError, match="nothing else"):
        ol.reproduce(study, out="data")


def test_a_quick_run_cannot_pass_for_a_full_one():
    quick = ol.reproduce(TINY, scale=0.5)
    assert quick.folder == Path("results/scale-0.5")
    assert "quick run" in repr(quick) and "QUICK RUN" in as_text(report(quick))
    (quick.folder / "tiny").rename("data/tiny")
    for folder in (None, "data"):
        with pytest.raises(ol.OthelloError, match=r"scale is 0\.5, not 1\.0"):
            ol.load_results(TINY, folder)


# Verdicts


@pytest.mark.parametrize("seeds", [2, 5, 10])
def test_the_interval_is_students(seeds):
    scores = np.random.default_rng(seeds).random(seeds)
    interval = stats.ttest_1samp(scores, 0).confidence_interval(0.95)
    assert estimate(scores) == pytest.approx((scores.mean(), *interval, seeds))


@pytest.mark.parametrize(
    ("relation", "margin", "low", "high", "expected"),
    [
        ("above", 0, 0.01, 0.2, HOLDS),
        ("above", 0, 0.0, 0.2, INCONCLUSIVE),
        ("above", 0, -0.2, 0.0, FAILS),
        ("above", 0.05, 0.06, 0.2, HOLDS),
        ("above", 0.05, 0.01, 0.2, INCONCLUSIVE),
        ("above", 0.05, 0.01, 0.04, FAILS),
        ("not-above", 0.02, -0.3, 0.01, HOLDS),
        ("not-above", 0.02, -0.3, 0.03, INCONCLUSIVE),
        ("not-above", 0.02, 0.03, 0.3, FAILS),
        ("alike", 0.05, -0.04, 0.04, HOLDS),
        ("alike", 0.05, -0.06, 0.04, INCONCLUSIVE),
        ("alike", 0.05, -0.04, 0.06, INCONCLUSIVE),
        ("alike", 0.05, 0.06, 0.2, FAILS),
        ("alike", 0.05, -0.2, -0.06, FAILS),
        ("alike", 0.05, None, None, INCONCLUSIVE),
    ],
)
def test_the_rule_for_verdicts(relation, margin, low, high, expected):
    comparison = ol.Comparison(FAST, relation, SLOW, margin)
    assert comparison.verdict(Estimate(0.0, low, high, 5)) == expected


def test_differences_are_taken_seed_by_seed():
    results = results_of({"slow": [20, 50, 70], "fast": [29, 60, 81]})
    # The differences 0.09, 0.10, 0.11 have s = 0.01, and t is 4.3027 for two degrees of freedom.
    reach = 4.3027 * 0.01 / 3**0.5
    difference = results.difference(FAST_WINS.comparisons[0], "final")
    assert difference == pytest.approx((0.1, 0.1 - reach, 0.1 + reach, 3), abs=1e-5)
    averaged = ol.Comparison([FAST, SLOW], "above", SLOW)
    assert results.difference(averaged, "final").mean == pytest.approx(0.05)

    holds, unclear, fails = (ol.Comparison(FAST, "above", SLOW, m) for m in (0, 0.1, 0.2))
    claims = [ol.Claim("c", parts) for parts in ([holds], [holds, unclear], [unclear, fails])]
    assert list(map(results.verdict, claims)) == [HOLDS, INCONCLUSIVE, FAILS]


def test_a_seed_counts_only_once_both_sides_have_it():
    results = results_of({"slow": [20, 50], "fast": [None, 60, 99]})
    difference = results.difference(FAST_WINS.comparisons[0], "final")
    assert difference == (pytest.approx(0.1), None, None, 1)


def test_each_statistic_reads_its_own_test():
    outcome = made_up(TINY.jobs()[0])
    outcome.record["curve"]["scores"]["heur"] = [0.9, 0.4]  # an untrained agent is nobody's best
    outcome.record["final"]["heur"], outcome.record["unseen"]["heur"] = [1, 1, 2], [0, 1, 3]
    put(Path("out"), outcome)
    results = ol.load_results(TINY, "out")
    found = [results.scores(*SLOW, statistic)[0] for statistic in ("best", "final", "unseen")]
    assert found == [0.4, 0.375, 0.125]


# Reports and the command


def test_a_table_sets_ours_beside_the_published():
    claim = ol.Claim("c", ol.Comparison(FAST, "above", SLOW, np.float32(0.5)))
    study = replace(TINY, published={SLOW: 0.5, FAST: 0.9}, claims=[claim])
    found = report(results_of({"slow": [51, 52, 53], "fast": [60, 60, 60]}, study))
    assert json.loads(json.dumps(found)) == found
    assert cautions(found) == []
    (rows,) = (table["rows"] for table in found["tables"] if table["against"] == "heur")
    assert [(row["published"], row["near"]) for row in rows] == [(0.5, True), (0.9, False)]
    assert re.search(r"slow +3 +0.5 +(0.520 ± 0.025 +){3}did not learn", as_text(found))
    assert "DOES NOT HOLD: c\n" in as_text(found)
    assert re.search(r"fast on heur − slow on heur +\+0.080 ± 0.025 +does not hold", as_text(found))


def test_a_study_of_one_run_is_reported_as_partial(capsys):
    results = results_of({"slow": [40]})
    assert results.curves(*FAST).scores.shape == (0, 2)
    assert cli.main(["report", "--out", "out", "--json"]) == 0
    ((name, found),) = json.loads(capsys.readouterr().out, parse_constant=pytest.fail).items()
    assert (name, found["runs"], found["planned"]) == ("tiny", 1, 6)
    assert [found["common_test"][c]["heur"]["final"] for c in ("slow", "fast")] == [
        {"mean": 0.4, "low": None, "high": None, "seeds": 1},
        {"mean": None, "low": None, "high": None, "seeds": 0},
    ]
    assert cli.main(["report", "tiny", "--out", "out"]) == 0
    text = capsys.readouterr().out
    assert text.startswith("From the runs in out.")
    assert "PARTIAL: 1 of 6 runs" in text and "INCONCLUSIVE: fast wins" in text


@pytest.mark.full
def test_with_no_name_every_study_is_run_and_reported(capsys):
    assert cli.main(["reproduce", "--seeds", "2", "--scale", "0.01"]) == 0
    capsys.readouterr()
    assert cli.main(["report", "--out", "results/scale-0.01", "--json"]) == 0
    reports = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert list(reports) == list(STUDIES)
    assert {found["scale"] for found in reports.values()} == {0.01}
    assert (reports["abreast"]["runs"], reports["td-lambda"]["tuning"]["runs"]) == (10, 44)


def test_a_study_that_has_no_runs_yet_does_not_hide_the_others(capsys):
    results_of({"slow": [40]}, folder=Path("data"))
    Path("data/abreast").mkdir()
    assert cli.main(["report", "--json"]) == 0
    assert list(json.loads(capsys.readouterr().out)) == ["tiny"]
    assert cli.main(["report", "abreast"]) == 1
    assert capsys.readouterr().err.startswith("othello: There are no runs of the study abreast")


def test_a_program_whose_output_is_a_file_gets_the_same_lines(capsys):
    ol.reproduce("tiny", seeds=1)
    first, *_, last = capsys.readouterr().out.splitlines()
    assert first == "tiny: 0 of 2 runs already stored"
    assert last == "tiny: 2 of 2 runs (fast, seed 0), finished"
    ol.reproduce("tiny", seeds=2, progress=False)
    assert capsys.readouterr() == ("", "")


def test_a_log_gets_one_line_for_each_run(capsys):
    assert cli.main(["reproduce", "tiny", "--seeds", "1"]) == 0
    out, err = capsys.readouterr()
    assert err == ""
    assert re.fullmatch(
        r"tiny: 0 of 2 runs already stored\n"
        r"tiny: 1 of 2 runs \(slow, seed 0\), .* left\n"
        r"tiny: 2 of 2 runs \(fast, seed 0\), finished\n"
        r'To see the tables and verdicts: othello report tiny --out "results"\n',
        out,
    )


def test_a_log_says_once_that_a_cluster_has_no_workers(capsys, monkeypatch):
    monkeypatch.setattr(runner, "on_cluster", workers_that(lambda jobs: [NO_WORKER] * 3))
    cli.main(["reproduce", "tiny", "--scheduler", "127.0.0.1:1"])
    assert capsys.readouterr().out.count(NO_WORKER) == 1


def test_a_terminal_shows_a_clock_during_a_run(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "70")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    cli.main(["reproduce", "tiny", "--seeds", "1"])
    shown = [line for line in capsys.readouterr().err.split("\r") if line]
    clocks = [line.strip() for line in shown if line.strip()]
    assert re.fullmatch(r"tiny: training, 0:\d\d:\d\d so far", clocks[0])
    assert clocks[1].endswith("left")
    assert {len(line) for line in shown} == {69} and shown[-1].isspace()


@pytest.mark.parametrize(("encoding", "sign"), [("cp1252", "±"), ("cp437", "±"), ("ascii", "+/-")])
def test_output_fits_a_console_without_unicode(monkeypatch, encoding, sign):
    results_of({"slow": [51, 52, 53], "fast": [60, 60, 60]}, folder=Path("棋"))
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding))
    assert cli.main(["reproduce", "tiny", "--out", "棋"]) == 0
    assert cli.main(["report", "tiny", "--out", "棋"]) == 0
    text = sys.stdout.buffer.getvalue().decode(encoding)
    assert f"fast on heur - slow on heur +0.080 {sign} 0.025 holds" in " ".join(text.split())


@pytest.mark.full
def test_a_closed_pipe_ends_the_command_quietly():
    put(Path("out"), made_up(STUDIES["abreast"].jobs()[0]))
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "othello_course.commands.cli", "report", "--out", "out"]
    buffered = os.environ | {"PYTHONUNBUFFERED": ""}
    ended = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, env=buffered)
    os.close(writer)
    assert (ended.returncode, ended.stderr) == (141, b"")


def test_the_manual_has_every_field_of_a_report():
    def names(value):
        if isinstance(value, dict):
            return set(value).union(*map(names, value.values()))
        return set().union(*map(names, value)) if isinstance(value, list) else set()

    fields = names(report(ol.reproduce(TINY))) - {*TINY.conditions, "rand", "heur", "bench"}
    manual = (ROOT / "docs/studies.md").read_text(encoding="utf-8")
    assert {field for field in fields if f"`{field}`" not in manual} == set()


@pytest.mark.parametrize(("typed", "name"), [(" TD", "td"), ("Rand", "rand"), (None, "own")])
def test_a_study_reads_samples_as_train_does(typed, name):
    study = ol.Study("mine", {"one": {"method": "lspi", "samples": typed}}, seeds=1)
    assert study.settings("one").samples == name


@pytest.mark.parametrize("typed", ["my_Score", " MY-SCORE"])
def test_a_choice_is_found_however_it_is_spelled(typed):
    assert one_of("measure", typed, ["score", "my_Score"]) == "my_Score"
