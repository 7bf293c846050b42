"""A supervised process is charged for its own computing, step by step."""

import sys
import time
from functools import partial

import pytest

from othello_course.classroom.supervising import Disturbed, Stopped, supervised


def steps(count, bursts, pause, report):
    """Each step computes for 0.02 s a burst, and is allowed one second."""
    for _ in range(count):
        report(seconds=1)
        for _ in range(bursts):
            until = time.process_time() + 0.02
            while time.process_time() < until:
                pass
            time.sleep(pause)


@pytest.mark.slow
def test_a_small_share_of_the_processor_only_makes_it_take_longer():
    assert len(list(supervised(partial(steps, 1, 25, 0.2), 2000))) == 1


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="the launcher is a shell script")
def test_behind_a_launcher_no_step_pays_for_those_before_it(tmp_path, monkeypatch):
    launcher = tmp_path / "python"
    launcher.write_text(f'#!/bin/sh\n"{sys.executable}" "$@"\nexit $?\n')
    launcher.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(launcher))
    assert len(list(supervised(partial(steps, 3, 25, 0), 2000))) == 3


def hoard(report):
    report(step="hoard")
    kept = b"1" * 200_000_000
    report(step="innocent")
    time.sleep(len(kept))


def test_memory_is_charged_to_the_step_that_took_it():
    reports = []
    with pytest.raises(Stopped, match="more than 200 MB"):
        reports.extend(supervised(hoard, 200))
    assert reports == [{"step": "hoard"}]


def test_a_deadline_ends_the_work_and_is_nobodys_fault():
    with pytest.raises(Disturbed, match="ran out of time"):
        list(supervised(partial(steps, 10**6, 1, 0), 2000, deadline=time.monotonic() + 0.5))
