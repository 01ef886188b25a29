"""Turning the error of a search into the refusal that the page shows."""

from collections.abc import Mapping
from typing import Any

import leidenscope as ls
from leidenscope.errors import counted
from leidenscope.settings import STEERING

from ..wording import explain
from .groups import Refusal
from .page_state import State
from .rule_words import RuleBook
from .search_options import RULE_LISTS, is_steered

# The library's advice on a maximum of 0 is to leave it out, which the page cannot do.
_ZERO_MAXIMUM = "A maximum of 0 leaves no room for any node. Choose a larger one."
_PENALTY_WITH_RULES = "The paper's penalty method knows sizes only, and takes neither a start nor rules."


def refusal_for(error: Exception, state: State) -> Refusal:
    """Return the refusal for an error that the search with the current settings has raised."""
    settings, suggestions = state.settings(), getattr(error, "suggestions", ())
    if suggestions and settings["max_size"] == 0:
        return Refusal(_ZERO_MAXIMUM, suggestions)
    if settings["method"] == "penalty" and is_steered(settings):
        ways_out = (("Use the full method", {"method": "full"}), ("Drop the rules", dict.fromkeys(STEERING)))
        return Refusal(_PENALTY_WITH_RULES, answers=ways_out, settings=settings)
    if not (isinstance(error, ls.InfeasibleError) and is_steered(settings)):
        return Refusal(explain(error), suggestions)

    book, rules = RuleBook(state.data.dataset, settings), tuple(error.message.values.get("rules", ()))
    answers = tuple((_label(text, changes, book), changes) for text, changes in error.answers.items())
    # Where the library's advice lists the changes that work, the page has buttons.
    text = error.message.statement if answers or suggestions else explain(error)
    # A refusal without a proof lists all rules, and blames none.
    return Refusal(
        book.in_page_words(text, rules), suggestions, answers, rules if error.proven else (), settings
    )


def _label(library_label: str, changes: Mapping[str, Any], book: RuleBook) -> str:
    """Return the label of the button for one of the error's answers."""
    (name, value), *others = changes.items()
    if name in RULE_LISTS and not others:
        return book.label_for_dropping(name, value)
    if name == "max_moves" and isinstance(value, int) and not others:
        return f"Allow {counted(value, 'move')}"
    return "Allow any number" if "n_communities" in changes else library_label
