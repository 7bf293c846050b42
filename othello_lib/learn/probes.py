"""Tiny problems with known answers, which tell a bug from slow learning.

They are the last two or three moves of real games, so any agent for 8 × 8 can train on them as it
is. Each probe needs all that those before it need, and one thing more.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import jax
import numpy as np

from othello_lib.game.bitboards import SQUARE_NAMES
from othello_lib.game.position import Position, padded_states
from othello_lib.learn.agent import outputs_of
from othello_lib.learn.env import Env
from othello_lib.learn.run import Run
from othello_lib.play.match import GAMES_PER_BATCH
from othello_lib.play.player import choose_moves, evaluate_moves

GAMES = 40_000
MOST_SECONDS = 60
TOLERANCE = 0.25

# Every move from these is forced. The value that is probed is the one after the first move, because
# a method that learns on afterstates never learns the value of an opening.
_LINES = {
    "win": "OOOOOOO-OOXOOOOOOXOXOXOOOXXOOOXO-XOOOOXOXOXXXOOOOOOOOOOOOOOOOOOO X",
    "loss": "-XXXXXXXO-XXXXXXOOXXXXXOOOOOXXOOOOXOXXOOOOXOXOOOOOOOOXOXOOOOOOOX O",
    "draw": "XOOOOOXXXOOOOOXXXOXOOXOXOXOXOOXXOOXXXXXXOOOXOXXXOOOOOX-X-OOOOXXX X",
    "they win": "-XXXX-OXXXXXXOX-XXOXOOOOXXOOXOOOXOXXOOOOXOOOOOXOXOOOOXOOXOOOOOOO X",
    "they pass": "-X-XXXXOOOOOOOO-XXXXXOXOXXOOOXXOXXOOXXXOXXOXOOXOOXXOOOOOXXOOOOOO O",
    "they lose": "XXXXXXOXXXXXXOOXOXXXXXOX-XXXXXXXXXXOXXXXXOOXOOXXX-OXXOOX-OOOOOOO O",
}
# Two moves, of which this one wins and the other loses. So most openings are wins, and a target
# that looks into the next game comes out wrong.
_CHOICES = {
    "OOOOOOOOOOOXXXXXOOXXXXXXOOOXXXOXXOOOXOXXXOOOOOXXXOOOXXXX-O-XOOOO X": "c8",
    "XOOOOOO-XOOXOO-XXOXXOOXOOOXOXXOOOOXXXXOOXXOXXXXOXXXOXOOOXXXXOOOO X": "h1",
    "XXXXXOO-XXXXXOO-XXXOXXOOXXOOXXOOXXXXXXOOXXOXOXOOXOXOOOOOOOOOOOOO X": "h1",
    "XXXXOOX-XXXXOOO-XXOOXOOOXOOXOOOXXXOOOXXXXOXOXXXXXOOXXXOXXOOOOOOO X": "h1",
    "-XXXXXXXOOOOXXOOXOXXOO-OXOOXOXOXOOXOXOOXOXOXOXOXOOXOXXXXOOOOXXXX X": "g3",
    "X-OOOOOOXOOOOOOXXXOXOOXXXXOOOXXXOXOOXXXXOOOO-XOXOOOOOOXXOXXXXXXX X": "e6",
    "OOOOOOXOOOXOOXOOOOOOXOOOOXOOOXO-OXXOXOXXOXXXXXXXOOXXXXXXO-XXXXXX X": "b8",
    "OOOXXXO-OOOOOOOOXOXXOOOOXXOOOOOOXXOOOOOOXOXOOOOOXXOXOOOXXX-OOOOX X": "c8",
}


class Probe(NamedTuple):
    name: str
    problem: str
    value: int
    line: str
    advice: str


_VALUE_PROBES = (
    Probe(
        "end of the game",
        "A last move that draws",
        0,
        "draw",
        "After a game's last move, env.step shows the first position of the next game. Is its "
        "value multiplied by the discount, which is 0 there?",
    ),
    Probe(
        "sign",
        "A move after which the opponent wins",
        -1,
        "they win",
        "The next position is seen from the opponent's side, and the discount of -1 turns its "
        "value to yours. Does the target keep that sign, and does it look ahead at all?",
    ),
    Probe(
        "pass",
        "A move after which the opponent passes and you win",
        1,
        "they pass",
        "After a pass you move again, and the discount is +1. Does the target assume that the "
        "sides always take turns?",
    ),
    Probe(
        "legal moves",
        "A move after which the opponent's only move loses",
        1,
        "they lose",
        "The values of illegal moves mean nothing, and 0 is more than a loss. Does the max leave "
        "them out, by the legal moves of the next position?",
    ),
)


@dataclass(frozen=True, repr=False)
class Findings:
    """The probes that were `passed`, and the first that `failed`, if any, with its `advice`."""

    passed: tuple[str, ...]
    failed: str | None = None
    advice: str = ""

    def __bool__(self) -> bool:
        return self.failed is None

    def __repr__(self) -> str:
        failure = [f"✗ {self.failed}: {self.advice}"] if self.failed else []
        return "\n".join([*(f"✓ {name}" for name in self.passed), *failure])


def probe_openings() -> list[Position]:
    return [Position.from_text(text) for text in [*_LINES.values(), *_CHOICES]]


def examine(runs: Iterator[Run]) -> Findings:
    """Follow a training on the `probe_openings`. It may stop once it has been right for a while."""
    first = next(runs)
    faults, looked_at, was_right = _examiner(first), GAMES / 50, False
    for run in runs:
        is_late = run.seconds > MOST_SECONDS
        if run.games >= min(2 * looked_at, run.settings.games) or is_late:
            findings, looked_at = _first_of(faults(run)), run.games
            if (findings and was_right) or is_late:
                break
            was_right = bool(findings)
    if not findings and run.games < run.settings.games:
        slow = f" Time ran out after only {run.games:,} games, so it may just learn too slowly."
        return replace(findings, advice=findings.advice + slow)
    return findings


def _first_of(faults: Iterator[tuple[str, str | None]]) -> Findings:
    passed: list[str] = []
    for name, fault in faults:
        if fault:
            return Findings(tuple(passed), name, fault)
        passed.append(name)
    return Findings(tuple(passed))


def _examiner(first: Run) -> Callable[[Run], Iterator[tuple[str, str | None]]]:
    """A function that gives each probe's name and fault. A policy alone has no values to probe."""
    starts = probe_openings()
    probed = [start.play(start.legal_moves[0]) for start in starts[: len(_LINES)]]
    # As many as in a match, so that the training that follows finds the player compiled.
    states, env = padded_states(probed + starts[len(_LINES) :], GAMES_PER_BATCH), Env()
    boards = env.observe(env.games(probed))
    only_moves = np.asarray(boards)[..., 2].reshape(-1, 64).argmax(axis=1)
    outputs = first.network and outputs_of(first.network, 8, first.weights)
    values_of = jax.jit(lambda weights: jax.tree.leaves(first.network(weights, boards))[-1])

    def faults(run: Run) -> Iterator[tuple[str, str | None]]:
        if outputs in ("board", "both"):
            yield from _of_values(values_of(run.weights))
        elif run.player.expects_scores:
            scores = np.asarray(evaluate_moves(run.player, states))
            yield from _of_values(2 * scores[only_moves, np.arange(len(probed))] - 1)
        chosen = choose_moves(run.player, states, np.zeros(GAMES_PER_BATCH, np.float32))
        moves = np.asarray(chosen)[len(probed) : len(starts)]
        wrong = sum(
            SQUARE_NAMES[m] != best for m, best in zip(moves, _CHOICES.values(), strict=True)
        )
        fault = (
            f"Between a move that wins and one that loses, the agent chose wrongly in {wrong} of "
            f"{len(_CHOICES)} positions. Does it ever try the move that it likes less, and does "
            "each reward reach the move that earned it, from that mover's side?"
        )
        yield "choice", fault if wrong else None

    return faults


def _of_values(found: jax.Array) -> Iterator[tuple[str, str | None]]:
    values = dict(zip(_LINES, np.asarray(found).tolist(), strict=True))
    learned = (
        f"A last move that wins is worth 1 and one that loses -1, but the agent learned "
        f"{values['win']:.2f} and {values['loss']:.2f}."
    )
    fault = (
        f"{learned} Does the reward reach the target, and does "
        "the step return weights that have moved towards it? If so, try another learning rate."
    )
    if values["win"] - values["loss"] < -0.8:
        yield "sign", f"{learned} Whose side is each value seen from? Is a discount of -1 lost?"
    yield "reward", None if values["win"] - values["loss"] > 0.8 else fault
    for name, problem, value, line, advice in _VALUE_PROBES:
        fault = f"{problem} is worth {value}, but the agent learned {values[line]:.2f}. {advice}"
        yield name, None if abs(values[line] - value) < TOLERANCE else fault
