"""`ol.player(agent, simulations=n)`, on positions whose answers are known."""

import jax
import pytest

import othello_lib as ol
from othello_lib.toolbox import endgame_errors, endgames, network_player

pytestmark = pytest.mark.slow

WIN_IN_ONE = ol.Position.from_moves("e6 f4 e3 f6 g5 d6 e7 f5")  # c5 takes every disc
MUST_BLOCK = ol.Position.from_moves("f5 d6 c5 f6 e6 f4 c6 b6")  # all but f7 lose every disc


def untrained(size=8, outputs="both"):
    network = ol.MLP(hidden=(8,), outputs=outputs, size=size)
    return network_player(network, size, network.init(jax.random.key(0))).renamed("new")


@pytest.fixture(scope="module")
def searcher():
    return ol.player(untrained(), simulations=100)


def test_a_network_that_knows_nothing_finds_a_win_in_one_and_a_forced_block(searcher):
    assert [ol.best_move(searcher, each) for each in (WIN_IN_ONE, MUST_BLOCK)] == ["c5", "f7"]


def test_it_keeps_the_results_of_solved_endgames(searcher):
    alone, searching = endgame_errors([untrained(), searcher], endgames(4)[:200]).values()
    assert alone.results_lost > 0.05 and searching.results_lost == 0


def test_its_values_are_visits_and_the_board_says_so(searcher):
    visits = ol.move_values(searcher, MUST_BLOCK)
    assert sum(visits.values()) == 100 and all(each == int(each) > 0 for each in visits.values())
    scene = ol.Board(searcher, position=MUST_BLOCK, show_values=True)._scene
    assert scene["values"] == {move: f"{each:.0f}" for move, each in visits.items()}
    assert scene["best"] == ["f7"] and "visited" in scene["valuesNote"]


@pytest.mark.full
@pytest.mark.parametrize("outputs", ["moves", "board"])
def test_on_a_small_board_a_long_search_plays_perfectly_through_passes(outputs):
    position = ol.Position.from_moves("a2 a1 b1 a3", size=4)
    player = ol.player(untrained(4, outputs), simulations=2000)
    while not position.is_over:
        margins, move = ol.solve(position), ol.best_move(player, position)
        assert (margins[move] > 0) == (max(margins.values()) > 0)
        position = position.play(move)


@pytest.mark.full
@pytest.mark.parametrize("name", ["self-taught", "van-der-ree/q-self", "lspi/on-bench-20k"])
def test_a_stored_agent_gains_from_it(name):
    starts = ol.openings("league")[:40]
    assert ol.match(f"{name}-simulations-64", name, openings=starts).interval[0] > 0.5


def test_its_name_is_a_name_and_new_simulations_replace_the_old():
    name = ol.player("self-taught", simulations=8, exact=4).name
    assert name == "self-taught-simulations-8+exact-4" == ol.player(name).name
    again = ol.player("self-taught-simulations-8", simulations=16)
    assert (again.name, again.evaluate.simulations) == ("self-taught-simulations-16", 16)


@pytest.mark.parametrize(
    ("who", "settings", "cause"),
    [
        ("heur", dict(simulations=8), "has a value"),
        (untrained(outputs="policy"), dict(simulations=8), "has a value"),
        (ol.player(untrained(), depth=2), dict(simulations=8), "without a depth"),
        ("self-taught", dict(simulations=8, depth=2), "either a depth or simulations"),
        ("self-taught-simulations-8", dict(depth=2), "cannot be given a depth"),
        ("self-taught", dict(simulations=10_001), "10,000"),
        ("self-taught", dict(simulations=-1), "simulations"),
        ("self-taught", dict(simulations=2.5), "whole number"),
    ],
)
def test_what_cannot_be_searched_says_why(who, settings, cause):
    with pytest.raises(ol.OthelloError, match=cause):
        ol.player(who, **settings)
