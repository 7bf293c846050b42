"""`ol.Env` for other libraries' agents. docs/adapters.md shows how to use each."""

try:
    import gymnasium

    from othello_lib.adapters.two_players import pettingzoo_env
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        f"The adapters need {error.name}. In the course's folder, run: pip install '.[adapters]'",
        name=error.name,
    ) from None

gymnasium.register(
    "Othello-v0",
    entry_point="othello_lib.adapters.one_player:OthelloEnv",
    vector_entry_point="othello_lib.adapters.one_player:OthelloVectorEnv",
    # Each of these is a wrapper, which would hide `action_masks`. The env checks the order itself.
    order_enforce=False,
    disable_env_checker=True,
)

__all__ = ["pettingzoo_env"]
