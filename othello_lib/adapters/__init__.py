"""`ol.Env` for other libraries' agents, and pgx's games for ours. See docs/adapters.md."""

from contextlib import suppress
from typing import Any

from othello_lib.adapters.pgx_games import from_pgx

with suppress(ModuleNotFoundError):  # whoever calls `gymnasium.make` has it
    import gymnasium

    gymnasium.register(
        "Othello-v0",
        entry_point="othello_lib.adapters.one_player:OthelloEnv",
        vector_entry_point="othello_lib.adapters.one_player:OthelloVectorEnv",
        # Each of these is a wrapper, which would hide `action_masks`. The env checks the order.
        order_enforce=False,
        disable_env_checker=True,
    )

__all__ = ["from_pgx", "pettingzoo_env"]


def __getattr__(name: str) -> Any:
    if name != "pettingzoo_env":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    try:
        from othello_lib.adapters.two_players import pettingzoo_env
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            f"{name} needs {error.name}. In the course's folder, run: pip install '.[adapters]'",
            name=error.name,
        ) from None
    return pettingzoo_env
