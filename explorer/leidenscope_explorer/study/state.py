"""Everything that one page shows. Controls write to it and views follow it; they never call each other."""

from collections.abc import Mapping
from typing import Any, NamedTuple, get_args

import numpy as np
import param
from numpy.typing import NDArray
from param import Parameter

import leidenscope as ls
from leidenscope.adjusting import Adjustments
from leidenscope.atlases import AtlasName
from leidenscope.settings import OPTIONS

from ..drawing.colors import Colored
from ..drawing.scene import Points
from .document import Document
from .result import Found, Result

SEARCH = tuple(name for name in OPTIONS if name != "effort")
ADJUSTMENTS = Adjustments._fields
SETTINGS = (*SEARCH, *ADJUSTMENTS)  # all that a result depends on
DISPLAY = (
    *("layout", "hemisphere", "color_by", "size_by", "edges", "labels", "tab", "enlarged"),
    *("chance_effort", "chance_nulls"),
)
LESSON = ("lesson", "lesson_step")
# Kept with the work, but too particular for an address.
DETAILS = (
    "selected_slot",
    "found_node",
    "sought",
    "zoom",
    "rotation",
    "compared_left",
    "compared_right",
    "map_measure",
    "other_ranges",
)
SETUP = (*SETTINGS, *DISPLAY, *DETAILS, "reference_name")
_PASSING = (
    "result",
    "problem",
    "message",
    "stability",
    "force_positions",
    "force_progress",
    "step",
    "dragging",
)
TABS = ("Overview", "Communities", "Compare", "Range map", "Steps", "Chance")
LAYOUTS = ("surface", "axial", "coronal", "sagittal", "rotating", "given", "force", "grouped", "matrix")
CHARTS = {
    **dict.fromkeys(("sizes", "sizes-by-resolution", "ami-by-resolution"), "Overview"),
    "flow": "Compare",
    "range-map": "Range map",
    **dict.fromkeys(("trace-phi", "trace-violation", "trace-quality"), "Steps"),
    "chance": "Chance",
}
_MEASURES = "strength|participation|within_module_z|column:(?s:.*)"
HIGHEST_NUMBER = 1e300


class Problem(NamedTuple):
    """Why the settings have no result, and the ranges that would."""

    message: str
    suggestions: tuple[tuple[float, float], ...] = ()


class MeasuredRange(NamedTuple):
    """A size range, together with what it measures: nodes, a column's sum, or saved sizes."""

    node_sizes: str | tuple[float, ...] | None
    min_size: float
    max_size: float


def _setting(name: str) -> Parameter[Any]:
    """An option of `detect`, with the values that the library declares for it."""
    option = OPTIONS[name]
    if option.choices:
        return param.Selector(objects=list(option.choices), default=option.default)
    if option.kind is int:
        return param.Integer(option.default, bounds=(option.least, None))
    if option.kind is float:
        bounds = (option.least, min(option.most, HIGHEST_NUMBER))
        return param.Number(1 if option.default is None else option.default, bounds=bounds)
    return param.ClassSelector(class_=(str, tuple), default=None)


