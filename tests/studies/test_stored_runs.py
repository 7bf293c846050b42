"""The runs that come with the course: that today's code still gives them, and what the lessons'
prose says about them."""

from itertools import permutations, product

import numpy as np
import pytest

import othello_lib as ol
from othello_lib.files import DATA
from othello_lib.show import plots, tables
from othello_lib.studies import STUDIES, study_names, van_der_ree
from othello_lib.studies.lspi import blew_up
from othello_lib.studies.report import report
from othello_lib.studies.results import latest_stage
from othello_lib.studies.sweeps import at_best_rates, by_rate
from othello_lib.teach.td_samples import samples_of_td
from othello_lib.trainer import plan_for
from othello_lib.tuned.lspi import fitting, linear_agent

pytestmark = pytest.mark.slow

STORED = ol.load_results("van-der-ree")


def score(condition, against, statistic="final"):
    return STORED.estimate(condition, against, statistic).mean


def verdicts_of(results):
    """By the numbers that the lesson gives them, and only once every run is in."""
    assert results.runs == results.planned
    return {n: results.verdict(claim) for n, claim in enumerate(results.study.claims, start=1)}


def differences(results, number):
    claim = results.study.claims[number - 1]
    return [results.difference(each, claim.statistic) for each in claim.comparisons]


def corrected(results):
    """Each correction's verdict, then its comparisons' verdicts and their mean differences."""
    return [
        (
            each["verdict"],
            [part["verdict"] for part in each["comparisons"]],
            [part["difference"]["mean"] for part in each["comparisons"]],
        )
        for each in report(results)["corrections"]
    ]


def flagged(results, flag):
    return {name for name, flags in report(results)["flags"].items() if flags[flag]}


def test_every_stored_run_belongs_to_a_study_and_has_its_settings():
    stages = [latest_stage(name, DATA) for name in study_names()]
    read = {
        (run["study"], run["condition"], seed)
        for results in stages
        for runs in results.records.values()
        for seed, run in runs.items()
    }
    paths = DATA.glob("*/*/seed-*.json")
    assert {(*path.parts[-3:-1], int(path.stem[5:])) for path in paths} == read


def test_the_data_is_small_and_every_stored_condition_has_an_agent():
    assert sum(path.stat().st_size for path in DATA.rglob("*") if path.is_file()) < 25_000_000
    for results in map(ol.load_results, STUDIES):
        for condition in (name for name, runs in results.records.items() if runs):
            agent = ol.load_run(DATA / results.study.name / condition / "agent.npz")
            assert agent.settings == results.study.settings(condition)


@pytest.mark.parametrize("condition", ["q-heur", "td-self"])
def test_a_stored_agent_scores_what_its_record_says(condition):
    found = ol.match(STORED.player(condition), "heur").score
    # Another processor may round two nearly equal values the other way, and change a few games.
    assert found == pytest.approx(STORED.scores(condition, "heur")[0], abs=0.02)


@pytest.mark.parametrize(
    ("condition", "against", "games"),
    [
        ("q-heur", "heur", 300_000),
        ("td-self", "heur", 200_000),
        ("sarsa-self-500k", "rand", 160_000),
    ],
)
@pytest.mark.full
def test_the_start_of_a_run_still_lands_in_its_band(condition, against, games):
    runs = plan_for(STORED.study.settings(condition), {"test_against": against}).runs()
    curve = next(run.curve for run in runs if games in run.curve.games).scores[against]
    band = STORED.curves(condition, against).scores
    stored = band[:, len(curve) - 4 : len(curve)].mean(axis=1)  # four tests, to steady the noise
    low, high = stored.min() - 0.05, stored.max() + 0.05
    assert low > band[:, 0].mean()  # so an agent that learned nothing would fail
    assert low < np.mean(curve[-4:]) < high


def test_lesson_03_the_papers_td_after_half_a_million_games():
    games, scores = STORED.curves("td-self", "heur")
    assert scores.mean(axis=0)[games <= 500_000].max() < 0.65  # the least that the lesson's gets


