"""Converting a snapshot to the library's `Workspace`, which can be saved as a file, and back.

A workspace has places for a network, its settings, one reference and any number of partitions by title. The
rest of a snapshot goes into its `view`, a dict that the library stores as JSON. These keys are released, and
so must not change:

| key | holds |
|---|---|
| the name of a field of the state | its value, for the fields of the setup that are not settings |
| "results" | for each result's title, what its partition does not record |
| "references" | for the title of each partition that is a further reference, that reference's name |
| "names" | each name with its nodes |
| "colorings" | the palette slots of the last partitions on show |
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

import leidenscope as ls
from leidenscope.io.adjusting import Adjustments
from leidenscope.partition import Labels, on_network
from leidenscope.plotting.colors import Coloring
from leidenscope.settings import OPTIONS

from ..state.dataset import Dataset
from ..state.groups import SETTINGS, SETUP
from ..state.names import CommunityNames, NameAssignment
from ..state.origin import NetworkOrigin
from ..state.result import SearchResult
from ..state.search_options import SEARCH, settings_of
from ..state.setup import checked_setup
from ..state.snapshot import Snapshot

WORKSPACE_SUFFIX = ".leidenscope"
_CURRENT = "current"  # the title of the result for the workspace's own settings


def workspace_of(snapshot: Snapshot, **extra_view: Any) -> ls.Workspace:
    """Return a workspace that holds this snapshot. Any keyword arguments are added to its view."""
    network, settings = snapshot.dataset.network, settings_of(snapshot.setup)
    reference_name = snapshot.setup["reference_name"]
    reference = snapshot.reference(reference_name)
    other_references = {f"reference {name}": name for name in snapshot.references if name != reference_name}

    results: dict[str, SearchResult] = {}
    partitions: dict[str, ls.Partition] = {}
    if (current := snapshot.result_for(settings, snapshot.dataset.adjustments)) is not None:
        results[_CURRENT], partitions[_CURRENT] = current, on_network(current.partition, network)
    for title, pin in snapshot.pins.items():
        results[title], partitions[title] = pin, pin.partition
    for title, name in other_references.items():
        partitions[title] = on_network(snapshot.references[name], network)

    view = {name: value for name, value in snapshot.setup.items() if name not in SETTINGS}
    view["results"] = {title: _stored_result(result) for title, result in results.items()}
    view["references"] = other_references
    view["names"] = [
        {"text": name.text, "members": name.members, "slot": name.slot, "is_typed": name.is_typed}
        for name in snapshot.names.assignments
    ]
    view["colorings"] = dict(snapshot.names.colorings)
    return ls.Workspace(
        network,
        reference=reference and on_network(reference, network),
        settings=settings,
        results=partitions,
        view=view | extra_view,
        adjustable=snapshot.dataset.adjustable,
    )


def _stored_result(result: SearchResult) -> dict[str, Any]:
    """Return what a result's partition does not record. One from the exact solver may lack some settings."""
    recorded = result.partition.settings
    return {
        "stage": result.found_by,
        "settings": {name: value for name, value in result.settings.items() if recorded.get(name) != value},
        "slots": result.coloring.slots,
        "names": list(result.names.items()),
    }


def snapshot_of(workspace: ls.Workspace, origin: NetworkOrigin) -> Snapshot:
    """Return the snapshot that a workspace holds. Every result but the current one becomes a pin.

    Raises:
        InputError: Its settings or its view cannot be used.
    """
    dataset = Dataset(workspace.network, origin, workspace.adjustable).precompute()
    try:
        return _read_snapshot(workspace, dataset)
    except ls.InputError:
        raise
    except (AttributeError, LookupError, OverflowError, TypeError, ValueError) as error:
        raise ls.InputError("The workspace is damaged: its names or its view cannot be read.") from error


def _read_snapshot(workspace: ls.Workspace, dataset: Dataset) -> Snapshot:
    view, partitions = workspace.view, dict(workspace.results)
    references = {str(name): partitions.pop(title) for title, name in view.get("references", {}).items()}
    reference_name = ""
    if workspace.reference is not None:
        reference_name = str(view.get("reference_name") or "saved reference")
        if not _is_node_column(workspace.reference, reference_name, dataset):
            references[reference_name] = workspace.reference

    settings = {name: OPTIONS[name].default for name in SEARCH} | dict(workspace.settings)
    from_view = {name: view[name] for name in SETUP if view.get(name) is not None}
    setup = checked_setup(dataset, from_view | settings | {"reference_name": reference_name})

    pins = {
        title: _read_result(dataset, partition, settings, view.get("results", {}).get(title, {}))
        for title, partition in partitions.items()
    }
    current = pins.pop(_CURRENT, None)
    if current is not None and not current.is_for(settings_of(setup), dataset.adjustments):
        pins[f"saved: {current.describe()}"] = current  # a search is about to replace it
    results = () if current is None else (current,)
    names = _read_names(view, [*pins.values(), *results], dataset.network.n_nodes)
    return Snapshot(dataset, dataset.key, setup, references, pins, results, names)


def _is_node_column(reference: ls.Partition, name: str, dataset: Dataset) -> bool:
    """Whether the node column of this name has the very same groups as the reference."""
    if name not in dataset.reference_columns:
        return False
    return np.array_equal(reference.labels, dataset.groups_in(name).labels)


def _read_slots(stored: Any) -> Labels:
    return np.abs(np.array(stored, dtype=np.int64))


def _read_result(
    dataset: Dataset, partition: ls.Partition, page_settings: Mapping[str, Any], stored: Mapping[str, Any]
) -> SearchResult:
    """Rebuild a result from its partition and from `_stored_result`, which is empty if a script saved it."""
    setup = checked_setup(dataset, {**page_settings, **partition.settings, **stored.get("settings", {})})
    found_by = stored.get("stage", partition.settings.get("effort", "thorough"))
    slots = _read_slots(stored.get("slots", ()))
    coloring = (
        Coloring(partition, slots)
        if slots.shape == partition.sizes.shape
        else Coloring.for_partition(partition)
    )
    names = {int(community): str(text) for community, text in stored.get("names", ())}
    adjustments = dataset.adjustable.adjustments_of(partition.network) or Adjustments()
    return SearchResult(found_by, settings_of(setup), coloring, names, adjustments.without_atlas)


def _read_names(view: Mapping[str, Any], results: list[SearchResult], n_nodes: int) -> CommunityNames:
    """Rebuild the names and colours. In a view without "names", only the results carry them."""
    assignments = []
    for stored in view.get("names", ()):
        members = np.arange(n_nodes)[np.array(stored["members"], np.intp)]  # raises if one is out of range
        text, slot = str(stored["text"]), abs(int(stored["slot"]))
        if len(members):
            assignments.append(NameAssignment(text, members, slot, bool(stored.get("is_typed", True))))
    colorings = {str(key): _read_slots(slots) for key, slots in view.get("colorings", {}).items()}
    names = CommunityNames(tuple(assignments), colorings)
    for result in results:
        names = names.with_coloring(result.coloring)
        if "names" not in view:
            for community, text in result.names.items():
                names = names.with_name(result.coloring, community, text)
    return names
