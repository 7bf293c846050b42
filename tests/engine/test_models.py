"""Every kind of network: its values against plain NumPy, and that it trains, saves and plays."""

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from plain_loop import POSITIONS, board_of, plain_weights, run_with, sigmoid

import othello_lib as ol
from othello_course.engine.models import first_weights, model_of
from othello_course.engine.models.afterstate_values import afterstate_values
from othello_course.engine.papers import paper_settings
from othello_lib.game.notation import parse_square
from othello_lib.game.position import Position, to_states

pytestmark = pytest.mark.slow

UNITS = {
    "sigmoid": sigmoid,
    "tanh": np.tanh,
    "maxout": lambda sums: sums.reshape(2, -1).max(axis=0),
}


def plain_q(settings, weights, position, move):
    square, units = parse_square(move), board_of(position, position.to_move)
    if settings.networks == "per-action":
        weights, square = [array[square] for array in weights], 0
    *layers, (w, b) = zip(weights[::2], weights[1::2], strict=True)
    for hidden, bias in layers:
        units = UNITS[settings.activation](hidden @ units + bias)
    logit = w[square] @ units + b[square]
    return sigmoid(logit) if settings.activation == "sigmoid" else (np.tanh(logit) + 1) / 2


def plain_three_features(weights, position, move):
    after, mine = position.play(move), position.to_move == "white"

    def outlook(side):
        turn = Position(after._black, after._white, ("black", "white")[side])
        counts = [turn.play(each).discs[side] for each in turn.legal_moves]
        return max(counts, default=turn.discs[side]) / 64, len(counts)

    (my_most, my_moves), (their_most, their_moves) = outlook(mine), outlook(not mine)
    return (weights["features"] @ [my_most, their_most, my_moves / max(their_moves, 1)] + 1) / 2


def plain_value(settings, weights, position, move):
    if settings.method == "td-linear":
        return plain_three_features(weights, position, move)
    if settings.method == "td-lambda":
        board = board_of(position.play(move), "black")
        chance = sigmoid(weights.output[0] @ sigmoid(weights.hidden @ board))
        return chance if position.to_move == "black" else 1 - chance
    networks = weights if settings.method == "double-q" else [weights]
    return np.mean([plain_q(settings, each, position, move) for each in networks])


KINDS = [
    ("q", {"activation": "tanh"}),
    ("q", {"activation": "maxout", "layers": 2}),
    ("q", {"activation": "tanh", "networks": "per-action", "hidden": 5}),
    ("double-q", {"layers": 2}),
    ("double-q", {"activation": "maxout"}),
    ("td-lambda", {}),
    ("td-linear", {}),
]


@pytest.mark.parametrize(("method", "changes"), KINDS, ids=str)
def test_values_are_a_plain_forward_pass_and_survive_a_file(method, changes, tmp_path):
    settings = paper_settings(method, spread=0.2, **changes)
    run_with(settings, first_weights(settings)).save(tmp_path / "agent.npz")
    run, weights = ol.load_run(tmp_path / "agent.npz"), plain_weights(settings)
    assert run.settings == settings
    for position in POSITIONS:
        expected = {m: plain_value(settings, weights, position, m) for m in position.legal_moves}
        assert ol.move_values(run, position) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(("method", "changes"), KINDS, ids=str)
def test_the_value_that_is_learned_is_the_value_that_is_played(method, changes):
    settings = paper_settings(method, spread=0.2, **changes)
    model, weights = model_of(settings), first_weights(settings)
    moves = jnp.array([parse_square(position.legal_moves[-1]) for position in POSITIONS])

    @jax.jit
    def both(states):
        chosen = model.values(weights, states)[moves, jnp.arange(len(moves))]
        return chosen, model.squash(model.logit(weights, states, moves))

    np.testing.assert_allclose(*both(to_states(POSITIONS)), atol=1e-5)