def test_lesson_04_the_squared_error_lags_and_stalls():
    untrained = STORED.curves("td-self", "bench").scores[:, 0].mean()
    assert untrained + 0.15 < score("td-self-squared", "bench") < score("td-self", "bench") - 0.15
    assert score("q-bench-squared", "bench") < 0.3
    middle = [position.play(position.legal_moves[0]) for position in ol.openings("unseen")[:20]]
    agent = STORED.player("q-bench-squared")
    assert np.mean([max(ol.move_values(agent, each).values()) for each in middle]) < 0.2


def test_lesson_04_the_race():
    assert min(score(f"{rule}-heur", "heur") for rule in ("q", "sarsa")) > 0.75
    games, scores = STORED.curves("td-heur", "heur")
    assert scores.mean(axis=0)[games <= 500_000].max() < 0.35


def test_lesson_04_where_the_numbers_differ_from_the_papers():
    def gap(method, regime, against):
        published = van_der_ree.PUBLISHED[against][regime][van_der_ree.METHODS.index(method)]
        return score(*van_der_ree.cell(method, regime, against), "best") - published

    cells = list(product(van_der_ree.METHODS, van_der_ree.REGIMES))
    near = {test: sum(abs(gap(*c, test)) <= 0.05 for c in cells) for test in van_der_ree.FIXED}
    assert sum(near.values()) < 63 / 2
    assert max(near, key=near.get) == "rand"
    assert min(gap(rule, t, t) for rule in ("q", "sarsa") for t in ("heur", "bench")) > 0.03
    assert max(gap("td", teacher, "heur") for teacher in ("heur", "rand")) < -0.1


def test_lesson_04_the_regimes():
    for rule in ("q", "sarsa"):
        assert score(f"{rule}-heur", "heur") > score("td-heur", "heur") + 0.15
        assert score(f"{rule}-self", "heur") < score("td-self", "heur")
    assert max(score(f"{rule}-rand", "heur") for rule in van_der_ree.METHODS) < 0.4


def test_lesson_04_learning_from_the_opponent_helps_q_learning():
    def gain(teacher):
        def mean(regime):
            cells = (van_der_ree.cell("q", regime, against) for against in van_der_ree.FIXED)
            return np.mean([score(*cell, "best") for cell in cells])

        return mean(f"{teacher}-lrn") - mean(teacher)

    assert max(van_der_ree.FIXED, key=gain) == "rand"
    for teacher, other in permutations(van_der_ree.FIXED, 2):
        watching, alone = (van_der_ree.cell("q", r, other) for r in (f"{teacher}-lrn", teacher))
        assert score(*watching, "best") > score(*alone, "best") + 0.05
    claim = STORED.study.claims[8]
    assert "opponent's moves" in claim.text
    assert STORED.verdict(claim) == "does not hold"
    assert STORED.difference(claim.comparisons[0], "best").low > claim.comparisons[0].margin


def test_lesson_04_what_is_memorised():
    for teacher in ("heur", "bench"):
        known, unseen = (score(f"q-{teacher}", teacher, test) for test in ("final", "unseen"))
        assert 0.02 < known - unseen < unseen - 0.5
        assert min(score("td-self", teacher, test) for test in ("final", "unseen")) > 0.6
        assert score("td-self", teacher) < 0.9
    assert score("q-bench", "bench") > 0.9
    assert score("q-bench", "heur") < 0.5


def test_lesson_04_games_abreast_cost_no_more_than_the_seeds_vary():
    abreast = ol.load_results("abreast")
    q, _, td = abreast.study.claims
    assert [claim.text.split(" abreast")[0] for claim in (q, td)] == ["q-heur: 128", "td-self: 256"]
    assert abreast.verdict(td) == "holds"
    difference = abreast.difference(q.comparisons[0], "final")
    assert -0.1 < difference.low < 0 < difference.high


