"""Studies of other games, final rewards and pools, and the logs that a study keeps."""

import json
from dataclasses import replace

import numpy as np
import pytest
from small_games import Corridor, Nim
from study_fixtures import contents, made_up, put

import othello_lib as ol
from othello_course.studies.jobs import fingerprint, perform
from othello_course.studies.storage import record_path
from othello_course.studies.tuning import by_rate
from othello_lib.agents import q
from othello_lib.toolbox import as_text, plots, report, tables

BRIEF = dict(method=q.make_agent, games=4_000, learning_rate=0.01)
CONDITIONS = {"walk": BRIEF | dict(env=Corridor(), gamma=0.9), "nim": BRIEF | dict(env=Nim())}
ARRIVES = ol.Claim("It arrives", [ol.Comparison(("walk", "return"), "above", -5, margin=8)])
STUDY = ol.Study("games", CONDITIONS, seeds=2, claims=[ARRIVES])


def only_job(**condition):
    return ol.Study("one", {"it": BRIEF | condition}, seeds=1).job("it")


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return ol.reproduce(STUDY, out=tmp_path_factory.mktemp("runs"), workers=1, progress=False)


@pytest.mark.slow
class TestOtherGames:
    def test_each_is_tested_and_judged_by_its_own_rules(self, results):
        assert results.scores("walk", "return") == {0: 6, 1: 6}
        assert results.estimate("nim", "rand").mean > 0.8
        assert results.verdict(ARRIVES) == "holds"
        assert results.flags["walk"] == {"did_not_learn": [], "still_rising": []}
        assert {row["against"] for row in results.rows()} == {"return", "rand"}
        assert results.player("walk").act(np.arange(4)).tolist() == [1] * 4
        again = ol.match(results.player("nim"), "rand", rounds=4).score
        assert again == pytest.approx(results.scores("nim", "rand")[0], abs=0.03)

    def test_no_report_speaks_of_othello_and_the_folder_alone_gives_the_same(self, results):
        found = report(results)
        text = f"{as_text(found)} {tables.verdicts(results)} {json.dumps(found)}".lower()
        assert "mean return" in text and "6.000" in text
        assert not any(word in text for word in ("heur", "bench", "opening"))
        assert report(ol.load_results("games", results.folder)) == found

    def test_the_charts_have_room_for_any_return(self, results):
        (axes,) = plots.bands(results, {"Corridor": ["walk"]}).figure.axes
        scores = results.curves("walk", "return").scores
        assert axes.get_ylim()[0] < scores.min() < 6 < axes.get_ylim()[1]
        assert axes.figure.get_supylabel() == "mean return"
        run = ol.load_run(results.folder / "games/walk/agent.npz")
        assert plots.curves({"q": run}).figure.axes[0].get_ylim()[1] > 6
        (axes,) = plots.beside_the_paper(results).figure.axes
        assert axes.patches[0].get_x() == 8 and axes.patches[0].get_bbox().x1 > axes.get_xlim()[1]

    def test_the_logs_are_kept_and_drawn(self, results):
        run = ol.load_run(results.folder / "games/nim/agent.npz")
        kept = results.records["nim"][0]["logs"]
        assert kept["games"] == run.logs["games"]
        assert kept["loss"] == pytest.approx(run.logs["loss"], rel=1e-3)
        (axes,) = plots.bands(results, log="loss", live={"games": run}).figure.axes
        assert np.array_equal(axes.lines[1].get_ydata(), results.logs("nim", "loss").scores.mean(0))
        assert list(axes.lines[2].get_ydata()) == run.logs["loss"]
        with pytest.raises(ol.OthelloError, match="Did you mean 'loss'"):
            plots.bands(results, log="los")

    @pytest.mark.full
    def test_a_lost_run_is_made_again_byte_for_byte(self, results):
        before = contents(results.folder)
        for name in CONDITIONS:
            record_path(results.folder, STUDY.job(name)).unlink()
        ol.reproduce(STUDY, out=results.folder, workers=1, progress=False)
        assert contents(results.folder) == before


