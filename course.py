"""Set the course up in .venv, then open it, test it or build its site.

    python course.py [JupyterLab arguments]     open the first lesson
    python course.py test [pytest arguments]    run the tests
    python course.py test --quick               only the quick ones, in about two minutes
    python course.py test --full                the slowest too
    python course.py site [DIR]                 build a site to read, in build/site

The first run downloads the packages. Later runs need no network.
"""

# Even Python 2 must be able to read this file, to be told that it is too old.
# That is why it has no f-strings and no pathlib, and keeps its types in comments.

import hashlib
import json
import os
import platform
import shutil
import signal
import subprocess
import sys

OLDEST_PYTHON = (3, 11)
FIRST_LESSON = "notebooks/00_start_here.ipynb"
FOR_LESSONS = ["requirements.txt"]
FOR_SITE = FOR_LESSONS + ["requirements-site.txt"]
FOR_TESTS = FOR_SITE + ["requirements-dev.txt"]

ROOT = os.path.dirname(os.path.realpath(__file__))
VENV = os.path.join(ROOT, ".venv")
SCRIPTS = os.path.join(VENV, "Scripts" if os.name == "nt" else "bin")
PYTHON = os.path.join(SCRIPTS, "python.exe" if os.name == "nt" else "python")
RECORD = os.path.join(VENV, "course.json")  # what is installed, and where .venv was made
UNFINISHED = os.path.join(VENV, "course.unfinished")  # exists only while pip is at work

HAS_PIP = "import sys, pip; sys.exit(sys.version_info < {})".format(OLDEST_PYTHON)
HAS_PACKAGES = (
    "import sys, importlib.util as util; names = 'anywidget jax jupyterlab matplotlib'; "
    "sys.exit(not all(map(util.find_spec, names.split())))"
)


def main(arguments):
    # type: (list[str]) -> int
    problem = why_unsupported(sys.version_info[:2], platform.system(), platform.machine())
    if problem:
        sys.exit(problem)
    if arguments in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    requirements, command = plan(arguments)
    try:
        with open(__file__, "rb") as this_file:
            wait_for_other_runs(this_file.fileno())
            set_up(requirements)
    except KeyboardInterrupt:
        say("\nStopped. Run the same command again to finish setting up.")
        return 130
    except OSError as error:
        sys.exit("Cannot set up {}: {}\nDelete that folder and try again.".format(VENV, error))
    return hand_over_to(command)


def plan(arguments):
    # type: (list[str]) -> tuple[list[str], list[str]]
    """The requirements to install, and the module to run then, with its arguments."""
    if arguments[:1] == ["test"]:
        # The cells of a notebook share a kernel, so a file must stay with one worker.
        return FOR_TESTS, ["pytest", "-n", "2", "--dist", "loadfile"] + arguments[1:]
    if arguments[:1] == ["site"]:
        words = [os.path.expanduser(word) for word in arguments[1:]]
        words = [word if word.startswith("-") else os.path.abspath(word) for word in words]
        return FOR_SITE, ["tools.build_site"] + words
    return FOR_LESSONS, ["jupyterlab", "--LabApp.default_url=/lab/tree/" + FIRST_LESSON] + arguments


def why_unsupported(version, system, machine):
    # type: (tuple[int, int], str, str) -> str | None
    """What keeps the course from running on this computer, if anything does."""
    if version < OLDEST_PYTHON:
        return (
            "This course needs Python {0[0]}.{0[1]} or newer, and this is Python {1[0]}.{1[1]}.\n"
            "Get a newer one from https://www.python.org/downloads/ and run course.py with it."
        ).format(OLDEST_PYTHON, version)
    if system == "Darwin" and machine == "x86_64":
        return (
            "This course needs a recent JAX, which is not made for Intel Macs.\n"
            "Run it in your browser on Binder instead: see docs/installing.md.\n"
            "If this Mac has an Apple chip, your Python is an Intel build: install an arm64 one."
        )
    return None


