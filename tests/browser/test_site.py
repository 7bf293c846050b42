"""The site, built from the committed lessons and read in a browser with no network."""

import os
import re
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest
from lessons import LESSONS, ROOT, cells, tagged
from playwright.sync_api import expect, sync_playwright

from tools.build_site import build

from .conftest import NO_BROWSER, find_browser
from .driver import LAPTOP, PATIENCE, work_a_stepper

# MyST and the theme use names that a later Sphinx will drop.
pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")]
every_lesson = pytest.mark.parametrize("number", LESSONS)


class Markup(HTMLParser):
    """A page's links, the places that a link can lead to, and the files that it loads."""

    def __init__(self, path):
        super().__init__()
        self.links, self.places, self.loads = [], {""}, []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        for name, value in attributes:
            if name == "id":
                self.places.add(value)
            elif name in ("href", "src"):
                (self.links if tag == "a" else self.loads).append(urlsplit(value))


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    build(folder)
    return folder


@pytest.fixture(scope="module")
def page():
    program = find_browser()
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(NO_BROWSER)
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        yield browser.new_page(viewport=LAPTOP, offline=True)
        browser.close()


def lesson_page(site, number):
    return (site / "notebooks" / f"{LESSONS[number].stem}.html").as_uri()


def test_no_link_is_broken_and_nothing_is_loaded_from_elsewhere(site):
    pages = {path: Markup(path) for path in site.rglob("*.html") if "_static" not in path.parts}
    assert len(pages) > len(LESSONS)
    for path, markup in pages.items():
        assert [address for address in markup.loads if address.netloc] == [], path
        for address in (each for each in markup.links + markup.loads if not each.scheme):
            target = (path.parent / unquote(address.path)).resolve() if address.path else path
            assert target.is_file(), (path, address)
            if target in pages:
                assert unquote(address.fragment) in pages[target].places, (path, address)


@pytest.mark.browser
def test_the_menu_and_the_search_lead_to_the_pages(site, page):
    page.goto((site / "index.html").as_uri())
    menu = page.locator(".bd-docs-nav a").evaluate_all(
        "all => all.map(a => a.getAttribute('href'))"
    )
    assert menu[: len(LESSONS)] == [f"notebooks/{path.stem}.html" for path in LESSONS.values()]
    assert menu[len(LESSONS)] == "docs/manual.html"
    assert {f"docs/{path.stem}.html" for path in ROOT.glob("docs/*.md")} <= set(menu)

    page.get_by_role("button", name="Search").click()
    page.keyboard.type("afterstate\n")
    page.locator("ul.search").get_by_role("link", name="03 ·").first.click()
    expect(page.locator("article h1")).to_contain_text("03 ·")


@pytest.mark.browser
@every_lesson
def test_a_lesson_keeps_its_pictures_equations_and_folded_answers(site, page, number):
    page.goto(lesson_page(site, number))
    article = page.locator("article.bd-article")
    expect(article.locator("h1")).to_contain_text(f"{number} · ")
    outputs = [out.get("data", {}) for cell in cells(number, "code") for out in cell.outputs]
    pictures = [data for data in outputs if data.keys() & {"image/png", "image/svg+xml"}]
    drawn = article.locator(".cell_output img").evaluate_all("all => all.map(i => i.naturalWidth)")
    assert len(drawn) >= len(pictures) > 0 and all(drawn)

    prose = "\n".join(cell.source for cell in cells(number, "markdown"))
    assert article.locator(".equation math").count() == prose.count("$$") // 2
    # LaTeX that was not found, or not understood, would stand there as it was typed.
    words = "".join(article.locator("p, math").all_text_contents())
    assert re.findall(r"\$[^$]*[\\_^][^$]*\$|\\[a-zA-Z]{2,}", words) == []

    exercises = sum(tagged(cell, "exercise") for cell in cells(number))
    assert article.locator("details:not([open])").count() == prose.count("<details") + exercises


@pytest.mark.browser
@pytest.mark.full
def test_every_page_fits_a_phone(site, page):
    widths = {}
    page.set_viewport_size({"width": 390, "height": 800})
    for path in [site / "index.html", *site.glob("docs/*.html"), *site.glob("notebooks/*.html")]:
        page.goto(path.as_uri())
        widths[path.name] = page.evaluate("document.documentElement.scrollWidth")
    page.set_viewport_size(LAPTOP)
    assert {name: width for name, width in widths.items() if width > 390} == {}


def test_no_lesson_invites_the_reader_to_work_a_picture(site):
    for path in [*site.glob("notebooks/*.html"), *site.glob("_images/*.svg")]:
        text = path.read_text(encoding="utf-8")
        assert re.findall(r"Run this cell|Shift\+Enter|Move the slider", text) == [], path
    first = (site / "notebooks" / f"{LESSONS['00'].stem}.html").read_text(encoding="utf-8")
    assert first.count("this board is only a picture") == 2


@pytest.mark.browser
def test_an_exercises_answer_unfolds(site, page):
    page.goto(lesson_page(site, "03"))
    folded = page.locator("details", has_text="def move_value(")
    expect(folded.locator("pre")).to_be_hidden()
    folded.get_by_text("The library's answer").click()
    expect(folded.locator("pre")).to_be_visible()


@pytest.mark.browser
def test_a_stepper_works_on_the_site(site, page):
    page.goto(lesson_page(site, "02a"))
    first, second = work_a_stepper(page.locator("othello-stepper"))
    assert first.startswith("Every value starts at 0") and second.startswith("Sweep 1")


def test_a_rebuild_keeps_other_files_and_a_broken_link_changes_nothing(tmp_path, capsys):
    sources, site = tmp_path / "sources", tmp_path / "site"
    (sources / "docs").mkdir(parents=True)
    (sources / "README.md").write_text("# Home\n\n[A page](docs/old.md)\n")
    (sources / "docs/old.md").write_text("# Old\n")
    build(site, sources)
    (site / "CNAME").touch()
    (sources / "docs/old.md").rename(sources / "docs/new.md")
    with pytest.raises(SystemExit, match="not built"):
        build(site, sources)
    assert "docs/old" in capsys.readouterr().err
    assert (site / "docs/old.html").exists()

    (sources / "README.md").write_text("# Home\n")
    build(site, sources)
    assert 'href="docs/new.html"' in (site / "index.html").read_text(encoding="utf-8")
    assert (site / "CNAME").exists() and not (site / "docs/old.html").exists()


def test_a_folder_of_other_things_is_left_alone(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(SystemExit, match="holds something other than the site"):
        build(tmp_path)
    assert (tmp_path / "index.html").read_text() == "mine"
