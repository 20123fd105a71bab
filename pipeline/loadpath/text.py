"""The one place where users' text files are decoded."""

import codecs
from pathlib import Path

from loadpath.errors import InputError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def read_text(path: Path) -> str:
    """A file's text with Unix line ends, whichever common encoding it was saved in."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"the file cannot be read ({error.strerror}).", "Check its name and its folder.") from None
    # Numbers and keys are ASCII, so a wrong guess at a legacy code page can only misspell a name.
    for encoding in (_unicode_encoding(data), "cp1252", "latin-1"):
        try:
            text = data.decode(encoding)
            break
        except UnicodeDecodeError:
            continue
    if "\0" in text:
        raise InputError("this is not a text file.", "Save it as plain text, in UTF-8.")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _unicode_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if even + odd > len(data[:400]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"
