from typing import Any

import numpy as np


def tempered_policy(
    visits: np.ndarray, *, forgiven: Any = (1, 2, 3), temperature: Any = (0.4, 0.5, 0.8, 1.25, 2.0)
) -> np.ndarray:
    """A search policy that does not trust a few visits, which may be due to the root noise.

    Take {forgiven} off each move's visits, but not below 0: one move always keeps some. Then give
    the probabilities that these counts have at a temperature of {temperature}.
    """
    powers = np.maximum(visits - forgiven, 0) ** (1 / temperature)
    return powers / powers.sum()


def draw_tempered_policy(rng: Any) -> tuple:
    return (rng.permutation([rng.integers(6, 20), *rng.integers(10, size=3)]),)
