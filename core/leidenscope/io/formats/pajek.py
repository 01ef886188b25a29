"""Reading Pajek's networks and projects, and Infomap's dialect. networkx reads only the simplest of them.

A file is a series of sections, each under a line that starts with a star, such as `*Vertices 3` or `*Edges`.
A relation is one kind of edge in a network that has several.
"""

import html
import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ...errors import InputError, counted, examples_of, quoted
from ..context import LINES_BETWEEN_REPORTS, PREVIEW_ROWS, ReadContext
from ..listing import Listing, check_node_count
from ..listing_helpers import graph_listing
from ..source import Source
from ..tables.columns import distinct_names
from ..tables.numbers import looks_numeric
from .entry import start_without_comments
from .graph_records import named_by_label

_FIRST_SECTION = re.compile(rb"(?i)\*(?:vertices|network|partition|vector|links|edges|arcs)\b")
_TOKEN = re.compile(r'"([^"]*)"|(\S+)')
# Older versions of igraph put a backslash before a quotation mark within a label.
_TOKEN_WITH_ESCAPES = re.compile(r'"((?:\\"|[^"])*)"(?!\S)|(\S+)')
# Pajek can write any character by its number, as in &#34; for a quotation mark.
_CHARACTER_NUMBER = re.compile(r"&#(?:\d{1,7}|[xX][\da-fA-F]{1,6});")
# Infomap numbers its vertices freely, and the numbers are kept as 64-bit integers.
_MAX_VERTEX_NUMBER = 2**63 - 1
_MAX_DIGITS = 30  # more than any count or vertex needs, and far fewer than Python refuses to convert
_PAIR_SECTIONS = ("edges", "arcs", "links", "bipartite")
_LIST_SECTIONS = ("edgeslist", "arcslist")
_COLUMN_SECTIONS = ("partition", "vector")
_LAYERED_SECTIONS = ("states", "multilayer", "multiplex", "intra", "inter")
# These are not read. Like a partition, each has a *Vertices line of its own, which starts no new network.
_SKIPPED_WITH_VERTICES = ("permutation", "cluster", "hierarchy")


@dataclass
class _PajekNetwork:
    """One network of a file. A two-mode network lists the `first_mode` vertices of one kind first."""

    name: str
    n_nodes: int | None = None
    first_mode: int = 0
    vertices: dict[int, dict[str, object]] = field(default_factory=dict)
    ends: list[tuple[int, int]] = field(default_factory=list)
    weights: list[float | None] = field(default_factory=list)
    relations: list[str] = field(default_factory=list)
    relation_names: dict[str, str] = field(default_factory=dict)
    directed: bool = False

    def numbers(self) -> pd.Index:
        """Return the numbers of all vertices. Pajek counts them from 1, and Infomap takes any numbers."""
        if self.n_nodes is None:
            return pd.Index(sorted({*self.vertices, *(end for pair in self.ends for end in pair)}), dtype=int)
        out_of_range = [number for number in self.vertices if not 1 <= number <= self.n_nodes]
        if not out_of_range:
            return pd.RangeIndex(1, self.n_nodes + 1)
        if len(self.vertices) != self.n_nodes or any(
            end not in self.vertices for pair in self.ends for end in pair
        ):
            raise InputError(
                f"'{out_of_range[0]}' is not a vertex number from 1 to {self.n_nodes:,}.",
                code="malformed-file",
            )
        return pd.Index(list(self.vertices))


def is_pajek(source: Source) -> bool:
    """Tell whether a text starts with one of Pajek's sections."""
    return _FIRST_SECTION.match(start_without_comments(source.data)) is not None


def read_pajek(source: Source, context: ReadContext) -> Listing:
    """Read one network of a Pajek file, with the file's partitions and vectors as node columns."""
    file = PajekFile(source.data, context)
    network, relation = _choose_network(file.networks, context)
    numbers = network.numbers()
    nodes = pd.DataFrame.from_dict(network.vertices, orient="index").reindex(numbers)
    if "z" in nodes.columns and nodes["z"].nunique() <= 1:  # Pajek writes it for flat drawings too.
        nodes = nodes.drop(columns="z")
    nodes = named_by_label(nodes.set_axis(numbers.astype(str)))
    for name, cells in file.columns().items():
        if len(cells) == len(nodes) and name not in nodes.columns:
            nodes[name] = pd.to_numeric(np.array(cells, object), errors="coerce")
        else:
            file.skipped.append(name)
    context.note_unused("section", file.skipped)

    edges = pd.DataFrame(np.array(network.ends, np.int64).reshape(-1, 2), columns=["source", "target"])
    edges["weight"] = np.array(network.weights, float)
    if relation is not None:
        edges = edges[np.array(network.relations) == relation]
    if (edges["weight"].fillna(1) == 1).all():
        edges = edges.drop(columns="weight")
    context.choices["weight"] = tuple(edges.columns[2:])
    context.show(edges.head(PREVIEW_ROWS))
    ends = numbers.get_indexer(pd.Index(edges[["source", "target"]].to_numpy().ravel()))
    return graph_listing(nodes, ends, edges.iloc[:, 2:], network.directed, context.build_options)


