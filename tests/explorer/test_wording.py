import ast
import inspect
from pathlib import Path

import leidenscope as ls
from leidenscope_explorer.controls.reading_choices import OFFERS
from leidenscope_explorer.study.wording import LABELS, in_page_words, options_named


def test_every_option_that_a_message_names_has_a_control():
    sources = (ast.parse(path.read_text()) for path in Path(ls.__file__).parent.rglob("*.py"))
    texts = [each.value for tree in sources for each in ast.walk(tree) if isinstance(each, ast.Constant)]
    named = {name for text in texts if isinstance(text, str) for name in options_named(text)}
    assert {"column", "layout", "count_from"} <= named <= LABELS.keys()
    reading = inspect.signature(ls.read_network).parameters.keys() - {"path", "nodes", "progress", "cancel"}
    assert reading == {*OFFERS, "keep_strongest"} == LABELS.keys() - {"column", "missing_sizes"}


def test_messages_speak_of_controls_and_leave_the_users_text_alone():
    said = "Column 'edges' is odd. Set the option 'layout' to 'edges', 'matrix' or 'two-mode'."
    assert in_page_words(said) == (
        "Column 'edges' is odd. Set “Table holds” to “One edge a row”, “Adjacency matrix” or "
        "“Two kinds of node”."
    )
    assert in_page_words("Set the options 'source' and 'target'.") == "Set “Source” and “Target”."
    assert in_page_words("Leave out the option 'subject'.") == "Undo your choice of “Subject”."
