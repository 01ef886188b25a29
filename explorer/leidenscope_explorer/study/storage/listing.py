"""The order and the labels in which kept work is listed, with the versions of one network together.

A version's date is when the visitor first opened it. Unlike the time of the last change, that stays the same
when an old version is looked at again, and so keeps the versions in order.
"""

import time
from collections import Counter
from collections.abc import Sequence

from .entries import StudyEntry

# From the shortest. The first that tells an entry from the others of its title is used.
_DAY, _MINUTE, _SECOND = _DATE_FORMATS = ("%d %b %Y", "%d %b %Y, %H:%M", "%d %b %Y, %H:%M:%S")


def by_network(entries: Sequence[StudyEntry]) -> list[list[StudyEntry]]:
    """Group the entries by network, each with its newest version first. Networks keep their order."""
    families: dict[str, list[StudyEntry]] = {}
    for entry in entries:
        families.setdefault(entry.family, []).append(entry)
    return [sorted(versions, key=lambda entry: -entry.opened_at) for versions in families.values()]


def date_of(entry: StudyEntry, entries: Sequence[StudyEntry]) -> str:
    """Return an entry's date, such as "3 Mar 2026", with the time if a namesake has that date too."""
    namesakes = [other for other in entries if other.title == entry.title and other.key != entry.key]
    for form in _DATE_FORMATS:
        date = _formatted(entry.opened_at, form)
        if all(_formatted(other.opened_at, form) != date for other in namesakes):
            return date
    # Two running explorers have each kept a copy of the same work.
    return f"{_formatted(entry.opened_at, _DAY)}, last used {_formatted(entry.changed_at, _SECOND)}"


def dated_title(entry: StudyEntry, entries: Sequence[StudyEntry]) -> str:
    """Return words such as "staff.xlsx (3 Mar 2026)"."""
    return f"{_short_title(entry, entries)} ({date_of(entry, entries)})"


def labelled_keys(entries: Sequence[StudyEntry]) -> list[tuple[str, str]]:
    """Return a label and the key for each entry. One that has other versions or a namesake gets its date."""
    titles = Counter(entry.title for entry in entries)
    labelled = []
    for versions in by_network(entries):
        for entry in versions:
            label = dated_title if len(versions) > 1 or titles[entry.title] > 1 else _short_title
            labelled.append((label(entry, entries), entry.key))
    return labelled


def _short_title(entry: StudyEntry, entries: Sequence[StudyEntry]) -> str:
    """Return a file's name, with the options that it was read with only if those tell it from another."""
    is_read_otherwise = any(
        other.origin.title == entry.origin.title and other.title != entry.title for other in entries
    )
    return entry.title if is_read_otherwise or entry.origin.kind == "example" else entry.origin.title


def _formatted(seconds: float, form: str) -> str:
    return time.strftime(form, time.localtime(seconds)).removeprefix("0")
