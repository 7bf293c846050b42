"""The protocol behind the tuned verdicts."""

from itertools import pairwise

import pytest

from othello_lib.studies import SEQUELS, STUDIES, TUNINGS

pytestmark = pytest.mark.slow

each_tuning = pytest.mark.parametrize("tuning", TUNINGS.values(), ids=list(TUNINGS))


@each_tuning
def test_every_condition_tries_the_papers_rate_and_three_others(tuning):
    for condition, steps in tuning.grids.items():
        rates = [tuning.rate(condition, step) for step in steps]
        assert len(rates) == 4 and tuning.first.settings(condition).learning_rate in rates
        assert all(higher / lower > 3.15 for lower, higher in pairwise(rates))


@each_tuning
def test_rates_are_tuned_on_other_seeds_at_a_quarter_of_the_length(tuning):
    sweep, judging = tuning.sweep(tuning.grids), tuning.judging(dict.fromkeys(tuning.grids, 0))
    in_use = {job.settings.seed for study in (*STUDIES.values(), judging) for job in study.jobs()}
    assert {job.settings.seed for job in sweep.jobs()} - in_use == {2000, 2001}
    for condition in tuning.grids:
        name = tuning.renamed.get(condition, condition)
        judged, tried = judging.settings(name), sweep.settings(tuning.trial(condition, 0))
        assert judged.length == min(tuning.first.settings(condition).length, 500_000)
        assert tried.length == judged.length // 4 and judging.seeds_of(name) >= 5
        assert judged.abreast == tried.abreast == (1 if name in ("abreast-1", "alone-70k") else 64)


def test_a_grid_grows_by_one_step_only_where_its_best_lies_at_an_edge():
    tuning = TUNINGS["van-der-ree-tuned"]
    winners = {"q-self-at-0.1": 1, "td-self-at-0.001": 1, "q-heur-at-0.01": 1}
    grids = tuning.widened(lambda trial: winners.get(trial, 0))
    assert grids["q-self"] == (-1, 0, 1, 2, 3) and grids["td-self"] == (-1, 0, 1, 2, 3)
    assert grids["q-heur"] == tuning.grids["q-heur"]


def test_the_claims_are_judged_at_the_chosen_rates_and_the_highest_is_checked():
    tuning = TUNINGS["van-der-ree-tuned"]
    judging = tuning.judging(dict.fromkeys(tuning.grids, 0) | {"sarsa-rand": 2})
    assert [c.text for c in judging.claims[:-1]] == [c.text for c in tuning.first.claims]
    assert judging.claims[2].comparisons[0].sides == ([("q-rand", "rand")], [("q-self", "rand")])
    fewer = judging.settings("sarsa-rand-16-abreast")
    assert (fewer.learning_rate, fewer.abreast) == (0.1, 16)


def test_a_sequel_reads_the_first_studys_runs_where_it_shares_a_condition():
    owners = {job.condition: job.study for job in SEQUELS["double-q-departures"].jobs()}
    assert owners["q-heur"] == "double-q" and owners["q-heur-black"] == "double-q-departures"
