"""A network from any library as a player, by way of an ONNX file."""

import os
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.compiling import compute_once
from othello_lib.errors import OthelloError
from othello_lib.game.batches import children, in_blocks
from othello_lib.game.bitboards import PASS, unpack
from othello_lib.game.position import Position, to_states
from othello_lib.game.rules import State, legal_moves
from othello_lib.learn.game_batch import arrive
from othello_lib.play.player import Player, Values

LARGEST_FILE = 50_000_000
BATCH = 100  # boards in every call of a network whose file leaves that number free
LARGEST_BATCH = 4096
_FLOATS = "tensor(float)", "tensor(float16)", "tensor(double)"


def read_onnx_file(path: Path) -> Player:
    """A player from a network that takes what `env.observe` gives, and values moves or boards."""
    check_onnx_runtime(path)
    try:
        session = _session(path)
        values_moves = _checked_width(session) == 64
    except Exception as error:  # ONNX Runtime's errors have no common class
        raise OthelloError(f"{path} cannot be used: {str(error).rstrip('.'):.400}.") from None

    def network(states: State) -> np.ndarray:
        try:
            return _outputs(session, states)
        except Exception as error:
            raise OthelloError(f"{path.name} failed: {str(error).rstrip('.'):.400}.") from None

    def evaluate(_: None, states: State) -> Values:
        if values_moves:
            return jnp.asarray(network(states).T)
        parents, moves, after = children(states)
        after, _legal, reward, discount = in_blocks(arrive, after)
        ahead = np.where(discount == 0, 0, network(after)[:, 0])
        values = np.zeros((PASS + 1, len(states.mine)), np.float32)
        values[moves, parents] = reward + discount * ahead
        return jnp.asarray(values[:PASS])

    return Player(name=path.stem, evaluate=evaluate, speed="python")


def check_onnx_runtime(path: Path) -> None:
    """Raise an error that says how to install what this file needs, if that is missing."""
    if not (find_spec("onnx") and find_spec("onnxruntime")):
        raise OthelloError(
            f"{path} needs ONNX Runtime, which is built for Python 3.14 and older. With one of "
            'those, run in the course\'s folder: pip install ".[onnx]"'
        )


def _session(path: Path) -> Any:
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
    import onnx
    import onnxruntime

    if path.stat().st_size > LARGEST_FILE:
        raise OthelloError(f"it is larger than {LARGEST_FILE // 10**6} MB")
    model = onnx.load_model_from_string(path.read_bytes())  # which opens no other file
    for part in _parts(model):
        if isinstance(part, onnx.TensorProto) and (part.external_data or part.data_location):
            raise OthelloError("it keeps weights in another file. Export it as one file")
        if isinstance(part, onnx.NodeProto) and part.domain not in ("", "ai.onnx"):
            raise OthelloError(f"its {part.op_type!r} is not one of ONNX's standard operators")
        if isinstance(part, onnx.AttributeProto) and (part.HasField("g") or part.graphs):
            raise OthelloError("it has a loop or a branch, and may only be a plain network")
    if model.functions:
        raise OthelloError("it defines operators of its own")
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads, options.log_severity_level = 1, 4
    options.enable_cpu_mem_arena = False  # or every entry of a league would hold on to its peak
    options.add_session_config_entry("session.load_model_format", "ONNX")
    session = onnxruntime.InferenceSession(
        model.SerializeToString(), options, ["CPUExecutionProvider"]
    )
    inputs = session.get_inputs()
    if [(each.type, each.shape[1:]) for each in inputs] != [("tensor(float)", [8, 8, 3])]:
        found = ", ".join(f"{each.type} {each.shape}" for each in inputs) or "none"
        raise OthelloError(
            f"its one input must be float32 of shape (n, 8, 8, 3), but it has {found}"
        )
    return session


def _outputs(session: Any, states: State) -> np.ndarray:
    """A row of the first output for each board. Every call has the same number of boards."""
    (given,), wanted = session.get_inputs(), session.get_outputs()[0].name
    size = given.shape[0] if isinstance(given.shape[0], int) else BATCH
    if not 0 < size <= LARGEST_BATCH:
        raise OthelloError(f"it takes {size:,} boards at once, and not 1 to {LARGEST_BATCH:,}")
    boards, rows = in_blocks(_planes, states).T.astype(np.float32), []
    for first in range(0, len(boards), size):
        batch = np.resize(boards[first : first + size], (size, 8, 8, 3))
        (found,) = session.run([wanted], {given.name: batch})
        if found.shape not in [(size, *rest) for rest in ((), (1,), (64,), (8, 8))]:
            raise OthelloError(
                f"for {size} boards it gave the shape {found.shape}, and not a value for each "
                "board or for each of its 64 squares"
            )
        rows.append(found.reshape(size, -1))
    return np.concatenate(rows)[: len(boards)].astype(np.float32)


def _checked_width(session: Any) -> int:
    """How many values the network gives for a board, once a game has shown that they are values."""
    advice = "Export a value or a logit for each move, and not the chosen square"
    if (kind := session.get_outputs()[0].type) not in _FLOATS:
        raise OthelloError(f"its first output is a {kind}, and values are floats. {advice}")
    positions = [Position()]
    while (last := positions[-1]).empties > 10:
        positions.append(last.play(last.legal_moves[len(last.legal_moves) // 2]))
    found = _outputs(session, to_states(positions))
    if np.isnan(found).any():
        raise OthelloError("some of its values are NaN")
    if found.shape[1] == 1 and np.abs(found).max() > 1.001:
        raise OthelloError(
            f"it gives one number for a board, from {found.min():.3g} to {found.max():.3g}, but "
            f"a board's value runs from -1 to 1. {advice}, or end a value network with tanh"
        )
    return found.shape[1]


def _parts(message: Any) -> Iterator[Any]:
    """A protocol buffer's messages, at every depth."""
    yield message
    for field, value in message.ListFields():
        if field.message_type:
            for part in [value] if hasattr(value, "ListFields") else value:
                yield from _parts(part)


def _planes(states: State) -> jax.Array:
    """(3, 64, n): what `env.observe` gives, with its axes reversed and the board flat."""
    legal = compute_once(legal_moves(states))
    return jnp.stack([unpack(states.mine), unpack(states.theirs), unpack(legal)])
