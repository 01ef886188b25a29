"""The options for steering in the form in which a person writes them, with dicts and lists."""

from typing import Any

import pandas as pd

from ..rule_kinds import Bounds, placement_of


def as_written(name: str, value: Any, ids: pd.Index) -> Any:
    """Return an option's plain value in a readable form that `detect` turns into the same plain value.

    >>> as_written("bounds", (("cost", None, None, 900), ("role", "Lead", 1, 1)), pd.Index([]))
    {'cost': (None, 900), 'role': {'Lead': (1, 1)}}
    """
    if not isinstance(value, tuple):
        return value
    match name:
        case "start":
            return {node: label for node, label in zip(ids.tolist(), value, strict=True) if label is not None}
        case "fixed":
            placed = dict(placement_of(entry, ids) for entry in value)
            return placed if len(placed) == len(value) and None not in placed.values() else list(value)
        case "bounds":
            return _nested_bounds(value)
        case "locked" | "together" | "apart":
            return list(map(list, value))
    return value


def _nested_bounds(bounds: tuple[Any, ...]) -> Any:
    """Return the bounds as a dict, unless that would lose one of them or change their order."""
    nested: dict[str, Any] = {}
    for column, category, least, most in bounds:
        if category is None:
            nested[column] = (least, most)
        elif isinstance(nested.setdefault(column, {}), dict):
            nested[column][category] = (least, most)
    return nested if Bounds().checked("bounds", nested) == bounds else list(bounds)
