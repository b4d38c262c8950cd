"""The one way to open and decode a user's text file."""

import codecs
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from hake.core.errors import InputError

MAX_BYTES = 20_000_000

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Text(NamedTuple):
    """Decoded text, whose lines end in \\n, and a phrase that says how it was decoded."""

    content: str
    encoding: str


def read_text(
    path: str | PathLike[str], *, encoding: str | None = None, max_bytes: int = MAX_BYTES
) -> str:
    """The text of a file, however it was saved. Any failure is an InputError that names it."""
    return decode(read_bytes(path, max_bytes), Path(path).name, encoding).content


def read_bytes(path: str | PathLike[str], max_bytes: int = MAX_BYTES) -> bytes:
    """The bytes of a file, of which no more than the limit are ever read."""
    file = Path(path)
    try:
        if file.is_dir():
            raise InputError(f"{path}: this is a folder, where a file is needed.")
        with file.open("rb") as stream:
            raw = b"" if (large := file.stat().st_size > max_bytes) else stream.read(max_bytes + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file.") from None
    except OSError as error:
        raise InputError(f"{path}: the file cannot be opened ({error.strerror}).") from None
    if large or len(raw) > max_bytes:
        raise InputError(f"{file.name}: the file is over the limit of {max_bytes / 1e6:g} MB.")
    return raw


def decode(raw: bytes, name: str, encoding: str | None = None) -> Text:
    """Decode by the byte-order mark, else by `encoding`, else as UTF-16, UTF-8 or Windows-1252."""
    marked = next((codec for mark, codec in _MARKS if raw.startswith(mark)), None)
    codec = marked or encoding or _unmarked_utf16(raw)
    try:
        content, phrase = raw.decode(codec or "utf-8"), (codec or "utf-8").upper()
    except LookupError:
        raise InputError(
            f"{name}: '{encoding}' is not an encoding. Try --encoding cp1252, cp1250 or utf-8."
        ) from None
    except UnicodeError as error:
        if codec:
            line = raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(
                f"{name}, line {line}: the text is not valid {codec.upper()}. "
                "Save it again as UTF-8, or name its encoding with --encoding."
            ) from None
        content = raw.decode("cp1252", errors="replace")
        phrase = "Windows-1252 (assumed: if letters look wrong, set --encoding)"
    content = content.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in content:
        raise InputError(f"{name}: this is not a text file or a spreadsheet.")
    if "\r" in content:
        content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return Text(content, phrase)


def _unmarked_utf16(raw: bytes) -> str | None:
    """Digits and Latin letters in UTF-16 leave every other byte zero."""
    even, odd = raw[0:2000:2], raw[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None


def legible(name: str) -> str:
    """A file's name as text. In an ASCII locale, Python leaves its accents as raw bytes."""
    return name.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
