"""Work as a workspace, and back. What the library has no place for goes into the workspace's `view`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

import leidenscope as ls
from leidenscope.adjusting import Adjustments, on_network
from leidenscope.settings import OPTIONS

from ..drawing.colors import Colored, Labels
from .document import Document
from .names import Name, Names
from .origin import Origin
from .result import Found
from .state import SEARCH, SETTINGS, SETUP, checked_setup, settings_of
from .work import Work

WORKSPACE_SUFFIX = ".leidenscope"
CURRENT = "current"


def workspace_of(work: Work, **more: Any) -> ls.Workspace:
    """`more` is added to the view."""
    settings, chosen = settings_of(work.setup), work.setup["reference_name"]
    current = work.result_for(settings, work.document.adjustments)
    results = {**({CURRENT: current} if current else {}), **work.pins}
    spare = {f"reference {name}": name for name in work.references if name != chosen}
    view = {name: value for name, value in work.setup.items() if name not in SETTINGS}
    view["results"] = {
        title: {
            "stage": result.stage,
            "settings": _differences(result),
            "slots": result.found.slots,
            "names": list(result.names.items()),
        }
        for title, result in results.items()
    }
    view["references"] = spare
    view["names"] = [name._asdict() for name in work.names.given]
    view["colorings"] = dict(work.names.colorings)
    network, reference = work.document.network, work.reference(chosen)
    return ls.Workspace(
        network,
        reference=reference and on_network(reference, network),
        settings=settings,
        results=({CURRENT: on_network(current.partition, network)} if current else {})
        | {title: pin.partition for title, pin in work.pins.items()}
        | {title: on_network(work.references[name], network) for title, name in spare.items()},
        view=view | more,
        adjustable=work.document.adjustable,
    )


def _differences(result: Found) -> dict[str, Any]:
    """The page's settings that the partition does not record, as one of the exact solver's may not."""
    return {
        name: value for name, value in result.settings.items() if result.partition.settings.get(name) != value
    }


def work_of(workspace: ls.Workspace, origin: Origin) -> Work:
    """Every result but the current one becomes a pin."""
    document = Document(workspace.network, origin, workspace.adjustable).prepared()
    try:
        return _work_of(workspace, document)
    except ls.InputError:
        raise
    except (AttributeError, LookupError, OverflowError, TypeError, ValueError) as error:
        raise ls.InputError("The workspace is damaged: its names or its view cannot be read.") from error


def _work_of(workspace: ls.Workspace, document: Document) -> Work:
    view, partitions = workspace.view, dict(workspace.results)
    references = {str(name): partitions.pop(title) for title, name in view.get("references", {}).items()}
    chosen = "" if workspace.reference is None else str(view.get("reference_name") or "saved reference")
    if workspace.reference is not None and not _is_column(workspace.reference, chosen, document):
        references[chosen] = workspace.reference
    settings = {name: OPTIONS[name].default for name in SEARCH} | dict(workspace.settings)
    shown = {name: view[name] for name in SETUP if view.get(name) is not None}
    setup = checked_setup(document, shown | settings | {"reference_name": chosen})
    pins = {
        title: _found(document, partition, settings, view.get("results", {}).get(title, {}))
        for title, partition in partitions.items()
    }
    current = pins.pop(CURRENT, None)
    if current is not None and not current.answers(settings_of(setup), document.adjustments):
        pins[f"saved: {current.describe()}"] = current  # a search is about to replace it
    results = [*pins.values(), *([current] if current else [])]
    names = _names(view, results, document.network.n_nodes)
    return Work(document, document.key, setup, references, pins, (current,) if current else (), names)


def _is_column(reference: ls.Partition, name: str, document: Document) -> bool:
    if name not in document.reference_columns:
        return False
    return np.array_equal(reference.labels, document.groups_in(name).labels)


def _slots(listed: Any) -> Labels:
    return np.abs(np.array(listed, dtype=np.int64))


def _found(
    document: Document, partition: ls.Partition, page_settings: Mapping[str, Any], shown: Mapping[str, Any]
) -> Found:
    setup = checked_setup(document, {**page_settings, **partition.settings, **shown.get("settings", {})})
    stage = shown.get("stage", partition.settings.get("effort", "thorough"))
    slots = _slots(shown.get("slots", ()))
    colored = Colored(partition, slots) if slots.shape == partition.sizes.shape else Colored.like(partition)
    names = {int(community): str(text) for community, text in shown.get("names", ())}
    adjustments = document.adjustable.adjustments_of(partition.network) or Adjustments()
    return Found(stage, settings_of(setup), colored, names, adjustments.of_edges)


def _names(view: Mapping[str, Any], results: list[Found], n_nodes: int) -> Names:
    given = []
    for entry in view.get("names", ()):
        members = np.arange(n_nodes)[np.array(entry["members"], np.intp)]  # which checks them
        name = Name(str(entry["text"]), members, abs(int(entry["slot"])), bool(entry.get("is_typed", True)))
        given += [name] * bool(len(members))
    names = Names(tuple(given), {str(key): _slots(slots) for key, slots in view.get("colorings", {}).items()})
    for result in results:
        names = names.seeing(result.found)
        if "names" not in view:  # then only the results carry them
            for community, text in result.names.items():
                names = names.naming(result.found, community, text)
    return names
