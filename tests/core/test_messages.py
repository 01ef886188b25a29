"""Notes and errors carry a code and their options, so that no code has to search a sentence."""

import ast
import io
import pickle
import re
from pathlib import Path

import numpy as np
import pytest

import leidenscope as ls
from leidenscope.messages import Message
from reading import read, saved_bytes

SOURCES = {path: ast.parse(path.read_text("utf-8")) for path in Path(ls.__file__).parent.rglob("*.py")}
MESSAGE_CONSTRUCTORS = {"InputError", "InfeasibleError", "WrongLayoutError", "Message", "note", "note_once"}


def library_calls():
    """Yield the place, the function's name and the syntax node of every call in the library."""
    for path, tree in SOURCES.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.Call):
                yield f"{path.name}:{node.lineno}", ast.unparse(node.func), node


def is_string_literal(node):
    return isinstance(node, ast.JoinedStr) or (isinstance(node, ast.Constant) and isinstance(node.value, str))


def test_every_note_and_error_has_a_code():
    assert {name.rpartition(".")[2] for _, name, _ in library_calls()} >= MESSAGE_CONSTRUCTORS
    lacking = [
        place
        for place, name, call in library_calls()
        if call.args
        and is_string_literal(call.args[0])
        and (name.rpartition(".")[2] in MESSAGE_CONSTRUCTORS or name.endswith("notes.append"))
        and "code" not in [keyword.arg for keyword in call.keywords]
    ]
    assert lacking == []


def test_options_are_named_only_in_advice_and_advice_holds_no_text_of_the_user():
    formatted = [
        place
        for place, _, call in library_calls()
        for keyword in call.keywords
        if keyword.arg == "advice" and isinstance(keyword.value, ast.JoinedStr)
    ]
    spelled_out = [
        f"{path.name}:{node.lineno}"
        for path, tree in SOURCES.items()
        for node in ast.walk(tree)
        if is_string_literal(node)
        and path.name != "messages.py"
        and re.search(r"options? '\w+'", ast.unparse(node))
    ]
    assert formatted == spelled_out == []


def test_an_error_keeps_its_code_and_options_under_the_name_of_its_file_and_across_processes():
    with pytest.raises(ls.InputError) as raised:
        read(saved_bytes(np.save, np.ones((2, 3, 3))), "stack.npy", subject=5)
    for error in (raised.value, pickle.loads(pickle.dumps(raised.value))):
        assert str(error) == "stack.npy: The stack has 2 subjects. Set the option 'subject' to 1 to 2."
        message = error.message
        assert (message.code, message.options, message.values) == (
            "no-such-subject",
            ("subject",),
            {"count": 2},
        )


def test_braces_in_a_users_text_are_no_placeholders():
    note = Message("Saw '{option:layout}'.", code="test", advice="Use {name}.", name="{option:sheet}")
    assert note == "Saw '{option:layout}'. Use {option:sheet}." and note.options == ()


def test_a_workspace_keeps_the_codes_of_its_notes():
    network, stream = read("source,target\nann,Bo\nAnn,Cy\nBo,Cy\nCy,Cy\n"), io.BytesIO()
    ls.Workspace(network).save(stream)
    stream.seek(0)
    notes = ls.Workspace.open(stream).network.notes
    assert notes == network.notes
    assert [(note.code, note.options) for note in notes] == [
        ("lookalike-ids", ("lookalikes",)),
        ("self-loops", ()),
    ]


def test_the_notes_of_an_earlier_release_still_name_their_options():
    workspace = ls.Workspace.open(Path(__file__).parents[1] / "stored" / "version-2-adjustable.leidenscope")
    assert "subject" in {option for note in workspace.adjusted().notes for option in note.options}
