"""`explore`, which shows the explorer inside a notebook."""

from dataclasses import replace
from typing import Any

import leidenscope as ls
from leidenscope.io.adjusting import Adjustable
from leidenscope.settings import Resolution


class Explorer:
    """A running explorer, as `explore` returns it. As the last value of a notebook's cell, it shows inline.

    Attributes:
        url: Its address on this computer, to open it in a tab of its own.
    """

    def __init__(self, server: Any, url: str, height: int) -> None:
        self._server, self.url, self._height = server, url, height

    def close(self) -> None:
        """Stop the explorer's server. It also stops when the notebook's kernel ends."""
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
    resolution: Resolution = 1.0,
    height: int = 820,
) -> Explorer:
    """Open the explorer on a network in memory, for use in a notebook.

    The explorer is served in the background, on an address that only this computer can reach. The notebook's
    kernel must therefore run on the same computer as the browser.

    Args:
        network: A `Network`, or anything that `as_network` takes, such as a networkx graph.
        reference: Known groups to compare the results with: a `Partition` of this network, the name of a
            node column, or the path of a file.
        min_size: The smallest community allowed at the start. None means 1 if `max_size` is given. If
            neither is given, and `resolution` is 1, the explorer starts at the best scale that
            `suggest_ranges` finds. With another resolution, the range goes by the number of nodes.
        max_size: The largest community allowed at the start. None means no limit if `min_size` is given.
        resolution: The resolution at the start. Higher values favour smaller communities. With "auto",
            the page follows the fitted resolution.
        height: The height of the inline view, in pixels.

    Returns:
        The running explorer. Make it the last value of a cell to show it, or open its `url` in a browser.

    Raises:
        InputError: The network, the reference or an option cannot be used.

    Examples:
        >>> import networkx as nx
        >>> from leidenscope_explorer import explore
        >>> explorer = explore(nx.karate_club_graph(), min_size=8, max_size=20, reference="club")
        >>> explorer.url.startswith("http://127.0.0.1:")
        True
        >>> explorer.close()
    """
    # Commands without a page import this package too, and must not pay for Panel.
    from ..study.state.dataset import Dataset
    from ..study.state.origin import NetworkOrigin
    from ..study.state.snapshot import Snapshot
    from ..study.storage.store import Stores
    from .server import Server
    from .sharing import Listener

    adjustable = Adjustable.of(network)
    dataset = Dataset(
        adjustable.network(adjustable.default_adjustments), NetworkOrigin("memory", "Your graph"), adjustable
    )
    size_range: dict[str, Any] = {}
    if min_size is not None or max_size is not None:
        size_range = {"min_size": 1 if min_size is None else min_size, "max_size": max_size}
    snapshot = Snapshot.initial(dataset, resolution=resolution, **size_range)
    snapshot = replace(snapshot, wants_scale=not size_range and resolution == 1)
    if isinstance(reference, str):
        snapshot = snapshot.with_reference(ls.read_partition(reference, dataset.network), reference)
    elif reference is not None:
        if not isinstance(reference, ls.Partition) or len(reference.labels) != dataset.network.n_nodes:
            raise ls.InputError(
                "reference must be a node column's name, a file, or a partition of this network."
            )
        snapshot = snapshot.with_reference(reference, "your reference")
    listener = Listener.open("127.0.0.1", 0)
    return Explorer(
        Server(Stores(), replace(snapshot, is_modified=False), listener), listener.url, int(height)
    )
