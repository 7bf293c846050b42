"""Tuned verdicts, flags, corrections and the plots of a sweep. The runs here are made up."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from study_fixtures import BRIEF, FAST_WINS, TINY, made_up, made_up_workers, put

import othello_lib as ol
from othello_lib import cli, files
from othello_lib.show import plots, tables
from othello_lib.studies import HINDSIGHTS, SEQUELS, STUDIES, TUNINGS, runner
from othello_lib.studies.hindsight import Correction, Hindsight
from othello_lib.studies.report import as_text, report
from othello_lib.studies.sweeps import at_best_rates, rate_sweep
from othello_lib.studies.tuning import Tuning
from tools import results_page

pytestmark = pytest.mark.slow

OURS = files.DATA
SLOW_WINS = ol.Claim("slow wins", [ol.Comparison(("slow", "heur"), "above", ("fast", "heur"))])
LONG = {name: given | {"games": 800_000, "abreast": 64} for name, given in TINY.conditions.items()}
PAPER = replace(TINY, conditions=LONG)
SEQUEL = replace(PAPER, name="tiny-more", conditions=LONG | {"new": BRIEF}, builds_on=PAPER)


def climbing(job, wins):
    """A run that starts at 0 and is at its final score from the first test on."""
    outcome = made_up(job, wins)
    for curve in outcome.record["curve"]["scores"].values():
        curve[0] = 0
    return outcome


def workers(jobs, count):
    """At the paper's rates "fast" wins. But "slow" does better still, one step beyond its grid."""
    for job in jobs:
        is_slow, rate = job.condition.startswith("slow"), job.settings.learning_rate
        wins = {0.1: 50, 0.316: 80}.get(rate, 30) if is_slow else {0.05: 60}.get(rate, 40)
        yield climbing(job, wins + job.settings.seed % 10)


@pytest.fixture(autouse=True)
def course(tmp_path, monkeypatch):
    """A course of its own, with a paper that has a tuning, a correction and a sequel."""
    (tmp_path / "data").mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(files, "DATA", tmp_path / "data")
    monkeypatch.setattr(runner, "in_processes", workers)
    monkeypatch.setitem(STUDIES, "tiny", PAPER)
    monkeypatch.setitem(SEQUELS, "tiny-more", SEQUEL)
    monkeypatch.setitem(TUNINGS, "tiny-tuned", Tuning(PAPER, dict.fromkeys(LONG, (-1, 0, 1, 2))))
    later = Hindsight(["A note."], [Correction(1, "Why.", SLOW_WINS)], {"It matters": (1,)})
    monkeypatch.setitem(HINDSIGHTS, "tiny", later)


def all_that_is_shown():
    results = ol.load_results("tiny")
    section = map(str, results_page.section(results))
    others = repr(plots.rates(results)), str(tables.sequel("tiny-more"))
    return [*section, *map(str, results_page.headlines(results)), *others]


def test_a_claim_can_hold_at_the_papers_rates_and_fail_at_the_best(capsys):
    ol.reproduce("tiny", out="data")
    judged = ol.reproduce("tiny-tuned", out="data")
    assert judged.is_complete and judged.records == ol.load_results("tiny-tuned").records
    assert cli.main(["report", "--json"]) == 0
    reports = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert list(reports) == ["tiny", "tiny-rates", "tiny-tuned"]

    found = reports["tiny"]
    assert found["tuning"]["rates"] == {"slow": 0.316, "fast": 0.05, "slow-16-abreast": 0.316}
    (claim,), (correction,), (statement,) = (
        found[field] for field in ("claims", "corrections", "statements")
    )
    assert (claim["verdict"], claim["verdict_tuned"]) == ("holds", "does not hold")
    assert claim["comparisons_tuned"][0]["difference"]["mean"] == pytest.approx(-0.2)
    assert (correction["verdict"], correction["verdict_tuned"]) == ("does not hold", "holds")
    verdicts = [statement[f"verdict{which}"] for which in ("", "_corrected", "_tuned")]
    assert verdicts == ["holds", "does not hold", "holds"]
    assert reports["tiny-tuned"]["claims"][0]["verdict_tuned"] == "does not hold"

    shorter = "(after 500,000 games, not 800,000)"
    assert f"At the best rates: does not hold {shorter}." in as_text(found)
    shown = "\n".join(all_that_is_shown()).replace("\u00a0", " ")
    assert f"| **✓ holds** | 1 ✓ | ✓ holds | **✗ does not hold** {shorter} |" in shown
    assert "64 and 16 games abreast end alike (within 0.05): **✓ holds**" in shown
    assert "Claim 1, as first judged: ✓ holds" in shown and "(tiny-rates.png)" in shown
    assert results_page.headlines(ol.load_results("tiny")) == [
        ["It matters †", "✗ does not hold", "✓ holds (shorter runs)"]
    ]


