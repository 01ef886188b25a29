"""Everything that one page knows. Views read and write it, and never call each other."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import param
from numpy.typing import NDArray

import leidenscope as ls

from .document import Document

SETTINGS = (
    "min_size", "max_size", "resolution", "seed", "max_communities", "n_communities", "quality", "node_sizes",
    "small_components", "method",
)  # fmt: skip
DISPLAY = ("layout", "hemisphere", "color_by", "tab")
_FORGOTTEN = (
    "result", "problem", "message", "stability", "force_positions", "force_progress", "hemisphere",
    "color_by", "step", "selected_slot", "found_node", "dragging", "lesson", "lesson_step",
)  # fmt: skip
TABS = ("Overview", "Communities", "Compare", "Range map", "Steps")
LAYOUTS = ("axial", "coronal", "sagittal", "rotating", "given", "force", "grouped", "matrix")


class Problem(NamedTuple):
    """Why the settings have no result, and the ranges that would."""

    message: str
    suggestions: tuple[tuple[float, float], ...] = ()


class State(param.Parameterized):
    document: Any = param.Parameter(doc="The Document on show.")
    reference: Any = param.Parameter(doc="A Partition, or None.")
    reference_name: Any = param.String()

    # The options of `detect`.
    min_size: Any = param.Number(1, bounds=(0, 1e300))
    max_size: Any = param.Number(1, bounds=(0, 1e300))
    resolution: Any = param.Number(1.0, bounds=(0, 1e12))
    seed: Any = param.Integer(0, bounds=(0, None))
    max_communities: Any = param.Integer(None, bounds=(1, None))
    n_communities: Any = param.Integer(None, bounds=(1, None))
    quality: Any = param.Selector(objects=["modularity", "cpm"])
    node_sizes: Any = param.Parameter()
    small_components: Any = param.Selector(objects=["place", "unassigned"])
    method: Any = param.Selector(objects=["full", "penalty"])
    dragging: Any = param.Boolean(False, doc="Whether a slider is being held.")

    # What came of them.
    result: Any = param.Parameter(doc="The latest Result, or None before the first.")
    problem: Any = param.Parameter(doc="A Problem, while the settings have no result.")
    message: Any = param.String(doc="What went wrong with the user's last action.")
    activity: Any = param.String(doc="What the user is waiting for.")
    pins: Any = param.Dict({}, doc="Pinned Results by name.")
    stability: Any = param.Parameter(doc="A Colored partition, and each node's stability in it.")
    force_positions: Any = param.Parameter(doc="None until the force layout has been asked for and done.")
    force_progress: Any = param.Number(0.0)

    # How it is shown.
    tab: Any = param.Selector(objects=list(TABS))
    layout: Any = param.Selector(objects=list(LAYOUTS))
    hemisphere: Any = param.Selector(objects=["both", "left", "right"])
    color_by: Any = param.Selector(objects=["result", "plain", "reference", "stability"])
    step: Any = param.Integer(None, doc="The step of the trace to draw instead of the result.")
    selected_slot: Any = param.Integer(None, doc="The highlighted community, by its colour's slot.")
    found_node: Any = param.Integer(None, doc="The position of the node to mark.")
    lesson: Any = param.String(doc="The file name of the open lesson.")
    lesson_step: Any = param.Integer(0, bounds=(0, None))
    dark: Any = param.Boolean(False)

    def __init__(self, **values: Any) -> None:
        super().__init__(**values)  # type: ignore[no-untyped-call]

    def settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in SETTINGS}

    def open(self, document: Document, changes: Mapping[str, Any] | None = None) -> None:
        """Start afresh on a document, in one step. `changes` overrule what it opens with."""
        fresh = {name: self.param[name].default for name in (*SETTINGS, *_FORGOTTEN)}
        fresh |= {"max_size": document.network.n_nodes, "layout": document.geometry.layouts[0], "pins": {}}
        saved = {**document.view, **document.settings}
        chosen = {name: saved[name] for name in (*SETTINGS, *DISPLAY) if saved.get(name) is not None}
        values = fresh | chosen | dict(changes or {})
        values |= {"reference": document.reference, "reference_name": document.reference_name}
        if values["layout"] not in document.geometry.layouts:
            values["layout"] = fresh["layout"]
        try:  # on a spare state, so that a bad value changes nothing
            State(**values)
        except ValueError as error:
            raise ls.InputError(f"A setting cannot be used: {error}") from error
        self.param.update(document=document, **values)

    @property
    def is_current(self) -> bool:
        """Whether the result belongs to the settings as they are now."""
        return self.result is not None and bool(self.result.settings == self.settings())

    @property
    def selected_community(self) -> int | None:
        if self.result is None or self.selected_slot is None:
            return None
        matches = np.flatnonzero(self.result.found.slots == self.selected_slot)
        return int(matches[0]) if len(matches) else None

    def select(self, community: int | None) -> None:
        known = (
            community is not None
            and self.result is not None
            and 0 <= community < len(self.result.found.slots)
        )
        self.selected_slot = int(self.result.found.slots[community]) if known else None

    def selected_nodes(self) -> NDArray[np.bool_] | None:
        community = self.selected_community
        return None if community is None else np.asarray(self.result.partition.labels == community)
