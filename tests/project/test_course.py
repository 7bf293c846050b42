"""course.py, run as a learner runs it, in a copy of the project.

The environments are real. Only pip and the programs that course.py runs are stand-ins. They
log their calls, so these tests need no network.
"""

import ast
import json
import os
import shutil
import signal
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import course

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and locks")

LOG_CALL = """
import json, os, sys
with open(os.environ["CALLS"], "a") as log:
    print(json.dumps([__spec__.name, sys.prefix, os.getcwd(), *sys.argv[1:]]), file=log)
"""
TOOL = LOG_CALL + "sys.exit(int(os.environ.get('TOOL_STATUS', 0)))"
PIP = f"""
if __name__ == "__main__":
    exec({LOG_CALL!r})
    from pathlib import Path
    if os.environ.get("PIP_DOES") == "fail":
        sys.exit("no network")
    if os.environ.get("PIP_DOES") == "wait":
        print("pip is at work", flush=True)
        sys.stdin.readline()
    site = Path(__file__).parent
    if not (site / "listed").exists():
        for name in ["anywidget", "jax", "jupyterlab", "matplotlib", "pytest"]:
            (site / (name + ".py")).write_text({TOOL!r})
        (site / "listed").touch()
"""
# Has `python -m venv` put the stand-in where it would put pip.
SITECUSTOMIZE = f"""
import sys, venv
from pathlib import Path
def install_stand_in(*_):
    next(Path(sys.argv[-1]).glob("**/site-packages")).joinpath("pip.py").write_text({PIP!r})
venv.EnvBuilder._setup_pip = install_stand_in
"""


