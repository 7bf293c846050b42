"""A network from any library as a player, by way of an ONNX file."""

import os
from collections.abc import Iterator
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
MOST_BOARDS = 512  # in one call of the network


def read_onnx_file(path: Path) -> Player:
    """The network takes what `env.observe` gives. It values each move, or else the board."""
    try:
        session = _session(path)
        (given,), wanted = session.get_inputs(), session.get_outputs()[0].name
        if given.shape and isinstance(given.shape[0], int):
            raise OthelloError("its number of boards is fixed. Export it with that axis left free")

        def run(boards: np.ndarray) -> np.ndarray:
            found = np.asarray(session.run([wanted], {given.name: boards})[0], np.float32)
            if found.shape not in [(len(boards), *rest) for rest in ((), (1,), (64,), (8, 8))]:
                raise OthelloError(
                    f"for {len(boards)} boards it gave the shape {found.shape}, and not a value "
                    "for each board or for each of its 64 squares"
                )
            return found.reshape(len(boards), -1)

        start = select(to_states([Position()] * 3), slice(None))
        values_moves = run(_boards(start, in_blocks(legal_moves, start))).shape[1] == 64
    except ImportError:
        raise OthelloError(
            f'{path} needs ONNX Runtime. In the course\'s folder, run: pip install ".[onnx]"'
        ) from None
    except Exception as error:  # ONNX Runtime's errors have no common class
        raise OthelloError(f"{path} cannot be used: {str(error).rstrip('.'):.400}.") from None

    def network(states: State, legal: np.ndarray) -> np.ndarray:
        batches = np.array_split(_boards(states, legal), 1 + len(legal) // MOST_BOARDS)
        try:
            return np.concatenate([run(batch) for batch in batches])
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

    return Player(path.stem, evaluate, traceable=False)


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
