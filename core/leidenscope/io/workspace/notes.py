"""The notes in a workspace, with their codes.

The manifest keeps each note as a plain sentence, which is all that releases before 0.3 read and write. Its
entry `note_details` gives the code, advice and values of each such sentence.
"""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from ...messages import Message

# Those releases stored no codes, so their fixed sentences are part of their file format.
_OLD_ASSUMED_ORDER = re.compile(r"Coordinates, hemispheres and Yeo networks are those of (.+?)\. Assumes")
_OLD_OPTION = re.compile(r"([Tt])he option '(\w+)'(?=[^']*$| to '[\w-]+'[^']*$)")


def note_details(notes: Iterable[str]) -> dict[str, Any]:
    """Return the manifest's entry for these notes."""
    return {
        str(note): {
            "statement": note.statement,
            "code": note.code,
            "advice": note.advice,
            "values": note.values,
        }
        for note in notes
        if isinstance(note, Message)
    }


def notes_from(sentences: Iterable[object], details: Mapping[str, Any]) -> list[str]:
    """Return the stored sentences as messages. The words of a note are always those that were stored."""
    notes: list[str] = []
    for sentence in map(str, sentences):
        if (entry := details.get(sentence)) is None:
            note = _from_earlier_release(sentence)
        else:
            note = Message(
                str(entry["statement"]),
                code=str(entry["code"]),
                advice=str(entry["advice"]),
                **entry["values"],
            )
        notes.append(note if note == sentence else Message(sentence, code="stored-note"))
    return notes


def _from_earlier_release(sentence: str) -> Message:
    """Recover the code or the advice of a note that was stored as a bare sentence."""
    if (assumed := _OLD_ASSUMED_ORDER.match(sentence)) is not None:
        return Message(sentence, code="assumed-parcel-order", atlas=assumed[1])
    option = _OLD_OPTION.search(sentence)
    if option is None or not sentence[: option.start()].endswith(" "):
        return Message(sentence, code="stored-note")
    name = "Option" if option[1] == "T" else "option"
    advice = "{" + f"{name}:{option[2]}" + "}{rest}"
    return Message(
        sentence[: option.start() - 1], code="stored-note", advice=advice, rest=sentence[option.end() :]
    )
