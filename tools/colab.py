"""What a copy of the course on GitHub needs for Colab: links, and a cell that installs it."""

import re
from urllib.parse import quote

import nbformat

from othello_course import course_copy

SITE = "https://colab.research.google.com"
BADGE = f"[![Open in Colab]({SITE}/assets/colab-badge.svg)]"
# With the last two, the site leaves the cell out, and tools.run_lessons gives it no number.
TAGS = ["colab", "remove-cell", "skip-execution"]
# Plain Python and no %pip, so that whatever reads a lesson as Python still can.
INSTALL = """\
# In Colab this installs the course. Anywhere else it does nothing.
import sys
from importlib import metadata, util

if "google.colab" in sys.modules and not util.find_spec("othello_lib"):
    # Colab is already running on these, so pip must keep them, and find a JAX that fits.
    in_use = "ipykernel ipython ipywidgets jupyter_server matplotlib numpy tornado"
    # JAX's plugin for a GPU or a TPU works only with its own version of JAX.
    plugins = {"jax_cuda12_plugin": "cuda12", "jax_cuda13_plugin": "cuda13", "libtpu": "tpu"}
    for_pip = [
        "ADDRESS",
        *(f"jax[{extra}]" for plugin, extra in plugins.items() if util.find_spec(plugin)),
        *(f"{name}=={metadata.version(name)}" for name in in_use.split()),
    ]
    get_ipython().run_line_magic("pip", "install --quiet " + " ".join(for_pip))"""


def with_links(page: str, name: str, ref: str) -> str:
    """The README with a badge before Binder's, and a link beside each lesson in its table."""
    folder = f"{SITE}/github/{name}/blob/{quote(ref, safe='')}"
    badge = f"{BADGE}({folder}/{course_copy.lessons()[0].as_posix()})"
    page = re.sub(re.escape(BADGE) + r"\([^)]*\) ?", "", page)
    page = page.replace("[![Launch on Binder", f"{badge} [![Launch on Binder", 1)
    lesson = r"^(\| \[[^]]*\]\((notebooks/[^)]+\.ipynb)\))(?: · \[Colab\]\([^)]*\))?"
    return re.sub(lesson, rf"\1 · [Colab]({folder}/\2)", page, flags=re.MULTILINE)


def with_install_cell(lesson: str, name: str, ref: str) -> str:
    """A lesson's JSON with the cell under its title, in place of an earlier one."""
    notebook = nbformat.reads(lesson, as_version=4)
    source = INSTALL.replace("ADDRESS", f"https://github.com/{name}/archive/{quote(ref)}.zip")
    cell = nbformat.v4.new_code_cell(source, id="colab", metadata={"tags": TAGS})
    notebook.cells = [old for old in notebook.cells if "colab" not in old.metadata.get("tags", [])]
    notebook.cells.insert(1, cell)
    return nbformat.writes(notebook) + "\n"
