"""Lesson 16's agent is the one that its study ran, and that study's comparison is a fair one."""

import ast
import inspect
from dataclasses import replace

import jax
import numpy as np
import pytest
from lessons import cells

import othello_lib as ol
from othello_course.papers import project
from othello_lib.agents import td


def without_annotations(source):
    """What a function's source says, as a text that can be compared."""

    class Plain(ast.NodeTransformer):
        def visit_arg(self, node):
            return ast.arg(node.arg)

        def visit_FunctionDef(self, node):
            node.returns = None
            return self.generic_visit(node)

    return ast.unparse(Plain().visit(ast.parse(source)))


def cell_with(start):
    return next(cell.source for cell in cells("16", "code") if cell.source.startswith(start))


@pytest.mark.parametrize("function", [project.pool_step, project.make_agent])
def test_the_lesson_shows_the_studys_own_agent(function):
    shown = cell_with(f"def {function.__name__}(")
    assert without_annotations(shown) == without_annotations(inspect.getsource(function))


def test_the_lesson_declares_the_stored_study():
    scope = {"ol": ol, "make_agent": project.make_agent}
    exec(cell_with("base = "), scope)
    assert scope["study"].conditions == ol.load_results("project").study.conditions
    for shown, stored in zip(scope["claims"], project.STUDY.claims[:2], strict=True):
        assert shown.statistic == stored.statistic
        assert shown.comparisons[0].scores == stored.comparisons[0].scores


def test_the_opponent_is_the_drawn_self_and_earlier_slots_stay_frozen():
    def against(past_self):
        """An agent whose weights count its updates, and whose log tells whom it met."""

        def step(weights, state, key, progress):
            return weights + 1, state, {"games": past_self}

        return replace(td.make_agent(ol.Env()), step=step)

    def step(key):
        return project.pool_step(against, 4, 7.0, ((), jax.numpy.arange(4.0)), key, 0.6)

    weights, (_, pool), log = jax.vmap(step)(jax.random.split(jax.random.key(0), 60))
    assert np.all(weights == 37) and np.all(pool == np.array([0, 1, 7, 3]))
    assert set(log["games"].tolist()) == {0, 30, 210}


def test_what_the_report_says_of_single_seeds():
    stored = ol.load_results("project")
    scores = np.array(
        [
            [[*stored.scores(name, against, "unseen").values()] for against in project.TESTERS]
            for name in ("control", "discs", "pool")
        ]
    ).mean(axis=1)
    assert scores.min() > 0.7 and np.ptp(scores[0]) > np.ptp(scores.mean(axis=1))
    assert {stored.verdict(claim) for claim in stored.study.claims} == {"inconclusive"}
    control, pool = (stored.scores(name, "exploiter", "paper") for name in ("control", "pool"))
    assert all(pool[seed] > control[seed] for seed in range(5))
    assert min(control, key=control.get) == 3
    discs = stored.scores("discs", "exploiter", "paper")
    assert sum(score > 0.5 for each in (control, discs, pool) for score in each.values()) == 13
