"""The kinds of value that an option of `detect` can have.

A kind knows how to check a value, read it from text, and describe it in a few words. The command line,
the page's address, its controls and the workspace all ask the kind, so none of them names any option.

Once checked, every value is *plain*: None, a bool, a string, a number, or a tuple of plain values. Such
a value can be compared, hashed, written as JSON, and printed as Python that `detect` takes again.
"""

import json
import math
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from itertools import islice
from numbers import Real
from typing import Any, Final

import numpy as np
import pandas as pd

from .alignment import align, nodes_with_ids
from .errors import InputError, counted, quoted
from .network import Network

AUTO: Final = "auto"


def checked_number(name: str, value: Any, least: float, most: float = math.inf) -> float:
    """Return the value as a float, or raise an `InputError` that names the option."""
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) <= most:
        span = f"of at least {least:g}" if most == math.inf else f"from {least:g} to {most:g}"
        raise InputError(f"{name} must be a number {span}, not {value!r}.", code="invalid-option")
    return float(value)


def checked_integer(name: str, value: Any, least: float) -> int:
    """Return the value as an int, or raise an `InputError` that names the option."""
    is_whole = isinstance(value, Real) and math.isfinite(value) and float(value).is_integer()
    if isinstance(value, bool) or not is_whole or value < least:
        raise InputError(
            f"{name} must be a whole number of at least {least}, not {value!r}.", code="invalid-option"
        )
    return int(value)


def check_choice(name: str, value: object, *choices: str) -> None:
    """Raise an `InputError` that names the option, unless the value is one of the choices."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(
            f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}.", code="invalid-option"
        )


def with_tuples(value: Any) -> Any:
    """Return a value that came from JSON as a plain one, with every list turned into a tuple."""
    return tuple(map(with_tuples, value)) if isinstance(value, list | tuple) else value


class Kind:
    """What all kinds of option can do. `name` is always the option's, for error messages."""

    example = ""  # how a value is written as text, where that is not obvious

    def checked(self, name: str, value: Any) -> Any:
        """Check a value as far as that is possible without a network, and return it."""
        return value

    def for_network(self, name: str, value: Any, network: Network) -> Any:
        """Match a checked value with the network's nodes, and return it as a plain value."""
        return value

    def from_text(self, name: str, text: str) -> Any:
        """Return the value that a flag, an address or a text box spells this way."""
        return text

    def to_text(self, value: Any) -> str:
        """Spell a plain value so that `from_text` reads it back."""
        return str(value)

    def summary(self, value: Any) -> str:
        """Describe a plain value in a few words, for a title."""
        return str(value)


@dataclass(frozen=True)
class Choice(Kind):
    """One of a few words. `labels` has each word, with the label that the page shows for it."""

    labels: Mapping[str, str]

    def checked(self, name: str, value: Any) -> Any:
        check_choice(name, value, *self.labels)
        return value


class Switch(Kind):
    """True or False."""

    def checked(self, name: str, value: Any) -> Any:
        if not isinstance(value, bool | np.bool_):
            raise InputError(f"{name} must be True or False, not {value!r}.", code="invalid-option")
        return bool(value)

    def from_text(self, name: str, text: str) -> Any:
        return self.checked(name, {"true": True, "false": False}.get(text.lower(), text))

    def summary(self, value: Any) -> str:
        return "on" if value else "off"


@dataclass(frozen=True)
class Number(Kind):
    """A number from `least` to `most`."""

    least: float = 0
    most: float = math.inf

    def checked(self, name: str, value: Any) -> Any:
        return checked_number(name, value, self.least, self.most)

    def from_text(self, name: str, text: str) -> Any:
        for convert in (int, float):
            try:
                return convert(text)
            except ValueError:
                continue
        raise InputError(f"{name} must be a number, not {quoted(text)}.", code="invalid-option")

    def summary(self, value: Any) -> str:
        return str(value) if isinstance(value, int) else f"{value:g}"


