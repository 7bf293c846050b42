"""Findings at both settings, flags, and the plots of a sweep. The runs here are made up."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from study_fixtures import BRIEF, FAST_WINS, TINY, made_up, made_up_workers, put, workers_that

import othello_lib as ol
from othello_course import places
from othello_course.charts import plots, tables
from othello_course.charts.plots import beside_the_paper
from othello_course.charts.tables import as_text
from othello_course.commands import cli
from othello_course.papers import above
from othello_course.studies import runner
from othello_course.studies.registry import STUDIES
from othello_course.studies.report import report
from othello_course.studies.storage import declare
from othello_course.studies.tuning import Tuning, at_best_rates, rate_sweep
from othello_lib.agents import q
from othello_lib.show.style import colour_of

pytestmark = pytest.mark.slow

OURS = places.DATA
FAST, SLOW = ("fast", "heur"), ("slow", "heur")
LONG = {name: given | {"games": 800_000, "abreast": 64} for name, given in TINY.conditions.items()}
STATEMENT = ol.Claim("fast wins", [above(FAST, SLOW, "fast vs slow")], by_paper=True)
PAPER = replace(TINY, conditions=LONG, claims=[STATEMENT], published={FAST: 0.9, SLOW: 0.6})
TUNING = Tuning("tiny-tuned", "tiny-rates", PAPER, dict.fromkeys(LONG, (-1, 0, 1, 2)))


def climbing(job, wins):
    """A run that starts at 0 and is at its final score from the first test on."""
    outcome = made_up(job, wins)
    for curve in outcome.record["curve"]["scores"].values() if job.trains else ():
        curve[0] = 0
    return outcome


@workers_that
def made_up_sweep(jobs):
    """At the paper's rates "fast" wins. But "slow" does better still, one step beyond its grid."""
    for job in jobs:
        is_slow, rate = job.condition.startswith("slow"), job.settings.learning_rate
        wins = {0.1: 50, 0.316: 80}.get(rate, 30) if is_slow else {0.05: 60}.get(rate, 40)
        yield climbing(job, wins + job.settings.seed % 10)


@pytest.fixture(autouse=True)
def course(tmp_path, monkeypatch):
    """A course of its own, with a paper that has a tuning."""
    (tmp_path / "data").mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(places, "DATA", tmp_path / "data")
    monkeypatch.setattr(runner, "in_processes", made_up_sweep)
    monkeypatch.setitem(STUDIES, "tiny", PAPER)
    monkeypatch.setitem(STUDIES, "tiny-rates", TUNING)
    monkeypatch.setitem(STUDIES, "tiny-tuned", TUNING)


def statement():
    (claim,) = report(ol.load_results("tiny"))["claims"]
    return claim


def test_a_statement_can_be_reproduced_at_the_papers_rates_and_not_at_the_best(capsys):
    results = ol.reproduce("tiny", out="data")
    judged = ol.reproduce("tiny-tuned", out="data")
    assert judged.is_complete and judged.records == ol.load_results("tiny-tuned").records
    capsys.readouterr()
    assert cli.main(["report", "--json"]) == 0
    reports = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert list(reports) == ["tiny", "tiny-rates", "tiny-tuned"]

    found = reports["tiny"]
    assert found["tuning"]["rates"] == {"slow": 0.316, "fast": 0.05}
    (claim,) = found["claims"]
    assert (claim["verdict"], claim["verdict_tuned"]) == ("holds", "does not hold")
    assert "REPRODUCED: fast wins (at the best rates: NOT REPRODUCED)" in as_text(found)
    assert reports["tiny-tuned"]["claims"][1]["verdict"] == "holds"  # at 16 games abreast
    assert str(tables.beside_the_paper(results)).splitlines()[2:] == [
        "| **fast wins** |  | **reproduced** | **not reproduced** |",
        "| fast vs slow | 0.90/0.60 | 0.61/0.31 | 0.61/0.81 |",
    ]
    (axes,) = beside_the_paper(results).figure.axes
    assert [text.get_text() for text in axes.texts] == ["fast wins", "reproduced", "not reproduced"]
    marks = {line.get_marker(): line.get_xdata()[0] for line in axes.lines}
    assert [marks[shape] for shape in "Dos"] == pytest.approx([0.3, 0.3, -0.2])


AGREES, DISAGREES, UNDECIDED = above(FAST, SLOW), above(SLOW, FAST), above(FAST, 0.61)


