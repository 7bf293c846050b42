"""What a worker does with a job: take its fingerprint, train, and test the final agent."""

from collections import deque
from dataclasses import replace
from numbers import Number
from typing import Any, NamedTuple

import cloudpickle
import jax
import numpy as np

from othello_course.studies.claims import RETURN
from othello_course.studies.plans import plan_for, shortened
from othello_course.studies.study import Arguments, Job, tests_of
from othello_course.tracing import Untraceable, data_hash, program_hash
from othello_lib import OthelloError, Player, Position, __version__, player
from othello_lib.game.position import to_states
from othello_lib.learn.agent import player_maker
from othello_lib.learn.env_players import EnvPlayer
from othello_lib.learn.episodes import mean_return
from othello_lib.learn.run import Diverged, Run
from othello_lib.learn.settings import Settings
from othello_lib.learn.soundness import contents
from othello_lib.learn.steps import Chunk, first_state, take_step
from othello_lib.play.player import choose_moves

FORMAT = 2
FINGERPRINTS = TRACED, TRAINED = "traced-", "trained-"  # how one begins
SHORTEST, LONGEST = 100, 2_000  # a fingerprint's brief training, in games or moves

Record = dict[str, Any]  # data/README.md lists its fields


class Outcome(NamedTuple):
    """Plain data, so that a worker can send it from a machine with another disk."""

    job: Job
    record: Record
    agent: bytes | None = None


def perform(job: Job) -> Outcome:
    """Train, then test the final agent. A run that diverges is a result too."""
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
        "final": _last_test(run, "final"),
        "unseen": _last_test(run, "unseen"),
        "logs": {name: list(map(_short, line)) for name, line in run.logs.items()},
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


def _last_test(run: Run, statistic: str) -> dict[str, Any]:
    """Wins, draws and losses against each test player, or a lone player's mean return."""
    results, settings = {}, run.settings
    kind = "standard" if statistic == "final" else statistic
    for name in tests_of(settings, statistic):
        rng = np.random.default_rng([settings.seed, settings.length + 1])
        if name == RETURN:
            return {name: mean_return(run.env, run.player, rng)}
        rounds = 4 if (name, kind) == ("rand", "standard") else 1  # only RAND's games vary
        match = run.match(player(name), rng, kind, rounds)
        results[name] = [match.wins, match.draws, match.losses]
    return results


def _short(number: float) -> float | None:
    """A count as it is, and any other number to four digits. JSON has no NaN or infinity."""
    if not np.isfinite(number):
        return None
    return number if isinstance(number, int) else float(f"{number:.4g}")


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
        return first, take_step(agent, Chunk(seed, settings.length), first)

    weights, state = agent.init(jax.random.key(0))
    hashes = [own_hash(weights, state) if own_hash else program_hash(first_step, np.uint32(0))]
    hashes += map(_player_hash, [player_maker(agent)(weights), *testers])
    return data_hash(*hashes)


def _player_hash(player: Player) -> str:
    if isinstance(player, EnvPlayer):
        if not player.network:  # it is a function, which may be any Python
            raise Untraceable
        program = program_hash(player.act, player.env.reset(jax.random.key(0), 1))
        return data_hash(program, getattr(player.env, "max_steps", 0))
    if not player.traceable:
        raise Untraceable
    states = to_states([Position(size=player.size)])
    return program_hash(choose_moves, player, states, np.zeros(1, np.float32))


def _trained(settings: Settings, arguments: Arguments) -> str:
    """A hash of a tenth of the run within limits, or of more until the weights have changed."""
    untrained = _weights_hash(next(plan_for(settings, arguments | {"test_against": ()}).runs()))
    length = min(max(settings.length // 10, SHORTEST), LONGEST)
    while True:
        length = min(length, settings.length)
        run, diverged = finish(shortened(settings, length, length), arguments)
        if diverged or length == settings.length or _weights_hash(run) != untrained:
            return data_hash(_weights_hash(run), run.steps, *run.curve.scores.values())
        length *= 4


def _weights_hash(run: Run) -> str:
    numbers = Number, np.generic, np.ndarray, jax.Array
    return data_hash(*(each for each in contents(run.weights) if isinstance(each, numbers)))
