"""Converting a snapshot to the library's `Workspace`, which can be saved as a file, and back.

A workspace has places for a network, its settings, one reference and any number of partitions by title. The
rest of a snapshot goes into its `view`, a dict that the library stores as JSON. These keys are released, and
so must not change:

| key | holds |
|---|---|
| the name of a field of the state | its value, for the fields of the setup that are not settings |
| "results" | for each result's title, what its partition does not record |
| "references" | for the title of each partition that is a further reference, that reference's name |
| "edited" | the titles of the edited results for other settings, which are no pins |
| "names" | each name with its nodes |
| "colorings" | the slots of the last partitions on show |
| "palette_indices" | their automatic colours |
| "picked_colors" | each colour that the user picked, with its nodes |
| "named_after" | the node column after which an example calls its communities |
| "ranks_names_by_size" | see `CommunityNames`; true if it is missing |
| "carried" | see `CarriedOver` |

Up to release 0.2.0, a slot was also the position of its colour in the palette. So wherever a file has slots
without palette indices, the slots serve as those.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

import leidenscope as ls
from leidenscope.io.adjusting import Adjustments
from leidenscope.partition import on_network
from leidenscope.plotting.colors import Coloring, Identity, is_color, palette
from leidenscope.settings import OPTIONS

from ..state.dataset import Dataset
from ..state.groups import SETTINGS, SETUP
from ..state.names import ColorPick, CommunityNames, ExampleGroups, KeptColoring, NameAssignment
from ..state.origin import NetworkOrigin
from ..state.result import SearchResult
from ..state.search_options import SEARCH, settings_of
from ..state.setup import checked_setup
from ..state.snapshot import Snapshot
from ..state.versions import CarriedOver

WORKSPACE_SUFFIX = ".leidenscope"
_CURRENT = "current"  # the title of the result for the workspace's own settings
_MAX_SLOT = 2**24  # far above what the page gives out, and low enough to do arithmetic with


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
    others = (result for result in snapshot.results if result.found_by == "edited" and result is not current)
    edited = {f"edited {number}": result for number, result in enumerate(others, 1)}
    for title, pin in {**snapshot.pins, **edited}.items():
        results[title], partitions[title] = pin, pin.partition
    for title, name in other_references.items():
        partitions[title] = on_network(snapshot.references[name], network)

    view = {name: value for name, value in snapshot.setup.items() if name not in SETTINGS}
    view["results"] = {title: _stored_result(result) for title, result in results.items()}
    view["references"] = other_references
    if edited:
        view["edited"] = list(edited)
    view |= _stored_names(snapshot.names)
    view["carried"] = snapshot.carried and snapshot.carried._asdict()
    return ls.Workspace(
        network,
        reference=reference and on_network(reference, network),
        settings=settings,
        results=partitions,
        view=view | extra_view,
        adjustable=snapshot.dataset.adjustable,
    )


def _stored_names(names: CommunityNames) -> dict[str, Any]:
    """Return the entries of the view that hold names, numbers and colours."""
    return {
        "names": [
            {"text": name.text, "members": name.members, "is_typed": name.is_typed, **name.identity._asdict()}
            for name in names.assignments
        ],
        "colorings": {key: kept.slots for key, kept in names.colorings.items()},
        "palette_indices": {key: kept.palette_indices for key, kept in names.colorings.items()},
        "picked_colors": [pick._asdict() for pick in names.picks],
        "named_after": names.example.column,
        "ranks_names_by_size": names.ranks_names_by_size,
    }


def _stored_result(result: SearchResult) -> dict[str, Any]:
    """Return what a result's partition does not record. One from the exact solver may lack some settings."""
    recorded = result.partition.settings
    stage: dict[str, Any] = {"stage": result.found_by}
    if result.found_by == "edited":  # Earlier releases share the autosaves, and fail on a stage that is new.
        stage = {"stage": "thorough", "edited": "by hand" if result.is_by_hand else "kept"}
    return {
        **stage,
        "settings": {name: value for name, value in result.settings.items() if recorded.get(name) != value},
        "slots": result.coloring.slots,
        "palette_indices": result.coloring.palette_indices,
        "names": list(result.names.items()),
    }