def test_lesson_04_what_the_verdicts_come_to():
    verdicts = verdicts_of(STORED)
    assert {verdicts[n] for n in (1, 5, 7)} == {"holds"}
    assert verdicts[2] == "inconclusive"
    assert {verdicts[n] for n in (3, 4, 6, 8, 9, 10)} == {"does not hold"}

    def best(method, regime, against):
        return score(*van_der_ree.cell(method, regime, against), "best")

    for rule in ("q", "sarsa"):
        assert best("td", "self", "heur") > best(rule, "self", "heur")
        assert best("td", "self", "rand") < best(rule, "self", "rand")
    for against in ("bench", "rand"):
        assert best("td", "bench-lrn", against) > best("td", "self", against)

    def gap(regimes):
        cells = product(regimes, van_der_ree.FIXED)
        return np.mean([best("q", *cell) - best("sarsa", *cell) for cell in cells])

    assert abs(gap(["self", *van_der_ree.FIXED])) < 0.03
    assert gap([f"{teacher}-lrn" for teacher in van_der_ree.FIXED]) > 0.1


def test_lesson_04_the_corrections_and_the_tally():
    holds, fails, still_open = "holds", "does not hold", "inconclusive"
    watching, alike, on_rand, crosswise, over_rand = corrected(STORED)
    assert watching[:2] == (fails, [holds, holds, fails])  # Q-learning, Sarsa and TD
    assert alike[:2] == (still_open, [holds, holds, still_open])
    assert on_rand[1] == [still_open, fails, fails]
    assert crosswise[0] == over_rand[0] == holds
    statements = report(STORED)["statements"]
    assert [n for each in statements for n in each["numbers"]] == list(range(1, 11))
    assert [each["verdict"] for each in statements] == [fails, fails, holds, fails, fails, fails]
    for verdicts in ([part["verdict"] for part in each["comparisons"]] for each in statements):
        assert 2 * verdicts.count(holds) >= len(verdicts)


def test_lesson_04_a_flat_runs_best_test_is_marked():
    rows = str(tables.beside_the_paper(STORED, "heur")).splitlines()
    marked = {tuple(row.split(" | ")[:2]) for row in rows if "\u00a0†" in row}
    assert ("| TD", "RAND") in marked and ("| TD", "HEUR") not in marked
    assert "td-heur" in flagged(STORED, "still_rising")


def test_lesson_04_the_sweep():
    sweep = ol.load_results("van-der-ree-rates")
    assert sweep.is_complete
    assert {given["games"] for given in sweep.study.conditions.values()} == {125_000}
    rate = {name: given["learning_rate"] for name, given in at_best_rates(sweep).items()}
    best, at_the_edge = {}, 0
    for name, trials in by_rate(sweep.study).items():
        best[name] = max(map(sweep.mean_final_score, trials))
        at_the_edge += rate[name] == max(trials.values())
        assert rate[name] >= (0.03 if name.startswith("td") else 0.1)
    assert at_the_edge == 11
    assert np.ptp([best[f"{rule}-self"] for rule in van_der_ree.METHODS]) < 0.03
    for squared in list(best)[-6:]:
        twin = squared.removesuffix("-squared")
        assert rate[squared] > rate[twin] and best[squared] > best[twin] - 0.04
    assert all((score < 0.5) == ("rand" in name) for name, score in best.items())


def test_lesson_04_at_the_best_rates():
    found, tuned = report(STORED), ol.load_results("van-der-ree-tuned")
    first, verdicts = verdicts_of(STORED), verdicts_of(tuned)
    assert [n for n in first if first[n] != verdicts[n]] == [2, 5, 6, 7, 8, 10, 11]
    assert [n for n in verdicts if verdicts[n] == "holds"] == [1, 2, 6, 8]
    assert {verdicts[n] for n in (3, 4, 5, 7, 9, 11)} == {"does not hold"}

    def best(condition, against):
        return tuned.estimate(condition, against, "best").mean

    games, scores = STORED.curves("td-heur", "heur")
    assert scores.mean(axis=0)[games <= 500_000].max() < 0.5 < 0.85 < best("td-heur", "heur")
    for teacher, lead in (("heur", 0.02), ("bench", -0.035)):
        pupils = [f"td-{regime}" for regime in van_der_ree.REGIMES]
        assert max(pupils, key=lambda name: best(name, teacher)) == f"td-{teacher}"
        for rule in ("q", "sarsa"):
            gap = best(f"td-{teacher}", teacher) - best(f"{rule}-{teacher}", teacher)
            assert gap == pytest.approx(lead, abs=0.005)
    assert min(best(f"{rule}-self", "rand") for rule in van_der_ree.METHODS) > 0.96
    assert [lead.low > 0 for lead in differences(tuned, 7)].count(True) == 26
    assert min(van_der_ree.METHODS, key=lambda rule: best(f"{rule}-self", "bench")) == "td"
    assert min(lead.mean for lead in differences(tuned, 6)) < 0.01
    assert differences(tuned, 9)[0].low > 0.02
    assert sum(lead.high < 0 for lead in differences(tuned, 11)) == 1
    assert min(lead.mean for lead in differences(STORED, 11)) > 0.25
    assert max(lead.mean for lead in differences(tuned, 11)) < 0.06

    watching, *_, over_rand = found["corrections"]
    assert all(part["difference"]["high"] < 0 for part in watching["comparisons_tuned"])
    assert over_rand["verdict_tuned"] == "holds"
    assert len(flagged(tuned, "still_rising")) > len(tuned.study.conditions) / 2
    abreast = found["tuning"]["check"]["comparisons"][0]["difference"]
    assert round(abreast["mean"], 2) == -0.04 and abreast["high"] < 0


