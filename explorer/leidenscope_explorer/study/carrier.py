"""Finds earlier work on another version of a newly opened network, and carries it over if the user agrees.

The offer and the answer are kept in the study's snapshot, so they outlast a reload and a restart. The
earlier work is only ever read.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

import numpy as np

import leidenscope as ls
from leidenscope.alignment import matching_positions
from leidenscope.errors import counted
from leidenscope.messages import find_message

from .state.carried_rules import fixed_under
from .state.dataset import digest
from .state.inheritance import Inheritance, inherit
from .state.matching import are_mere_numbers, have_related_edges, may_share_most, shares_most
from .state.migration import merged_names
from .state.page_state import State
from .state.versions import CarriedOver, EarlierWork
from .storage.autosave import NetworkReader
from .storage.entries import StudyEntry
from .storage.listing import dated_title
from .storage.store import Store, Study
from .wording import explain
from .worker import Task, Worker

_MAY_ONLY_LACK_TIES = (
    " Some may only lack ties. To keep those, open this file again and tick “Include the nodes that have no "
    "ties”."
)

_Candidate = tuple[StudyEntry, NetworkReader]


class _ChangeRules(Protocol):
    """The editor's function that sets options of the search as one step."""

    def __call__(self, label: str, **options: Any) -> None: ...


class Question(NamedTuple):
    """An offer in words: the key and the dated title of the earlier work, and how the nodes differ."""

    key: str
    title: str
    difference: str


