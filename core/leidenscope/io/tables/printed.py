"""Rewrites tables that were laid out for people to read, such as Markdown, as delimited text.

Each `_rewrite_...` function knows one way of printing, and returns None for any other text.
"""

import ast
import csv
import io
import re

import pandas as pd

from ...errors import InputError
from .cells import is_value

# The start of a text shows how it was printed, and looking no further keeps large files quick.
_HEAD_BYTES, _LINES_SAMPLED, _BYTES_PER_LINE = 2**16, 20, 500
_END_BYTES = 100  # at either end of a text, enough to show an opening or a closing bracket
_FIRST_ROW_BYTES = 4096  # enough to reach the first row below any comments
_LINES_SEARCHED_FOR_MARKS = 50
_MAX_ALIGNED_BYTES = 2**26  # aligned text is split in Python, and nobody prints more than this for reading
_MAX_UNDERLINE_POSITION = 6  # Markdown's line of dashes follows the header, and at most a few titles
_MAX_DICTIONARY_LENGTH = 10_000  # characters, so that evaluating one stays cheap
_UNDERLINE = re.compile(rb"(?m)^(?=[^\n]*(?:---|===))[-=+|: ]+$")
_ARROW = re.compile("<?-+>|→|↔|(?<=\\w)--(?=\\w)| (?:--?|–) ".encode())
_ASSIGNMENT = re.compile(rb"\s*\w+ *= *(?:np\.)?(?=array\(|\[)")
_BRACKETED = re.compile(rb"(?m)^[ \t]*[(\[]([^()\[\]\n]*,[^()\[\]\n]*)[)\]],?[ \t]*$")


def rewrite_printed(text: bytes) -> tuple[bytes, str | None]:
    """Return the text to read instead, and its separator if the rewriting has settled that."""
    if text.startswith(b"```"):
        text = re.sub(rb"(?m)^```.*$", b"", text)
    assigned = _ASSIGNMENT.match(text[:_END_BYTES])  # as in `A = [0 1; 1 0]`
    if assigned and is_printed_array(text[assigned.end() :]):
        text = text[assigned.end() :]
    if any(map(_UNDERLINE.fullmatch, _first_lines(text)[:_MAX_UNDERLINE_POSITION])):  # as in Markdown
        text = _UNDERLINE.sub(b"", text)
    if re.match(rb" +\[,1\]", text):  # R's names for rows and columns that have none
        text = re.sub(rb"\[(\d+),\]", rb"\1", re.sub(rb"\[,(\d+)\]", rb"V\1", text))
    for rewrite, separator in (
        (_rewrite_dictionaries, "\t"),
        (_rewrite_array, "\t"),
        (_rewrite_tuples, ","),
        (_rewrite_arrows, "\t"),
        (_rewrite_aligned, "\t"),
    ):
        if (rewritten := rewrite(text)) is not None:
            return rewritten, separator
    return text, None


def _first_lines(text: bytes) -> list[bytes]:
    lines = text[:_HEAD_BYTES].split(b"\n", _LINES_SAMPLED)[:_LINES_SAMPLED]
    return [line[:_BYTES_PER_LINE] for line in lines if line.strip()] or [b""]


def _rewrite_array(text: bytes) -> bytes | None:
    """Rewrite an array such as `[[0 1] [1 0]]` or `[0 1; 1 0]`."""
    if not is_printed_array(text):
        return None
    between_rows = rb"[\])]\s*,?\s*[\[(]" if re.search(rb"\[\s*[\[(]", text) else rb"[;\n]"
    rows = re.split(between_rows, text.strip().removeprefix(b"array"))
    return b"\n".join(b"\t".join(re.findall(rb"[^\s,;()\[\]]+", row)) for row in rows)


def _rewrite_tuples(text: bytes) -> bytes | None:
    """Rewrite lines such as `('ash', 'elm'),`."""
    if not all(map(_BRACKETED.fullmatch, _first_lines(text))):
        return None
    return re.sub(rb"'([^'\"\n]*)'", rb'"\1"', _BRACKETED.sub(rb"\1", text))


def _rewrite_arrows(text: bytes) -> bytes | None:
    """Rewrite lines such as `Red Oak -> elm`. With a weight after the target, the arrow stays a column."""
    lines = _first_lines(text)
    sides = [_ARROW.split(line) for line in lines]
    if len(lines) < 2 or any(len(side) != 2 for side in sides) or re.search(rb"[\t,;|]", b"".join(lines)):
        return None
    weighted = all(re.search(rb"\S +[\d.]+\s*$", target) for _, target in sides)
    return None if weighted else _ARROW.sub(b"\t", text)


