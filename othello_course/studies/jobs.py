"""What a worker does with a job: take its fingerprint, train, and test the final agent."""

from collections import deque
from dataclasses import replace
from numbers import Number
from typing import Any, NamedTuple

import cloudpickle
import jax
import numpy as np

from othello_course.studies.study import COMMON_TEST, Arguments, Job
from othello_course.tracing import Untraceable, data_hash, program_hash
from othello_lib import OthelloError, Position, __version__, player
from othello_lib.game.position import to_states
from othello_lib.learn.agent import player_maker
from othello_lib.learn.run import Diverged, Run
from othello_lib.learn.settings import Settings
from othello_lib.learn.soundness import contents
from othello_lib.learn.steps import Chunk, first_state, take_step
from othello_lib.learn.trainer import plan_for
from othello_lib.play.player import choose_moves

FORMAT = 1
FINGERPRINTS = TRACED, TRAINED = "traced-", "trained-"  # how one begins
SHORTEST, LONGEST = 100, 2_000  # a fingerprint's brief training, in games or moves

Record = dict[str, Any]  # data/README.md lists its fields


class Outcome(NamedTuple):
    """Plain data, so that a worker can send it from a machine with another disk."""

    job: Job
    record: Record
    agent: bytes | None = None


def perform(job: Job) -> Outcome:
    """Train, then give the final agent the common test. A run that diverges is a result too."""
    code, plain_job = fingerprint(job), job._replace(arguments={})
    if not job.trains:
        # A method with unseeded random numbers has another fingerprint each time.
        code = code if fingerprint(job) == code else ""
        return Outcome(plain_job, {"library": __version__, "code": code})
    run, diverged = finish(replace(job.settings, code=code), job.arguments)
    run = replace(run, seconds=0.0, curve=replace(run.curve, seconds=[]))  # times never repeat
    scores = {name: np.round(line, 4).tolist() for name, line in run.curve.scores.items()}
    record = {
        "format": FORMAT,
        "library": __version__,
        "study": job.study,
        "condition": job.condition,
        "scale": job.scale,
        "settings": run.settings.stored(),
        "diverged": diverged,
        "curve": run.curve.stored() | {"scores": scores},
        "final": _common_test(run, "standard"),
        "unseen": _common_test(run, "unseen"),
    }
    if job.measures:
        record["paper"] = {name: round(each.of(run), 5) for name, each in job.measures.items()}
    try:
        return Outcome(plain_job, record, run.to_bytes() if job.keeps_agent else None)
    except OthelloError:  # a learner's weights may be of a kind that no file holds
        return Outcome(plain_job, record | {"has_agent": False})


def finish(settings: Settings, arguments: Arguments) -> tuple[Run, bool]:
    """The finished run, and whether it diverged. If it did, this is its last sound agent."""
    try:
        return deque(plan_for(settings, arguments).runs(), maxlen=1).pop(), False
    except Diverged as error:
        return error.run, True


def _common_test(run: Run, kind: str) -> dict[str, list[int]]:
    """Wins, draws and losses against each test player."""
    results, settings = {}, run.settings
    for name in dict.fromkeys(COMMON_TEST + settings.test_against):
        rng = np.random.default_rng([settings.seed, settings.length + 1])
        rounds = 4 if (name, kind) == ("rand", "standard") else 1  # only RAND's games vary
        match = run.match(player(name), rng, kind, rounds)
        results[name] = [match.wins, match.draws, match.losses]
    return results


def fingerprint(job: Job) -> str:
    """A short text that changes whenever what the run computes does, but not with its seed.

    It is a hash of the traced programs of training and of play. A method that cannot be traced is
    trained briefly, and the result is hashed.
    """
    settings = replace(job.settings, seed=0)
    arguments = cloudpickle.loads(cloudpickle.dumps(job.arguments))  # a method may keep a table
    try:
        return TRACED + _traced(settings, arguments)
    except (Untraceable, OthelloError):  # a real fault shows again in the training
        return TRAINED + _trained(settings, arguments)


def _traced(settings: Settings, arguments: Arguments) -> str:
    agent, _, testers, _ = plan_for(settings, arguments)
    own_hash = getattr(agent.step, "program_hash", None)  # if it compiles its own loop
    if not (own_hash or agent.compiled):
        raise Untraceable

    def first_step(seed: jax.Array) -> Any:
        first = jax.tree.map(jax.numpy.asarray, first_state(agent, settings.unit, seed))
        return first, take_step(agent, settings.unit, Chunk(seed, settings.length), first)

    weights, state = agent.init(jax.random.key(0))
    hashes = [own_hash(weights, state) if own_hash else program_hash(first_step, np.uint32(0))]
    for each in player_maker(agent)(weights), *testers:
        if not each.traceable:
            raise Untraceable
        states = to_states([Position(size=each.size)])
        hashes.append(program_hash(choose_moves, each, states, np.zeros(1, np.float32)))
    return data_hash(*hashes)


def _trained(settings: Settings, arguments: Arguments) -> str:
    """A hash of a tenth of the run within limits, or of more until the weights have changed."""
    untrained = _weights_hash(next(plan_for(settings, arguments | {"test_against": ()}).runs()))
    length = min(max(settings.length // 10, SHORTEST), LONGEST)
    while True:
        length = min(length, settings.length)
        run, diverged = finish(settings.shortened(length, length), arguments)
        if diverged or length == settings.length or _weights_hash(run) != untrained:
            return data_hash(_weights_hash(run), run.steps, *run.curve.scores.values())
        length *= 4


def _weights_hash(run: Run) -> str:
    numbers = Number, np.generic, np.ndarray, jax.Array
    return data_hash(*(each for each in contents(run.weights) if isinstance(each, numbers)))
