"""Othello for LSPI with a few features, as lesson 08 begins with it."""

from typing import Any

import numpy as np
from numpy import ndarray

from othello_course.engine.lspi.players import linear_player
from othello_lib.agents.lspi import NETWORK, OTHELLO
from othello_lib.errors import one_of
from othello_lib.play.player import Player

COUNTS = ("mobility", "stability", "frontier")  # mine, and then the same three of theirs
_PAPERS = np.eye(70, dtype=np.float32)  # my COUNTS, theirs, and the 64 squares
_LEADS = {name: _PAPERS[n] - _PAPERS[3 + n] for n, name in enumerate(COUNTS)} | {
    "corners": _PAPERS[6:][[0, 7, 56, 63]].sum(axis=0),
    "discs": _PAPERS[6:].sum(axis=0),
}


class FewFeatures:
    """A game like `OTHELLO`, whose features are my leads after the move and its reply.

    Name any of "mobility", "stability", "frontier", "corners" and "discs". Each is a sum of the
    paper's 422 features, so `OTHELLO` does the work.
    """

    def __init__(self, first: str, *others: str) -> None:
        leads = [_LEADS[one_of("feature", name, list(_LEADS))] for name in (first, *others)]
        # Those of the board, plus what the move and the reply change, under either parity.
        self._to_422 = np.tile(np.pad(np.tile(leads, 3), [(0, 0), (0, 1)]), 2).T
        self.legal, self.after, self.PASS = OTHELLO.legal, OTHELLO.after, OTHELLO.PASS
        self.network = self

    def init(self, key: Any) -> ndarray:
        return np.zeros_like(self._to_422[0])

    def __call__(self, weights: Any, boards: Any) -> Any:
        return NETWORK(self._to_422 @ weights, boards)

    def values(self, weights: ndarray, boards: ndarray) -> ndarray:
        return OTHELLO.values(self._to_422 @ weights, boards)

    def worst_replies(self, weights: ndarray, boards: ndarray, moves: ndarray) -> ndarray:
        return OTHELLO.worst_replies(self._to_422 @ weights, boards, moves)

    def basis(self, *samples: ndarray) -> ndarray:
        return OTHELLO.basis(*samples) @ self._to_422

    def gather(self, env: Any, epsilon: float, weights: ndarray, *state_and_key: Any) -> tuple:
        return OTHELLO.gather(env, epsilon, self._to_422 @ weights, *state_and_key)

    def features(self, boards: ndarray) -> ndarray:
        """My leads on the boards as they stand."""
        passes = np.full(len(boards), self.PASS, np.int32)
        return self.basis(boards, passes, passes)

    def player(self, weights: ndarray) -> Player:
        return linear_player("few features", self._to_422 @ weights)
