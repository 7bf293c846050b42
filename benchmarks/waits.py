"""Time the manual's calls, each in a new process: the first time ever, and then again."""

import argparse
import os
import subprocess
import sys
import tempfile

PREAMBLE = """
import shutil, othello_lib as ol
from othello_lib.agents import td

def othello(words):
    from othello_course.commands.cli import main
    assert main(words.split()) == 0

def entry(method):
    from othello_course.stored_players import stored_agent_path
    return shutil.copy(stored_agent_path(f"methods/{method}"), f"{method}.npz")

def most_discs(position):
    side = position.to_move == "white"
    return {move: position.play(move).discs[side] for move in position.legal_moves}

def whole_game():
    position, moves = ol.Position(), []
    while not position.is_over:
        moves.append(position.legal_moves[len(position.legal_moves) // 2])
        position = position.play(moves[-1])
    with open("game.txt", "w") as file:
        print(*moves, file=file)
    return file.name
"""
ROWS = {
    "import": "",
    "board": "ol.Board('self-taught', colour='white')",
    "alphazero": "ol.best_move('alphazero', ol.Position())",
    "match": "ol.match('heur', 'rand')",
    "python": "ol.match(most_discs, most_discs)",
    "td": "ol.train(td.make_agent, games=100)",
    "q": "ol.train('q', opponent='heur', games=200_000)",
    "probe": "assert ol.probe(td.make_agent)",
    "field": "ol.league({'mine': entry('td')}, field=True).ratings",
    "review": "othello(f'review {whole_game()}')",
    "report": "othello('report van-der-ree')",
    "handout": "othello('handout 04 --seed 7301 --out week-6')",
    "class": "entry('q'); entry('td'); othello('league .')",
}


def processor_seconds(code: str, cache: str) -> float:
    """The processor time of a new process that runs the code, with that of its children."""
    settings = {"JAX_COMPILATION_CACHE_DIR": cache, "PJRT_NPROC": "1", "OPENBLAS_NUM_THREADS": "1"}
    settings["JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS"] = "0"
    command = [sys.executable, "-c", PREAMBLE + code]
    before = sum(os.times()[2:4])
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(command, cwd=folder, env=os.environ | settings, capture_output=True)
    if done.returncode:
        sys.exit(done.stderr.decode())
    return sum(os.times()[2:4]) - before


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.waits", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=ROWS, default=ROWS)
    for name in parser.parse_args().only:
        with tempfile.TemporaryDirectory() as cache:
            first, again = (processor_seconds(ROWS[name], cache) for _ in range(2))
        print(f"{name:10}{first:5.1f} s the first time ever, {again:4.1f} s again", flush=True)


if __name__ == "__main__":
    main()
