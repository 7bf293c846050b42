"""The file that a run is saved in: plain arrays and JSON, so nothing in it is ever executed."""

import io
import json
import warnings
import zipfile
import zlib
from contextlib import suppress
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib import lazy
from othello_lib.errors import OthelloError
from othello_lib.files import write_whole
from othello_lib.game.final_rewards import as_array
from othello_lib.learn.game_batch import GameBatch
from othello_lib.learn.linear import LinearMinimax
from othello_lib.learn.networks import MLP, Average, ConvNet
from othello_lib.learn.other_env import is_othello
from othello_lib.learn.tuples import NTuples
from othello_lib.version import __version__

FORMAT = 3
_NETWORKS = {kind.__name__: kind for kind in (MLP, ConvNet, NTuples, Average, LinearMinimax)}
_CHAMPIONS_NETWORKS = ("Patterns", "PatternsAndMLP")
LARGEST_FILE = 200_000_000  # bytes, once unpacked
TO_ENTER_A_LEAGUE = (
    "To enter a class league, train the agent on ol.MLP, ol.ConvNet or ol.NTuples, or export its "
    "network to ONNX as docs/class-league.md shows."
)


@dataclass(frozen=True)
class NamedArrays:
    """Arrays by name, as a file has them. Only an agent can say how they fit together."""

    arrays: dict[str, np.ndarray]
    is_outdated: bool = False  # they may be the state of a method that has changed since


def pack(run: Any, with_state: bool) -> bytes:
    """The content of a run's file. A checkpoint is one `with_state`."""
    about = {
        "format": FORMAT,
        "library": __version__,
        "settings": run.settings.stored(),
        "games": run.games,
        **({"moves": run.moves} if run.moves else {}),
        "curve": run.curve.stored(),
        "steps": run.steps,
        "seconds": run.seconds,
        "logs": run.logs,
        **({} if is_othello(run.env) else {"game": run.env.name}),
        **run.settings.about_network(description(run.network)),
    }
    arrays = {f"weights.{name}": array for name, array in by_name(run.weights).items()}
    if is_othello(run.env) and run.env.reward_table:
        arrays["final_reward"] = as_array(run.env.reward_table)
    if with_state:
        arrays |= {f"state.{name}": array for name, array in by_name(run.state).items()}
    arrays["about"] = np.frombuffer(json.dumps(about).encode(), np.uint8)
    if (size := sum(array.nbytes for array in arrays.values())) > 0.99 * LARGEST_FILE:
        raise OthelloError(f"This would take {size:,} bytes, and a file holds {LARGEST_FILE:,}.")
    file = io.BytesIO()
    np.savez_compressed(file, **arrays)  # type: ignore[arg-type]
    return file.getvalue()


def save(run: Any, path: Path) -> None:
    """Write a run's file, and warn if it cannot play by itself.

    The run's own checkpoint stays a checkpoint, and another run's is not replaced.
    """
    checkpoint = _checkpoint_in(path)
    if checkpoint and not _continues(run, checkpoint):
        raise OthelloError(
            f"{path} is the checkpoint of another run, or of a later point in this one. "
            "Choose another name, or delete it."
        )
    write_whole(path, pack(run, with_state=bool(checkpoint)))
    if None in run.settings.about_network(description(run.network)).values():
        warnings.warn(
            f"{path} holds the weights, but not your code that plays by them. Open it with "
            f"ol.load_run(path, agent=your_agent). {TO_ENTER_A_LEAGUE}",
            stacklevel=3,
        )


def _checkpoint_in(path: Path) -> dict[str, Any] | None:
    """What a file says about its run, if it holds a run's state too."""
    not_one = OSError, ValueError, LookupError, zipfile.BadZipFile, zlib.error
    with suppress(*not_one), zipfile.ZipFile(path) as archive:
        if any(name.startswith("state.") for name in archive.namelist()):
            return json.loads(np.load(archive.open("about.npy")).tobytes())
    return None


def _continues(run: Any, about: dict[str, Any]) -> bool:
    """Whether the run has a state, and has come through the point that a file describes."""
    ours, theirs = json.loads(json.dumps(run.settings.stored())), about["settings"]
    free = run.settings.unit, "seconds", "test_every"
    if any(ours.get(name) != theirs.get(name) for name in ours | theirs if name not in free):
        return False
    scores = about["curve"]["scores"].items()
    has_its_tests = all(run.curve.scores[name][: len(line)] == line for name, line in scores)
    return has_its_tests and run.steps >= about["steps"] and run.state is not None


