"""Draw the README's moving picture, docs/training.svg: python -m tools.front_picture

Lesson 03's agent trains, while its values of one position change. Then it plays a game.
"""

import othello_lib as ol
from othello_course.places import COURSE
from othello_lib.agents import td
from othello_lib.files import write_whole
from othello_lib.show.live_curve import live_curve
from othello_lib.show.picture import Picture

GAMES = 30_000
WATCHED = ol.Position.from_moves("d3 c3 b3 b2 f5 f4 f3 d6")
SECONDS_A_FRAME = 0.6
WIDTH, HEIGHT = 540, 470


def frame(run: ol.Run, position: ol.Position, title: str) -> str:
    """The learning curve above a board, which has the agent's values on Black's turn."""
    values = ol.move_values(run, position) if position.to_move == "black" else None
    board = ol.draw(position, values=values, title=title)
    return f'{live_curve(run).svg}<g transform="translate(70 145)">{board.svg}</g>'


def animated(frames: list[str]) -> Picture:
    """One picture that shows the frames in turn. Where nothing moves, it shows the last."""
    body = ""
    for n, content in enumerate(frames):
        shown = "inline" if n == len(frames) - 1 else "none"
        body += (
            f'<g display="{shown}"><animate attributeName="display" values="none;inline;none" '
            f'keyTimes="0;{n / len(frames):.4f};{(n + 1) / len(frames):.4f}" calcMode="discrete" '
            f'dur="{SECONDS_A_FRAME * len(frames):g}s" repeatCount="indefinite"/>{content}</g>'
        )
    return Picture(body, "An agent trains and plays", WIDTH, HEIGHT, f"0 0 {WIDTH} {HEIGHT}")


def main() -> None:
    tested: dict[int, ol.Run] = {}
    run = ol.train(
        td.make_agent, games=GAMES, callback=lambda run: tested.setdefault(run.curve.games[-1], run)
    )
    frames = [frame(each, WATCHED, f"After {n:,} games") for n, each in tested.items()]
    position = WATCHED
    while not position.is_over:
        mover = run if position.to_move == "black" else "heur"
        position = position.play(ol.best_move(mover, position))
        if position.to_move != "white":
            frames.append(frame(run, position, "It plays Black against HEUR"))
    write_whole(COURSE / "docs" / "training.svg", animated(frames + frames[-1:] * 2).svg.encode())


if __name__ == "__main__":
    main()
