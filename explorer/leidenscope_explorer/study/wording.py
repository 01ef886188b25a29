"""Errors in the words of the page."""

import logging
import re

import leidenscope as ls
from leidenscope.atlases import Offer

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
    "repeats": "Repeated edges",
    "subject": "Subject",
    "atlas": "Atlas",
    "nodes_in": "Nodes are in",
    "diagonal": "Diagonal",
    "count_from": "Nodes count from",
    "lookalikes": "Ids that look alike",
    "column": "Column",
    "missing_sizes": "Nodes without a size",
}
LAYOUTS = {
    "edges": "One edge a row",
    "matrix": "Adjacency matrix",
    "two-mode": "Two kinds of node",
    "time-series": "Time series",
    "neighbours": "Lists of neighbours",
}
_OPTIONS = re.compile(r"[Tt]he options? '(\w+)'(?: and '(\w+)')?")
_LAYOUT_VALUES = re.compile(r"(?<=the option 'layout' to )[^.]+")
_OTHER_WORDS = {
    "Leave out the option 'atlas'": "Go on without this atlas",
    "leave out the option 'atlas'": "go on without this atlas",
    "Leave out the option": "Undo your choice of the option",
    "the option 'header' to false": "the option 'header' to None",
    "keep_strongest needs weights, and this network has none. Leave it out.": (
        "This network has no weights. Set the option 'keep_strongest' to 100."
    ),
    "set the option 'missing_sizes' to 'zero'": "count them as 0",
    "set the option 'lookalikes' to 'merge'": "merge them when you open the file",
    "n_communities is": "The exact number is",
    "max_communities of": "the most,",
}

_log = logging.getLogger(__name__)


def options_named(message: str) -> set[str]:
    return {name for names in _OPTIONS.findall(message) for name in names if name}


def in_page_words(message: str) -> str:
    """The library's options become the labels of their controls."""

    def layouts(listed: re.Match[str]) -> str:
        return re.sub(
            r"'([\w-]+)'",
            lambda value: f"“{LAYOUTS[value[1]]}”" if value[1] in LAYOUTS else value[0],
            listed[0],
        )

    def controls(named: re.Match[str]) -> str:
        return " and ".join(f"“{LABELS.get(name, name)}”" for name in named.groups() if name)

    for words, others in _OTHER_WORDS.items():
        message = message.replace(words, others)
    return _OPTIONS.sub(controls, _LAYOUT_VALUES.sub(layouts, message))


def atlas_title(name: str) -> str:
    """For example "Glasser 360, right first"."""
    return re.sub(r"(\d+)", r" \1", name).replace("-", ", ", 1).replace("-", " ").capitalize()


def about_atlas(offer: Offer) -> str:
    """The parcel order that it would take, or why it cannot."""
    if not offer.fits:
        return f"{offer.title} does not fit. {offer.order}"
    return (
        f"The nodes {'are' if offer.is_settled else 'could be'} the parcels of {offer.title}. {offer.order}"
    )


def explain(error: BaseException) -> str:
    """A message for the page. Faults of our own go to the log, as their details may name paths."""
    if isinstance(error, ls.InputError):
        return in_page_words(str(error))
    _log.error("Unexpected failure", exc_info=error)
    return f"Something went wrong here ({type(error).__name__}). The server's log has the details."
