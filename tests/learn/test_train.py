"""`ol.train` as a learner calls it. Compiling is slow, so most tests train Q against RAND."""

from contextlib import contextmanager
from dataclasses import asdict

import jax.numpy as jnp
import numpy as np
import pytest

import othello_lib as ol
from othello_course.engine.exploration import constant_schedule
from othello_course.engine.papers import paper_settings
from othello_course.engine.perceptrons import random_weights
from othello_lib import api

pytestmark = pytest.mark.slow


def train(method="q", **settings):
    return ol.train(method, **{"opponent": "rand", "games": 600, "test_against": []} | settings)


def distance(weights, others):
    return max(np.abs(np.subtract(a, b)).max() for a, b in zip(weights, others, strict=True))


@pytest.mark.parametrize(("method", "games"), [("q", 100_000), ("sarsa", 100_000), ("td", 80_000)])
@pytest.mark.full
def test_each_method_learns_to_beat_rand(method, games):
    run = ol.train(method, opponent="rand", games=games, test_every=games)
    before, after = run.curve.scores["rand"]
    assert after > max(0.7, before + 0.1)
    assert ol.match(run, "rand", openings="unseen").interval[0] > 0.65


def test_the_seed_decides_the_run():
    first, again, other = (train(seed=seed, test_against="rand") for seed in (1, 1, 2))
    assert distance(first.weights, again.weights) == 0
    assert first.curve == again.curve
    assert distance(first.weights, other.weights) > 0.1


def test_testing_does_not_change_the_agent():
    tested = train(test_every=250, test_against=["rand", ol.player("heur")])
    assert distance(tested.weights, train().weights) == 0
    assert tested.curve.games == [0, 250, 500, 600]
    assert [(name, len(s)) for name, s in tested.curve.scores.items()] == [("rand", 4), ("heur", 4)]
    assert tested.curve.scores["heur"][-1] == ol.match(tested, "heur").score
    assert repr(tested).startswith("<run q-rand: 600 games, 0.")


@pytest.mark.parametrize("games", [1, 7, 256, 257, 1001])
def test_the_run_is_as_long_as_was_asked(games):
    run = train(games=games)
    assert run.games == run.curve.games[-1] == games
    assert distance(run.weights, random_weights(0, 50, 64)) > 0


@pytest.mark.full
def test_a_python_opponent_trains_the_same_agent_in_exactly_that_many_games():
    first_turns = []

    def most_discs(position):
        if sum(position.discs) <= 9:  # an opening has 8 discs
            first_turns.append(position.to_move)
        side = position.to_move == "white"
        return {move: position.play(move).discs[side] for move in position.legal_moves}

    ours, built_in = (train(opponent=who, games=7) for who in (most_discs, "greedy"))
    assert sorted(first_turns) == ["black"] * 3 + ["white"] * 4
    assert distance(ours.weights, built_in.weights) < 1e-5
    assert distance(ours.weights, random_weights(0, 50, 64)) > 1e-3
    assert ours.name == "q-most_discs"


@pytest.mark.parametrize(
    ("answer", "cause"),
    [(None, "None"), ("d4", "taken"), (np.zeros(3), "shape"), (np.full(64, np.nan), "NaN")],
)
def test_a_python_opponents_wrong_answer_stops_the_run(answer, cause):
    with pytest.raises(ol.OthelloError, match=f"went wrong: .*{cause}"):
        train(opponent=lambda position: answer)


def test_an_opponent_that_is_called_self_is_not_self_play():
    assert train(opponent=ol.player("rand").renamed("self"), games=1).settings.opponent != "self"


@pytest.mark.parametrize("part", ["rule", "gradient", "schedule", "exploration", "trace", "step"])
def test_a_function_as_a_part_of_a_method_is_sent_to_the_agent_files(part):
    with pytest.raises(ol.OthelloError, match=f"The {part} of 'q' .* othello_lib/agents/"):
        train(**{part: lambda *arguments: 0})


