"""What the lessons and the manual show of the stored runs is what those runs give."""

import inspect
import re
from functools import cache

import pytest
from lessons import LESSONS, ROOT, cells, tagged

import othello_lib as ol
from othello_lib import toolbox

load_results = cache(ol.load_results)
SOURCED = re.compile(r"(\d\.\d+)<!--(.*?)-->")  # docs/architecture.md explains these comments
UNSOURCED = re.compile(r"\b\d\.\d\d\b(?!<!--)")
SHOWS_STORED_RUNS = re.compile(r"(tables\.\w+|comparisons|beside_the_paper)\((stored|ol\.load).*")


def figure(source):
    study, *which = source.split(",")
    results = load_results(study)
    if len(which) == 3:
        return results.estimate(*which).mean
    (difference,) = (
        results.difference(each, claim.statistic)
        for claim in results.study.claims
        for each in claim.comparisons
        if [each.label] == which
    )
    return abs(difference.mean)


@pytest.mark.slow
def test_the_lessons_and_the_manual_agree_with_the_data():
    prose = [path.read_text(encoding="utf-8") for path in (ROOT / "docs").glob("*.md")]
    shown, computed = {}, {}
    for number in LESSONS:
        code = "\n".join(cell.source for cell in cells(number, "code"))
        study = re.search(r'stored = .*load_results\("(.*?)"', code)
        for cell in cells(number):
            if cell.cell_type == "markdown":
                prose.append(cell.source)
                assert not (tagged(cell, "findings") and UNSOURCED.findall(cell.source))
            elif SHOWS_STORED_RUNS.fullmatch(cell.source):
                names = dict(inspect.getmembers(toolbox), ol=ol)
                names["stored"] = study and load_results(study[1])
                shown[number, cell.source] = cell.outputs[0].data["text/plain"]
                computed[number, cell.source] = repr(eval(cell.source, names))
    assert shown == computed, "Run: python -m tools.run_lessons NN"

    said = SOURCED.findall("\n".join(prose))
    assert said == [(f"{figure(source):.{len(number) - 2}f}", source) for number, source in said]
    assert len(shown) >= 10 and len(said) >= 10  # or a pattern above has stopped matching
