"""The players in a board's menus."""

from collections.abc import Container, Iterable, Mapping
from functools import cache
from typing import Any

from othello_lib import lazy
from othello_lib.learn import roster

HUMAN = "human"


class Menu(dict[str, Any]):
    """A dict from each player's name to anything that `ol.player` takes."""

    def __init__(self) -> None:
        super().__init__((name, name) for name in [HUMAN, *lazy.MENU])
        # A player is loaded on first use, so that a long menu costs nothing.
        self.player = cache(lambda name: roster.player(self[name]).renamed(name))
        self.move_values = cache(lambda name, at: roster.move_values(self.player(name), at))

    def add(self, who: Any, name: str | None = None) -> str:
        """Add a player if it is new, and return its name in the menu."""
        if name is None:
            for known, given in self.items():
                if given is who or (isinstance(who, str) and known in (who, who.strip().lower())):
                    return known
        name = unique_name(name or roster.player(who).name, self)
        self[name] = who
        return name

    def add_all(self, players: Any) -> list[str]:
        """Add a dict from name to player, a list of players, or just one."""
        if isinstance(players, Mapping):
            return [self.add(who, str(name)) for name, who in players.items()]
        is_many = isinstance(players, Iterable) and not isinstance(players, str)
        return [self.add(who) for who in (players if is_many else [players])]


def unique_name(name: str, taken: Container[str]) -> str:
    """The name, with "(2)", "(3)" and so on after it if it is taken."""
    unique, copies = name, 1
    while unique in taken:
        copies += 1
        unique = f"{name} ({copies})"
    return unique
