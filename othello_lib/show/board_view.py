"""A game as plain data for board.js to draw. Every sentence about the game is made here."""

from typing import Any

from othello_lib.game.bitboards import SQUARE_NAMES
from othello_lib.show.board_game import BoardGame, Seats, humans_in

OTHER = {"black": "white", "white": "black"}


def view_of(game: BoardGame) -> dict[str, Any]:
    position = game.position
    return {
        "position": position.to_text(),
        "size": position.size,
        "discs": {square: position.disc_at(square) for square in SQUARE_NAMES},
        "score": dict(zip(("black", "white"), position.discs, strict=True)),
        "toMove": position.to_move,
        "legal": list(position.legal_moves),
        "lastMove": last_move(game),
        "moves": list(game.moves),
        "shown": game.shown,
        "players": {colour: entry.name for colour, entry in game.players.items()},
        "status": _status(game),
        "news": _news(game),
        "passed": _who_passed(game) is not None,
        "canClick": position.to_move in game.humans,
        "canUndo": game.undo_point is not None,
        "watching": not game.humans,
        "stuck": bool(game.failure),
        "stepIsDue": game.step_is_due,
    }


def last_move(game: BoardGame) -> str | None:
    return game.moves[game.shown - 1] if game.shown else None


def _status(game: BoardGame) -> str:
    colour = game.position.to_move
    if colour is None:
        return _result(game)
    if game.looking_back:
        return f"Looking back. {colour.title()} to move."
    if game.humans == [colour]:
        return f"Your move, as {colour.title()}."
    if game.step_is_due and game.humans:
        return f"{_who(game.players, colour)} is thinking…"
    return f"{_who(game.players, colour)} to move."


def _result(game: BoardGame) -> str:
    black, white = game.position.discs
    score = f"{max(black, white)}–{min(black, white)}"
    if black == white:
        return f"Game over. A draw, {score}."
    winner = _who(_seats_then(game), "black" if black > white else "white")
    return f"Game over. {winner} {'win' if winner == 'You' else 'wins'} {score}."


def _news(game: BoardGame) -> str:
    """What has just happened. After a pass an agent moves twice, and both moves are told."""
    if game.shown == 0:
        if game.mover is None:
            return ""
        if not game.humans:
            return "Press Play to watch, or Step for one move."
        return "Click a dotted square, or use the arrow keys." if game.mover.is_human else ""
    colour, seats = str(game.positions[game.shown - 1].to_move), _seats_then(game)
    first = game.shown - 1
    while first > 0 and game.positions[first - 1].to_move == colour:
        if not seats or seats[colour].is_human or game.seated[first - 1] != seats:
            break
        first -= 1
    news = f"{_who(seats, colour)} played {', then '.join(game.moves[first : game.shown])}."
    passer = _who_passed(game)
    if passer is not None:
        who = _who(seats, passer)
        return f"{news} {who} {'have' if who == 'You' else 'has'} no move and must pass."
    if first < game.shown - 1:
        return f"{_who(seats, OTHER[colour])} had to pass. {news}"
    return news


def _who_passed(game: BoardGame) -> str | None:
    colour = game.position.to_move
    if colour and game.shown and game.positions[game.shown - 1].to_move == colour:
        return OTHER[colour]
    return None


def _seats_then(game: BoardGame) -> Seats:
    """Who sat where at the last move on view. A later change of players rewrites no history."""
    return game.seated[game.shown - 1] if game.shown else game.players


def _who(seats: Seats, colour: str) -> str:
    if humans_in(seats) == [colour]:
        return "You"
    if not seats or seats[colour].is_human:
        return colour.title()
    return f"{colour.title()} ({seats[colour].name})"
