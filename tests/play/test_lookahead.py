"""Giving a player a search depth: the batched alpha-beta against plain negamax."""

import numpy as np
import pytest

import othello_lib as ol
from othello_course.exercises.positions import DRAWN_GAME
from othello_lib.game.bitboards import SQUARE_NAMES
from othello_lib.game.position import replay, to_states
from othello_lib.play.lookahead import WIN
from othello_lib.play.player import choose_moves

pytestmark = pytest.mark.slow

GAME = replay(DRAWN_GAME)[1]
# The last ones have passes and finished games inside their trees.
POSITIONS = [GAME[2], ol.Position.from_moves("f5f6c4g5h5h4"), *GAME[52:-1]]


def plain_values(player, position, depth):
    """With 0 for an even game."""
    if depth == 1:
        values = ol.move_values(player, position)
        return {move: value - 0.5 * player.expects_scores for move, value in values.items()}

    def value(after):
        if after.is_over:
            lead = np.subtract(*after.discs) * (1 if position.to_move == "black" else -1)
            return np.sign(lead) * (0.5 if player.expects_scores else WIN)
        best = max(plain_values(player, after, depth - 1).values())
        return best if after.to_move == position.to_move else -best

    return {move: value(position.play(move)) for move in position.legal_moves}


@pytest.mark.parametrize(("name", "depth"), [("heur", 2), ("heur", 4), ("self-taught", 3)])
def test_values_and_moves_are_those_of_plain_negamax(name, depth):
    plain, searcher = ol.player(name), ol.player(name, depth=depth)
    chosen = choose_moves(searcher, to_states(POSITIONS), np.zeros(len(POSITIONS), np.float32))
    for position, move in zip(POSITIONS, np.asarray(chosen), strict=True):
        expected = plain_values(plain, position, depth)
        found = ol.move_values(searcher, position)
        found = {move: value - 0.5 * plain.expects_scores for move, value in found.items()}
        assert found == pytest.approx(expected, abs=1e-4)
        assert expected[SQUARE_NAMES[move]] == pytest.approx(max(expected.values()), abs=1e-4)


def test_a_deeper_search_beats_the_same_player_without_one():
    assert ol.match(ol.player("heur", depth=2), "heur").interval[0] > 0.5


def test_a_name_can_ask_for_the_search():
    named, asked = ol.player("HEUR-depth-2+exact-6"), ol.player("heur", depth=2, exact=6)
    assert named.name == asked.name == "heur-depth-2+exact-6"
    assert ol.move_values(named, GAME[-4]) == ol.solve(GAME[-4])


@pytest.mark.parametrize(
    ("who", "depth", "cause"),
    [
        ("rand", 2, "cannot be given a depth"),
        ("squares", 2, "cannot be given a depth"),
        ("minimax-2", 2, "cannot be given a depth"),
        (lambda position: position.legal_moves[0], 2, "cannot be given a depth"),
        ("heur", 0, "depth must be"),
        ("heur", 9, "depth must be"),
    ],
)
def test_what_cannot_search_says_so(who, depth, cause):
    with pytest.raises(ol.OthelloError, match=cause):
        ol.player(who, depth=depth)


def test_an_agent_may_share_its_name_with_a_player_that_cannot_search():
    assert ol.player(ol.player("heur").renamed("rand"), depth=2).name == "rand-depth-2"
