"""From an origin to the work that it starts."""

from functools import lru_cache
from pathlib import Path
from typing import Any

import leidenscope as ls

from .document import Document
from .origin import Origin
from .saving import WORKSPACE_SUFFIX, work_of
from .work import Work

FIRST_EXAMPLE = Origin("example", "brain")


def is_workspace(origin: Origin) -> bool:
    return origin.kind == "file" and Path(origin.name).suffix.lower() == WORKSPACE_SUFFIX


def open_work(origin: Origin) -> Work:
    if origin.kind == "example":
        return _example(origin.name, tuple(origin.options.items()))
    if is_workspace(origin):
        return work_of(ls.Workspace.open(origin.name), origin)
    return Work.on(Document(origin.load(), origin))


@lru_cache(8)
def _example(name: str, options: tuple[tuple[str, Any], ...]) -> Work:
    """All visitors share an example, and so its layout and its last searches."""
    origin = Origin("example", name, dict(options))
    return Work.on(Document(origin.load(), origin))
