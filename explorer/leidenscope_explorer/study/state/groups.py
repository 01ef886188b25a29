"""The fields of a page's state, in groups that belong together. `State` holds one of each group.

A field's group decides where the field is kept:

| group | in the address | in a workspace |
|---|---|---|
| `SearchOptions`, `Adjusting`, `Display` | yes | yes |
| `Details` | no | yes |
| `Teaching` | yes | no |
| `Data`, `Outcome`, `Browser` | no | no |

A field's name is its key there, so the name of a released field must not change. No two groups may have a
field of the same name.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple, get_args

import param
from param import Parameter

import leidenscope as ls
from leidenscope.analysis.scales import Scale
from leidenscope.atlases import AtlasName
from leidenscope.option_kinds import Choice, Integer, NodeValues, Number, Switch
from leidenscope.plotting.colors import Coloring
from leidenscope.plotting.scene import Points
from leidenscope.rule_kinds import MoveLimit
from leidenscope.rules.resolving import Rule
from leidenscope.settings import OPTIONS

from .dataset import Dataset
from .edit_status import EditReport, KeepOffer, SearchReport, UndoLabels
from .guidance import KnownFit, SameCount
from .origin import Upload
from .result import MeasuredResult, SearchResult
from .search_options import SEARCH
from .stability import Stability
from .tabs import TABS

LAYOUTS = (
    *("surface", "axial", "coronal", "sagittal", "rotating", "given"),
    *("force", "grouped", "discs", "matrix"),
)
HIGHEST_NUMBER = 1e300
_NODE_MEASURES = "strength|participation|within_module_z|column:(?s:.*)"


class Refusal(NamedTuple):
    """Why the settings have no result, and the changes with which they would have one.

    Attributes:
        message: The reason, in the page's words.
        suggestions: Size ranges that work.
        answers: Other changes that work, each as the label of a button and the options that it sets.
        rules: The rules that conflict.
        settings: The settings that were refused. `answers` and `rules` are about these only.
    """

    message: str
    suggestions: tuple[tuple[float, float], ...] = ()
    answers: tuple[tuple[str, Mapping[str, Any]], ...] = ()
    rules: tuple[Rule, ...] = ()
    settings: Mapping[str, Any] | None = None


class MeasuredRange(NamedTuple):
    """A size range, together with what it measures: nodes, a column's sum, or saved sizes."""

    node_sizes: str | tuple[float, ...] | None
    min_size: float
    max_size: float


class Group(param.Parameterized):
    """A group of fields. Param checks each value that is set, and reports each change."""

    def __init__(self) -> None:
        super().__init__()  # type: ignore[no-untyped-call]


class Data(Group):
    """The network on show, and what the user has added to it."""

    dataset: Parameter[Dataset] = Parameter(
        doc="The network on show. After an adjustment, the next one arrives together with its result."
    )
    open_count: Parameter[int] = param.Integer(0, doc="Goes up whenever the page turns to another study.")
    key: Parameter[str] = param.String(doc="The key under which the store keeps this study.")
    reference: Parameter[ls.Partition | None] = Parameter(doc="The known groups to compare with.")
    reference_name: Parameter[str] = param.String()
    references: Parameter[tuple[str, ...]] = Parameter((), doc="The names of all references to choose from.")
    pins: Parameter[Mapping[str, SearchResult]] = Parameter({}, doc="The pinned results, by title.")
    workbook: Parameter[tuple[str, Upload] | None] = Parameter(
        doc="The last file opened that has a sheet of rules, with its dataset's key, so that they "
        "can be loaded."
    )
    store_changes: Parameter[int] = param.Integer(
        0, doc="Goes up whenever the list of kept work changes, or saving starts or stops failing."
    )


class SearchOptions(Group):
    """The options of `detect`. Each option that the library declares is added as a field below.

    The annotations only tell the type checker about those options that the page's own code reads.
    """

    min_size: float
    max_size: float
    resolution: float
    seed: int
    max_communities: int | None
    n_communities: int | None
    node_sizes: str | tuple[float, ...] | None
    quality: str
    method: str
    missing_sizes: str


