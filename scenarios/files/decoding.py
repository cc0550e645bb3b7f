"""Turns a text file's bytes into text."""

import codecs
import re

from scenarios.files.errors import ReadError, quoted

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
FALLBACK = "cp1252"
GUESSED = "The file is not UTF-8, so it was read as Windows-1252. Check the accented letters."
SAVE_AGAIN = 'Save it as "CSV UTF-8" or as an xlsx workbook, or name its encoding.'
CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f\ud800-\udfff]")
ACCENT_IN_UTF8 = re.compile(rb"[\xc3-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]")


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text with plain line endings, and a warning if the encoding was a guess."""
    marked = next((name for mark, name in MARKS if data.startswith(mark)), None)
    chosen = marked or encoding or _unmarked(data)
    try:
        text = data.decode(chosen)
    except UnicodeDecodeError as error:
        row = data[: error.start].count(b"\n") + 1
        raise ReadError(f"The file is not valid {chosen} text.", SAVE_AGAIN, row) from None
    except (LookupError, ValueError):
        raise ReadError(
            f"There is no encoding called {quoted(chosen)}.", "Use a name like utf-8 or cp1250."
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if control := CONTROL.search(text):
        row = text.count("\n", 0, control.start()) + 1
        cause = "The file has a NUL or control character, so it is damaged or is not text."
        raise ReadError(cause, SAVE_AGAIN, row)
    return text, [GUESSED] if chosen == FALLBACK and not encoding else []


def _unmarked(data: bytes) -> str:
    start = data[:200]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    try:
        data.decode()
    except UnicodeDecodeError:
        # Part of it is UTF-8, which Windows-1252 would garble: let decoding name the bad row.
        return "utf-8" if ACCENT_IN_UTF8.search(data) else FALLBACK
    return "utf-8"
