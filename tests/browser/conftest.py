import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from .driver import Jupyter

NO_BROWSER = (
    "These tests need Chromium or Chrome. Install one (on Debian: apt install chromium), "
    "or set OTHELLO_BROWSER to the path of its program."
)


def find_browser():
    chosen = os.environ.get("OTHELLO_BROWSER")
    usual = [
        "chromium",
        "chromium-browser",
        "google-chrome",
        "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
        r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    ]
    return next(filter(None, map(shutil.which, [chosen] if chosen else usual)), None)


@pytest.fixture(scope="module")
def program():
    return find_browser() or (pytest.fail if os.environ.get("CI") else pytest.skip)(NO_BROWSER)


@pytest.fixture
def browser(program):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="module")
def jupyter(tmp_path_factory, program):
    """A Jupyter server in an empty folder, and a browser to visit it with."""
    with Jupyter.start(tmp_path_factory.mktemp("jupyter"), program) as running:
        yield running
