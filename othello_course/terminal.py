"""Printing that survives a closed pipe, a full disk and a terminal without UTF-8."""

import errno
import os
import shutil
import sys

from othello_lib import OthelloError

_IN_ASCII = {"−": "-", "±": "+/-"}


def say(text: str) -> None:
    """Print in whatever encoding the output has: on Windows that is often not UTF-8."""
    encoding = sys.stdout.encoding or "utf-8"
    for sign, plain in _IN_ASCII.items():
        if not sign.encode(encoding, "ignore"):
            text = text.replace(sign, plain)
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except OSError as error:
        # Python flushes once more as it exits, and would fail there with a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno in (errno.EPIPE, errno.EINVAL):  # the second is Windows' closed pipe
            raise BrokenPipeError from None
        raise OthelloError(f"Cannot write the output: {error.strerror}.") from None


def show_in_passing(text: str) -> None:
    """Overwrite the terminal's last line. One that wrapped could not be overwritten."""
    if sys.stderr.isatty():
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{text[:width]:{width}}\r", end="", file=sys.stderr, flush=True)
