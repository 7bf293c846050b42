"""The exact solver, against published answers and against the plainest possible search."""

import random
import re
from functools import cache
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
import pytest

import othello_lib as ol
from othello_course.studies.endgame_errors import endgame_errors, endgames
from othello_lib.game.bitboards import PASS, SQUARE_NAMES, bitboard
from othello_lib.game.notation import square_names
from othello_lib.game.position import _flips, _moves, to_states
from othello_lib.game.rules import swap_sides
from othello_lib.play import exact_search
from othello_lib.play.endgame import MOST_EMPTIES, with_exact_endgame
from othello_lib.play.player import choose_moves, evaluate_moves

pytestmark = pytest.mark.slow

PROBLEMS = Path(__file__).parents[3] / "shared/reference/endgames/fforum-1-19.obf"


def random_position(empties, seed):
    rng, position = random.Random(seed), ol.Position()
    while 64 - sum(position.discs) > empties and not position.is_over:
        position = position.play(rng.choice(position.legal_moves))
    return position


def lopsided_position(seed):
    """A board that one colour nearly owns, so that passes and early ends are common."""
    rng = random.Random(seed)
    cells = rng.choices("XO", weights=rng.choice([(9, 1), (1, 9), (30, 1)]), k=64)
    for square in rng.sample(range(64), rng.randint(1, 7)):
        cells[square] = "-"
    return ol.Position.from_text("".join(cells) + rng.choice("XO"))


@cache
def plain_margin(mine, theirs):
    """Negamax with no pruning, on the rules in Python."""
    if moves := _moves(mine, theirs):
        return max(margin_after(mine, theirs, move) for move in square_names(moves))
    if _moves(theirs, mine):
        return -plain_margin(theirs, mine)
    my_discs, their_discs = mine.bit_count(), theirs.bit_count()
    if my_discs == their_discs:
        return 0
    return 64 - 2 * their_discs if my_discs > their_discs else 2 * my_discs - 64


def margin_after(mine, theirs, move):
    placed = 1 << SQUARE_NAMES.index(move)
    flipped = _flips(mine, theirs, placed)
    return -plain_margin(theirs & ~flipped, mine | placed | flipped)


def plain_solve(position):
    return {move: margin_after(*position._sides(), move) for move in position.legal_moves}


def test_every_move_of_the_federations_problems():
    if not PROBLEMS.exists():
        pytest.skip("fforum-1-19.obf is not part of the project, and no copy lies beside it")
    lines = PROBLEMS.read_text().strip().splitlines()
    assert len(lines) == 19
    for line in lines:
        known = {move.lower(): int(n) for move, n in re.findall(r"(\w\d):([-+]\d+)", line)}
        assert ol.solve(ol.Position.from_text(line)) == known


def test_small_endgames_agree_with_plain_minimax():
    positions = [random_position(1 + seed % 8, seed) for seed in range(48)]
    positions += [lopsided_position(seed) for seed in range(150)]
    for position in positions:
        assert ol.solve(position) == plain_solve(position), position
    steps = [(before, before.play(move)) for before in positions for move in before.legal_moves]
    assert sum(after.to_move == before.to_move for before, after in steps) > 20  # passes
    assert sum(after.is_over and sum(after.discs) < 64 for _, after in steps) > 3


def test_empty_squares_go_to_the_winner_and_to_nobody_in_a_draw():
    assert ol.solve(ol.Position.from_text("XO-" + "X" * 56 + "-" * 5 + "X")) == {"c1": 64}
    drawn = ol.Position.from_text("X" * 24 + "-" * 16 + "O" * 24 + "X")
    assert exact_search.perfect_play(*drawn._sides()) == (0, PASS)


def test_the_answer_is_plain_ints_with_the_best_first():
    margins = list(ol.solve(random_position(10, seed=1)).values())
    assert len(set(margins)) > 1
    assert margins == sorted(margins, reverse=True)
    assert {type(margin) for margin in margins} == {int}


def test_a_finished_game_has_no_moves_however_early_it_ended():
    assert ol.solve(random_position(0, seed=0)) == {}
    assert ol.solve(ol.Position.from_moves("d3 c3 b3 d2 e1 d6 d7 e3 f4")) == {}


def test_too_many_empty_squares_are_refused():
    with pytest.raises(ol.OthelloError, match=f"{MOST_EMPTIES + 1} empty.*at most {MOST_EMPTIES}"):
        ol.solve(random_position(MOST_EMPTIES + 1, seed=0))
    at_the_limit = "XO" + "-" * MOST_EMPTIES + "X" * (62 - MOST_EMPTIES) + "X"
    assert set(ol.solve(ol.Position.from_text(at_the_limit)).values()) == {64}
    assert f"At most {MOST_EMPTIES} squares" in ol.solve.__doc__
    with pytest.raises(ol.OthelloError, match="Expected a Position"):
        ol.solve("f5 d6")


def test_a_search_that_often_returns_to_python_finds_the_same(monkeypatch):
    position, go_on, calls = random_position(8, seed=3), exact_search._go_on, []
    monkeypatch.setattr(exact_search, "STEPS_AT_A_TIME", 7)
    monkeypatch.setattr(exact_search, "_go_on", lambda *given: calls.append(1) or go_on(*given))
    assert ol.solve(position) == plain_solve(position)
    assert len(calls) > 10 * len(position.legal_moves)