@pytest.mark.parametrize("missing", ["slow-at-0.01/seed-2001", "slow-at-0.316/seed-2000"])
def test_unfinished_sweeps_and_sequels_change_nothing_that_is_shown(missing):
    ol.reproduce("tiny", out="data")
    before = all_that_is_shown()
    ol.reproduce("tiny-tuned", out="data")
    ol.reproduce("tiny-more", out="data", seeds=2)
    Path(f"data/tiny-rates/{missing}.json").unlink()
    assert all_that_is_shown() == before
    assert report(ol.load_results("tiny"))["claims"][0]["verdict_tuned"] == "not yet run"
    with pytest.raises(ol.OthelloError, match=r"no rates yet: 1\d of the 1\d runs of tiny-rates"):
        ol.load_results("tiny-tuned")


def test_a_tuned_verdict_waits_for_the_last_judging_seed():
    ol.reproduce("tiny", out="data")
    assert ol.reproduce("tiny-rates", out="data").runs == 18
    assert not Path("data/tiny-tuned").exists()
    before = all_that_is_shown()
    partly = ol.reproduce("tiny-tuned", out="data", seeds=2)
    assert all_that_is_shown() == before
    for results in (ol.load_results("tiny"), partly):
        assert report(results)["claims"][0]["verdict_tuned"] == "not yet run"


def test_a_papers_sweep_is_drawn_as_far_as_it_is_stored_and_says_so():
    results = ol.reproduce("tiny", out="data")
    assert "not yet run" in plots.rates(results).figure.axes[0].texts[0].get_text()
    ol.reproduce("tiny-rates", out="data")

    def heading_and_rings():
        figure = plots.rates(results).figure
        assert [axes.get_title() for axes in figure.axes] == ["slow", "fast"]
        rings = [line for axes in figure.axes for line in axes.lines if line.get_marker() == "o"]
        return figure.get_suptitle(), [ring.get_xdata()[0] for ring in rings]

    assert heading_and_rings() == ("", [0.316, 0.05])
    Path("data/tiny-rates/slow-at-0.316/seed-2000.json").unlink()
    assert heading_and_rings() == ("Unfinished: 17 of 18 runs", [])


def test_a_tuned_run_that_did_not_learn_is_flagged_too(monkeypatch):
    results = ol.reproduce("tiny", out="data")
    monkeypatch.setattr(runner, "in_processes", made_up_workers)
    ol.reproduce("tiny-tuned", out="data")
    assert str(tables.flags(results)).startswith("At the best rates: did not learn")
    ((_, first, tuned),) = results_page.headlines(results)
    assert "no agent learned" in tuned and "no agent learned" not in first


def test_fewer_seeds_never_shorten_a_sweep():
    assert ol.reproduce("tiny-tuned", seeds=1).runs == 3
    assert ol.load_results("tiny-rates", "results").is_complete
    with pytest.raises(ol.OthelloError, match="seeds must be"):
        ol.reproduce("tiny-tuned", seeds=0, out="other")
    assert not Path("other").exists()


