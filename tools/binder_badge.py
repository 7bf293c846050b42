"""Put Binder's launch badge under the README's title: python -m tools.binder_badge REPOSITORY

For a repository on GitHub, also put links to Colab there, and an install cell in each lesson.
"""

import argparse
import re
from pathlib import Path
from urllib.parse import quote, unquote

import nbformat

from othello_course import course_copy, places
from othello_lib import files
from othello_lib.errors import OthelloError
from tools import colab

BADGE = "[![Launch on Binder](https://mybinder.org/badge_logo.svg)]"
ADDRESS = re.compile(
    r"(?:(?:https?|ssh)://(?:[^/@]+@)?(?P<host>[\w.-]+(?::\d+)?)/"  # the user name is dropped
    r"|(?:git@)?(?P<bare_host>[\w-]+\.[\w.-]+)[:/])?"
    r"(?P<path>[\w.~%-]+(?:/[\w.~%-]+)+)/?(?:[?#].*)?"
)


def launch_link(repository: str, ref: str | None = None) -> str:
    """The link that opens the first lesson. `repository` is OWNER/NAME on GitHub, or an address."""
    host, path, ref = _locate(repository, ref)
    name = path.removesuffix(".git")
    if host == "github.com":
        source = f"gh/{name}"
    elif host == "gitlab.com":
        source = f"gl/{quote(name, safe='')}"
    else:
        source = f"git/{quote(f'https://{host}/{path}', safe='')}"
    lesson = quote(f"lab/tree/{course_copy.lessons()[0].as_posix()}", safe="")
    return f"https://mybinder.org/v2/{source}/{quote(ref, safe='')}?urlpath={lesson}"


def _locate(repository: str, ref: str | None) -> tuple[str, str, str]:
    """The host, the repository's path there, and the branch, tag or commit."""
    found = ADDRESS.fullmatch(repository.strip())
    if not found or found["path"].startswith((".", "~")):
        raise OthelloError(
            f"{repository!r} is neither OWNER/NAME on GitHub nor a public repository's address."
        )
    host = (found["host"] or found["bare_host"] or "github.com").lower().removeprefix("www.")
    # A browser's address bar may show a branch as well.
    path, *branch = re.split(r"(?:/-)?/tree/", found["path"], maxsplit=1)
    if host == "github.com":
        path = path.removesuffix(".git")
        if path.count("/") != 1:
            raise OthelloError(f"A repository on GitHub is OWNER/NAME, not {path!r}.")
    return host, path, (ref or "").strip() or (unquote(branch[0]) if branch else "HEAD")


def with_badge(page: str, link: str) -> str:
    """The page with the badge in place of an earlier one, or else under its first line."""
    badge = f"{BADGE}({link})"
    if earlier := re.search(re.escape(BADGE) + r"\([^)]*\)", page):
        return page.replace(earlier[0], badge)
    newline = "\r\n" if "\r\n" in page else "\n"
    title, _, rest = page.partition(newline)
    return newline.join([title, "", badge, rest])


def _lessons_for_colab(folder: Path, name: str, ref: str) -> dict[Path, str]:
    """The new text of each lesson that `folder` has."""
    texts = {}
    for path in sorted(path for each in course_copy.LESSONS for path in folder.glob(each)):
        try:
            texts[path] = colab.with_install_cell(path.read_text(encoding="utf-8"), name, ref)
        except (ValueError, AttributeError, nbformat.ValidationError) as error:
            raise OthelloError(f"Nothing was changed: {path} is not a notebook.") from error
    return texts


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.binder_badge", description=__doc__)
    parser.add_argument("repository", help="OWNER/NAME on GitHub, or a public repository's address")
    parser.add_argument("--ref", help="a branch, tag or commit (default: HEAD)")
    parser.add_argument(
        "--readme",
        type=Path,
        default=places.COURSE / "README.md",
        help="another copy's README. The lessons that change are those in notebooks/ beside it",
    )
    options = parser.parse_args(arguments)
    try:
        link = launch_link(options.repository, options.ref)
        host, name, ref = _locate(options.repository, options.ref)
        page, lessons = with_badge(options.readme.read_bytes().decode(), link), {}
        if host == "github.com":  # Colab opens notebooks from no other host
            page = colab.with_links(page, name, ref)
            lessons = _lessons_for_colab(options.readme.parent, name, ref)
        for path, text in ({options.readme: page} | lessons).items():
            files.write_whole(path, text.encode())
    except (OthelloError, OSError, UnicodeError) as error:
        parser.exit(1, f"{error}\n")
    print(f"The badge in {options.readme} leads to {link}")
    if lessons:
        print("It links to Colab too, and each lesson has an install cell. Commit and push both.")


if __name__ == "__main__":
    main()