@pytest.mark.parametrize(
    ("comparisons", "published", "word"),
    [
        ([AGREES, UNDECIDED], {}, "reproduced"),
        ([AGREES, UNDECIDED, UNDECIDED], {}, "open"),
        ([AGREES] * 27 + [DISAGREES], {}, "partly"),
        ([UNDECIDED, DISAGREES], {}, "not reproduced"),
        ([AGREES, DISAGREES], {FAST: 0.9, SLOW: 0.6}, "reproduced"),  # its table agrees with us
        ([DISAGREES], {FAST: 0.892, SLOW: 0.893}, "not tested"),  # its table shows a tie
        ([DISAGREES], {FAST: 0.88, SLOW: 0.89}, "not reproduced"),
    ],
)
def test_the_word_for_a_statement(comparisons, published, word):
    claim = replace(STATEMENT, comparisons=comparisons)
    results = ol.reproduce(replace(PAPER, claims=[claim], published=published))
    assert report(results)["claims"][0]["word"] == word


@pytest.mark.parametrize("missing", ["slow-at-0.01/seed-2001", "slow-at-0.316/seed-2000"])
def test_an_unfinished_sweep_gives_no_best_rates(missing):
    ol.reproduce("tiny", out="data")
    before = statement()
    ol.reproduce("tiny-tuned", out="data")
    Path(f"data/tiny-rates/{missing}.json").unlink()
    assert statement() == before and before["verdict_tuned"] == "not tuned"
    with pytest.raises(ol.OthelloError, match=r"no rates yet: 1\d of the 1\d runs of tiny-rates"):
        ol.load_results("tiny-tuned")


def test_a_condition_without_runs_leaves_its_statement_open():
    results = ol.reproduce("tiny", out="data")
    ol.reproduce("tiny-tuned", out="data")
    shutil.rmtree("data/tiny-tuned/fast")
    assert (statement()["word"], statement()["word_tuned"]) == ("reproduced", "open")
    assert "PARTIAL: 3 of 6 runs are stored at the best rates" in str(tables.status(results))
    assert str(tables.beside_the_paper(results)).endswith("| no runs |")
    beside_the_paper(results).savefig("partial.png")


def test_a_later_tuning_takes_over_only_its_own_conditions(monkeypatch):
    again = Tuning("tiny-again", "tiny-again-rates", PAPER, {"slow": (1, 2)}, brief=False)
    monkeypatch.setitem(STUDIES, "tiny-again", again)
    for name in ("tiny", "tiny-tuned", "tiny-again"):
        ol.reproduce(name, out="data")
    assert report(ol.load_results("tiny"))["tuning"]["rates"] == {"slow": 0.1, "fast": 0.05}
    assert statement()["comparisons_tuned"][0]["means"] == pytest.approx([0.61, 0.51])


def test_a_report_builds_each_conditions_settings_once(monkeypatch):
    results = ol.reproduce(replace(TINY, name="mine"))
    monkeypatch.setattr("othello_course.studies.study.as_method", pytest.fail)
    assert report(results)["runs"] == 6


def test_a_papers_sweep_is_drawn_as_far_as_it_is_stored_and_says_so():
    results = ol.reproduce("tiny", out="data")

    def heading_and_rings():
        figure = plots.rates(results).figure
        assert [axes.get_title() for axes in figure.axes] == ["slow", "fast"]
        rings = [line for axes in figure.axes for line in axes.lines if line.get_marker() == "o"]
        return figure.get_suptitle(), [ring.get_xdata()[0] for ring in rings]

    assert heading_and_rings() == ("Unfinished: 0 of 16 runs", [])
    ol.reproduce("tiny-rates", out="data")
    assert not Path("data/tiny-tuned").exists()
    assert heading_and_rings() == ("", [0.316, 0.05])
    Path("data/tiny-rates/slow-at-0.316/seed-2000.json").unlink()
    assert heading_and_rings() == ("Unfinished: 17 of 18 runs", [])


def test_a_statement_is_not_tested_where_no_agent_learned(monkeypatch):
    results = ol.reproduce("tiny", out="data")
    monkeypatch.setattr(runner, "in_processes", made_up_workers)
    ol.reproduce("tiny-tuned", out="data")
    assert (statement()["word"], statement()["word_tuned"]) == ("reproduced", "not tested")
    assert str(tables.beside_the_paper(results)).endswith("| 0.61/0.31 | (0.50/0.50) |")