def test_quick_tuned_runs_give_no_verdict_on_full_ones():
    ol.reproduce("tiny-tuned", scale=0.5, out="out")
    assert report(ol.reproduce("tiny", out="out"))["tuning"] is None


def test_a_sequel_is_shown_once_it_is_whole():
    assert "not yet run" in str(tables.sequel("tiny-more"))
    ol.reproduce("tiny-more", out="data")
    assert "| 1 | fast wins | **✓\u00a0holds**" in str(tables.sequel("tiny-more"))


def test_a_study_that_is_only_named_like_ours_gets_none_of_its_extras():
    ol.reproduce("tiny-tuned")
    results = ol.reproduce(replace(PAPER, seeds=2))
    found = report(results)
    assert (found["claims"][0]["verdict_tuned"], found["corrections"]) == ("not tuned", [])
    assert "best rates" not in f"{as_text(found)} {tables.verdicts(results)}"


def test_a_real_papers_claims_and_corrections_all_get_their_tuned_verdicts():
    shutil.copytree(OURS / "minimax-teacher", "data/minimax-teacher")
    ol.reproduce("minimax-teacher-tuned", out="data")
    found = report(ol.load_results("minimax-teacher"))
    claims = found["claims"] + found["corrections"]
    assert all(len(each["comparisons_tuned"]) == len(each["comparisons"]) for each in claims)
    assert [n for n, each in enumerate(claims, start=1) if each["shortened_from"]] == [2, 8, 10]


@pytest.mark.parametrize(
    ("curves", "flat", "rising"),
    [
        ([[0.5, 0.5, 0.9, 0.5, 0.5]] * 3, True, False),  # one lucky test
        ([[0.2, 0.6, 0.6, 0.6, 0.6]] * 3, False, False),
        ([[0.2, 0.3, 0.4, 0.5, 0.6]] * 3, False, True),
        ([[0.2, 0.2, 0.2, 0.2, 0.25]] * 3, False, True),  # slow, but on its way
        ([[0.2, 0.3, 0.4, 0.5, last] for last in (0.4, 0.5, 0.9)], False, False),  # one lucky seed
    ],
)
def test_the_flags_are_read_from_the_curves(curves, flat, rising):
    tested = {name: given | {"test_every": 75} for name, given in TINY.conditions.items()}
    study = ol.Study("mine", tested, seeds=3, claims=[FAST_WINS])
    for job in study.jobs():
        outcome = made_up(job)  # which is flat
        if job.condition == "fast":
            outcome.record["curve"]["scores"]["heur"] = curves[job.settings.seed]
        put(Path("results"), outcome)
    results = ol.load_results(study)
    found = report(results)
    wanted = {"did_not_learn": ["heur"] * flat, "still_rising": ["heur"] * rising}
    assert found["flags"]["fast"] == wanted
    (part,) = found["claims"][0]["comparisons"]
    assert (part["did_not_learn"], part["none_learned"]) == (["fast"] * flat + ["slow"], flat)
    for shown in (as_text(found), tables.verdicts(results), tables.comparisons(results)):
        assert ("no evidence about the methods" in str(shown)) == flat
    claims_own_row = str(tables.comparisons(results)).splitlines()[2]
    assert ("no agent learned" in claims_own_row) == flat


def test_an_agent_can_learn_against_one_tester_and_not_against_another():
    both = BRIEF | {"test_against": ["heur", "rand"]}
    on_each = [ol.Comparison(("a", name), "above", ("b", name)) for name in both["test_against"]]
    study = ol.Study("mine", {"a": both, "b": both}, 2, [ol.Claim("a wins", on_each, "best")])
    for job in study.jobs():
        outcome = made_up(job)
        outcome.record["curve"]["scores"]["rand"][0] = 0
        put(Path("results"), outcome)
    on_heur, on_rand = report(ol.load_results(study))["claims"][0]["comparisons"]
    assert on_heur["none_learned"] and on_heur["did_not_learn"] == ["a on heur", "b on heur"]
    assert not on_rand["none_learned"] and on_rand["did_not_learn"] == []


