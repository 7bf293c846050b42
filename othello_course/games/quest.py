"""Othello Quest's JSON: {"players": [{"name": "Ann"}, …], "position": {"moves": [{"m": "f5"}]}}"""

import json
import re
from collections.abc import Iterator
from typing import Any

from othello_course.games.transcript import Transcript, read_moves

BEGINNING = re.compile(r'[\s\[]*+\{\s*+"\w++"\s*+:')
_RECORD = re.compile(r"[^\s,\[\]]")  # games come alone, in a list, or one after another


def transcripts(text: str) -> Iterator[Transcript]:
    at = 0
    while found := _RECORD.search(text, at):
        try:
            record, at = json.JSONDecoder().raw_decode(text, found.start())
        except (ValueError, RecursionError) as error:
            yield Transcript(fault=f"The JSON is damaged or cut off from here on: {error}.")
            return
        try:
            yield _transcript(record)
        except (LookupError, TypeError, AttributeError, ValueError):
            yield Transcript(fault="This JSON is not a game as Othello Quest writes it.")


def _transcript(record: Any) -> Transcript:
    position = record["position"]
    moves = (entry["m"] for entry in position["moves"] if "m" in entry)  # or only a clock's time
    game = read_moves(" ".join("pass" if move == "-" else move for move in moves))
    players = record.get("players") or [{}, {}]
    black, white = (str(each.get("name") or each.get("id", "")) for each in players)
    tags = {"black": black, "white": white, "size": str(position.get("size", ""))}
    for name, value in position.items():
        if value and "start" in name.lower():
            tags["board"] = str(value)
    return game.with_tags(tags)
