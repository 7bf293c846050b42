"""A web page that needs no other file."""

import html
from pathlib import Path


def page(title: str, *parts: str) -> bytes:
    """A whole page. The `title` may be anyone's text, and the `parts` of its body are HTML."""
    body = "\n".join(parts)
    text = f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{html.escape(title)}</title>
<style>{beside("pages.css")}</style>
<h1>{html.escape(title)}</h1>
{body}
</html>
"""
    return text.encode(errors="replace")  # a file's name may not be valid Unicode


def beside(name: str) -> str:
    """The text of the file of this name in this folder."""
    return Path(__file__).with_name(name).read_text(encoding="utf-8")