class State(param.Parameterized):
    document: Parameter[Document] = Parameter(
        doc="On show. After an adjustment, the next comes with its result."
    )
    opened: Parameter[int] = param.Integer(0, doc="Counts the turns to another study.")
    key: Parameter[str] = param.String(doc="Under which the work on show is kept.")
    reference: Parameter[ls.Partition | None] = Parameter()
    reference_name: Parameter[str] = param.String()
    references: Parameter[tuple[str, ...]] = Parameter(
        (), doc="The names of all that there are to choose from."
    )

    min_size: Parameter[float] = _setting("min_size")
    max_size: Parameter[float] = _setting("max_size")
    resolution: Parameter[float] = _setting("resolution")
    seed: Parameter[int] = _setting("seed")
    max_communities: Parameter[int | None] = _setting("max_communities")
    n_communities: Parameter[int | None] = _setting("n_communities")
    quality: Parameter[str] = _setting("quality")
    node_sizes: Parameter[str | tuple[float, ...] | None] = _setting("node_sizes")
    small_components: Parameter[str] = _setting("small_components")
    method: Parameter[str] = _setting("method")
    pieces: Parameter[str] = _setting("pieces")
    signed: Parameter[str] = _setting("signed")
    missing_sizes: Parameter[str] = _setting("missing_sizes")
    negative: Parameter[str] = param.Selector(objects=["drop", "keep", "absolute"])
    keep_strongest: Parameter[float | None] = param.Number(None, bounds=(1e-6, 100))
    subject: Parameter[int | None] = param.Integer(None, bounds=(1, None))
    atlas: Parameter[AtlasName | None] = param.Selector(objects=[None, *get_args(AtlasName)])
    other_ranges: Parameter[tuple[MeasuredRange, ...]] = Parameter(
        (), doc="The ranges that the user chose while size meant something else, the latest last."
    )
    dragging: Parameter[bool] = param.Boolean(False, doc="Whether a slider is being held.")

    # What came of them.
    result: Parameter[Result | None] = Parameter(doc="The latest; see `current`.")
    problem: Parameter[Problem | None] = Parameter(doc="While the settings have no result.")
    message: Parameter[str] = param.String(doc="What went wrong with the user's last action.")
    activity: Parameter[str] = param.String(doc="What the user is waiting for.")
    pins: Parameter[Mapping[str, Found]] = Parameter({})
    stability: Parameter[tuple[Colored, NDArray[np.float64]] | None] = Parameter(doc="Of each node in it.")
    force_positions: Parameter[Points | None] = Parameter(doc="None until asked for and done.")
    force_progress: Parameter[float] = param.Number(0.0)
    shelf_changes: Parameter[int] = param.Integer(
        0, doc="Counts the changes in what is kept, and how safely."
    )

    # How it is shown.
    tab: Parameter[str] = param.Selector(objects=list(TABS))
    layout: Parameter[str] = param.Selector(objects=list(LAYOUTS))
    hemisphere: Parameter[str] = param.Selector(objects=["both", "left", "right"])
    color_by: Parameter[str] = param.String(
        "result", regex=f"(result|plain|reference|stability|{_MEASURES})$"
    )
    size_by: Parameter[str] = param.String("same", regex=f"(same|{_MEASURES})$")
    edges: Parameter[str] = param.Selector(objects=["all", "strongest", "within", "none"])
    labels: Parameter[str] = param.Selector(objects=["few", "many", "none"])
    enlarged: Parameter[str] = param.Selector(objects=["", *CHARTS])
    sought: Parameter[str] = param.String(doc="The text whose matches are listed.")
    zoom: Parameter[tuple[Any, ...]] = Parameter(
        (), doc="A scene's frame, the middle of the view, and its width."
    )
    rotation: Parameter[tuple[float, ...]] = param.NumericTuple((2.2, 0.35), doc="The turn and the tilt.")
    narrow: Parameter[bool] = param.Boolean(False, doc="Whether the screen is a phone's.")
    step: Parameter[int | None] = param.Integer(None, doc="The step of the trace to draw, not the result.")
    selected_slot: Parameter[int | None] = param.Integer(
        None, doc="The highlighted community, by its colour."
    )
    found_node: Parameter[int | None] = param.Integer(None, bounds=(0, None), doc="The position to mark.")
    compared_left: Parameter[str] = param.String()
    compared_right: Parameter[str] = param.String()
    map_measure: Parameter[str] = param.String()
    chance_effort: Parameter[str] = param.Selector(objects=list(OPTIONS["effort"].choices))
    chance_nulls: Parameter[int] = param.Selector(objects=[19, 99, 999], default=99)
    lesson: Parameter[str] = param.String(doc="The file name of the open lesson.")
    lesson_step: Parameter[int] = param.Integer(0, bounds=(0, None))
    dark: Parameter[bool] = param.Boolean(False)

    def __init__(self, **values: Any) -> None:
        super().__init__(**values)  # type: ignore[no-untyped-call]

    def values(self, *names: str) -> dict[str, Any]:
        return {name: getattr(self, name) for name in names}

    def settings(self) -> dict[str, Any]:
        """The options for `detect`."""
        return settings_of(self.values(*SEARCH))

    @property
    def adjustments(self) -> Adjustments:
        return Adjustments(**self.values(*ADJUSTMENTS))

    def asks_for(self, result: Found) -> bool:
        return result.answers(self.settings(), self.adjustments)

    @property
    def current(self) -> Result | None:
        """The result, if it belongs to the settings as they are now."""
        result = self.result
        return result if result and result.document is self.document and self.asks_for(result) else None

    @property
    def selected_community(self) -> int | None:
        if self.result is None or self.selected_slot is None:
            return None
        matches = np.flatnonzero(self.result.found.slots == self.selected_slot)
        return int(matches[0]) if len(matches) else None

    def select(self, community: int | None) -> None:
        slots = () if self.result is None else self.result.found.slots
        known = community is not None and 0 <= community < len(slots)
        self.selected_slot = int(slots[community or 0]) if known else None

    def following_found_node(self, result: Found) -> dict[str, int | None]:
        """A community that was selected for the marked node's sake goes where that node goes."""
        node, selected = self.found_node, self.selected_nodes()
        if node is None or selected is None or not selected[node]:
            return {}
        label = result.partition.labels[node]
        return {"selected_slot": None if label < 0 else int(result.found.slots[label])}

    def choose(self, community: int | None) -> None:
        """As a click does: it selects, or else lets go, and ends a search."""
        self.param.update(found_node=None, sought="")
        self.select(None if community == self.selected_community else community)

    @property
    def large_chart(self) -> str:
        return self.enlarged if CHARTS.get(self.enlarged) == self.tab else ""

    @property
    def lists_nodes(self) -> bool:
        has_nodes = self.result is not None and (bool(self.sought) or self.selected_community is not None)
        return has_nodes and self.tab in ("Overview", "Communities")

    def selected_nodes(self) -> NDArray[np.bool_] | None:
        if self.result is None or (community := self.selected_community) is None:
            return None
        return np.asarray(self.result.partition.labels == community)


