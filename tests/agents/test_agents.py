"""Each file in agents/, tied to the papers' engine: shown the same game, both take the same steps.

The file's agent plays HEUR one game at a time, with the paper's network and plain SGD. The tuned
loop is then given that game's moves.
"""

import inspect
import re
from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
import optax
import pytest
from plain_loop import board_of, lambda_returns

import othello_lib as ol
from othello_course.engine import loop
from othello_course.engine.loop_agent import make_config
from othello_course.engine.loop_state import begin
from othello_course.engine.lspi.fitting import SampleSet, fit
from othello_course.engine.lspi.samples import Samples
from othello_course.engine.models import first_weights
from othello_course.engine.models.action_values import Pair
from othello_course.engine.papers import paper_settings
from othello_course.engine.perceptrons import sigmoid
from othello_lib.agents import (
    actor_critic,
    alphazero,
    boltzmann_q,
    double_q,
    dqn,
    lspi,
    mcts,
    ntuple,
    ppo,
    q,
    sarsa,
    td,
    td_lambda,
)
from othello_lib.game.bitboards import SQUARE_NAMES
from othello_lib.game.position import to_positions, to_states
from othello_lib.learn.game_batch import from_planes

RATE = 0.1
ENV = ol.Env(opponent="heur")


def scores(weights, squares):
    hidden = sigmoid(squares @ weights.hidden.T + weights.hidden_bias)
    return sigmoid(hidden @ weights.output.T + weights.output_bias)


def squares_of(boards):
    return (boards[..., 0] - boards[..., 1]).reshape(*boards.shape[:-3], 64)


def q_network(weights, boards):
    return 2 * scores(weights, squares_of(boards)) - 1


def td_network(weights, boards):
    """The paper's looks from the side that has just moved, and the env from the other."""
    return 1 - 2 * scores(weights, -squares_of(boards))[..., 0]


def unbiased_network(weights, boards):
    """Ernst's looks from Black's side, which is the learner's in the env's first game."""
    fixed = jax.lax.stop_gradient(weights)
    biases = dict(hidden_bias=fixed.hidden_bias, output_bias=fixed.output_bias)
    return td_network(weights._replace(**biases), boards)


def plain_agent(module, network, weights, **settings):
    """Values from -1 to 1 have twice the error and twice the gradient, so the rate is a quarter."""
    network = partial(network)
    network.init = lambda key: weights
    usual = dict(optimiser=optax.sgd, learning_rate=RATE / 4, epsilon=0.3, abreast=1)
    return module.make_agent(ENV, network, **usual | settings)


def one_game(agent, is_wanted, frozen=False):
    """Each turn's position, move and new weights, in the first game that `is_wanted`."""
    step = jax.jit(agent.step)
    for seed in range(50):
        (weights, state), turns = agent.init(jax.random.key(seed)), []
        first = weights
        for n in range(60):
            games, key = state[1], jax.random.key(100 * seed + n)
            weights, state, log = step(first if frozen else weights, state, key, 0.0)
            before = ENV.position(games, 0)
            turns.append((before, move_between(before, state[1], log["games"]), weights))
            if log["games"]:
                break
        if all(move for _, move, _ in turns) and is_wanted(turns):
            return turns
    raise AssertionError("No such game.")


def replied(position, move):
    position = position.play(move)
    while position.to_move == "white":
        position = position.play(ol.best_move("heur", position))
    return position


def move_between(before, games, is_over):
    """The move that was played, or None if more than one would fit."""
    after = {move: replied(before, move) for move in before.legal_moves}
    wanted = ENV.position(games, 0)
    fits = [move for move in after if (after[move].is_over if is_over else after[move] == wanted)]
    return fits[0] if len(fits) == 1 else None


def always_answered(turns):
    """Where the opponent cannot reply, the file knows it and the paper's network does not."""
    return all(position.play(move).to_move == "white" for position, move, _ in turns)


def tuned_steps(settings, weights, turns, arrange=lambda n, weights: weights):
    config, found = make_config(settings), []
    now, take_turn = begin(config, weights, 1), jax.jit(loop.take_turn, static_argnums=2)
    shown = [(position, SQUARE_NAMES.index(move)) for position, move, _ in turns]
    for n, (position, move) in enumerate([*shown, (replied(*turns[-1][:2]), 0)]):
        state = to_states([position])
        if not state.black_to_move[0]:
            state = state._replace(
                mine=state.theirs, theirs=state.mine, black_to_move=~state.black_to_move
            )
        now = now._replace(state=state, weights=arrange(n - 1, now.weights))
        now, _ = take_turn(config, now, 0, jnp.zeros(1), jnp.array([move], jnp.int32))
        found.append(now.weights)
    return found[1:]


def assert_agree(ours, theirs, first):
    ours, theirs, first = map(jax.tree.leaves, (ours, theirs, first))
    assert np.abs(ours[0] - first[0]).max() > 2e-4  # far more than the tolerance
    for a, b in zip(ours, theirs, strict=True):
        np.testing.assert_allclose(a, b, atol=1e-5, rtol=0)


