"""Text in any usual encoding, as blocks of whole UTF-8 lines."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain

from mudline.errors import InputError
from mudline.readers import limits
from mudline.readers.containers import Content

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_QUOTED_CELL = re.compile(rb'(?:^|(?<=[,;\t|]))"(?:[^"]|""){0,2000}+"(?=[,;\t|]|$)', re.MULTILINE)


def _marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    even, odd = head[0:200:2], head[1:200:2]
    for name, low, high in (("utf-16-le", even, odd), ("utf-16-be", odd, even)):
        if high.count(0) > 0.7 * len(high) and not low.count(0):
            return name
    return None


def line_blocks(content: Content, encoding: str | None, size: int) -> Iterator[bytes]:
    """Blocks of about `size` bytes of UTF-8. Each ends in a line feed, unless the file does not."""
    chunks = content.chunks(size)
    first = next(chunks, b"")
    encoding = _marked_encoding(first) or encoding
    chunks = chain([first], chunks)
    if encoding not in (None, "utf-8"):
        chunks = (text.encode() for text in codecs.iterdecode(chunks, str(encoding), "replace"))
    rest = b""
    for chunk in chunks:
        end = (chunk.rfind(b"\n") + 1) or (chunk.rfind(b"\r", 0, -1) + 1)
        whole = end == len(chunk) and not rest
        block = chunk if whole or not end else b"".join([rest, memoryview(chunk)[:end]])
        rest = chunk[end:] if end else rest + chunk
        if len(rest) > limits.LINE_BYTES:
            cause = f"a line is longer than the limit of {limits.LINE_BYTES:,} bytes"
            raise InputError(content.path, cause, "write a text table with one row per time")
        if end:
            yield _tidy(block)
    if rest := _tidy(rest):
        yield rest


def _tidy(block: bytes) -> bytes:
    """UTF-8 with plain line feeds, none of them inside a quoted cell."""
    if not block.isascii():
        try:
            text = block.decode()
        except UnicodeDecodeError:
            text = "".join(decode_line(line) for line in block.splitlines(keepends=True))
        block = text.replace("\ufeff", "").encode()
    if b"\r" in block:
        block = block.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b'"' in block and b'"' in skeleton(block, b"\n"):
        block = _QUOTED_CELL.sub(lambda cell: cell[0].replace(b"\n", b" "), block)
    return block.rstrip(b"\x1a\0")


def decode_line(line: bytes) -> str:
    """UTF-8, else Windows-1252. One file may be joined from exports in both."""
    try:
        return line.decode()
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace")


def skeleton(block: bytes, marks: bytes) -> bytes:
    """The block with only the bytes in `marks` left, and the quotes that enclose any of them."""
    others = bytes(set(range(256)) - set(marks + b'"'))
    return block.translate(None, others).replace(b'""', b"")
