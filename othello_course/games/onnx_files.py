"""A network from any library as a player, by way of an ONNX file."""

import os
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from othello_lib.errors import OthelloError
from othello_lib.game.batches import children, in_blocks, select
from othello_lib.game.bitboards import PASS
from othello_lib.game.position import Position, to_states
from othello_lib.game.rules import State, legal_moves
from othello_lib.learn.env import arrive
from othello_lib.play.player import Player, Values

LARGEST_FILE = 50_000_000
BATCH = 100  # boards in every call of a network whose file leaves that number free
LARGEST_BATCH = 4096
_FLOATS = "tensor(float)", "tensor(float16)", "tensor(double)"


def read_onnx_file(path: Path) -> Player:
    """The network takes what `env.observe` gives. It values each move, or else the board."""
    check_onnx_runtime(path)
    try:
        session = _session(path)
        values_moves = _checked_width(session) == 64
    except Exception as error:  # ONNX Runtime's errors have no common class
        raise OthelloError(f"{path} cannot be used: {str(error).rstrip('.'):.400}.") from None

    def network(states: State, legal: np.ndarray) -> np.ndarray:
        try:
            return _outputs(session, _boards(states, legal))
        except Exception as error:
            raise OthelloError(f"{path.name} failed: {str(error).rstrip('.'):.400}.") from None

    def evaluate(_: None, states: State) -> Values:
        states, values = select(states, slice(None)), np.zeros((64, len(states.mine)), np.float32)
        parents, moves, after = children(states)
        if (is_move := moves != PASS).any():
            if values_moves:
                games = np.unique(parents[is_move])
                some = select(states, games)
                values[:, games] = network(some, in_blocks(legal_moves, some)).T
            else:
                after, legal, reward, discount = in_blocks(arrive, select(after, is_move))
                ahead = np.where(discount == 0, 0, network(after, legal)[:, 0])
                values[moves[is_move], parents[is_move]] = reward + discount * ahead
        return jnp.asarray(values)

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
    if [(each.type, each.shape[1:]) for each in session.get_inputs()] != [
        ("tensor(float)", [8, 8, 3])
    ]:
        found = ", ".join(f"{each.type} {each.shape}" for each in session.get_inputs()) or "none"
        raise OthelloError(
            f"its one input must be float32 of shape (n, 8, 8, 3), but it has {found}"
        )
    return session


def _outputs(session: Any, boards: np.ndarray) -> np.ndarray:
    """A row of the first output for each board. Every call has the same number of boards."""
    (given,), wanted = session.get_inputs(), session.get_outputs()[0].name
    size = given.shape[0] if isinstance(given.shape[0], int) else BATCH
    if not 0 < size <= LARGEST_BATCH:
        raise OthelloError(f"it takes {size:,} boards at once, and not 1 to {LARGEST_BATCH:,}")
    rows = []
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
    states = select(to_states(positions), slice(None))
    found = _outputs(session, _boards(states, in_blocks(legal_moves, states)))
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


def _boards(states: State, legal: np.ndarray | jax.Array) -> np.ndarray:
    planes = np.stack([states.mine, states.theirs, legal], axis=1).astype("<u8")
    bits = np.unpackbits(planes.view(np.uint8), axis=1, bitorder="little").reshape(-1, 3, 8, 8)
    return np.ascontiguousarray(bits.transpose(0, 2, 3, 1), np.float32)