def settings_of(setup: Mapping[str, Any]) -> dict[str, Any]:
    """The penalty method shows the paper's problem, which knows nothing of pieces."""
    return {name: setup[name] for name in SEARCH} | (
        {"pieces": "allow"} if setup["method"] == "penalty" else {}
    )


def defaults(*names: str) -> dict[str, Any]:
    return {name: State.param[name].default for name in names}


def passing_defaults() -> dict[str, Any]:
    """What a page forgets when it turns to another network."""
    return defaults(*_PASSING)


def checked_setup(document: Document, chosen: Mapping[str, Any]) -> dict[str, Any]:
    """A whole setup: what was chosen, over what the network opens with."""
    setup = defaults(*SETUP) | document.opening | {name: chosen[name] for name in SETUP if name in chosen}
    setup |= document.adjustments._asdict()
    if setup["layout"] not in document.geometry.places.layouts:
        setup["layout"] = document.opening["layout"]
    if setup["max_size"] is None:
        setup["max_size"] = document.network.n_nodes
    if not isinstance(setup["node_sizes"], str | None):  # a workspace has them as a list
        setup["node_sizes"] = tuple(np.ravel(setup["node_sizes"]).tolist())
    try:
        setup["rotation"], zoom = tuple(setup["rotation"]), setup["zoom"]
        setup["zoom"] = (str(zoom[0]), *map(float, zoom[1:])) if len(zoom) == 4 else ()
        setup["other_ranges"] = tuple(
            MeasuredRange(tuple(sizes) if isinstance(sizes, list) else sizes, low, high)
            for sizes, low, high in setup["other_ranges"]
        )
        State(**setup)
    except (TypeError, ValueError) as error:
        raise ls.InputError(f"A setting cannot be used: {error}") from error
    if (setup["found_node"] or 0) >= document.network.n_nodes:
        setup["found_node"] = None
    return setup