def _field_for(name: str) -> Parameter[Any]:
    """Make the field for an option of `detect`, which takes the values that the library declares for it."""
    option = OPTIONS[name]
    kind = option.kind
    # The page always has a maximum, which is the number of nodes if there is no limit.
    default = 1 if name == "max_size" else option.default
    if isinstance(kind, Choice):
        return param.Selector(
            objects=[None, *kind.labels] if default is None else list(kind.labels), default=default
        )
    if isinstance(kind, Switch):
        return param.Boolean(bool(default))
    if isinstance(kind, Number):
        field: Any = param.Integer if isinstance(kind, Integer) else param.Number
        bounded: Parameter[Any] = field(default, bounds=(kind.least, min(kind.most, HIGHEST_NUMBER)))
        return bounded
    if isinstance(kind, MoveLimit):
        return param.ClassSelector(class_=(int, str), default=default)
    return param.ClassSelector(
        class_=(str, tuple) if isinstance(kind, NodeValues) else tuple, default=default
    )


for _name in SEARCH:
    SearchOptions.param.add_parameter(_name, _field_for(_name))


class Adjusting(Group):
    """The options of `read_network` that can still change after a file has been opened."""

    negative: Parameter[str] = param.Selector(objects=["drop", "keep", "absolute"])
    keep_strongest: Parameter[float | None] = param.Number(None, bounds=(1e-6, 100))
    subject: Parameter[int | None] = param.Integer(None, bounds=(1, None))
    atlas: Parameter[AtlasName | None] = param.Selector(objects=[None, *get_args(AtlasName)])


class Outcome(Group):
    """What came of the settings. All of it is cleared when the page turns to another study."""

    result: Parameter[MeasuredResult | None] = Parameter(
        doc="The latest result, which may be for earlier settings. `State.current` never is."
    )
    moved_from: Parameter[ls.Partition | None] = Parameter(
        doc="The settled partition from before the change that led to the result."
    )
    refusal: Parameter[Refusal | None] = Parameter(doc="Set while the settings have no result.")
    message: Parameter[str] = param.String(doc="What went wrong with the user's last action.")
    activity: Parameter[str] = param.String(doc="What the user is waiting for, such as 'Opening'.")
    stability: Parameter[tuple[Coloring, Stability] | None] = Parameter(
        doc="A result's coloring, and the stability of that result and of each of its nodes."
    )
    known_fit: Parameter[KnownFit | None] = Parameter(
        doc="The latest fitted resolution, which may be for earlier settings. `State.fit` never is."
    )
    known_same_count: Parameter[SameCount | None] = Parameter(
        doc="Plain Leiden with as many communities as some result. `State.same_count` is for the one on show."
    )
    scales: Parameter[tuple[Scale, ...] | str | None] = Parameter(
        doc="The scales of the network on show, or why they cannot be found. None until they are known."
    )
    awaits_scale: Parameter[bool] = param.Boolean(False, doc="Whether the best scale will set the range.")
    start_note: Parameter[str] = param.String(doc="Why a new network starts with the range that it has.")
    chosen: Parameter[tuple[int, ...]] = Parameter((), doc="The positions of the nodes chosen for an edit.")
    is_choosing: Parameter[bool] = param.Boolean(False, doc="Whether clicks and drags choose nodes.")
    edit_report: Parameter[EditReport | SearchReport | None] = Parameter(doc="What the last edit did.")
    keep_offer: Parameter[KeepOffer | None] = Parameter(doc="The previous result, if it may be preferred.")
    undo_labels: Parameter[UndoLabels] = Parameter(UndoLabels(), doc="What Undo and Redo would do.")
    force_positions: Parameter[Points | None] = Parameter(doc="The force layout, once it has been computed.")
    force_progress: Parameter[float] = param.Number(0.0, doc="The share of that layout that is done.")


