"""Where modules used to be, so that programs and notebooks written for a release keep working."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "game.records": "records",
    "game.records.games": "records.games",
    "game.records.reading": "records.reading",
    "learn.exploration": "tuned.exploration",
    "learn.lspi": "tuned.lspi",
    "learn.lspi.agents": "learn.linear",
    "learn.lspi.features": "learn.features",
    "learn.lspi.fitting": "tuned.lspi.fitting",
    "learn.lspi.samples": "tuned.lspi.samples",
    "learn.lspi.solving": "tuned.lspi.solving",
    "learn.models": "tuned.models",
    "learn.models.ntuples": "toolbox",
    "learn.network": "tuned.perceptrons",
    "learn.rules": "tuned.targets",
    "play.gtp": "records.gtp",
    "play.player_files": "records.player_files",
    "play.review": "records.analysis",
    "studies.records": "studies.storage",
}
_NEW_NAME = {f"othello_lib.{old}": f"othello_lib.{new}" for old, new in MOVED.items()}


class _Forwarder(MetaPathFinder, Loader):
    """An old module is imported only when asked for, and hands out the new one's contents."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if name in _NEW_NAME else None

    def exec_module(self, module: ModuleType) -> None:
        new = vars(import_module(_NEW_NAME[module.__name__]))
        vars(module).update({name: new[name] for name in new if not name.startswith("__")})


sys.meta_path.append(_Forwarder())
