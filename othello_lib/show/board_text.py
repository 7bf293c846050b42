"""What a board says about its game."""

from othello_lib.show.board_game import BoardGame, Seats, humans_in
from othello_lib.show.board_menu import HUMAN


def status(game: BoardGame) -> str:
    """Whose turn it is, or who won."""
    colour = game.ply.position.to_move
    if colour is None:
        black, white = game.ply.position.discs
        score = f"{max(black, white)}–{min(black, white)}"
        if black == white:
            return f"Game over. A draw, {score}."
        winner = _who(game.ply.seats, "black" if black > white else "white")
        return f"Game over. {winner} {'win' if winner == 'You' else 'wins'} {score}."
    if game.looking_back:
        return f"Looking back. {colour.title()} to move."
    if game.humans == [colour]:
        return f"Your move, as {colour.title()}."
    if game.step_is_due and game.humans:
        return f"{_who(game.seats, colour)} is thinking…"
    return f"{_who(game.seats, colour)} to move."


def news(game: BoardGame) -> str:
    """What has just happened. After a pass an agent moves twice, and both moves are told."""
    colour, seats = game.ply.colour, game.ply.seats
    if colour is None:
        if game.mover and not game.humans:
            return "Press Play to watch, or Step for one move."
        return "Click a dotted square, or use the arrow keys." if game.mover == HUMAN else ""
    moves = [game.ply.move]
    for earlier in reversed(game.history[: game.shown]):
        if seats.get(colour, HUMAN) == HUMAN or (earlier.colour, earlier.seats) != (colour, seats):
            break
        moves.insert(0, earlier.move)
    played = f"{_who(seats, colour)} played {', then '.join(map(str, moves))}."
    other = _who(seats, "white" if colour == "black" else "black")
    if game.ply.position.to_move == colour:
        return f"{played} {other} {'have' if other == 'You' else 'has'} no move and must pass."
    return f"{other} had to pass. {played}" if len(moves) > 1 else played


def _who(seats: Seats, colour: str) -> str:
    if humans_in(seats) == [colour]:
        return "You"
    if seats.get(colour, HUMAN) == HUMAN:
        return colour.title()
    return f"{colour.title()} ({seats[colour]})"
