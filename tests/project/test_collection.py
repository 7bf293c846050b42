"""The tests run in two workers, and none runs unless both workers list the same names."""

import os
import subprocess
import sys

import pytest
from lessons import ROOT


def collected_names(hash_seed):
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "--collect-only", "-q", "-p", "no:cacheprovider", "tests"],
        cwd=ROOT,
        env=os.environ | {"PYTHONHASHSEED": hash_seed},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return [line for line in done.stdout.splitlines() if "::" in line]


@pytest.mark.full
def test_no_name_depends_on_the_clock_or_on_the_order_of_a_set():
    # The workers start together and mostly read the same second, which hides a name with the time
    # in it, such as a gzip header. These two lists are made one after the other.
    first, second = collected_names("1"), collected_names("2")
    assert first and first == second
