"""What is measured, and the least multiple of pgx's games a second that we accept."""

from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

import othello_lib as ol
from benchmarks.playouts import random_playouts
from benchmarks.reading import sample
from benchmarks.search import at_the_best_batch_size, by_mctx_on_pgx, by_our_search
from benchmarks.timing import Check, Work, in_batches
from othello_course.engine.lspi.fitting import SampleSet, fit
from othello_course.engine.lspi.players import linear_player
from othello_course.engine.lspi.samples import from_watching, join
from othello_course.exercises.positions import WON_GAME
from othello_course.games.games import Games
from othello_lib.agents import q, td
from othello_lib.game.batches import select
from othello_lib.game.position import replay
from othello_lib.game.rules import State, is_over
from othello_lib.learn.methods import MethodLike, as_method
from othello_lib.learn.run import Run


class Row(NamedTuple):
    target: float
    make: Callable[[], Work]
    peer: Callable[[], Work] | None = None  # if not pgx's random playouts


def playouts() -> Work:
    def check(batches: list[State]) -> Check:
        return Check(all(np.all(is_over(final)) for final in batches[:4]), "games reach their end")

    return in_batches(random_playouts, 1024, 256 * 1024)._replace(check=check)


def training(method: MethodLike, opponent: str, **settings: Any) -> Work:
    """`ol.train` as a learner calls it, its tests along the way included."""

    def train(seed: int = 0, **changes: Any) -> Run:
        return ol.train(method, opponent=opponent, seed=seed, **settings | changes)

    def check(run: Run) -> Check:
        ((tester, (before, *later)),) = run.curve.scores.items()
        after = float(np.mean(later[-3:]))
        words = f"learns: {before:.2f} to {after:.2f} against {tester.upper()}"
        return Check(after > before + 0.03, words)

    return Work(
        as_method(method, {"opponent": opponent, **settings}).settings().length,
        train,
        lambda: train(games=1),
        check,
    )


def environment() -> Work:
    """Random moves through `step` and `legal`. The observations are added up, so all are made."""
    env = ol.Env()

    def step(carry: tuple, uniform: jax.Array) -> tuple:
        games, seen = carry
        so_far = env.legal(games) @ jnp.tri(64).T  # a running count of the legal moves
        moves = (so_far <= uniform[:, None] * so_far[:, -1:]).sum(axis=1)
        games, _, discount = env.step(games, moves)
        return (games, seen + env.observe(games)), (discount == 0).sum()

    @jax.jit
    def play(key: jax.Array) -> tuple:
        start = env.reset(key, 256), jnp.zeros((256, 8, 8, 3))
        return jax.lax.scan(step, start, jax.random.uniform(key, (3000, 256)))

    def run(seed: int) -> list[tuple]:
        return jax.block_until_ready([play(jax.random.key(4 * seed + n)) for n in range(4)])

    def check(batches: list[tuple]) -> Check:
        finished = sum(int(ends.sum()) for _, ends in batches)
        illegal = sum(int(games.illegal.sum()) for (games, _), _ in batches)
        return Check(finished >= 50_000 and not illegal, f"{finished:,} games, {illegal} illegal")

    return Work(50_000, run, lambda: play.lower(jax.random.key(0)).compile(), check)


def plain(make_agent: Callable, games: int) -> Work:
    """A file in agents/. The benchmark keeps no compiled code, so each run's compiling counts."""
    return training(make_agent, "self", games=games)._replace(compiles_each_time=True)


def vector_adapter() -> Work:
    """Each game's first legal move, picked in NumPy from the mask."""
    import gymnasium

    envs = gymnasium.make_vec(
        "othello_lib.adapters:Othello-v0", 256, opponent="heur", openings="standard"
    )

    def play(games: int, seed: int) -> list[float]:
        rewards: list[float] = []
        _, info = envs.reset(seed=seed)
        while len(rewards) < games:
            _, reward, ended, _, info = envs.step(info["action_mask"].argmax(axis=1))
            rewards += reward[ended].tolist()
        return rewards

    def check(rewards: list[float]) -> Check:
        score = (np.mean(rewards) + 1) / 2
        return Check(0.05 < score < 0.5, f"scores {score:.2f} against HEUR")

    return Work(20_000, partial(play, 20_000), partial(play, 1, 0), check)


def minimax_teacher() -> Work:
    """At the paper's learning rate these 5,000 games teach next to nothing: see its study."""

    def check(run: Run) -> Check:
        return Check(run.games == run.settings.length, f"{run.games:,} games played")

    return training("q", "minimax-4")._replace(check=check)


def lspi_fit() -> Work:
    """From raw samples to weights, with all 30 iterations even if it converges sooner."""
    watched = from_watching(ol.player("rand"), np.random.default_rng(0))
    samples = join(islice(watched, 4))

    def fit_to(moves: int, seed: int) -> np.ndarray:
        kept = SampleSet()
        kept.add(select(samples, slice(moves)))
        return fit(kept, np.random.default_rng(seed).uniform(-0.01, 0.01, 422), tolerance=0)

    def check(weights: np.ndarray) -> Check:
        score = ol.match(linear_player("lspi", weights), "rand").score
        return Check(score > 0.8, f"scores {score:.2f} against RAND")

    return Work(100_000, partial(fit_to, 100_000), partial(fit_to, 100, 0), check)


def deep_reply() -> Work:
    """Every move of a game at depth 6, asked for as the board asks."""
    positions = replay(WON_GAME)[1][:-1]

    def run(seed: int) -> list[str]:
        return [ol.best_move("minimax-6", position) for position in positions]

    return Work(len(positions), run, lambda: ol.best_move("minimax-6", positions[0]))


def reading() -> Work:
    """PGN, with every move checked. pgx has no reader, so it only plays as many games."""
    games, content = 20_000, sample("pgn", 20_000)

    def check(read: Games) -> Check:
        finished = sum(game.final.is_over for game in read)
        return Check(finished == games, f"{finished:,} finished games")

    return Work(games, lambda _: ol.read_games(content), lambda: ol.read_games("f5"), check)


ROWS = {
    "playouts": Row(35, playouts),
    "env": Row(5, environment),
    "plain-q": Row(1.5, partial(plain, q.make_agent, 200_000)),
    "plain-td": Row(0.5, partial(plain, td.make_agent, 60_000)),
    "gym": Row(0.5, vector_adapter),
    "q": Row(8, lambda: training("q", "heur")),
    "td": Row(3, lambda: training("td", "self")),
    "td-lambda": Row(0.7, lambda: training("td-lambda", "self", games=30_000)),
    "double-q": Row(4, lambda: training("double-q", "heur")),
    "minimax": Row(0.1, minimax_teacher),
    "lspi": Row(1, lspi_fit),  # as long as 100,000 playouts, for as many moves
    "reply": Row(1 / 5000, deep_reply),  # as long as 5,000 playouts
    "reading": Row(1, reading),
    "search": Row(
        5, *(partial(at_the_best_batch_size, f) for f in (by_our_search, by_mctx_on_pgx))
    ),
}
