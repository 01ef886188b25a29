"""Companions that are not delimited tables: a label a line, names with spaces, and Infomap's results."""

import re
from itertools import takewhile

import pandas as pd

from ..tables.columns import ID_NAMES, simplified
from ..tables.lines import SPACES, split_line
from ..tables.matching import locate
from ..tables.numbers import looks_numeric
from ..tables.table import Table
from .counting import MOSTLY_DISTINCT

_LINES_SAMPLED, _LAST_LINES = 2000, 20  # show whether spaces, or other marks, part the cells
_FEWEST_MEMBERS = 3  # in the longest row of a list of communities; two cells are a node and its label
_MOSTLY_NODES = 0.9  # of the cells of such a list

_TREE_ROW = re.compile(r'(\d+)(?::\d+)+ +\S+ +"(.*)" +(?:\d+ +)?(\d+)\s*')
_INFOMAP_HEADER = re.compile(r"# *(?:node_id|node) +(?:module|cluster) +flow\b")


def infomap_modules(text: bytes, nodes: pd.DataFrame) -> dict[str, list[str]] | None:
    """The top modules of a `.tree`, `.ftree` or `.clu`; None for other text."""
    if not re.search(rb'(?m)^\d+(?::\d+)+ +\S+ +"|^#.* flow\b', text[:8192]):
        return None
    lines = text.decode().split("\n")
    rows = list(
        takewhile(lambda line: line[0] != "*", (line for line in lines if line.strip() and line[0] != "#"))
    )
    if rows and all(matches := [_TREE_ROW.fullmatch(row) for row in rows]):
        modules, names, ids = (list(cells) for cells in zip(*(m.groups() for m in matches if m), strict=True))
        ids = names if (locate(names, nodes.index) >= 0).all() else ids
    elif any(map(_INFOMAP_HEADER.match, lines[:50])) and all(len(row.split()) > 1 for row in rows):
        ids, modules = ([row.split()[at] for row in rows] for at in (0, 1))
        if "id" in nodes.columns and (found := locate(ids, nodes["id"])).min(initial=0) >= 0:
            ids = [str(id) for id in nodes.index[found]]  # Pajek's numbers, where labels became the ids
    else:
        return None
    return {"node": ids, "module": modules}


def with_label_pairs_joined(text: bytes) -> bytes:
    """Workbench's label lists give each name a line, and its number and colour the next."""
    pair = rb"(?m)^([^\d\s][^\n]*)\n(\d+) +(\d+) +(\d+) +(\d+) +(\d+) *$"
    if not re.match(pair, text):
        return text
    joined, count = re.subn(pair, rb"\2\t\1\t\3\t\4\t\5\t\6", text)
    return joined if 2 * count == text.strip().count(b"\n") + 1 else text


def label_lines(text: bytes, nodes: pd.DataFrame) -> list[str] | None:
    """The labels of a text with one a line, where an empty line is a blank label; None for a table."""
    lines = [
        line.strip(" ")
        for line in text.decode().removesuffix("\n").split("\n")
        if not re.match(r"%|# ", line)
    ]
    if any(line.lower().startswith("*vertices") for line in lines[:3]):
        return [line for line in lines if line and line[0] != "*"]
    filled = [line for line in lines if line]
    if (
        len(filled) == 1
        and len(cells := re.split(r"[\s,;]+", filled[0])) == len(nodes)
        and '"' not in filled[0]
    ):
        return cells
    last = filled[-_LAST_LINES:]
    separated = [line for line in last if re.search(r"[\t,;|]", re.sub(r'"[^"]*"', "", line))]
    if (
        len(filled) < 2
        or 2 * len(separated) > len(last) - (len(lines) < len(nodes))
        or _has_columns(filled, nodes)
    ):
        return None
    lines = [line.strip().strip('"') for line in lines]
    while len(lines) > len(nodes) and not lines[-1]:
        lines.pop()
    return list(filter(None, lines)) if len(lines) > len(nodes) + 1 else lines


def _has_columns(lines: list[str], nodes: pd.DataFrame) -> bool:
    """Whether spaces part cells, rather than the words of a name."""
    rows = [split_line(line, SPACES) or [""] for line in lines[:_LINES_SAMPLED]]
    firsts = [row[0] for row in rows if len(row) > 1]
    if 2 * len(firsts) <= len(rows):
        return False
    known = [nodes.index, *(nodes[name] for name in nodes.columns.intersection(["label", "name", "id"]))]
    distinct = list(dict.fromkeys(firsts))
    if any(2 * (locate(distinct, ids) >= 0).sum() > len(rows) for ids in known):
        return True
    if 2 * sum(map(looks_numeric, firsts)) > len(rows) or (
        len(rows[0]) > 1 and simplified(rows[0][0]) in ID_NAMES
    ):
        return True
    # One number may be part of a name, as in `Area 4`.
    if all(len(row) > 2 and all(map(looks_numeric, row[-2:])) for row in rows[1:]) or '" ' in lines[-1]:
        return True
    even = len(set(map(len, rows))) == 1
    return even and len(distinct) == len(rows) and 2 * len({row[-1] for row in rows}) <= len(rows) + 1


def with_names_joined(table: Table, ids: pd.Index) -> bytes | None:
    """Tab-separated text if the words between a row's numbers are one name, as in `3 Left Insula 0.5`."""
    rows = table.all_rows()
    # A row without numbers is kept apart, as it cannot show where a name ends. It may be the header.
    starts_with_words = (
        len(rows) > 1
        and not any(map(looks_numeric, rows[0]))
        and (any(map(looks_numeric, rows[1])) or simplified(rows[0][0]) in ID_NAMES)
    )
    header, body = rows[:starts_with_words], rows[starts_with_words:]
    before = min(len(list(takewhile(looks_numeric, row))) for row in body)
    after = min(len(list(takewhile(looks_numeric, reversed(row[before:])))) for row in body)
    if not before and 2 * (locate([row[0] for row in body], ids) >= 0).sum() > len(body):
        before = 1
    names = [" ".join(row[before : len(row) - after]) for row in body]
    if (
        b'"' in table.text
        or not all(names)
        or any(looks_numeric(name.split()[0]) for name in names if name.split())
    ):
        return None
    if len(set(map(len, body))) == 1:
        first_words = {name.split()[0] for name in names if name.split()}
        if (
            len(header[0]) >= len(body[0]) - 1 + (len(header[0]) == before + after + 1)
            if header
            else (len(first_words) == len(names) or len(set(names)) < len(names))
        ):
            return None
    elif header and len(header[0]) != before + after + 1:
        return None
    joined = [[*row[:before], name, *row[len(row) - after :]] for row, name in zip(body, names, strict=True)]
    return "\n".join(map("\t".join, header + joined)).encode()


def community_lines(table: Table, ids: pd.Index) -> dict[str, list[str]] | None:
    """The nodes and communities of a table with one community a row; None for another table."""
    first = [cell for row in table.titles + table.rows for cell in row if cell]
    if (
        table.widest < _FEWEST_MEMBERS
        or not 1 < table.line_count < len(ids)
        or len(set(first)) < MOSTLY_DISTINCT * len(first)
    ):
        return None
    rows = table.titles + table.all_rows()
    members = [(cell, str(number)) for number, row in enumerate(rows, 1) for cell in row if cell]
    if (locate(list(dict(members)), ids) >= 0).mean() < _MOSTLY_NODES:
        return None
    return {"node": [node for node, _ in members], "community": [number for _, number in members]}
