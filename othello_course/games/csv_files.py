"""Tidy rows as a CSV file."""

import csv
import io
import os
import re
from collections.abc import Mapping, Sequence
from typing import Any

from othello_lib.errors import OthelloError
from othello_lib.files import as_path, write_whole


def save_csv(rows: Sequence[Mapping[str, Any]], path: str | os.PathLike) -> None:
    """Write a list of dicts, such as `league.rows()`, in UTF-8 with a column for each key.

    Text that a spreadsheet would run as a formula gets an apostrophe before it.
    """
    if not isinstance(rows, list | tuple) or not all(isinstance(row, Mapping) for row in rows):
        raise OthelloError(f"Expected a list of dicts, such as league.rows(), not {rows!r:.80}.")
    columns, text = list(dict.fromkeys(key for row in rows for key in row)), io.StringIO()
    csv.writer(text).writerow(map(_as_text, columns))
    # Quotes keep a name whole where a spreadsheet also parts cells at semicolons.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([_as_text(row.get(column)) for column in columns] for row in rows)
    # Without the byte-order mark, Excel reads the file in the computer's legacy code page.
    write_whole(as_path(path), text.getvalue().encode("utf-8-sig", errors="replace"))


def _as_text(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[=+\-@]|[\t\r]", cell) else cell
