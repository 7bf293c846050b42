"""The players in a board's menus."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from othello_lib import lazy, roster
from othello_lib.errors import OthelloError
from othello_lib.play.player import Player


@dataclass(eq=False)
class Entry:
    """One line of the menu. `spec` is anything that `ol.player` takes."""

    name: str
    label: str
    spec: Any

    @property
    def is_human(self) -> bool:
        return self.spec is None

    @cached_property
    def player(self) -> Player:
        """Loaded on first use, so that a long menu costs nothing."""
        return roster.player(self.spec)

    def can_play(self, size: int) -> bool:
        try:
            return self.is_human or self.player.on_board(size).size == size
        except OthelloError:
            return False


def standard_menu() -> list[Entry]:
    agents = [Entry(name, label, name) for name, label in lazy.MENU.items()]
    return [Entry("human", "Human", None), *agents]


def enter(menu: list[Entry], spec: Any, name: str | None = None) -> Entry:
    """The menu's entry for this player, which is added if it is new."""
    if name is None:
        for entry in menu:
            if _stands_for(entry, spec):
                return entry
    player = roster.player(spec)
    name = unique = player.name if name is None else name
    copies = 1
    while any(unique == entry.name for entry in menu):
        copies += 1
        unique = f"{name} ({copies})"
    menu.append(Entry(unique, unique, spec))
    menu[-1].player = player
    return menu[-1]


def enter_all(menu: list[Entry], specs: Any) -> list[Entry]:
    """Add a dict from name to player, a list of players, or just one."""
    if isinstance(specs, Mapping):
        return [enter(menu, spec, str(name)) for name, spec in specs.items()]
    is_many = isinstance(specs, Iterable) and not isinstance(specs, str)
    return [enter(menu, spec) for spec in (specs if is_many else [specs])]


def _stands_for(entry: Entry, spec: Any) -> bool:
    if isinstance(spec, str):
        return entry.name in (spec, spec.strip().lower()) or entry.spec is spec
    return entry.spec is spec and not entry.is_human