@pytest.mark.full
def test_lesson_05_no_decay_keeps_up_at_a_higher_rate():
    run = ol.train("td-lambda", trace_decay=0, learning_rate=0.1, games=6_000, test_every=1_500)
    stored = ol.load_results("td-lambda").curves("self-decreasing-1", "rand")
    assert np.mean(run.curve.scores["rand"][-2:]) > stored.scores[:, stored.games == 10_000].mean()


def test_lesson_05_a_middling_decay_catches_up_and_none_does_not():
    results = ol.load_results("td-lambda")
    high, middle, low = (
        results.curves(f"self-decreasing-{decay}", "rand").scores.mean(axis=0)
        for decay in (1, 0.7, 0)
    )
    assert np.mean((high - middle)[-4:]) < 0.04 < np.mean((high - middle)[2:6])
    assert np.mean((high - low)[-4:]) > 0.1


def test_lesson_05_what_the_verdicts_come_to():
    results = ol.load_results("td-lambda")
    verdicts = verdicts_of(results)
    assert {verdicts[n] for n in (2, 5, 6)} == {"holds"}
    assert {verdicts[n] for n in (1, 3, 4)} == {"inconclusive"}
    assert {name[-3:] for name in flagged(results, "still_rising")} == {"0.5", "0.7"}
    # 0.9 and then 1, each against 0, 0.5 and 0.7.
    assert [lead.low > 0 for lead in differences(results, 1)] == [True, True, False] * 2
    assert [round(lead.mean, 1) for lead in differences(results, 2)] == [0.2, 0.2]
    (schedules,) = differences(results, 3)
    assert -0.02 < schedules.low < schedules.high < 0.02
    assert max(lead.mean for lead in differences(results, 5)) < 0.1
    fixed = product(results.study.conditions, ("heur", "bench"))
    assert max(results.estimate(*each).mean for each in fixed) < 0.35


def test_lesson_05_the_sweep():
    sweep = ol.load_results("td-lambda-rates")
    scores = {
        name: list(map(sweep.mean_final_score, trials))
        for name, trials in by_rate(sweep.study).items()
    }
    gain = {name: max(each) - each[0] for name, each in scores.items()}
    assert sweep.is_complete and min(gain.values()) > 0
    assert sum(max(each) == each[-1] for each in scores.values()) == 4
    for kind in ("fixed", "decreasing"):
        names = [f"self-{kind}-{decay}" for decay in (1, 0.9, 0.7, 0.5, 0)]
        assert sorted(names, key=gain.get) == names
        assert gain[names[0]] < 0.1 and gain[names[-1]] == pytest.approx(0.25, abs=0.025)
        assert {round(max(scores[name]), 1) for name in names} == {0.9}
    assert max(scores["self-none-0.9"] + scores["self-none-1"]) < 0.7


