"""The agents that a learner assembles in lessons 13 and 14, and their files in `agents/`."""

import ast
from functools import cache

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from hand_ins import as_if_in_another_process
from lessons import cells, exercise_name, tagged

import othello_lib as ol
from othello_course.classroom.examining import AGENTS
from othello_course.classroom.shell import Shell
from othello_course.exercises.positions import DRAWN_GAME
from othello_lib.agents import alphazero, mcts
from othello_lib.toolbox import SQUARE_NAMES, endgames, network_player, replay

pytestmark = pytest.mark.slow

ENV, KEY = ol.Env(), jax.random.key(0)
FILES = {"13": mcts, "14": alphazero}


@cache
def lesson(number, *names):
    """What these names need of the lesson's own cells, with the exercises solved."""
    sources = [
        f"from othello_course.exercises.lesson_{number} import {exercise_name(cell)}"
        if tagged(cell, "exercise")
        else "\n".join(line for line in cell.source.splitlines() if "= check(" not in line)
        for cell in cells(number, "code")
    ]
    with as_if_in_another_process():
        shell = Shell(sources, check=None)
        for statement in (each for text in sources for each in shell.statements(text)):
            assert shell.run_statement(statement) is None
        return [eval(name, shell.user_ns) for name in names]


def maker(number):
    return lesson(number, AGENTS[number][0])[0]


@pytest.mark.parametrize(("number", "steps"), [("13", 70), ("14", 1)])
def test_the_lesson_takes_the_steps_of_its_file(number, steps):
    def changes(agent):
        def step(learner, key):
            return agent.step(*learner, key, 0.25)[:2], None

        first = agent.init(KEY)
        (weights, _), _ = jax.lax.scan(step, first, jax.random.split(KEY, steps))
        return jax.flatten_util.ravel_pytree(jax.tree.map(jnp.subtract, weights, first[0]))[0]

    ours, theirs = changes(maker(number)(ENV)), changes(FILES[number].make_agent(ENV))
    # Adam makes much of a gradient that is only rounding, so a few weights may differ.
    assert np.linalg.norm(ours - theirs) < 0.02 * np.linalg.norm(theirs)


@pytest.mark.full
def test_the_plain_search_the_fast_one_and_the_librarys_agree_through_passes_and_endings():
    plain_search, fast_search, make_mcts, value = lesson(
        "13", "plain_search", "fast_search", "make_mcts", "value"
    )
    weights = jax.tree.map(lambda each: 3 * each, value.init(KEY))
    value_of = jax.jit(lambda env_state: value(weights, ENV.observe(env_state))[0])

    def evaluate(position):
        if position.is_over:
            return np.sign(position.discs[0] - position.discs[1])
        return float(value_of(ENV.games([position]))) * (1 if position.to_move == "black" else -1)

    positions = [*replay(DRAWN_GAME)[1][10:60:10], *endgames(5)[:5]]
    boards = ENV.observe(ENV.games(positions))
    for position, board in zip(positions, boards, strict=True):
        tree, (visits, _) = (
            plain_search(position, evaluate, 40, 0.1),
            fast_search(40, weights, board),
        )
        for move in position.legal_moves:
            assert tree[move,][0] == visits[SQUARE_NAMES.index(move)]
    searches = (make(ENV, simulations=40).network for make in (make_mcts, mcts.make_agent))
    np.testing.assert_allclose(*(search(weights, boards) for search in searches), atol=1e-5)


def test_lesson_13_the_known_answers_are_as_it_says():
    win, block = lesson("13", "win_in_one", "must_block")

    def wipe_outs(position):
        return [move for move in position.legal_moves if 0 in position.play(move).discs]

    assert wipe_outs(win) == ["c5"]
    assert [move for move in block.legal_moves if not wipe_outs(block.play(move))] == ["f7"]
    (position,) = lesson("13", "position")
    level = [position]
    for _ in range(3):
        level = [each.play(move) for each in level for move in each.legal_moves]
    assert len(position.legal_moves) == 14 and len(level) > 1000


@pytest.mark.parametrize("number", FILES)
def test_marking_trains_for_as_long_as_the_lesson(number):
    calls = (node for cell in cells(number, "code") for node in ast.walk(ast.parse(cell.source)))
    lengths = [
        node.value for node in calls if isinstance(node, ast.keyword) and node.arg == "games"
    ]
    assert AGENTS[number][1] in map(ast.literal_eval, lengths)


@pytest.mark.full
@pytest.mark.parametrize("module", [mcts, alphazero], ids=lambda module: module.__name__)
def test_an_agents_file_passes_the_probes(module):
    assert ol.probe(module.make_agent)


@pytest.mark.full
@pytest.mark.parametrize(("number", "least"), [("13", 0.85), ("14", 0.85)])
def test_the_live_run_is_as_strong_as_the_manual_says_over_five_seeds(number, least):
    def score(who):
        return ol.match(ol.player(who, simulations=32 * (number == "14")), "heur").score

    games = AGENTS[number][1]
    runs = [ol.train(maker(number), games=games, seed=n, test_against=()) for n in range(5)]
    scores = list(map(score, runs))
    print(number, scores, np.mean(scores))
    assert np.mean(scores) >= least
    if number == "14":
        network = runs[0].network
        before = [
            score(network_player(network, 8, network.init(jax.random.key(n)))) for n in range(5)
        ]
        print("untrained", before, np.mean(before))
        assert np.mean(scores) >= np.mean(before) + 0.15
