from typing import Any


def running_ratings(
    players: int,
    games: list,
    *,
    step: Any = range(10, 41, 2),
    edge: Any = range(15, 56, 5),
) -> list:
    """The ratings of so many players, if they are changed after every game.

    All begin at 0. A game is (Black's number, White's number, Black's points). Expect of Black the
    score that the lesson's curve gives for its lead, but first take {edge} off that lead, because
    White has the last move. Black's rating then rises by {step} times its surplus, and White's
    falls by as much.
    """
    ratings = [0.0] * players
    for black, white, points in games:
        lead = ratings[black] - ratings[white] - edge
        change = step * (points - 1 / (1 + 10 ** (-lead / 400)))
        ratings[black] += change
        ratings[white] -= change
    return ratings


def draw_running_ratings(rng: Any) -> tuple:
    players = int(rng.integers(2, 5))
    pairs = [rng.permutation(players)[:2].tolist() for _ in range(rng.integers(1, 8))]
    return players, [(*pair, float(rng.choice([0, 0.5, 1]))) for pair in pairs]
