"""The library's messages name the page's controls in place of options."""

import inspect
import re
from pathlib import Path

import leidenscope as ls
from leidenscope.messages import Message
from leidenscope.settings import OPTIONS
from leidenscope_explorer.controls.reading_choices import READING_CONTROLS
from leidenscope_explorer.study.wording import LABELS, in_page_words


def test_every_option_that_a_message_names_has_a_control():
    source = "".join(path.read_text("utf-8") for path in Path(ls.__file__).parent.rglob("*.py"))
    named = set(",".join(re.findall(r"(?i)\{(?:option|choice|leave_out):([\w,]+)", source)).split(","))
    assert {"column", "layout", "count_from"} <= named <= LABELS.keys()
    reading = inspect.signature(ls.read_network).parameters.keys() - {"path", "nodes", "progress", "cancel"}
    assert reading == {*READING_CONTROLS, "keep_strongest"} == LABELS.keys() - {"column", *OPTIONS}


def test_messages_speak_of_controls_and_leave_the_users_text_alone():
    def in_page(advice):
        return in_page_words(Message("Saw the option 'layout'.", code="test", advice=advice))

    text = in_page("Set {option:layout} to {choice:layout=edges}.")
    assert text == "Saw the option 'layout'. Set “Table holds” to “One edge a row”."
    assert in_page("Set {option:source,target}.").endswith("Set “Source” and “Target”.")
    assert in_page("{Leave_out:subject}.").endswith("Undo your choice of “Subject”.")