def snapshot_of(workspace: ls.Workspace, origin: NetworkOrigin) -> Snapshot:
    """Return the snapshot that a workspace holds. Results that are not current or edited become pins.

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
    results = (*(pins.pop(title) for title in view.get("edited", ())), *filter(None, [current]))
    names = _read_names(view, [*pins.values(), *results], dataset)
    pins = {title: names.applied_to(pin) for title, pin in pins.items()}
    carried = CarriedOver.from_json(view["carried"]) if view.get("carried") else None
    return Snapshot(dataset, dataset.key, setup, references, pins, results, names, carried=carried)


def _is_node_column(reference: ls.Partition, name: str, dataset: Dataset) -> bool:
    """Whether the node column of this name has the very same groups as the reference."""
    if name not in dataset.reference_columns:
        return False
    return np.array_equal(reference.labels, dataset.groups_in(name).labels)


def _read_coloring(stored_slots: Any, stored_indices: Any) -> KeptColoring | None:
    """Return the numbers and colours of a partition, or None if its communities cannot have these numbers."""
    slots = np.abs(np.array(stored_slots, dtype=np.int64))
    if slots.ndim != 1 or len(np.unique(slots)) < len(slots) or ((slots < 0) | (slots > _MAX_SLOT)).any():
        return None
    indices = slots if stored_indices is None else np.array(stored_indices, dtype=np.int64)
    return KeptColoring(slots, indices % len(palette())) if indices.shape == slots.shape else None


def _read_result(
    dataset: Dataset, partition: ls.Partition, page_settings: Mapping[str, Any], stored: Mapping[str, Any]
) -> SearchResult:
    """Rebuild a result from its partition and from `_stored_result`, which is empty if a script saved it."""
    setup = checked_setup(dataset, {**page_settings, **partition.settings, **stored.get("settings", {})})
    found_by = stored.get("stage", partition.settings.get("effort", "thorough"))
    if "edited" in stored:
        found_by = "edited"
    kept = _read_coloring(stored.get("slots", ()), stored.get("palette_indices"))
    if kept is not None and kept.slots.shape == partition.sizes.shape:
        coloring = Coloring(partition, kept.slots, kept.palette_indices)
    else:
        coloring = Coloring.for_partition(partition)
    names = {int(community): str(text) for community, text in stored.get("names", ())}
    adjustments = dataset.adjustable.adjustments_of(partition.network) or Adjustments()
    is_by_hand = stored.get("edited") == "by hand"
    return SearchResult(
        found_by, settings_of(setup), coloring, names, adjustments.without_atlas, is_by_hand=is_by_hand
    )


def _read_members(stored: Mapping[str, Any], dataset: Dataset) -> NDArray[np.intp]:
    """Return the positions of the nodes of a name or a colour. One that is out of range raises an error."""
    return np.arange(dataset.network.n_nodes)[np.array(stored["members"], np.intp).ravel()]


def _read_name(stored: Mapping[str, Any], dataset: Dataset) -> NameAssignment:
    slot = min(abs(int(stored["slot"])), _MAX_SLOT)
    identity = Identity(slot, int(stored.get("palette_index", slot)) % len(palette()))
    is_typed = bool(stored.get("is_typed", True))
    return NameAssignment(str(stored["text"]), _read_members(stored, dataset), identity, is_typed)


def _read_names(view: Mapping[str, Any], results: list[SearchResult], dataset: Dataset) -> CommunityNames:
    """Rebuild the names, numbers and colours. In a view without "names", only the results carry them."""
    assignments = (_read_name(stored, dataset) for stored in view.get("names", ()))
    # A colour goes into the page's HTML and into exports, so anything that is not plainly one is left out.
    picks = (
        ColorPick(stored["color"], _read_members(stored, dataset))
        for stored in view.get("picked_colors", ())
        if is_color(stored["color"])
    )
    colorings = {
        str(key): kept
        for key, slots in view.get("colorings", {}).items()
        if (kept := _read_coloring(slots, view.get("palette_indices", {}).get(key))) is not None
    }
    names = CommunityNames(
        tuple(name for name in assignments if len(name.members)),
        colorings,
        tuple(pick for pick in picks if len(pick.members)),
        ExampleGroups.of(dataset, str(view.get("named_after", ""))),
        bool(view.get("ranks_names_by_size", True)),
    )
    for result in results:
        names = names.with_coloring(result.coloring)
        if "names" not in view:
            for community, text in result.names.items():
                names = names.with_name(result.coloring, community, text)
    return names