def test_lesson_05_at_the_best_rates():
    first, tuned = ol.load_results("td-lambda"), ol.load_results("td-lambda-tuned")
    verdicts = verdicts_of(tuned)
    assert {verdicts[n] for n in (1, 4)} == {"does not hold"}
    assert {verdicts[n] for n in (2, 5)} == {"holds"}
    assert {verdicts[n] for n in (3, 6)} == {"inconclusive"}
    # 0.9 and then 1, each against 0, 0.5 and 0.7.
    assert {round(lead.mean, 2) for lead in differences(first, 1)[::3]} == {0.15}
    assert all(lead.low < 0 < lead.high for lead in differences(tuned, 1)[::3])
    assert all(lead.high < 0 for lead in differences(tuned, 1)[2::3] + differences(tuned, 4))
    assert abs(differences(tuned, 6)[0].mean) < 0.01
    high, low = "self-decreasing-1", "self-decreasing-0"
    lead = (tuned.curves(high, "rand").scores - tuned.curves(low, "rand").scores).mean(axis=0)
    assert lead[1] > 0.05 > abs(lead[3:]).max()
    assert [round(tuned.estimate(name, "heur").mean, 2) for name in (low, high)] == [0.52, 0.23]
    worse = [
        tuned.estimate(name, "rand", "paper").mean < first.estimate(name, "rand", "paper").mean
        for name in first.study.conditions
        if name.startswith("squares")
    ]
    assert (sum(worse), len(worse)) == (3, 4)


def test_lesson_05_the_reports_other_tests_are_easy_ones():
    results = ol.load_results("td-lambda-tests")
    assert verdicts_of(results) == {1: "holds", 2: "holds"}
    won = [0.5 + differences(results, n)[0].mean for n in (1, 2)]
    assert won == pytest.approx([0.78, 0.66], abs=0.005)
    by_chance = [ol.match("rand", name).score for name in ("greedy", "minimax-2-discs")]
    assert by_chance == pytest.approx([0.4, 0.3], abs=0.05)
    against_heur = [results.estimate(name, "heur").mean for name in results.study.conditions]
    assert round(np.mean(against_heur), 1) == 0.2


def test_lesson_06_double_q_beats_its_teacher_and_ends_behind_its_twin():
    results = ol.load_results("double-q")
    double, twin = (results.estimate(name, "heur").mean for name in ("double-heur", "twin-heur"))
    assert 0.5 < double < twin


def test_lesson_06_what_the_verdicts_come_to():
    results = ol.load_results("double-q")
    verdicts = verdicts_of(results)
    assert {verdicts[n] for n in (1, 2, 4, 5, 6, 8)} == {"does not hold"}
    assert (verdicts[3], verdicts[7]) == ("inconclusive", "holds")
    for over_q, over_td in (differences(results, 1), differences(results, 2)):
        assert over_q.high < 0 < over_td.low
    assert all(over_twin.high < 0 for over_twin in differences(results, 8))
    assert results.estimate("td-heur", "heur", "paper").mean < 0.787 - 0.4

    _, q_heur, twin_self, twin_heur = biases = differences(results, 6)
    assert all(bias.low < 0 for bias in biases)
    assert -0.02 < twin_self.low < twin_self.high < 0
    assert all(0.02 < bias.high < 0.1 for bias in (q_heur, twin_heur))
    assert [round(lowered.mean, 2) for lowered in differences(results, 7)] == [0.04, 0.04]

    variants = [f"{name}-heur" for name in ("double", "tanh", "maxout", "deep", "deep-tanh")]
    assert max(variants, key=lambda v: results.estimate(v, "heur", "paper").mean) == "maxout-heur"
    assert differences(results, 5)[0].high < 0

    assert corrected(results)[0][0] == "inconclusive"
    assert flagged(results, "still_rising") == {*variants, "q-heur", "twin-heur"}
    on_the_way = {
        (each["condition"], each["games"]): each for each in report(results)["checkpoints"]
    }
    assert len(on_the_way) == 21 and on_the_way["q-self", 10_000]["published"] == 0.608
    second_tests = [run["curve"]["scores"]["rand"][1] for run in results.records["q-self"].values()]
    assert on_the_way["q-self", 10_000]["score"]["mean"] == pytest.approx(np.mean(second_tests))


