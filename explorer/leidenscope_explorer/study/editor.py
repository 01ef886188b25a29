"""The editor, through which every edit by hand and every change of the rules goes, so that it can be undone.

An edit gives new rules and a result for them, which is found by "edited". The study keeps that result under
its settings, as it keeps the exact solver's. The searcher finds it there and shows it in place of a search.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

import leidenscope as ls
from leidenscope.rule_kinds import FEWEST
from leidenscope.settings import OPTIONS, STEERING, plain_value

from .edit_jobs import REPAIRING, SEARCHING, SPLITTING, EditJobs
from .edits import searches
from .edits.draft import Draft
from .edits.history import History, Moment, Step
from .edits.identity import coloring_after, names_after, predecessors_in
from .edits.naming import evaluated, fixed_for_start, rule_names, rules_in
from .edits.reports import describe_cost, describe_repair
from .numbers import format_number
from .searcher import Searcher
from .state.edit_status import EditReport, SearchReport
from .state.groups import SETTINGS
from .state.page_state import State
from .state.result import MeasuredResult, SearchResult
from .state.search_options import SEARCH, settings_of
from .state.snapshot import Snapshot
from .worker import Worker

_RULES = ("fixed", "locked", "together", "apart", "bounds")
# What Undo puts back. An edited result belongs to all of its settings, and the atlas is no part of those.
_RESTORED = (*(name for name in SETTINGS if name != "atlas"), "resolution_from")


class Editor:
    """Carries out one page's steering. Use it from the page's event loop.

    Nodes are given by position, and communities by their labels in the result on show. An edit that cannot
    be made raises `InputError` and changes nothing.

    Args:
        state: The page's state.
        worker: Runs repairs on another thread.
        searcher: Shows the result that the study has for the settings, or else searches.
        get_snapshot: Returns the study's latest snapshot.
        keep: Makes a snapshot the study's latest.
    """

    def __init__(
        self,
        state: State,
        worker: Worker,
        searcher: Searcher,
        get_snapshot: Callable[[], Snapshot],
        keep: Callable[[Snapshot], None],
    ) -> None:
        self._state, self._searcher, self._get_snapshot, self._keep = state, searcher, get_snapshot, keep
        self._jobs = EditJobs(state, worker)
        self._history = History()
        self._is_step_open = False  # whether the last step belongs to a slider that is still held
        state.watch(self._forget_history, "open_count")

    # Rules.

    def change_rules(self, label: str, **options: Any) -> None:
        """Set options of `detect` as one step. `label` says what that does, as in "Remove a rule".

        New rules change the result on show as little as they can: not at all if it meets them, and otherwise
        by the fewest moves. Another start, another limit on moves or one bound less leads to a search.
        """
        state, shown = self._state, self._state.current
        changes = self._plain_changes(options)
        continues_drag, self._is_step_open = self._is_step_open, False
        if not changes:
            self._is_step_open = continues_drag and state.browser.dragging
            return
        if shown is not None and self._builds_on(shown, changes):
            self._apply_rules(label, shown, changes, "")
            return
        if "fixed" not in options:
            changes |= self._keeping_locks(changes)
        if not (continues_drag and changes.keys() == {"max_moves"}):
            self.record(label)
        self._is_step_open = state.browser.dragging
        state.update(**{"edit_report": None} | changes)

    def relax(self, label: str, **options: Any) -> None:
        """Change options with which the broken result on show cannot be repaired, and repair it."""
        self._apply_rules(label, self._editable(), self._plain_changes(options), "", must_repair=True)

    def _keeping_locks(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """Return the further changes that keep locked nodes in place under a new start or limit."""
        state, latest = self._state, self._state.outcome.result
        if latest is None or state.value("fixed") is None or latest.settings["fixed"] != state.value("fixed"):
            return {}
        if "start" in changes:
            return {"fixed": fixed_for_start(latest, changes["start"])}
        if state.value("max_moves") == FEWEST and changes.get("max_moves", FEWEST) != FEWEST:
            draft = Draft(latest)
            draft.anchor_moves()
            if draft.remarks:
                anchored = {"fixed": draft.options()["fixed"]}
                settings = self._settings_with({**changes, **anchored})
                report = SearchReport(settings, " ".join(draft.remarks), latest.partition.quality)
                return anchored | {"edit_report": report}
        return {}

    def _plain_changes(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """Return those of these options that differ from the page's, as the state holds them."""
        state = self._state
        plain = {
            name: plain_value(name, options, state.data.dataset.network)
            if name in STEERING and OPTIONS[name].is_about_nodes and value is not state.value(name)
            else value
            for name, value in options.items()
        }
        return {name: value for name, value in plain.items() if value != state.value(name)}

    def _builds_on(self, shown: MeasuredResult, changes: Mapping[str, Any]) -> bool:
        """Whether these changes should keep or mend the result on show, and not replace it by a search."""
        state = self._state
        is_settled = shown.is_final and not state.outcome.refusal and state.outcome.activity != SEARCHING
        if not is_settled or state.options.method == "penalty" or not changes.keys() <= set(_RULES):
            return False
        before, after = (
            {name: set(each[name] or ()) for name in changes} for each in (shown.settings, changes)
        )
        if "bounds" in changes and before["bounds"] - after["bounds"]:
            return False
        return shown.found_by == "edited" or any(after[name] - before[name] for name in changes)

    def _apply_rules(
        self,
        label: str,
        shown: MeasuredResult,
        changes: Mapping[str, Any],
        remarks: str,
        must_repair: bool = False,
    ) -> None:
        """Keep the communities on show under other rules, and mend them if they break those."""
        settings = self._settings_with(changes)
        partition = shown.partition
        partition = evaluated(
            shown.dataset.network, partition.labels, rule_names(shown, rules_in(shown)), settings
        )
        # Someone who has just broken the result by hand may be about to mend it by hand too.
        is_mid_edit = shown.is_by_hand and not shown.partition.in_range and not self._jobs.is_busy
        self.record(label)
        if not partition.in_range and not shown.is_by_hand and settings["max_moves"] is not None:
            # The moves count from the start, so a search does best.
            self._state.update(
                **changes, edit_report=SearchReport(settings, remarks, shown.partition.quality)
            )
            return
        text = remarks or ("No node had to move." if partition.in_range else "")
        edited = self._show(shown, partition, _same_communities(partition), changes, shown.is_by_hand, text)
        if not partition.in_range and (must_repair or not is_mid_edit):
            self._start_repair(shown, edited, remarks)

    # Edits by hand.

    def move(self, nodes: Sequence[int], community: int | None) -> None:
        """Move nodes to a community, or with None to a new one, and lock them there."""
        self._edit(lambda draft: draft.move(nodes, community))

    def lock_nodes(self, nodes: Sequence[int]) -> None:
        self._edit(lambda draft: draft.lock_nodes(nodes))

    def unlock_nodes(self, nodes: Sequence[int]) -> None:
        self._edit(lambda draft: draft.unlock_nodes(nodes))

    def keep_together(self, nodes: Sequence[int]) -> None:
        self._edit(lambda draft: draft.keep_together(nodes))

    def keep_apart(self, nodes: Sequence[int]) -> None:
        self._edit(lambda draft: draft.keep_apart(nodes))

    def lock_community(self, community: int) -> None:
        self._edit(lambda draft: draft.lock_community(community))

    def unlock_community(self, community: int) -> None:
        self._edit(lambda draft: draft.unlock_community(community))

    def merge(self, community: int, other: int) -> None:
        self._edit(lambda draft: draft.merge(community, other))

    def split(self, community: int) -> None:
        """Split a community in two along its weakest ties. It takes a search, so it shows a little later."""
        shown = self._editable()
        self._jobs.start(
            SPLITTING,
            shown.partition,
            lambda task: searches.part_to_split_off(shown, community, task),
            lambda leaving: self._edit(lambda draft: draft.split(community, leaving)),
        )

    def _editable(self) -> MeasuredResult:
        state, shown = self._state, self._state.current
        if state.outcome.refusal is not None:
            raise ls.InputError("These settings have no result to edit. Change them or undo the last step.")
        if shown is None or shown.found_by == "preview" or state.awaits_fit:
            raise ls.InputError("The result is about to change. Try again once it has arrived.")
        if state.options.method == "penalty":
            raise ls.InputError("The paper's penalty method cannot keep an edit. Use the full method first.")
        return shown

    def _edit(self, change: Callable[[Draft], None]) -> None:
        shown = self._editable()
        draft = Draft(shown)
        change(draft)
        changes, remarks = draft.options(), " ".join(draft.remarks)
        if np.array_equal(draft.labels, shown.partition.labels):
            self._apply_rules(draft.label, shown, changes, remarks)
            return
        partition = evaluated(shown.dataset.network, draft.labels, draft.names, self._settings_with(changes))
        predecessors = predecessors_in(partition, draft.labels, len(shown.partition.sizes))
        self.record(draft.label)
        self._show(
            shown, partition, predecessors, changes, True, f"{remarks} {describe_cost(shown, partition)}"
        )

    # What to do with an edited result.

    def repair(self) -> None:
        """Bring the result on show within the range and the rules, with the fewest moves around the edits."""
        shown = self._editable()
        if not shown.partition.in_range:
            self._start_repair(shown, shown, "", label="Repair the rest")

    def search_again(self, label: str, **options: Any) -> None:
        """Drop the edited result, and search with the settings and these changes. The rules still hold."""
        state, shown = self._state, self._editable()
        self.record(label)
        self._jobs.stop()
        self._put(Moment(state.values(*_RESTORED) | options | self._keeping_locks(options), None))
        if state.current is not None and state.current.partition is shown.partition:
            self._jobs.wait_for_search(shown.partition)

    def keep_previous(self) -> None:
        """Take up the offer to keep the result from before the range was changed."""
        shown, offer = self._editable(), self._state.outcome.keep_offer
        if offer is not None and offer.instead_of is shown.partition:
            self.record("Keep the previous result")
            text = f"Kept the previous result. {describe_cost(shown, offer.partition)}"
            self._show(shown, offer.partition, None, {}, offer.is_by_hand, text)

    def _start_repair(
        self, before: MeasuredResult, broken: SearchResult, remarks: str, label: str = ""
    ) -> None:
        """Repair a result, and report the change from `before`. With a `label` it is a step of its own."""

        def show(repair: searches.Repair) -> None:
            if label:
                self.record(label)
            text = f"{remarks} {describe_repair(before, repair)}".strip()
            self._show(broken, repair.partition, repair.predecessors, {}, broken.is_by_hand, text)

        self._jobs.start(REPAIRING, broken.partition, lambda task: searches.repair(broken, task), show)

    # Undo and redo.

    def undo(self) -> None:
        """Return to the result and the settings from before the last step, if there is one."""
        self._go_to(self._history.undo(self._now()), "Undone")

    def redo(self) -> None:
        """Return to where the last Undo was used."""
        self._go_to(self._history.redo(self._now()), "Redone")

    def _now(self) -> Moment:
        state = self._state
        return Moment(
            state.values(*_RESTORED), self._get_snapshot().result_for(state.settings(), state.adjustments)
        )

    def record(self, label: str) -> None:
        """Note the present result and settings, so that the step which is about to be taken can be undone."""
        self._is_step_open = False
        self._history.record(label, self._now())
        self._state.outcome.undo_labels = self._history.labels

    def _go_to(self, step: Step | None, verb: str) -> None:
        if step is None:
            return
        state, moment, dropped = self._state, step.moment, self._state.current
        text = f"{verb}: {step.label}."
        if any(state.value(name) != value for name, value in moment.values.items() if name not in STEERING):
            low, high = (format_number(moment.values[name]) for name in ("min_size", "max_size"))
            text += f" The other settings are as they were then, with sizes of {low} to {high}."
        self._is_step_open = False
        self._jobs.stop()
        self._put(moment)
        report = None if moment.result is None else EditReport(moment.result.partition, text)
        state.update(undo_labels=self._history.labels, edit_report=report, keep_offer=None)
        if moment.result is None and dropped and dropped.found_by == "edited" and state.current is dropped:
            self._jobs.wait_for_search(dropped.partition)

    def _forget_history(self, *_: object) -> None:
        self._history = History()
        self._jobs.stop()

    # Putting a result on show.

    def _settings_with(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        return settings_of({**self._state.values(*SEARCH), **changes})

    def _show(
        self,
        before: SearchResult,
        partition: ls.Partition,
        predecessors: Mapping[int, int] | None,
        changes: Mapping[str, Any],
        is_by_hand: bool,
        text: str,
    ) -> SearchResult:
        """Make a partition the result for the settings with these changes, and report `text` on it.

        `predecessors` says which community of `before` each continues. With None, their overlap decides.
        """
        snapshot, settings = self._get_snapshot(), self._settings_with(changes)
        if predecessors is None:
            coloring = snapshot.names.coloring_for(partition, before.coloring)
        else:
            coloring = coloring_after(before.coloring, partition, predecessors)
        result = SearchResult(
            "edited", settings, coloring, adjustments=before.adjustments, is_by_hand=is_by_hand
        )
        known = snapshot.result_for(settings, before.adjustments)
        if known is not None and known.found_by != "edited" and known.is_same(result):
            result = known  # as after locking and unlocking, which leaves nothing to call an edit
        elif predecessors is not None:
            snapshot = snapshot.with_names(names_after(snapshot.names, before, result, predecessors))
        self._jobs.stop()
        self._put(Moment(self._state.values(*_RESTORED) | dict(changes), result), snapshot)
        self._state.update(edit_report=EditReport(result.partition, text), start_note="")
        return result

    def _put(self, moment: Moment, snapshot: Snapshot | None = None) -> None:
        """Keep a moment's result, or drop any edited one if it has none, and turn to its settings."""
        state, snapshot = self._state, snapshot or self._get_snapshot()
        adjustments = state.adjustments._replace(
            **{name: moment.values[name] for name in state.adjustments._fields if name in moment.values}
        )
        kept = snapshot.result_for(settings_of(moment.values), adjustments)
        if moment.result is not None:
            snapshot = snapshot.with_result(moment.result)
        elif kept is not None and kept.found_by == "edited":
            snapshot = snapshot.without_result(kept)
        self._keep(replace(snapshot, is_modified=True))
        has_same_settings = all(
            state.value(name) == moment.values[name] for name in SETTINGS if name != "atlas"
        )
        state.update(**moment.values)
        if has_same_settings:
            self._searcher.search()


def _same_communities(partition: ls.Partition) -> dict[int, int]:
    return {community: community for community in range(len(partition.sizes))}