class Clone:
    def __init__(self, folder: Path):
        self.root = folder.resolve() / "my course é"
        self.root.mkdir()
        for name in ["course.py", "pyproject.toml", *course.FOR_TESTS]:
            shutil.copy(ROOT / name, self.root)
        (self.root / "tools").mkdir()
        (self.root / "tools" / "build_site.py").write_text(TOOL)
        self.outside = folder
        (folder / "sitecustomize.py").write_text(SITECUSTOMIZE)
        self.log = folder / "calls"
        self.log.touch()

    def start(self, *arguments, python=sys.executable, **variables):
        return subprocess.Popen(
            [python, self.root / "course.py", *arguments],
            cwd=self.outside,
            env=os.environ | {"CALLS": str(self.log), "PYTHONPATH": str(self.outside)} | variables,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def run(self, *arguments, **options):
        """The names of the tools that were called."""
        self.log.write_text("")
        process = self.start(*arguments, **options)
        self.output, _ = process.communicate()
        self.status = process.returncode
        self.calls = [json.loads(line) for line in self.log.read_text().splitlines()]
        return [call[0] for call in self.calls]

    def installed(self, name):
        return next(self.root.glob(".venv/**/site-packages")) / name


@pytest.fixture
def clone(tmp_path):
    return Clone(tmp_path)


def read_until(process, text):
    assert any(text in line for line in process.stdout)


def test_first_run_installs_and_opens_the_first_lesson(clone):
    assert clone.run("--port", "9999") == ["pip", "jupyterlab"], clone.output
    pip, lab = clone.calls
    assert pip[-4:] == ["-r", "requirements.txt", "-e", "."]
    assert pip[1:3] == lab[1:3] == [str(clone.root / ".venv"), str(clone.root)]
    assert lab[3].endswith("/lab/tree/notebooks/00_start_here.ipynb")
    assert lab[4:] == ["--port", "9999"]


def test_installs_again_only_when_the_requirements_change(clone):
    clone.run()
    assert clone.run() == ["jupyterlab"]
    assert clone.run("test") == ["pip", "pytest"]
    assert "requirements-dev.txt" in clone.calls[0]
    assert clone.run("test") == ["pytest"]
    assert clone.run() == ["jupyterlab"]
    clone.installed("learners_own.py").touch()
    (clone.root / "requirements.txt").write_text("numpy\n")
    assert clone.run() == ["pip", "jupyterlab"]
    assert clone.installed("learners_own.py").exists()


def test_pytest_gets_the_arguments_and_gives_the_exit_status(clone):
    clone.run("test", "-k", "two words", TOOL_STATUS="3")
    assert clone.calls[-1][-2:] == ["-k", "two words"]
    assert clone.status == 3


def test_the_site_is_built_where_the_learner_stands_with_only_what_it_needs(clone):
    clone.run("site", "my site")
    assert clone.calls[0][-4:] == ["-r", "requirements-site.txt", "-e", "."]
    assert clone.calls[1][0] == "tools.build_site"
    assert clone.calls[1][3:] == [str(clone.outside.resolve() / "my site")]


def test_a_failed_install_says_so_and_keeps_what_worked(clone):
    clone.run()
    assert clone.run("test", PIP_DOES="fail") == ["pip"]
    assert clone.status == 1
    assert "The install failed" in clone.output and "Traceback" not in clone.output
    assert clone.run(PIP_DOES="fail") == ["jupyterlab"]
    assert clone.run("test") == ["pip", "pytest"]


@posix_only
@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_recovers_from_an_interrupted_install(clone, stop):
    with clone.start(PIP_DOES="wait") as process:
        read_until(process, "pip is at work")
        process.send_signal(getattr(signal, stop))
        process.wait()
        output, _ = process.communicate()
    if stop == "SIGINT":
        assert process.returncode == 130
        assert "Run the same command again" in output and "Traceback" not in output
    clone.installed("half_a_package.py").touch()
    assert clone.run() == ["pip", "jupyterlab"]
    assert not clone.installed("half_a_package.py").exists()


@posix_only
def test_a_second_run_waits_for_the_first(clone):
    with clone.start(PIP_DOES="wait") as first:
        read_until(first, "pip is at work")
        with clone.start() as second:
            read_until(second, "Waiting for another")
            first.communicate("\n")
            assert "Installing" not in second.communicate()[0]
    assert first.returncode == second.returncode == 0


@pytest.mark.parametrize("lost", ["python", "pip.py", "jax.py"])
def test_mends_a_damaged_environment(clone, lost):
    clone.run()
    python = clone.root / Path(course.PYTHON).relative_to(course.ROOT)
    (python if lost == "python" else clone.installed(lost)).unlink()
    assert clone.run()[-2:] == ["pip", "jupyterlab"]
    assert "Making it afresh" in clone.output
    assert clone.installed("jax.py").exists()


@posix_only
def test_mends_a_moved_environment_even_from_inside_it(clone):
    clone.run()
    clone.root = clone.root.rename(clone.root.with_name("moved"))
    assert clone.run(python=clone.root / ".venv/bin/python") == ["pip", "jupyterlab"]
    assert "Making it afresh" in clone.output


def test_help_installs_nothing(clone):
    assert clone.run("--help") == []
    assert "python course.py test" in clone.output
    assert not (clone.root / ".venv").exists()


def test_says_why_a_computer_will_not_do():
    too_old = course.why_unsupported((3, 9), "Linux", "x86_64")
    assert "needs Python 3.11 or newer, and this is Python 3.9" in too_old
    assert "Binder" in course.why_unsupported((3, 12), "Darwin", "x86_64")
    for computer in [("Darwin", "arm64"), ("Windows", "AMD64"), ("Linux", "x86_64")]:
        assert course.why_unsupported((3, 11), *computer) is None


def test_has_no_syntax_that_would_stop_an_old_python():
    for node in ast.walk(ast.parse((ROOT / "course.py").read_text())):
        assert not isinstance(node, ast.JoinedStr | ast.AnnAssign | ast.NamedExpr | ast.Starred)
        assert not getattr(node, "returns", None) and not getattr(node, "annotation", None)


def test_every_dependency_is_pinned_at_a_version_it_allows():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    listed = [Requirement(line) for line in lines if not line.startswith("#")]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for dependency in map(Requirement, project["dependencies"]):
        pins = [pin for each in listed if each.name == dependency.name for pin in each.specifier]
        assert pins and all(pin.version in dependency.specifier for pin in pins), dependency
    # The weekly run lets all of them rise at once.
    assert {pin.operator for each in listed for pin in each.specifier} in ({"=="}, {">="})
