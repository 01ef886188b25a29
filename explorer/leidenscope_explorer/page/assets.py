"""The scripts and style sheets that lie beside the toolkit."""

from functools import cache
from importlib import resources


@cache
def asset(name: str) -> str:
    return (resources.files(__package__) / name).read_text(encoding="utf-8")
