"""Inspects the bytes of a long text without splitting or copying all of it."""

import io
import re

import numpy as np

from ..context import ReadContext

# The layout is told from the first lines, which are split in Python. pandas parses the rest.
_SAMPLE_LINES, _MIN_SAMPLE_LINES, SAMPLE_BYTES = 300, 16, 2**18
_CACHED_BYTES = 2**17  # a block of this size stays in the processor's cache


class ReportingStream(io.BytesIO):
    """A stream that reports how far pandas has read, which also lets a long parse be cancelled."""

    def __init__(self, text: bytes, context: ReadContext) -> None:
        super().__init__(text)
        self._length, self._context = max(len(text), 1), context

    def read(self, size: int | None = -1, /) -> bytes:
        self._context.report(self.tell() / self._length)
        return super().read(size)

    read1 = read


def first_lines(text: bytes) -> list[str]:
    """Return the first few hundred lines, or fewer if they are long."""
    lines: list[str] = []
    start = 0
    while start <= len(text):
        wanted = _SAMPLE_LINES if start < SAMPLE_BYTES else _MIN_SAMPLE_LINES
        if len(lines) >= wanted:
            break
        end = text.find(b"\n", start)
        end = len(text) if end < 0 else end
        lines.append(text[start:end].decode())
        start = end + 1
    return lines


def end_of_content(text: bytes) -> int:
    """Return the length of the text without the blanks at its end. `rstrip` would copy all of it."""
    tail = text[-_CACHED_BYTES:]
    return len(text) - len(tail) + len(tail.rstrip()) if tail.strip() else len(text.rstrip())


def has_padded_integer(text: bytes) -> bool:
    """Whether any number is written like 007, +7 or -0, which reading it as a number would lose."""
    if b"+" in text or (b"-" in text and re.search(rb"(?<![eE])-0(?![.])", text)):
        return True
    letters = np.frombuffer(text, np.uint8)
    for start in range(0, len(text), _CACHED_BYTES):
        block = letters[start : start + _CACHED_BYTES + 2]
        # Look for a separator, a 0 and a digit in a row. Spaces, line feeds, quotation marks and commas all
        # come before "-" in ASCII, and a byte below "0" wraps around to a large number.
        starts_cell = (block[:-2] < ord("-")) | (block[:-2] == ord("|"))
        is_digit = block[2:] - ord("0") < 10
        if (starts_cell & (block[1:-1] == ord("0")) & is_digit).any():
            return True
    return re.match(rb"0\d", text) is not None
