"""The file that a run is saved in: plain arrays and JSON, so nothing in it is ever executed."""

import io
import json
import os
import zipfile
from dataclasses import fields
from pathlib import Path
from typing import Any, BinaryIO, get_origin

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.errors import OthelloError, number_between, whole_number
from othello_lib.files import as_path
from othello_lib.learn.run import FORMAT, Curve, Run, by_name
from othello_lib.tuned.catalogue import AnySettings, first_weights, settings_type
from othello_lib.tuned.models.tuple_tables import check_size, check_tuples

LARGEST_FILE = 200_000_000  # bytes, once unpacked


def load_run(path: str | os.PathLike) -> Run:
    """The run that `Run.save` wrote."""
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
    blank = first_weights(settings)
    for name, expected in by_name(blank).items():
        if arrays[name].shape != expected.shape or arrays[name].dtype != np.float32:
            raise ValueError(f"its {name!r} weights should be float32 of shape {expected.shape}")
        if not np.isfinite(arrays[name]).all():
            raise ValueError(f"its {name!r} weights hold NaN or infinity")
    weights = jax.tree.unflatten(
        jax.tree.structure(blank), [jnp.asarray(arrays[n]) for n in by_name(blank)]
    )
    games = whole_number("its number of games", about["games"], 0)
    moves = whole_number("its number of moves", about.get("moves", 0), 0)
    return Run(settings, weights, games, _checked_curve(about["curve"]), moves)


def _checked_settings(stored: dict[str, Any]) -> AnySettings:
    kind = settings_type(stored["method"])
    if kind is None:
        raise ValueError(f"this version knows no method {stored['method']!r:.80}")
    stored["test_against"] = tuple(stored["test_against"])
    if "tuples" in stored or stored["method"] == "ntuple":
        stored["tuples"] = check_tuples("tuples", stored["tuples"])
        check_size(stored["tuples"], whole_number("stages", stored.get("stages", 1), 1, 60))
    settings = kind(**stored)
    if missing := settings.stored().keys() - stored.keys():
        raise KeyError(min(missing))
    for setting in fields(settings):
        wanted, value = get_origin(setting.type) or setting.type, getattr(settings, setting.name)
        if type(value) not in ((int, float) if wanted is float else (wanted,)):
            raise ValueError(f"its setting {setting.name!r} is {value!r:.80}")
    whole_number("its setting 'hidden'", getattr(settings, "hidden", 1), 1, 4096)
    return settings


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
