"""`InputFormat`, an entry in the table of the formats that can be read."""

import re
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import NoReturn

from ...errors import InputError
from ..context import ReadContext
from ..listing import Listing
from ..source import Source

Recogniser = Callable[[Source], bool]

# A format shows itself within this many bytes, even after a licence in comments.
_START_BYTES = 8192


@dataclass(frozen=True)
class InputFormat:
    """A file format: how to recognise its files, and how to read one.

    Attributes:
        name: What previews and messages call the format.
        recognises: Tells whether a file is in this format. It should go by the content where it can,
            because downloads often have a wrong ending or none.
        reader: Reads such a file. It may return None if a closer look shows that the file is in another
            format after all, and the search then goes on.
        binary: Whether both functions get the file's own bytes. Otherwise they get its text, converted to
            UTF-8 with line feeds.
        records_name: Whether to record `name` as the file's format before the reader runs. This is False
            where only the reader can tell what the file is: a table goes by its layout, for example.
    """

    name: str
    recognises: Recogniser
    reader: Callable[[Source, ReadContext], Listing | None]
    _: KW_ONLY
    binary: bool = False
    records_name: bool = True

    def try_to_read(self, source: Source, context: ReadContext) -> Listing | None:
        """Read the file if it is in this format, and otherwise return None."""
        if not self.recognises(source):
            return None
        if self.records_name:
            context.found["format"] = self.name
        return self.reader(source, context)


def unsupported(name: str, recognises: Recogniser, message: str, *, binary: bool = False) -> InputFormat:
    """Return the entry for a format that is recognised only to tell the user what to save instead."""

    def refuse(source: Source, context: ReadContext) -> NoReturn:
        raise InputError(message, code="unsupported-format")

    return InputFormat(name, recognises, refuse, binary=binary, records_name=False)


def has_ending(*endings: str) -> Recogniser:
    """Recognise the files whose name has one of these endings, given in lower case with the dot."""
    return lambda source: source.suffix in endings


def has_signature(*signatures: bytes) -> Recogniser:
    """Recognise the files whose very first bytes are one of these."""
    return lambda source: source.data.startswith(signatures)


def starts_like(pattern: bytes) -> Recogniser:
    """Recognise the texts that match a regular expression after any blank lines and comment lines."""
    return lambda source: re.match(pattern, start_without_comments(source.data)) is not None


def start_with_comments(text: bytes) -> bytes:
    """Return the first few thousand bytes of a text, without the white space in front."""
    return text[:_START_BYTES].lstrip()


def start_without_comments(text: bytes) -> bytes:
    """Return the first few thousand bytes of a text, without the lines that start with # or %."""
    return re.sub(rb"(?m)^[#%].*\n", b"", start_with_comments(text)).lstrip()
