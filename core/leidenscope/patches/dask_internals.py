"""Find the Dask client behind an executor, so that a network is sent to the cluster only once.

It relies on the attributes `_client` and `_kwargs` of the executor that `Client.get_executor` returns. That
executor's own futures cannot be passed to other tasks, so without its client every task would carry a copy
of the network.

Pinned to: Dask 2025.1 to the last release of 2026.

Remove when: that executor makes its client and its options public, or its futures can be the arguments of
other tasks.
"""

from typing import Any


def client_and_options(executor: Any) -> tuple[Any, dict[str, Any]] | None:
    """Return the Dask client that runs an executor's tasks, and the options with which it submits them.

    `executor` may also be the client itself. The result is None for an executor that is not Dask's.
    """
    client = getattr(executor, "_client", executor)
    if not hasattr(client, "scatter"):  # this tells a client without importing Dask, which is optional
        return None
    return client, getattr(executor, "_kwargs", {})