def by_name(tree: Any) -> dict[str, np.ndarray]:
    """Each array of the weights or state under a name, such as "hidden" or "0.bias"."""
    if isinstance(tree, NamedArrays):
        return tree.arrays
    named = {}
    for path, leaf in jax.tree.leaves_with_path(tree):
        name = jax.tree_util.keystr(path, simple=True, separator=".")
        array = np.asarray(jax.random.key_data(leaf) if _is_key(leaf) else leaf)
        has_plain_keys = all(isinstance(getattr(step, "key", ""), str | int) for step in path)
        if array.dtype.kind not in "biuf" or not has_plain_keys or name in named:
            raise OthelloError(
                f"Cannot save {name!r:.80}. A file holds NumPy's kinds of numbers and arrays, in "
                "tuples, lists, and dicts whose keys are text."
            )
        named[name] = array
    return named


def filled(blank: Any, kept: Any, what: str) -> Any:
    """The arrays of `kept`, in the form of `blank`. An empty array may have grown.

    Older checkpoints have a plain tuple for a NamedTuple, and "dice" for the games' `rng_state`.
    Games have an `opponent` only against a pool, which a resumed run may take up or leave.
    """
    arrays, leaves = dict(by_name(kept)), []
    if hasattr(blank, "_fields") and all(name[:1].isdigit() for name in arrays):
        return type(blank)(*filled(tuple(blank), kept, what))
    optional = by_name(_opponents_of_games(blank))
    for path, like in jax.tree.leaves_with_path(blank):
        name = jax.tree_util.keystr(path, simple=True, separator=".")
        if name not in arrays:
            name = name.replace("rng_state", "dice")
        if name not in arrays and name not in optional:
            raise OthelloError(f"Its {what} have no {name!r}.")
        array: Any = arrays.pop(name, like)
        leaf = jax.random.wrap_key_data(array, dtype=like.dtype) if _is_key(like) else array
        if isinstance(like, int | float):
            leaves.append(array.item())
        elif leaf.dtype != like.dtype or (leaf.shape != like.shape and 0 not in like.shape):
            raise OthelloError(f"Its {name!r} {what} should be {like.dtype} of shape {like.shape}.")
        else:
            in_numpy = isinstance(like, np.ndarray | np.generic)
            leaves.append(leaf.copy() if in_numpy else jnp.asarray(leaf, like.dtype))
    if spare := arrays.keys() - optional:
        raise OthelloError(f"Its {what} have a {min(spare)!r}, for which the agent has no place.")
    return jax.tree.unflatten(jax.tree.structure(blank), leaves)


def _opponents_of_games(tree: Any) -> Any:
    """The tree with an `opponent` in the place of each batch of games, and no other leaves."""
    return jax.tree.map(
        lambda part: {"opponent": 0} if isinstance(part, GameBatch) else None,
        tree,
        is_leaf=lambda part: isinstance(part, GameBatch),
    )


def described(about: dict[str, Any]) -> Any:
    """The network that a description stands for."""
    parts = {k: described(v) if isinstance(v, dict) else v for k, v in about.items()}
    return _network_type(parts.pop("kind"))(**parts)


def description(network: Any) -> dict[str, Any] | None:
    """The network as plain data, or None if it has code of the learner's own."""
    kind = type(network).__name__
    if kind not in (*_NETWORKS, *_CHAMPIONS_NETWORKS) or type(network) is not _network_type(kind):
        return None
    about: dict[str, Any] = {"kind": kind}
    for each in fields(network):
        if each.repr or getattr(network, each.name) != each.default:
            about[each.name] = getattr(network, each.name)
    if isinstance(network, Average):
        inner = description(network.network)
        return inner and about | {"network": inner}
    return about


def _network_type(kind: str) -> Any:
    return getattr(lazy, kind) if kind in _CHAMPIONS_NETWORKS else _NETWORKS[kind]


def _is_key(leaf: Any) -> bool:
    return hasattr(leaf, "dtype") and jnp.issubdtype(leaf.dtype, jax.dtypes.prng_key)
