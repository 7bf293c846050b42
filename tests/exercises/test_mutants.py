"""Every small change to a reference answer is rejected, unless it changes no result."""

import ast
import inspect
import random
from dataclasses import replace
from functools import cache, partial

import jax
import numpy as np
import pytest

from othello_course.exercises import EXERCISES
from othello_course.exercises.differences import same
from othello_course.exercises.exercise import draw_trials, find_fault, is_right, outcomes

pytestmark = pytest.mark.slow

OPERATORS = [
    {ast.Add, ast.Sub},
    {ast.Add, ast.Mult},
    {ast.Mult, ast.Div},
    {ast.Div, ast.FloorDiv},
    {ast.Mult, ast.MatMult},
    {ast.LShift, ast.RShift},
    {ast.BitAnd, ast.BitOr, ast.BitXor},
    {ast.And, ast.Or},
    {ast.Lt, ast.LtE, ast.Gt, ast.GtE},
    {ast.Eq, ast.NotEq},
]
WORDS = [
    {"min", "max"},
    {"argmin", "argmax"},
    {"minimum", "maximum"},
    {"sum", "mean", "max"},
    {"std", "var"},
    {"add", "set", "multiply"},
    {"mine", "theirs"},
    {"HOLDS", "FAILS", "INCONCLUSIVE"},
]


def others(item, families):
    return sorted({x for family in families if item in family for x in family} - {item}, key=str)


def changed(node, **fields):
    return type(node)(**{**dict(ast.iter_fields(node)), **fields})


def replacements(node, variables):
    """What a slip of the pen, or of the mind, could put in this node's place."""
    if isinstance(node, ast.operator | ast.cmpop | ast.boolop):
        yield from (operator() for operator in others(type(node), OPERATORS))
    match node:
        case ast.BinOp(left, _, right):
            yield from (left, right, changed(node, left=right, right=left))
        case ast.BoolOp(_, parts):
            yield from (
                changed(node, values=[ast.Constant(True) if x is y else x for x in parts])
                for y in parts
            )
        case ast.UnaryOp(_, operand):
            yield operand
        case ast.IfExp(_, this, that):
            yield from (this, that)
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value) | float(value)):
            yield from map(ast.Constant, (value - 1, value + 1))
        case ast.Name(name, ast.Load()):
            yield from (changed(node, id=other) for other in others(name, [*WORDS, variables]))
        case ast.Attribute(owner, "T"):
            yield owner
        case ast.Attribute(_, "inf"):
            yield from map(ast.Constant, (1.0, 100.0))
        case ast.Attribute(_, name):
            yield from (changed(node, attr=other) for other in others(name, WORDS))
        case ast.Call(_, arguments, keywords):
            yield from (first for first in arguments[:1] if not isinstance(first, ast.Starred))
            yield from (
                changed(node, keywords=[k for k in keywords if k is not x]) for x in keywords
            )
        case ast.AugAssign(target, _, value):
            yield from (ast.Pass(), ast.Assign([target], value))
        case ast.If() | ast.Break():
            yield ast.Pass()


def mutants(name):
    """The source of each."""
    (function,) = ast.parse(inspect.getsource(EXERCISES[name].reference)).body
    function.returns, function.body = None, function.body[bool(ast.get_docstring(function)) :]
    variables = set()
    for node in ast.walk(function):
        if isinstance(node, ast.arg):
            node.annotation = None
            variables.add(node.arg)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            variables.add(node.id)

    found = set()
    for parent in list(ast.walk(function)):
        for field, value in list(ast.iter_fields(parent)):
            places = value if isinstance(value, list) else vars(parent)
            for place in range(len(value)) if isinstance(value, list) else [field]:
                node = places[place]
                for places[place] in replacements(node, variables):
                    found.add(ast.unparse(ast.fix_missing_locations(function)))
                places[place] = node
    return sorted(found)


def defined(exercise, source):
    scope = dict(inspect.unwrap(exercise.reference).__globals__)
    exec(source, scope)
    return scope[exercise.reference.__name__]


def is_right_on(exercise, mutant, trials):
    """It stops at the first trial that fails, where a check goes on to choose a hint."""
    found = outcomes(exercise, mutant, [trial.case for trial in trials])
    return all(map(partial(is_right, exercise), trials, (each.result for each in found)))


def seems_right(exercise, mutant):
    """On the check's largest trial, uncompiled. That finds most mutants out, and far sooner."""

    def as_if_traced(leaf):
        return jax.device_put(leaf) if isinstance(leaf, np.ndarray) else leaf

    def on_jax_arrays(*arguments):
        return mutant(*jax.tree.map(as_if_traced, arguments))

    function = on_jax_arrays if exercise.must_compile else mutant
    largest = draw_trials(exercise, 0)[-1:]
    with jax.disable_jit():
        return is_right_on(replace(exercise, must_compile=False), function, largest)


@cache
def other_trials(exercise):
    """Those of five more seeds, unless they only repeat the check's."""
    return [
        trial
        for seed in range(1, 6)
        for trial, own in zip(draw_trials(exercise, seed), draw_trials(exercise, 0), strict=True)
        if not same(trial.case, own.case)
    ]


def approved_but_wrong(exercise, sources):
    """Those that pass the check, and yet are wrong on one of five times as many other inputs."""
    compiling_changes_nothing = seems_right(exercise, exercise.reference)
    for source in sources:
        mutant = defined(exercise, source)
        if compiling_changes_nothing and not seems_right(exercise, mutant):
            continue
        if not other_trials(exercise) or is_right_on(exercise, mutant, other_trials(exercise)):
            continue
        has_right_results = is_right_on(exercise, mutant, draw_trials(exercise, 0))
        if has_right_results and find_fault(exercise, mutant) is None:  # for keys and gradients
            yield source


@pytest.mark.full
@pytest.mark.parametrize("name", EXERCISES)
def test_no_mutant_gets_through(name):
    exercise = EXERCISES[name]
    assert find_fault(exercise, defined(exercise, inspect.getsource(exercise.reference))) is None
    assert len(mutants(name)) >= 5
    assert list(approved_but_wrong(exercise, mutants(name))) == []


@pytest.mark.parametrize("name", EXERCISES)
def test_none_of_a_sample_gets_through(name):
    sample = random.Random(name).sample(mutants(name), 1 if EXERCISES[name].must_compile else 4)
    assert list(approved_but_wrong(EXERCISES[name], sample)) == []


def test_a_check_with_too_few_trials_is_found_out():
    hasty = replace(EXERCISES["above_verdict"], trials=3)
    assert any("low >= 0" in each for each in approved_but_wrong(hasty, mutants("above_verdict")))
