from typing import Any


def expected_table(
    turns: list,
    *,
    rate: Any = (0.2, 0.3, 0.4, 0.6, 0.7, 0.8),
    epsilon: Any = (0.1, 0.15, 0.2, 0.25, 0.3, 0.4),
) -> dict:
    """The table that Expected Sarsa learns from these turns, taken in order.

    A turn is (position, move, reward, discount, next position), and every position has the two
    moves "x" and "y". The target is the reward, plus the discount times the value that an ε-greedy
    player with ε = {epsilon} can expect of its next move. The step size is {rate}. Values begin
    at 0. Return a dict from (position, move) to value, with only the moves that were played.
    """
    table: dict = {}
    for position, move, reward, discount, after in turns:
        ahead = [table.get((after, each), 0.0) for each in "xy"]
        target = reward + discount * ((1 - epsilon) * max(ahead) + epsilon * sum(ahead) / 2)
        old = table.get((position, move), 0.0)
        table[position, move] = old + rate * (target - old)
    return table


def draw_expected_table(rng: Any) -> tuple:
    def game() -> list:
        path, result = "ABC"[rng.integers(2) :], float(rng.choice([-1, 1]))
        ends = [(0.0, 1.0, after) for after in path[1:]] + [(result, 0.0, "A")]
        return [(s, "xy"[rng.integers(2)], *end) for s, end in zip(path, ends, strict=True)]

    return ([turn for _ in range(rng.integers(1, 6)) for turn in game()],)
