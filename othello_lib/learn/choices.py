"""The settings that a `make_agent` was given, as the line of text that a run keeps."""

import ast
import re
from collections.abc import Mapping
from typing import Any

from othello_lib.errors import OthelloError

LONGEST = 200  # characters of one value


def write_choices(choices: Mapping[str, Any]) -> str:
    """Such as "gamma=0.5, optimiser=sgd"."""
    return ", ".join(f"{name}={_in_words(choices[name])}" for name in sorted(choices))


def read_choices(text: str) -> dict[str, Any]:
    """Each setting's value, or `...` where the text does not hold it, as for a function."""
    written: dict[str, str] = {}
    name = ""
    for piece in re.split(r", (?=\w+=)", text) if text else []:
        if name and _is_unfinished(written[name]):
            written[name] += f", {piece}"
        else:
            name, _, value = piece.partition("=")
            written[name] = value
    return {name: _literal(value) for name, value in written.items()}


def restore_choices(text: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """The settings of a run, with those that are given again in their place."""
    choices = read_choices(text) | dict(given)
    if lost := [name for name, value in choices.items() if value is ...]:
        raise OthelloError(
            f"Give the run's {' and '.join(lost)} again: it keeps only numbers, texts and short "
            f"lists of them. It had {text}."
        )
    return choices


def _in_words(value: object) -> str:
    """The same in every process, so without any address in memory."""
    text = repr(value)
    if " at 0x" in text:
        return getattr(value, "__name__", type(value).__name__)
    return text[:LONGEST]


def _is_unfinished(value: str) -> bool:
    """Whether the text stops inside a string or brackets, as "MLP(outputs='moves'" does."""
    if len(value) >= LONGEST or _literal(value) is not ...:
        return False
    opened, closed = (sum(map(value.count, brackets)) for brackets in ("([{", ")]}"))
    return opened > closed or value.startswith(("'", '"'))


def _literal(value: str) -> Any:
    try:
        return ast.literal_eval(value) if len(value) < LONGEST else ...
    except (SyntaxError, ValueError, TypeError):
        return ...
