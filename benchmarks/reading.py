"""Does reading grow in proportion to the file? python -m benchmarks.reading (Linux and macOS)"""

import random
import struct
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import othello_lib as ol

SIZES = (20_000, 80_000)
DIFFERENT = 200  # games, which a sample repeats


def random_game(seed: int) -> list[str]:
    dice, position, moves = random.Random(seed), ol.Position(), []
    while not position.is_over:
        moves.append(dice.choice(position.legal_moves))
        position = position.play(moves[-1])
    return moves


def as_line(moves: list[str]) -> bytes:
    return f"{''.join(moves)}\n".encode()


def as_pgn(moves: list[str]) -> bytes:
    tags = '[Event "Open"]\n[Date "2025"]\n[Black "One"]\n[White "Two"]\n[Result "33-31"]\n'
    rows = (f"{at // 2 + 1}. {' '.join(moves[at : at + 2])}\n" for at in range(0, len(moves), 2))
    return f"{tags}{''.join(rows)}\n".encode()


def as_ggf(moves: list[str]) -> bytes:
    position = ol.Position()
    record = f"(;GM[Othello]PB[One]PW[Two]BO[8 {position.to_text().replace('X', '*')}]"
    for move in moves:
        record += f"{'B' if position.to_move == 'black' else 'W'}[{move}//0.01]"
        position = position.play(move)
    return f"{record};)\n".encode()


def as_wthor(moves: list[str]) -> bytes:
    codes = bytes(10 * int(move[1]) + "abcdefgh".index(move[0]) + 1 for move in moves)
    return struct.pack("<6xBx60s", 33, codes)


WRITERS = {"lines": as_line, "pgn": as_pgn, "ggf": as_ggf, "wthor": as_wthor}


def sample(kind: str, games: int) -> bytes:
    """The content of a file with this many random games."""
    header = struct.pack("<B3xI8x", 20, games) if kind == "wthor" else b""
    some = b"".join(WRITERS[kind](random_game(seed)) for seed in range(DIFFERENT))
    return header + some * (games // DIFFERENT)


def peak_megabytes() -> float:
    import resource  # Windows has none, and can still use `sample`

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def measure(kind: str) -> None:
    ol.read_games(sample(kind, DIFFERENT))  # compiles
    at_rest = peak_megabytes()
    for size in SIZES:
        content, began = sample(kind, size), time.process_time()
        games = len(ol.read_games(content))
        print(
            f"{kind:6}{games:>7,} games in {len(content) / 1e6:4.1f} MB: "
            f"{time.process_time() - began:4.1f} s, {peak_megabytes() - at_rest:3.0f} MB more",
            flush=True,
        )


def main() -> None:
    """Each format gets a new process, because a process's peak never comes down."""
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as processes:
        list(processes.map(measure, WRITERS))


if __name__ == "__main__":
    main()
