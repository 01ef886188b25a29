"""Work as a workspace, and back. What the library has no place for goes into the workspace's `view`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

import leidenscope as ls
from leidenscope.io.adjusting import Adjustments
from leidenscope.partition import on_network
from leidenscope.plotting.colors import Coloring, Labels
from leidenscope.settings import OPTIONS

from ..state.dataset import Dataset
from ..state.groups import SETTINGS, SETUP
from ..state.names import Name, Names
from ..state.origin import Origin
from ..state.result import SearchResult
from ..state.search_options import SEARCH, settings_of
from ..state.setup import checked_setup
from ..state.snapshot import Snapshot

WORKSPACE_SUFFIX = ".leidenscope"
CURRENT = "current"


def workspace_of(snapshot: Snapshot, **more: Any) -> ls.Workspace:
    """`more` is added to the view."""
    settings, chosen = settings_of(snapshot.setup), snapshot.setup["reference_name"]
    current = snapshot.result_for(settings, snapshot.dataset.adjustments)
    results = {**({CURRENT: current} if current else {}), **snapshot.pins}
    spare = {f"reference {name}": name for name in snapshot.references if name != chosen}
    view = {name: value for name, value in snapshot.setup.items() if name not in SETTINGS}
    view["results"] = {
        title: {
            "stage": result.found_by,
            "settings": _differences(result),
            "slots": result.coloring.slots,
            "names": list(result.names.items()),
        }
        for title, result in results.items()
    }
    view["references"] = spare
    view["names"] = [name._asdict() for name in snapshot.names.given]
    view["colorings"] = dict(snapshot.names.colorings)
    network, reference = snapshot.dataset.network, snapshot.reference(chosen)
    return ls.Workspace(
        network,
        reference=reference and on_network(reference, network),
        settings=settings,
        results=({CURRENT: on_network(current.partition, network)} if current else {})
        | {title: pin.partition for title, pin in snapshot.pins.items()}
        | {title: on_network(snapshot.references[name], network) for title, name in spare.items()},
        view=view | more,
        adjustable=snapshot.dataset.adjustable,
    )


def _differences(result: SearchResult) -> dict[str, Any]:
    """The page's settings that the partition does not record, as one of the exact solver's may not."""
    return {
        name: value for name, value in result.settings.items() if result.partition.settings.get(name) != value
    }


def snapshot_of(workspace: ls.Workspace, origin: Origin) -> Snapshot:
    """Every result but the current one becomes a pin."""
    dataset = Dataset(workspace.network, origin, workspace.adjustable).prepared()
    try:
        return _snapshot_of(workspace, dataset)
    except ls.InputError:
        raise
    except (AttributeError, LookupError, OverflowError, TypeError, ValueError) as error:
        raise ls.InputError("The workspace is damaged: its names or its view cannot be read.") from error


def _snapshot_of(workspace: ls.Workspace, dataset: Dataset) -> Snapshot:
    view, partitions = workspace.view, dict(workspace.results)
    references = {str(name): partitions.pop(title) for title, name in view.get("references", {}).items()}
    chosen = "" if workspace.reference is None else str(view.get("reference_name") or "saved reference")
    if workspace.reference is not None and not _is_column(workspace.reference, chosen, dataset):
        references[chosen] = workspace.reference
    settings = {name: OPTIONS[name].default for name in SEARCH} | dict(workspace.settings)
    shown = {name: view[name] for name in SETUP if view.get(name) is not None}
    setup = checked_setup(dataset, shown | settings | {"reference_name": chosen})
    pins = {
        title: _found(dataset, partition, settings, view.get("results", {}).get(title, {}))
        for title, partition in partitions.items()
    }
    current = pins.pop(CURRENT, None)
    if current is not None and not current.is_for(settings_of(setup), dataset.adjustments):
        pins[f"saved: {current.describe()}"] = current  # a search is about to replace it
    results = [*pins.values(), *([current] if current else [])]
    names = _names(view, results, dataset.network.n_nodes)
    return Snapshot(dataset, dataset.key, setup, references, pins, (current,) if current else (), names)


def _is_column(reference: ls.Partition, name: str, dataset: Dataset) -> bool:
    if name not in dataset.reference_columns:
        return False
    return np.array_equal(reference.labels, dataset.groups_in(name).labels)


def _slots(listed: Any) -> Labels:
    return np.abs(np.array(listed, dtype=np.int64))


def _found(
    dataset: Dataset, partition: ls.Partition, page_settings: Mapping[str, Any], shown: Mapping[str, Any]
) -> SearchResult:
    setup = checked_setup(dataset, {**page_settings, **partition.settings, **shown.get("settings", {})})
    found_by = shown.get("stage", partition.settings.get("effort", "thorough"))
    slots = _slots(shown.get("slots", ()))
    coloring = (
        Coloring(partition, slots) if slots.shape == partition.sizes.shape else Coloring.like(partition)
    )
    names = {int(community): str(text) for community, text in shown.get("names", ())}
    adjustments = dataset.adjustable.adjustments_of(partition.network) or Adjustments()
    return SearchResult(found_by, settings_of(setup), coloring, names, adjustments.of_edges)


def _names(view: Mapping[str, Any], results: list[SearchResult], n_nodes: int) -> Names:
    given = []
    for entry in view.get("names", ()):
        members = np.arange(n_nodes)[np.array(entry["members"], np.intp)]  # which checks them
        name = Name(str(entry["text"]), members, abs(int(entry["slot"])), bool(entry.get("is_typed", True)))
        given += [name] * bool(len(members))
    names = Names(tuple(given), {str(key): _slots(slots) for key, slots in view.get("colorings", {}).items()})
    for result in results:
        names = names.seeing(result.coloring)
        if "names" not in view:  # then only the results carry them
            for community, text in result.names.items():
                names = names.naming(result.coloring, community, text)
    return names
