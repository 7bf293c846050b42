"""Does memory grow with games or trainings? python -m benchmarks.memory (Linux and macOS)"""

import subprocess
import sys

LESSON_RUNS = {("q", "heur"): 300_000, ("td", "self"): 250_000}
MEASURE = """
import resource, sys, othello_lib as ol
{work}
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(peak / (1e6 if sys.platform == "darwin" else 1e3))
"""


REDEFINED = """
from othello_lib.agents import q
for n in range({trainings}):
    ol.train("q", games=100, test_against=(), rule=lambda r, d, values, legal: r + d * values.max())
    ol.train(q.make_agent, games=100, test_against=(), epsilon=n / 100)
"""


def peak_megabytes(work: str) -> float:
    """Each run gets a new process, because a process's peak never comes down."""
    code = MEASURE.format(work=work)
    return float(subprocess.check_output([sys.executable, "-c", code]))


def main() -> None:
    for (method, opponent), games in LESSON_RUNS.items():
        for length in (games, 10 * games):
            peak = peak_megabytes(f"ol.train({method!r}, opponent={opponent!r}, games={length})")
            print(f"{method} against {opponent}, {length:>9,} games: {peak:.0f} MB", flush=True)
    for trainings in (5, 30):
        peak = peak_megabytes(REDEFINED.format(trainings=trainings))
        print(f"a new rule and a new agent, {trainings} times each: {peak:.0f} MB", flush=True)
    peak = peak_megabytes("from benchmarks.rows import lspi_fit; lspi_fit().run(0)")
    print(f"one LSPI fit to 100,000 moves: {peak:.0f} MB")


if __name__ == "__main__":
    main()