def wait_for_other_runs(descriptor):
    # type: (int) -> None
    """Lock a file until it is closed, so that no run takes another's install for a broken one."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            say("Waiting for another course.py to finish setting up ...")
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        except OSError:
            pass  # Some network drives have no locks.


def set_up(requirements):
    # type: (list[str]) -> None
    """Leave .venv working and up to date, and do no more than that takes."""
    if not venv_is_sound():
        make_venv()
    wanted = fingerprints(requirements)
    if wanted.items() <= read_record().items() and succeeds(HAS_PACKAGES):
        return
    install(requirements[-1])
    if not succeeds(HAS_PACKAGES):
        # pip trusts its own list of packages, so it does not replace files that have gone.
        make_venv()
        install(requirements[-1])
    write_record(wanted)


def venv_is_sound():
    # type: () -> bool
    """False if .venv is missing, half installed, moved, or has lost its Python."""
    here = os.path.realpath(VENV)
    moved = read_record().get("location", here) != here
    return not moved and not os.path.exists(UNFINISHED) and succeeds(HAS_PIP)


def make_venv():
    # type: () -> None
    if os.path.lexists(VENV):
        say("The environment in .venv is unfinished, damaged or moved. Making it afresh ...")
        remove = os.remove if os.path.islink(VENV) or os.path.isfile(VENV) else shutil.rmtree
        remove(VENV)
    else:
        say("Making a Python environment in .venv ...")
    # If .venv is activated, sys.executable is the Python that has just been removed.
    python = getattr(sys, "_base_executable", sys.executable)
    if subprocess.call([python, "-m", "venv", VENV]) != 0:
        sys.exit(
            "Python could not make an environment in {}.\n"
            "On Debian and Ubuntu it needs: sudo apt install python3-venv".format(VENV)
        )
    write_record({})


def install(requirements_file):
    # type: (str) -> None
    say("Installing {}. The first time, this takes a few minutes ...".format(requirements_file))
    command = [PYTHON, "-m", "pip", "install", "--disable-pip-version-check"]
    # Where these have no ready-made build, stop at once: compiling them would fail slowly.
    command += ["--only-binary", "jaxlib,matplotlib,numpy,scipy"]
    command += ["-r", requirements_file, "-e", "."]
    open(UNFINISHED, "w").close()
    status = subprocess.call(command, cwd=ROOT, env=environment())
    if status >= 0:  # pip came to its own end, and was not killed in the middle of a package
        os.remove(UNFINISHED)
    if status != 0:
        sys.exit(
            "The install failed: pip's message is above. Check the network and the free disk "
            "space, then run the same command again.\n"
            "If pip found no matching version, your Python ({}) may be newer than the packages: "
            "delete .venv and use Python 3.11 to 3.15.".format(platform.python_version())
        )


def fingerprints(requirements):
    # type: (list[str]) -> dict[str, str]
    """Everything that calls for a new install when it changes."""
    found = {"location": os.path.realpath(VENV), "project": ROOT}
    for name in {"pyproject.toml"}.union(requirements):
        with open(os.path.join(ROOT, name), "rb") as file:
            found[name] = hashlib.sha256(file.read()).hexdigest()
    return found


def read_record():
    # type: () -> dict[str, str]
    try:
        with open(RECORD) as file:
            return dict(json.load(file))
    except (OSError, TypeError, ValueError):
        return {}


def write_record(news):
    # type: (dict[str, str]) -> None
    record = dict(read_record(), location=os.path.realpath(VENV))
    record.update(news)
    with open(RECORD, "w") as file:
        json.dump(record, file, indent=2, sort_keys=True)


def succeeds(code):
    # type: (str) -> bool
    """Whether the Python in .venv runs this code without an error."""
    try:
        return subprocess.run([PYTHON, "-I", "-c", code], capture_output=True).returncode == 0
    except OSError:
        return False


def environment():
    # type: () -> dict[str, str]
    """The variables of an activated .venv."""
    variables = dict(os.environ, VIRTUAL_ENV=VENV, PIP_USER="0")
    variables["PATH"] = SCRIPTS + os.pathsep + os.environ.get("PATH", os.defpath)
    # Otherwise a "python3" kernel left by some other project may be chosen over ours.
    variables["JUPYTER_PREFER_ENV_PATH"] = "1"
    variables.pop("PYTHONHOME", None)
    return variables


def hand_over_to(module_and_arguments):
    # type: (list[str]) -> int
    """Run a module in .venv. From here on Ctrl-C and the exit status are its business."""
    command = [PYTHON, "-m"]
    command.extend(module_and_arguments)
    os.chdir(ROOT)
    if os.name == "posix":
        os.execve(PYTHON, command, environment())
    signal.signal(signal.SIGINT, lambda number, frame: None)
    return subprocess.call(command, env=environment())


def say(message):
    # type: (str) -> None
    print(message)
    sys.stdout.flush()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
