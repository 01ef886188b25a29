"""The options of `read_network`, as the preview offers them. Their labels are in `study/wording.py`."""

from typing import Any

_AUTOMATIC = "Automatic"
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "mac_roman", "shift_jis", "gbk", "big5", "euc_kr")
ENCODINGS = {_AUTOMATIC: None, "utf-8": "utf-8", **{name: name for name in _CODE_PAGES}}

# The file says what there is to choose from.
FROM_FILE = {
    "sheet": "Which sheet, variable or packed file holds the network.",
    "layout": "One edge a row, an adjacency matrix, or another kind of table.",
    "source": "The column of first nodes.",
    "target": "The column of second nodes.",
    "weight": "The column that says how strong each edge is.",
}
FIXED: dict[str, tuple[dict[str, Any], str]] = {
    "negative": (
        {"Drop": None, "Keep, as signed": "keep", "Absolute value": "absolute"},
        "Kept, they push nodes into different communities.",
    ),
    "self_loops": ({"Drop": None, "Keep": True}, "Edges from a node to itself, and a matrix's diagonal."),
    "header": (
        {_AUTOMATIC: None, "First row": True, "None": False},
        "Whether the first row names the columns.",
    ),
    "separator": (
        {
            _AUTOMATIC: None,
            "Comma": ",",
            "Semicolon": ";",
            "Tab": "\t",
            "Spaces": " ",
            "Bar": "|",
            "Colon": ":",
        },
        "The character between cells.",
    ),
    "decimal": ({_AUTOMATIC: None, "Point": ".", "Comma": ","}, "The decimal mark in numbers."),
    "encoding": (ENCODINGS, "Change this if accents or other scripts look wrong."),
}
OF_TEXT = ("header", "separator", "decimal", "encoding")
# Changing the first of each pair makes earlier choices of columns meaningless.
RESETS = {
    "sheet": ("layout", "source", "target", "weight"),
    **dict.fromkeys(("layout", "header", "separator", "encoding"), ("source", "target", "weight")),
}
