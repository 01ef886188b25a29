"""The status line under the headline."""

from functools import partial
from typing import Any, NamedTuple

import panel as pn
import panel_material_ui as pmui

from leidenscope.detection import NO_EVIDENCE
from leidenscope.messages import find_message
from leidenscope.settings import STEERING

from ..study.controller import Controller
from ..study.display import editing
from ..study.display.remedies import Remedy, remedies
from ..study.searcher import awaits_steering_kernels, solver_is_loaded
from ..study.state import ranges
from ..study.state.edit_status import EditReport
from ..study.state.groups import FOLLOWING_THE_FIT, SETTINGS
from ..study.state.page_state import State
from ..study.state.result import MeasuredResult
from ..toolkit.markup import HtmlPane, plain_label, tag
from ..toolkit.style import phone_stylesheet
from ..toolkit.view import View
from .edit_offers import EditOffersView
from .moved import MovedNodesView


class _StatusChip(NamedTuple):
    """The coloured label at the start of the line."""

    text: str
    tone: str = ""  # the CSS class that gives its colour
    tooltip: str = ""


_BROKEN = _StatusChip("Broken result", "warning", "It does not meet the range or a rule.")
_BY_HAND = _StatusChip("Edited result", "good", "You changed it by hand. It meets the range and all rules.")
# By the search that found the result.
_RESULT_CHIPS = {
    "preview": _StatusChip(
        "Preview", "", "It follows the slider and moves few nodes. The thorough result comes when you let go."
    ),
    "edited": _StatusChip(
        "Kept result", "good", "An earlier result, kept or mended to fit. A search may find another."
    ),
    "quick": _StatusChip("Quick result", "", "A fast first answer. The thorough one comes next."),
    "thorough": _StatusChip("Thorough result", "good", "The same settings always end in this partition."),
    "exact": _StatusChip("Exact solver's result", "good", "Found by integer programming."),
}
_WRAPPING_BUTTONS = ":host { flex-wrap: wrap; row-gap: 4px; max-width: 50% !important } " + phone_stylesheet(
    "max-width: 100% !important"
)
_COMPILING = "The first time after installing, compiling the solver takes up to a minute."
_COMPILING_RULES = "The first time after installing, compiling the search under rules takes up to a minute."


