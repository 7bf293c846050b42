from typing import Any


def hurried_values(
    model: dict,
    *,
    fee: Any = (0.01, 0.02, 0.03, 0.04, 0.05, 0.08),
    gamma: Any = (0.7, 0.75, 0.8, 0.85, 0.9, 0.95),
) -> dict:
    """The optimal value of every state, for a player who is in a hurry.

    `model[state][move]` lists the move's outcomes as (probability, next state, reward, discount),
    and a state without moves is worth 0. No state can come round again. Now each move costs a fee
    of {fee}, which comes off its reward, and each discount is multiplied by {gamma}.
    """
    values = dict.fromkeys(model, 0.0)

    def worth(outcomes: list) -> float:
        return sum(p * (r - fee + gamma * d * values[after]) for p, after, r, d in outcomes)

    for _ in model:  # no game has more moves than there are states
        values = {s: max(map(worth, moves.values()), default=0.0) for s, moves in model.items()}
    return values


def draw_hurried_values(rng: Any) -> tuple:
    states = "ABCDE"[: rng.integers(2, 6)]

    def outcome(prob: float, later: str) -> tuple:
        after = str(rng.choice(list(later)))
        if after == states[-1]:
            return prob, after, float(rng.integers(-1, 2)), 0.0
        return prob, after, 0.0, float(rng.choice([-1, 1]))

    def moves(later: str) -> dict:
        probs = {"x": [1.0], "y": [0.25, 0.75]} if later else {}
        return {move: [outcome(p, later) for p in probs[move]] for move in probs}

    return ({states[n]: moves(states[n + 1 :]) for n in rng.permutation(len(states))},)
