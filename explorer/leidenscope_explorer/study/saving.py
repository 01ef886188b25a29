"""A page's work as a workspace, and back."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

import leidenscope as ls

from ..drawing.colors import Colored
from .document import Document
from .result import Result, without_limits
from .state import DISPLAY, SETTINGS, State

CURRENT = "current"


def workspace_of(state: State) -> ls.Workspace:
    results: dict[str, Result] = {**({CURRENT: state.result} if state.result else {}), **state.pins}
    view = {name: getattr(state, name) for name in DISPLAY}
    view["reference_name"] = state.reference_name
    view["brain_outline"] = state.document.geometry.has_outline
    view["results"] = {
        name: {"stage": result.stage, "slots": result.found.slots, "names": list(result.names.items())}
        for name, result in results.items()
    }
    return ls.Workspace(
        state.document.network,
        reference=state.reference,
        settings=state.settings(),
        results={name: result.partition for name, result in results.items()},
        view=view,
    )


def restore(document: Document, settings: Mapping[str, Any]) -> tuple[Result | None, dict[str, Result]]:
    """The current result, if the workspace has one, and all others as pins."""
    results = {name: _restored(document, name, settings) for name in document.results}
    return results.pop(CURRENT, None), results


def _restored(document: Document, name: str, page_settings: Mapping[str, Any]) -> Result:
    partition, network = document.results[name], document.network
    shown = document.view.get("results", {}).get(name, {})
    saved = partition.settings
    settings = {option: saved.get(option, page_settings[option]) for option in SETTINGS}
    settings["max_size"] = settings["max_size"] or network.n_nodes
    stage = shown.get("stage", saved.get("effort", "thorough"))
    plain = ls.detect(network, **without_limits(settings), effort="quick" if stage == "quick" else "thorough")
    slots = np.abs(np.array(shown.get("slots", ()), dtype=np.int64))
    found = Colored(partition, slots) if slots.shape == partition.sizes.shape else Colored.like(partition)
    result = Result(stage, settings, found, Colored.like(plain, found)).against(document.reference)
    return replace(result, names={int(label): str(text) for label, text in shown.get("names", ())})