class Display(Group):
    """How the result is shown."""

    layout: Parameter[str] = param.Selector(objects=list(LAYOUTS))
    hemisphere: Parameter[str] = param.Selector(objects=["both", "left", "right"])
    color_by: Parameter[str] = param.String(
        "result", regex=f"(result|plain|reference|stability|{_NODE_MEASURES})$"
    )
    size_by: Parameter[str] = param.String("same", regex=f"(same|{_NODE_MEASURES})$")
    edges: Parameter[str] = param.Selector(objects=["all", "strongest", "within", "none"])
    labels: Parameter[str] = param.Selector(objects=["few", "many", "none"])
    community_names: Parameter[str] = param.Selector(objects=["show", "hide"])
    tab: Parameter[str] = param.Selector(objects=list(TABS))
    enlarged: Parameter[str] = param.Selector(
        objects=["", *(chart for tab in TABS.values() for chart in tab.charts)],
        doc="The name of the chart that the user has enlarged.",
    )
    resolution_from: Parameter[str] = param.Selector(
        objects=["user", "fit"], doc="Who sets `resolution`. With 'fit', it follows the fitted value."
    )
    resolution_chart: Parameter[str] = param.Selector(
        objects=["score", "evidence"], doc="What the lower chart against resolution shows."
    )
    chance_effort: Parameter[str] = param.Selector(objects=["quick", "thorough"])
    chance_nulls: Parameter[int] = param.Selector(objects=[19, 99, 999], default=99)


class Details(Group):
    """Small things that come back with saved work, but that would clutter an address."""

    selected_slot: Parameter[int | None] = param.Integer(
        None,
        doc="The highlighted community, by the number that it is shown with, which outlasts a new search.",
    )
    found_node: Parameter[int | None] = param.Integer(
        None, bounds=(0, None), doc="The position of the node that is marked in the picture."
    )
    sought: Parameter[str] = param.String(doc="The text in the Find box, whose matches are listed.")
    zoom: Parameter[tuple[Any, ...]] = Parameter(
        (), doc="The frame of the scene that was zoomed, the x and y of the view's middle, and its width."
    )
    rotation: Parameter[tuple[float, ...]] = param.NumericTuple(
        (2.2, 0.35), doc="The turn and the tilt of the 3D layout."
    )
    compared_left: Parameter[str] = param.String(doc="What the Compare tab shows on the left.")
    compared_right: Parameter[str] = param.String(doc="What the Compare tab shows on the right.")
    map_measure: Parameter[str] = param.String(doc="What the range map is coloured by.")
    other_ranges: Parameter[tuple[MeasuredRange, ...]] = Parameter(
        (), doc="The ranges that the user chose while size meant something else, the latest last."
    )


class Teaching(Group):
    """The lesson that is open, if one is."""

    lesson: Parameter[str] = param.String(doc="The name of its file, without the ending.")
    lesson_step: Parameter[int] = param.Integer(0, bounds=(0, None))


class Browser(Group):
    """What is going on in this browser tab at the moment."""

    dragging: Parameter[bool] = param.Boolean(False, doc="Whether a slider is being held.")
    trace_step: Parameter[int | None] = param.Integer(
        None, doc="The step of the search's trace that is drawn in place of the result."
    )
    highlights_moved: Parameter[bool] = param.Boolean(False, doc="Whether the nodes that moved stand out.")
    narrow: Parameter[bool] = param.Boolean(False, doc="Whether the screen is a phone's.")
    dark: Parameter[bool] = param.Boolean(False, doc="Whether the dark theme is on.")


def fields_of(group: type[Group]) -> tuple[str, ...]:
    """Return the names of a group's fields. Param adds one called "name", which is not ours."""
    return tuple(name for name in group.param if name != "name")


_GROUPS = (Data, SearchOptions, Adjusting, Outcome, Display, Details, Teaching, Browser)
GROUP_OF_FIELD = {name: group for group in _GROUPS for name in fields_of(group)}

ADJUSTMENTS = fields_of(Adjusting)
DISPLAY = fields_of(Display)
DETAILS = fields_of(Details)
LESSON = fields_of(Teaching)
SETTINGS = (*SEARCH, *ADJUSTMENTS)  # all that a result depends on
SETUP = (*SETTINGS, *DISPLAY, *DETAILS, "reference_name")  # all that a workspace keeps
# The changes that make the resolution follow the fitted value, and show why that was chosen.
FOLLOWING_THE_FIT = {"resolution_from": "fit", "resolution_chart": "evidence"}


def defaults(*names: str) -> dict[str, Any]:
    """Return the default values of these fields, by name."""
    return {name: GROUP_OF_FIELD[name].param[name].default for name in names}


def cleared_outcome() -> dict[str, Any]:
    """Return the values with which a page forgets the previous network when it turns to another."""
    return defaults(*fields_of(Outcome), "trace_step", "dragging", "highlights_moved")