def test_a_run_that_diverges_says_so_and_keeps_the_last_sound_agent():
    with pytest.raises(ol.OthelloError, match=r"diverged.*learning_rate below 1000") as caught:
        train(learning_rate=1000)
    assert all(np.abs(array).max() < 100 for array in caught.value.run.weights)


def test_an_interrupt_keeps_the_agent_trained_so_far(monkeypatch, tmp_path):
    shown = []

    def interrupt(run):
        shown.append(run)
        if run.games >= 500:
            raise KeyboardInterrupt

    monkeypatch.setattr(api, "watching", contextmanager(lambda *_: (yield interrupt)))
    with pytest.raises(KeyboardInterrupt) as raised:
        train(games=1_000_000)
    run = ol.stopped_run()
    assert 500 <= run.games < 10_000
    assert distance(run.weights, shown[-1].weights) == 0
    assert distance(run.weights, random_weights(0, 50, 64)) > 0.01
    assert f"Stopped after {run.games:,} of 1,000,000 games" in str(raised.value)
    run.save(tmp_path / "cut-short.npz")
    assert ol.load_run(tmp_path / "cut-short.npz").games == run.games


SENSELESS = {
    "games": [0, -5, 1.5, "1000", True, float("inf"), float("nan"), 10**400, [10]],
    "seed": [-1, 0.5, 2**32, "0"],
    "learn_from_opponent": ["False", 1, None],
    "rule": ["max", 3],
    "gradient": ["huber", None],
    "learning_rate": [0, -0.01, "0.01", float("nan"), float("inf"), 1j],
    "discount": [-0.1, 1.1, None],
    "epsilon": [-0.1, 10, "10%", constant_schedule],
    "schedule": ["cosine", 0.1],
    "hidden": [0, 2.5, (50, 50), 10**6],
    "abreast": [0, -1, 10**6],
    "test_every": [0, -1, 0.5],
    "test_against": [["heur", "HEUR"]],
    "progress": ["no", None],
}


@pytest.mark.parametrize(
    ("name", "value"),
    [(name, value) for name, values in SENSELESS.items() for value in values],
    ids=lambda value: getattr(value, "__name__", str(value)[:20]),
)
def test_a_senseless_setting_is_named(name, value):
    with pytest.raises(ol.OthelloError, match=name):
        train(**{name: value})


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"method": "sarsaa"}, "Unknown method 'sarsaa'. Did you mean 'sarsa'"),
        ({"method": None}, "Unknown method None. Choose from: q, sarsa, td"),
        ({"opponent": "huer"}, "Did you mean 'heur'"),
        ({"opponent": 3}, "3 is not a player"),
        ({"test_against": ["heur", 3]}, "3 is not a player"),
        ({"opponent": " Self", "learn_from_opponent": True}, "needs a fixed opponent"),
        ({"epsilom": 0.1}, "no setting 'epsilom'. Did you mean 'epsilon'"),
        ({"lr": 0.1}, "Did you mean 'learning_rate'"),
        ({"gamma": 0.9}, "Did you mean 'discount'"),
        ({"episodes": 10}, "Did you mean 'games'"),
    ],
)
def test_a_misnamed_setting_or_choice(settings, cause):
    with pytest.raises(ol.OthelloError, match=cause):
        train(**settings)


def test_settings_may_be_written_loosely_and_come_out_plain():
    loose = paper_settings(
        " Q ",
        games=2e5,
        seed=np.int64(0),
        discount=1,
        epsilon=np.float64(0.1),
        hidden=jnp.array(50),
        gradient="Cross_Entropy",
        learn_from_opponent=np.False_,
        test_against="heur",
    )
    assert repr(asdict(loose)) == repr(asdict(paper_settings("q")))


@pytest.mark.parametrize(("method", "rate"), [("q", 0.01), ("sarsa", 0.01), ("td", 0.001)])
def test_the_defaults_are_the_papers(method, rate):
    settings = paper_settings(method)
    assert (settings.learning_rate, settings.discount, settings.hidden) == (rate, 1, 50)
    assert (settings.epsilon, settings.schedule) == (0.1, "linear")
