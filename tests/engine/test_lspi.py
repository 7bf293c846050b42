"""The features, LSPI on a game small enough to solve by hand, and the quick fit on Othello."""

import random
from itertools import islice

import jax
import numpy as np
import pytest
from plain_loop import board_of

import othello_lib as ol
from othello_course.engine.lspi.fitting import SampleSet, fit
from othello_course.engine.lspi.samples import from_games, from_watching
from othello_course.engine.lspi.self_play import td_update
from othello_course.exercises.positions import DRAWN_GAME, WON_GAME
from othello_course.exercises.stones import Stones
from othello_lib.agents.lspi import lspi, lstdq_matrices, minimax_pair, solve_weights
from othello_lib.game.batches import in_blocks, select
from othello_lib.game.bitboards import PASS, SQUARE_NAMES
from othello_lib.game.notation import parse_square, square_names
from othello_lib.game.position import Position, replay, to_positions, to_states
from othello_lib.learn import features as f

pytestmark = pytest.mark.slow

GAME = replay(DRAWN_GAME)[1][:-1]


def of_each(function, positions):
    return in_blocks(function, select(to_states(positions), slice(None)))


def random_continuation(position, rng):
    while not position.is_over:
        position = position.play(rng.choice(position.legal_moves))
        yield position


def plain_counts(board, colour):
    """Mobility and frontier for this colour, whoever is to move."""
    cells = board_of(board, colour).reshape(8, 8)
    around = np.lib.stride_tricks.sliding_window_view(np.pad(cells == 0, 1), (3, 3))
    frontier = (cells == 1) & around.any(axis=(2, 3))
    return len(Position(board._black, board._white, colour).legal_moves), frontier.sum()


def test_mobility_frontier_squares_and_parity():
    for position, found in zip(GAME, of_each(f.features, GAME).T, strict=True):
        other = "white" if position.to_move == "black" else "black"
        assert tuple(found[[0, 2]]) == plain_counts(position, position.to_move)
        assert tuple(found[[3, 5]]) == plain_counts(position, other)
        assert (found[6:] == board_of(position, position.to_move)).all()
    assert of_each(f.has_parity, [Position(), Position.from_moves("f5")]).tolist() == [False, True]


def test_stable_discs_on_a_worked_example():
    rows = [
        "XXXO---X",
        "XX-----X",
        "X------O",
        "---XO---",
        "---OX---",
        "-" * 8,
        "-" * 8,
        "OXXXXXXO",
    ]
    (stable,) = of_each(f.stable_discs, [Position.from_text("".join(rows) + " X")])
    bottom = " ".join(f"{column}8" for column in "bcdefg")  # that edge is full
    assert square_names(stable) == tuple(sorted(f"a1 b1 c1 a2 b2 a3 h1 h2 {bottom}".split()))


def test_no_stable_disc_is_ever_flipped():
    rng = random.Random(0)
    games = (list(random_continuation(Position(), rng)) for _ in range(40))
    positions = [position for game in games for position in game[30:-1:3]]
    stable = [square_names(bits) for bits in of_each(f.stable_discs, positions)]
    assert sum(map(len, stable)) > 1000
    for position, squares in zip(positions, stable, strict=True):
        for _ in range(3):
            for later in random_continuation(position, rng):
                assert all(later.disc_at(square) == position.to_move for square in squares)


class DependentStones(Stones):
    """With five more basis functions: three repeated ones, a constant, and one that is always 0."""

    def basis(self, *sample):
        table = super().basis(*sample)
        return table @ self.mixing()

    def mixing(self):
        table = np.eye(self.functions)
        return np.column_stack([table, table[:, [18, 27, 28]], table.sum(axis=1), 0 * table[0]])

    def _table(self, weights):
        return super()._table(self.mixing() @ weights)


def test_lspi_solves_a_tiny_game_with_dependent_features():
    """Take one or two stones in turn, and whoever takes the last wins. A multiple of 3 is lost."""
    game, piles = DependentStones(most=8), np.arange(1, 9)
    basis = game.basis(*game.every_sample())
    assert np.linalg.matrix_rank(basis) < basis.any(axis=0).sum()
    weights = lspi(game, np.zeros(basis.shape[1]), [game.every_sample()], tolerance=1e-9)
    moves, replies = minimax_pair(game, weights, piles)
    worth = game.basis(piles, moves, replies) @ weights
    assert worth == pytest.approx([1, 1, -1, 1, 1, -1, 1, 1], abs=0.01)
    assert [moves[pile - 1] + 1 for pile in (2, 4, 5, 7, 8)] == [2, 1, 2, 1, 2]


def basis_of(state, pairs):
    states = jax.tree.map(lambda field: np.repeat(field, len(pairs)), state)
    return in_blocks(f.action_basis, states, *np.array(pairs, np.int32).T).T.astype(float)


def moves_and_replies(state):
    """{move: its replies} for one state, with PASS for a side that has no move."""
    (position,) = to_positions(state)
    mover = "black" if state.black_to_move else "white"

    def squares(position, can_move):
        return sorted(map(parse_square, position.legal_moves)) if can_move else [PASS]

    tree = {}
    for move in squares(position, position.to_move == mover):
        after = position if move == PASS else position.play(SQUARE_NAMES[move])
        tree[move] = squares(after, after.to_move not in (mover, None))
    return tree


