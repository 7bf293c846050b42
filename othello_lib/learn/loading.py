"""Read a saved run back, and trust nothing in it."""

import io
import json
import os
import zipfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, BinaryIO

import jax
import numpy as np

from othello_lib import lazy
from othello_lib.errors import OthelloError, check_text, number_between, whole_number
from othello_lib.files import as_path
from othello_lib.game.final_rewards import checked_table
from othello_lib.learn.agent import Agent, player_in
from othello_lib.learn.other_env import StoredEnv, is_othello, watched
from othello_lib.learn.run import Curve, Run, untrained_run
from othello_lib.learn.saving import FORMAT, LARGEST_FILE, NamedArrays, described, filled
from othello_lib.learn.settings import Settings, UnknownSetting

_UPDATE = "from a newer version of the course. Please update this one"
_CHANGED_IN_FORMAT_3 = ("dqn", "ppo", "mcts", "alphazero")


class NeedsCode(OthelloError):
    """The file holds the weights of a network that is the learner's own code."""


def read_run(
    path: str | os.PathLike,
    build: Callable[[Run], Agent] | None = None,
    to_resume: bool = False,
    env: Any = None,
) -> Run:
    """The run in a file. For a network of the learner's own, `build` makes the run's agent.

    `to_resume` needs no agent: the weights stay as the file has them, for the harness to fit.
    A run of another game can play once it has its `env`.
    """
    path, env = as_path(path), watched(env)
    try:
        file = path.open("rb")
    except OSError as error:
        cause = "it is a folder" if os.path.isdir(path) else error.strerror
        raise OthelloError(f"Cannot read {path}: {cause}.") from None
    problem = "is damaged, or is not a saved agent"
    try:
        with file:
            arrays = _read_arrays(file)
        about = json.loads(arrays.pop("about").tobytes())
        if about["format"] > FORMAT:
            problem = f"is in format {about['format']}, {_UPDATE}"
            raise ValueError(f"it reads formats up to {FORMAT}")
        if "network" not in about:
            arrays.pop("state.bad_target", None)  # the papers' loop has no use for it
            return _checked_run(lazy.untrained_run(about["settings"]), about, arrays)
        blank = Run(Settings.checked(about["settings"]), NamedArrays({}), NotImplemented)
        blank = replace(blank, env=_env_of(about, arrays, env))
        if to_resume:
            return _checked_run(blank, about, arrays)
        if build is not None:
            problem = "is damaged, or is not a run of this agent"
        elif about["network"] is None:
            raise NeedsCode(
                f"{path} holds only the weights of an agent that needs its own code: open it with "
                "ol.load_run(path, agent=your_agent)."
            )
        return _checked_run(_untrained(blank, about, build), about, arrays)
    except NeedsCode:
        raise
    except UnknownSetting as error:
        raise OthelloError(f"{path} seems to be {_UPDATE}. {error}") from None
    except Exception as error:  # a damaged zip, array or JSON text can fail in a dozen ways
        cause = f"it has no {error}" if isinstance(error, KeyError) else str(error).rstrip(".")
        cause = cause or "it ends too soon"  # an EOFError has no words of its own
        raise OthelloError(f"{path} {problem}: {cause}.") from None


def _read_arrays(file: BinaryIO) -> dict[str, np.ndarray]:
    with zipfile.ZipFile(file) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > LARGEST_FILE:
            raise ValueError("it is far too large")
        return {
            name.removesuffix(".npy"): np.load(io.BytesIO(archive.read(name)), allow_pickle=False)
            for name in archive.namelist()
        }


def _env_of(about: dict[str, Any], arrays: dict[str, np.ndarray], given: Any) -> Any:
    """The env that was given, or else as much of one as the file tells."""
    if "game" in about and given is not None:
        return given
    table = checked_table(arrays["final_reward"]) if "final_reward" in arrays else b""
    return StoredEnv(check_text("its game", about.get("game", "")), table)


def _untrained(blank: Run, about: dict[str, Any], build: Callable[[Run], Agent] | None) -> Run:
    settings, key = blank.settings, jax.random.key(0)
    if build is not None:
        agent = build(blank)
        return untrained_run(agent, settings, agent.init(key)[0])
    network = described(about["network"])
    if is_othello(blank.env) and network.size != settings.size:
        raise ValueError("its network is for another board")
    shapes = jax.eval_shape(network.init, key)  # a wrong description must cost no memory
    make_player = partial(player_in, blank.env, network, network.size)
    return Run(settings, shapes, make_player, network, env=blank.env)


def _checked_run(blank: Run, about: dict[str, Any], arrays: dict[str, np.ndarray]) -> Run:
    if missing := blank.settings.stored().keys() - about["settings"].keys():
        raise KeyError(min(missing))
    weights, state = (
        {name.removeprefix(part): arrays[name] for name in arrays if name.startswith(part)}
        for part in ("weights." if about["format"] > 1 else "", "state.")
    )
    for name, array in weights.items():
        if not np.isfinite(array).all():
            raise ValueError(f"its {name!r} weights hold NaN or infinity")
    is_outdated = about["format"] < 3 and blank.settings.method in _CHANGED_IN_FORMAT_3
    is_unfitted = isinstance(blank.weights, NamedArrays)
    return replace(
        blank,
        weights=NamedArrays(weights)
        if is_unfitted
        else filled(blank.weights, NamedArrays(weights), "weights"),
        games=whole_number("its number of games", about["games"], 0),
        moves=whole_number("its number of moves", about.get("moves", 0), 0),
        steps=whole_number("its number of steps", about.get("steps", 0), 0),
        curve=_checked_curve(about["curve"]),
        logs={name: list(map(float, line)) for name, line in about.get("logs", {}).items()},
        seconds=number_between("its time", about.get("seconds", 0), 0, np.inf),
        state=NamedArrays(state, is_outdated) if state else None,
    )


def _checked_curve(stored: dict) -> Curve:
    games, moves = (
        [whole_number("a point of its curve", point, 0) for point in points]
        for points in (stored["games"], stored.get("moves", []))
    )
    scores = {}
    for name, line in stored["scores"].items():
        bounds = (-np.inf, np.inf) if name == "return" else (0, 1)
        scores[name] = [number_between("a score on its curve", x, *bounds) for x in line]
        if not line or len(line) != len(games):
            raise ValueError("its learning curve is incomplete")
    return Curve(games, scores, moves, list(map(float, stored.get("seconds", []))))
