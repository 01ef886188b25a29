"""A setup: the values of all those fields of the state that a workspace keeps, as a dict by name."""

from collections.abc import Mapping
from typing import Any

import numpy as np

import leidenscope as ls
from leidenscope.io.workspace.steering import storable_steering
from leidenscope.option_kinds import AUTO, with_tuples

from .dataset import Dataset
from .groups import SETUP, MeasuredRange, defaults
from .page_state import State
from .search_options import SEARCH


def checked_setup(dataset: Dataset, chosen: Mapping[str, Any]) -> dict[str, Any]:
    """Return a complete setup for this dataset: the chosen values, and for the rest those that it opens with.

    Raises:
        InputError: A chosen value cannot be used. It may come from a file or an address.
    """
    setup = (
        defaults(*SETUP) | dataset.initial_setup | {name: chosen[name] for name in SETUP if name in chosen}
    )
    setup |= dataset.adjustments._asdict()
    if setup["layout"] not in dataset.plot_data.node_info.layouts:
        setup["layout"] = dataset.initial_setup["layout"]
    if setup["resolution"] == AUTO:  # the state's resolution is always a number
        setup |= defaults("resolution") | {"resolution_from": "fit"}
    if setup["max_size"] is None:
        setup["max_size"] = dataset.network.n_nodes
    if not isinstance(setup["node_sizes"], str | None):  # they may have been saved from a column vector
        setup["node_sizes"] = np.ravel(setup["node_sizes"]).tolist()
    try:
        # A workspace is JSON, which has lists where the state has tuples.
        setup |= {name: with_tuples(setup[name]) for name in (*SEARCH, "rotation")}
        setup["other_ranges"] = tuple(MeasuredRange(*each) for each in with_tuples(setup["other_ranges"]))
        zoom = setup["zoom"]
        setup["zoom"] = (str(zoom[0]), *map(float, zoom[1:])) if len(zoom) == 4 else ()
        State(**setup)
        storable_steering(setup, dataset.network)  # or else the work could not be saved
    except (TypeError, ValueError) as error:
        raise ls.InputError(f"A setting cannot be used: {error}") from error
    if (setup["found_node"] or 0) >= dataset.network.n_nodes:
        setup["found_node"] = None
    return setup