def _choose_network(networks: list[_PajekNetwork], context: ReadContext) -> tuple[_PajekNetwork, str | None]:
    """Return the network to read, and its one relation to read or None for all. The default is the first."""
    if not networks:
        raise InputError(
            "The file holds partitions or vectors, and no network.",
            code="no-network",
            advice="Give it as the reference.",
        )
    parts: dict[str, tuple[_PajekNetwork, str | None]] = {}
    names = distinct_names(
        [network.name or f"network {at + 1}" for at, network in enumerate(networks)], len(networks)
    )
    for name, network in zip(names, networks, strict=True):
        parts[name] = network, None
        if len(relations := dict.fromkeys(network.relations)) > 1:
            for relation in relations:
                title = network.relation_names.get(relation) or f"relation {relation or 0}"
                if len(networks) > 1 or title in parts:
                    title = f"{name}: {title}"
                parts[title] = network, relation
    if len(parts) == 1:
        return networks[0], None
    network, chosen = parts[context.choose_part("network", list(parts), names[:1])]
    merged = [name for name, part in parts.items() if part[0] is network and part[1] is not None]
    if chosen is None and merged:
        statement = f"Merged {counted(len(merged), 'relation')}: {examples_of(merged)}."
        context.note(statement, code="merged-relations", advice="{Option:sheet} chooses one.")
    else:
        others = examples_of([name for name in parts if name != context.found["sheet"]])
        context.note(
            f"The file also holds {others}.", code="other-networks", advice="{Option:sheet} chooses another."
        )
    return network, chosen


