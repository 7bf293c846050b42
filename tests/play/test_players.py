"""Each player against a plain Python version of it, and finding a player by name."""

import random
from collections import Counter
from functools import cache

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from plain_loop import run_with

import othello_lib as ol
from othello_course import stored_players
from othello_course.engine.papers import paper_settings
from othello_course.engine.perceptrons import random_weights
from othello_lib.game.bitboards import PASS, SQUARE_NAMES, count
from othello_lib.game.notation import parse_square
from othello_lib.game.position import to_states, with_mover
from othello_lib.game.rules import swap_sides
from othello_lib.play.afterstates import value_each_move
from othello_lib.play.fixed import BENCH_WEIGHTS, HEUR_WEIGHTS
from othello_lib.play.player import choose_moves, evaluate_moves

START = ol.Position()
MANY_MOVES = ol.Position.from_moves("f5d6c4f3c5b4b3e6c6g5f6c7c3d2c2b2f4g4g3g7g6e7d3g2h3b6")
AFTER_A_PASS = ol.Position.from_moves("f5f6c4g5h5h4g7h6")
OVER = ol.Position.from_moves("f5f4g3e6d7d6d3e3e2")
# A pass, a wipe-out and a deadlock, each one or two plies away.
NEAR_THE_UNUSUAL = [
    ol.Position.from_moves(moves[:-cut])
    for moves in ("f5f6c4g5h5h4g7h6", "f5f4g3e6d7d6d3e3e2", "f5f4c3e6f7g6g4e8g8g5h5")
    for cut in (2, 4)
]


def random_game(seed):
    rng, position = random.Random(seed), START
    while not position.is_over:
        yield position
        position = position.play(rng.choice(position.legal_moves))


POSITIONS = [MANY_MOVES, *NEAR_THE_UNUSUAL, *(p for seed in range(5) for p in random_game(seed))]


def board_of(position, colour):
    board = np.array([{"X": 1, "O": -1, "-": 0}[cell] for cell in position.to_text()[:64]])
    return board if colour == "black" else -board


def values_of(player, positions):
    values = np.asarray(evaluate_moves(player, to_states(positions)))
    return [
        {move: float(values[parse_square(move), game]) for move in position.legal_moves}
        for game, position in enumerate(positions)
    ]


def choices_of(player, positions):
    moves = choose_moves(player, to_states(positions), jnp.zeros(len(positions)))
    return [SQUARE_NAMES[move] for move in moves.tolist()]


def first_best(values):
    return max(sorted(values, key=parse_square), key=values.get)


def ties_in(all_values):
    return sum(list(values.values()).count(max(values.values())) > 1 for values in all_values)


@pytest.mark.parametrize(
    ("name", "weights"), [("heur", HEUR_WEIGHTS), ("bench", BENCH_WEIGHTS), ("greedy", np.ones(64))]
)
def test_a_positional_player_adds_up_its_weights(name, weights):
    expected = [
        {move: weights.ravel() @ board_of(p.play(move), p.to_move) for move in p.legal_moves}
        for p in POSITIONS
    ]
    assert ties_in(expected) > 0
    assert values_of(ol.player(name), POSITIONS) == expected
    assert choices_of(ol.player(name), POSITIONS) == list(map(first_best, expected))


def test_heur_is_the_same_from_every_side():
    np.testing.assert_array_equal(HEUR_WEIGHTS, np.rot90(HEUR_WEIGHTS))
    np.testing.assert_array_equal(HEUR_WEIGHTS, HEUR_WEIGHTS.T)


def test_rand_gives_each_legal_move_an_equal_probability():
    noise = (np.arange(330, dtype=np.float32) + 0.5) / 330
    noise[0], noise[-1] = 0, np.nextafter(np.float32(1), 0, dtype=np.float32)
    moves = choose_moves(ol.player("rand"), to_states([MANY_MOVES] * 330), noise)
    shares = Counter(SQUARE_NAMES[move] for move in moves.tolist())
    assert shares == dict.fromkeys(MANY_MOVES.legal_moves, 10)


def test_a_seed_fixes_a_random_players_move():
    first, again = ([ol.best_move("rand", START, seed) for seed in range(40)] for _ in range(2))
    assert first == again
    assert set(first) == set(START.legal_moves)


@pytest.mark.parametrize("who", ["rand", "heur", "minimax-1", lambda position: 1 / 0])
def test_a_player_with_no_move_passes(who):
    states = swap_sides(to_states([AFTER_A_PASS, OVER]))
    assert choose_moves(ol.player(who), states, jnp.zeros(2)).tolist() == [PASS, PASS]


