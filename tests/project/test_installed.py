"""The course installed from a wheel and from a git URL, far from the checkout.

Each environment is new. It borrows the dependencies from this one, so no network is needed.
"""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from lessons import LESSONS, ROOT

from tools.local_server import serve

pytestmark = pytest.mark.skipif(os.name != "posix", reason="knows only POSIX's environments")

SHIPPED = ["data", "docs", "notebooks"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation", "--disable-pip-version-check"]
LITTER = shutil.ignore_patterns(".*", "__pycache__", "*.partial", "results")


def run(*command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """The project as it stands, committed to a repository of its own."""
    folder = tmp_path_factory.mktemp("source")
    for name in ["othello_lib", "othello_course", *SHIPPED]:
        shutil.copytree(ROOT / name, folder / name, ignore=LITTER)
    for name in ["pyproject.toml", "README.md", "LICENSE", ".gitignore"]:
        shutil.copy(ROOT / name, folder)
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for words in ["init", "add .", "commit --no-gpg-sign --no-verify -m Test"]:
        run(*git, *words.split(), folder=folder)
    return folder


def install(what, folder):
    """Gives the new environment's `othello` command, and its othello_course."""
    environment = folder / "environment"
    venv.create(environment, symlinks=True)
    (packages,) = environment.glob("lib/python*/site-packages")
    # Python reads no .pth files in a folder added so, which keeps the checkout out of reach.
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    pip = [environment / "bin/python", "-m", "pip", "install", *OFFLINE]
    run(*pip, "--ignore-installed", "--no-compile", what, folder=folder)
    return environment / "bin/othello", packages / "othello_course"


def examples(page):
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def files_in(folder):
    found = (path for name in SHIPPED for path in (folder / name).rglob("*") if path.is_file())
    # A learner's saved agents lie among the lessons, and are not part of the course.
    return {path.relative_to(folder) for path in found if not path.match("notebooks/*.npz")}


def test_from_a_wheel_to_a_running_lesson(source, tmp_path):
    run(sys.executable, "-m", "pip", "wheel", *OFFLINE, source, folder=tmp_path)
    othello, package = install(next(tmp_path.glob("*.whl")), tmp_path)
    assert files_in(package / "course") == files_in(source)

    shared = Path(sys.prefix, "share/jupyter")
    borrowed = {"JUPYTER_PATH": str(shared), "JUPYTERLAB_DIR": str(shared / "lab")}
    first = f"notebooks/{LESSONS['00'].name}"
    with serve(tmp_path, tmp_path, [str(othello), "start", "my course é"], borrowed) as server:
        assert server.ask("").url.split("?")[0] == f"{server.url}lab/tree/{first}"
        assert server.ask(f"files/{first}").content == (source / first).read_bytes()
        assert server.run(first, *examples("docs/installing.md")).strip() in ("d6", "f4", "f6")
        assert str(othello.parent) in server.run(first, *examples("docs/troubleshooting.md"))
        library = Path(server.run(first, "print(ol.__file__)").strip()).parent
        assert library == package.with_name("othello_lib")
    assert (tmp_path / "my course é" / first).exists()


def test_from_a_git_url(source, tmp_path):
    othello, package = install(f"git+{source.as_uri()}", tmp_path)
    assert files_in(package / "course") == files_in(source)
    assert (package.with_name("othello_lib") / "show/board.js").exists()
    for name in "review/upload.js", "charts/stepper.js", "charts/diagrams/backups-dp.svg":
        assert (package / name).exists()
    run(othello, "start", "--copy-only", folder=tmp_path)
    copied = sorted((tmp_path / "othello-course/notebooks").iterdir())
    assert [path.name for path in copied] == [path.name for path in LESSONS.values()]