def test_lesson_06_at_the_best_rates():
    first, tuned = ol.load_results("double-q"), ol.load_results("double-q-tuned")
    verdicts = verdicts_of(tuned)
    assert {verdicts[n] for n in (1, 2, 6, 8)} == {"does not hold"}
    for name in ("double-self", "q-self", "twin-self"):
        before, after = (each.estimate(name, "rand", "paper").mean for each in (first, tuned))
        assert after > before + 0.03
    leads = differences(tuned, 1)[0], *differences(tuned, 8), differences(tuned, 2)[0]
    assert [round(lead.mean, 2) for lead in leads] == [-0.04, -0.04, -0.37, -0.42]
    assert round(tuned.estimate("double-self", "overestimate", "paper").mean, 2) == -0.13
    biases = differences(tuned, 6)  # by turns from self-play and against HEUR
    assert all(bias.mean < 0 for bias in biases[::2])
    assert all(bias.low > 0 and round(bias.mean, 2) == 0.02 for bias in biases[1::2])


def test_lesson_06_the_short_sweep_chose_nearly_blind():
    sweep, tuned, again = (
        ol.load_results(f"double-q-{stage}") for stage in ("rates", "tuned", "retuned")
    )
    best = {
        name: max(map(sweep.mean_final_score, trials))
        for name, trials in by_rate(sweep.study).items()
        if sweep.study.settings(next(iter(trials))).method == "double-q" and "heur" in name
    }
    assert len(best) == 5 and max(best.values()) < 0.36
    won = [each.estimate("double-heur", "heur", "paper").mean for each in (tuned, again)]
    assert np.round(won, 2).tolist() == [0.42, 0.67]
    rates = [each.study.settings("double-heur").learning_rate for each in (tuned, again)]
    assert rates == [0.0316, 0.1]
    assert round(again.estimate("q-heur", "heur", "paper").mean, 2) == 0.84
    assert round(differences(again, 6)[0].mean, 2) == -0.12
    assert flagged(again, "still_rising") == set(again.study.conditions) - {"deep-tanh-heur"}
    verdicts = verdicts_of(again)
    assert {verdicts[n] for n in (1, 2, 3, 4, 6)} == {"does not hold"}
    assert flagged(again, "did_not_learn") == {"deep-tanh-heur"}
    assert abs(differences(ol.load_results("double-q"), 5)[1].mean) < 0.05


def test_lesson_06_the_papers_way():
    results = ol.load_results("double-q-departures")
    verdicts = verdicts_of(results)
    assert [n for n in verdicts if verdicts[n] == "holds"] == [7, 15]  # it lowers the values
    assert {verdicts[n] for n in (1, 2, 16)} == {"does not hold"}
    assert verdicts[5] == verdicts[9] == "inconclusive"

    def ours(condition, measure):
        return results.estimate(condition, measure, "paper").mean

    deep = [round(ours(name, "heur"), 2) for name in ("deep-heur-draw", "deep-heur")]
    assert deep == [0.74, 0.46] and abs(differences(results, 5)[0].mean) < 0.01
    for name in (name for name in results.study.conditions if name.endswith("-black")):
        test = "rand" if "self" in name else "heur"
        assert ours(name, test) < ours(name.removesuffix("-black"), test) - 0.1
        assert test == "heur" or ours(name, test) == pytest.approx(0.63, abs=0.01)
    bias = {name: ours(name, "overestimate") for name in results.study.conditions}
    assert {name for name in bias if bias[name] > 0.05} == {"q-heur-black", "twin-heur-black"}
    assert bias["double-heur-black"] < 0