@pytest.mark.parametrize(
    "positions",
    [[MANY_MOVES], [MANY_MOVES] * 40, [OVER, MANY_MOVES, OVER, *POSITIONS[:36], OVER], [OVER]],
    ids=["33 moves", "a batch of them", "mixed", "none"],
)
def test_value_each_move_cuts_no_move_off(positions):
    expected = np.zeros((64, len(positions)))
    for game, position in enumerate(positions):
        for move in position.legal_moves:
            flipped = abs(position.play(move).discs[0] - position.discs[0])
            flipped -= position.to_move == "black"
            expected[parse_square(move), game] = 10_000 * game + 100 * parse_square(move) + flipped
    values = np.asarray(labelled_moves(to_states(positions)))
    np.testing.assert_array_equal(values, expected)


@jax.jit
def labelled_moves(states):
    return value_each_move(lambda c: 10_000.0 * c.game + 100 * c.move + count(c.flipped), states)


def other(colour):
    return "white" if colour == "black" else "black"


@cache
def plain_guess(position, colour, heuristic):
    board = board_of(position, colour)
    if heuristic == "discs" or sum(position.discs) >= 52:
        return board.sum()
    turns = {
        side: with_mover(position._black, position._white, side) for side in ("black", "white")
    }
    moves = {side: len(p.legal_moves) * (p.to_move == side) for side, p in turns.items()}
    mobility = (moves[colour] - moves[other(colour)]) / sum(moves.values())
    return 10 * board[[0, 7, 56, 63]].sum() + mobility * (heuristic == "mobility")


def plain_minimax(position, colour, depth, heuristic, met):
    """The value for `colour`, whose turn it is, with no pruning. A pass is a ply."""
    if position.is_over:
        met.add("end")
        lead = board_of(position, colour).sum()
        return 1000 * np.sign(lead) + lead
    if depth == 0:
        return plain_guess(position, colour, heuristic)
    if position.to_move == colour:
        children = [position.play(move) for move in position.legal_moves]
    else:
        met.add("pass")
        children = [position]
    return max(-plain_minimax(p, other(colour), depth - 1, heuristic, met) for p in children)


@pytest.mark.parametrize(
    ("depth", "heuristic"), [(2, "mobility"), (3, "mobility"), (2, "corners"), (4, "discs")]
)
@pytest.mark.slow
def test_alpha_beta_is_minimax(depth, heuristic):
    endings = [position for position in POSITIONS if sum(position.discs) > 57]
    middles = POSITIONS[7::25] if depth < 4 else []
    positions, met = [START, *NEAR_THE_UNUSUAL, *middles, *endings], set()
    expected = [
        {
            move: -plain_minimax(p.play(move), other(p.to_move), depth - 1, heuristic, met)
            for move in p.legal_moves
        }
        for p in positions
    ]
    assert met == {"pass", "end"}
    player = ol.player(f"minimax-{depth}-{heuristic}")
    everywhere = positions + POSITIONS
    values = values_of(player, everywhere)
    for ours, theirs in zip(values[: len(positions)], expected, strict=True):
        assert ours == pytest.approx(theirs, abs=1e-5)
    assert ties_in(values) > 10
    assert choices_of(player, everywhere) == list(map(first_best, values))


@pytest.mark.parametrize(("method", "outputs"), [("q", 64), ("td", 1)])
def test_an_agents_values_are_a_plain_forward_pass(method, outputs):
    weights = random_weights(3, 7, outputs)
    player = run_with(paper_settings(method, hidden=7), weights).player
    w1, b1, w2, b2 = (np.asarray(array, np.float64) for array in weights)

    def value(position, move):
        board = board_of(position.play(move) if method == "td" else position, position.to_move)
        hidden = 1 / (1 + np.exp(-(w1 @ board + b1)))
        return 1 / (1 + np.exp(-(w2 @ hidden + b2)[0 if method == "td" else parse_square(move)]))

    values = values_of(player, POSITIONS)
    for position, ours in zip(POSITIONS, values, strict=True):
        assert ours == pytest.approx({m: value(position, m) for m in ours}, abs=1e-5)
    assert choices_of(player, POSITIONS) == list(map(first_best, values))


