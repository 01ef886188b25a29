"""The buttons that edit the chosen nodes or the selected community."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

import leidenscope as ls
from leidenscope.plotting.labels import shortened

from ..study.controller import Controller
from ..study.display.editing import communities_by_ties
from ..study.display.marks import marks_of
from ..study.edits.draft import name_nodes
from ..study.state.result import MeasuredResult
from ..toolkit.action_bar import Action, ActionBar, ActionRow, MenuItem
from ..toolkit.style import phone_stylesheet
from ..toolkit.view import View

_MAX_MENU_ITEMS = 2000
_MAX_ITEMS_IN_SIGHT = 20  # A new community is offered after the others, but no further down than this.
# It stays in sight however far the list or the charts above it are scrolled.
_AT_THE_BOTTOM = ":host { position: sticky !important; bottom: 0; z-index: 3 } " + phone_stylesheet(
    "position: fixed !important; left: 0; right: 0; width: auto !important"
)


class EditBarView(View):
    """A row of buttons for the chosen nodes, and one for the selected community.

    It stands at the foot of the column beside the picture. So when it appears or grows, neither the picture
    nor the list of members moves under the pointer.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._editor = controller.editor
        self._bar = ActionBar(
            self.run_action, label="Edit", css_classes=["edit-bar", "framed"], sizing_mode="stretch_width"
        )
        self.panel.stylesheets = [_AT_THE_BOTTOM]
        self.panel.styles = {"background": "var(--mui-palette-background-default)"}
        self.add(self._bar)
        self.follow(
            self._show_actions, "result", "chosen", "is_choosing", "selected_slot", "found_node", "sought"
        )

    def _show_actions(self) -> None:
        state, result = self.state, self.state.outcome.result
        self.clear_error()
        if result is None:
            self._bar.fill()
            return
        rows = [self._row_for_nodes(result)]
        if (community := state.selected_community) is not None:
            rows.append(self._row_for_community(result, community))
        self._bar.fill(*rows)

    def _row_for_nodes(self, result: MeasuredResult) -> ActionRow:
        outcome, nodes, editor = self.state.outcome, self.state.nodes_to_edit, self._editor
        choose = Action(
            "Choose nodes",
            self._toggle_choosing,
            "Click nodes in the picture, or draw around them. You can also tick them in the list.",
            is_pressed=outcome.is_choosing,
        )
        if not nodes:
            hint = "Click nodes, or draw around them." if outcome.is_choosing else "To move or lock nodes:"
            return ActionRow([choose], hint)

        def on_nodes(edit: Callable[..., None]) -> Callable[..., None]:
            return partial(self._edit_nodes, edit)

        targets = _menu(result, np.array(nodes))
        targets.insert(min(len(targets), _MAX_ITEMS_IN_SIGHT), MenuItem(None, "A new community"))
        actions = [Action("Move to…", on_nodes(self._move), "Move them, and lock them there.", targets)]
        if marks_of(result).fixed[list(nodes)].all():
            actions.append(Action("Unlock", on_nodes(editor.unlock_nodes), "Let searches move them again."))
        else:
            actions.append(Action("Lock", on_nodes(editor.lock_nodes), "Keep them in their communities."))
        if len(nodes) > 1:
            actions += [
                Action("Keep together", on_nodes(editor.keep_together), "They always share a community."),
                Action("Keep apart", on_nodes(editor.keep_apart), "No two of them share a community."),
            ]
        actions.append(choose)
        if outcome.chosen:
            actions.append(Action("Clear", lambda: self.state.update(chosen=()), "Choose no node."))
        return ActionRow(actions, name_nodes(result, nodes, "Node"))

    def _row_for_community(self, result: MeasuredResult, community: int) -> ActionRow:
        editor, members = self._editor, np.flatnonzero(result.partition.labels == community)
        if marks_of(result).in_locked[members].all():
            lock = Action(
                "Unlock community", partial(editor.unlock_community, community), "Let it change again."
            )
        else:
            lock = Action(
                "Lock community", partial(editor.lock_community, community), "Nobody joins or leaves it."
            )
        others = _menu(result, members)
        actions = [
            lock,
            Action(
                "Merge with…", partial(self._merge, community) if others else None, "Make one of two.", others
            ),
            Action(
                "Split",
                partial(editor.split, community) if len(members) > 1 else None,
                "Split it in two along its weakest ties. To split off certain nodes, move them to a "
                "new community.",
            ),
        ]
        return ActionRow(
            actions, shortened(result.community_names()[community], 40), result.coloring.colors[community]
        )

    def _toggle_choosing(self) -> None:
        state = self.state
        if state.outcome.is_choosing:
            state.update(is_choosing=False)
        else:  # A selected community would fade all the others.
            state.update(is_choosing=True, chosen=state.nodes_to_edit, selected_slot=None, found_node=None)

    def _edit_nodes(self, edit: Callable[..., None], *arguments: object) -> None:
        """Apply an edit to the chosen nodes, and let go of them so that the next choice starts afresh."""
        edit(self.state.nodes_to_edit, *arguments)
        self.state.update(chosen=(), is_choosing=False)

    def _move(self, nodes: tuple[int, ...], slot: int | None) -> None:
        self._editor.move(nodes, None if slot is None else self._community_numbered(slot))

    def _merge(self, community: int, slot: int) -> None:
        result, other = self.state.outcome.result, self._community_numbered(slot)
        assert result is not None
        self._editor.merge(community, other)
        self.state.details.selected_slot = int(result.coloring.slots[min(community, other)])

    def _community_numbered(self, slot: int) -> int:
        """Return the community that has this number now. The menu may be of an earlier result."""
        result = self.state.outcome.result
        if result is None or slot not in result.coloring.slots:
            raise ls.InputError("That community is gone, as the result has changed. Choose another.")
        return int(np.flatnonzero(result.coloring.slots == slot)[0])


def _menu(result: MeasuredResult, nodes: NDArray[np.intp]) -> list[MenuItem]:
    """Return an item for each community that these nodes could join, whose value is its number."""
    names, coloring = result.community_names(), result.coloring
    return [
        MenuItem(int(coloring.slots[community]), names[community], str(coloring.colors[community]), note)
        for community, note in communities_by_ties(result, nodes)[:_MAX_MENU_ITEMS]
    ]
