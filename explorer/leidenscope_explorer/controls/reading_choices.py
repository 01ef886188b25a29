"""The options of `read_network`, as the preview offers them. Their labels are in `study/wording.py`."""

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


class ReadingControl(NamedTuple):
    """`values` are by label. Without them, the file says what there is to choose from."""

    explanation: str
    values: Mapping[str, Any] | None = None
    always: bool = False


OF_TEXT = {
    "header": ReadingControl(
        "Whether the first row names the columns.", {_AUTOMATIC: None, "First row": True, "None": False}, True
    ),
    "separator": ReadingControl("The character between cells.", {_AUTOMATIC: None, **_SEPARATORS}, True),
    "decimal": ReadingControl(
        "The decimal mark in numbers.", {_AUTOMATIC: None, "Point": ".", "Comma": ","}, True
    ),
    "encoding": ReadingControl("Change this if accents or other scripts look wrong.", ENCODINGS, True),
}
OF_STRUCTURE = {
    "sheet": ReadingControl("Which sheet, variable or packed file holds the network."),
    "layout": ReadingControl("One edge a row, an adjacency matrix, or another kind of table."),
    "source": ReadingControl("The column of first nodes."),
    "target": ReadingControl("The column of second nodes."),
    "weight": ReadingControl("The column that says how strong each edge is."),
    "subject": ReadingControl("One matrix of the stack, or the mean of all."),
    "nodes_in": ReadingControl(
        "Where the nodes of the time series are.", {"Columns": "columns", "Rows": "rows"}
    ),
    "diagonal": ReadingControl(
        "Whether the triangle includes it.", {_AUTOMATIC: None, "Included": True, "Left out": False}
    ),
    "atlas": ReadingControl("The cortical atlas whose parcels the nodes are."),
    "count_from": ReadingControl("The number that the node table gives the first row.", {"0": 0, "1": 1}),
}
OF_EDGES = {
    "negative": ReadingControl(
        "Kept, they push nodes into different communities.",
        {"Drop": None, "Keep, as signed": "keep", "Absolute value": "absolute"},
        True,
    ),
    "self_loops": ReadingControl(
        "Edges from a node to itself, and a matrix's diagonal.", {"Drop": None, "Keep": True}, True
    ),
    "repeats": ReadingControl(
        "An edge that is listed several times.", {"Count once": "once", "Add up": "count"}
    ),
    "lookalikes": ReadingControl(
        "Ids that differ only in case or spacing.", {"Keep apart": None, "Merge": "merge"}
    ),
}
READING_CONTROLS = OF_STRUCTURE | OF_EDGES | OF_TEXT
_OF_A_LAYOUT = ("source", "target", "weight", "nodes_in", "diagonal")
# Changing the first makes earlier choices of the others meaningless.
RESETS = {
    "sheet": ("layout", "subject", *_OF_A_LAYOUT),
    **dict.fromkeys(("layout", "header", "separator", "encoding"), _OF_A_LAYOUT),
}


def offered(name: str, preview: ls.Preview, options: Mapping[str, Any]) -> tuple[list[tuple[str, Any]], Any]:
    """An option's values by label, and the one in force. There are none where it does not apply."""
    control, listed, found = READING_CONTROLS[name], preview.choices.get(name, ()), preview.found.get(name)
    if name == "weight":
        choices: list[tuple[str, Any]] = [(column, column) for column in listed]
        if name not in preview.choices and preview.network is not None:
            choices = [
                ("Shared baskets" if preview.found.get("layout") == "baskets" else "Cell values", "auto")
            ]
        chosen = options.get(name, "auto" if found is None else found or None)
        return [("Unweighted", None), *choices] * bool(choices or name in options), chosen
    if name == "atlas":  # buttons suggest one, and this takes it back
        chosen = options.get(name)
        return ([] if chosen is None else [("None", None), (atlas_title(chosen), chosen)]), chosen
    is_named = name in options_named(preview.error, *(preview.network.notes if preview.network else ()))
    if not (control.always or len(listed) > 1 or name in options or is_named):
        return [], None
    if control.values is not None:
        choices = list(control.values.items())
    elif name == "subject":
        choices = [("Mean of all", None), *((subject, int(subject)) for subject in listed)]
    else:
        choices = [(LAYOUTS.get(each, each) if name == "layout" else each, each) for each in listed]
    values = [value for _, value in choices]
    as_found = None if control.always else next((value for value in values if str(value) == found), None)
    chosen = options.get(name, as_found)
    if chosen is not None and chosen not in values:
        choices.append((str(chosen), chosen))
    if None not in values and (chosen is None or name in options):  # so that a choice can be undone
        choices.insert(0, (_AUTOMATIC if name in options else "Choose…", None))
    return choices, chosen