@pytest.mark.parametrize(
    "answer",
    [
        "f5",
        " F5 ",
        np.str_("f5"),
        {"c4": 0, "d3": -1.5, "e6": np.float32(1), "F5": jnp.array(2)},
        {"c4": -np.inf, "d3": -np.inf, "e6": -np.inf, "f5": -1e300},
        {"c4": 1e300, "d3": 0, "e6": 0, "f5": np.inf},
        {"c4": 10**9, "d3": 0, "e6": 0, "f5": 10**9 + 1},
        {"c4": 1e-60, "d3": 0, "e6": 0, "f5": 2e-60},
        {"e6": 1, "f5": 1, "c4": 0, "d3": 0},  # a tie goes to the first of a1, b1, ... h8
        [name == "f5" for name in SQUARE_NAMES],
        np.eye(64)[37].reshape(8, 8),
        np.where(np.isin(SQUARE_NAMES, START.legal_moves), np.eye(64)[37], np.nan),
    ],
)
def test_a_python_player_may_answer_in_many_ways(answer):
    assert ol.best_move(lambda position: answer, START) == "f5"


def test_a_python_players_values_are_shown_as_given():
    values = {"c4": 0.25, "d3": -3, "e6": 7, "f5": 0}
    assert ol.move_values(lambda position: values, START) == values


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (None, "returned None, but must return a move"),
        (19, "returned 19, but must return a move"),
        (("d3", 0.5), "but must return a move"),
        ([[1, 2], [3]], "but must return a move"),
        (np.zeros(4), r"shape \(4,\)"),
        (np.zeros((1, 64)), r"shape \(1, 64\)"),
        (np.full(64, np.nan), "value for c4 is NaN"),
        ("a1", "cannot play a1: it would flip no disc"),
        ("d4", "cannot play d4: the square is taken"),
        ("z9", "'z9' is not a square"),
        ("pass", "cannot pass"),
        ({}, "no value for the legal move c4"),
        ({"c4": 1, "d3": 1, "e6": 1}, "no value for the legal move f5"),
        ({"a1": 1}, "cannot play a1"),
        ({19: 1}, "19 is not a square"),
        (dict.fromkeys(START.legal_moves), "value for c4 is None"),
        (dict.fromkeys(START.legal_moves, (1, 2)), r"value for c4 has shape \(2,\)"),
    ],
)
@pytest.mark.parametrize("ask", [ol.best_move, ol.move_values])
def test_a_python_players_wrong_answer_is_explained(ask, answer, cause):
    def mine(position):
        return answer

    with pytest.raises(ol.OthelloError, match=f"The player mine went wrong: .*{cause}") as caught:
        ask(mine, START)
    assert str(START) in str(caught.value)


@pytest.mark.parametrize("function", [lambda: "d3", lambda board, colour: "d3"])
def test_a_python_player_takes_one_position(function):
    with pytest.raises(ol.OthelloError, match=r"must take the arguments \(position\)"):
        ol.player(function)


def test_a_python_players_own_error_keeps_its_traceback_and_gains_the_position():
    with pytest.raises(IndexError) as caught:
        ol.best_move(lambda position: position.legal_moves[4], START)
    assert repr(START) in caught.value.__notes__[0]


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        (" HEUR ", "heur"),
        ("Minimax 3", "minimax-3"),
        ("minimax_3", "minimax-3"),
        ("minimax3", "minimax-3"),
        ("minimax-3-mobility", "minimax-3"),
        ("minimax-9-discs", "minimax-9-discs"),
        *((name, name) for name in stored_players.MENU),
    ],
)
def test_players_by_name(typed, name):
    assert ol.player(typed).name == name


@pytest.mark.parametrize(
    ("who", "cause"),
    [
        ("huer", "Unknown player 'huer'. Did you mean 'heur'"),
        ("random", "Did you mean 'rand'"),
        ("minimax", "Did you mean 'minimax-4'"),
        ("", "Unknown player ''"),
        ("a\0b", "Unknown player"),
        ("minimax-0", "depth of a minimax player"),
        ("minimax--2", "depth of a minimax player"),
        ("minimax-2.5", "depth of a minimax player"),
        ("minimax-2-disks", "Did you mean 'discs'"),
        ("no-such-agent.npz", "Cannot read no-such-agent.npz"),
        (None, "None is not a player"),
        (START, "is not a player"),
    ],
)
def test_an_unknown_player(who, cause):
    with pytest.raises(ol.OthelloError, match=cause):
        ol.player(who)


def test_a_finished_game_has_no_best_move():
    assert ol.move_values(lambda position: 1 / 0, OVER) == {}
    with pytest.raises(ol.OthelloError, match="the game is over"):
        ol.best_move("heur", OVER)


@pytest.mark.parametrize("ask", [ol.best_move, ol.move_values])
def test_asking_about_something_that_is_not_a_position(ask):
    with pytest.raises(ol.OthelloError, match="Expected a Position"):
        ask("heur", "f5 d6")
