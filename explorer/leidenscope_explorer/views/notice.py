"""Which result is on show, and one sentence when something needs attention."""

from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from ..study.controller import Controller
from ..study.display.remedies import Remedy, remedies
from ..study.searcher import solver_is_loaded
from ..study.state import ranges
from ..study.state.groups import SETTINGS
from ..toolkit.markup import Text, tag
from ..toolkit.view import View

_COMPILING = " The first time after installing, compiling the solver takes up to a minute."
_STAGES = {
    "quick": ("Quick result", "", "A fast search that follows the slider. The thorough one comes next."),
    "thorough": ("Thorough result", "good", "The same settings always end in this partition."),
    "exact": ("Exact solver's result", "good", "Found by integer programming."),
}


class Notice(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._text = Text("notice")
        self._remedies: list[Remedy] = []
        self._buttons: list[Any] = []
        self._holder = pn.Row(margin=0, align="center")
        self.add(
            pn.Row(
                self._text.panel,
                self._holder,
                sizing_mode="stretch_width",
                margin=(4, 0, 0, 0),
                min_height=34,
            )
        )
        self.follow(self._show, "result", "refusal", "message", "activity", "dragging", "dataset", *SETTINGS)

    def _add_button(self) -> None:
        button = pmui.Button(
            variant="outlined",
            size="small",
            margin=(0, 0, 0, 6),
            align="center",
            description="Apply this setting.",
        )
        self.on_input(button, partial(self._accept, len(self._buttons)), "clicks")
        self._buttons.append(button)
        self._holder.append(button)

    def _accept(self, index: int, _clicks: int) -> None:
        if index < len(self._remedies):
            self.state.update(**self._remedies[index][1])

    def _show(self) -> None:
        state = self.state
        sentence, self._remedies = self._attention()
        if state.outcome.refusal:
            status = (
                "Stale picture" if state.outcome.result else "No result",
                "warning",
                "These settings have no result.",
            )
        elif state.outcome.result is None:
            status = ("Searching", "", "")
        elif state.current is None and not state.browser.dragging:
            status = ("Updating", "", "What is shown still belongs to the earlier settings.")
        else:
            status = _STAGES[state.current.found_by if state.current else "quick"]
        chip = tag("span", status[0], css=f"chip {status[1]}", title=status[2])
        self._text.show(
            tag(
                "div",
                chip,
                tag("span", sentence, css="sentence" + " caveat" * bool(state.outcome.message)),
                css="line",
                role="status",
            )
        )
        while len(self._buttons) < len(self._remedies):
            self._add_button()
        for index, button in enumerate(self._buttons):
            offered = index < len(self._remedies)
            button.param.update(visible=offered, label=self._remedies[index][0] if offered else button.label)

    def _attention(self) -> tuple[str, list[Remedy]]:
        state, result = self.state, self.state.outcome.result
        if state.outcome.activity or state.outcome.message:
            return state.outcome.message or f"{state.outcome.activity}…", []
        if state.outcome.refusal:
            return state.outcome.refusal.message, remedies(state)
        if result is None:
            return "Finding communities." + _COMPILING * (not solver_is_loaded.is_set()), []
        if state.current is None and not solver_is_loaded.is_set():
            return "This is plain Leiden, with no range yet." + _COMPILING, []
        notes, sizes = result.partition.notes, ranges.node_sizes(state)
        if not result.partition.in_range:
            return f"The paper's penalty alone did not get there. {notes[0]}", [
                ("Use the full method", {"method": "full"})
            ]
        if result.settings["small_components"] == "unassigned" and result.partition.labels.min() < 0:
            return " ".join(notes), [("Place every node", {"small_components": "place"})]
        if stranded := ranges.stranded_nodes(
            state.data.dataset.components, sizes, result.settings["min_size"]
        ):
            if stranded == 1:
                sentence = "1 node is isolated and below the minimum, so it had to join others."
            else:
                sentence = (
                    f"{stranded:,} nodes are in components smaller than the minimum, "
                    "and had to join others without a link to them."
                )
            if result.partition.cut_off > stranded:
                sentence = " ".join([sentence, *notes])
            label = "Set it aside" if stranded == 1 else "Set them aside"
            return sentence, [(label, {"small_components": "unassigned"})]
        chosen = (result.settings["min_size"], result.settings["max_size"])
        if state.data.reference is not None and chosen == ranges.of_reference(sizes, state.data.reference):
            notes = (*notes, "This range is the reference's own, which flatters AMI against that reference.")
        return " ".join(notes), []
