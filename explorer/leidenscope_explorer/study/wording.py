"""Putting the library's notes and errors into the words of the page.

The library's advice names options, as in "Set the option 'layout' to 'edges'". The page has controls instead,
so it says: Set “Table holds” to “One edge a row”.
"""

import logging
import re
from collections.abc import Sequence

import leidenscope as ls
from leidenscope.atlases import AtlasMatch
from leidenscope.messages import Message, Vocabulary
from leidenscope.settings import OPTIONS

# The label of the control that stands for each option of the library.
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
    "repeats": "Repeated edges",
    "subject": "Subject",
    "atlas": "Atlas",
    "nodes_in": "Nodes are in",
    "diagonal": "Diagonal",
    "count_from": "Nodes count from",
    "lookalikes": "Ids that look alike",
    "column": "Column",
    **{name: option.label for name, option in OPTIONS.items()},
}
# The label of each way in which a table can hold a network.
LAYOUTS = {
    "edges": "One edge a row",
    "matrix": "Adjacency matrix",
    "two-mode": "Two kinds of node",
    "time-series": "Time series",
    "neighbours": "Lists of neighbours",
    "baskets": "Baskets of items",
    "contacts": "Hi-C contacts",
}
# The labels of the values that advice names.
CHOICES = {
    "layout": LAYOUTS,
    "header": {"true": "First row", "false": "None"},
    "nodes_in": {"columns": "Columns", "rows": "Rows"},
    "weight": {"none": "Unweighted"},
    "negative": {"keep": "Keep, as signed"},
}
# Advice that is different in the page, by the code of its message.
_ADVICE = {
    "no-weights": "Set {option:keep_strongest} to 100.",
    "missing-sizes": "Fill the gaps, or count them as 0.",
    "lookalike-ids": "If they are the same, merge them when you open the file.",
    "rows-without-edges": "To add them, tick “Include the nodes that have no ties” when you open the file.",
    "rules-sheet": "Once it is open, “Start and rules” offers them.",
    "counts-conflict": "The exact number is {exact}, above the most, {most}. Give one of the two.",
}

_log = logging.getLogger(__name__)


class _PageVocabulary(Vocabulary):
    """Names each option by the label of its control."""

    def advice_for(self, message: Message) -> str:
        return _ADVICE.get(message.code, message.advice) if message.advice else ""

    def option(self, names: Sequence[str]) -> str:
        return " and ".join(f"“{LABELS.get(name, name)}”" for name in names)

    def choice(self, option: str, value: str) -> str:
        return f"“{CHOICES.get(option, {}).get(value, value)}”"

    def leave_out(self, name: str) -> str:
        return "go on without this atlas" if name == "atlas" else f"undo your choice of {self.option([name])}"


def options_named(*messages: str | None) -> set[str]:
    """Return the options that can resolve any of these notes or errors."""
    return {name for message in messages if isinstance(message, Message) for name in message.options}


def in_page_words(message: str) -> str:
    """Return a note or an error with the labels of controls in place of the library's options."""
    return message.in_words_of(_PageVocabulary()) if isinstance(message, Message) else message


def atlas_title(name: str) -> str:
    """Return the title of an atlas, such as "Glasser 360, right first" for "glasser360-right-first"."""
    return re.sub(r"(\d+)", r" \1", name).replace("-", ", ", 1).replace("-", " ").capitalize()


def describe_atlas_match(match: AtlasMatch) -> str:
    """Return sentences that say in which order the nodes are an atlas's parcels, or why it does not fit."""
    if not match.fits:
        return f"{match.title} does not fit. {in_page_words(match.order)}"
    verb = "are" if match.is_settled else "could be"
    return f"The nodes {verb} the parcels of {match.title}. {match.order}"


def explain(error: BaseException) -> str:
    """Return the text that the page shows for an error.

    Only an `InputError` is shown in full. Any other is a fault of the program, and goes to the log, because
    its details may name paths that visitors must not see.
    """
    if isinstance(error, ls.InputError):
        return in_page_words(error.message)
    _log.error("Unexpected failure", exc_info=error)
    return f"Something went wrong here ({type(error).__name__}). The server's log has the details."
