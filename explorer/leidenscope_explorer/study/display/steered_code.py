"""Python code for a result that has a start or rules, laid out so that a person can read and change it."""

import ast
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

import leidenscope as ls
from leidenscope.io.rule_values import as_written

_WIDTH = 72  # characters, which fit the dialog
_INDENT = "    "
_BRACKETS: dict[type, tuple[str, str]] = {dict: ("{", "}"), list: ("[", "]"), tuple: ("(", ")")}
_MAX_LISTED = 300  # nodes in one value. A longer one comes from the workspace


def steered_search(network: ls.Network, options: Mapping[str, Any], workspace: str) -> list[str]:
    """Return the lines that call `detect` with these options. Long values come from the named workspace."""
    return _call("ls.detect", ["network"], options, network.internals.nodes.index, workspace)


def scoring(partition: ls.Partition, options: Mapping[str, Any], workspace: str) -> list[str] | None:
    """Return the lines that list a partition and call `evaluate`, or None if it is too long to list."""
    ids, names = partition.network.internals.nodes.index, [*partition.names, None]
    labels = tuple(names[label] for label in partition.labels.tolist())
    if not _can_be_listed(as_written("start", labels, ids)):
        return None
    return [
        "# No search leads to these communities, as they were edited or kept.",
        *_by_community("labels", as_written("start", labels, ids)),
        *_call("ls.evaluate", ["network", "labels"], options, ids, workspace),
    ]


def _call(
    function: str, first: list[str], options: Mapping[str, Any], ids: pd.Index, workspace: str
) -> list[str]:
    """Return the lines that assign a call's result to `partition`, after any that prepare its arguments."""
    before: list[str] = []
    arguments, needs_workspace = [f"{_INDENT}{name}," for name in first], False
    for name, plain in options.items():
        value = as_written(name, plain, ids)
        if not _can_be_listed(value):
            arguments.append(f"{_INDENT}{name}=saved[{name!r}],")
            needs_workspace = True
        elif name == "start" and isinstance(value, dict):
            before += _by_community("start", value)
            arguments.append(f"{_INDENT}start=start,")
        else:
            arguments += _wrapped(f"{name}=", value, _INDENT)
    if needs_workspace:
        before = [
            "# Save the workspace first. It holds the values that are too long to list.",
            f"workspace = ls.Workspace.open({workspace!r})",
            "saved = workspace.results['current'].settings",
            *before,
        ]
    return [*before, f"partition = {function}(", *arguments, ")"]


def _by_community(variable: str, community_of: Mapping[Any, str]) -> list[str]:
    """Return the lines that list each community's members, and turn them into a dict by node."""
    members: dict[str, list[Any]] = {}
    for node, name in community_of.items():
        members.setdefault(name, []).append(node)
    return [
        "members = {",
        *(line for name, nodes in members.items() for line in _wrapped(f"{name!r}: ", nodes, _INDENT)),
        "}",
        f"{variable} = {{node: name for name in members for node in members[name]}}",
    ]


def _can_be_listed(value: Any) -> bool:
    """Whether a value is short enough, and is written in a way that Python reads back. A date is not."""
    if _count_items(value) > _MAX_LISTED:
        return False
    try:
        return bool(ast.literal_eval(repr(value)) == value)
    except (SyntaxError, ValueError):
        return False


def _count_items(value: Any) -> int:
    if isinstance(value, list):
        return sum(len(item) if isinstance(item, list) else 1 for item in value)
    return len(value) if isinstance(value, dict | tuple) else 1


def _wrapped(opening: str, value: Any, indent: str) -> list[str]:
    """Return `opening`, a value and a comma, on one line if they fit and otherwise on several."""
    line, inner = f"{indent}{opening}{value!r},", indent + _INDENT
    if len(line) <= _WIDTH or not isinstance(value, dict | list | tuple):
        return [line]
    entries = [("", item) for item in value]
    if isinstance(value, dict):
        entries = [(f"{key!r}: ", item) for key, item in value.items()]
    if any(isinstance(item, dict | list) for _, item in entries):
        body = [each for key, item in entries for each in _wrapped(key, item, inner)]
    else:
        body = _filled((f"{key}{item!r}," for key, item in entries), inner)
    left, right = _BRACKETS[type(value)]
    return [f"{indent}{opening}{left}", *body, f"{indent}{right},"]


def _filled(items: Iterable[str], indent: str) -> list[str]:
    """Put as many items on each line as fit, and never break one."""
    lines: list[str] = []
    for item in items:
        if lines and len(lines[-1]) + 1 + len(item) <= _WIDTH:
            lines[-1] += f" {item}"
        else:
            lines.append(indent + item)
    return lines
