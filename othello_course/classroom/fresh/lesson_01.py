from typing import Any

import jax.numpy as jnp


def wary_actions(
    values: Any, legal: Any, *, penalty: Any = range(2, 7), every: Any = range(2, 5)
) -> Any:
    """Each game's action, for a player that is wary of some actions.

    `values` and `legal` have a row for each game, as in the lesson. Take {penalty} off the value of
    each action whose number is a multiple of {every}, as 0 is. Then choose the legal action of the
    highest value, or if there is a tie the first of them.
    """
    is_feared = jnp.arange(values.shape[1]) % every == 0
    return jnp.where(legal, values - penalty * is_feared, -jnp.inf).argmax(axis=1)


def draw_wary_actions(rng: Any) -> tuple:
    legal = rng.permuted([[True] * 4 + [False]] * 2, axis=1)
    return rng.integers(-9, 5, (2, 5)), legal
