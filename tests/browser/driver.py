"""Start Jupyter, open notebooks, and work a board as a learner does."""

import contextlib
import json
import re

import nbformat
from playwright.sync_api import expect, sync_playwright

from tools.local_server import JUPYTERLAB, serve

PATIENCE = 90_000  # milliseconds; only a failing test waits this long
LAPTOP = {"width": 1280, "height": 720}
SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "docmanager-extension/plugin": {"autosave": False},
    "notebook-extension/tracker": {"windowingMode": "none"},
}
EXPOSE_THE_APP = ["--expose-app-in-browser", "--JupyterNotebookApp.expose_app_in_browser=True"]
NOTEBOOK = "window.jupyterapp?.shell.currentWidget"


class Jupyter:
    def __init__(self, folder, url, token, browser):
        self.folder, self.url, self.token, self.browser = folder, url, token, browser

    @classmethod
    @contextlib.contextmanager
    def start(cls, home, browser_program, command=JUPYTERLAB, variables=None):
        """Serves JupyterLab and Notebook 7 on this computer alone, with settings of its own."""
        expect.set_options(timeout=PATIENCE)
        folder = home / "notebooks"
        folder.mkdir()
        _write_settings(home)
        with (
            serve(home, folder, [*command, *EXPOSE_THE_APP], variables) as server,
            sync_playwright() as playwright,
        ):
            browser = playwright.chromium.launch(executable_path=browser_program)
            yield cls(folder, server.url, server.token, browser)
            browser.close()

    def write(self, name, *cells):
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        notebook = nbformat.v4.new_notebook(cells=list(cells), metadata={"kernelspec": kernel})
        nbformat.write(notebook, self.folder / name)

    @contextlib.contextmanager
    def open(self, name, front_end="lab/tree"):
        permissions = ["clipboard-read", "clipboard-write"]
        with self.browser.new_context(viewport=LAPTOP, permissions=permissions) as context:
            context.set_default_timeout(PATIENCE)
            notebook = Notebook(context.new_page(), self.url)
            notebook.page.goto(f"{self.url}{front_end}/{name}?token={self.token}&reset")
            notebook.wait_until_idle()
            yield notebook
            assert notebook.outside_requests == []


class Notebook:
    def __init__(self, page, url):
        self.page = page
        self.outside_requests = []
        page.route(re.compile(f"^(?!{re.escape(url)})http"), self._refuse)

    def _refuse(self, route):
        self.outside_requests.append(route.request.url)
        route.abort()

    def wait_until_idle(self):
        self.page.wait_for_function(
            f"{NOTEBOOK}?.sessionContext?.session?.kernel?.status === 'idle'"
        )
        expect(self.page.locator("#jupyterlab-splash")).to_have_count(0)

    def command(self, name, **arguments):
        self.page.evaluate(
            "async ([name, args]) => { await jupyterapp.commands.execute(name, args) }",
            [name, arguments],
        )

    def run(self, code):
        """Run this code as the first cell, and give the first board that it shows."""
        self.page.evaluate(
            f"""code => {{
                const notebook = {NOTEBOOK}.content;
                notebook.activeCellIndex = 0;
                notebook.activeCell.model.sharedModel.setSource(code);
                notebook.activeCell.model.outputs.clear();
            }}""",
            code,
        )
        self.command("notebook:run-cell")
        assert self.errors() == []
        return self.board(0)

    def errors(self):
        outputs = self.page.evaluate(
            f"{NOTEBOOK}.model.toJSON().cells.flatMap(c => c.outputs ?? [])"
        )
        return [f"{out['ename']}: {out['evalue']}" for out in outputs if "ename" in out]

    def cell_types(self):
        return self.page.evaluate(f"{NOTEBOOK}.model.toJSON().cells.map(cell => cell.cell_type)")

    def board(self, number):
        return Board(self.page.locator(".othello-board").nth(number))


class Board:
    def __init__(self, root):
        self.root = root
        self.status = root.get_by_role("status")
        self.error = root.locator("[role=alert]")
        self.move_list = root.get_by_label("Move list")
        self.slider = root.get_by_role("slider")

    def square(self, name):
        return self.root.locator(f"[data-square={name}]")

    def press(self, button):
        self.root.get_by_role("button", name=button, exact=True).click()

    def click(self, square):
        """Play a square, and wait for the disc."""
        self.square(square).click()
        expect(self.square(square)).not_to_have_attribute("data-disc", "empty")

    def play_to_the_end(self):
        """Click the first legal square whenever it is a person's turn. Gives the moves."""
        playable = self.root.locator("[data-can-click=true] [data-legal=true]")
        result = self.status.filter(has_text="Game over")
        while True:
            expect(playable.or_(result).first).to_be_visible()
            if result.count():
                return self.move_list.input_value()
            self.click(playable.first.get_attribute("data-square"))

    def discs(self):
        """The squares from a1 to h8, as `Position.to_text` writes them."""
        colours = self.root.get_by_role("gridcell").evaluate_all("s => s.map(s => s.dataset.disc)")
        return "".join({"black": "X", "white": "O", "empty": "-"}[colour] for colour in colours)


def work_a_stepper(stepper):
    """Try every control, and give the first two captions."""
    caption, picture = stepper.get_by_role("status"), stepper.get_by_role("img")
    keys, last = stepper.page.keyboard, int(stepper.get_by_role("slider").get_attribute("max")) + 1

    def is_at(frame):
        expect(stepper.get_by_text(f"{frame} of {last}", exact=True)).to_be_visible()

    is_at(1)
    first, source = caption.text_content(), picture.get_attribute("src")
    stepper.get_by_role("button", name="Next").click()
    is_at(2)
    second = caption.text_content()
    assert picture.get_attribute("src") != source
    assert picture.evaluate("async image => (await image.decode(), image.naturalWidth)") > 0
    for key, frame in ("Enter", 3), ("Home", 1), ("ArrowRight", 2), ("End", last):
        keys.press(key)
        is_at(frame)
    stepper.get_by_role("button", name="Back").click()
    keys.press("ArrowLeft")
    is_at(last - 2)
    stepper.get_by_role("button", name="Play").click()
    is_at(last)
    expect(stepper.get_by_role("button", name="Play")).to_be_visible()
    return first, second


def type_into(box, text):
    """Replace a text box's content key by key. `fill` would pass a box that takes no keys."""
    box.click()
    box.page.keyboard.press("ControlOrMeta+a")
    box.page.keyboard.type(text)
    expect(box).to_have_value(text)


def _write_settings(home):
    for plugin, settings in SETTINGS.items():
        path = home / "settings" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(settings))