@pytest.mark.slow
def test_the_fingerprint_follows_the_games_rules():
    envs = Corridor(), Corridor(), type("Corridor", (Corridor,), {"max_steps": 21})()
    longer = type("Corridor", (Corridor,), {"reset": lambda _, key, n: np.ones(n, np.int32)})
    codes = [fingerprint(only_job(env=env)) for env in (*envs, longer())]
    assert codes[0] == codes[1] and len(set(codes)) == 3
    assert all(code.startswith("traced") for code in codes)


@pytest.mark.full
def test_a_final_reward_decides_the_tests_and_a_pool_is_an_opponent(tmp_path):
    fewer = ol.Env(4, ["rand", "greedy"], final_reward=lambda mine, theirs: np.sign(theirs - mine))
    conditions = {"fewer": dict(env=fewer), "pool": dict(opponent=["rand", "Greedy"], size=4)}
    study = ol.Study("mine", {name: BRIEF | each for name, each in conditions.items()}, seeds=1)
    results = ol.reproduce(study, out=tmp_path, workers=1, progress=False)
    for name in conditions:
        assert results.records[name][0]["settings"]["opponent"] == "rand|greedy"
        assert results.scores(name, "rand")[0] > 0.6
        assert results.scores(name, "heur")[0] == ol.match(results.player(name), "heur").score


@pytest.mark.full
def test_a_ready_agent_on_a_network_of_ones_own_brings_its_game(tmp_path):
    agent = q.make_agent(Nim(), learning_rate=0.01)
    agent = replace(
        agent, network=lambda weights, obs, network=agent.network: network(weights, obs)
    )
    study = ol.Study("mine", {"it": dict(method=agent, games=4_000)}, seeds=1)
    put(tmp_path, perform(study.job("it")))
    assert ol.match(ol.load_results(study, tmp_path).player("it"), "rand").score > 0.8


@pytest.mark.parametrize(
    ("condition", "cause"),
    [
        (dict(env=Nim(), test_against="heur"), "heur plays only Othello"),
        (dict(env=Nim(), test_against=()), "needs a test player"),
        (dict(env=Corridor(), test_against="rand"), "takes none"),
        (dict(opponent=["heur", len]), "one of the course's players"),
    ],
)
def test_a_condition_that_cannot_be_run_is_refused_at_once(condition, cause):
    with pytest.raises(ol.OthelloError, match=cause):
        only_job(**condition)


def test_another_game_has_no_score_of_othellos_whatever_it_is_called():
    conditions = {"it": BRIEF | dict(env=type("Othello", (Nim,), {})())}
    for against, statistic in ("heur", "final"), ("rand", "unseen"):
        claim = ol.Claim("", [ol.Comparison(("it", against), "above", 0.5)], statistic)
        with pytest.raises(ol.OthelloError, match=f"has no '{statistic}' score"):
            ol.Study("mine", conditions, claims=[claim])


def test_a_sweep_keeps_final_rewards_apart():
    envs = {"wins": ol.Env(4), "discs": ol.Env(4, final_reward=lambda mine, theirs: mine - theirs)}
    conditions = {
        f"{name}-{rate}": BRIEF | dict(env=envs[name], learning_rate=rate)
        for name in envs
        for rate in (0.1, 0.2)
    }
    assert list(by_rate(ol.Study("mine", conditions))) == ["wins-0.1", "discs-0.1"]


def test_logs_are_lined_up_and_runs_without_them_still_open(tmp_path):
    study = ol.Study("mine", {"it": BRIEF}, seeds=3)
    outcomes = list(map(made_up, study.jobs()))
    put(tmp_path, outcomes[0])
    with pytest.raises(ol.OthelloError, match="stored without logs"):
        ol.load_results(study, tmp_path).logs("it", "loss")

    outcomes[1].record["logs"] = {"games": [10, 30], "loss": [1, 3]}
    outcomes[2].record["logs"] = {"games": [10, 20, 40], "loss": [None, 5, 6]}
    for outcome in outcomes:
        put(tmp_path, outcome)
    games, losses = ol.load_results(study, tmp_path).logs("it", "loss")
    assert games.tolist() == [10, 20, 40]
    np.testing.assert_array_equal(losses, [[1, 2, 3], [np.nan, 5, 6]])

    outcomes[1].record["logs"]["loss"].pop()
    put(tmp_path, outcomes[1])
    with pytest.raises(ol.OthelloError, match="damaged: its log of loss is incomplete"):
        ol.load_results(study, tmp_path)
