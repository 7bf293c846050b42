"""Binder's recipe, and a real server started as Binder starts it, with little memory."""

import shutil
import subprocess
import sys
import time

import psutil
import pytest
from lessons import LESSONS, ROOT

from tools.local_server import ON_BINDER, PATIENCE, KernelDied, serve

if sys.platform != "linux":
    pytest.skip("Binder runs Linux", allow_module_level=True)

import memory_guard

pytestmark = pytest.mark.slow

LIMIT = 2**29
A_LESSON = "held = b'x' * 50_000_000"  # one for each lesson is over the limit
A_RUNAWAY = f"""
import time
held = []
for _ in range({LIMIT} // 10_000_000):
    held.append(b'x' * 10_000_000)
    time.sleep(0.02)
time.sleep({PATIENCE})
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    home, folder = tmp_path_factory.mktemp("home"), tmp_path_factory.mktemp("binder")
    with serve(home, folder, ON_BINDER, {"MEM_LIMIT": str(LIMIT)}) as running:
        yield running


def live_kernels(server):
    children = psutil.Process(server.pid).children()
    return sum(memory_guard.memory_of(child.pid) > 0 for child in children)


def running_once_there_is_room(server):
    """A killed kernel frees its memory at once, but stays on the server's list a moment longer."""
    deadline = time.monotonic() + PATIENCE
    while True:
        if memory_guard.memory_of(server.pid) < memory_guard.CROWDED * LIMIT:
            running = server.running()
            if len(running) == live_kernels(server):
                return running
        assert time.monotonic() < deadline, "The server made no room, or lists a dead kernel."
        time.sleep(0.1)


def test_repo2docker_makes_a_recipe_of_the_binder_folder(tmp_path):
    shutil.copytree(ROOT / "binder", tmp_path / "binder")
    for name in ["pyproject.toml", "requirements.txt"]:
        shutil.copy(ROOT / name, tmp_path)
    command = [sys.executable, "-m", "repo2docker", "--no-build", "--user-id=1000"]
    done = subprocess.run(
        [*command, "--user-name=learner", tmp_path], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert "python=3.11" in done.stderr
    copy, install = done.stdout.index("src/ ${REPO_DIR}/"), done.stdout.index("pip install")
    assert copy < install  # `-e .` needs the whole repository
    assert '-r "binder/requirements.txt"' in done.stdout
    assert 'R2D_ENTRYPOINT="${REPO_DIR}/binder/start"' in done.stdout


def test_the_server_opens_on_the_first_lesson(server):
    assert server.ask("").url.split("?")[0].endswith(f"/lab/tree/notebooks/{LESSONS['00'].name}")


@pytest.mark.full
def test_all_the_open_lessons_fit_and_no_kernel_goes_without_a_word(server):
    lessons, said = [f"{number}.ipynb" for number in LESSONS], ""
    for lesson in lessons:
        said += server.run(lesson, A_LESSON)
        running = running_once_there_is_room(server)
    before = None
    while running != before:  # the cell that shows the last note can itself cost a kernel
        said += server.run(lessons[-1], "assert held")
        before, running = running, running_once_there_is_room(server)
    closed = [lesson for lesson in lessons if lesson not in running]
    assert 0 < len(closed) < len(lessons) - 1
    assert closed == lessons[: len(closed)]
    for lesson in lessons:
        assert said.count(f"The kernel of {lesson} was shut down") == (lesson in closed)
    assert "its variables are gone" in server.run(lessons[0], "pass")
    assert server.run(lessons[0], "pass").count(lessons[0]) == 0


def test_a_cell_that_needs_too_much_is_stopped_and_told_why(server):
    with pytest.raises(KernelDied):
        server.run("greedy.ipynb", A_RUNAWAY)
    assert "greedy.ipynb was restarted, because it needed more" in server.run("greedy.ipynb", "1")


@pytest.mark.parametrize(
    ("variable", "cgroup", "limit"),
    [("", "max\n", None), ("", f"{2**63}\n", None), ("", "900\n", 900), ("700", "900\n", 700)],
)
def test_the_limit_is_the_least_that_is_stated(tmp_path, monkeypatch, variable, cgroup, limit):
    (tmp_path / "max").write_text(cgroup)
    monkeypatch.setattr(memory_guard, "CGROUP_LIMITS", [tmp_path / "max", tmp_path / "absent"])
    monkeypatch.setenv("MEM_LIMIT", variable)
    assert memory_guard.memory_limit() == limit
