"""`explore`: the explorer inside a notebook."""

from typing import Any

import leidenscope as ls


class Explorer:
    """A running explorer. As a cell's last value it shows itself inline.

    Attributes:
        url: Its address on this computer, to open it in a tab of its own.
    """

    def __init__(self, server: Any, url: str, height: int) -> None:
        self._server, self.url, self._height = server, url, height

    def close(self) -> None:
        """Stop serving it. It also ends with the notebook's kernel."""
        self._server.close()

    def __repr__(self) -> str:
        return f"<Leidenscope explorer at {self.url}>"

    def _repr_html_(self) -> str:
        style = f"width:100%;height:{self._height}px;border:0"
        return f'<iframe src="{self.url}" title="Leidenscope" style="{style}"></iframe>'


def explore(
    network: ls.Network | Any,
    *,
    reference: ls.Partition | str | None = None,
    min_size: float | None = None,
    max_size: float | None = None,
    resolution: float = 1.0,
    height: int = 820,
) -> Explorer:
    """Open the explorer on a graph in memory, served on loopback.

    Args:
        network: A `Network`, or anything that `as_network` takes.
        reference: A partition, a node column's name, or a file, to compare with.
        min_size: The range to start with, together with `max_size`; by default one that suits the size.
        resolution: The resolution to start with.
        height: Of the inline view, in pixels.
    """
    # Commands without a page import this package too, and must not pay for Panel.
    from dataclasses import replace

    from ..study.document import Document
    from ..study.origin import Origin
    from ..study.state import State
    from .server import Server
    from .sharing import Listener

    document = Document.of_network(ls.as_network(network), Origin("memory", "Your graph"))
    given = {"min_size": min_size, "max_size": max_size, "resolution": resolution}
    given = {name: value for name, value in given.items() if value is not None}
    document = replace(document, settings=given if len(given) > 1 else {**document.settings, **given})
    if isinstance(reference, str):
        document = document.with_reference(ls.read_partition(reference, document.network), reference)
    elif reference is not None:
        if not isinstance(reference, ls.Partition) or len(reference.labels) != document.network.n_nodes:
            raise ls.InputError(
                "reference must be a node column's name, a file, or a partition of this network."
            )
        document = document.with_reference(reference, "your reference")
    State().open(document)
    listener = Listener.open("127.0.0.1", 0)
    return Explorer(Server(document, listener), listener.url, int(height))
