"""What the adapters share: their spaces, and their pictures."""

from typing import Any

import numpy as np
from gymnasium import spaces

from othello_lib.errors import OthelloError, one_of
from othello_lib.game.position import Position

METADATA: dict[str, Any] = {"render_modes": ["ansi", "human", "rgb_array"], "render_fps": 2}
_PIXELS = 32  # along a square


def board_space(size: int) -> spaces.Box:
    return spaces.Box(0, 1, (size, size, 3), np.float32)


def mask_of(boards: np.ndarray) -> np.ndarray:
    """The legal moves, in the type that `action_space.sample(mask)` asks for."""
    return boards[..., 2].astype(np.int8).reshape(*boards.shape[:-3], -1)


def as_moves(actions: Any, shape: tuple[int, ...]) -> np.ndarray:
    """Any whole number will do: one that is no square is an illegal move like any other."""
    moves = np.asarray(actions)
    if moves.shape != shape or moves.dtype.kind not in "iu":
        wanted = f"{shape[0]} whole numbers" if shape else "a whole number"
        raise OthelloError(f"The action must be {wanted}, not {actions!r:.80}.")
    return moves.astype(np.int64).clip(-1, 64).astype(np.int32).reshape(-1)


def check_render_mode(mode: str | None) -> str | None:
    return None if mode is None else one_of("render_mode", mode, METADATA["render_modes"])


def rendered(position: Position, mode: str | None) -> Any:
    if mode == "human":
        print(position)
    elif mode is not None:
        return str(position) if mode == "ansi" else _picture(position)


def _picture(position: Position) -> np.ndarray:
    y, x = np.mgrid[:_PIXELS, :_PIXELS] - (_PIXELS - 1) / 2
    tiles = np.zeros((3, _PIXELS, _PIXELS, 3), np.uint8)
    tiles[:, 1:-1, 1:-1] = 46, 125, 84
    tiles[1:, np.hypot(x, y) < 0.4 * _PIXELS] = np.array([20, 245])[:, None, None]
    size = position.size
    squares = np.reshape(["-XO".index(cell) for cell in position.to_text()[: size**2]], (size, -1))
    return tiles[squares].swapaxes(1, 2).reshape(size * _PIXELS, size * _PIXELS, 3)
