"""Reading Matrix Market files: a banner, comments, a line of sizes, and then the entries of one matrix."""

import io
import re

from ...errors import InputError
from ..context import ReadContext
from ..layouts.arrays import read_array
from ..listing import MAX_EDGES, Listing, check_node_count
from ..source import Source, wrap_parse_errors
from ..tables.grid import MAX_CELLS
from .entry import start_with_comments
from .sparse_matrices import checked_sparse

# The Network Repository writes the banner with a single percent sign.
_BANNER = re.compile(rb"(?i)\s*%+MatrixMarket([^\n]*)\n?")
_COMMENTS_AND_SIZES = re.compile(rb"(?:[ \t]*(?:%[^\n]*)?\n)*+([^\n]*)\n?")
_PLUS_SIGN = re.compile(rb"\+(?<!\S\+)(?![+-])")  # at the start of a number, and not in its exponent
_FORTRAN_EXPONENTS = bytes.maketrans(b"dD", b"eE")
# This finds a word that is no number. It takes few enough characters on each side to fit in a message.
_STRAY_WORD = re.compile(rb"[^\s]{0,30}[^\d\seE+.\-nNaAiIfF]\S{0,30}|[nNaAiIfF]\S{0,30}")
_THREE_COLUMNS = re.compile(rb"\s*\S+[ \t]+\S+[ \t]+\S")


def is_matrix_market(source: Source) -> bool:
    """Tell whether a text starts with the format's banner."""
    return _BANNER.match(start_with_comments(source.data)) is not None


def read_matrix_market(source: Source, context: ReadContext) -> Listing:
    """Read the matrix as a network whose nodes count from 1. Repeated entries add up."""
    from scipy.io import mminfo, mmread

    text = source.data
    header, body_start = _header(text)
    with wrap_parse_errors("Matrix Market file"):
        n_rows, n_columns, n_entries, storage, kind, _ = mminfo(io.BytesIO(header))
    check_node_count(max(n_rows, n_columns))
    _check_entry_count(n_entries, MAX_CELLS if storage == "array" else MAX_EDGES, len(text))
    body = _plain_numbers(text[body_start:])
    with wrap_parse_errors("Matrix Market file"):
        matrix = checked_sparse(mmread(io.BytesIO(header + body)))
    if kind == "pattern" and _THREE_COLUMNS.match(body):
        context.note(
            "The file calls itself a pattern, so its third column was not used.", code="unused-content"
        )
    return read_array(matrix, context, first_id=1)


def _header(text: bytes) -> tuple[bytes, int]:
    """Return the banner and the line of sizes as SciPy needs them, and the place where the entries start."""
    banner = _BANNER.match(text)
    sizes = banner and _COMMENTS_AND_SIZES.match(text, banner.end())
    if not banner or not sizes:
        raise InputError("The file does not start with a Matrix Market banner.", code="malformed-file")
    # Some files that promise integers hold fractions, which SciPy would cut off without a word.
    kind = re.sub(rb"(?i)\binteger\b", b"real", banner[1])
    return b"%%MatrixMarket" + kind + b"\n" + _plain_numbers(sizes[1]), sizes.end()


def _check_entry_count(n_entries: int, limit: int, file_length: int) -> None:
    """Refuse a claim of more entries than the file has bytes, or than the limit allows."""
    if n_entries > file_length:
        raise InputError(
            f"The file is cut short: it cannot hold the {n_entries:,} entries it claims.",
            code="malformed-file",
        )
    if n_entries > limit:
        raise InputError(
            f"The matrix has {n_entries:,} entries, and the limit is {limit:,}.", code="limit-exceeded"
        )


def _plain_numbers(lines: bytes) -> bytes:
    """Rewrite the numbers that C and Fortran print as SciPy expects them, and refuse anything else.

    SciPy stops at the first character that it does not expect in a number, and says nothing.
    """
    lines = _PLUS_SIGN.sub(b"", lines.translate(_FORTRAN_EXPONENTS))
    if re.sub(rb"(?i)nan|inf(?:inity)?", b"", lines).translate(None, b"0123456789eE+-. \t\n"):
        stray = _STRAY_WORD.search(lines)
        word = stray[0].decode(errors="replace") if stray else ""
        raise InputError(f"{word!r} in the Matrix Market file is not a number.", code="malformed-file")
    return lines.rstrip() + b"\n"
