"""From bytes to text, whichever editor saved them."""

import json
import re

from othello_lib.errors import OthelloError

# A byte that is not UTF-8 is read as Windows reads it: Latin-1, with a few more letters.
_AS_WINDOWS = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
_NOT_UTF_8 = re.compile("[\udc80-\udcff]")
_FENCE = re.compile(r"^[ \t]*+```\w*+[ \t]*+$", re.MULTILINE)


def as_text(content: bytes) -> str:
    """The text of UTF-8, UTF-16 or UTF-32, with a byte-order mark or without, or Windows-1252."""
    encoding = json.detect_encoding(content)
    text = content.decode(encoding, "surrogateescape" if "8" in encoding else "replace")
    return text.translate(_AS_WINDOWS) if _NOT_UTF_8.search(text) else text  # translate is slow


def decode(content: bytes) -> str:
    """The text of a file. A compressed or binary one is refused."""
    if content.startswith((b"PK\3\4", b"\x1f\x8b", b"7z\xbc\xaf", b"\xfd7zXZ", b"BZh9")):
        raise OthelloError(
            "This is a compressed file. Unpack it, and read what is inside. "
            "If it is a spreadsheet, save it as CSV."
        )
    text = as_text(content).rstrip("\0\x1a")
    if "\0" in text[:100]:
        raise OthelloError(
            "This is neither text nor any other format that can be read. "
            "If an editor shows it as text, save it again as UTF-8."
        )
    return text


def plain_lines(text: str) -> str:
    """The text with one kind of line end, and without byte-order marks or Markdown fences."""
    # Files that were joined together have marks in the middle too.
    text = text.replace("\ufeff", "").replace("\r\n", "\n")
    for line_end in "\r\f\u2028\u2029":
        text = text.replace(line_end, "\n")
    return _FENCE.sub("", text) if "```" in text else text
