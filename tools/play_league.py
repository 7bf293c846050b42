"""Play what is missing from the stored league: python -m tools.play_league [--published FILE]

FILE is the Co-CMA-ES 4+2x2 player. It and gtp-rhino are needed only for matches not yet stored.
"""

import argparse
import hashlib
import json
from collections.abc import Callable
from functools import cache
from itertools import combinations, product

import jax
import numpy as np

import othello_lib as ol
from othello_course.places import DATA
from othello_course.ratings.league import league_match
from othello_course.stored_players import stored_agent_path
from othello_course.studies import field
from othello_lib import files
from othello_lib.play.match import Match
from othello_lib.play.player import Player
from tools.pace import seconds_to_train

FIXED = ("rand", "greedy", "heur", "bench", "minimax-2", "minimax-4", "minimax-6")
OURS = ("ntuple/sixes", "champion-1", "champion", "alphazero")
PUBLISHED = "co-cma-es"
OUTSIDERS = (PUBLISHED, "rhino-1", "rhino-2")
RUNGS = ("champion-1", "champion-1-depth-3+exact-10", "champion-1-depth-5+exact-14")
# Each of the engine's levels takes several times as long as the last: level 4 about 10 s a game.
LADDER_OPENINGS, LADDER_LEVELS = 25, (1, 2, 3, 4)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--published", metavar="FILE")
    published = parser.parse_args().published
    path = DATA / field.LEAGUE_FILE
    stored = json.loads(path.read_bytes()) if path.exists() else {}

    learners = [*field.qualifiers(), *OURS]
    rivals = [name for paper in field.PAPERS for name in field.papers_agents(paper)]
    plan: dict[str, tuple[Callable[[Player, Player], Match], list]] = {
        "gauntlet": (ol.match, [("champion", rival) for rival in [PUBLISHED, *rivals]]),
        "league": (league_match, list(combinations([*FIXED, *learners, *OUTSIDERS], 2))),
        "ladder": (ladder_match, [(r, f"rhino-{n}") for n, r in product(LADDER_LEVELS, RUNGS)]),
    }
    weights = {name: fingerprint(name) for name in [*rivals, *OURS, *RUNGS]}
    # An agent that has been trained anew loses its old results.
    changed = {name for name, old in stored.get("weights", {}).items() if weights.get(name) != old}
    kept = {"format": 1, "outsiders": OUTSIDERS, "weights": weights}
    kept["learners"] = timed = {
        name: facts
        for name, facts in stored.get("learners", {}).items()
        if name in learners and name not in changed
    }
    rows = {
        part: [r for r in stored.get(part, []) if tuple(r[:2]) in pairs and not changed & {*r[:2]}]
        for part, (_, pairs) in plan.items()
    }

    def save(news: object) -> None:
        files.write_whole(path, json.dumps(kept | rows, indent=0).encode())
        print(news, flush=True)

    for name in learners:
        if name not in timed:
            agent = stored_agent_path(name)
            study, condition = agent.parent.parts[-2:]
            run = ol.load_run(agent)
            seconds = round(seconds_to_train(ol.load_results(study).study, condition), 1)
            timed[name] = field.Entrant(run.settings.method, run.games, seconds)._asdict()
            save(f"{name} takes {seconds} s to train")
    for part, (play, pairs) in plan.items():
        for pair in pairs:
            if part == "ladder" and has_fallen(pair[0], rows[part]):
                continue
            if list(pair) not in (row[:2] for row in rows[part]):
                match = play(*(find_player(name, published) for name in pair))
                rows[part].append(written_match(match))
                save(match)
    save(field.load_field().league)


def has_fallen(rung: str, ladder: list) -> bool:
    """A player climbs the engine's levels until it loses a match."""
    return any(row[0] == rung and field.read_match(*row).score < 0.5 for row in ladder)


def ladder_match(player: Player, engine: Player) -> Match:
    return ol.match(player, engine, openings=ol.openings("league")[:LADDER_OPENINGS])


@cache
def find_player(name: str, published: str | None) -> Player:
    if name == PUBLISHED:
        if published is None:
            raise SystemExit("This needs the Co-CMA-ES 4+2x2 player: give it with --published.")
        return ol.player(published).renamed(name)
    if name.startswith("rhino-"):
        level = name.removeprefix("rhino-")
        return ol.gtp_player(["gtp-rhino", "-l", level, "-b", "0"], name, timeout=3600)
    return ol.player(name)


def written_match(match: Match) -> list[str]:
    """Two names, and a digit for each game: 2 for a win, 1 for a draw and 0 for a loss."""
    return [match.player, match.opponent, "".join(f"{2 * r:.0f}" for r in match.results.flat)]


def fingerprint(name: str) -> str:
    arrays = jax.tree.leaves(ol.player(name).params)
    content = b"".join(np.asarray(array).tobytes() for array in arrays)
    return hashlib.sha256(content).hexdigest()[:16]


if __name__ == "__main__":
    main()
