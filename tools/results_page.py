"""Write docs/results.md from the stored runs: python -m tools.results_page"""

import othello_lib as ol
from othello_lib.files import COURSE, write_whole
from othello_lib.show import plots, standings, tables
from othello_lib.show.chart import DOTS_PER_INCH
from othello_lib.show.text import table
from othello_lib.studies import SEQUELS, STUDIES, TUNINGS
from othello_lib.studies.field import load_field
from othello_lib.studies.report import report
from othello_lib.studies.results import Results, finished

PAGE = COURSE / "docs" / "results.md"

INTRODUCTION = """# Results

`python -m tools.results_page` writes this page from the [stored runs](../data/README.md). The \
lessons explain the results, and list where each study departs from its paper.

Every numbered claim was written down as comparisons before its runs were made. A comparison is \
judged by the 95% interval of a difference over training seeds: [the rule](studies.md#verdicts). \
The intervals are not widened for their number, so expect one in twenty to miss. \
`othello report STUDY` prints the figures behind each verdict, and `othello reproduce STUDY` \
makes the runs again.

**Verdict** is at the paper's settings, and says whether the paper reproduces. **At the best \
rates** asks whether the claim is true of the methods, once each has \
[its own learning rate](studies.md#the-tuned-verdict). We added that column after seeing the \
first results. It says "not yet run" until all its runs are stored, and until then a verdict may \
say more about one learning rate than about a method."""

LATER = """## Sequels

These run parts of the papers that the studies above leave out. They were declared after those \
studies' results were known, and before any run of their own."""

LEAGUE = """## The league

Every pair plays 472 games: 236 random openings of eight plies, which no agent trained from, with \
both colours. Each paper enters the seed-0 agent of each of its methods that has the best mean \
score against RAND, HEUR and BENCH from the unseen openings, which are other games.

The ratings are Bradley–Terry's on the Elo scale, with HEUR at 0 and one drawn game added for each \
pair. Their intervals come from 400 resamples of the openings, so they describe these agents and \
not the methods that made them. `rhino-N` is `gtp-rhino -l N -b 0`. The stored games were played \
without its opening book, which that command uses today: it has a line for 6 of the 236 openings, \
and for none of the ladder's. `co-cma-es` is Jaśkowski and Szubert's Co-CMA-ES 4+2x2. \
[This command](../data/README.md#the-league) plays the matches."""

CHAMPION = """## The champion

`othello reproduce champion` trains it, by self-play alone. It looks one move ahead. These are the \
closest of its {matches} matches from the 236 standard openings, against every stored agent of the \
five papers and against Co-CMA-ES."""

LADDER = """With a search and an exact endgame it climbs `gtp-rhino`'s levels until it loses \
a match, from the first of the league's openings. The top level, 5, has not been played."""


def sweep_of(results: Results) -> Results | None:
    tuning = TUNINGS.get(f"{results.study.name}-tuned")
    return finished(tuning.sweep_name, results.folder) if tuning else None


def section(results: Results) -> list[object]:
    study, found = results.study, report(results)
    parts = [f"## `{study.name}`", study.title, tables.status(results), tables.verdicts(results)]
    parts += [tables.flags(results)]
    if sweep := sweep_of(results):
        parts += [f"![Final score by learning rate, for each condition]({sweep.study.name}.png)"]
    extras = {
        "corrections": tables.corrections,
        "statements": tables.statements,
        "checkpoints": tables.checkpoints,
    }
    return parts + [show(results) for field, show in extras.items() if found[field]]


def page() -> str:
    parts: list[object] = [INTRODUCTION]
    for name, study in STUDIES.items():
        if study.claims:
            parts += section(ol.load_results(name))
    parts += [LATER, *(f"### `{name}`\n\n{tables.sequel(name)}" for name in SEQUELS)]
    field = load_field()
    rated = [
        [name, round(elo), f"{round(low)} to {round(high)}"]
        for name, (elo, low, high) in field.league.ratings.items()
    ]
    closest = sorted(field.gauntlet, key=lambda match: match.score)[:5]
    parts += [LEAGUE, table(["Player", "Elo", "95% interval"], rated)]
    parts += [CHAMPION.format(matches=len(field.gauntlet)), standings.matches(closest)]
    parts += [LADDER, standings.ladder(field)]
    return "\n\n".join(map(str, parts)) + "\n"


if __name__ == "__main__":
    write_whole(PAGE, page().encode())
    for sweep in filter(None, (sweep_of(ol.load_results(name)) for name in STUDIES)):
        plots.rates(sweep).figure.savefig(
            PAGE.with_name(f"{sweep.study.name}.png"), dpi=DOTS_PER_INCH
        )
