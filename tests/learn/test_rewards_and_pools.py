"""`ol.Env(final_reward=)`, and `ol.Env(opponent=[...])`."""

from dataclasses import replace

import jax
import jax.numpy as jnp
import numpy as np
import pytest

import othello_lib as ol
from othello_lib.agents import q, td
from othello_lib.learn.saving import filled


def by_discs(mine, theirs):
    return mine - theirs


def to_lose(mine, theirs):
    return (theirs - mine) / 8


@pytest.fixture(scope="module")
def loser():
    env = ol.Env(4, final_reward=to_lose)
    return ol.train(td.make_agent, env=env, games=5_000, test_against="rand", progress=False)


def test_the_reward_is_the_movers():
    env, position = ol.Env(4, final_reward=by_discs), ol.Position(size=4)
    while not (after := position.play(move := position.legal_moves[0])).is_over:
        position = after
    black, white = after.discs
    action = 4 * (int(move[1]) - 1) + "abcd".index(move[0])
    _, reward, _ = env.step(env.games([position]), [action])
    assert reward[0] == (black - white) * (1 if position.to_move == "black" else -1) != 0
    assert env.value_range == (-16, 16)


@pytest.mark.parametrize(
    ("final_reward", "message"),
    [
        (lambda mine, theirs: mine / 64, "the other's loss"),
        (lambda mine, theirs: 0, "always 0"),
        (lambda mine, theirs: mine / theirs, r"final_reward\(1, 0\) failed"),
        (lambda mine, theirs: float("nan"), "must be a number"),
        (lambda lead: lead, "must take the arguments"),
        ("discs", "must be a function"),
    ],
)
def test_a_faulty_final_reward_is_refused(final_reward, message):
    with pytest.raises(ol.OthelloError, match=message):
        ol.Env(final_reward=final_reward)


def test_tests_matches_and_files_honour_the_final_reward(loser, tmp_path):
    assert (
        loser.curve.scores["rand"][-1]
        > 0.55
        > ol.match("heur", "rand", env=ol.Env(4, final_reward=to_lose)).score
    )
    loser.save(tmp_path / "loser.npz")
    score = ol.match(loser, "rand").score
    assert ol.match(tmp_path / "loser.npz", "rand").score == score > 0.55
    assert "final reward" in ol.load_run(tmp_path / "loser.npz").settings.env
    for refused in (
        lambda: ol.player(loser, exact=4),
        lambda: ol.match(loser, "rand", env=ol.Env(4)),
    ):
        with pytest.raises(ol.OthelloError, match="more discs"):
            refused()


@pytest.mark.parametrize("search", [{"depth": 4}, {"simulations": 64}])
def test_a_search_plays_for_the_final_reward(loser, search):
    position = ol.Position(size=4)
    rng, searcher, tried = np.random.default_rng(0), ol.player(loser, **search), 0
    while tried < 5:
        position = ol.Position(size=4) if position.is_over else position
        if position.to_text().count("-") == 2 and len(position.legal_moves) == 2:
            leads = {move: _final_lead(position, move) for move in position.legal_moves}
            assert leads[ol.best_move(searcher, position)] == min(leads.values())
            tried += 1
        position = position.play(rng.choice(position.legal_moves))


def _final_lead(position, move):
    end = position.play(move)
    end = end if end.is_over else end.play(end.legal_moves[0])
    return (end.discs[0] - end.discs[1]) * (1 if position.to_move == "black" else -1)


def test_one_of_a_pool_is_drawn_for_each_game_and_plays_all_of_it():
    names = ["heur", "greedy"]
    env = ol.Env(6, opponent=names)
    alone = [ol.Env(6, opponent=name) for name in names]
    games, switched = env.reset(jax.random.key(0), 64), 0
    for _ in range(40):
        actions = env.legal(games).argmax(axis=1)
        after, _, discount = env.step(games, actions)
        boards = jnp.stack([each.observe(each.step(games, actions)[0]) for each in alone])
        goes_on = np.asarray(discount != 0)
        assert np.array_equal(
            env.observe(after)[goes_on], boards[games.opponent, jnp.arange(64)][goes_on]
        )
        assert np.array_equal(after.opponent[goes_on], games.opponent[goes_on])
        switched += int((after.opponent != games.opponent).sum())
        games = after
    assert 40 < switched < 90  # of about 128 new games


def test_games_from_a_larger_pool_go_on_in_a_smaller_one():
    env = ol.Env(4, opponent=["rand", "rand"])
    games = replace(env.reset(jax.random.key(0), 4), opponent=jnp.full(4, 2, jnp.uint32))
    assert env.step(games, env.legal(games).argmax(axis=1))[2].all()


def test_a_run_keeps_its_pool_by_name(loser):
    given = {"size": 4, "test_against": (), "progress": False}
    run = ol.train(q.make_agent, opponent=["heur", "rand"], games=200, **given)
    assert ol.train(q.make_agent, resume=run, games=400, **given).name == "q-heur|rand"
    for pool, message in ([], "from 1 to"), (["heur", "self"], "fixed players"):
        with pytest.raises(ol.OthelloError, match=message):
            ol.Env(opponent=pool)
    with pytest.raises(ol.OthelloError, match="a paper's method"):
        ol.train("q", opponent=["heur", "rand"])


@pytest.mark.parametrize("compiled", [True, False])
def test_a_run_goes_on_from_one_opponent_to_a_pool_and_back(tmp_path, compiled):
    given = {"size": 4, "abreast": 16, "test_against": (), "progress": False, "compiled": compiled}
    run = ol.train(q.make_agent, opponent="rand", games=20, **given)
    given["checkpoint"] = path = tmp_path / "run.npz"
    pooled = ol.train(q.make_agent, resume=run, opponent=["rand", "rand"], games=80, **given)
    assert set(pooled.state.env_state.opponent.tolist()) == {0, 1}
    back = ol.train(q.make_agent, resume=path, opponent="rand", games=120, **given)
    assert back.name == "q-rand" and back.state.opt_state[0].count == back.steps > pooled.steps


def test_only_a_batch_of_games_may_gain_or_lose_an_array_called_opponent():
    alone, pooled = (ol.Env(4, each).reset(jax.random.key(0), 8) for each in ("rand", ["rand"] * 2))
    assert filled(alone, pooled, "state").opponent is None
    assert filled({"games": pooled}, {"games": alone}, "state")["games"].opponent.shape == (8,)
    one, both = {"nets": {"me": 1.0}}, {"nets": {"me": 1.0, "opponent": 2.0}}
    for blank, kept in (one, both), (both, one):
        with pytest.raises(ol.OthelloError, match=r"'nets\.opponent'"):
            filled(blank, kept, "weights")


def test_a_batch_prints_as_boards():
    lines = repr(ol.Env(4).reset(jax.random.key(0), 100)).splitlines()
    assert lines[0].startswith("100 games")
    assert lines[3].split() == ["2", "-", "O", "X", "-"] * 4
