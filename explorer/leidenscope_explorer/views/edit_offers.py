"""The buttons in the status line that say how to go on from an edited result, and Undo and Redo."""

from functools import partial

from leidenscope.errors import counted
from leidenscope.plotting.labels import shortened
from leidenscope.rule_kinds import FEWEST

from ..study.controller import Controller
from ..study.display.editing import offer_on_show, report_on_show
from ..study.state.groups import SETTINGS
from ..study.state.result import MeasuredResult
from ..toolkit.action_bar import Action, ActionBar, ActionRow, MenuItem
from ..toolkit.style import phone_stylesheet
from ..toolkit.view import View

_AS_WIDE_AS_ITS_BUTTONS = ":host { flex: none !important; max-width: 45% !important } " + phone_stylesheet(
    "max-width: 100% !important"
)
_FREELY, _WITHIN_LIMIT = range(2)


class EditOffersView(View):
    """Offers to repair a broken result, to search in place of an edited one, or to keep the previous one."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._editor = controller.editor
        self.panel.param.update(sizing_mode=None, align="center", stylesheets=[_AS_WIDE_AS_ITS_BUTTONS])
        self._bar = ActionBar(self.run_action, label="Next steps", css_classes=["edit-offers", "trailing"])
        self.add(self._bar)
        self.follow(
            self._show_offers, "result", "refusal", "activity", "edit_report", "keep_offer", *SETTINGS
        )

    def _show_offers(self) -> None:
        self.clear_error()
        offers = self._offers()
        self._bar.fill(ActionRow(offers))
        self.panel.visible = bool(offers)  # An empty column still has a width.

    def _offers(self) -> list[Action]:
        state, editor, result = self.state, self._editor, self.state.current
        if result is None or state.outcome.refusal or state.outcome.activity:
            return []
        if offer_on_show(state) is not None:
            return [Action("Keep that one", editor.keep_previous, "Show the result from before the change.")]
        if result.found_by != "edited":
            return []
        if result.partition.in_range:
            return [self._offer_to_search(result)]
        if (report := report_on_show(state)) is not None and report.remedies is not None:
            return [
                Action(shortened(label, 60), partial(editor.relax, label, **options), f"{label}, and repair.")
                for label, options in report.remedies.items()
            ]
        help = "Move as few other nodes as it takes to meet the range and the rules. Your edits stay."
        return [Action("Repair the rest", editor.repair, help, is_main=True)]

    def _offer_to_search(self, result: MeasuredResult) -> Action:
        """Offer to search with the settings. If they limit the moves, the user chooses whether that stays."""
        settings, limit = result.settings, result.settings["max_moves"]
        label = "Regroup the rest" if settings["fixed"] or settings["locked"] else "Search again"
        help = "Search afresh. Locks and other rules hold, and all other nodes may move."
        if limit is None:
            return Action(label, partial(self._editor.search_again, label), help)
        moves = "the fewest moves" if limit == FEWEST else f"at most {counted(limit, 'move')}"
        ways = [
            MenuItem(_FREELY, "Freely, with no limit on moves"),
            MenuItem(_WITHIN_LIMIT, f"With {moves} from the start"),
        ]

        def search(way: int) -> None:
            self._editor.search_again(label, max_moves=None if way == _FREELY else limit)

        return Action(f"{label}…", search, help, ways)


class UndoView(View):
    """Undo and Redo, which appear with the first step that can be undone."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.panel.param.update(sizing_mode=None, align="center", styles={"flex": "none"})
        self._bar = ActionBar(self.run_action, label="Undo and redo", css_classes=["undo", "trailing"])
        self.add(self._bar)
        self.follow(self._show_buttons, "undo_labels")

    def _show_buttons(self) -> None:
        editor, (to_undo, to_redo) = self.controller.editor, self.state.outcome.undo_labels
        undo = Action("Undo", editor.undo, f"{to_undo} (Ctrl+Z)", shortcut="undo")
        redo = Action("Redo", editor.redo, f"{to_redo} (Ctrl+Shift+Z)", shortcut="redo")
        actions = [
            action if step else action._replace(run=None, help=f"Nothing to {action.shortcut}.")
            for action, step in ((undo, to_undo), (redo, to_redo))
        ]
        self.panel.visible = bool(to_undo or to_redo)
        self._bar.fill(ActionRow(actions if self.panel.visible else []))