def test_the_loop_is_compiled_as_one_kernel():
    """Without the mark the answers are the same, so only this would notice a JAX that drops it."""
    search = exact_search._begin(bitboard([1, 2]))
    code = exact_search._go_on.lower(search, 1).compile().as_text()
    assert 'xla_cpu_small_call="true"' in code[code.index("\nENTRY") :]
    assert " while(" not in code[code.index("\nENTRY") :]


@pytest.mark.parametrize("base", ["heur", "rand", lambda position: position.legal_moves[-1]])
def test_a_player_is_itself_until_the_endgame_and_then_perfect(base):
    base = ol.player(base)
    positions = [random_position(empties, seed) for empties in (30, 7, 6, 2, 0) for seed in (0, 1)]
    states, noise = to_states(positions), jnp.linspace(0, 0.9, len(positions))
    exact = with_exact_endgame(base, 6)
    moves, own_moves = (np.asarray(choose_moves(who, states, noise)) for who in (exact, base))
    values, own_values = (np.asarray(evaluate_moves(who, states)) for who in (exact, base))
    for game, position in enumerate(positions):
        squares = [SQUARE_NAMES.index(move) for move in position.legal_moves]
        if position.is_over:
            assert moves[game] == PASS
        elif 64 - sum(position.discs) > 6:
            assert moves[game] == own_moves[game]
            assert np.array_equal(values[squares, game], own_values[squares, game])
        else:
            margins = plain_solve(position)
            assert margins[SQUARE_NAMES[moves[game]]] == max(margins.values())
            assert values[squares, game].tolist() == list(margins.values())


def test_the_chosen_move_is_a_best_one_and_a_side_without_a_move_passes():
    positions = [lopsided_position(seed) for seed in range(150)]
    positions = [position for position in positions if not position.is_over]
    states = to_states(positions)
    both = jax.tree.map(lambda *halves: np.concatenate(halves), states, swap_sides(states))
    both = both._replace(mine=bitboard(both.mine), theirs=bitboard(both.theirs))
    moves = choose_moves(with_exact_endgame(ol.player("heur"), 7), both, np.zeros(len(both.mine)))
    mine, theirs = np.asarray(moves).reshape(2, -1)
    for position, move, other in zip(positions, mine, theirs, strict=True):
        margins = plain_solve(position)
        assert margins[SQUARE_NAMES[move]] == max(margins.values())
        text = position.to_text()
        turned = ol.Position.from_text(text[:-1] + "XO"[text[-1] == "X"])
        assert (other == PASS) == (turned.to_move == position.to_move)
    assert PASS in theirs


def test_an_exact_endgame_never_does_worse_against_perfect_play():
    """A weaker opponent might have fallen for a weaker move."""
    heur, openings = ol.player("heur"), ol.openings()[:30]
    exact = with_exact_endgame(heur, 10)
    with_it = ol.match(exact, exact, openings=openings)
    without = ol.match(heur, exact, openings=openings)
    assert with_it.score == 0.5
    assert (with_it.results >= without.results).all()
    assert without.score < 0.5


@pytest.mark.parametrize("empties", [-1, MOST_EMPTIES + 1, 2.5, "12"])
def test_an_impossible_endgame_is_refused(empties):
    with pytest.raises(ol.OthelloError, match=f"from 0 to {MOST_EMPTIES}"):
        ol.player("heur", exact=empties)


def test_endgame_errors_are_what_plain_minimax_counts(monkeypatch):
    monkeypatch.setattr(
        "othello_course.studies.endgame_errors.GAMES_PER_BATCH", 16
    )  # several batches
    positions = [random_position(5, seed) for seed in range(40)] + [random_position(0, seed=0)]
    choices = [position for position in positions if len(position.legal_moves) > 1]
    pairs = [(max(m.values()), m[min(m)]) for m in map(plain_solve, choices)]
    players = {"first": lambda position: position.legal_moves[0], "perfect": plain_solve}
    errors = endgame_errors(players, positions)
    assert errors["perfect"] == (0, 0, 0)
    assert errors["first"] == pytest.approx(
        (
            np.mean([best != got for best, got in pairs]),
            np.mean([best - got for best, got in pairs]),
            np.mean([best > 0 >= got or best == 0 > got for best, got in pairs]),
        )
    )
    assert 0 < errors["first"].results_lost < errors["first"].wrong_moves


def test_the_stock_endgames_are_distinct_choices_that_heur_gets_wrong():
    positions = endgames(6)
    assert len(set(positions)) == len(positions) > 300
    assert {sum(position.discs) for position in positions} == {58}
    assert min(len(position.legal_moves) for position in positions) == 2
    assert endgame_errors(["heur"], positions)["heur"].wrong_moves > 0.3


@pytest.mark.parametrize(
    ("players", "positions", "cause"),
    [
        (["heur", "heur"], [], "Two of the players"),
        (["heur"], [], "nobody can go wrong"),
        (["heur"], ["f5"], "Expected a Position"),
        (["heur"], [ol.Position()], "60 empty squares"),
    ],
)
def test_endgame_errors_refuses_what_it_cannot_measure(players, positions, cause):
    with pytest.raises(ol.OthelloError, match=cause):
        endgame_errors(players, positions)
