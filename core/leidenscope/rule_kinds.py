"""The kinds of value that the options for steering have. `option_kinds.py` says what a kind is."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, Final

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .alignment import named_labels, node_column, nodes_with_ids
from .errors import InputError, counted, examples_of, quoted
from .ids import id_text
from .network import Network
from .option_kinds import Kind, NodeIdLists, NodeIds, NodeValues, checked_integer, python_value

FEWEST: Final = "fewest"


@dataclass(frozen=True)
class Communities(NodeValues):
    """A partition. Unless it is the name of a node column, it becomes the name of each node's community."""

    listed: str = "given communities"

    def for_network(self, name: str, value: Any, network: Network) -> Any:
        if isinstance(value, str):
            return super().for_network(name, value, network)
        labels, names = named_labels(value, network.internals.nodes, f"The communities of {name}")
        return tuple(np.array([*names, None], object)[labels])


class MoveLimit(Kind):
    """A number of nodes, or the word "fewest"."""

    def checked(self, name: str, value: Any) -> Any:
        if not isinstance(value, str):
            return checked_integer(name, value, 0)
        if value != FEWEST:
            raise InputError(
                f"{name} must be a whole number or {FEWEST!r}, not {quoted(value)}.", code="invalid-option"
            )
        return FEWEST

    def from_text(self, name: str, text: str) -> Any:
        return self.checked(name, int(text) if text.removeprefix("-").isdecimal() else text)


class RuleLists(NodeIdLists):
    """Lists of node ids, each of which is one rule. Having no list is the same as None."""

    def checked(self, name: str, value: Any) -> Any:
        return tuple(ids for ids in super().checked(name, value) if ids) or None

    def for_network(self, name: str, value: Any, network: Network) -> Any:
        if value is None:
            return None
        return tuple(tuple(dict.fromkeys(ids)) for ids in super().for_network(name, value, network))


class Placements(NodeIds):
    """Node ids, or a dict that names a community for each id.

    The plain value has an id for a node that stays where it starts, and a pair of an id and a community's
    name for any other. `placement_of` tells the two apart.
    """

    def checked(self, name: str, value: Any) -> Any:
        return super().checked(name, value.items() if isinstance(value, Mapping) else value) or None

    def for_network(self, name: str, value: Any, network: Network) -> Any:
        if value is None:
            return None
        nodes = network.internals.nodes
        given, communities = zip(*(placement_of(entry, nodes.index) for entry in value), strict=True)
        if "" in communities:
            node = given[communities.index("")]
            raise InputError(f"{name} names no community for {quoted(node)}.", code="invalid-option")
        ids = map(python_value, nodes_with_ids(given, nodes, name))
        entries = (
            node if place is None else (node, place) for node, place in zip(ids, communities, strict=True)
        )
        return tuple(dict.fromkeys(entries))


def placement_of(entry: Any, ids: pd.Index) -> tuple[Any, str | None]:
    """Return the node of an entry of `fixed`, and its community, which is None if it stays where it starts.

    >>> placement_of("ash", pd.Index(["ash"])), placement_of(("ash", "North"), pd.Index(["ash"]))
    (('ash', None), ('ash', 'North'))
    """
    # An id can itself be a pair, as in a grid.
    is_pair = isinstance(entry, tuple) and len(entry) == 2 and not (ids.dtype == object and entry in ids)
    return (entry[0], id_text(entry[1])) if is_pair else (entry, None)


