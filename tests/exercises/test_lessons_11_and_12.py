"""The agents that a learner assembles in lessons 11 to 12a, and their files in `agents/`."""

import ast
from functools import cache, partial

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from hand_ins import as_if_in_another_process
from lessons import cells, exercise_name, tagged

import othello_lib as ol
from othello_course.classroom.examining import AGENTS
from othello_course.classroom.shell import Shell
from othello_lib.agents import actor_critic, dqn, ppo

pytestmark = pytest.mark.slow

ENV, KEY = ol.Env(), jax.random.key(0)
FILES = {"11": dqn, "12": actor_critic, "12a": ppo}


@cache
def lesson(number, *names):
    """What these names need of the lesson's own cells, with the exercises solved."""
    sources = [
        f"from {FILES[number].__name__} import {exercise_name(cell)}"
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


def changes(agent, steps):
    def step(learner, key):
        return agent.step(*learner, key, 0.1)[:2], None

    first = agent.init(KEY)
    (weights, _), _ = jax.lax.scan(step, first, jax.random.split(KEY, steps))
    return jax.flatten_util.ravel_pytree(jax.tree.map(jnp.subtract, weights, first[0]))[0]


@pytest.mark.parametrize(("number", "steps"), [("11", 110), ("12", 1), ("12a", 1)])
def test_the_lesson_takes_the_steps_of_its_file(number, steps):
    ours, theirs = maker(number), FILES[number].make_agent
    if number == "11":
        ours, turned_sample = lesson("11", "make_dqn", "turned_sample")
        ours, theirs = partial(ours, sample=turned_sample), partial(theirs, symmetries=True)
    ours, theirs = changes(ours(ENV), steps), changes(theirs(ENV), steps)
    # Adam makes much of a gradient that is only rounding, so a few weights may differ.
    assert np.linalg.norm(ours - theirs) < 0.02 * np.linalg.norm(theirs)


class Wait:
    """One player, who takes 1 now or waits two steps for 3. The state is the steps waited."""

    num_players, num_actions, observation_shape, value_range = 1, 2, (3,), None

    def reset(self, key, n):
        return jnp.zeros(n, int)

    def observe(self, waited):
        return jax.nn.one_hot(waited, 3)

    def legal(self, waited):
        return jnp.ones((len(waited), 2), bool)

    def step(self, waited, actions):
        goes_on = (actions == 1) & (waited < 2)
        reward = jnp.where(waited == 2, 3.0, 1.0 - actions)
        return jnp.where(goes_on, waited + 1, 0), reward, goes_on.astype(float)


@pytest.mark.parametrize(
    ("make_agent", "steps"),
    [
        (partial(dqn.make_agent, capacity=999, target_period=20, symmetries=True), 600),
        (partial(ppo.make_agent, rollout_length=8, epochs=1), 200),
    ],
    ids=["dqn", "ppo"],
)
def test_a_lone_player_waits_only_if_gamma_makes_it_worth_while(make_agent, steps):
    env = Wait()

    def first_choice(gamma):
        network = ol.MLP(hidden=(), outputs=make_agent(env).network.outputs, env=env)
        agent = make_agent(env, network, learning_rate=0.05, gamma=gamma, abreast=16)

        def step(learner, n):
            return agent.step(*learner, jax.random.fold_in(KEY, n), n / steps)[:2], None

        (weights, _), _ = jax.lax.scan(step, agent.init(KEY), jnp.arange(steps))
        return jax.tree.leaves(network(weights, jnp.eye(3)))[0][0].argmax()

    assert jax.lax.map(first_choice, jnp.array([0.4, 0.9])).tolist() == [0, 1]


@pytest.mark.parametrize(
    ("module", "name", "value"),
    [
        (dqn, "capacity", 9),
        (dqn, "target_period", 0),
        (ppo, "epochs", 0),
        (ppo, "minibatches", 3),
    ],
)
def test_a_setting_that_cannot_work_is_named(module, name, value):
    with pytest.raises(ol.OthelloError, match=name):
        module.make_agent(ENV, **{name: value})


def test_the_endings_are_as_the_lessons_say():
    for number in FILES:
        (ending,) = lesson(number, "ending")
        margins = ol.solve(ending)
        assert margins.pop("h2") > 0 > max(margins.values())


@pytest.mark.parametrize("number", FILES)
def test_marking_trains_for_as_long_as_the_lesson(number):
    calls = (node for cell in cells(number, "code") for node in ast.walk(ast.parse(cell.source)))
    lengths = [
        node.value for node in calls if isinstance(node, ast.keyword) and node.arg == "games"
    ]
    assert AGENTS[number][1] in map(ast.literal_eval, lengths)


@pytest.mark.full
@pytest.mark.parametrize("module", [dqn, actor_critic, ppo], ids=lambda module: module.__name__)
def test_an_agents_file_passes_the_probes(module):
    assert ol.probe(module.make_agent)


@pytest.mark.full
@pytest.mark.parametrize(("number", "least"), [("12", 0.33), ("12a", 0.68)])
def test_the_live_run_is_as_strong_as_the_manual_says_over_five_seeds(number, least):
    """Lesson 11's five seeds are stored, in the study `dqn`."""

    def score(who):
        return ol.match(who, "heur").score

    games = AGENTS[number][1]
    runs = [ol.train(maker(number), games=games, seed=n, test_against=()) for n in range(5)]
    scores = list(map(score, runs))
    print(number, scores, np.mean(scores))
    assert np.mean(scores) >= least
