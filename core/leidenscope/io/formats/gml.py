"""GML. networkx refuses or misreads the exponents, infinities and keys that other programs write."""

import html
import re

from ...errors import InputError, quoted
from ..building import Listing
from ..reading import Reading
from ..source import MOST_NESTING
from .graph_records import TOO_DEEP, GraphRecords, Record, named_by_label, real_number

# A key with its value, or else the end of a list, a comment or a stray character.
_ITEM = re.compile(r'\s*+(?:([^\s\[\]"#]++)\s*+(\[|"[^"]*+"|[^\s\[\]"]++)|(\])|#[^\n]*+|(\S))')
_ENTITY = re.compile(r"&#?\w{1,30};")
_ITEMS_BETWEEN_REPORTS = 50_000


def read_gml(text: bytes, reading: Reading) -> Listing:
    reading.found["format"] = "GML"
    graph, count = GraphRecords(), 0
    open_lists: list[tuple[str, Record]] = []
    current: Record = {}
    source = text.decode().rstrip()
    for number, item in enumerate(_ITEM.finditer(source)):
        key, value, closing, stray = item.groups()
        if value == "[":
            open_lists.append((key, current))
            current = {}
            if len(open_lists) > MOST_NESTING:
                raise InputError(TOO_DEEP)
        elif key:
            if key in current:  # a list, as networkx writes a position
                value = '"' + ", ".join(part.strip('"') for part in (current[key], value))[:1000] + '"'
            current[key] = value
        elif closing and open_lists:
            inner, (key, current) = current, open_lists.pop()
            if len(open_lists) == 1 and not count and open_lists[0][0] == "graph":
                _take(key, inner, graph)
            elif key == "graphics":
                current |= {axis: inner[axis] for axis in "xyz" if axis in inner and axis not in current}
            elif key == "graph" and not open_lists:
                graph.directed |= not count and inner.get("directed") == "1"
                count += 1
        elif closing or stray:
            line = source.count("\n", 0, item.end()) + 1
            raise InputError(
                f"This is not a readable GML file: line {line:,} has a stray {quoted(item[0].strip())}."
            )
        if not number % _ITEMS_BETWEEN_REPORTS:
            reading.report(item.start() / len(source))
    if open_lists or not count:
        raise InputError(
            f"This is not a readable GML file: {'it is cut short' if open_lists else 'it has no graph'}."
        )
    if count > 1:
        reading.notes.append(f"Read the first of {count:,} graphs.")
    if unknown := next((end for end in graph.ends if end not in graph.nodes), None):
        raise InputError(f"An edge names the node {quoted(unknown)}, which the file does not list.")
    listing = graph.listing(reading)
    listing.nodes = named_by_label(listing.nodes)
    return listing


def _take(key: str, record: Record, graph: GraphRecords) -> None:
    if key == "edge":
        source, target = record.pop("source", None), record.pop("target", None)
        for name, value in record.items():  # numbers are converted later, a whole column at a time
            if value[0] == '"':
                record[name] = _text(value) or None
        graph.add_edge(_id(source), _id(target), record)
    elif key == "node":
        id = _id(record.pop("id", None))
        graph.add_node(id, {name: _value(value) for name, value in record.items()})


def _id(value: str | None) -> object:
    return value if value is None or "1" <= value[0] <= "9" else _value(value)


def _text(value: str) -> str:
    text = value.strip('"')
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text) if "&" in text else text


def _value(value: str) -> object:
    if value[0] == '"':
        return _text(value)
    try:
        return int(value) if value.lstrip("+-").isdecimal() else real_number(value)
    except ValueError:
        return value
