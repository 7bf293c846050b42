"""What lesson 02b says that its tables converge to, and its planted bug."""

import re
from ast import literal_eval
from math import nan

import numpy as np
import pytest
from lessons import cells

import othello_lib as ol
from othello_course.exercises import lesson_02b
from othello_lib.toolbox import RANDOM, small_game, true_score, true_table

pytestmark = pytest.mark.slow

START = ol.Position(size=4)


def cell_with(words):
    (found,) = (cell.source for cell in cells("02b", "code") if words in cell.source)
    return found


@pytest.fixture(scope="module")
def lesson():
    """The lesson's own functions, with the exercises solved."""
    scope = {each.reference.__name__: each.reference for each in lesson_02b.EXERCISES}
    for words in "import random", "def turn", "def pick", "def train":
        exec(cell_with(words).split("\n\n\nfork")[0], scope)
    exec(cell_with("def shrinking").split("\n\n\n")[0], scope)
    scope["methods"] = {"Monte Carlo": lesson_02b.monte_carlo_values, "TD": lesson_02b.td_values}
    return scope


def test_the_true_score_of_the_best_table_and_of_an_empty_one():
    assert round(true_score(true_table(0)), 4) == 0.9595
    at_random = small_game().true_values(RANDOM, RANDOM).states[0]
    assert true_score({}) == pytest.approx((at_random + 1) / 2)


def test_what_cannot_be_scored_says_why():
    with pytest.raises(ol.OthelloError, match="NaN"):
        true_score({(START, "b1"): nan})
    with pytest.raises(ol.OthelloError, match="from 0 to 1, not 20"):
        true_table(20)


def test_sarsas_limit_prefers_the_move_after_which_nothing_can_go_wrong():
    ledge = ol.Position.from_moves("b1 a3 b4 c1 d3 d2", size=4)
    optimal, careless = true_table(0), true_table(0.1)
    assert optimal[ledge, "d1"] == pytest.approx(1)
    assert careless[ledge, "d1"] < careless[ledge, "a1"] == pytest.approx(optimal[ledge, "a1"])
    assert optimal[ledge, "a1"] < 1


def test_on_the_random_walk_tds_best_step_size_beats_monte_carlos_best(lesson):
    exec(cell_with("def random_walk"), lesson)
    stops = literal_eval(re.search(r"among=(.*)\)", cell_with("def walk_chart"))[1])
    monte_carlo, td = (
        [lesson["walk_error"](method, alpha, 100) for alpha in stops]
        for method in lesson["methods"].values()
    )
    assert min(td) < 0.7 * min(monte_carlo) and td[-1] < monte_carlo[-1]
    assert min(monte_carlo) < min(monte_carlo[0], monte_carlo[-1])  # the slider holds its best


def test_the_planted_bug_is_the_only_one(lesson):
    def learned(source):
        exec(source, lesson)
        return lesson["train"](lesson["tidy_q_learning"], 0.2, 500)

    source, sound = cell_with("def tidy_q"), lesson["train"](lesson["q_learning_table"], 0.2, 500)
    assert learned(source) != sound
    assert learned(source.replace("m in squares", "m in position.legal_moves or squares")) == sound


@pytest.mark.full
@pytest.mark.parametrize("seed", [2, 3, 4])
def test_the_order_of_the_errors_holds_for_other_games(lesson, seed):
    for words in "def random_episode", "def errors", "def shrinking":
        source = cell_with(words).replace("rng.seed(0)", f"rng.seed({seed})")
        exec(source.replace("[50, 500, 5000, 50_000]", "[50_000]"), lesson)
    (plain,), (slower,), (constant,) = lesson["by_step"].values()
    assert lesson["averaging"]["Monte Carlo"][0] < slower < plain < constant


@pytest.mark.full
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_each_method_nears_its_own_limit_from_other_seeds(lesson, seed):
    for method, limit in ("q_learning_table", 0), ("sarsa_table", 0.2):
        table = lesson["train"](lesson[method], 0.2, 50_000, seed)
        belief = max(lesson["row"](table, START).values())
        assert belief == pytest.approx(true_table(limit)[START, "b1"], abs=0.1)
        assert true_score(table) > 0.93


@pytest.mark.full
@pytest.mark.parametrize("seed", [0, 1, 2])
def test_only_a_falling_epsilon_bends_the_regret(lesson, seed):
    lesson["of_random_play"] = true_table(1)
    exec(cell_with("def pick"), lesson)
    exec(cell_with("def regret").replace("rng.seed(3)", f"rng.seed({seed})"), lesson)
    greedy, fixed, falling = (each[-1] - each[499] for each in lesson["regrets"].values())
    assert 2 * falling < fixed < greedy


@pytest.mark.full
@pytest.mark.parametrize("seed", range(4, 8))
def test_a_greedy_agent_swears_by_one_opening(lesson, seed):
    table = lesson["train"](lesson["sarsa_table"], 0.0, 5000, seed)
    *others, favourite = np.sort(list(lesson["row"](table, START).values()))
    assert favourite > 0.5 and max(others) < 0.1
