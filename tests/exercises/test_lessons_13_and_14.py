"""What the lessons on tree search say, and that their agents are the files in `agents/`."""

import ast

import jax
import numpy as np
import pytest
from lessons import cells
from small_games import Nim

import othello_lib as ol
from othello_course.classroom.examining import AGENTS
from othello_course.exercises import EXERCISES
from othello_course.exercises.lesson_13 import plain_search
from othello_course.exercises.small_game import MOVE_NAMES
from othello_lib.agents import alphazero, mcts

pytestmark = pytest.mark.slow

ENV, KEY = ol.Env(size=4), jax.random.key(0)
FILES = {"13": mcts, "14": alphazero}


def statements(number):
    return [each for cell in cells(number, "code") for each in ast.parse(cell.source).body]


def lesson(number, *assigned):
    """The lesson's imports and functions, with its exercises solved, and these of its variables."""
    scope = {}
    for each in statements(number):
        is_wanted = isinstance(each, ast.Assign) and ast.unparse(each.targets[0]) in assigned
        if is_wanted or isinstance(each, ast.Import | ast.ImportFrom | ast.FunctionDef):
            exec(ast.unparse(each), scope)
        if isinstance(each, ast.FunctionDef) and each.name in EXERCISES:
            scope[each.name] = EXERCISES[each.name].reference
    return scope


@pytest.mark.parametrize("number", FILES)
def test_the_lessons_agent_is_the_same_program_as_its_file(number):
    def program(agent):
        def whole(key, obs):
            weights, state = agent.init(key)
            return agent.step(weights, state, key, 0.25), agent.network(weights, obs)

        return str(jax.make_jaxpr(whole)(KEY, np.zeros((2, 4, 4, 3), np.float32)))

    makers = lesson(number)[AGENTS[number][0]], FILES[number].make_agent
    assert len({program(make(ENV)) for make in makers}) == 1


@pytest.mark.parametrize("number", FILES)
def test_marking_trains_for_as_long_as_the_lesson(number):
    nodes = (node for each in statements(number) for node in ast.walk(each))
    lengths = [each.value for each in nodes if type(each) is ast.keyword and each.arg == "games"]
    assert AGENTS[number][1] in map(ast.literal_eval, lengths)


def test_lesson_13s_positions_are_as_it_says():
    scope = lesson("13", "trap", "middle_game")
    after_b1, level = scope["trap"].play("b1"), [scope["middle_game"]]
    assert after_b1.to_move == "black"
    assert sorted(np.sign(list(ol.solve(after_b1).values()))) == [-1, -1, 1]
    assert len(level[0].legal_moves) == 14
    for _ in range(3):
        level = [each.play(move) for each in level for move in each.legal_moves]
    assert len(level) > 1000


@pytest.mark.full
def test_the_agents_search_agrees_with_the_plain_one_through_passes_and_endings():
    agent, value = (mcts.make_agent(ENV, simulations=n) for n in (40, 0))
    weights = jax.tree.map(lambda each: 3 * each, agent.init(KEY)[0])
    value_of = jax.jit(lambda env_state: value.network(weights, ENV.observe(env_state))[0])

    def side(position):
        return 1 if position.to_move == "black" else -1

    def evaluate(position):
        if position.is_over:
            return np.sign(position.discs[0] - position.discs[1])
        return side(position) * float(value_of(ENV.games([position])))

    line = ["a2", "a3", "a4", "c1", "d1", "a1", "b1"]
    positions = [ol.Position.from_moves(" ".join(line[:n]), size=4) for n in range(8)]
    found = jax.jit(agent.network)(weights, ENV.observe(ENV.games(positions)))
    for position, values in zip(positions, found, strict=True):
        tree, expected = plain_search(position, evaluate, 40, 0.1), np.full(16, -1.0)
        counts = {m: (tree[m,][0], side(position) * tree[m,][1]) for m in position.legal_moves}
        best = max(counts, key=counts.get)
        expected[MOVE_NAMES.index(best)] = counts[best][1] / counts[best][0]
        np.testing.assert_allclose(values, expected, atol=1e-5)


@pytest.mark.full
def test_mcts_plays_another_game_by_its_search():
    def score(simulations):
        run = ol.train(mcts.make_agent, env=Nim(), games=1, simulations=simulations, exploration=1)
        return run.curve.scores["rand"][0]  # before any training

    assert score(200) > max(0.9, score(0))


@pytest.mark.full
@pytest.mark.parametrize("number", FILES)
def test_an_agents_file_passes_the_probes(number):
    assert ol.probe(FILES[number].make_agent)


@pytest.mark.full
def test_mcts_is_as_strong_as_the_manual_says_over_five_seeds():
    games = AGENTS["13"][1]
    runs = [ol.train(mcts.make_agent, games=games, seed=n, test_against=()) for n in range(5)]
    scores = [ol.match(run, "heur").score for run in runs]
    print("13", scores, np.mean(scores))
    assert np.mean(scores) >= 0.85


def test_what_lesson_14_says_of_the_methods():
    results = ol.load_results("methods")
    alone, deep, searching = (
        {
            name: results.estimate(name, measure, "paper").mean
            for name in results.records
            if measure in results.study.measured(name, "paper")
        }
        for measure in ("alone", "two-plies", "searching")
    )
    assert {max(panel, key=panel.get) for panel in (alone, deep, searching)} == {"ntuple"}
    assert abs(alone["ntuple"] - max(searching["td"], searching["alphazero"])) < 0.05
    assert {*sorted(alone, key=alone.get)[-5:]} == {"ntuple", "td", "mcts", "lspi", "td-lambda"}
    assert deep["td"] - min(deep["dqn"], deep["alphazero"]) < 0.04
    assert "lspi" in sorted(deep, key=deep.get)[:3]
    assert alone["alphazero"] < alone["ppo"] and deep["alphazero"] > deep["ppo"] + 0.1
    assert searching["mcts"] < deep["mcts"]
    games = [results.study.settings(name).games for name in ("sarsa", "alphazero")]
    assert games == [1_700_000, 81_000]
