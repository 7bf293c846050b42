"""A training run's result, and the file that it is saved in."""

import io
import json
import os
import zipfile
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import BinaryIO, get_origin

import jax.numpy as jnp
import numpy as np

from othello_lib.errors import OthelloError, number_between, whole_number
from othello_lib.files import as_path, write_whole
from othello_lib.learn.methods import METHODS
from othello_lib.learn.models import MODELS
from othello_lib.learn.network import Weights, weight_shapes
from othello_lib.learn.settings import Settings
from othello_lib.play.player import Player
from othello_lib.version import __version__

FORMAT = 1
LARGEST_FILE = 200_000_000  # bytes, once unpacked


@dataclass(frozen=True)
class Curve:
    """`scores[name][i]` is the test score against that player after `games[i]` training games."""

    games: list[int] = field(default_factory=list)
    scores: dict[str, list[float]] = field(default_factory=dict)

    def extended(self, games: int, scores: dict[str, float]) -> "Curve":
        longer = {name: [*self.scores.get(name, []), score] for name, score in scores.items()}
        return Curve([*self.games, games], longer)


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """An agent and how it came to be. `games` is less than `settings.games` if it was cut short."""

    settings: Settings
    weights: Weights
    games: int
    curve: Curve

    @property
    def name(self) -> str:
        """Such as "q-heur", "td-self" or "sarsa-bench-lrn"."""
        lrn = "-lrn" if self.settings.learn_from_opponent else ""
        return f"{self.settings.method}-{self.settings.opponent}{lrn}"

    @cached_property
    def player(self) -> Player:
        """The agent at its best: it never explores."""
        return Player(self.name, MODELS[METHODS[self.settings.method].model].values, self.weights)

    def save(self, path: str | os.PathLike) -> None:
        """Write the agent, its settings and its curve to one file, under exactly this name."""
        write_whole(as_path(path), self.to_bytes())

    def to_bytes(self) -> bytes:
        about = {
            "format": FORMAT,
            "library": __version__,
            "settings": asdict(self.settings),
            "games": self.games,
            "curve": asdict(self.curve),
        }
        text = np.frombuffer(json.dumps(about).encode(), np.uint8)
        file = io.BytesIO()
        np.savez_compressed(file, about=text, **self.weights._asdict())
        return file.getvalue()

    def __repr__(self) -> str:
        tests = "".join(f", {s[-1]:.3f} against {name}" for name, s in self.curve.scores.items())
        return f"<run {self.name}: {self.games:,} games{tests}>"


def load_run(path: str | os.PathLike) -> Run:
    """The run that `Run.save` wrote. Nothing in the file is ever executed."""
    path = as_path(path)
    try:
        with path.open("rb") as file:
            return _read_run(file, path)
    except OSError as error:
        cause = "it is a folder" if os.path.isdir(path) else error.strerror
        raise OthelloError(f"Cannot read {path}: {cause}.") from None


def _read_run(file: BinaryIO, path: Path) -> Run:
    try:
        arrays = _read_arrays(file)
        about = json.loads(arrays["about"].tobytes())
        if about["format"] <= FORMAT:
            return _checked_run(about, arrays)
    except Exception as error:  # a damaged zip, array or JSON text can fail in a dozen ways
        cause = f"it has no {error}" if isinstance(error, KeyError) else str(error).rstrip(".")
        cause = cause or "it ends too soon"  # an EOFError has no words of its own
        raise OthelloError(f"{path} is damaged, or is not a saved agent: {cause}.") from None
    raise OthelloError(
        f"{path} is in format {about['format']}, from a newer version of the course. "
        f"This one reads formats up to {FORMAT}: please update it."
    )


def _read_arrays(file: BinaryIO) -> dict[str, np.ndarray]:
    with zipfile.ZipFile(file) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > LARGEST_FILE:
            raise ValueError("it is far too large")
        return {
            name.removesuffix(".npy"): np.load(io.BytesIO(archive.read(name)), allow_pickle=False)
            for name in archive.namelist()
        }


def _checked_run(about: dict, arrays: dict[str, np.ndarray]) -> Run:
    settings = _checked_settings(about["settings"])
    outputs, hidden = MODELS[METHODS[settings.method].model].outputs, settings.hidden
    for name, shape in zip(Weights._fields, weight_shapes(hidden, outputs), strict=True):
        if arrays[name].shape != shape or arrays[name].dtype != np.float32:
            raise ValueError(f"its {name!r} weights should be float32 of shape {shape}")
        if not np.isfinite(arrays[name]).all():
            raise ValueError(f"its {name!r} weights hold NaN or infinity")
    weights = Weights(*(jnp.asarray(arrays[name]) for name in Weights._fields))
    games = whole_number("its number of games", about["games"], 0)
    return Run(settings, weights, games, _checked_curve(about["curve"]))


def _checked_settings(stored: dict) -> Settings:
    stored = stored | {"test_against": tuple(stored["test_against"])}
    for setting in fields(Settings):
        kind = get_origin(setting.type) or setting.type
        if type(stored[setting.name]) not in ((int, float) if kind is float else (kind,)):
            raise ValueError(f"its setting {setting.name!r} is {stored[setting.name]!r:.80}")
    if stored["method"] not in METHODS:
        raise ValueError(f"this version knows no method {stored['method']!r}")
    return Settings(**stored)


def _checked_curve(stored: dict) -> Curve:
    games = [whole_number("a point of its curve", point, 0) for point in stored["games"]]
    scores = {
        name: [number_between("a score on its curve", score, 0, 1) for score in line]
        for name, line in stored["scores"].items()
    }
    if any(not line or len(line) != len(games) for line in scores.values()):
        raise ValueError("its learning curve is incomplete")
    return Curve(games, scores)
