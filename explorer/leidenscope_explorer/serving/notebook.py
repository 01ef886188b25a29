"""`explore`: the explorer inside a notebook."""

from dataclasses import replace
from typing import Any

import leidenscope as ls
from leidenscope.io.adjusting import Adjustable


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
    from ..study.state.dataset import Dataset
    from ..study.state.origin import Origin
    from ..study.state.snapshot import Snapshot
    from ..study.storage.store import Stores
    from .server import Server
    from .sharing import Listener

    adjustable = Adjustable.of(network)
    dataset = Dataset(adjustable.network(adjustable.untouched), Origin("memory", "Your graph"), adjustable)
    sizes = {"min_size": 1 if min_size is None else min_size, "max_size": max_size}
    snapshot = Snapshot.on(
        dataset, resolution=resolution, **({} if min_size is None and max_size is None else sizes)
    )
    if isinstance(reference, str):
        snapshot = snapshot.with_reference(ls.read_partition(reference, dataset.network), reference)
    elif reference is not None:
        if not isinstance(reference, ls.Partition) or len(reference.labels) != dataset.network.n_nodes:
            raise ls.InputError(
                "reference must be a node column's name, a file, or a partition of this network."
            )
        snapshot = snapshot.with_reference(reference, "your reference")
    listener = Listener.open("127.0.0.1", 0)
    return Explorer(Server(Stores(), replace(snapshot, touched=False), listener), listener.url, int(height))
