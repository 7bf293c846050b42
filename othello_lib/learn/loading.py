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
from othello_lib.errors import OthelloError, number_between, whole_number
from othello_lib.files import as_path
from othello_lib.learn.agent import Agent, network_player, player_maker
from othello_lib.learn.run import Curve, Run
from othello_lib.learn.saving import FORMAT, LARGEST_FILE, NamedArrays, described, filled
from othello_lib.learn.settings import Settings, UnknownSetting

_UPDATE = "from a newer version of the course. Please update this one"


class NeedsCode(OthelloError):
    """The file holds the weights of a network that is the learner's own code."""


def read_run(
    path: str | os.PathLike, build: Callable[[Run], Agent] | None = None, to_resume: bool = False
) -> Run:
    """The run in a file. For a network of the learner's own, `build` makes the run's agent.

    `to_resume` needs no agent: the weights stay as the file has them, for the harness to fit.
    """
    path = as_path(path)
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


def _untrained(blank: Run, about: dict[str, Any], build: Callable[[Run], Agent] | None) -> Run:
    settings, key = blank.settings, jax.random.key(0)
    if build is not None:
        agent = build(blank)
        network = None if agent.plays else agent.network
        return Run(settings, agent.init(key)[0], player_maker(agent), network)
    network = described(about["network"])
    if network.size != settings.size:
        raise ValueError("its network is for another board")
    shapes = jax.eval_shape(network.init, key)  # a wrong description must cost no memory
    return Run(settings, shapes, partial(network_player, network, network.size), network)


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
        state=NamedArrays(state) if state else None,
    )


def _checked_curve(stored: dict) -> Curve:
    games = [whole_number("a point of its curve", point, 0) for point in stored["games"]]
    scores = {
        name: [number_between("a score on its curve", score, 0, 1) for score in line]
        for name, line in stored["scores"].items()
    }
    if any(not line or len(line) != len(games) for line in scores.values()):
        raise ValueError("its learning curve is incomplete")
    moves = [whole_number("a point of its curve", point, 0) for point in stored.get("moves", [])]
    return Curve(games, scores, moves)