class NoticeView(View):
    """One line that says which result is on show, and whether anything needs the user's attention.

    Where other settings would solve the problem, a button for each applies them.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._text = HtmlPane("notice")
        # On a phone the sentence gets a line of its own, and the buttons go below it.
        self._text.panel.stylesheets = [
            *self._text.panel.stylesheets,
            phone_stylesheet("flex: 1 1 100% !important"),
        ]
        self._remedies: list[Remedy] = []
        self._buttons: list[Any] = []  # reused for later remedies, and hidden while there are too many
        self._button_row = pn.Row(margin=0, align="center", stylesheets=[_WRAPPING_BUTTONS])
        self.add(
            pn.Row(
                self._text.panel,
                self.add_child(MovedNodesView(controller)),
                self.add_child(EditOffersView(controller)),
                self._button_row,
                sizing_mode="stretch_width",
                margin=(4, 0, 0, 0),
                min_height=34,
                stylesheets=[phone_stylesheet("flex-wrap: wrap; row-gap: 4px")],
            )
        )
        self.follow(
            self._show_status,
            "result",
            "refusal",
            "message",
            "activity",
            "dragging",
            "dataset",
            "known_fit",
            "resolution_from",
            "start_note",
            "edit_report",
            "keep_offer",
            *SETTINGS,
        )

    def _show_status(self) -> None:
        sentence, self._remedies = _most_urgent_message(self.state)
        chip = _status_chip(self.state)
        parts = (
            tag("span", chip.text, css=f"chip {chip.tone}", title=chip.tooltip),
            tag("span", sentence, css="sentence caveat" if self.state.outcome.message else "sentence"),
        )
        self._text.show(tag("div", *parts, css="line", role="status"))
        self._update_buttons()

    def _update_buttons(self) -> None:
        while len(self._buttons) < len(self._remedies):
            self._add_button()
        for index, button in enumerate(self._buttons):
            if index < len(self._remedies):
                label, _ = self._remedies[index]
                button.param.update(visible=True, label=plain_label(label))
            else:
                button.visible = False

    def _add_button(self) -> None:
        button = pmui.Button(
            variant="outlined",
            size="small",
            margin=(0, 0, 0, 6),
            align="center",
            description="Apply this setting.",
        )
        self.on_input(button, partial(self._apply_remedy, len(self._buttons)), "clicks")
        self._buttons.append(button)
        self._button_row.append(button)

    def _apply_remedy(self, index: int, _clicks: int) -> None:
        if index < len(self._remedies):
            label, settings = self._remedies[index]
            if any(settings[name] != self.state.value(name) for name in STEERING if name in settings):
                self.controller.editor.change_rules(label, **settings)
            else:
                self.state.update(**settings)


def _status_chip(state: State) -> _StatusChip:
    outcome, current = state.outcome, state.current
    if outcome.refusal:
        text = "Stale picture" if outcome.result else "No result"
        return _StatusChip(text, "warning", "These settings have no result.")
    if outcome.result is None:
        return _StatusChip("Searching")
    if state.awaits_fit and not state.browser.dragging:
        return _StatusChip("Fitting the resolution", "", "What is shown still has the earlier resolution.")
    if current is not None and current.found_by == "edited" and not current.partition.in_range:
        return _BROKEN
    if current is not None:
        return _BY_HAND if current.is_by_hand else _RESULT_CHIPS[current.found_by]
    if state.browser.dragging:
        return _RESULT_CHIPS["preview" if outcome.result.found_by == "preview" else "quick"]
    return _StatusChip("Updating", "", "What is shown still belongs to the earlier settings.")


def _most_urgent_message(state: State) -> tuple[str, list[Remedy]]:
    """Return what the user most needs to know, which may be nothing, and the remedies that go with it."""
    outcome = state.outcome
    if outcome.message:
        return outcome.message, []
    is_waiting = bool(outcome.activity) or (state.current is None and not outcome.refusal)
    compiling = _COMPILING_RULES if is_waiting and awaits_steering_kernels(state.settings()) else ""
    if outcome.activity:
        return f"{outcome.activity}… {compiling}".strip(), []
    if compiling:
        return compiling, []
    if outcome.refusal:
        return outcome.refusal.message, remedies(state)
    may_be_compiling = not solver_is_loaded.is_set()
    if outcome.result is None:
        return f"Finding communities. {_COMPILING}" if may_be_compiling else "Finding communities.", []
    if state.current is None and may_be_compiling:
        return f"This is plain Leiden, with no range yet. {_COMPILING}", []
    report = editing.report_on_show(state)
    if outcome.result.found_by == "edited":
        return _message_about_edit(outcome.result, report), []
    sentence, offered = _message_about_result(state, outcome.result)
    if (offer := editing.offer_on_show(state)) is not None:
        sentence = f"{editing.describe_offer(offer, outcome.result)} {sentence}"
    return f"{report.text if report else outcome.start_note} {sentence}".strip(), offered


def _message_about_edit(result: MeasuredResult, report: EditReport | None) -> str:
    """Say what the last edit did and what the result breaks. If there is neither, give its notes."""
    sentences = [report.text] if report else []
    if not result.partition.in_range and (report is None or report.remedies is None):
        sentences.append(editing.describe_breaks(result))
    return " ".join(sentences or result.partition.notes).strip()


def _message_about_result(state: State, result: MeasuredResult) -> tuple[str, list[Remedy]]:
    """Return the result's notes and any warning about it, and the remedies that go with them."""
    partition, settings = result.partition, result.settings
    sizes = ranges.node_sizes(state)
    notes = partition.notes
    offered: list[Remedy] = []
    if not partition.in_range:
        sentence = f"The paper's penalty alone did not get there. {notes[0]}"
        return sentence, [("Use the full method", {"method": "full"})]
    reference, size_range = state.data.reference, (settings["min_size"], settings["max_size"])
    if settings["small_components"] == "unassigned" and partition.labels.min() < 0:
        offered = [("Place every node", {"small_components": "place"})]
    elif count := ranges.stranded_nodes(state.data.dataset.components, sizes, settings["min_size"]):
        sentence, offered = _message_about_small_components(result, count)
        notes = (sentence,)
    elif reference is not None and size_range == ranges.range_of_reference(sizes, reference):
        notes = (*notes, "This range is the reference's own, which flatters AMI against that reference.")
    if state.follows_fit and state.fit is not None and not state.fit.is_supported:
        notes = (*notes, NO_EVIDENCE)
    return " ".join(notes), [*offered, *_offer_to_fit(state, result)]


def _offer_to_fit(state: State, result: MeasuredResult) -> list[Remedy]:
    """Offer the fitted resolution if the range has decided the sizes, unless the result already has it."""
    fit = state.fit
    is_no_help = fit is not None and (not fit.is_supported or fit.resolution == result.settings["resolution"])
    if state.follows_fit or is_no_help or find_message(result.partition.notes, "at-limits") is None:
        return []
    return [("Fit the resolution", dict(FOLLOWING_THE_FIT))]


def _message_about_small_components(result: MeasuredResult, count: int) -> tuple[str, list[Remedy]]:
    """Say that `count` nodes are in components below the minimum, and offer to set them aside."""
    if count == 1:
        sentence = "1 node is isolated and below the minimum, so it had to join others."
        label = "Set it aside"
    else:
        sentence = (
            f"{count:,} nodes are in components smaller than the minimum, "
            "and had to join others without a link to them."
        )
        label = "Set them aside"
    if result.partition.cut_off > count:  # others are cut off too, which the notes explain
        sentence = " ".join([sentence, *result.partition.notes])
    elif (at_limits := find_message(result.partition.notes, "at-limits")) is not None:
        sentence = f"{sentence} {at_limits}"
    return sentence, [(label, {"small_components": "unassigned"})]
