"""Reads node files that are no delimited tables: a label on each line, names with spaces, and Infomap's."""

import re
from itertools import takewhile

import pandas as pd

from ..tables.columns import ID_NAMES, simplify_name
from ..tables.lines import SPACES, split_line
from ..tables.matching import locate
from ..tables.numbers import looks_numeric
from ..tables.text_table import TextTable
from .numbering import MIN_DISTINCT_SHARE

_LINES_SAMPLED, _LAST_LINES = 2000, 20  # enough to show whether spaces, or other marks, part the cells
# Infomap's header and first result stand within these, and Pajek's `*Vertices` within the first lines.
_INFOMAP_START_BYTES, _INFOMAP_HEADER_LINES, _PAJEK_HEADER_LINES = 8192, 50, 3
_MIN_MEMBERS = 3  # in the longest row of a list of communities; two cells are a node and its label
_MOSTLY_NODES = 0.9  # of the cells of such a list name nodes

_TREE_ROW = re.compile(r'(\d+)(?::\d+)+ +\S+ +"(.*)" +(?:\d+ +)?(\d+)\s*')
_INFOMAP_HEADER = re.compile(r"# *(?:node_id|node) +(?:module|cluster) +flow\b")


def infomap_modules(text: bytes, nodes: pd.DataFrame) -> dict[str, list[str]] | None:
    """Return the nodes and top modules of Infomap's `.tree`, `.ftree` or `.clu`, or None for other text."""
    if not re.search(rb'(?m)^\d+(?::\d+)+ +\S+ +"|^#.* flow\b', text[:_INFOMAP_START_BYTES]):
        return None
    lines = text.decode().split("\n")
    rows = list(
        takewhile(lambda line: line[0] != "*", (line for line in lines if line.strip() and line[0] != "#"))
    )
    if rows and all(matches := [_TREE_ROW.fullmatch(row) for row in rows]):
        modules, names, ids = (list(cells) for cells in zip(*(m.groups() for m in matches if m), strict=True))
        ids = names if (locate(names, nodes.index) >= 0).all() else ids
    elif any(map(_INFOMAP_HEADER.match, lines[:_INFOMAP_HEADER_LINES])) and all(
        len(row.split()) > 1 for row in rows
    ):
        ids, modules = ([row.split()[at] for row in rows] for at in (0, 1))
        if "id" in nodes.columns and (found := locate(ids, nodes["id"])).min(initial=0) >= 0:
            ids = [str(id) for id in nodes.index[found]]  # Pajek's numbers, where labels became the ids
    else:
        return None
    return {"node": ids, "module": modules}


def join_label_pairs(text: bytes) -> bytes:
    """Rewrite a label list from Connectome Workbench as a table, and return other text as it is.

    Such a list gives each name a line, and its number and colour the next.
    """
    pair = rb"(?m)^([^\d\s][^\n]*)\n(\d+) +(\d+) +(\d+) +(\d+) +(\d+) *$"
    if not re.match(pair, text):
        return text
    joined, count = re.subn(pair, rb"\2\t\1\t\3\t\4\t\5\t\6", text)
    return joined if 2 * count == text.strip().count(b"\n") + 1 else text


def label_lines(text: bytes, nodes: pd.DataFrame) -> list[str] | None:
    """Return the labels of a text that has one on each line or all on one, or None for a table.

    An empty line is a blank label.
    """
    lines = [
        line.strip(" ")
        for line in text.decode().removesuffix("\n").split("\n")
        if not re.match(r"%|# ", line)
    ]
    if any(line.lower().startswith("*vertices") for line in lines[:_PAJEK_HEADER_LINES]):
        return [line for line in lines if line and line[0] != "*"]
    filled = [line for line in lines if line]
    if len(filled) == 1 and '"' not in filled[0]:
        cells = re.split(r"[\s,;]+", filled[0])
        if len(cells) == len(nodes):
            return cells
    last = filled[-_LAST_LINES:]
    separated = [line for line in last if re.search(r"[\t,;|]", re.sub(r'"[^"]*"', "", line))]
    # With fewer lines than nodes, a table is more likely, so it wins a tie.
    if len(lines) < len(nodes):
        is_delimited = len(separated) >= len(last) / 2
    else:
        is_delimited = len(separated) > len(last) / 2
    if len(filled) < 2 or is_delimited or _has_columns(filled, nodes):
        return None
    lines = [line.strip().strip('"') for line in lines]
    while len(lines) > len(nodes) and not lines[-1]:
        lines.pop()
    return list(filter(None, lines)) if len(lines) > len(nodes) + 1 else lines


