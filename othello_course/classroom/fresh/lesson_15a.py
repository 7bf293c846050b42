from typing import Any


def cut_return(
    steps: list, *, gamma: Any = (0.5, 0.6, 0.7, 0.8, 0.9), n: Any = (2, 3, 4, 5)
) -> float:
    """The {n}-step return of the first of these steps in Gymnasium, with γ = {gamma}.

    A step is (reward, terminated, truncated, value of the state that it led to). The steps that
    follow a termination or a truncation belong to another episode.
    """
    later = steps[n - 1][3]
    for reward, terminated, truncated, value in reversed(steps[:n]):
        later = reward + gamma * (not terminated) * (value if truncated else later)
    return later


def draw_cut_return(rng: Any) -> tuple:
    rows = rng.integers(1, [4, 6, 6, 9], (6, 4)).tolist()
    return ([(reward, a == 1, b == 1, value) for reward, a, b, value in rows],)
