"""`from_pgx`, against games that pgx plays itself."""

import subprocess
import sys

import jax
import jax.numpy as jnp
import numpy as np
import pgx
import pytest
from pgx.tic_tac_toe import TicTacToe

import othello_lib as ol
from othello_lib.adapters import from_pgx
from othello_lib.agents import td
from othello_lib.learn.other_env import watched

KEY = jax.random.key(0)


@pytest.fixture(scope="module")
def env():
    return from_pgx(pgx.make("tic_tac_toe"))


def play(method, state, *games):
    """The last state, and each game's rewards and discounts."""
    outcomes = []
    for actions in np.transpose(games):
        state, *outcome = method(state, actions)
        outcomes.append(outcome)
    return state, *np.transpose(outcomes, (1, 2, 0)).tolist()


def test_the_reward_is_the_movers_and_only_step_starts_again(env):
    first_wins, second_wins = [0, 3, 1, 4, 2, 8], [0, 3, 1, 4, 8, 5]
    start = env.reset(KEY, 2)
    over, rewards, discounts = play(env.after, start, first_wins, second_wins)
    assert rewards == [[0, 0, 0, 0, 1, 0], [0, 0, 0, 0, 0, 1]]
    assert discounts == [[-1, -1, -1, -1, 0, 0], [-1, -1, -1, -1, -1, 0]]
    assert not env.legal(over).any()

    going, same_rewards, _ = play(env.step, start, first_wins, second_wins)
    assert same_rewards == rewards
    assert env.legal(going).sum(axis=1).tolist() == [8, 9]
    assert env.observe(going)[0, 2, 2].tolist() == [0, 1]  # the other side's mark


def test_a_side_that_moves_twice_gets_the_discount_1():
    class CentreMovesAgain(TicTacToe):
        def _step(self, state, action, key):
            moved = super()._step(state, action, key)
            return moved.replace(current_player=moved.current_player ^ (action == 4))

    env = from_pgx(CentreMovesAgain())
    assert play(env.step, env.reset(KEY, 1), [0, 4, 1])[2] == [[-1, 1, -1]]


def test_one_game_is_drawn_by_pgx(env):
    state, *_ = env.step(env.reset(KEY, 2), jnp.array([0, 4]))
    alone = jax.jit(env.game.step)(env.game.init(KEY), 4)
    assert env.position(state, 1).to_svg() == alone.to_svg() != env.position(state, 0).to_svg()
    with pytest.raises(ol.OthelloError, match="from -2 to 1"):
        env.position(state, 2)


@pytest.mark.full
def test_a_method_that_looks_ahead_learns_it(env):
    run = ol.train(td.make_agent, env=env, games=10_000, progress=False)
    untrained, *_, trained = run.curve.scores["rand"]
    assert trained > max(0.75, untrained + 0.05)


@pytest.mark.full
@pytest.mark.parametrize("name", ["othello", "hex"])
def test_random_games_go_as_in_pgx_whoever_it_calls_the_first_player(name):
    game, rng = pgx.make(name), np.random.default_rng(0)
    env, their_step = watched(from_pgx(game)), jax.jit(jax.vmap(game.step))
    ours, theirs = env.reset(KEY, 8), jax.jit(jax.vmap(game.init))(jax.random.split(KEY, 8))
    first, sides, leads, expected = np.array(theirs.current_player), np.ones(8), 0, 0
    assert set(first) == {0, 1}
    while sides.any():
        assert np.array_equal(env.observe(ours)[sides != 0], theirs.observation[sides != 0])
        actions = (rng.random((8, env.num_actions)) * np.array(env.legal(ours))).argmax(axis=1)
        (ours, reward, discount), theirs = env.env.step(ours, actions), their_step(theirs, actions)
        leads, sides = leads + sides * np.array(reward), sides * np.array(discount)
        expected += np.array(theirs.rewards)[range(8), first]
        assert np.array_equal(sides == 0, theirs.terminated)
    assert np.array_equal(leads, expected)


@pytest.mark.parametrize(
    ("name", "cause"),
    [("kuhn_poker", "hidden cards"), ("backgammon", "dice"), ("2048", "1 player")],
)
def test_other_games_are_refused_with_the_reason(name, cause):
    with pytest.raises(ol.OthelloError, match=f"{name} has {cause}"):
        from_pgx(pgx.make(name))
    with pytest.raises(ol.OthelloError, match=r"such as pgx\.make"):
        from_pgx(name)


@pytest.mark.slow
def test_it_needs_no_extra_and_the_others_name_theirs():
    program = (
        "import sys; sys.modules.update(gymnasium=None, pettingzoo=None, pgx=None)\n"
        "from othello_lib.adapters import from_pgx; print(from_pgx.__name__)\n"
        "from othello_lib.adapters import pettingzoo_env"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout == "from_pgx\n" and "pip install '.[adapters]'" in done.stderr
