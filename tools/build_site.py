"""Build a site from the lessons' stored outputs, running nothing: python course.py site [DIR]"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

ROOT = Path(__file__).resolve().parent.parent
SETTINGS = ROOT / "tools" / "site"
MARK = ".othello-site"  # a folder with this file in it is ours to replace


def build(folder: Path, sources: Path = ROOT) -> None:
    """Any warning, such as of a broken link, stops the build and leaves `folder` as it was."""
    folder = folder.resolve()
    is_free = not folder.exists() or (folder.is_dir() and not any(folder.iterdir()))
    if not is_free and not (folder / MARK).exists():
        sys.exit(f"{folder} holds something other than the site. Name a new or empty folder.")
    with tempfile.TemporaryDirectory() as scratch:
        options = ["--quiet", "--fail-on-warning", "--conf-dir", str(SETTINGS)]
        pages = Path(scratch, "html")
        if build_main([*options, "--doctree-dir", f"{scratch}/read", str(sources), str(pages)]):
            sys.exit("The site was not built. Mend what is named above.")
        shutil.copy(pages / "README.html", pages / "index.html")
        (pages / ".nojekyll").touch()  # or GitHub Pages would leave out _static and _images
        _replace(folder, pages)


def _replace(folder: Path, pages: Path) -> None:
    """Remove only what the last build wrote. Someone may have added files, such as a CNAME."""
    mark = folder / MARK
    for name in mark.read_text(encoding="utf-8").splitlines() if mark.exists() else []:
        (folder / name).unlink(missing_ok=True)
    written = sorted(path.relative_to(pages) for path in pages.rglob("*") if path.is_file())
    folder.mkdir(parents=True, exist_ok=True)
    mark.write_text("\n".join(path.as_posix() for path in written), encoding="utf-8")
    shutil.copytree(pages, folder, dirs_exist_ok=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python course.py site", description=__doc__)
    parser.add_argument("folder", nargs="?", metavar="DIR", type=Path, default=ROOT / "build/site")
    folder = parser.parse_args().folder
    print("Building the site ...", flush=True)
    try:
        build(folder)
    except OSError as error:
        sys.exit(f"Cannot write the site to {folder}: {error.strerror or error}.")
    print(f"Open {(folder / 'index.html').resolve().as_uri()}")


if __name__ == "__main__":
    main()