class Carrier:
    """Offers and carries over earlier work for one page. `get_study` returns the study on show.

    Its methods run on the event loop. Views follow the state's `open_count` and `store_changes`.
    """

    def __init__(
        self,
        state: State,
        worker: Worker,
        store: Store,
        get_study: Callable[[], Study],
        change_rules: _ChangeRules,
    ) -> None:
        self._state, self._store, self._get_study, self._change_rules = state, store, get_study, change_rules
        self._looking = worker.new_runner("files", self._show_error)
        self._carrying = worker.new_runner("files", self._show_error)
        state.watch(self._look_for_versions, "open_count")

    # What to show.

    @property
    def question(self) -> Question | None:
        """The offer that waits for an answer, or None. There is none once the earlier work is forgotten."""
        if (offer := self._get_study().snapshot.version.offer) is None:
            return None
        entries = self._store.entries()
        if (entry := next((entry for entry in entries if entry.key == offer.key), None)) is None:
            return None
        difference = _describe_difference(offer)
        if offer.n_left and find_message(self._state.data.dataset.network.notes, "rows-without-edges"):
            difference += _MAY_ONLY_LACK_TIES
        return Question(offer.key, dated_title(entry, entries), difference)

    @property
    def carried(self) -> CarriedOver | None:
        """The record of what was carried over, for as long as the page has the start that came with it."""
        carried = self._get_study().snapshot.carried
        return carried if carried and carried.start == digest(self._state.value("start")) else None

    @property
    def other_start(self) -> str:
        """The column of this file that the user may prefer to the carried result as the start, or nothing."""
        column = self.carried.start_column if self.carried else ""
        return column if column in self._state.data.dataset.reference_columns else ""

    # The user's answers.

    def carry_over(self, key: str) -> None:
        """Take over the settings, names, rules and result of the work that the store keeps under this key."""
        entries = self._store.entries()
        entry = next((entry for entry in entries if entry.key == key), None)
        if entry is None or (load := self._store.loader_for(key)) is None:
            raise ls.InputError("That work is no longer kept.")
        title, dataset, own = dated_title(entry, entries), self._state.data.dataset, self._state.settings()
        self._state.update(activity="Carrying over", message="")
        self._carrying.submit(lambda task: inherit(load(), title, dataset, own, task), self._apply)

    def decline(self) -> None:
        """Withdraw the offer. The list of kept work still has a way to carry over any other version."""
        self._change_snapshot(version=self._get_study().snapshot.version._replace(offer=None))

    def start_from_column(self) -> None:
        """Keep the carried settings and rules, but start from `other_start`."""
        if column := self.other_start:
            fixed, notes = fixed_under(column, self._state.value("fixed"), self._state.data.dataset)
            self._change_rules(f"Start from {column}", start=column, fixed=fixed or None)
            self._state.outcome.message = " ".join(notes)

    def close_summary(self) -> None:
        """Stop saying what was carried over. Who has left remains known."""
        if (carried := self._get_study().snapshot.carried) is not None:
            self._change_snapshot(carried=carried._replace(summary="", notes=()))

    def _apply(self, inherited: Inheritance) -> None:
        """Put what was carried over into the study, and then into the page, whose search needs the names."""
        state, snapshot = self._state, self._get_study().snapshot
        names = merged_names(snapshot.names, inherited.names)
        self._change_snapshot(
            references={**inherited.references, **snapshot.references},
            names=names if inherited.coloring is None else names.with_start(inherited.coloring),
            version=snapshot.version._replace(offer=None),
            carried=inherited.record,
            is_modified=True,
            wants_scale=False,  # or the best scale, which may still be on its way, would replace the range
        )
        self._change_rules("Carry over", **inherited.options)
        snapshot = replace(self._get_study().snapshot, dataset=state.data.dataset)
        changes = inherited.others | {"references": snapshot.reference_names}
        if not state.data.reference_name and (reference := snapshot.reference(inherited.reference_name)):
            changes |= {"reference": reference, "reference_name": inherited.reference_name}
        state.update(**changes, awaits_scale=False, start_note="", activity="")

    def _change_snapshot(self, **changes: Any) -> None:
        study = self._get_study()
        self._store.update(study, replace(study.snapshot, **changes), urgent=True)

    def _show_error(self, error: Exception) -> None:
        self._state.update(message=explain(error), activity="")

    # Finding the earlier work.

    def _look_for_versions(self, *_: object) -> None:
        """Compare a network that is new to this visitor with their earlier work, on another thread."""
        self._looking.cancel()
        self._carrying.cancel()
        snapshot = self._get_study().snapshot
        network, kind = snapshot.dataset.network, snapshot.dataset.origin.kind
        if snapshot.version.family or kind == "example":
            return

        def note(found: tuple[StudyEntry, EarlierWork] | None) -> None:
            version = self._get_study().snapshot.version
            if not version.family:  # another page may have been quicker, and its user may have answered
                family, offer = (found[0].family, found[1]) if found else (snapshot.key, None)
                is_as_saved = kind == "workspace"
                self._change_snapshot(
                    version=version._replace(family=family, offer=None if is_as_saved else offer)
                )

        candidates = self._candidates()
        self._looking.submit(lambda task: _first_version_of(network, candidates, task), note)

    def _candidates(self) -> list[_Candidate]:
        """List the earlier work of about this size. What holds most work is first, and then the newest."""
        study = self._get_study()
        own = StudyEntry.of(study.snapshot, study.changed_at)
        entries = [
            entry
            for entry in self._store.entries()
            if entry.key != own.key
            and entry.opened_at <= own.opened_at
            and (entry.is_modified or entry.has_user_data_or_network)
            and (
                entry.n_nodes is None or may_share_most(entry.n_nodes, study.snapshot.dataset.network.n_nodes)
            )
        ]
        entries.sort(key=lambda entry: (not entry.has_user_data, not entry.is_modified, -entry.opened_at))
        return [(entry, self._store.reader_for(entry.key)) for entry in entries]


def _first_version_of(
    network: ls.Network, candidates: list[_Candidate], task: Task
) -> tuple[StudyEntry, EarlierWork] | None:
    """Return the first of the candidates that is a version of this network."""
    ids = network.internals.nodes.index
    for entry, reader in candidates:
        task.check()
        with suppress(ls.InputError):  # its file cannot be read at the moment
            positions = matching_positions(ids, reader.ids())
            if not shares_most(positions, len(ids)):
                continue
            shared = ids[positions[positions >= 0]]
            if not are_mere_numbers(shared) or have_related_edges(reader.network(), network, positions):
                n_left = int(np.count_nonzero(positions < 0))
                return entry, EarlierWork(entry.key, len(ids) - len(shared), n_left)
    return None


def _describe_difference(offer: EarlierWork) -> str:
    """Return a sentence such as "3 nodes are new, and 2 have left."."""
    if not offer.n_new and not offer.n_left:
        return "It has the same nodes."
    new = counted(offer.n_new, "node is", "nodes are") if offer.n_new else "No node is"
    left = counted(offer.n_left, "has", "have") if offer.n_left else "none has"
    return f"{new} new, and {left} left."
