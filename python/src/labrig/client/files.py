"""Reads the text files that people write."""

import os
import re
import warnings

from labrig.errors import LabrigError

FilePath = str | os.PathLike[str]
MAX_BYTES = 16 << 20


def file_error(action: str, path: FilePath, error: OSError) -> LabrigError:
    return LabrigError("file_error", f"Cannot {action} {path}: {error.strerror or error}.")


def _unicode_encoding_of(data: bytes) -> str:
    if data.startswith(b"\xff\xfe") or data[1:2] == b"\0":
        return "utf-16-le"
    if data.startswith((b"\xfe\xff", b"\0")):
        return "utf-16-be"
    return "utf-8"


def _decode(data: bytes, path: FilePath) -> str:
    encoding = _unicode_encoding_of(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        text = data.removeprefix(b"\xef\xbb\xbf").decode("cp1252", errors="replace")
    # Three foreign letters in a row are what other scripts turn into, and Â or Ã begins a letter of UTF-8.
    if encoding != "utf-8" or re.search(r"[\0-\x08\ufffd]|[^\0-\x7fµ°±]{3}|[ÂÃ][\xa0-\xbf]", text):
        raise LabrigError("invalid_argument", f"{path} is not a text file that labrig can read. Save it as UTF-8.")
    if re.search(r"[^\0-\x7fµ°±]", text):
        warnings.warn(f"{path} is read as Windows-1252. If a letter is wrong, save it as UTF-8.", stacklevel=2)
    return text


def read_text(path: FilePath) -> str:
    """Takes UTF-8, UTF-16 or Windows-1252, with or without a BOM, and gives plain line ends."""
    if not isinstance(path, (str, os.PathLike)):
        raise LabrigError("wrong_type", f"Give the path of a file, not {path!r:.100}.")
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise file_error("read", path, error) from None
    if len(data) > MAX_BYTES:
        raise LabrigError("out_of_range", f"{path} is larger than the {MAX_BYTES >> 20} MiB allowed.")
    text = _decode(data, path)
    if "\0" in text:
        raise LabrigError("invalid_argument", f"{path} is not a text file.")
    # DOS tools end a file with Ctrl-Z.
    return re.sub(r"\r+\n|\r", "\n", text.removeprefix("\ufeff").removesuffix("\x1a"))


def text_pieces(text: str) -> list[str]:
    """Cuts a text into pieces that each fit a request. An empty text is one piece."""
    length = 12_000
    return [text[start : start + length] for start in range(0, max(len(text), 1), length)]