def test_the_quick_fit_is_algorithm_2():
    samples, kept = from_games([DRAWN_GAME, WON_GAME, DRAWN_GAME]), SampleSet()
    kept.add(select(samples, slice(50)))
    kept.add(select(samples, slice(50, None)))
    basis = in_blocks(f.action_basis, *samples).T.astype(float)
    after = in_blocks(f.after_reply, *samples)
    states = [select(after, n) for n in range(len(basis))]
    over = [position.is_over for position in to_positions(after)]
    rewards = [
        np.sign(int(s.mine).bit_count() - int(s.theirs).bit_count()) * ended
        for s, ended in zip(states, over, strict=True)
    ]
    assert (basis.shape[1], sum(rewards), np.abs(rewards).sum()) == (422, 0, 2)
    options = []
    for state in states:
        tree = moves_and_replies(state)
        rows = basis_of(state, [(a, o) for a in tree for o in tree[a]])
        options.append(np.split(rows, np.cumsum([len(each) for each in tree.values()])[:-1]))

    def improve(weights):
        worst = [[min(rows, key=weights.dot) for rows in by_move] for by_move in options]
        chosen = np.array([max(rows, key=weights.dot) for rows in worst])
        chosen[over] = 0
        return solve_weights(*lstdq_matrices(basis, chosen, np.array(rewards), 1.0))

    first = np.random.default_rng(0).uniform(-0.01, 0.01, 422)
    np.testing.assert_allclose(fit(kept, first, 2), improve(improve(first)), atol=1e-6)


def test_samples_keep_both_sides_moves_and_their_passes():
    samples = from_games(["f5 f6 c4 g5 h5 h4 g7 h6 c5"])  # Black must pass after h6
    assert [SQUARE_NAMES[move] for move in samples.moves][-2:] == ["g7", "h6"]
    assert samples.replies[-2:].tolist() == [parse_square("h6"), PASS]
    watched = select(next(from_watching(ol.player("rand"), np.random.default_rng(0))), slice(500))
    for n, position in enumerate(to_positions(watched.states)):
        assert watched.replies[n] in moves_and_replies(select(watched.states, n))[watched.moves[n]]
        assert SQUARE_NAMES[watched.moves[n]] in position.legal_moves


def test_a_td_update_on_a_worked_example():
    state, after = (to_states([position]) for position in islice(GAME, 0, 3, 2))
    weights = np.zeros((2, 71), np.float32)
    weights[0, 0] = 0.1  # my mobility: 4 moves at the start, and 4 after e6 f6
    weights[0, 2] = 0.1  # my frontier: 2 discs, and then 3
    step = jax.jit(td_update)(weights, state, after, 0.5) - weights
    assert step[0, :6] == pytest.approx(0.5 * 0.1 * np.array([4, 0, 2, 4, 0, 2]))
    assert step[0, -1] == pytest.approx(0.05)
    assert not step[1].any()


@pytest.fixture(scope="module")
def on_random_games():
    return ol.train("lspi", samples="rand", moves=10_000, test_against="rand", test_every=10_000)


def test_lspi_learns_from_anothers_games_and_survives_a_file(on_random_games, tmp_path):
    assert on_random_games.curve.moves == [0, 10_000]
    assert on_random_games.curve.scores["rand"][-1] > 0.9
    on_random_games.save(tmp_path / "lspi.npz")
    again = ol.load_run(tmp_path / "lspi.npz")
    assert (again.settings, again.curve) == (on_random_games.settings, on_random_games.curve)
    assert repr(again) == repr(on_random_games)
    assert (again.weights["linear"] == on_random_games.weights["linear"]).all()


def test_the_agent_plays_the_minimax_of_its_basis_functions(on_random_games):
    weights = np.ravel(on_random_games.weights["linear"])
    for position in GAME[:-2:4]:
        state = select(to_states([position]), 0)
        expected = {
            SQUARE_NAMES[a]: ((basis_of(state, [(a, o) for o in replies]) @ weights).min() + 1) / 2
            for a, replies in moves_and_replies(state).items()
        }
        assert ol.move_values(on_random_games, position) == pytest.approx(expected, abs=1e-3)


def test_lspi_learns_from_recorded_games():
    rng = random.Random(0)

    def random_game():
        position, moves = Position(), []
        while not position.is_over:
            moves.append(rng.choice(position.legal_moves))
            position = position.play(moves[-1])
        return moves

    games = [random_game() for _ in range(150)]
    run = ol.train("lspi", samples=games, test_against="rand", test_every=10_000)
    assert (run.name, run.moves) == ("lspi-on-recorded", sum(map(len, games)))
    assert run.curve.scores["rand"][-1] > 0.9


@pytest.mark.full
def test_td_learns_against_its_clone_and_lspi_from_the_same_samples():
    settings = {"moves": 12_000, "test_against": "rand", "test_every": 12_000}
    td, solved = ol.train("td-features", **settings), ol.train("lspi", samples="td", **settings)
    assert td.games == solved.games == pytest.approx(400, abs=30)
    assert td.curve.scores["rand"][-1] > 0.85
    assert solved.curve.scores["rand"][-1] > 0.75


@pytest.mark.full
def test_testing_between_two_refits_does_not_change_the_agent():
    often, once = (
        ol.train("lspi", moves=600, iterations=2, test_every=every) for every in (300, 600)
    )
    assert (often.weights["linear"] == once.weights["linear"]).all()
