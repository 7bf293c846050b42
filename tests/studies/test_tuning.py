"""The protocol that chooses the best rates."""

from itertools import pairwise
from types import SimpleNamespace
from unittest.mock import patch

import pytest

from othello_course.studies.registry import STUDIES
from othello_course.studies.tuning import by_rate

pytestmark = pytest.mark.slow

TUNED = [name for name in STUDIES if name.endswith("-tuned")]


def stages(name, winners=()):
    """The tuning's studies, if these trials score best."""
    results = SimpleNamespace(is_complete=True, mean_final_score=lambda trial: trial in winners)
    with patch("othello_course.studies.tuning.stored_runs", return_value=results):
        return list(STUDIES[name].stages(None))


@pytest.mark.parametrize("name", TUNED)
def test_four_rates_are_tried_on_other_seeds_at_a_quarter_of_the_length(name):
    tuning, (sweep, _, judging) = STUDIES[name], stages(name)
    in_use = {job.settings.seed for study in (tuning.study, judging) for job in study.jobs()}
    assert {job.settings.seed for job in sweep.jobs()} - in_use == {2000, 2001}
    groups = by_rate(sweep)
    for condition in tuning.grids:
        papers, trials = tuning.study.settings(condition), groups[tuning.rename(condition)]
        assert len(trials) == 4 and papers.learning_rate in trials.values()
        assert all(higher / lower > 3.15 for lower, higher in pairwise(trials.values()))
        judged, tried = judging.settings(tuning.rename(condition)), sweep.settings(min(trials))
        assert judged.length == min(papers.length, 500_000) == 4 * tried.length
        assert judging.seeds_of(tuning.rename(condition)) >= 5
        alone = condition in ("abreast-1", "alone-70k")
        assert judged.abreast == tried.abreast == (1 if alone else 64)


def test_a_grid_grows_by_one_step_only_where_its_best_lies_at_an_edge():
    winners = "q-self-at-0.1", "td-self-at-0.001", "q-heur-at-0.01"
    first, wider, _ = stages("van-der-ree-tuned", winners)
    added = wider.conditions.keys() - first.conditions.keys()
    assert {"q-self-at-0.316", "td-self-at-0.000316"} <= added
    assert not any(name.startswith("q-heur-at") for name in added)


def test_the_claims_are_judged_at_the_chosen_rates_and_the_highest_is_checked():
    *_, judging = stages("van-der-ree-tuned", ["sarsa-rand-at-0.1"])
    *claims, check = judging.claims
    assert [c.text for c in claims] == [c.text for c in STUDIES["van-der-ree"].claims]
    assert "q-rand on rand − q-self on rand" in [each.label for each in claims[0].comparisons]
    assert check.comparisons[0].label == "sarsa-rand − sarsa-rand-16-abreast"
    fewer = judging.settings("sarsa-rand-16-abreast")
    assert (fewer.learning_rate, fewer.abreast) == (0.1, 16)


def test_a_study_reads_the_runs_of_the_one_that_it_builds_on():
    owners = {job.condition: job.study for job in STUDIES["double-q-departures"].jobs()}
    assert owners["q-heur"] == "double-q" and owners["q-heur-black"] == "double-q-departures"
