"""A review in words, which the widget and the terminal share."""

from typing import NamedTuple

from othello_course.games.games import Game, counted, headline, printable
from othello_course.review.analysis import Analysis, Mistake, Turn

BAR = 10  # characters on each side of an even game


class Costliest(NamedTuple):
    heading: str
    moves: dict[int, str]  # a sentence for each move's number
    is_exact: bool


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


def standing(turn: Turn, judge: str | None) -> str:
    """Who is winning in this position."""
    margin = turn.black_margin
    if margin is not None:
        result = f"{'Black' if margin > 0 else 'White'} wins by {abs(margin)}"
        result = result if margin else "it is a draw"
        if not turn.position.is_over:
            return f"With perfect play {result}."
        if margin and turn.position.empties:
            discs, empties = sorted(turn.position.discs), turn.position.empties
            result += f": the discs are {discs[1]}-{discs[0]}, "
            result += f"and the winner also gets the {counted(empties, 'empty square')}"
        return f"In the end {result}."
    if turn.black_score is None or judge is None:
        return ""
    return f"Black's expected score is {turn.black_score:.2f}, as estimated by {printable(judge)}."


def costliest(analysis: Analysis) -> list[Costliest]:
    """Every mistake, costliest first. Estimates have another unit, and a list of their own."""
    played = analysis.turns[:-1]
    solved = [number for number, turn in enumerate(played, start=1) if turn.margins]
    unsolvable = sum(not turn.is_solvable for turn in played)
    lists = []
    if solved:
        heading = f"Mistakes from move {solved[0]} on, exactly"
        moves = {one.number: _exact(one) for one in analysis.exact_mistakes}
        lists.append(Costliest(_with_count(heading, moves), moves, is_exact=True))
    if unsolvable and analysis.judge is None:
        why = "No estimates: they take a trained agent with no exact ending, such as 'champion'."
        lists.append(Costliest(why, {}, is_exact=False))
    elif unsolvable:
        judge = printable(str(analysis.judge))
        heading = f"Doubtful moves up to move {unsolvable}, only estimated by {judge}"
        moves = {one.number: _estimated(one) for one in analysis.estimated_mistakes}
        lists.append(Costliest(_with_count(heading, moves), moves, is_exact=False))
    return lists


def as_text(analysis: Analysis) -> str:
    """The whole review: a row for each position, with a sideways graph, then the mistakes."""
    names = [printable(name, 24) for name in analysis.advisers]
    graph = f"{'White':<{BAR}} {'Black':>{BAR}}"
    rows = [["Move", "Side", "Played", *names, "Perfect", "Black", graph]]
    rows += [_row(number, turn, analysis) for number, turn in enumerate(analysis.turns, start=1)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    key = "Black, before the move: the final margin with perfect play, where it is signed."
    key += "\nA margin gives the winner any squares that stay empty."
    if analysis.judge is not None:
        key += f"\nElsewhere, {printable(analysis.judge)}'s estimate of the score, from 0 to 1."
    last = analysis.turns[-1]
    ending = [str(last.position), standing(last, analysis.judge), margins_text(last)]
    lists = [
        "\n".join([heading, *(f"  {line}" for line in moves.values())])
        for heading, moves, _ in costliest(analysis)
    ]
    parts = [title(analysis), "\n".join(table), key, "\n".join(filter(None, ending)), *lists]
    return "\n\n".join(parts)


def margins_text(turn: Turn) -> str:
    margins = ", ".join(f"{move} {margin:+}" for move, margin in turn.margins.items())
    return margins and f"Final margins for {str(turn.position.to_move).title()}: {margins}."


def perfect_move(turn: Turn) -> str:
    """A best move, and the one that was played if it is among them. "" if it is not solved."""
    return max(turn.margins, key=lambda move: (turn.margins[move], move == turn.played), default="")


def _with_count(heading: str, moves: dict[int, str]) -> str:
    return f"{heading} ({len(moves)}):" if moves else f"{heading}: none."


def _row(number: int, turn: Turn, analysis: Analysis) -> list[str]:
    margin, score = turn.black_margin, turn.black_score
    value = f"{margin:+}" if margin is not None else "" if score is None else f"{score:.2f}"
    lead = 0 if score is None else round((2 * score - 1) * BAR)
    return [
        "End" if turn.position.is_over else f"{number:>4}",
        (turn.position.to_move or "").title(),
        turn.played or "",
        *(turn.choices.get(name, "") for name in analysis.advisers),
        perfect_move(turn),
        f"{value:>5}",
        "" if score is None else f"{'#' * -lead:>{BAR}}|{'#' * lead}",
    ]


def _estimated(mistake: Mistake) -> str:
    return f"{_move(mistake)} may have cost {mistake.cost:.2f} of a win. Try: {mistake.better}"


def _exact(mistake: Mistake) -> str:
    had, has = _outcome(mistake.better_value), _outcome(mistake.played_value)
    turned = "" if had == has else f", from {had} to {has}"
    discs = counted(round(mistake.cost), "disc")
    return f"{_move(mistake)} cost {discs}{turned}. Best: {mistake.better}"


def _move(mistake: Mistake) -> str:
    return f"{mistake.number}. {mistake.colour.title()}'s {mistake.played}"


def _outcome(margin: float) -> str:
    return "a win" if margin > 0 else "a loss" if margin < 0 else "a draw"
