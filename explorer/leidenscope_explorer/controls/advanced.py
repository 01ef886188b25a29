"""The options that most people never need."""

from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from ..page.number_box import NumberBox
from ..page.view import View
from ..page.widgets import HALF, WIDE, Choice, Fold
from ..study import ranges
from ..study.state import SETTINGS
from ..study.visit import Visit

_CHOICES = {
    "missing_sizes": (
        "Nodes without a size",
        {"Stop and ask": "refuse", "Count as 0": "zero"},
        "What to do where the summed column has no value.",
    ),
    "quality": (
        "Quality",
        {"Modularity": "modularity", "Constant Potts model (CPM)": "cpm"},
        "What to optimise. For CPM, resolution 1 is the network's own density.",
    ),
    "small_components": (
        "Small components",
        {"Place every node": "place", "Set aside as unassigned": "unassigned"},
        "What to do with components that are smaller than the minimum.",
    ),
    "pieces": (
        "Pieces",
        {"Allow them": "allow", "Avoid them where possible": "avoid", "Forbid them": "forbid"},
        "When they are forbidden, a range that needs a community in several pieces has no result.",
    ),
    "signed": (
        "Negative weights count",
        {"Less than positive ones (asymmetric)": "asymmetric", "As much (symmetric)": "symmetric"},
        "The form of signed modularity. The asymmetric one is usual for brains.",
    ),
    "method": (
        "Method",
        {"Full: always in range": "full", "The paper's penalty only": "penalty"},
        "The published heuristic is there to compare with. It may end out of range.",
    ),
}
_COUNT_RULES = {"Any": "", "At most": "max_communities", "Exactly": "n_communities"}


class AdvancedControls(View):
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.add(Fold(self, "Advanced", self._build).panel)

    def _build(self) -> list[Any]:
        self._seed = NumberBox(
            label="Seed",
            whole=True,
            end=2**53,
            description="Another seed gives another run of the random search.",
            **WIDE,
        )
        self._rule = pmui.Select(
            label="Number", options=_COUNT_RULES, description="Limit the number of communities too.", **HALF
        )
        self._count = NumberBox(
            label="Count", whole=True, value=2, start=1, description="The number of communities.", **HALF
        )
        self._sizes = Choice(
            self,
            self._measure_by,
            label="Size means",
            description="Bound the sum of a node column, such as customers, instead of the number of nodes.",
            **WIDE,
        )
        self._choices: dict[str, Any] = {}
        for name, (label, options, explanation) in _CHOICES.items():
            self._choices[name] = pmui.Select(label=label, options=options, description=explanation, **WIDE)
            self.on_input(self._choices[name], partial(setattr, self.state, name))
        count = pn.Row(self._rule, self._count, sizing_mode="stretch_width", margin=(0, 6))
        self.on_input(self._seed, lambda seed: self.state.param.update(seed=seed))
        self.on_input(self._rule, lambda _: self._limit_count(suggest=True))
        self.on_input(self._count, lambda _: self._limit_count(suggest=False))
        self.follow(
            self._copy,
            "document",
            *(name for name in SETTINGS if name not in ("min_size", "max_size", "resolution")),
        )
        return [self._seed, count, self._sizes.widget, *self._choices.values()]

    def _limit_count(self, suggest: bool) -> None:
        state, count = self.state, self._count.value
        if suggest and state.result is not None and not (state.max_communities or state.n_communities):
            count = len(state.result.partition.sizes)
        state.param.update(
            **{
                name: count if name == self._rule.value else None
                for name in ("max_communities", "n_communities")
            }
        )

    def _measure_by(self, column: str | None) -> None:
        self.state.param.update(**ranges.measuring_by(self.state, column))

    def _copy(self) -> None:
        state, columns = self.state, self.state.document.size_columns
        self._seed.value = state.seed
        for name, choice in self._choices.items():
            choice.value = state.settings()[name]
        self._choices["pieces"].disabled = state.method == "penalty"
        self._choices["missing_sizes"].visible = state.node_sizes is not None
        self._choices["signed"].visible = state.document.network.signed
        self._rule.value = (
            "n_communities" if state.n_communities else "max_communities" if state.max_communities else ""
        )
        self._count.param.update(
            value=state.n_communities or state.max_communities or self._count.value,
            disabled=not self._rule.value,
        )
        options: list[tuple[str, Any]] = [
            ("Number of nodes", None),
            *((f"Sum of {name}", name) for name in columns),
        ]
        if state.node_sizes not in (None, *columns):
            options.append(("Saved sizes", state.node_sizes))
        self._sizes.offer(options, state.node_sizes)
