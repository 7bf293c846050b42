"""Sphinx's settings for the site. The sources are the repository's own files, as they stand."""

from pathlib import Path
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx

from othello_course.course_copy import LESSONS, number_of
from tools.site.lesson_pages import for_the_site

project = html_title = "Reinforcement learning, by way of Othello"
author = "The Othello course contributors"
html_show_copyright = False

extensions = ["myst_nb"]
root_doc = "README"
include_patterns = ["README.md", *LESSONS, "docs/*.md", "data/README.md"]
exclude_patterns = [".*", "**/.*", "build"]

nb_execution_mode = "off"
nb_render_markdown_format = "myst"  # for the tables that cells give
myst_enable_extensions = ["dollarmath", "strikethrough"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
smartquotes = False
highlight_language = "none"
# An exercise's heading may skip a level, and an example of JSON may be cut short.
suppress_warnings = ["myst.header", "misc.highlighting_failure"]

html_theme = "sphinx_book_theme"
html_theme_options = {"use_download_button": True, "navbar_persistent": []}  # one search box
html_sourcelink_suffix = ""
html_static_path = ["style.css"]
html_css_files = ["style.css"]
html_math_renderer = "mathml"

# The manual's order, from a learner's needs to a maintainer's. Other pages go at the dots.
MANUAL = (
    "manual installing troubleshooting glossary teachers results ratings api agents debugging "
    "training other-games pytorch games studies ... formats README speed architecture"
)


def setup(app: Sphinx) -> None:
    app.connect("source-read", prepare)
    app.add_html_math_renderer("mathml", (inline_math, None), (block_math, None))


def prepare(app: Sphinx, name: str, source: list[str]) -> None:
    if name == root_doc:
        pages = sorted(app.env.found_docs - {root_doc})
        lessons = [page for page in pages if page.startswith("notebooks/")]
        manual = sorted((page for page in pages if page not in lessons), key=place_in_the_manual)
        source[0] += menu("Lessons", lessons) + menu("Manual", manual)
    elif name.startswith("notebooks/"):
        source[0] = for_the_site(source[0], number_of(Path(name)))


def place_in_the_manual(page: str) -> int:
    order, name = MANUAL.split(), Path(page).name
    return order.index(name if name in order else "...")


def menu(caption: str, pages: list[str]) -> str:
    return "\n".join(["\n\n```{toctree}", ":hidden:", f":caption: {caption}", "", *pages, "```\n"])


# Browsers draw MathML themselves, so the equations need no script and no network.
def inline_math(page: Any, node: nodes.Element) -> None:
    page.body.append(convert(node.astext()))
    raise nodes.SkipNode


def block_math(page: Any, node: nodes.Element) -> None:
    page.body.append(f'<div class="equation">{convert(node.astext(), display="block")}</div>')
    raise nodes.SkipNode
