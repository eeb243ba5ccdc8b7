"""From a path or stream to lines of text, within the size limits."""

import codecs
import os
import re
import sys
from typing import Any

from wcrte._reading.cells import SIGN
from wcrte._utils.errors import InputError, LimitError
from wcrte._utils.messages import shown

MAX_LINES = 20_000_000
MAX_CELLS = 100_000_000
MAX_BYTES = 2**30
ZIP_SIGNATURE = b"PK\x03\x04"

_CHUNK = 2**22
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook; save it as plain xlsx or as CSV",
    b"\x1f\x8b": "compressed; unpack it first",
    b"%PDF": "a PDF; copy the numbers into a text file",
    b"{\\rtf": "rich text; save it as plain text",
}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Not NFKC, which would turn ten squared into 102.
_PLAIN_FORMS = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {
    0x2212: ord("-"),
    0x3000: ord(" "),
    0x200B: None,
    0xFEFF: None,
}
_SPACE_AFTER_SIGN = re.compile(rf"({SIGN.pattern})[ \xa0]+(?=[.,]?[0-9])")
_SPACE_OUTSIDE_NUMBERS = re.compile(r"(?<![0-9])[\xa0\u2009\u202f]|[\xa0\u2009\u202f](?![0-9]{3})")


def load(path: Any) -> tuple[str, bytes | str]:
    """The name to use in messages, and the content."""
    if isinstance(path, str) and path == "-":
        if sys.stdin is None:
            raise InputError("Standard input is closed; give the name of a file.")
        name, stream = "Standard input", getattr(sys.stdin, "buffer", sys.stdin)
    elif hasattr(path, "read"):
        own = getattr(path, "name", None)
        name, stream = own if isinstance(own, str) else "The input", path
    elif isinstance(path, str | os.PathLike):
        name, stream = os.fsdecode(path), None
    else:
        raise InputError(f"`path` must be a file's name or an open file, not {shown(path)}.")
    try:
        if stream is not None:
            return name, _read(name, stream)
        with open(os.path.expanduser(name), "rb") as file:
            require_size(name, os.fstat(file.fileno()).st_size, MAX_BYTES, "bytes")
            return name, _read(name, file)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {name}: {getattr(error, 'strerror', error)}.") from error


def _read(name: str, stream: Any) -> bytes | str:
    chunks, size, feeds, returns = [stream.read(0)], 0, 0, 0
    feed, back = ("\n", "\r") if isinstance(chunks[0], str) else (b"\n", b"\r")
    while chunk := stream.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        feeds, returns = feeds + chunk.count(feed), returns + chunk.count(back)
        require_size(name, size, MAX_BYTES, "bytes")
        require_size(name, max(feeds, returns), MAX_LINES, "lines")
    content: bytes | str = chunks[0].join(chunks)
    return content


def require_size(name: str, size: int, limit: int, unit: str) -> None:
    if size > limit:
        raise LimitError(
            f"{name} is past the limit of {limit:,} {unit}. Split it, or load it as an array in "
            "Python or R."
        )


def lines_of(name: str, content: bytes | str, encoding: str | None) -> list[str]:
    text = content if isinstance(content, str) else _decode(name, content, encoding)
    if "\0" in text:
        raise InputError(
            f"{name} is neither text nor an xlsx workbook. If it is text, give its `encoding`."
        )
    text = plain_forms(text).removesuffix("\x1a")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.split("\n")


def plain_forms(text: str) -> str:
    """With ASCII in place of full-width digits, typeset minus signs and unusual spaces."""
    if any(sign in text for sign in "<>\u2264\u2265"):
        text = _SPACE_AFTER_SIGN.sub(r"\1", text)  # which could be taken for a delimiter
    if text.isascii():
        return text
    for code, plain in _PLAIN_FORMS.items():
        if chr(code) in text:
            text = text.replace(chr(code), "" if plain is None else chr(plain))
    if any(space in text for space in "\xa0\u2009\u202f"):
        text = _SPACE_OUTSIDE_NUMBERS.sub(" ", text)
    return text


def _decode(name: str, content: bytes, encoding: str | None) -> str:
    for signature, description in _OTHER_FORMATS.items():
        if content.startswith(signature):
            raise InputError(f"{name} is {description}.")
    known = _marked_encoding(content) if encoding is None else encoding
    try:
        return content.decode("utf-8" if known is None else known)
    except (LookupError, TypeError):
        raise InputError(
            f'`encoding` must name a text encoding, such as "cp1250", not {shown(encoding)}.'
        ) from None
    except UnicodeError as error:
        if known is None:
            # Digits are the same in every code page, so a wrong guess can only garble a name.
            return content.decode("cp1252", errors="replace")
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{name}, line {line}: this is not valid {known} text. Give the right `encoding`."
        ) from None


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
