"""Jupyter's stop button during a training."""

import re

import pytest
from nbformat.v4 import new_code_cell
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

TRAINING = """import othello_lib as ol
from othello_lib.agents import q

run = ol.train(q.make_agent, size=4, games=500_000_000, test_against="rand")
print("the rest", "of the cell")"""


def test_the_stop_button_stops_everything_and_the_agent_is_kept(jupyter):
    cells = TRAINING, 'print("a queued", "cell")', "ol.stopped_run()"
    jupyter.write("stop.ipynb", *map(new_code_cell, cells))
    with jupyter.open("stop.ipynb") as notebook:
        page, outputs = notebook.page, notebook.page.locator(".jp-OutputArea")
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
        expect(outputs.first).to_contain_text(re.compile(r"[1-9][\d,]* of 500,000,000 games"))
        page.get_by_role("button", name=re.compile("^Interrupt the kernel")).click()
        expect(outputs.first).to_contain_text("To get it: run = ol.stopped_run()")
        notebook.wait_until_idle()
        assert [error.split(":")[0] for error in notebook.errors()] == ["KeyboardInterrupt"]
        shown = " ".join(outputs.all_inner_texts())
        assert not re.search("the rest of the cell|a queued cell|<run|Score", shown)
        page.locator(".jp-Cell .cm-content").last.click()
        page.keyboard.press("Shift+Enter")
        expect(outputs.nth(2)).to_contain_text(re.compile(r"<run q-self: [\d,]+ games of 500,000"))