@dataclass(frozen=True)
class NumberOrAuto(Number):
    """A number from `least` to `most`, or the word "auto", which leaves the choice to the search."""

    def checked(self, name: str, value: Any) -> Any:
        if not isinstance(value, str):
            return super().checked(name, value)
        if value != AUTO:
            raise InputError(
                f"{name} must be a number or {AUTO!r}, not {quoted(value)}.", code="invalid-option"
            )
        return AUTO

    def from_text(self, name: str, text: str) -> Any:
        try:
            return super().from_text(name, text)
        except InputError:
            return self.checked(name, text)

    def summary(self, value: Any) -> str:
        return value if isinstance(value, str) else super().summary(value)


@dataclass(frozen=True)
class Integer(Number):
    """A whole number from `least` to `most`."""

    def checked(self, name: str, value: Any) -> Any:
        whole = checked_integer(name, value, self.least)
        if whole > self.most:
            raise InputError(f"{name} must be at most {self.most:g}, not {value!r}.", code="invalid-option")
        return whole


@dataclass(frozen=True)
class NodeValues(Kind):
    """A value for each node, such as its size or its community in a partition.

    It can be given in any form that `align` takes. The name of a node column stays that name. Any other
    form becomes a tuple in node order, with None for a node that has no value. As text, it names a column.
    """

    listed: str = "given for each node"  # the summary of values that are in no column

    def for_network(self, name: str, value: Any, network: Network) -> Any:
        aligned = align(value, network.internals.nodes, f"The values of {name}")
        if isinstance(value, str):
            return value
        return tuple(None if pd.isna(each) is True else python_value(each) for each in aligned.tolist())

    def summary(self, value: Any) -> str:
        return value if isinstance(value, str) else self.listed


class NodeIds(Kind):
    """A list of node ids. As text it is JSON."""

    example = '["ash", "elm"]'

    def checked(self, name: str, value: Any) -> Any:
        return _as_tuple(name, value, "node ids")

    def for_network(self, name: str, value: Any, network: Network) -> Any:
        ids = nodes_with_ids(value, network.internals.nodes, name)
        return tuple(map(python_value, ids))

    def from_text(self, name: str, text: str) -> Any:
        try:
            return self.checked(name, with_tuples(json.loads(text)))
        except (json.JSONDecodeError, RecursionError) as error:
            raise InputError(
                f"Write {name} in the form {self.example}, and not as {quoted(text)}.",
                code="invalid-option",
            ) from error

    def to_text(self, value: Any) -> str:
        return json.dumps(value, ensure_ascii=False, default=str)

    def summary(self, value: Any) -> str:
        return counted(len(value), "node")


class NodeIdLists(NodeIds):
    """Several lists of node ids. As text it is JSON."""

    example = '[["ash", "elm"], ["fir", "oak"]]'

    def checked(self, name: str, value: Any) -> Any:
        what = "lists of node ids"
        return tuple(_as_tuple(name, ids, what) for ids in _as_tuple(name, value, what))

    def for_network(self, name: str, value: Any, network: Network) -> Any:
        spelled = iter(super().for_network(name, [each for ids in value for each in ids], network))
        return tuple(tuple(islice(spelled, len(ids))) for ids in value)

    def summary(self, value: Any) -> str:
        return f"{counted(sum(map(len, value)), 'node')} in {counted(len(value), 'list')}"


def _as_tuple(name: str, items: Any, what: str) -> tuple[Any, ...]:
    if isinstance(items, str | bytes | Mapping) or not isinstance(items, Iterable):
        raise InputError(f"{name} must be a list of {what}, not {quoted(items)}.", code="invalid-option")
    # The order of a set changes from run to run, and a result may not depend on that.
    return tuple(map(with_tuples, sorted(items, key=repr) if isinstance(items, Set) else items))


def python_value(value: Any) -> Any:
    """Return a NumPy scalar as the Python one, whose `repr` needs no import."""
    return value.item() if isinstance(value, np.generic) else value
