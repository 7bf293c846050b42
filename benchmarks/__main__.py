"""Measure the library on one core, beside pgx's random playouts in the same run."""

import argparse
import json
import os
import sys


def keep_to_one_core() -> None:
    """This must come before JAX starts its threads."""
    os.environ["PJRT_NPROC"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    os.environ["JAX_PLATFORMS"] = "cpu"
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def main() -> int:
    keep_to_one_core()
    try:
        from benchmarks.peer import best_pgx
    except ImportError:
        sys.exit("The benchmark needs pgx: pip install -r requirements-dev.txt")
    from benchmarks.rows import ROWS
    from benchmarks.timing import compare

    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(ROWS)}")
    parser.add_argument("--json", action="store_true", help="print only {row: ratio to pgx}")
    parser.add_argument("--repeats", type=int, default=3, help="timings of each row (default: 3)")
    options = parser.parse_args()
    for name in options.rows:
        if name not in ROWS:
            parser.error(f"there is no row {name!r}. Choose from: {', '.join(ROWS)}")
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")

    def say(line: str) -> None:
        print(line, file=sys.stderr if options.json else sys.stdout, flush=True)

    peer = best_pgx(say)
    say(f"\n{'row':16}{'a second':>12}{'pgx':>8}{'ratio':>9}{'target':>8}{'compile':>9}  check")
    ratios, sound = {}, True
    for name in options.rows or ROWS:
        row = ROWS[name]
        found = compare(row.make(), row.peer() if row.peer else peer, options.repeats)
        ratios[name], sound = float(f"{found.ratio:.4g}"), sound and found.check.passed
        say(
            f"{name:16}{found.speed:>12,.0f}{found.peer_speed:>8,.0f}{found.ratio:>9.3g}"
            f"{row.target:>8g}{found.compile_seconds:>7.1f} s  {found.check}"
        )
    if options.json:
        print(json.dumps(ratios))
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