@pytest.mark.parametrize("spread", [3, 10])
def test_the_quick_afterstate_values_stay_sound_with_large_weights(spread):
    settings = paper_settings("td", spread=spread)
    weights = first_weights(settings)._replace(output=jnp.full((1, 50), 0.02))
    values = np.asarray(jax.jit(afterstate_values)(weights, to_states(POSITIONS)))
    assert np.isfinite(values).all()
    if spread == 3:  # larger than any stored agent's
        for n, position in enumerate(POSITIONS):
            for move in position.legal_moves:
                board = board_of(position.play(move), position.to_move)
                units = sigmoid(np.float64(weights.hidden) @ board + weights.hidden_bias)
                expected = sigmoid(0.02 * units.sum() + weights.output_bias[0])
                assert values[parse_square(move), n] == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("method", "changes"),
    [
        ("td-lambda", {"games": 5_000}),
        ("double-q", {"games": 60_000, "activation": "tanh", "spread": 0.1}),
        (
            "q",
            {"games": 30_000, "paper": "ahmad", "learning_rate": 0.01, "exploration": "boltzmann"},
        ),
    ],
    ids=str,
)
@pytest.mark.full
def test_each_method_learns_to_beat_rand(method, changes):
    run = ol.train(method, opponent="rand", test_every=changes["games"], **changes)
    before, after = run.curve.scores["rand"]
    assert after > max(0.7, before + 0.1)


def test_only_the_network_of_the_move_played_learns():
    changes = {"networks": "per-action", "hidden": 3, "games": 1, "abreast": 1}
    run = ol.train("q", opponent="rand", test_against=[], **changes)
    moved = np.abs(run.weights.hidden - first_weights(run.settings).hidden).max(axis=(1, 2)) > 0
    assert 20 <= moved.sum() <= 32
    assert not moved[np.array([27, 28, 35, 36])].any()


@pytest.mark.parametrize(
    ("method", "opponent", "expected"),
    [
        ("td-lambda", "self", dict(learning_rate=0.001, games=125_000, epsilon=0.5, hidden=50)),
        ("td-lambda", "rand", dict(learn_from_opponent=True, gradient="squared-error")),
        ("double-q", "heur", dict(learning_rate=0.01, discount=0.99, activation="sigmoid")),
        ("q", "minimax-4", dict(learning_rate=0.1, hidden=44, spread=0.1, activation="tanh")),
        ("lspi", "self", dict(moves=20_000, iterations=30)),
    ],
)
def test_the_defaults_are_each_papers(method, opponent, expected):
    settings = paper_settings(method, opponent=opponent)
    assert {name: getattr(settings, name) for name in expected} == expected


@pytest.mark.parametrize(
    ("method", "changes", "cause"),
    [
        ("q", {"trace_decay": 0.9}, "'q' has no setting trace_decay. It belongs to 'td-lambda'"),
        ("td", {"activation": "tanh"}, "no setting activation"),
        ("td-lambda", {"lam": 0.9}, "Did you mean 'trace_decay'"),
        ("td-lambda", {"trace_decay": 1.5}, "trace_decay must be a number from 0 to 1"),
        ("q", {"activation": "relu"}, "Choose from: sigmoid, tanh, maxout"),
        ("q", {"layers": 3}, "layers must be"),
        ("q", {"networks": "per-action", "layers": 2}, "layers must be 1"),
        ("q", {"temperature": 0.5}, "temperature plays no part"),
        ("q", {"exploration": "boltzmann", "epsilon": 0.2}, "epsilon plays no part"),
        ("q", {"paper": "ahmed"}, "Did you mean 'ahmad'"),
        ("td", {"paper": "ahmad"}, "'td' has only one"),
        ("lspi", {"hidden": 5}, "no setting hidden"),
        ("lspi", {"learning_rate": 0.1}, "LSPI has no learning_rate"),
        ("lspi", {"games": 10, "moves": 300}, "not both"),
        ("lspi", {"samples": "huer"}, "Did you mean 'heur'"),
        ("lspi", {"samples": 3}, "samples must be"),
        ("lspi", {"samples": []}, "hold no move"),
        ("lspi", {"samples": ["f5 d6", "f5 a1"]}, "In game 2 of the samples: Move 2"),
        ("lspi", {"samples": ["f5 d6 c3"], "moves": 50}, "hold 2 moves"),
        ("lspi", {"samples": "rand", "opponent": "heur"}, "no opponent"),
        ("td-features", {"samples": "td"}, "belongs to 'lspi'"),
    ],
)
def test_a_setting_that_does_not_fit_its_method(method, changes, cause):
    with pytest.raises(ol.OthelloError, match=cause):
        ol.train(method, **changes)
