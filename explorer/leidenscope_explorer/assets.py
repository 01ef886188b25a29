"""Reads the scripts, style sheets and templates that lie among the explorer's modules."""

from functools import cache
from importlib import resources


@cache
def read_asset(path: str) -> str:
    """Return the text of a file, given its path within the package, such as "toolkit/table.js"."""
    return (resources.files(__package__) / path).read_text(encoding="utf-8")
