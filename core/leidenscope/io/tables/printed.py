"""Tables that were printed or typed for the eye, rewritten as ones that a program would save."""

import ast
import csv
import io
import re

import pandas as pd

from ...errors import InputError
from .cells import is_value

# The start of a text shows how it was printed, and looking no further keeps large files quick.
_HEAD, _FIRST_LINES, _LINE_START = 2**16, 20, 500
_MOST_ALIGNED_BYTES = 2**26  # aligned text is split in Python, and nobody prints more than this for the eye
_LAST_RULE_LINE = 6  # Markdown's line of dashes follows the header, and at most a few titles
_LONGEST_DICTIONARY = 10_000  # characters, so that evaluating one stays cheap
_RULE = re.compile(rb"(?m)^(?=[^\n]*(?:---|===))[-=+|: ]+$")
_ARROW = re.compile("<?-+>|→|↔|(?<=\\w)--(?=\\w)| (?:--?|–) ".encode())
_ASSIGNMENT = re.compile(rb"\s*\w+ *= *(?:np\.)?(?=array\(|\[)")
_BRACKETED = re.compile(rb"(?m)^[ \t]*[(\[]([^()\[\]\n]*,[^()\[\]\n]*)[)\]],?[ \t]*$")


def as_saved(text: bytes) -> tuple[bytes, str | None]:
    """The text to read instead, and its separator if that is then known."""
    if text.startswith(b"```"):
        text = re.sub(rb"(?m)^```.*$", b"", text)
    if (assigned := _ASSIGNMENT.match(text[:100])) and is_printed_array(text[assigned.end() :]):
        text = text[assigned.end() :]
    if any(map(_RULE.fullmatch, _first_lines(text)[:_LAST_RULE_LINE])):  # as in Markdown
        text = _RULE.sub(b"", text)
    if re.match(rb" +\[,1\]", text):  # R's names for rows and columns that have none
        text = re.sub(rb"\[(\d+),\]", rb"\1", re.sub(rb"\[,(\d+)\]", rb"V\1", text))
    for rewrite in (
        _without_dictionaries,
        _without_brackets,
        _without_tuples,
        _without_arrows,
        _without_alignment,
    ):
        if (rewritten := rewrite(text)) is not None:
            return rewritten, "," if rewrite is _without_tuples else "\t"
    return text, None


def _first_lines(text: bytes) -> list[bytes]:
    return [
        line[:_LINE_START] for line in text[:_HEAD].split(b"\n", _FIRST_LINES)[:_FIRST_LINES] if line.strip()
    ] or [b""]


def _without_brackets(text: bytes) -> bytes | None:
    if not is_printed_array(text):
        return None
    between_rows = rb"[\])]\s*,?\s*[\[(]" if re.search(rb"\[\s*[\[(]", text) else rb"[;\n]"
    rows = re.split(between_rows, text.strip().removeprefix(b"array"))
    return b"\n".join(b"\t".join(re.findall(rb"[^\s,;()\[\]]+", row)) for row in rows)


def _without_tuples(text: bytes) -> bytes | None:
    if not all(map(_BRACKETED.fullmatch, _first_lines(text))):
        return None
    return re.sub(rb"'([^'\"\n]*)'", rb'"\1"', _BRACKETED.sub(rb"\1", text))


def _without_arrows(text: bytes) -> bytes | None:
    """As in `Red Oak -> elm`. With a weight after the target, the arrow is a column like any other."""
    lines = _first_lines(text)
    sides = [_ARROW.split(line) for line in lines]
    if len(lines) < 2 or any(len(side) != 2 for side in sides) or re.search(rb"[\t,;|]", b"".join(lines)):
        return None
    weighted = all(re.search(rb"\S +[\d.]+\s*$", target) for _, target in sides)
    return None if weighted else _ARROW.sub(b"\t", text)


def _without_alignment(text: bytes) -> bytes | None:
    head, last = text[:_HEAD], _first_lines(text)[-1]
    aligned = head.startswith(b"  ") or re.search(rb"[A-Za-z\x80-\xff]{2}.* {2}", last)
    if not aligned or b"\t" in head or b'"' in head or len(text) > _MOST_ALIGNED_BYTES:
        return None
    lines = [line for line in text.decode().split("\n") if line.strip()]
    cells = lines and (_labelled_matrix(lines) or _widely_spaced(lines))
    return "\n".join(map("\t".join, cells)).encode() if cells else None


def is_printed_array(text: bytes) -> bool:
    """Numbers in brackets that are not JSON: as NumPy prints them, and Python and MATLAB take them."""
    if not re.match(rb"\s*(?:array\()?\[", text[:100]) or not text[-100:].rstrip().endswith(
        (b"]", b")", b"];")
    ):
        return False
    only_numbers = (
        not text.strip().removeprefix(b"array").translate(None, b"0123456789.+-eEnNaiIf \t\n,;()[]")
    )
    return only_numbers and (b"," not in text or b";" in text or b"(" in text) and b"..." not in text


def _labelled_matrix(lines: list[str]) -> list[list[str]] | None:
    """Names may hold spaces where the header spells out the names of the rows."""
    header, count = lines[0].split(), len(lines) - 1
    if len(header) < count - 1:
        return None
    for named in (False, True):  # pandas gives the name of the index a line of its own
        rows = [line.split() for line in lines[1 + named :]]
        labels = [row[: -len(rows)] for row in rows]
        words = [word for label in labels for word in label]
        if len(words) >= len(rows) > 1 and all(labels) and header[-len(words) :] == words:
            names = list(map(" ".join, labels))
            return [
                ["", *names],
                *([name, *row[-len(rows) :]] for name, row in zip(names, rows, strict=True)),
            ]
    return None


def _widely_spaced(lines: list[str]) -> list[list[str]] | None:
    """Where two spaces or more part the columns, a single one is part of a name."""
    if any(re.search(r"^[#%]|[,;|]", line) for line in lines[:50]) or "  " not in lines[-1].strip():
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
    """graph-tool and R write a quotation mark inside a cell as \\" where others double it."""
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


def _without_dictionaries(text: bytes) -> bytes | None:
    """Rewrite networkx's default edge list, `1 2 {'weight': 3}`, as a table; None for other text."""
    lines = text[:4096].split(b"\n")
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
        literal = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", brace + attributes[:_LONGEST_DICTIONARY])
        try:
            source, target = pair
            edges.append({**ast.literal_eval(literal.strip()), "source": source, "target": target})
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError) as error:
            raise InputError(
                f"Line {number:,} is not two ids and a dictionary. Ids with spaces need another delimiter.",
                code="malformed-file",
            ) from error
    return pd.DataFrame(edges).to_csv(index=False, sep="\t", lineterminator="\n").encode(errors="replace")
