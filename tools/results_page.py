"""Write docs/results.md and the README's verdicts from data/: python -m tools.results_page"""

import re

import othello_lib as ol
from othello_lib.files import COURSE, write_whole
from othello_lib.show import plots, standings, tables
from othello_lib.show.chart import DOTS_PER_INCH
from othello_lib.show.text import Text, table
from othello_lib.studies import SEQUELS, STUDIES, SWEPT, double_q, study_names
from othello_lib.studies.field import load_field
from othello_lib.studies.remarks import evidence_note, noted, verdict_note
from othello_lib.studies.report import report
from othello_lib.studies.results import Results
from othello_lib.studies.strongest import load_strongest

PAGE = COURSE / "docs" / "results.md"
README = COURSE / "README.md"
AUTHORS = {
    "van-der-ree": "van der Ree & Wiering",
    "td-lambda": "Ernst & Gedeon Achi",
    "double-q": "Somasundaram et al.",
    "minimax-teacher": "Ahmad et al.",
}

INTRODUCTION = """# Results

`python -m tools.results_page` writes this page from the [stored runs](../data/README.md). The \
lessons explain the results, and list where each study departs from its paper.

Every numbered claim was written down as comparisons before its runs were made. A comparison is \
judged by the 95% interval of a difference over training seeds: [the rule](studies.md#verdicts). \
The intervals are not widened for their number, so expect one in twenty to miss. Each study says \
how many it makes, and each further column of verdicts makes them again. \
`othello report STUDY` prints the figures behind each verdict, and `othello reproduce STUDY` \
makes the runs again.

**Verdict** is at the paper's settings, and says whether the paper reproduces. **At the best \
rates** asks whether the claim is true of the methods, once each has \
[its own learning rate](studies.md#the-tuned-verdict). We added that column after seeing the \
first results. Where the two differ, the settings decide the matter. Of our own studies, only \
`ntuple` has both columns."""

LATER = """## Sequels

These run parts of the papers that the studies above leave out, or ask a question again more \
fairly. They were declared after those studies' results were known, and before their own runs."""

SINCE = """## Since the papers

These are our own studies of the one-page agents. Each condition has \
[the best of three learning rates](studies.md), so there is one verdict."""

STRONGEST = """## The strongest agents

`othello reproduce alphazero` trains `alphazero` by self-play alone, in about an hour of one core. \
It plays with 64 simulations a move, and `alphazero/network` is its policy with no search. \
[This command](../data/README.md#the-strongest-agents) measures it and the champions. A side is \
wiped out if it loses its last disc."""

ENDGAMES = """Games are a coarse measure. In lesson 09's endgames, with ten empty squares, the \
solver knows how many discs each move gives away."""

LEAGUE = """## The league

Every pair plays 472 games: 236 random openings of eight plies, which no agent trained from, with \
both colours. Each paper enters, from the runs at its own settings, the seed-0 agent of each of \
its methods that has the best mean \
score against RAND, HEUR and BENCH from the unseen openings, which are other games.

The ratings are Bradley–Terry's on the Elo scale, with HEUR at 0 and one drawn game added for each \
pair. Their intervals come from 400 resamples of the openings, so they describe these agents and \
not the methods that made them. `rhino-N` is `gtp-rhino -l N -b 0`. The stored games were played \
without its opening book, which that command uses today: it has a line for 6 of the 236 openings, \
and for none of the ladder's. `co-cma-es` is Jaśkowski and Szubert's Co-CMA-ES 4+2x2. \
[This command](../data/README.md#the-league) plays the matches."""

CHAMPION = """## The champion

`othello reproduce champion` trains it, by self-play alone. It looks one move ahead. These are the \
closest of its {matches} matches from the 236 standard openings, against the agents of the five \
papers' first studies and against Co-CMA-ES."""

LADDER = """With a search and an exact endgame the first champion, `champion-1`, climbs \
`gtp-rhino`'s levels until it loses a match, from the first of the league's openings."""

SUMMIT = """`champion`, with the deepest search and the longest exact ending that the library \
allows, meets the top level from the first of the league's openings, with both colours. The \
seconds are processor time."""


def headlines(results: Results) -> list[list[str]]:
    """Each of the paper's statements, with its verdicts at the paper's rates and at the best."""
    found, rows = report(results), []
    corrected = {each["number"] for each in found["corrections"]}
    for each in found["statements"]:
        text = each["text"] + " †" * bool(corrected & set(each["numbers"]))
        # The README gives the lengths once, below its table.
        notes = ["shorter runs"] * bool(each["shortened_from"])
        if evidence := evidence_note(each["comparisons_tuned"]):
            notes.append(evidence)
        first = noted(_marked(each["verdict_corrected"]), verdict_note(each))
        rows.append([text, first, noted(_marked(each["verdict_tuned"]), "; ".join(notes))])
    return rows


def _marked(verdict: str) -> str:
    return f"{tables.MARKS.get(verdict, '')} {verdict}".strip()


def readme() -> str:
    """The README, with its table of verdicts renewed."""
    rows = [
        [Text("" if n else f"[{authors}](docs/results.md#{name})"), *row]
        for name, authors in AUTHORS.items()
        for n, row in enumerate(headlines(ol.load_results(name)))
    ]
    new = table(["Paper", "Its statement", "At its own rates", "At the best rates"], rows)
    old = re.compile(r"^\| Paper \|.*(\n\|.*)+", re.MULTILINE)
    text, found = old.subn(lambda _: str(new), README.read_text(encoding="utf-8"))
    assert found == 1, "The README has lost its table of verdicts."
    return text


def section(results: Results) -> list[object]:
    study, found = results.study, report(results)
    parts = [f"## `{study.name}`", study.title, tables.status(results), tables.verdicts(results)]
    parts += [tables.flags(results)]
    if f"{study.name}-rates" in study_names():
        parts += [f"![Final score by learning rate, for each condition]({study.name}-rates.png)"]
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
    later = [*SEQUELS, double_q.RETUNED.study.name]
    for heading, names in ((LATER, later), (SINCE, [name for name in SWEPT if name not in later])):
        parts += [heading, *(f"### `{name}`\n\n{tables.sequel(name)}" for name in names)]
    field = load_field()
    rated = [
        [name, round(elo), f"{round(low)} to {round(high)}"]
        for name, (elo, low, high) in field.league.ratings.items()
    ]
    closest = sorted(field.gauntlet, key=lambda match: match.score)[:5]
    parts += [LEAGUE, table(["Player", "Elo", "95% interval"], rated)]
    parts += [CHAMPION.format(matches=len(field.gauntlet)), standings.matches(closest)]
    parts += [LADDER, standings.ladder(field)]
    parts += [SUMMIT, standings.summit()]
    lost = [[name, f"{discs:.1f}"] for name, discs in load_strongest().discs_lost.items()]
    parts += [STRONGEST, standings.strongest()]
    parts += [ENDGAMES, table(["Player", "Discs lost a move"], lost)]
    return "\n\n".join(map(str, parts)) + "\n"


if __name__ == "__main__":
    write_whole(PAGE, page().encode())
    write_whole(README, readme().encode())
    for name in (name for name in STUDIES if f"{name}-rates" in study_names()):
        chart = plots.rates(ol.load_results(name))
        chart.figure.savefig(PAGE.with_name(f"{name}-rates.png"), dpi=DOTS_PER_INCH)