def test_fewer_seeds_never_shorten_a_sweep():
    assert ol.reproduce("tiny-tuned", seeds=1).runs == 3
    assert ol.load_results("tiny-rates", "results").is_complete
    with pytest.raises(ol.OthelloError, match="seeds must be"):
        ol.reproduce("tiny-tuned", seeds=0, out="other")
    assert not Path("other").exists()


def test_quick_tuned_runs_give_no_verdict_on_full_ones():
    ol.reproduce("tiny-tuned", scale=0.5, out="out")
    assert report(ol.reproduce("tiny", out="out"))["tuning"] is None


def test_a_study_that_is_only_named_like_ours_gets_none_of_its_extras():
    ol.reproduce("tiny-tuned")
    results = ol.reproduce(replace(PAPER, seeds=2))
    found = report(results)
    assert (found["claims"][0]["verdict_tuned"], found["tuning"]) == ("not tuned", None)
    assert "best rates" not in f"{as_text(found)} {tables.verdicts(results)}"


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
    for shown in (as_text(found), tables.comparisons(results)):
        assert ("no agent learned" in str(shown)) == flat
    assert f"| fast | {'heur' * flat} | {'heur' * rising} |" in str(tables.flags(results))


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
        labels = [text for axes in plots.bands(results, named).figure.axes for text in axes.texts]
        assert sorted(text.get_text() for text in labels) == sorted(names)
        assert len({text.get_color() for text in labels}) == count


def test_a_method_keeps_its_colour_where_that_tells_the_conditions_apart():
    def colours(*conditions):
        chart = plots.bands(ol.load_results("double-q", OURS), {"all": conditions})
        return [line.get_color() for line in chart.figure.axes[0].lines]

    assert colours("double-heur", "q-heur") == [colour_of("double-q"), colour_of("q")]
    assert len(set(colours("q-heur", "twin-heur"))) == 2


def test_a_dict_of_conditions_labels_them_in_words_and_each_panel_starts_in_its_colour():
    named = {
        "q": {"q-heur": "as published", "twin-heur": "changed"},
        "double-q": {"double-heur": "as published", "tanh-heur": "changed"},
    }
    for axes in plots.bands(ol.load_results("double-q", OURS), named).figure.axes:
        colours = {text.get_text(): text.get_color() for text in axes.texts}
        assert colours["changed"] != colours["as published"] == colour_of(axes.get_title())


@pytest.mark.parametrize("names", [("q-at-0.01", "q-at-0.1"), ("gentle", "bold")])
def test_a_sweep_of_an_own_method_is_drawn_after_it_is_loaded_by_name(names):
    own = dict(method=q.make_agent, games=300, epsilon=0.2)
    conditions = {n: own | {"learning_rate": r} for n, r in zip(names, (0.01, 0.1), strict=True)}
    conditions["other"] = own | {"epsilon": 0.3, "learning_rate": 0.5}
    study = ol.Study("mine", conditions, seeds=2)
    for job in study.jobs():
        put(Path("results"), made_up(job))
    declare(study, Path("results"), 1.0)
    (axes,) = plots.rates(ol.load_results("mine")).figure.axes
    assert list(axes.lines[-2].get_xdata()) == [0.01, 0.1]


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


def test_an_own_studys_tables_and_figures_show_its_verdicts_and_scores():
    results = ol.reproduce(replace(TINY, name="mine"))
    assert str(tables.verdicts(results)).endswith("| 1 | fast wins | **holds** | holds |")
    assert str(tables.comparisons(results, 1)).endswith("| +0.300 ± 0.000 | holds |")
    assert str(tables.final_scores(results, ["fast"], "heur")).endswith("| 3 | 0.610 ± 0.025 |")
    (axes,) = plots.memorised(results, ["slow"], ["heur"]).figure.axes
    assert list(axes.lines[0].get_xdata()) == pytest.approx([0.31, 0.31])
    (axes,) = beside_the_paper(results).figure.axes
    assert [tick.get_text() for tick in axes.get_yticklabels()] == ["fast on heur − slow on heur"]


def test_a_plot_of_nothing_says_what_is_missing():
    results = sweep_of([0.1])
    with pytest.raises(ol.OthelloError, match="no two conditions that differ only in learning_"):
        plots.rates(results)
    with pytest.raises(ol.OthelloError, match="mine has no claims"):
        beside_the_paper(results)
    with pytest.raises(ol.OthelloError, match="Give each panel some conditions"):
        plots.bands(results, {"empty": []})
