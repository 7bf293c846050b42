"""Games and positions that the exercises are tried on."""

from functools import cache

from othello_lib.game.position import Position, replay

# A whole game of random moves. It has passes in it, and ends 32 to 32.
DRAWN_GAME = (
    "e6f6c4d6e7c3c2e8d3d2g7b3c6f5b4f7e1b7g5b2f8b5f4b1d7h8g6h7e3c8"
    "a1h5h4e2g8c5a5a6f3g4a2f2g1a3a4g2h6c7h1g3h3h2d1d8a8f1c1b6a7b8"
)


@cache
def trial_positions() -> list[tuple[str, Position]]:
    """Positions from the start to the end, each with a few words that say which it is."""
    _, positions = replay(DRAWN_GAME)
    # Black's a1 captures six discs at once, the longest line there can be.
    longest = Position.from_text("-OOOOOOX" + "-" * 16 + "---OX---" + "-" * 32 + " X")
    return [
        ("at the start", positions[0]),
        ("after f5", Position.from_moves("f5")),
        ("after d3 c3 b3 b2 c4 a3", Position.from_moves("d3 c3 b3 b2 c4 a3")),
        ("with six white discs on b1 to g1 and a black one on h1", longest),
        *((f"after {n} moves of a random game", positions[n]) for n in (17, 28, 39, 50)),
    ]