def test_lesson_07_what_the_verdicts_come_to():
    results = ol.load_results("minimax-teacher")
    verdicts = verdicts_of(results)
    assert {verdicts[n] for n in (2, 3, 4, 5, 8)} == {"does not hold"}
    assert {verdicts[n] for n in (1, 7, 9)} == {"inconclusive"}
    assert verdicts[6] == "holds"
    by_discs, by_mobility = differences(results, 1)
    assert by_discs.low < 0 < by_mobility.low
    over_discs, over_mobility, in_the_longest = differences(results, 2)
    assert max(over_discs.mean, over_mobility.high) < 0 < in_the_longest.low
    assert corrected(results) == [("holds", ["holds"], [pytest.approx(0.138, abs=5e-4)])]
    flat = flagged(results, "did_not_learn")
    assert {"self-70k", "mobility2-2m"} < flat and len(flat) > len(results.study.conditions) / 2

    def paper(condition, measure="rand"):
        return results.estimate(condition, measure, "paper")

    assert paper("mobility2-2m").mean < paper("mobility4-5k").mean - 0.1
    assert max(paper("self-70k", name).high for name in ("minimax-4-discs", "corners")) < 0.5
    assert paper("discs4-70k", "self-taught").low < 0.5 < paper("discs4-70k", "self-taught").high
    assert [run["diverged"] for run in results.records["boltzmann-2m"].values()].count(True) == 1
    assert paper("alone-70k").mean < paper("self-70k").mean

    gentle = ol.train("q", paper="ahmad", games=20_000, learning_rate=0.01).curve.scores["rand"]
    stored = [max(results.scores(name, "rand").values()) for name in results.study.conditions]
    assert max(stored) < np.mean(gentle[-3:])


def test_lesson_07_at_the_best_rates():
    found, tuned = (
        report(ol.load_results("minimax-teacher")),
        ol.load_results("minimax-teacher-tuned"),
    )
    verdicts = {n: claim["verdict_tuned"] for n, claim in enumerate(found["claims"], start=1)}
    assert {verdicts[n] for n in (1, 3, 7)} == {"does not hold"} and verdicts[5] == "holds"
    over_discs, over_mobility, in_the_longest = (
        each["difference"] for each in found["claims"][1]["comparisons_tuned"]
    )
    assert over_discs["low"] < 0 < min(over_discs["mean"], over_mobility["low"])
    assert in_the_longest["low"] > 0 and round(in_the_longest["mean"], 2) == 0.02
    assert not flagged(tuned, "did_not_learn")
    assert max(each["learning_rate"] for each in tuned.study.conditions.values()) < 0.1
    for condition, measure, said in [
        ("self-5k", "rand", 0.83),
        ("mobility4-5k", "rand", 0.72),
        ("self-70k", "corners", 0.76),
        ("self-70k", "minimax-4-discs", 0.56),
    ]:
        assert tuned.estimate(condition, measure, "paper").mean == pytest.approx(said, abs=0.006)


def test_lesson_07_deeper_teachers_and_a_decreasing_epsilon():
    results = ol.load_results("minimax-teacher-more")
    assert verdicts_of(results) == {1: "holds", 2: "does not hold", 3: "inconclusive"}
    *early, late = differences(results, 2)
    assert late.high < 0 and all(each.low < 0 < each.mean < 0.03 for each in early)
    ends = [results.estimate(f"mobility{depth}-70k", "rand", "paper").mean for depth in (4, 5, 6)]
    assert ends == pytest.approx([0.72, 0.65, 0.78], abs=0.005)
    four, five, six = (results.curves(f"mobility{depth}-70k", "rand")[1] for depth in (4, 5, 6))
    for scores in (four, five, six):
        assert [scores[:, 1].mean(), scores[:, 1:].mean()] == pytest.approx([0.7, 0.7], abs=0.035)
    assert np.ptp([scores[:, 1:].mean() for scores in (four, five, six)]) < 0.04
    assert len(six) == 1 and six[0, -1] == six.max()
    assert "self-5k" in flagged(results, "did_not_learn")
    assert all(abs(each.mean) < 0.02 < each.high for each in differences(results, 3))