def settings_of(method, **more):
    usual = dict(opponent="heur", gradient="squared-error", learning_rate=RATE, hidden=8, abreast=1)
    return paper_settings(method, **usual, **more)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("module", "method", "network", "more"),
    [
        (q, "q", q_network, {}),
        (sarsa, "sarsa", q_network, {}),
        (td, "td", td_network, {}),
        (td_lambda, "td-lambda", unbiased_network, {"trace_decay": 0.7}),
    ],
)
def test_the_file_takes_the_tuned_paths_steps(module, method, network, more):
    settings = settings_of(method, learn_from_opponent=False, **more)
    first = first_weights(settings)
    turns = one_game(plain_agent(module, network, first, **more), always_answered)
    assert_agree(turns[-1][2], tuned_steps(settings, first, turns)[-1], first)


@pytest.mark.full
def test_double_q_takes_the_tuned_paths_steps():
    """Each tosses its own coins, so the engine is told which network the file's coin chose."""
    settings = settings_of("double-q", discount=1)
    first = first_weights(settings)
    agent = plain_agent(double_q, q_network, None)
    agent = ol.Agent(
        agent.network, lambda key, init=agent.init: (list(first), init(key)[1]), agent.step
    )
    turns = one_game(agent, always_answered)
    pairs = [list(first), *(weights for *_, weights in turns)]
    b_learns = [
        np.array_equal(pairs[n][0].hidden, pairs[n + 1][0].hidden) for n in range(len(turns))
    ]
    assert 5 < sum(b_learns) < len(turns) - 5

    def arrange(n, pair):
        swapped = (n > 0 and b_learns[n - 1]) != (n >= 0 and b_learns[n])
        return Pair(*reversed(pair)) if swapped else pair

    last = tuned_steps(settings, first, turns, arrange)[-1]
    assert_agree(pairs[-1], last[::-1] if b_learns[-1] else last, first)


@pytest.mark.full
def test_with_frozen_weights_the_traces_add_up_to_the_lambda_returns():
    first = first_weights(settings_of("td"))
    turns = one_game(
        plain_agent(td_lambda, td_network, first, trace_decay=0.8), always_answered, True
    )
    backward = jax.tree.map(
        lambda w, *after: sum(a - w for a in after), first, *(t[2] for t in turns)
    )

    boards = np.array([board_of(position.play(move), "black") for position, move, _ in turns])
    black, white = replied(*turns[-1][:2]).discs
    values, pull_back = jax.vjp(lambda weights: scores(weights, boards)[:, 0], first)
    returns = lambda_returns(values.tolist(), (np.sign(black - white) + 1) / 2, 0.8)
    (forward,) = pull_back(RATE * (jnp.array(returns) - values))
    assert_agree(backward, forward, jax.tree.map(jnp.zeros_like, first))


@pytest.mark.full
def test_lspi_solves_the_tuned_paths_equations():
    agent, key = lspi.make_agent(ENV, abreast=4), jax.random.key(0)
    first, state = agent.init(key)
    boards, moves, replies = (each[0] for each in agent.step(first, state, key, 0.0)[1][1])

    # Where a move or reply in s' ends the game, the file knows its worth and the tuned fit guesses.
    after, _, discount = lspi.OTHELLO.after(boards, moves, replies)
    over = np.asarray(discount) == 0
    fair = over | np.array([not ends_within(2, each) for each in to_positions(from_planes(after))])
    kept = [each[np.resize(np.flatnonzero(fair), len(moves))] for each in (boards, moves, replies)]
    weights = lspi.lspi(lspi.OTHELLO, first, [kept], iterations=1)
    samples = SampleSet()
    samples.add(Samples(from_planes(jnp.asarray(kept[0])), *kept[1:]))
    assert over.any() and fair.mean() > 0.9
    np.testing.assert_allclose(weights, fit(samples, np.asarray(first), 1), rtol=1e-6, atol=1e-5)


def ends_within(moves, position):
    later = (position.play(move) for move in position.legal_moves)
    return position.is_over or (moves > 0 and any(ends_within(moves - 1, each) for each in later))


@pytest.mark.parametrize(
    "module",
    [
        q,
        sarsa,
        td,
        td_lambda,
        double_q,
        boltzmann_q,
        lspi,
        ntuple,
        dqn,
        actor_critic,
        ppo,
        mcts,
        alphazero,
    ],
)
def test_an_agent_stands_on_public_names_and_other_agents(module):
    source = inspect.getsource(module)
    imported = re.findall(r"(?:from|import) (othello\S*)", source)
    assert all(re.fullmatch(r"othello_lib(\.agents(\.\w+)?)?", name) for name in imported)


@pytest.mark.full
@pytest.mark.parametrize(
    ("module", "games"),
    [(q, 30_000), (sarsa, 30_000), (double_q, 30_000), (td, 3000), (td_lambda, 3000), (lspi, 300)],
)
def test_each_file_learns(module, games):
    run = ol.train(module.make_agent, games=games, test_every=games, test_against="rand")
    assert run.curve.scores["rand"][-1] > 0.75