def test_a_sweep_gives_each_condition_its_best_rate_on_seeds_of_its_own():
    sweep = rate_sweep("mine", {"slow": BRIEF, "fast": BRIEF}, np.array([0.316, 0.05, 0.01, 0.05]))
    assert {job.settings.seed for job in sweep.jobs()} == {2000, 2001}
    with pytest.raises(ol.OthelloError, match=r"Finish the sweep first.* 6 of 12 runs"):
        at_best_rates(ol.reproduce(sweep, seeds=1))
    results = ol.reproduce(sweep)
    assert at_best_rates(results) == {
        "slow": BRIEF | {"learning_rate": 0.316},
        "fast": BRIEF | {"learning_rate": 0.05},
    }
    assert [axes.get_title() for axes in plots.rates(results).figure.axes] == ["slow", "fast"]


@pytest.mark.parametrize(
    ("conditions", "rates", "cause"),
    [
        (BRIEF, [0.1, 0.2], "conditions must be a dict such as"),
        ({"a": BRIEF}, 0.1, "two rates or more"),
        ({"a": BRIEF}, [0, 0.1], "A rate must be more than 0"),
        ({"a": BRIEF}, [0.1, "fast"], "A rate must be a number"),
        ({"a": {"method": "lspi"}}, [0.1, 0.2], "LSPI has no learning_rate"),
    ],
)
def test_a_bad_sweep_is_refused(conditions, rates, cause):
    with pytest.raises(ol.OthelloError, match=cause):
        rate_sweep("mine", conditions, rates)


def sweep_of(rates, **more):
    conditions = {f"rate-{rate}": BRIEF | {"learning_rate": rate} for rate in rates}
    return ol.reproduce(ol.Study("mine", conditions | more, seeds=2))


@pytest.mark.parametrize("count", [2, 7, 12])
def test_each_condition_of_a_sweep_has_its_own_colour_and_label(count):
    results = sweep_of([n / 100 for n in range(1, count + 1)])
    names = list(results.study.conditions)
    for named in (None, {name: [name] for name in names}):
        (legend,) = plots.bands(results, named).figure.legends
        assert [text.get_text() for text in legend.texts] == names
        assert len({line.get_color() for line in legend.get_lines()}) == count


def test_the_courses_own_conditions_are_told_apart_within_a_panel():
    def labels(study, *conditions):
        chart = plots.bands(ol.load_results(study, OURS), {"all": conditions})
        return [text.get_text() for text in chart.figure.legends[0].texts]

    assert labels("double-q", "q-heur", "double-heur") == ["Q-learning", "Double Q"]
    assert labels("double-q", "q-heur", "twin-heur") == ["q-heur", "twin-heur"]


def test_the_scores_of_a_sweep_are_drawn_against_its_rates():
    results = sweep_of([0.1, 0.05], usual=BRIEF, other=BRIEF | {"hidden": 5})
    (axes,) = plots.rates(results).figure.axes
    *_, means, ring = axes.lines
    assert np.allclose(means.get_xydata(), [[0.01, 0.405], [0.05, 0.605], [0.1, 0.405]])
    assert np.allclose(ring.get_xydata(), [[0.05, 0.605]])


def test_the_panels_of_a_sweep_have_one_scale():
    wide = {f"wide-{rate}": BRIEF | {"hidden": 5, "learning_rate": rate} for rate in (0.01, 1)}
    limits = [axes.get_xlim() for axes in plots.rates(sweep_of([0.05, 0.1], **wide)).figure.axes]
    assert np.allclose(limits, [[0.05 / 1.6, 5 * 1.6], [0.01 / 1.6, 1.6]])


def test_a_plot_of_nothing_says_what_is_missing():
    results = sweep_of([0.1])
    with pytest.raises(ol.OthelloError, match="no two conditions that differ only in learning_"):
        plots.rates(results)
    with pytest.raises(ol.OthelloError, match="Give each panel some conditions"):
        plots.bands(results, {"empty": []})
