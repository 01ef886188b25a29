"""The top of the sidebar, where the user chooses the network."""

from collections.abc import Sequence

import panel as pn

from leidenscope.errors import counted
from leidenscope.settings import STEERING

from ..study.controller import Controller
from ..study.state.examples import EXAMPLES
from ..study.state.groups import FOLLOWING_THE_FIT, LESSON
from ..study.state.origin import NetworkOrigin
from ..study.state.ranges import range_for_variant
from ..study.state.search_options import network_independent_options
from ..study.storage.entries import StudyEntry
from ..study.storage.listing import labelled_keys
from ..toolkit.markup import HtmlPane, folded_notes, tag
from ..toolkit.number_box import NumberBox
from ..toolkit.view import View
from ..toolkit.widgets import HALF, WIDE, Dropdown

# When the user changes an example's parameters, some of the display carries over to the new network. So does
# every option of the search that names no nodes, apart from these.
_NOT_CARRIED_OVER = (
    *("min_size", "max_size", "max_communities", "n_communities"),
    *("quality", "small_components", "signed", "missing_sizes"),
    *STEERING,
)
_CARRIED_OVER = (
    *(name for name in network_independent_options() if name not in _NOT_CARRIED_OVER),
    *("layout", "color_by", "tab", "enlarged", "chance_effort", "chance_nulls", *LESSON),
    *FOLLOWING_THE_FIT,
)
# Long notes scroll, so that the size range and the resolution below them stay in the window.
_NOTES_SCROLL = "max-height: max(100vh - 530px, 100px); overflow-y: auto"


class SourceControl(View):
    """A drop-down of the user's own networks and the examples, with the notes from reading the one on show.

    A generated example has a number box for each of its parameters.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._example_name = ""  # of the example whose parameters have boxes
        self._parameter_boxes: dict[str, NumberBox] = {}
        self._dropdown = Dropdown(
            self,
            self._open_network,
            label="Network",
            description="Your own networks, each with the work you left on it, and the examples.",
            **WIDE | {"margin": (14, 10, 4, 10)},
        )
        self._parameter_rows = pn.Column(sizing_mode="stretch_width", margin=(0, 6))
        self._notes = HtmlPane("network-notes", margin=(2, 12))
        self.add(self._dropdown.widget, self._parameter_rows, self._notes.panel)
        self.follow(self._list_networks, "open_count", "activity", "store_changes", "message")
        self.follow(self._describe_network, "dataset", "activity", "refusal", "dragging")

    def _open_network(self, key: str) -> None:
        if key in EXAMPLES:
            self.controller.opener.open_example(NetworkOrigin("example", key))
        else:
            self.controller.opener.resume(key)

    def _regenerate_example(self, _: object) -> None:
        parameters = {name: box.value for name, box in self._parameter_boxes.items()}
        origin = NetworkOrigin.of_example(self._example_name, parameters)
        changes = self.state.values(*_CARRIED_OVER) | range_for_variant(self.state, origin)
        self.controller.opener.open_example(origin, changes)

    def _list_networks(self) -> None:
        if self.state.outcome.activity:  # the drop-down keeps the user's choice while that is loading
            return
        key_on_show = self.state.data.key
        own = _worth_listing(self.controller.store.entries(), key_on_show)
        examples = [(example.title, name) for name, example in EXAMPLES.items()]
        self._dropdown.set_options([*labelled_keys(own), *examples], key_on_show)

    def _describe_network(self) -> None:
        # The notes change their length with the edges, which would move a slider while it is being held.
        if self.state.outcome.activity or self.state.browser.dragging:
            return
        dataset = self.state.data.dataset
        network = dataset.network
        edges = counted(network.n_edges, "weighted edge" if network.weighted else "edge")
        text = folded_notes(f"{counted(network.n_nodes, 'node')}, {edges}.", *network.notes)
        is_stale = self.state.outcome.refusal and dataset.adjustments != self.state.adjustments
        opacity = 0.4 if is_stale else "var(--currency, 1)"
        self._notes.show(tag("div", text, style=f"opacity: {opacity}; {_NOTES_SCROLL}"))
        self._show_parameters(dataset.origin)

    def _show_parameters(self, origin: NetworkOrigin) -> None:
        example_name = origin.name if origin.is_linkable else ""
        parameters = EXAMPLES[example_name].parameters if example_name else {}
        if example_name != self._example_name:
            self._build_parameter_boxes(example_name)
        for name, parameter in parameters.items():
            self._parameter_boxes[name].value = origin.options.get(name, parameter.default)

    def _build_parameter_boxes(self, example_name: str) -> None:
        """Make a number box for each parameter of this example, two in a row. An empty name makes none."""
        self._example_name, self._parameter_boxes = example_name, {}
        parameters = EXAMPLES[example_name].parameters if example_name else {}
        for name, (label, _, low, high, step, tooltip) in parameters.items():
            box = NumberBox(
                low, high, step, label=label, whole=isinstance(step, int), description=tooltip, **HALF
            )
            self.on_input(box, self._regenerate_example)
            self._parameter_boxes[name] = box
        boxes = list(self._parameter_boxes.values())
        self._parameter_rows.objects = [
            pn.Row(*boxes[at : at + 2], sizing_mode="stretch_width", margin=0)
            for at in range(0, len(boxes), 2)
        ]


def _worth_listing(entries: Sequence[StudyEntry], key_on_show: str) -> list[StudyEntry]:
    """Return the kept work to list above the examples. `entries` has the latest first.

    Every file is listed. Trying an example's parameters leaves many variants of it, so of those only the
    latest, the one on show, and any with user data are.
    """
    own = [entry for entry in entries if entry.key not in EXAMPLES]
    latest = {entry.origin.name: entry for entry in reversed(own)}
    return [
        entry
        for entry in own
        if entry.has_user_data_or_network or entry.key == key_on_show or entry is latest[entry.origin.name]
    ]
