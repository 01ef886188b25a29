"""Where work lives while no page shows it. For the event loop, unless a method says otherwise."""

import time
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

import leidenscope as ls

from .autosave import Autosave, Entry
from .work import Work

_VISITOR_BYTES, _ALL_BYTES = 2**29, 2**31
_TOO_LARGE = "This network is too large to keep once the page is closed."


class Study:
    """One visitor's work on one network. Tabs share it, so that a change in one adds to the other's."""

    def __init__(self, work: Work) -> None:
        self.work, self.changed = work, time.time()
        self.pages = 0  # that show it
        self.failure = ""  # why it could not be saved
        self.exported: Work | None = None


class Shelf:
    """One visitor's studies. Each of `listeners` is called when any changes, and from any thread."""

    def __init__(self, trim: Callable[[], None], autosave: Autosave | None, is_shared: bool) -> None:
        self.autosave, self.is_shared, self._trim = autosave, is_shared, trim
        self.studies: dict[str, Study] = {}
        self.listeners: list[Callable[[], None]] = []
        if autosave is not None:
            autosave.report = self._saved

    def entries(self) -> list[Entry]:
        """The latest first."""
        saved = {entry.key: entry for entry in self.autosave.entries()} if self.autosave else {}
        held = {key: Entry.of(study.work, study.changed) for key, study in self.studies.items()}
        return sorted((saved | held).values(), key=lambda entry: -entry.changed)

    def reader(self, key: str) -> Callable[[], Work] | None:
        """A way to get the work, which may be slow and may run on any thread."""
        if (study := self.studies.get(key)) is not None:
            return lambda: study.work
        if (autosave := self.autosave) is not None:
            return next(
                (partial(autosave.read, each) for each in autosave.entries() if each.key == key), None
            )
        return None

    def apart(self, work: Work) -> Work:
        """A saved workspace opens as saved, beside what was made of it earlier."""
        taken = {entry.key for entry in self.entries() if entry.touched}
        taken |= {key for key, study in self.studies.items() if study.pages}
        keys = (work.key if copy == 1 else f"{work.key}-{copy}" for copy in count(1))
        key = next(key for key in keys if key not in taken)
        self.forget(key)
        return replace(work, key=key)

    def start_with(self, work: Work, references: Mapping[str, ls.Partition], **adjustments: Any) -> Work:
        """Make ready what the command line names: its references and adjustments go over what was kept."""
        kept = work
        if read := self.reader(work.key):
            with suppress(ls.InputError):  # a damaged file is set aside when the next is saved
                kept = read()
        kept = kept.adjusted(kept.document.adjustments._replace(**adjustments))
        for name, reference in references.items():
            work, kept = work.with_reference(reference, name), kept.with_reference(reference, name)
        if not self.is_shared:
            self.studies[work.key] = Study(kept)
        return work

    def take(self, work: Work) -> Study:
        """For a page to show: the study of that key, or else a new one. `leave` it afterwards."""
        study = self.studies.setdefault(work.key, Study(work))
        study.pages += 1
        self.change(study, study.work, soon=True)
        return study

    def leave(self, study: Study) -> None:
        study.pages -= 1
        if self.autosave is not None:
            self.autosave.hurry(study.work.key)
        self._trim()

    def change(self, study: Study, work: Work, soon: bool) -> None:
        study.work, study.changed = work, time.time()
        if self.studies.get(work.key) is not study:  # it was forgotten, and its pages are about to hear
            return
        if self.autosave is not None and (work.touched or work.is_precious):
            self.autosave.save(work, study.changed, soon)
        if soon:
            self._trim()
            self._tell()

    def forget(self, key: str) -> None:
        if self.autosave is not None:
            self.autosave.forget(key)
        self.studies.pop(key, None)
        self._tell()

    def trouble(self, study: Study) -> str:
        """Why this work is not kept as the rest is."""
        return study.failure or _TOO_LARGE * (self.is_shared and study.work.bytes() > _VISITOR_BYTES)

    def is_at_risk(self, study: Study) -> bool:
        """Whether the user stands to lose something by leaving."""
        work, exported = study.work, study.exported
        is_lasting = (self.is_shared or self.autosave is not None) and not self.trouble(study)
        if is_lasting or not (work.touched and work.is_precious):
            return False
        return exported is None or any(
            mine is not saved
            for mine, saved in (
                (work.pins, exported.pins),
                (work.references, exported.references),
                (work.names.given, exported.names.given),
            )
        )

    def _saved(self, work: Work, failure: str) -> None:
        if (study := self.studies.get(work.key)) is not None and study.failure != failure:
            study.failure = failure
            self._tell()

    def _tell(self) -> None:
        for listener in list(self.listeners):
            listener()


class Shelves:
    """All visitors' shelves, within a bound on memory. On one's own computer there is just one."""

    def __init__(self, is_shared: bool = False, autosave: Autosave | None = None) -> None:
        self._is_shared, self._autosave = is_shared, autosave
        self._shelves: dict[str, Shelf] = {}

    def of(self, visitor: str = "") -> Shelf:
        visitor *= self._is_shared
        if visitor not in self._shelves:
            self._shelves[visitor] = Shelf(self._trim, self._autosave, self._is_shared)
        return self._shelves[visitor]

    def is_at_risk(self) -> bool:
        """Whether stopping would lose work. Safe from any thread."""
        shelves = list(self._shelves.values())
        return any(shelf.is_at_risk(study) for shelf in shelves for study in list(shelf.studies.values()))

    def close(self) -> None:
        if self._autosave is not None:
            self._autosave.close()

    def _trim(self) -> None:
        """Each visitor has a bound too, so that one's uploads do not push out everybody's work."""
        if self._is_shared:
            for shelf in self._shelves.values():
                _fit([shelf], _VISITOR_BYTES)
        _fit(list(self._shelves.values()), _ALL_BYTES)
        if self._is_shared:
            self._shelves = {
                key: each for key, each in self._shelves.items() if each.studies or each.listeners
            }


def _fit(shelves: list[Shelf], room: int) -> None:
    """Drop what no page shows: first what could never fit, then mere settings, then the oldest."""
    studies = [(shelf, study) for shelf in shelves for study in shelf.studies.values()]
    holders = Counter(part for _, study in studies for part in study.work.shareable())
    held = [(shelf, study, study.work.bytes(holders)) for shelf, study in studies]
    held = [(shelf, study, size) for shelf, study, size in held if size <= room or not study.pages]
    held.sort(key=lambda each: (each[2] <= room, each[1].work.is_precious, each[1].changed))
    excess = sum(size for _, _, size in held) - room
    for shelf, study, size in held:
        if excess > 0 and not study.pages:
            del shelf.studies[study.work.key]
            excess -= size
