"""Train every method under a release and under this tree, and compare what they learned.

    python -m tools.compare_with_release [--release COMMIT] [--tolerance 1e-5] [CASE ...]

Training is chaotic, so weights that are still equal after 200 games mean that every move was too.
"""

import argparse
import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from typing import Any

import jax
import numpy as np

import othello_lib as ol

ROOT = Path(__file__).resolve().parent.parent
RELEASE = "ceae07f"

_SHORT = {"games": 200, "abreast": 16, "test_every": 100}
_LINEAR = {"moves": 2500, "test_every": 1250}
CASES: dict[str, dict[str, Any]] = {
    "q": {"method": "q", **_SHORT},
    "q-ahmad": {"method": "q", "opponent": "minimax-2", **_SHORT},
    "sarsa": {"method": "sarsa", "opponent": "heur", "learn_from_opponent": True, **_SHORT},
    "td": {"method": "td", **_SHORT},
    "td-lambda": {"method": "td-lambda", "trace_decay": 0.7, **_SHORT},
    "double-q": {"method": "double-q", "opponent": "rand", "exploration": "boltzmann", **_SHORT},
    "td-linear": {"method": "td-linear", "opponent": "bench", **_SHORT},
    "ntuple": {"method": "ntuple", "stages": 2, "count_discs": True, **_SHORT},
    "td-features": {"method": "td-features", **_LINEAR},
    "lspi": {"method": "lspi", **_LINEAR},
    "lspi-on-td": {"method": "lspi", "samples": "td", **_LINEAR},
    "lspi-on-bench": {"method": "lspi", "samples": "bench", **_LINEAR},
}

_TRAIN = """
import json, sys
import othello_lib as ol
assert ol.__file__.startswith(sys.argv[1]), ol.__file__
for name, settings in json.loads(sys.argv[3]).items():
    ol.train(**settings, progress=False).save(f"{sys.argv[2]}/{name}.npz")
"""


def unpack_release(commit: str, folder: Path) -> Path:
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


def differences(names: list[str], commit: str = RELEASE) -> dict[str, tuple[float, bool]]:
    """For each case, the largest gap between two weights, and whether all else is the same."""
    with tempfile.TemporaryDirectory() as scratch:
        then, now = Path(scratch, "then"), Path(scratch, "now")
        cases, trainings = json.dumps({name: CASES[name] for name in names}), []
        for tree, out in ((unpack_release(commit, Path(scratch, "release")), then), (ROOT, now)):
            out.mkdir()
            command = [sys.executable, "-c", _TRAIN, str(tree), str(out), cases]
            variables = os.environ | {"PYTHONPATH": str(tree)}
            trainings.append(subprocess.Popen(command, cwd=tree, env=variables))
        if any([training.wait() for training in trainings]):
            sys.exit("A training failed: its message is above.")
        return {name: _compare(then / f"{name}.npz", now / f"{name}.npz") for name in names}


def _compare(*paths: Path) -> tuple[float, bool]:
    then, now = map(ol.load_run, paths)
    gaps = jax.tree.map(lambda a, b: float(np.abs(a - b).max()), then.weights, now.weights)
    told = [(run.settings, run.games, run.moves, run.curve) for run in (then, now)]
    return max(jax.tree.leaves(gaps)), told[0] == told[1]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    parser.add_argument("--release", default=RELEASE)
    parser.add_argument("--tolerance", type=float, default=0.0)
    options = parser.parse_args()
    found = differences(options.cases or list(CASES), options.release)
    for name, (gap, alike) in found.items():
        rest = "the same" if alike else "DIFFER"
        print(f"{name:14} weights within {gap:.2g}; settings, games and curve {rest}")
    return not all(gap <= options.tolerance and alike for gap, alike in found.values())


if __name__ == "__main__":
    sys.exit(main())
