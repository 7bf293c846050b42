"""Another program, run as a child process and spoken to in the Go Text Protocol.

A command is one line. The answer begins with "=", or "?" for a refusal, and ends with a blank line.
"""

import contextlib
import os
import queue
import shlex
import shutil
import signal
import subprocess
import sys
import threading
import time
import weakref
from collections import deque
from collections.abc import Sequence
from pathlib import Path
from typing import IO, TypeAlias

from othello_lib.errors import OthelloError

Command: TypeAlias = str | os.PathLike | Sequence[str | os.PathLike]

GAMES_FOLDER = "/usr/games"  # where Debian puts engines. It is often missing from PATH.
LONGEST_LINE = 1000
MOST_LINES = 2000  # in one answer


class Refusal(OthelloError):
    """The engine answered a command with "?"."""


def command_words(command: Command, folder: Path | None = None) -> list[str]:
    """The program's full path, and then its arguments."""
    if isinstance(command, str):
        words = _split(command)
    else:
        parts = command if isinstance(command, list | tuple) else [command]
        words = [os.fsdecode(part) for part in parts if isinstance(part, str | os.PathLike)]
        words = words if len(words) == len(parts) else []
    if not words or any("\0" in word for word in words):
        raise OthelloError(
            "An engine's command must be text such as 'gtp-rhino -l 1', or a list of strings, "
            f"not {command!r:.80}."
        )
    return [_find_program(words[0], folder), *words[1:]]


class GtpProcess:
    """A running engine. It ends at `stop()`, when nothing refers to it, or when Python exits."""

    def __init__(self, words: list[str], timeout: float, folder: Path | None) -> None:
        self._timeout = timeout
        self._lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._complaints: deque[str] = deque(maxlen=3)
        try:
            # In a session of its own, whatever the engine starts can be ended along with it.
            pipe = subprocess.PIPE
            self._process = subprocess.Popen(
                words, stdin=pipe, stdout=pipe, stderr=pipe, cwd=folder, start_new_session=True
            )
        except OSError as error:
            raise OthelloError(f"it cannot be started: {error.strerror}.") from None
        self._silent = threading.Event()
        self.stop = weakref.finalize(self, _stop, self._process, self._silent)
        # Threads, because on Windows nothing else can wait for a pipe with a time limit.
        # They get no reference to `self`, which would keep it alive.
        for read, *arguments in (
            (_read_answers, self._process.stdout, self._lines),
            (_read_complaints, self._process.stderr, self._complaints, self._silent),
        ):
            threading.Thread(target=read, args=arguments, daemon=True).start()

    def ask(self, *commands: str) -> str:
        """The answer to the last command. They are sent together, which saves much waiting."""
        assert self._process.stdin is not None
        with contextlib.suppress(OSError):  # if the engine has died, reading will tell us how
            self._process.stdin.write("".join(f"{command}\n" for command in commands).encode())
            self._process.stdin.flush()
        answers = [self._answer(command) for command in commands]
        for command, answer in zip(commands, answers, strict=True):
            if answer.startswith("?"):
                raise Refusal(f"it refused {command!r}, saying {answer[1:].strip()[:200]!r}.")
        return answers[-1][1:].strip()

    def _answer(self, command: str) -> str:
        deadline = time.monotonic() + self._timeout
        lines: list[str] = []
        for _ in range(MOST_LINES):
            line = self._next_line(command, deadline)
            if lines and not line:
                return "\n".join(lines)
            if line and not lines and line[0] not in "=?":
                raise OthelloError(
                    f"it answered {command!r} with {line[:200]!r}, which is not GTP. "
                    "Some engines need an option to speak it."
                )
            if line:
                lines.append(line)
        raise OthelloError(f"its answer to {command!r} does not end.")

    def _next_line(self, command: str, deadline: float) -> str:
        while time.monotonic() < deadline:
            try:
                line = self._lines.get(timeout=0.1)  # Windows hears Ctrl-C only between waits
            except queue.Empty:
                continue
            if line is None:
                raise self._death(command)
            return line
        raise OthelloError(
            f"it did not answer {command!r} within {self._timeout:g} seconds. "
            "If it is only slow, give it a longer timeout."
        )

    def _death(self, command: str) -> OthelloError:
        self.stop()
        code = self._process.returncode
        how = f"signal {-code}" if code < 0 else f"exit code {code}"
        last_words = " ".join(self._complaints.copy())[-300:]
        return OthelloError(
            f"it stopped ({how}) before it answered {command!r}."
            + (f" Its last words were {last_words!r}." if last_words else "")
        )


def _split(command: str) -> list[str]:
    """Quotes keep words together. A backslash is just a backslash, as in a Windows path."""
    if os.path.isfile(command):
        return [command]
    words = shlex.shlex(command, posix=True)
    words.whitespace_split, words.escape, words.commenters = True, "", ""
    if sys.platform == "win32":
        words.quotes = '"'
    try:
        return list(words)
    except ValueError:
        raise OthelloError(f"The command {command!r} opens a quote and never closes it.") from None


def _find_program(program: str, folder: Path | None) -> str:
    path = os.path.expanduser(program)
    if folder and (found := shutil.which(folder / path)):
        return os.fspath(found)
    if found := shutil.which(path) or shutil.which(path, path=GAMES_FOLDER):
        return os.path.abspath(found)
    if os.path.exists(path):
        raise OthelloError(
            f"{program!r} is not a program that can be run. Check that it is executable, "
            "and give its folder too, as in './engine'."
        )
    raise OthelloError(
        f"Cannot find the program {program!r}. Install it or give its full path, "
        "in quotes if that has spaces."
    )


def _read_answers(pipe: IO[bytes], lines: queue.SimpleQueue) -> None:
    with pipe:
        # An engine that floods us is cut off, but only once an answer is sure to be too long.
        while lines.qsize() <= 2 * MOST_LINES and (line := pipe.readline(LONGEST_LINE)):
            lines.put(line.decode("utf-8-sig", "replace").strip())
    lines.put(None)


def _read_complaints(pipe: IO[bytes], last: deque[str], silent: threading.Event) -> None:
    """Keep reading, for an engine stands still once this pipe is full."""
    with pipe:
        while line := pipe.readline(LONGEST_LINE):
            last.append(line.decode(errors="replace").strip())
    silent.set()


def _stop(process: subprocess.Popen, silent: threading.Event) -> None:
    assert process.stdin is not None
    try:
        with contextlib.suppress(OSError), process.stdin:
            process.stdin.write(b"quit\n")
        silent.wait(0.3)  # a moment in which to leave by itself
    finally:
        with contextlib.suppress(OSError):
            if sys.platform == "win32":
                process.kill()
            else:
                os.killpg(process.pid, signal.SIGKILL)
        process.wait()
