"""Pajek's `.net` files. networkx reads only those that list every vertex and one kind of edge."""

import re

import numpy as np
import pandas as pd

from ...conversion import graph_listing
from ...errors import InputError, quoted
from ..building import Listing, check_node_count
from ..reading import Reading
from ..tables.numbers import looks_numeric
from .markup import named_by_label

_TOKEN = re.compile(r'"([^"]*)"|(\S+)')
_EDGE_SECTIONS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")


def read_pajek(text: bytes, reading: Reading) -> Listing:
    reading.found["format"] = "Pajek"
    parser = _Parser()
    for number, line in enumerate(text.decode().split("\n"), 1):
        tokens = [bare or in_quotes for in_quotes, bare in _TOKEN.findall(line)]
        if tokens and not tokens[0].startswith("%"):
            try:
                parser.take(tokens)
            except InputError as error:
                raise InputError(f"Line {number:,}: {error}") from error

    nodes = pd.DataFrame.from_dict(parser.vertices, orient="index").reindex(range(1, parser.n_nodes + 1))
    if "z" in nodes.columns and nodes["z"].nunique() <= 1:
        nodes = nodes.drop(columns="z")
    nodes = named_by_label(nodes.set_axis(nodes.index.astype(str)))
    weights = pd.DataFrame({"weight": parser.weights}, dtype=float)
    attributes = weights if (weights["weight"].fillna(1) != 1).any() else pd.DataFrame()
    reading.choices["weight"] = tuple(attributes.columns)
    reading.show(
        pd.DataFrame(np.array(parser.ends[:8], int).reshape(-1, 2) + 1, columns=["source", "target"]).join(
            attributes
        )
    )
    return graph_listing(nodes, parser.ends, attributes, parser.directed, reading.rules)


class _Parser:
    def __init__(self) -> None:
        self.n_nodes = 0
        self.vertices: dict[int, dict[str, object]] = {}
        self.ends: list[tuple[int, int]] = []
        self.weights: list[float | None] = []
        self.directed = False
        self._section = ""
        self._matrix_cell = 0
        self._first_mode = 0

    def take(self, tokens: list[str]) -> None:
        if tokens[0].startswith("*"):
            self._start_section(tokens[0][1:].lower(), tokens[1:])
        elif self._section == "vertices":
            coordinates = [_number(token) for token in tokens[2:5] if looks_numeric(token)]
            described = dict(zip(("label", "x", "y", "z"), [*tokens[1:2], *coordinates], strict=False))
            self.vertices[self._position(tokens[0]) + 1] = described
        elif self._section == "matrix":
            self._take_cells(tokens)
        elif self._section in ("edgeslist", "arcslist"):
            for token in tokens[1:]:
                self._add(self._position(tokens[0]), self._position(token), None)
        elif self._section in ("edges", "arcs"):
            if len(tokens) < 2:
                raise InputError("an edge needs two vertex numbers.")
            # A word in the weight's place starts the drawing options, such as `c Blue`.
            has_weight = len(tokens) == 3 or (len(tokens) > 3 and not tokens[2].isalpha())
            weight = _number(tokens[2]) if has_weight else None
            self._add(self._position(tokens[0]), self._position(tokens[1]), weight)

    def _start_section(self, name: str, arguments: list[str]) -> None:
        if name == "vertices" and not self.n_nodes:
            counts = [int(word) for word in arguments[:2] if word.isdecimal() and len(word) < 30]
            if not counts:
                raise InputError("*Vertices needs the number of vertices.")
            check_node_count(counts[0])
            self.n_nodes, self._first_mode = counts[0], sum(counts[1:])
        elif name not in _EDGE_SECTIONS:
            name = "other"  # such as the partitions of a project file
        self._section, self._matrix_cell = name, 0

    def _take_cells(self, tokens: list[str]) -> None:
        """A two-mode matrix has one mode in its rows and the other in its columns."""
        n_columns = self.n_nodes - self._first_mode
        for token in tokens:
            if n_columns <= 0 or self._matrix_cell >= (self._first_mode or self.n_nodes) * n_columns:
                raise InputError("the matrix has more cells than its vertices allow.")
            row, column = divmod(self._matrix_cell, n_columns)
            self._matrix_cell += 1
            if weight := _number(token):
                self._add(row, self._first_mode + column, weight)

    def _add(self, source: int, target: int, weight: float | None) -> None:
        self.ends.append((source, target))
        self.weights.append(weight)
        self.directed |= self._section.startswith("arcs")

    def _position(self, token: str) -> int:
        if not (token.isdecimal() and len(token) < 12 and 1 <= int(token) <= self.n_nodes):
            raise InputError(f"{quoted(token)} is not a vertex number from 1 to {self.n_nodes:,}.")
        return int(token) - 1


def _number(token: str) -> float:
    try:
        if np.isfinite(number := float(token.replace(",", "."))):
            return number
    except ValueError:
        pass
    raise InputError(f"{quoted(token)} is not a number.")
