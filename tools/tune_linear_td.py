"""Choose the learning rate of the LSPI paper's TD agent: python -m tools.tune_linear_td

The paper gives none, and a badly chosen one would flatter LSPI. The study never uses these seeds.
"""

import numpy as np

import othello_lib as ol
from othello_lib.studies.lspi import BENCHMARKS

RATES = (1e-6, 3e-6, 1e-5, 3e-5, 1e-4, 3e-4, 1e-3)
SEEDS = range(1000, 1004)
LENGTHS = (20_000, 100_000)


def mean_score(rate: float, moves: int, seed: int) -> float:
    """Against the study's five benchmark players. A run that diverges scores 0."""

    try:
        run = ol.train(
            "td-features",
            test_against=[],
            progress=False,
            learning_rate=rate,
            moves=moves,
            seed=seed,
        )
    except ol.OthelloError:
        return 0.0
    return float(np.mean([ol.match(run, name).score for name in BENCHMARKS]))


def main() -> None:
    for moves in LENGTHS:
        for rate in RATES:
            scores = [mean_score(rate, moves, seed) for seed in SEEDS]
            print(f"{moves:>7,} moves at rate {rate:g}: {np.mean(scores):.3f}", flush=True)


if __name__ == "__main__":
    main()
