"""Does memory grow with games or trainings? python -m benchmarks.memory (Linux and macOS)"""

import argparse
import subprocess
import sys

LESSON_RUNS = {("q", "heur"): 300_000, ("td", "self"): 250_000}
PROGRAM = """
import resource, sys, othello_lib as ol
def tell(what):
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(f"{what}: {peak / (1e6 if sys.platform == 'darwin' else 1e3):.0f} MB", flush=True)
"""
REDEFINED = """
from othello_lib.agents import q
for n in range(1, 31):
    ol.train(q.make_agent, games=100, test_against=(), epsilon=n / 100)
    if n % 5 == 0:
        tell(f"a new agent, {n} times")
"""
PARTS = {
    "games": [
        f"ol.train({method!r}, opponent={opponent!r}, games={length})\n"
        f"tell('{method} against {opponent}, {length:>9,} games')"
        for (method, opponent), games in LESSON_RUNS.items()
        for length in (games, 10 * games)
    ],
    "trainings": [REDEFINED],
    "lspi": [
        "from benchmarks.rows import lspi_fit\n"
        "lspi_fit().run(0)\n"
        "tell('one LSPI fit to 100,000 moves')"
    ],
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.memory", description=__doc__)
    parser.add_argument("part", nargs="?", choices=PARTS, help="by default, all")
    chosen = parser.parse_args().part
    for part in [chosen] if chosen else PARTS:
        for work in PARTS[part]:  # each in a new process, because a process's peak never comes down
            subprocess.run([sys.executable, "-c", PROGRAM + work], check=True)


if __name__ == "__main__":
    main()
