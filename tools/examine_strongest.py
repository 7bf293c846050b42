"""Measure what is missing from data/strongest.json: python -m tools.examine_strongest

It takes --published FILE as tools.play_league does, and can be stopped and started again.
"""

import argparse
import json
import re
from itertools import product
from typing import Any

import loky
import numpy as np
import psutil

import othello_lib as ol
from othello_course.places import DATA
from othello_course.studies.endgame_errors import endgame_errors, endgames
from othello_course.studies.field import STRONGEST_FILE
from othello_lib import files
from othello_lib.play.match import Match
from othello_lib.play.player import Player
from tools.measure_binder import computing_time
from tools.play_league import PUBLISHED, find_player, fingerprint, written_match

SUMMIT_ENGINE = "rhino-5"
TESTERS = ("rand", "greedy", "heur", "bench", PUBLISHED)
TESTS = [
    *product(("champion", "champion-1"), TESTERS, ("standard", "unseen")),
    *product(
        ("alphazero/network", "alphazero", "alphazero-simulations-256"),
        ["champion-1"],
        ["standard"],
    ),
]
IN_ENDGAMES = ("champion", "champion-1", "alphazero/network", "alphazero")
CLIMBER = "champion-depth-8+exact-18"  # as far as the library can search and solve
SUMMIT_GAMES = 100


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--published", metavar="FILE")
    parser.add_argument("--summit", action="store_true", help="play gtp-rhino -l 5 too: hours")
    parser.add_argument("--workers", type=int, help="of those games at once; one for each core")
    options, path = parser.parse_args(), DATA / STRONGEST_FILE
    weights = {name: fingerprint(name) for name in ("champion", "champion-1", "alphazero")}
    kept: dict[str, Any] = json.loads(path.read_bytes()) if path.exists() else {}
    changed = {name for name, new in weights.items() if kept.get("weights", {}).get(name) != new}

    def stands(*players: str) -> bool:
        """An agent that has been trained anew loses its old results."""
        return not changed & {re.split(r"/|-depth|-simulations", each)[0] for each in players}

    kept = {
        "format": 1,
        "weights": weights,
        "tests": [row for row in kept.get("tests", []) if stands(*row[:2])],
        **{
            part: {name: found for name, found in kept.get(part, {}).items() if stands(name)}
            for part in ("discs_lost", "summit")
        },
    }

    def save(news: object) -> None:
        files.write_whole(path, json.dumps(kept).encode())
        print(news, flush=True)

    for name, against, kind in TESTS:
        if [name, against, kind] not in ([*row[:2], row[3]] for row in kept["tests"]):
            match, wiped_out = play(ol.player(name), find_player(against, options.published), kind)
            kept["tests"].append([*written_match(match), kind, wiped_out])
            save(f"{match} from the {kind} openings, and was wiped out {wiped_out} times")
    if set(kept["discs_lost"]) != set(IN_ENDGAMES):
        errors = endgame_errors(IN_ENDGAMES, endgames(10))
        kept["discs_lost"] = {name: round(each.discs_lost, 3) for name, each in errors.items()}
        save(kept["discs_lost"])
    if not options.summit:
        return
    games = kept["summit"].setdefault(CLIMBER, [])
    with loky.ProcessPoolExecutor(options.workers) as pool:
        for game in pool.map(summit_game, range(len(games), SUMMIT_GAMES)):
            games.append(game)
            save(f"game {len(games)}: {game}")


def play(player: Player, opponent: Player, kind: str) -> tuple[Match, int]:
    """One round, and the number of games that the player ended without a disc."""
    match: Any = ol.match(player, opponent, openings=kind, keep_games=True, progress=False)
    return match, sum(0 in game.final.discs for game in match.lost)


def summit_game(number: int) -> tuple:
    opening, colour = ol.openings("league")[number // 2], ("black", "white")[number % 2]
    ours, engine = find_player(CLIMBER, None), find_player(SUMMIT_ENGINE, None)
    return timed_game(ours, engine, opening, colour)


def timed_game(ours: Player, engine: Player, position: ol.Position, colour: str) -> tuple:
    """Our points, both sides' seconds, both sides' numbers of moves, and the moves played.

    They play one move at a time, so that neither gains from a batch. It goes by processor time,
    because the clock would also count whatever else is running.
    """
    seconds, moves, played, me = [0.0, 0.0], [0, 0], "", psutil.Process()
    while not position.is_over:
        side, began = int(position.to_move != colour), computing_time(me)
        move = ol.best_move((ours, engine)[side], position)
        seconds[side] += computing_time(me) - began
        moves[side] += 1
        position, played = position.play(move), played + move
    lead = (position.discs[0] - position.discs[1]) * (1 if colour == "black" else -1)
    spent = round(seconds[0], 2), round(seconds[1], 2)
    return (float(np.sign(lead)) + 1) / 2, spent, moves, played


if __name__ == "__main__":
    main()
