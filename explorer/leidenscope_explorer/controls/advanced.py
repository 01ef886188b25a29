"""The options that most people never need. Every option without a place of its own gets a control here."""

from typing import Any

import panel as pn
import panel_material_ui as pmui

from leidenscope.settings import OPTIONS, STEERING

from ..study.controller import Controller
from ..study.state import ranges
from ..study.state.search_options import MAIN_OPTIONS, SEARCH
from ..toolkit.number_box import NumberBox
from ..toolkit.view import View
from ..toolkit.widgets import HALF, WIDE, Collapsible, Dropdown
from .option_control import OptionControl

_COUNT_OPTIONS = ("max_communities", "n_communities")
_WITH_OWN_CONTROL = (*MAIN_OPTIONS, *_COUNT_OPTIONS, "node_sizes", *STEERING)
# The order of the generated controls. An option that is not listed comes after these.
_ORDER = ("seed", "missing_sizes", "quality", "small_components", "pieces", "signed", "method")


class AdvancedControls(View):
    """The section "Advanced". Its controls are built when it is first opened."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.add(Collapsible(self, "Advanced", self._build).panel)

    def _build(self) -> list[Any]:
        names = [name for name in dict.fromkeys((*_ORDER, *SEARCH)) if name not in _WITH_OWN_CONTROL]
        self._controls = {name: OptionControl(self.controller, name) for name in names}
        self._sizes = Dropdown(
            self,
            lambda column: self.state.update(**ranges.changes_for_measure(self.state, column)),
            label=OPTIONS["node_sizes"].label,
            description=OPTIONS["node_sizes"].tooltip,
            **WIDE,
        )
        self.follow(self._show_sizes, "dataset", "node_sizes")
        self.follow(self._show_those_that_apply, "dataset", "node_sizes", "method")
        seed, *others = (control.panel for control in self._controls.values())
        return [seed, _CountControl(self.controller).panel, self._sizes.widget, *others]

    def _show_sizes(self) -> None:
        columns, chosen = self.state.data.dataset.size_columns, self.state.options.node_sizes
        choices: list[tuple[str, Any]] = [("Number of nodes", None)]
        choices += [(f"Sum of {name}", name) for name in columns]
        if chosen not in (None, *columns):
            choices.append(("Saved sizes", chosen))
        self._sizes.set_options(choices, chosen)

    def _show_those_that_apply(self) -> None:
        options = self.state.options
        self._controls["pieces"].widget.disabled = options.method == "penalty"
        self._controls["missing_sizes"].widget.visible = options.node_sizes is not None
        self._controls["signed"].widget.visible = self.state.data.dataset.network.signed


class _CountControl(View):
    """One control for the two options that limit the number of communities, as only one can be in use."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._rule = pmui.Select(
            label=OPTIONS["n_communities"].label,
            options={"Any": "", "At most": "max_communities", "Exactly": "n_communities"},
            description="Limit the number of communities too.",
            **HALF,
        )
        self._count = NumberBox(
            label="Count", whole=True, value=2, start=1, description="The number of communities.", **HALF
        )
        self.add(pn.Row(self._rule, self._count, sizing_mode="stretch_width", margin=(0, 6)))
        self.on_input(self._rule, lambda _: self._choose_rule())
        self.on_input(self._count, self._limit_to)
        self.follow(self._show, *_COUNT_OPTIONS)

    def _choose_rule(self) -> None:
        """The first limit starts at the number of communities on show."""
        result, is_limited = self.state.outcome.result, any(self.state.values(*_COUNT_OPTIONS).values())
        self._limit_to(self._count.value if result is None or is_limited else len(result.partition.sizes))

    def _limit_to(self, count: float) -> None:
        self.state.update(**{name: count if name == self._rule.value else None for name in _COUNT_OPTIONS})

    def _show(self) -> None:
        exactly, at_most = self.state.options.n_communities, self.state.options.max_communities
        self._rule.value = "n_communities" if exactly else "max_communities" if at_most else ""
        self._count.param.update(value=exactly or at_most or self._count.value, disabled=not self._rule.value)
