"""Another program, run as a child process and spoken to in the Go Text Protocol.

A command is one line. The answer begins with "=", or "?" for a refusal, and ends with a blank line.
"""

import os
import shlex
import shutil
import signal
import sys
import time
import weakref
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from subprocess import PIPE, Popen
from threading import Thread
from typing import Any

from othello_lib.errors import OthelloError

Command = str | os.PathLike | Sequence[str | os.PathLike]

GAMES_FOLDER = "/usr/games"  # where Debian puts engines. It is often missing from PATH.
LONGEST_LINE = 1000
MOST_LINES = 2000  # in one answer


class Refusal(OthelloError):
    """The engine answered a command with "?"."""


def command_words(command: Command, folder: Path | None = None) -> list[str]:
    """The program's full path, and then its arguments."""
    words: Any = _split(command) if isinstance(command, str) else command
    words = words if isinstance(words, list | tuple) else [words]
    if not words or any(not isinstance(w, str | os.PathLike) or "\0" in str(w) for w in words):
        raise OthelloError(
            "An engine's command must be text such as 'gtp-rhino -l 1', or a list of strings, "
            f"not {command!r:.80}."
        )
    program, *arguments = map(os.fsdecode, words)
    return [_find_program(program, folder), *arguments]


class GtpProcess:
    """A running engine. It ends at `stop()`, when nothing refers to it, or when Python exits."""

    def __init__(self, words: list[str], timeout: float, folder: Path | None) -> None:
        self._timeout = timeout
        self._lines: SimpleQueue[str | None] = SimpleQueue()
        self._complaints: deque[str] = deque(maxlen=3)
        try:
            # In a session of its own, whatever the engine starts can be ended along with it.
            self._process: Any = Popen(
                words, stdin=PIPE, stdout=PIPE, stderr=PIPE, cwd=folder, start_new_session=True
            )
        except OSError as error:
            raise OthelloError(f"it cannot be started: {error.strerror}.") from None
        # Threads, because on Windows nothing else can wait for a pipe with a time limit.
        # They get no reference to `self`, which would keep it alive.
        Thread(target=_read_answers, args=(self._process.stdout, self._lines), daemon=True).start()
        # An engine stands still once this pipe is full, so it is read to the end.
        complaints = _lines_of(self._process.stderr)
        listener = Thread(target=self._complaints.extend, args=[complaints], daemon=True)
        listener.start()
        self.stop = weakref.finalize(self, _stop, self._process, listener)

    def ask(self, *commands: str) -> str:
        """The answer to the last command. They are sent together, which saves much waiting."""
        with suppress(OSError):  # if the engine has died, reading will tell us how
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
            if line:
                lines.append(line)
                if lines[0][0] not in "=?":
                    raise OthelloError(
                        f"it answered {command!r} with {line[:200]!r}, which is not GTP. "
                        "Some engines need an option to speak it."
                    )
        raise OthelloError(f"its answer to {command!r} does not end.")

    def _next_line(self, command: str, deadline: float) -> str:
        while time.monotonic() < deadline:
            with suppress(Empty):
                line = self._lines.get(timeout=0.1)  # Windows hears Ctrl-C only between waits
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
    """The command's words. Quotes keep words together. A backslash is just a backslash."""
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


def _lines_of(pipe: Any) -> Iterator[str]:
    with pipe:
        while line := pipe.readline(LONGEST_LINE):
            yield line.decode("utf-8-sig", "replace").strip()


def _read_answers(pipe: Any, lines: SimpleQueue) -> None:
    for line in _lines_of(pipe):
        lines.put(line)
        if lines.qsize() > 2 * MOST_LINES:  # a flood, which is sure to be too long an answer
            break
    lines.put(None)


def _stop(process: Any, listener: Thread) -> None:
    try:
        with suppress(OSError), process.stdin:
            process.stdin.write(b"quit\n")
        listener.join(0.3)  # a moment in which to leave by itself
    finally:
        with suppress(OSError):
            if sys.platform == "win32":
                process.kill()
            else:
                os.killpg(process.pid, signal.SIGKILL)
        process.wait()
