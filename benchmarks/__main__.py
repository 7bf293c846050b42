"""Measure the library on one core, beside pgx's random playouts in the same run."""

import argparse
import json
import os
import sys
from statistics import fmean


def keep_to_one_core() -> None:
    """This must come before JAX starts its threads."""
    os.environ["PJRT_NPROC"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    os.environ["JAX_PLATFORMS"] = "cpu"
    os.environ["JAX_ENABLE_COMPILATION_CACHE"] = "false"  # compiling is timed too
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def main() -> int:
    keep_to_one_core()
    try:
        from benchmarks.peer import best_pgx
    except ImportError:
        sys.exit("The benchmark needs pgx: pip install -r requirements-dev.txt")
    import othello_lib as ol
    from benchmarks.minutes import MINUTES, scores_after_a_minute
    from benchmarks.rows import ROWS
    from benchmarks.timing import compare

    every_row = [*ROWS, *MINUTES]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(every_row)}")
    parser.add_argument("--json", action="store_true", help="print only {row: ratio or score}")
    parser.add_argument("--repeats", type=int, default=3, help="timings of each row (default: 3)")
    parser.add_argument("--published", metavar="FILE", help="the .player file of Co-CMA-ES")
    options = parser.parse_args()
    for name in options.rows:
        if name not in every_row:
            parser.error(f"there is no row {name!r}. Choose from: {', '.join(every_row)}")
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")

    def say(line: str) -> None:
        print(line, file=sys.stderr if options.json else sys.stdout, flush=True)

    published = {"co-cma-es": ol.player(options.published)} if options.published else {}
    peer = best_pgx(say)
    say(f"\n{'row':16}{'a second':>12}{'pgx':>8}{'ratio':>9}{'target':>8}{'compile':>9}  check")
    ratios, sound = {}, True
    chosen = options.rows or every_row
    for name in filter(ROWS.__contains__, chosen):
        row = ROWS[name]
        found = compare(row.make(), row.peer() if row.peer else peer, options.repeats)
        ratios[name], sound = float(f"{found.ratio:.4g}"), sound and found.check.passed
        say(
            f"{name:16}{found.speed:>12,.0f}{found.peer_speed:>8,.0f}{found.ratio:>9.3g}"
            f"{row.target:>8g}{found.compile_seconds:>7.1f} s  {found.check}"
        )
    for name in filter(MINUTES.__contains__, chosen):
        targets = MINUTES[name].targets
        opponents = {n: ol.player(n) for n in targets if n != "co-cma-es"}
        opponents |= {n: each for n, each in published.items() if n in targets}
        found_by_seed = list(scores_after_a_minute(name, peer, opponents))
        say(f"\n{name} after a minute")
        for run, scores in found_by_seed:
            words = ", ".join(f"{score:.3f} against {n}" for n, score in scores.items())
            say(f"  seed {run.settings.seed}: {run.games:,} games in {run.seconds:.0f} s, {words}")
        for against in opponents:
            mean = fmean(scores[against] for _, scores in found_by_seed)
            ratios[f"{name} against {against}"] = round(mean, 4)
            say(f"  mean against {against}: {mean:.3f} (target {targets[against]:.2f})")
    if options.json:
        print(json.dumps(ratios))
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
