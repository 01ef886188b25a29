"""Matrix Market files."""

import io
import re

from ...errors import InputError
from ..building import MOST_EDGES, Listing, check_node_count
from ..layouts.arrays import read_array
from ..reading import Reading
from ..source import parsing

_HEAD = re.compile(rb"(?:[ \t]*(?:%[^\n]*)?\n)*+")


def read_matrix_market(text: bytes, reading: Reading) -> Listing:
    from scipy.io import mminfo, mmread

    reading.found["format"] = "Matrix Market"
    # The Network Repository writes the banner with a single percent sign.
    text = re.sub(rb"(?i)\A\s*%+MatrixMarket", b"%%MatrixMarket", text).rstrip() + b"\n"
    start = match.end() if (match := _HEAD.match(text)) else 0
    head, body = text[:start], text[start:].translate(bytes.maketrans(b"dD", b"eE"))  # Fortran's exponents
    # SciPy stops at the first character that it does not expect in a number, and says nothing.
    if re.search(rb"(?i)\binteger\b", head.split(b"\n")[0]):
        head = re.sub(rb"(?i)\binteger\b", b"real", head, count=1)
    if re.sub(rb"(?i)nan|inf(?:inity)?", b"", body).translate(None, b"0123456789eE+-. \t\n"):
        word = re.search(rb"[^\s]{0,30}[^\d\seE+.\-nNaAiIfF]\S{0,30}|[nNaAiIfF]\S{0,30}", body)
        raise InputError(
            f"{word[0].decode(errors='replace') if word else ''!r} in the Matrix Market file is not a number."
        )
    with parsing("Matrix Market file"):
        n_rows, n_columns, entries, _, kind, _ = mminfo(io.BytesIO(head + body))
        check_node_count(max(n_rows, n_columns))
        if entries > min(len(text), MOST_EDGES):
            raise InputError(f"The file is cut short: it cannot hold the {entries:,} entries it claims.")
        matrix = mmread(io.BytesIO(head + body))
    if kind == "pattern" and len(body.split(b"\n", 2)[1].split()) > 2:
        reading.notes.append("The file calls itself a pattern, so its third column was not used.")
    return read_array(matrix, reading, first_id=1)
