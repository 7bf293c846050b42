from typing import Any


def modelled_value(
    outcomes: list, *, gamma: Any = (0.5, 0.6, 0.7, 0.8, 0.9), latest: Any = (2, 3, 4, 5)
) -> float:
    """An action's value by a learned model of a random world that may change.

    `outcomes` has a (reward, discount, value of the next state) for each time that the action was
    tried, oldest first. The model keeps only the last {latest}, and takes them for equally likely.
    Return the expected TD target, with γ = {gamma}.
    """
    targets = [reward + gamma * discount * value for reward, discount, value in outcomes[-latest:]]
    return sum(targets) / len(targets)


def draw_modelled_value(rng: Any) -> tuple:
    return (rng.integers([-5, 0, -9], [1, 2, 0], (rng.integers(1, 9), 3)).tolist(),)
