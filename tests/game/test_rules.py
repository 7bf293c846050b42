"""The rules, as `Position` and on bitboards, against known answers and against OpenSpiel."""

import hashlib
import random

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import othello_lib as ol
from benchmarks.playouts import random_playouts
from othello_lib.game import rules
from othello_lib.game.bitboards import PASS, SQUARE_NAMES, bitboard, nth_square, unpack
from othello_lib.game.final_rewards import score
from othello_lib.game.notation import parse_moves, parse_square, square_names
from othello_lib.game.position import replay, to_positions, to_states
from othello_lib.toolbox import to_state

# Situations that other programs have got wrong: moves, side to move, discs and legal moves.
CASES = {
    "the start has Black on d5 and e4": ("", "black", (2, 2), "c4 d3 e6 f5"),
    "the first reply": ("f5", "white", (4, 1), "d6 f4 f6"),
    "Black must pass; the game goes on": ("f5f6c4g5h5h4g7h6", "white", (8, 4), "c5 e7 f8"),
    "lines do not wrap round the edge": ("d3c3b3b2c4a3", "black", (5, 5), "a1 a2 c2 e6 f5 f6"),
    "flips do not wrap round the edge": (
        "f5d6c6b6c4d3c7g6g5h5a5b4",
        "black",
        (4, 12),
        "c3 c5 d2 f4",
    ),
    "a wipe-out ends the game early": ("f5f4g3e6d7d6d3e3e2", None, (13, 0), ""),
    "a draw": (
        "e6f6c4d6e7c3c2e8d3d2g7b3c6f5b4f7e1b7g5b2f8b5f4b1d7h8g6h7e3c8"
        "a1h5h4e2g8c5a5a6f3g4a2f2g1a3a4g2h6c7h1g3h3h2d1d8a8f1c1b6a7b8",
        None,
        (32, 32),
        "",
    ),
    "33 legal moves": (
        "f5d6c4f3c5b4b3e6c6g5f6c7c3d2c2b2f4g4g3g7g6e7d3g2h3b6",
        "black",
        (11, 19),
        "a1 a2 a3 a4 a5 a6 a7 b1 b5 b7 b8 c1 c8 d1 d7 d8 e1 e2 e3 e8 "
        "f1 f2 f7 f8 g1 g8 h1 h2 h4 h5 h6 h7 h8",
    ),
    "both sides stuck with discs left": ("f5f4c3e6f7g6g4e8g8g5h5", None, (14, 1), ""),
}
each_case = pytest.mark.parametrize(
    ("moves", "to_move", "discs", "legal"), CASES.values(), ids=list(CASES)
)
MUST_PASS = "--------------------------XXX--O---XXXOO-----X-O------X--------- X"

play, legal_moves, is_over = map(jax.jit, (rules.play, rules.legal_moves, rules.is_over))
quick = settings(derandomize=True, database=None, deadline=None, max_examples=100)
boards = st.text("XO-", min_size=64, max_size=64)


@each_case
def test_known_positions(moves, to_move, discs, legal):
    position = ol.Position.from_moves(moves)
    assert (position.to_move, position.discs) == (to_move, discs)
    assert position.legal_moves == tuple(legal.split())
    assert position.is_over == (to_move is None)


@each_case
def test_known_positions_on_bitboards(moves, to_move, discs, legal):
    state = rules.start()
    for move in parse_moves(moves):
        state = play(state, parse_square(move))
        if legal_moves(state) == 0:
            state = play(state, PASS)
    counts = int(state.mine).bit_count(), int(state.theirs).bit_count()
    assert (counts if state.black_to_move else counts[::-1]) == discs
    assert square_names(legal_moves(state)) == tuple(legal.split())
    side = "black" if state.black_to_move else "white"
    assert (None if is_over(state) else side) == to_move


def test_a_side_with_no_move_passes_and_the_game_goes_on():
    position = ol.Position.from_text(MUST_PASS)
    assert position.to_move == "white"
    assert position.legal_moves == ("c5", "e7", "f8")
    blacks_turn = rules.swap_sides(to_state(position))
    assert legal_moves(blacks_turn) == 0
    assert not is_over(blacks_turn)
    assert list(map(int, play(blacks_turn, PASS))) == list(map(int, to_state(position)))


@pytest.mark.parametrize(
    ("depth", "leaves"), list(enumerate([1, 4, 12, 56, 244, 1396, 8200, 55092, 390216, 3005288]))
)
def test_perft(depth, leaves):
    assert ol.perft(depth) == leaves


@pytest.mark.parametrize("depth", [-1, 2.5, "6", None, True, 99])
def test_perft_refuses_a_senseless_depth(depth):
    with pytest.raises(ol.OthelloError, match="depth must be a whole number"):
        ol.perft(depth)


# Stored results depend on these positions and on their order.
@pytest.mark.parametrize(
    ("kind", "size", "discs", "digest"),
    [
        ("standard", 236, 8, "3cd010534ead8e67"),
        ("unseen", 944, 14, "6cf6a3aceda995d9"),
    ],
)
def test_the_openings_never_change(kind, size, discs, digest):
    openings = ol.openings(kind)
    assert len(openings) == len(set(openings)) == size
    assert {(sum(p.discs), p.to_move) for p in openings} == {(discs, "black")}
    text = "\n".join(position.to_text() for position in openings)
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == digest


@quick
@given(boards, st.sampled_from("XO"))
def test_both_versions_of_the_rules_agree_on_any_board(board, side):
    position = ol.Position.from_text(f"{board} {side}")
    state = to_state(position)
    assert ol.Position.from_text(position.to_text()) == position
    assert square_names(legal_moves(state)) == position.legal_moves
    assert bool(is_over(state)) == position.is_over
    for move in position.legal_moves:
        assert to_positions(play(state, parse_square(move))) == [position.play(move)]


