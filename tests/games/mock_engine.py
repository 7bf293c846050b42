"""A small GTP engine that plays its first legal move: `mock_engine.py FOLDER HABIT`.

It logs its process id and every command in FOLDER. A bad habit shows in the first process only.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

folder, habit = Path(sys.argv[1]), sys.argv[2]
OTHER = {"black": "white", "white": "black"}
SQUARES = {"abcdefgh"[x] + str(y + 1): (x, y) for x in range(8) for y in range(8)}
STEPS = [(dx, dy) for dx in (-1, 0, 1) for dy in (-1, 0, 1) if dx or dy]
board, turn = {}, "black"


def flips(colour, square):
    found = []
    for dx, dy in STEPS if square not in board else ():
        run, at = [], (square[0] + dx, square[1] + dy)
        while board.get(at) == OTHER[colour]:
            run, at = [*run, at], (at[0] + dx, at[1] + dy)
        found += run if board.get(at) == colour else []
    return found


def first_move(colour):
    return next((name for name, square in SQUARES.items() if flips(colour, square)), "pass")


def play(colour, move):
    global turn
    if colour != turn and (habit == "needs-passes" or first_move(turn) != "pass"):
        return "? wrong color"
    if move == "pass":
        if habit != "needs-passes" or first_move(colour) != "pass":
            return "? syntax error"
    elif flipped := flips(colour, SQUARES[move]):
        board.update(dict.fromkeys([SQUARES[move], *flipped], colour))
    else:
        return "? illegal move"
    turn = OTHER[colour]
    return "="


def note_process(pid):
    with (folder / "pids").open("a") as pids:
        print(pid, file=pids)


def misbehave():
    if habit == "dies":
        print("out of \x1b[31mmemory", file=sys.stderr)
        sys.exit(3)
    if habit == "hangs":
        note_process(subprocess.Popen([sys.executable, "-c", "import time; time.sleep(99)"]).pid)
        (folder / "hanging").touch()
        time.sleep(99)
    if habit == "floods-stderr":
        sys.stderr.buffer.write(b"thinking \xff" * 300_000)
    while habit == "floods-stdout":
        print("= and so on")
    return habit.removeprefix("says ") if habit.startswith("says ") else None


def answer(command, *arguments):
    global board, turn
    if command == "clear_board":
        board = {(3, 3): "white", (4, 4): "white", (3, 4): "black", (4, 3): "black"}
        turn = "black"
    if command == "play":
        return play(*arguments)
    if command == "genmove":
        if is_first and (nonsense := misbehave()):
            return nonsense
        move = first_move(arguments[0])
        return play(arguments[0], move).replace("=", f"= {move.upper()}")
    return "=" if command in ("boardsize", "clear_board", "quit") else "? unknown command"


is_first = not (folder / "pids").exists()
note_process(os.getpid())
if habit == "windows":
    sys.stdout.reconfigure(encoding="utf-8-sig", newline="\r\n")
with (folder / "commands").open("a", buffering=1) as log:
    for line in sys.stdin:
        log.write(line)
        print(answer(*line.split()), end="\n\n", flush=True)
if habit == "lingers":
    time.sleep(99)