def test_lesson_08_what_the_verdicts_come_to():
    results = ol.load_results("lspi")
    verdicts = verdicts_of(results)
    assert verdicts == {1: "inconclusive", 2: "inconclusive", 3: "does not hold", 4: "holds"}
    for claim in (1, 2):
        _, on_td, _, on_its_own = leads = differences(results, claim)
        assert all(lead.mean > 0 for lead in leads)
        assert on_td.low < 0 and on_its_own.low > 0.1
    of_lspi = results.study.measures["td-472"].only
    assert min(results.estimate(name, "td-472", "paper").low for name in of_lspi) > 0.55
    assert differences(results, 3)[0].high < 0

    on_td = [s for n in ("20k", "100k") for s in results.scores(f"on-td-{n}", "rand").values()]
    assert (sum(each < 0.5 for each in on_td), len(on_td)) == (4, 60)
    assert sum(blew_up(run) for runs in results.records.values() for run in runs.values()) == 4
    without_them = [(verdict, round(leads[1], 2)) for verdict, _, leads in corrected(results)]
    assert without_them == [("inconclusive", 0.09), ("holds", 0.10)]
    for other, against in product(("lspi-20k", "on-bench-20k"), ("rand", "heur")):
        assert results.estimate("on-rand-20k", against).low > results.estimate(other, against).high
    assert results.estimate("td-20k", "heur").low > 0.5
    lucky = results.scores("td-20k", "heur")
    assert lucky[0] > np.quantile(list(lucky.values()), 0.75)


def test_lesson_08_discs_give_the_same_verdicts_on_the_same_agents():
    by_discs, by_wins = ol.load_results("lspi-discs"), ol.load_results("lspi")
    assert verdicts_of(by_discs) == {n: verdicts_of(by_wins)[n] for n in (1, 2, 3)}
    names = ("lspi-100k", "td-100k", "on-td-100k")
    shares = [by_discs.estimate(name, "benchmarks", "paper").mean for name in names]
    assert shares == pytest.approx([0.72, 0.62, 0.62], abs=0.005)
    for name in by_discs.study.conditions:
        assert by_discs.scores(name, "heur") == by_wins.scores(name, "heur")


def test_lesson_08_td_does_worse_at_ten_times_its_rate_or_a_tenth():
    assert STUDIES["lspi"].settings("td-20k").learning_rate == 3e-5
    sweep = ol.load_results("lspi-rates")
    low, ours, high = (sweep.mean_final_score(f"td-20k-at-{r:g}") for r in (3e-6, 3e-5, 3e-4))
    assert max(low, high) < ours


@pytest.mark.parametrize(
    ("seed", "moves"),
    [(11, 20_000), *(pytest.param(seed, 100_000, marks=pytest.mark.full) for seed in (6, 23, 25))],
)
@pytest.mark.full
def test_lesson_08_a_fit_blows_up_when_a_gain_passes_one(monkeypatch, seed, moves):
    kept, solved, solve = fitting.SampleSet(), [], fitting.solve_weights

    def noting(a, b):
        solved.append((a.copy(), solve(a, b)))
        return solved[-1][1]

    monkeypatch.setattr(linear_agent, "SampleSet", lambda: kept)
    monkeypatch.setattr(fitting, "solve_weights", noting)
    run = ol.train("lspi", samples="td", seed=seed, moves=moves, test_every=moves)
    assert run.curve.scores["heur"][-1] < 0.3

    if moves == 20_000:
        assert np.array_equal(samples_of_td(seed).basis, kept.basis)
    basis = kept.basis.astype(np.float32)
    overlaps = (basis.T @ basis).astype(float)
    assert np.linalg.eigvalsh(overlaps).min() > 1  # so it is not for want of independent samples
    # A = ΦᵀΦ − ΦᵀΦ', so the map that fits Φ'w from Φ is 1 − (ΦᵀΦ)⁻¹A.
    gains = [1 - np.linalg.eigvals(np.linalg.solve(overlaps, a)).real.min() for a, _ in solved[-3:]]
    assert 0.94 < gains[0] < gains[1] < 1 < gains[2]
    before, after = (basis @ weights for _, weights in solved[-2:])
    assert np.abs(before).max() > 5 and np.corrcoef(before, after)[0, 1] < -0.7


def test_a_measure_may_be_named_in_capitals():
    results = ol.load_results("td-lambda")
    assert tables.measured(results, "RAND").markdown == tables.measured(results, "rand").markdown


def test_only_the_papers_players_are_named_in_capitals():
    run = ol.train("q", games=256, test_against=["heur", "greedy"])
    titles = [axes.get_title() for axes in plots.curves({"mine": run}).figure.axes]
    assert titles == ["against HEUR", "against greedy"]
