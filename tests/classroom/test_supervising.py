"""A supervised process is charged for its own computing, step by step."""

import sys
import time

import pytest

from othello_course.classroom.supervising import supervised


def steps(count, bursts, pause):
    """Each step computes for 0.02 s a burst, and is allowed one second."""
    for _ in range(count):
        yield {"seconds": 1}
        for _ in range(bursts):
            until = time.process_time() + 0.02
            while time.process_time() < until:
                pass
            time.sleep(pause)


@pytest.mark.slow
def test_a_small_share_of_the_processor_only_makes_it_take_longer(tmp_path):
    job = {"count": 1, "bursts": 25, "pause": 0.2}
    assert len(list(supervised(steps, job, 2000, str(tmp_path)))) == 1


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="the launcher is a shell script")
def test_behind_a_launcher_no_step_pays_for_those_before_it(tmp_path, monkeypatch):
    launcher = tmp_path / "python"
    launcher.write_text(f'#!/bin/sh\n"{sys.executable}" "$@"\nexit $?\n')
    launcher.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(launcher))
    job = {"count": 3, "bursts": 25, "pause": 0}
    assert len(list(supervised(steps, job, 2000, str(tmp_path)))) == 3