@quick
@given(boards)
def test_a_move_adds_one_disc_and_turns_only_the_other_sides(board):
    before = ol.Position.from_text(board + " X")
    mine, theirs = ("X", "O") if before.to_move == "black" else ("O", "X")
    for square, move in enumerate(SQUARE_NAMES):
        if move not in before.legal_moves:
            with pytest.raises(ol.OthelloError):
                before.play(move)
            continue
        after = before.play(move).to_text()
        changes = {n: board[n] + after[n] for n in range(64) if board[n] != after[n]}
        assert changes.pop(square) == "-" + mine
        assert set(changes.values()) == {theirs + mine}


@quick
@given(boards, st.integers(0, 3), st.booleans())
def test_turning_or_mirroring_the_board_takes_the_moves_along(board, turns, mirror):
    grid = np.rot90(np.arange(64).reshape(8, 8), turns)
    source = (grid.T if mirror else grid).ravel()
    turned = ol.Position.from_text("".join(board[n] for n in source) + " X")
    moves = sorted(SQUARE_NAMES[source[parse_square(move)]] for move in turned.legal_moves)
    assert tuple(moves) == ol.Position.from_text(board + " X").legal_moves


@quick
@given(st.integers(0, 2**64 - 1))
def test_the_squares_of_a_bitboard(bits):
    squares = [n for n in range(64) if bits >> n & 1]
    assert np.flatnonzero(jax.jit(unpack)(bitboard(bits))).tolist() == squares
    found = jax.jit(nth_square)(bitboard(bits), jnp.arange(65))
    assert found.tolist() == squares + [PASS] * (65 - len(squares))


@pytest.mark.full
def test_random_games_match_openspiel_move_by_move():
    games, rng = 2000, random.Random(0)
    othello = pytest.importorskip("pyspiel").load_game("othello")
    theirs = [othello.new_initial_state() for _ in range(games)]
    positions = [ol.Position()] * games
    states = to_states(positions)
    batch_play = jax.jit(jax.vmap(rules.play))
    look = jax.jit(jax.vmap(lambda s: (rules.legal_moves(s), rules.is_over(s), rules.encode(s))))
    passes = 0

    while True:
        legal, over, encoded = map(np.asarray, look(states))
        black_to_move = np.asarray(states.black_to_move)
        # Its planes are the empty squares, Black's discs and White's.
        planes = np.array([game.observation_tensor(0) for game in theirs]).reshape(games, 3, 64)
        from_blacks_side = np.where(black_to_move[:, None], encoded, -encoded)
        np.testing.assert_array_equal(from_blacks_side, planes[:, 1] - planes[:, 2])
        assert over.tolist() == [game.is_terminal() for game in theirs]
        assert positions == to_positions(states)
        if over.all():
            break
        moves = np.full(games, PASS, np.int32)
        for n in np.flatnonzero(~over):
            actions = theirs[n].legal_actions()
            assert black_to_move[n] == (theirs[n].current_player() == 0)
            moves[n] = move = rng.choice(actions)
            theirs[n].apply_action(move)
            if move == PASS:
                passes += 1
                assert legal[n] == 0
                continue
            assert int(legal[n]) == sum(1 << action for action in actions)
            assert positions[n].legal_moves == tuple(sorted(SQUARE_NAMES[a] for a in actions))
            positions[n] = positions[n].play(SQUARE_NAMES[move])
        states = batch_play(states, moves)

    expected = [(game.returns()[0] + 1) / 2 for game in theirs]
    scores = np.asarray(jax.jit(jax.vmap(score))(states))
    assert np.where(black_to_move, scores, 1 - scores).tolist() == expected
    assert [(np.sign(p.discs[0] - p.discs[1]) + 1) / 2 for p in positions] == expected
    assert set(expected) == {0, 0.5, 1}
    assert passes > 100
    assert any(sum(position.discs) < 64 for position in positions)


def test_random_playouts_are_finished_varied_and_repeatable():
    first, again, other = (to_positions(random_playouts(jax.random.key(n), 200)) for n in (0, 0, 1))
    assert all(position.is_over for position in first)
    assert len(set(first + other)) == 400
    assert first == again


def test_replay_gives_every_position_from_any_start():
    start = ol.Position.from_moves("f5")
    moves, positions = replay("D6 c3", start)
    assert moves == ["d6", "c3"]
    assert positions == [start, start.play("d6"), ol.Position.from_moves("f5 d6 c3")]


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda: ol.Position("f5 d6"), "Position.from_moves"),
        (lambda: replay("d6", "f5"), "Expected a Position"),
        (lambda: to_state("f5"), "Expected a Position"),
        (lambda: to_states(["f5"]), "Expected a Position"),
        (lambda: to_states(ol.Position()), "Expected a list of positions"),
        (lambda: ol.openings("unsen"), "Did you mean 'unseen'"),
    ],
)
def test_something_else_in_place_of_a_position(slip, cause):
    with pytest.raises(ol.OthelloError, match=cause):
        slip()


def test_importing_the_library_leaves_the_default_types_alone():
    from_python = jnp.zeros(1), jnp.arange(2), jnp.asarray(0.5), jnp.asarray(1)
    from_numpy = jnp.asarray(np.zeros(1)), jnp.asarray(np.arange(2))
    assert [each.dtype.name for each in from_python + from_numpy] == ["float32", "int32"] * 3