class PajekFile:
    """All that a Pajek file holds: networks, and partitions and vectors with one value a vertex."""

    def __init__(self, text: bytes, context: ReadContext) -> None:
        self.networks: list[_PajekNetwork] = []
        self.skipped: list[str] = []
        self._columns: list[tuple[str, list[str]]] = []
        self._section = self._relation = ""
        self._expects_own_vertices = False  # whether the next *Vertices only counts a section's values
        self._matrix_cell = 0  # the number of cells read in a *Matrix section
        lines = text.decode().split("\n")
        for number, line in enumerate(lines, 1):
            tokens = _tokens(line)
            if tokens and not tokens[0].startswith(("%", "#")):
                try:
                    self._read_line(tokens)
                except InputError as error:
                    raise InputError(error.message.after(f"Line {number:,}: ")) from error
            if not number % LINES_BETWEEN_REPORTS:
                context.report(number / len(lines))
        self._check_matrix_is_complete()

    def columns(self) -> dict[str, list[str]]:
        """Return the values of each partition and vector, by its name."""
        names = distinct_names([name for name, _ in self._columns], len(self._columns))
        return dict(zip(names, (cells for _, cells in self._columns), strict=True))

    def _read_line(self, tokens: list[str]) -> None:
        """Read one line, in the way that the current section needs."""
        if tokens[0].startswith("*"):
            self._start_section(tokens[0][1:].lower(), tokens[1:])
        elif self._section in _PAIR_SECTIONS:
            self._read_edge(tokens)
        elif self._section == "vertices":
            self._read_vertex(tokens)
        elif self._section == "matrix":
            self._read_cells(tokens)
        elif self._section in _LIST_SECTIONS:
            for token in tokens[1:]:
                self._add_edge(
                    self._vertex(tokens[0]), self._vertex(token.removeprefix("-")), None, self._relation
                )
        elif self._section in _COLUMN_SECTIONS:
            self._columns[-1][1].extend(tokens)

    def _start_section(self, name: str, arguments: list[str]) -> None:
        self._check_matrix_is_complete()
        title = " ".join(arguments)
        if name == "vertices" and self._expects_own_vertices:
            self._expects_own_vertices = False
            return
        self._expects_own_vertices = name in _COLUMN_SECTIONS or name.startswith(_SKIPPED_WITH_VERTICES)
        if name in _LAYERED_SECTIONS:
            raise InputError(
                f"Infomap's *{name.title()} networks cannot be read.",
                code="unsupported-format",
                advice="Save plain *Links.",
            )
        if name == "network":
            self.networks.append(_PajekNetwork(title))
        elif name == "vertices":
            self._start_vertices(arguments)
        elif name in (*_PAIR_SECTIONS, *_LIST_SECTIONS, "matrix"):
            self.networks = self.networks or [_PajekNetwork("")]
            relation = re.match(r":\s*(\d+)\s*(.*)", title)
            self._relation = relation[1] if relation else ""
            if relation and relation[2]:
                self.networks[-1].relation_names[relation[1]] = relation[2]
        elif name in _COLUMN_SECTIONS:
            self._columns.append((re.sub(r"(?i)\.(clu|vec)$", "", title) or name, []))
        else:
            self.skipped.append(f"*{name} {title}".strip())
            name = "other"
        self._section, self._matrix_cell = name, 0

    def _start_vertices(self, arguments: list[str]) -> None:
        """Read the number of vertices and, for a two-mode network, how many are of the first kind."""
        if not self.networks or self.networks[-1].n_nodes is not None or self.networks[-1].ends:
            self.networks.append(_PajekNetwork(""))
        counts = [int(word) for word in arguments[:2] if word.isdecimal() and len(word) < _MAX_DIGITS]
        if arguments and not counts:
            raise InputError("*Vertices needs the number of vertices.", code="malformed-file")
        if counts:
            check_node_count(counts[0])
            self.networks[-1].n_nodes, self.networks[-1].first_mode = counts[0], sum(counts[1:])

    def _read_vertex(self, tokens: list[str]) -> None:
        """Read a number and a label, and then either coordinates or Infomap's single weight."""
        labels = [_CHARACTER_NUMBER.sub(lambda code: html.unescape(code[0]), label) for label in tokens[1:2]]
        numbers = [_number(token) for token in tokens[2:5] if looks_numeric(token)]
        names = ("label", "weight") if len(numbers) == 1 else ("label", "x", "y", "z")
        attributes: dict[str, object] = dict(zip(names, [*labels, *numbers], strict=False))
        self.networks[-1].vertices[self._vertex(tokens[0], listed=False)] = attributes

    def _read_edge(self, tokens: list[str]) -> None:
        """Read two vertices and any weight. The line may start with its relation, as in `2: 1 3`."""
        relation = self._relation
        if tokens[0].endswith(":"):
            relation, tokens = tokens[0][:-1], tokens[1:]
        match tokens:
            # A word in the weight's place starts the drawing options, such as `c Blue`.
            case [source, target, word, _, *_] if word.isalpha():
                weight = None
            # A bracket in that place starts the times at which the edge exists.
            case [source, target, word, *_] if not word.startswith("["):
                weight = _number(word)
            case [source, target, *_]:
                weight = None
            case _:
                raise InputError("an edge needs two vertex numbers.", code="malformed-file")
        self._add_edge(self._vertex(source), self._vertex(target), weight, relation)

    def _matrix_shape(self) -> tuple[int, int]:
        """Return the numbers of rows and columns. A two-mode matrix has one mode on each side."""
        count, first_mode = self.networks[-1].n_nodes or 0, self.networks[-1].first_mode
        return first_mode or count, max(count - first_mode, 0)

    def _read_cells(self, tokens: list[str]) -> None:
        n_rows, n_columns = self._matrix_shape()
        for token in tokens:
            if self._matrix_cell >= n_rows * n_columns:
                raise InputError("the matrix has more cells than its vertices allow.", code="malformed-file")
            row, column = divmod(self._matrix_cell, n_columns)
            self._matrix_cell += 1
            if weight := _number(token):
                self._add_edge(row + 1, self.networks[-1].first_mode + column + 1, weight, self._relation)

    def _check_matrix_is_complete(self) -> None:
        if self._section != "matrix":
            return
        n_rows, n_columns = self._matrix_shape()
        if 0 < self._matrix_cell < n_rows * n_columns:
            raise InputError(
                f"The matrix has {self._matrix_cell:,} cells, and needs {n_rows:,} × {n_columns:,}.",
                code="malformed-file",
            )

    def _add_edge(self, source: int, target: int, weight: float | None, relation: str) -> None:
        network = self.networks[-1]
        network.ends.append((source, target))
        network.weights.append(weight)
        network.relations.append(relation)
        network.directed |= self._section.startswith("arcs")

    def _vertex(self, token: str, listed: bool = True) -> int:
        """Parse the number of a vertex. With `listed`, it must be one that the network has."""
        network = self.networks[-1]
        if token.isdecimal() and len(token) < _MAX_DIGITS:
            number = int(token)
            is_known = network.n_nodes is None or 1 <= number <= network.n_nodes or number in network.vertices
            if number <= _MAX_VERTEX_NUMBER and (is_known or not listed):
                return number
        within = "" if network.n_nodes is None else f" from 1 to {network.n_nodes:,}"
        raise InputError(f"{quoted(token)} is not a vertex number{within}.", code="malformed-file")


def _tokens(line: str) -> list[str]:
    """Split a line at its spaces, except for those within quotation marks."""
    if '"' not in line:
        return line.split()
    pattern = _TOKEN_WITH_ESCAPES if '\\"' in line else _TOKEN
    return [bare or in_quotes.replace('\\"', '"') for in_quotes, bare in pattern.findall(line)]


def _number(token: str) -> float:
    try:
        if np.isfinite(number := float(token.replace(",", "."))):
            return number
    except ValueError:
        pass
    raise InputError(f"{quoted(token)} is not a number.", code="malformed-file")
