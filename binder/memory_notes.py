"""Tells the learner what the memory guard did, in the output of a cell.

The server leaves a note in a folder. Every kernel loads this module, and looks there whenever it
runs a cell. A note is shown in the notebook that runs next, and in the one that lost its kernel.
"""

import hashlib
import os
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

FOLDER = "OTHELLO_MEMORY_NOTES"  # the environment variable that names the folder
ADVICE = {
    "own": "Your code is kept, but its variables are gone. Use Run > Run All Above Selected Cell.",
    "others": "Your code there is kept. To go on with it, run its cells again from the top.",
}


def notebook_name(variables: Mapping[str, str]) -> str:
    return Path(variables.get("JPY_SESSION_NAME") or "a console").name


def leave(folder: Path, notebook: str, news: str) -> None:
    for reader, advice in ADVICE.items():
        draft = folder / "draft"
        with suppress(OSError):  # a full disk must not keep the guard from freeing memory
            draft.write_text(f"{news}\n{advice}", encoding="utf-8")
            draft.replace(_note(folder, notebook, reader))


def show(_cell: object = None) -> None:
    folder, notebook = Path(os.environ[FOLDER]), notebook_name(os.environ)
    _note(folder, notebook, "others").unlink(missing_ok=True)
    for note in [_note(folder, notebook, "own"), *folder.glob("*.others")]:
        with suppress(FileNotFoundError):
            print(note.read_text(encoding="utf-8"), file=sys.stderr, flush=True)
            note.unlink()


def load_ipython_extension(shell: Any) -> None:
    shell.events.register("pre_run_cell", show)
    shell.events.register("post_run_cell", show)


def _note(folder: Path, notebook: str, reader: str) -> Path:
    return folder / f"{hashlib.sha256(os.fsencode(notebook)).hexdigest()}.{reader}"
