"""A review in words, which the widget and the terminal share."""

from collections.abc import Iterator

from othello_course.games.games import Game, counted, headline, printable
from othello_course.review.analysis import Analysis, Turn
from othello_course.text import aligned

BAR = 10  # characters on each side of an even game


def title(analysis: Analysis) -> str:
    return f"Game {analysis.game.number}: {headline(analysis.game)}"


def missing_names(file_name: str, game: Game, remedy: str = "Put {} in the same folder.") -> str:
    """Why a game from a WTHOR file is nameless, or "" if it is not."""
    names = {"WTHOR.JOU": game.black or game.white, "WTHOR.TRN": game.event}
    missing = " and ".join(file for file in names if not names[file])
    if not missing or not file_name.lower().endswith(".wtb"):
        return ""
    why = "A WTHOR file has only numbers for its players and tournaments."
    return f"{why} {remedy.format(f'the names, {missing},')}"


def standing(turn: Turn, analysis: Analysis) -> str:
    """Who is winning in this position."""
    margin, position = turn.black_margin, turn.position
    if margin is None:
        if not turn.estimates:
            return ""
        estimator = printable(analysis.estimator)
        return f"Black's expected score is {turn.black_score:.2f}, as estimated by {estimator}."
    result = f"{'Black' if margin > 0 else 'White'} wins by {abs(margin)}"
    if not margin:
        result = "it is a draw"
    elif position.is_over and position.empties:
        result += (
            f": the discs are {max(position.discs)}-{min(position.discs)}, "
            f"and the winner also gets the {counted(position.empties, 'empty square')}"
        )
    return f"In the end {result}." if position.is_over else f"With perfect play {result}."


def costliest(analysis: Analysis) -> Iterator[tuple[str, list[Turn]]]:
    """A heading and the mistakes under it: first the exact ones, and then the estimated ones."""
    played = analysis.turns[:-1]
    if solved := [turn.number for turn in played if turn.margins]:
        yield _with_count(f"Mistakes from move {solved[0]} on, exactly", analysis.mistakes(True))
    unsolvable = sum(not turn.is_solvable for turn in played)
    if unsolvable and analysis.estimator:
        estimator = printable(analysis.estimator)
        heading = f"Doubtful moves up to move {unsolvable}, only estimated by {estimator}"
        yield _with_count(heading, analysis.mistakes(False))
    elif unsolvable:
        why = "No estimates: they take a trained agent with no exact ending, such as 'champion'."
        yield why, []


def mistake(turn: Turn) -> str:
    """What the move cost, and a better one."""
    move = f"{turn.number}. {turn.mover}'s {turn.played}"
    if not turn.margins:
        return f"{move} may have cost {turn.cost:.2f} of a win. Try: {turn.best}"
    had, has = _outcome(turn.margins[turn.best]), _outcome(turn.margins[turn.played])
    turned = "" if had == has else f", from {had} to {has}"
    return f"{move} cost {counted(round(turn.cost), 'disc')}{turned}. Best: {turn.best}"


def as_text(analysis: Analysis) -> str:
    """The whole review: a row for each position, with a sideways graph, then the mistakes."""
    names = [printable(name, 24) for name in analysis.advisers]
    graph = f"{'White':<{BAR}} {'Black':>{BAR}}"
    rows = [["Move", "Side", "Played", *names, "Perfect", "Black", graph]]
    rows += [_row(turn, analysis) for turn in analysis.turns]
    lines = [f"{title(analysis)}\n", *aligned(rows)]
    lines += [
        "\nBlack, before the move: the final margin with perfect play, where it is signed.",
        "A margin gives the winner any squares that stay empty.",
    ]
    if estimator := printable(analysis.estimator):
        lines.append(f"Elsewhere, {estimator}'s estimate of the score, from 0 to 1.")
    last = analysis.turns[-1]
    lines += [f"\n{last.position}", standing(last, analysis)]
    if margins := ", ".join(f"{move} {margin:+}" for move, margin in last.margins.items()):
        lines.append(f"Final margins for {last.mover}: {margins}.")
    for heading, turns in costliest(analysis):
        lines += [f"\n{heading}", *(f"  {mistake(turn)}" for turn in turns)]
    return "\n".join(filter(None, lines))


def _with_count(heading: str, turns: list) -> tuple[str, list]:
    return f"{heading} ({len(turns)}):" if turns else f"{heading}: none.", turns


def _row(turn: Turn, analysis: Analysis) -> list[str]:
    value = graph = ""
    if (score := turn.black_score) is not None:
        value = f"{score:5.2f}" if turn.black_margin is None else f"{turn.black_margin:+5}"
        lead = round((2 * score - 1) * BAR)
        graph = f"{'#' * -lead:>{BAR}}|{'#' * lead}"
    number = f"{turn.number:>4}" if turn.mover else "End"
    choices = [turn.choices.get(name, "") for name in analysis.advisers]
    perfect = turn.best if turn.margins else ""
    return [number, turn.mover, turn.played, *choices, perfect, value, graph]


def _outcome(margin: int) -> str:
    return "a win" if margin > 0 else "a loss" if margin < 0 else "a draw"