def _rewrite_aligned(text: bytes) -> bytes | None:
    """Rewrite columns that are lined up with spaces, where names hold spaces too."""
    head, last = text[:_HEAD_BYTES], _first_lines(text)[-1]
    aligned = head.startswith(b"  ") or re.search(rb"[A-Za-z\x80-\xff]{2}.* {2}", last)
    if not aligned or b"\t" in head or b'"' in head or len(text) > _MAX_ALIGNED_BYTES:
        return None
    lines = [line for line in text.decode().split("\n") if line.strip()]
    cells = lines and (_split_labelled_matrix(lines) or _split_widely_spaced(lines))
    return "\n".join(map("\t".join, cells)).encode() if cells else None


def is_printed_array(text: bytes) -> bool:
    """Whether the text is numbers in brackets, and not JSON: an array from NumPy, Python or MATLAB."""
    opens = re.match(rb"\s*(?:array\()?\[", text[:_END_BYTES])
    if not opens or not text[-_END_BYTES:].rstrip().endswith((b"]", b")", b"];")):
        return False
    other_characters = (
        text.strip().removeprefix(b"array").translate(None, b"0123456789.+-eEnNaiIf \t\n,;()[]")
    )
    if other_characters or b"..." in text:  # NumPy leaves out the middle of a large array
        return False
    is_json = b"," in text and b";" not in text and b"(" not in text
    return not is_json


def _split_labelled_matrix(lines: list[str]) -> list[list[str]] | None:
    """Split a printed matrix whose labels hold spaces. Its header must spell out the labels of its rows."""
    header, count = lines[0].split(), len(lines) - 1
    if len(header) < count - 1:
        return None
    for header_lines in (1, 2):  # pandas gives the name of the index a line of its own
        rows = [line.split() for line in lines[header_lines:]]
        labels = [row[: -len(rows)] for row in rows]
        words = [word for label in labels for word in label]
        if len(words) >= len(rows) > 1 and all(labels) and header[-len(words) :] == words:
            names = list(map(" ".join, labels))
            return [
                ["", *names],
                *([name, *row[-len(rows) :]] for name, row in zip(names, rows, strict=True)),
            ]
    return None


def _split_widely_spaced(lines: list[str]) -> list[list[str]] | None:
    """Split lines in which two spaces or more part the columns, and a single one is part of a name."""
    if any(re.search(r"^[#%]|[,;|]", line) for line in lines[:_LINES_SEARCHED_FOR_MARKS]):
        return None
    if "  " not in lines[-1].strip():
        return None
    rows = [re.split(r" {2,}", line.strip()) for line in lines]
    width = len(rows[-1])
    spaced = [cell for row in rows[1:] for cell in row if " " in cell]
    if not spaced or any(len(row) != width for row in rows[1:]):
        return None
    if any(all(map(is_value, cell.split())) for cell in spaced):
        return None
    for header in (rows[0], lines[0].split()):
        if len(header) in (width, width - 1):
            return [[""] * (width - len(header)) + header, *rows[1:]]
    return None


def without_backslash_quotes(text: bytes, separator: str) -> bytes:
    """Double the quotation marks inside cells that graph-tool and R write as \\" instead."""
    if b"\\" not in text or b'\\"' not in text:
        return text
    # A cell that only ends in a backslash, such as a Windows folder, is not such a case.
    if not re.search(rb'\\"(?![",;\t\n]|\Z)', text) and not re.match(rb"# (?:source|index),", text):
        return text
    rewritten = io.StringIO()
    rows = csv.reader(io.StringIO(text.decode()), delimiter=separator, escapechar="\\", skipinitialspace=True)
    try:
        csv.writer(rewritten, delimiter=separator, lineterminator="\n").writerows(rows)
    except csv.Error:
        return text
    return rewritten.getvalue().encode()


def _rewrite_dictionaries(text: bytes) -> bytes | None:
    """Rewrite networkx's default edge list, whose lines read `1 2 {'weight': 3}`."""
    lines = text[:_FIRST_ROW_BYTES].split(b"\n")
    first = next((line for line in lines if line.strip() and not line.startswith(b"#")), b"")
    if not re.search(rb"[\s,;]\{(?:'.*)?\}\s*$", first):
        return None
    edges = []
    for number, line in enumerate(text.decode().split("\n"), 1):
        if not line.strip() or (line.startswith("#") and not line.rstrip().endswith("}")):
            continue
        ends, brace, attributes = line.partition("{")
        pair = ends[:-1].split(ends[-1]) if ends else []
        # NumPy's scalars print as calls.
        literal = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", brace + attributes[:_MAX_DICTIONARY_LENGTH])
        try:
            source, target = pair
            edges.append({**ast.literal_eval(literal.strip()), "source": source, "target": target})
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError) as error:
            raise InputError(
                f"Line {number:,} is not two ids and a dictionary. Ids with spaces need another delimiter.",
                code="malformed-file",
            ) from error
    return pd.DataFrame(edges).to_csv(index=False, sep="\t", lineterminator="\n").encode(errors="replace")
