"""Converts text in any encoding and with any line ending to UTF-8 with line feeds."""

import codecs
import re

from ...errors import InputError, quoted
from ..context import ReadContext

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = "This is not a text file, nor a binary format that can be read."
_WESTERN_CODE_PAGES = ("cp1252", "mac_roman", "cp850", "cp1250")
_WESTERN_LETTERS = frozenset("àáâãäåæçèéêëìíîïñòóôõöøùúûüßÄÅÆÇÉÑÖØÜ€£°µ\u2013\u2019\u201c\u201d\xa0")
_BYTES_SEARCHED, _WORDS_SAMPLED = 2**22, 2000  # enough accents to tell code pages apart, found quickly
# Text in a code page is valid UTF-8 by accident in only a few places, so with this many valid accents for
# each stray byte it is UTF-8 that was damaged.
_ACCENTS_PER_STRAY_BYTE = 3
# In UTF-16, every second byte of Latin letters is 0, and the others hardly ever are.
_UTF16_SAMPLE, _MANY_ZEROS, _FEW_ZEROS = 2000, 0.3, 0.05
# Western text has mostly familiar accents, and they are a minority of the letters in its words.
_MIN_FAMILIAR_SHARE, _MAX_ACCENTED_SHARE = 0.75, 0.5


def as_utf8(data: bytes, context: ReadContext, declared: str | None = None) -> bytes:
    """Return the text as UTF-8 with line feeds.

    `declared` is an encoding that the file names itself. A byte-order mark overrules it.
    """
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    encoding = marked or _unmarked_utf16(data) or context.encoding
    if encoding is None and not _is_utf8(data):
        if b"\0" in data.rstrip(b"\0"):
            raise InputError(_NOT_TEXT, code="unsupported-format")
        _check_not_damaged_utf8(data)
        encoding = declared or _guess_code_page(data, context)
    if encoding is not None:
        try:
            data = data.decode(encoding).encode()
        except (LookupError, ValueError) as error:
            raise InputError(
                f"The text is not valid {quoted(encoding)}.",
                code="wrong-encoding",
                advice="Name another with {option:encoding}.",
            ) from error
    if b"\xef" in data:
        data = data.replace(codecs.BOM_UTF8, b"")
    data = data.rstrip(b"\0\x1a")
    if b"\0" in data:
        raise InputError(_NOT_TEXT, code="unsupported-format")
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data


def _is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def _check_not_damaged_utf8(data: bytes) -> None:
    """Refuse UTF-8 with a few stray bytes, as reading it as a code page would garble every accent."""
    decoded = data.decode(errors="replace")
    stray = decoded.count("\ufffd")
    if len(decoded) - len(decoded.encode("ascii", "ignore")) >= _ACCENTS_PER_STRAY_BYTE * stray:
        line = decoded.count("\n", 0, decoded.index("\ufffd")) + 1
        raise InputError(
            f"The text is UTF-8 except for a stray byte in line {line:,}.",
            code="wrong-encoding",
            advice="Correct that line, or set {option:encoding}.",
        )


def _unmarked_utf16(data: bytes) -> str | None:
    """Return the kind of UTF-16 that a text without a byte-order mark has, or None."""
    start = data[:_UTF16_SAMPLE]
    even, odd, pairs = start[::2].count(0), start[1::2].count(0), len(start) // 2
    if max(even, odd) > _MANY_ZEROS * pairs and min(even, odd) < _FEW_ZEROS * pairs:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _guess_code_page(data: bytes, context: ReadContext) -> str:
    """Return the most likely encoding of a text that is not Unicode, and note the guess."""
    words = re.findall(rb"[^\s,;\"]{0,30}[\x80-\xff][^\s,;\"]{0,30}", data[:_BYTES_SEARCHED])[:_WORDS_SAMPLED]
    sample = b" ".join(words)
    non_ascii = bytes(byte for byte in sample if byte >= 0x80)

    def familiarity(encoding: str) -> float:
        decoded = non_ascii.decode(encoding, "replace")
        return sum(letter in _WESTERN_LETTERS for letter in decoded) / max(len(decoded), 1)

    # Statistical detection is unreliable on a few accents, and good on whole words of another script.
    encoding = max(_WESTERN_CODE_PAGES, key=familiarity)
    if familiarity(encoding) < _MIN_FAMILIAR_SHARE or len(non_ascii) > _MAX_ACCENTED_SHARE * len(sample):
        from charset_normalizer import from_bytes

        match = from_bytes(data).best()
        encoding = match.encoding if match else encoding
    example = f", which gives {quoted(words[0].decode(encoding, 'replace'))}" if words else ""
    context.note(
        f"The text is not UTF-8. Read it as {encoding}{example}.",
        code="guessed-encoding",
        advice="If that looks wrong, set {option:encoding}.",
    )
    return encoding
