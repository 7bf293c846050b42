"""From bytes to text, whichever editor saved them."""

import codecs
import re

from othello_lib.errors import OthelloError

_MARKS = {  # UTF-32 first, because its mark begins like UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# A byte that is not UTF-8 is read as Windows reads it: Latin-1, with a few more letters.
_AS_WINDOWS = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
_FENCE = re.compile(r"^[ \t]*+```\w*+[ \t]*+$", re.MULTILINE)


def decode(content: bytes) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Latin-1."""
    if content.startswith((b"PK\3\4", b"\x1f\x8b", b"7z\xbc\xaf", b"\xfd7zXZ", b"BZh9")):
        raise OthelloError("This is a compressed file. Unpack it, and read what is inside.")
    wide = _wide_encoding(content)
    text = (content.decode(wide, "replace") if wide else decode_narrow(content)).rstrip("\0\x1a")
    if "\0" in text[:100]:
        raise OthelloError("This is neither text nor any other format that can be read.")
    return text


def decode_narrow(content: bytes) -> str:
    """UTF-8 or Latin-1. Files that were joined together can hold both."""
    try:
        return content.decode()
    except UnicodeDecodeError:
        return content.decode(errors="surrogateescape").translate(_AS_WINDOWS)


def plain_lines(text: str) -> str:
    """One kind of line end, no byte-order marks, and no Markdown fences from a chat or a page."""
    # Files that were joined together have marks in the middle too.
    text = text.replace("\ufeff", "").replace("\r\n", "\n")
    for line_end in "\r\f\u2028\u2029":
        text = text.replace(line_end, "\n")
    return _FENCE.sub("", text) if "```" in text else text


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero that goes with each plain letter.
    sample = content[:2000]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
