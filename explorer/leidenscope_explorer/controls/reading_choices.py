"""The drop-downs of the preview, one for each option of `read_network`.

This module says what each can be set to for a given file. Their labels are in `study/wording.py`.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import leidenscope as ls

from ..study.wording import LAYOUTS, atlas_title, options_named

_AUTOMATIC = "Automatic"
_CODE_PAGES = (
    "utf-8",
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "mac_roman",
    "shift_jis",
    "gbk",
    "big5",
    "euc_kr",
)
ENCODINGS = {_AUTOMATIC: None, **{name: name for name in _CODE_PAGES}}
_SEPARATORS = {"Comma": ",", "Semicolon": ";", "Tab": "\t", "Spaces": " ", "Bar": "|", "Colon": ":"}

Choices = list[tuple[str, Any]]  # labels with their values


class ReadingDropdown(NamedTuple):
    """The declaration of the drop-down for one option of `read_network`.

    Attributes:
        tooltip: What the option means.
        values: Its values by label. Without them, the file says what there is to choose from.
        always_shown: Whether it is there for every file. Any other is shown only if the file leaves a choice,
            if a note or an error names it, or if the user has set it.
    """

    tooltip: str
    values: Mapping[str, Any] | None = None
    always_shown: bool = False


# How text is split into cells. These are folded away under "If the text looks wrong".
TEXT_CONTROLS = {
    "header": ReadingDropdown(
        "Whether the first row names the columns.",
        {_AUTOMATIC: None, "First row": True, "None": False},
        always_shown=True,
    ),
    "separator": ReadingDropdown(
        "The character between cells.", {_AUTOMATIC: None, **_SEPARATORS}, always_shown=True
    ),
    "decimal": ReadingDropdown(
        "The decimal mark in numbers.", {_AUTOMATIC: None, "Point": ".", "Comma": ","}, always_shown=True
    ),
    "encoding": ReadingDropdown(
        "Change this if accents or other scripts look wrong.", ENCODINGS, always_shown=True
    ),
}
# Where in the file the network is, and what its rows and columns mean.
STRUCTURE_CONTROLS = {
    "sheet": ReadingDropdown("Which sheet, variable or packed file holds the network."),
    "layout": ReadingDropdown("One edge a row, an adjacency matrix, or another kind of table."),
    "source": ReadingDropdown("The column of first nodes."),
    "target": ReadingDropdown("The column of second nodes."),
    "weight": ReadingDropdown("The column that says how strong each edge is."),
    "subject": ReadingDropdown("One matrix of the stack, or the mean of all."),
    "nodes_in": ReadingDropdown(
        "Where the nodes of the time series are.", {"Columns": "columns", "Rows": "rows"}
    ),
    "diagonal": ReadingDropdown(
        "Whether the triangle includes it.", {_AUTOMATIC: None, "Included": True, "Left out": False}
    ),
    "atlas": ReadingDropdown("The cortical atlas whose parcels the nodes are."),
    "count_from": ReadingDropdown("The number that the node table gives the first row.", {"0": 0, "1": 1}),
}
# What becomes of the edges once they have been read.
EDGE_CONTROLS = {
    "negative": ReadingDropdown(
        "Kept, they push nodes into different communities.",
        {"Drop": None, "Keep, as signed": "keep", "Absolute value": "absolute"},
        always_shown=True,
    ),
    "self_loops": ReadingDropdown(
        "Edges from a node to itself, and a matrix's diagonal.",
        {"Drop": None, "Keep": True},
        always_shown=True,
    ),
    "repeats": ReadingDropdown(
        "An edge that is listed several times.", {"Count once": "once", "Add up": "count"}
    ),
    "lookalikes": ReadingDropdown(
        "Ids that differ only in case or spacing.", {"Keep apart": None, "Merge": "merge"}
    ),
}
READING_CONTROLS = STRUCTURE_CONTROLS | EDGE_CONTROLS | TEXT_CONTROLS

_DEPEND_ON_LAYOUT = ("source", "target", "weight", "nodes_in", "diagonal")
# For an option, those whose earlier values mean nothing once it changes. Another sheet has other columns.
DEPENDENT_OPTIONS = {
    "sheet": ("layout", "subject", *_DEPEND_ON_LAYOUT),
    **dict.fromkeys(("layout", "header", "separator", "encoding"), _DEPEND_ON_LAYOUT),
}


def choices_for(name: str, preview: ls.Preview, options: Mapping[str, Any]) -> tuple[Choices, Any]:
    """Return what an option's drop-down lists for this file, and the value to show as chosen.

    `options` are those that the user has set. The list is empty where the option does not apply.
    """
    if name == "weight":
        return _weight_choices(preview, options)
    if name == "atlas":
        return _atlas_choices(options.get("atlas"))
    if not _applies(name, preview, options):
        return [], None
    choices = _listed_choices(name, preview)
    values = [value for _, value in choices]
    detected = None
    if not READING_CONTROLS[name].always_shown:
        detected = next((value for value in values if str(value) == preview.found.get(name)), None)
    chosen = options.get(name, detected)
    if chosen is not None and chosen not in values:
        choices.append((str(chosen), chosen))
    if None not in values:
        if name in options:  # so that the user can undo the choice
            choices.insert(0, (_AUTOMATIC, None))
        elif chosen is None:
            choices.insert(0, ("Choose…", None))
    return choices, chosen


def _applies(name: str, preview: ls.Preview, options: Mapping[str, Any]) -> bool:
    notes = preview.network.notes if preview.network else ()
    return (
        READING_CONTROLS[name].always_shown
        or len(preview.choices.get(name, ())) > 1
        or name in options
        or name in options_named(preview.error, *notes)
    )


def _listed_choices(name: str, preview: ls.Preview) -> Choices:
    declared, in_file = READING_CONTROLS[name].values, preview.choices.get(name, ())
    if declared is not None:
        return list(declared.items())
    if name == "subject":
        return [("Mean of all", None), *((subject, int(subject)) for subject in in_file)]
    if name == "layout":
        return [(LAYOUTS.get(layout, layout), layout) for layout in in_file]
    return [(value, value) for value in in_file]


def _weight_choices(preview: ls.Preview, options: Mapping[str, Any]) -> tuple[Choices, Any]:
    """List the sources of weights. For this option None means unweighted, and the default is "auto"."""
    choices: Choices = [(column, column) for column in preview.choices.get("weight", ())]
    if "weight" not in preview.choices and preview.network is not None:  # the weights are in no one column
        is_baskets = preview.found.get("layout") == "baskets"
        choices = [("Shared baskets" if is_baskets else "Cell values", "auto")]
    if choices or "weight" in options:
        choices.insert(0, ("Unweighted", None))
    if "weight" in options:
        return choices, options["weight"]
    if "weight" in preview.found:
        return choices, preview.found["weight"] or None  # it is empty if no column was used
    return choices, "auto"


def _atlas_choices(chosen: str | None) -> tuple[Choices, Any]:
    """List only the atlas in use and "None". Buttons suggest an atlas, and this drop-down takes it back."""
    if chosen is None:
        return [], None
    return [("None", None), (atlas_title(chosen), chosen)], chosen
