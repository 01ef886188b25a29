"""Errors in the words of the page."""

import logging
import re

import leidenscope as ls

# The control that stands for each option of the library.
LABELS = {
    "sheet": "Sheet or variable",
    "layout": "Table holds",
    "source": "Source",
    "target": "Target",
    "weight": "Weight",
    "negative": "Negative weights",
    "self_loops": "Self-loops",
    "keep_strongest": "Keep strongest %",
    "header": "Header",
    "separator": "Separator",
    "decimal": "Decimal",
    "encoding": "Encoding",
    "column": "Column",
}
_OPTION = re.compile(r"the option '(\w+)'")

_log = logging.getLogger(__name__)


def in_page_words(message: str) -> str:
    return _OPTION.sub(lambda match: f"“{LABELS[match[1]]}”" if match[1] in LABELS else match[0], message)


def explain(error: BaseException) -> str:
    """A message for the page. Faults of our own go to the log, as their details may name paths."""
    if isinstance(error, ls.InputError):
        return in_page_words(str(error))
    _log.error("Unexpected failure", exc_info=error)
    return f"Something went wrong here ({type(error).__name__}). The server's log has the details."