class Bounds(Kind):
    """Limits on each community's sum of a node column, or on its number of nodes of one category.

    They are given as `{"cost": (None, 900), "role": {"Lead": (1, 1)}}`, and as text in JSON. The plain value
    has `(column, category, least, most)` for each bound. The category is None for a sum.
    """

    example = '{"cost": [null, 900], "role": {"Lead": [1, 1]}}'

    def checked(self, name: str, value: Any) -> Any:
        if isinstance(value, Mapping):
            value = [
                (column, category, *_pair_of_limits(name, column, limits))
                for column, given in value.items()
                for category, limits in (given.items() if isinstance(given, Mapping) else [(None, given)])
            ]
        is_plain = isinstance(value, list | tuple) and all(
            isinstance(bound, list | tuple) and len(bound) == 4 for bound in value
        )
        if not is_plain:
            raise InputError(
                f"{name} must be a dict such as {{'lead': (1, 2)}}, not {quoted(value)}.",
                code="invalid-option",
            )
        return tuple(_checked_bound(name, *bound) for bound in value) or None

    def for_network(self, name: str, value: Any, network: Network) -> Any:
        for column, category, _, _ in value or ():
            bounded_values(network, column, category)
        return value

    def from_text(self, name: str, text: str) -> Any:
        try:
            return self.checked(name, json.loads(text))
        except (json.JSONDecodeError, RecursionError) as error:
            raise InputError(
                f"Write {name} in the form {self.example}, and not as {quoted(text)}.", code="invalid-option"
            ) from error

    def to_text(self, value: Any) -> str:
        return json.dumps(value, ensure_ascii=False)

    def summary(self, value: Any) -> str:
        return counted(len(value), "bound")


def _pair_of_limits(name: str, column: Any, limits: Any) -> tuple[Any, Any]:
    if not isinstance(limits, list | tuple | np.ndarray) or len(limits) != 2:
        raise InputError(
            f"{name} needs the least and the most for {quoted(column)}, such as (1, 2), and not "
            f"{quoted(limits)}. None stands for no limit.",
            code="invalid-option",
        )
    return limits[0], limits[1]


def _checked_bound(name: str, column: Any, category: Any, least: Any, most: Any) -> tuple[Any, ...]:
    limits: list[float | None] = []
    for limit, unlimited in ((least, -math.inf), (most, math.inf)):
        if limit is None or (isinstance(limit, Real) and limit == unlimited):
            limits.append(None)
        elif isinstance(limit, Real) and not isinstance(limit, bool) and math.isfinite(limit):
            limits.append(int(float(limit)) if float(limit).is_integer() else float(limit))
        else:
            raise InputError(
                f"The limits of {quoted(column)} in {name} must be numbers or None, not {quoted(limit)}.",
                code="invalid-option",
            )
    if limits[0] is not None and limits[1] is not None and limits[0] > limits[1]:
        raise InputError(
            f"In {name}, the least for {quoted(column)} is {limits[0]:g}, above the most of {limits[1]:g}.",
            code="invalid-option",
        )
    return str(column), None if category is None else id_text(category), *limits


def bounded_values(network: Network, column: str, category: str | None) -> NDArray[np.float64]:
    """Return what each node adds to a bounded sum, with NaN for a gap. A category's nodes each add 1.

    Raises:
        InputError: There is no such column or category, or the column does not hold numbers.
    """
    nodes = network.internals.nodes
    if category is not None:
        labels, names = named_labels(column, nodes, "The categories", allow_none=True)
        # People type "Lead" in one row and "lead" in the next.
        matching = [label for label, name in enumerate(names) if name.casefold() == category.casefold()]
        if not matching:
            raise InputError(
                f"No node has {quoted(category)} in the column {quoted(column)}. Its values are: "
                f"{examples_of(names, 12) or 'none'}.",
                code="no-such-category",
            )
        return np.isin(labels, matching).astype(np.float64)
    given = node_column(nodes, column)
    numbers = given if given.dtype.kind in "biuf" else pd.to_numeric(given, errors="coerce")
    values = numbers.to_numpy(np.float64, na_value=np.nan)
    for node in np.flatnonzero(~np.isfinite(values)).tolist():
        if text := id_text(given.iloc[node]):
            raise InputError(
                f"The column {quoted(column)} cannot be summed, as node {quoted(nodes.index[node])} has "
                f"{quoted(text)}.",
                code="not-a-number",
                advice="To count the nodes that have one value, write the bound as {example}.",
                example=repr({column: {text: (1, 2)}}),
            )
    return values