def _has_columns(lines: list[str], nodes: pd.DataFrame) -> bool:
    """Whether spaces part cells, rather than the words of a name."""
    rows = [split_line(line, SPACES) or [""] for line in lines[:_LINES_SAMPLED]]
    firsts = [row[0] for row in rows if len(row) > 1]
    if len(firsts) <= len(rows) / 2:
        return False
    known = [nodes.index, *(nodes[name] for name in nodes.columns.intersection(["label", "name", "id"]))]
    distinct = list(dict.fromkeys(firsts))
    if any((locate(distinct, ids) >= 0).sum() > len(rows) / 2 for ids in known):
        return True
    if sum(map(looks_numeric, firsts)) > len(rows) / 2 or (
        len(rows[0]) > 1 and simplify_name(rows[0][0]) in ID_NAMES
    ):
        return True
    # One number may be part of a name, as in `Area 4`.
    if all(len(row) > 2 and all(map(looks_numeric, row[-2:])) for row in rows[1:]) or '" ' in lines[-1]:
        return True
    # Distinct ids, each with a label that others share.
    is_even = len(set(map(len, rows))) == 1
    labels_repeat = len({row[-1] for row in rows}) <= (len(rows) + 1) / 2
    return is_even and len(distinct) == len(rows) and labels_repeat


def join_spaced_names(table: TextTable, ids: pd.Index) -> bytes | None:
    """Return tab-separated text if the words between a row's numbers are one name, or else None.

    So `3 Left Insula 0.5` becomes the three cells `3`, `Left Insula` and `0.5`.
    """
    rows = table.all_rows()
    # A row without numbers is kept apart, as it cannot show where a name ends. It may be the header.
    starts_with_words = (
        len(rows) > 1
        and not any(map(looks_numeric, rows[0]))
        and (any(map(looks_numeric, rows[1])) or simplify_name(rows[0][0]) in ID_NAMES)
    )
    header, body = (rows[:1], rows[1:]) if starts_with_words else ([], rows)
    # The numbers of cells that stand before and after the name in every row.
    before = min(len(list(takewhile(looks_numeric, row))) for row in body)
    after = min(len(list(takewhile(looks_numeric, reversed(row[before:])))) for row in body)
    if not before and (locate([row[0] for row in body], ids) >= 0).sum() > len(body) / 2:
        before = 1
    names = [" ".join(row[before : len(row) - after]) for row in body]
    if (
        b'"' in table.text
        or not all(names)
        or any(looks_numeric(name.split()[0]) for name in names if name.split())
    ):
        return None
    joined_width = before + 1 + after
    if len(set(map(len, body))) > 1:
        are_columns = bool(header) and len(header[0]) != joined_width
    elif header:
        # A header that is one short, as from R, still names columns, unless it fits the joined rows.
        min_width = len(body[0]) if len(header[0]) == joined_width else len(body[0]) - 1
        are_columns = len(header[0]) >= min_width
    else:
        first_words = {name.split()[0] for name in names if name.split()}
        are_columns = len(first_words) == len(names) or len(set(names)) < len(names)
    if are_columns:
        return None
    joined = [[*row[:before], name, *row[len(row) - after :]] for row, name in zip(body, names, strict=True)]
    return "\n".join(map("\t".join, header + joined)).encode()


def community_lines(table: TextTable, ids: pd.Index) -> dict[str, list[str]] | None:
    """Return the nodes and communities of a table with one community in each row, or None for another."""
    first = [cell for row in table.titles + table.rows for cell in row if cell]
    if (
        table.n_columns < _MIN_MEMBERS
        or not 1 < table.line_count < len(ids)
        or len(set(first)) < MIN_DISTINCT_SHARE * len(first)
    ):
        return None
    rows = table.titles + table.all_rows()
    members = [(cell, str(number)) for number, row in enumerate(rows, 1) for cell in row if cell]
    if (locate(list(dict(members)), ids) >= 0).mean() < _MOSTLY_NODES:
        return None
    return {"node": [node for node, _ in members], "community": [number for _, number in members]}
