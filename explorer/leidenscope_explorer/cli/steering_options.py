"""The flags that give a start and rules, and those that save the roster and the list of moves.

Cyclopts makes a flag of each field, and takes its help from the string below the field.
"""

import json
import os
import shlex
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from cyclopts import Parameter

import leidenscope as ls
from leidenscope.errors import counted, examples_of, quoted
from leidenscope.io.node_names import NodeFinder
from leidenscope.io.rule_files import options_in_json, rules_in_file
from leidenscope.io.rule_rows import checked_bound, limits_in_words, locked_lists, nodes_of_rule
from leidenscope.messages import Message
from leidenscope.rule_kinds import placement_of
from leidenscope.settings import OPTIONS, plain_value

from .console import flag_name, in_flag_words, print_notes
from .reading_options import ReadingFlags

# A flag that may be given several times. Cyclopts is not to take its text apart if that is JSON.
Repeated = Annotated[tuple[str, ...], Parameter(json_list=False, show_default=False)]

_LISTS = ("fixed", "locked", "together", "apart", "bounds")


@Parameter(name="*", group="Start and rules")
@dataclass(frozen=True)
class RuleFlags:
    """The options of `detect` for steering, as flags and from a file."""

    start: str | None = None
    "The communities to continue from: a node column, or a file such as an earlier result or a workspace."
    start_column: str | None = None
    "Which column of that file holds the communities."
    max_moves: str | None = None
    "How many nodes may leave their community of the start, or 'fewest'."
    together: Repeated = ()
    "Nodes that share a community, as `A,B`. This flag and the next four can be repeated, and take JSON too."
    apart: Repeated = ()
    "Nodes of which no two share a community, as `A,B,C`, or as `Role=Lead` for all that have this value."
    fixed: Repeated = ()
    "Nodes that stay in their community of the start, as `A,B`, or that go to a named one, as `A,B=Sales`."
    locked: Repeated = ()
    "A community that no node joins or leaves: its name in the start, or all its members."
    bounds: Repeated = ()
    "The least and the most for each community: `Hours:200:400` or `Hours::400` sums, `Role=Lead:1:1` counts."
    rules: str | None = None
    "A table or JSON file of rules. The flags above add to them, and win where both set the same thing."
    rules_sheet: str | None = None
    "Which sheet holds the rules. Without --rules, it is a sheet of the network's own workbook."
    missing_nodes: Literal["refuse", "skip"] = "refuse"
    "What to do where those rules name a node that the network lacks, such as one that has left."

    @property
    def names_rules(self) -> bool:
        """Whether the flags name a file or a sheet of rules."""
        return self.rules is not None or self.rules_sheet is not None

    def rules_file(self, file: str) -> str | None:
        """Return the file that the rules come from, given that of the network."""
        return self.rules or (file if self.rules_sheet is not None else None)

    def load(self, network: ls.Network, file: str, reading: ReadingFlags) -> dict[str, Any]:
        """Return the options for `detect` that the flags and the file of rules give together."""
        options: dict[str, Any] = {}
        if self.start is not None:
            options["start"] = load_communities(
                self.start, self.start_column, "start_column", network, reading
            )
            _note_new_nodes(options["start"])
        elif self.start_column is not None:
            raise ls.InputError("--start-column chooses a column of a file. Name that file with --start.")
        if (rules := self.rules_file(file)) is not None:
            skipped: list[str] | None = [] if self.missing_nodes == "skip" else None
            with in_flag_words(sheet="rules_sheet"):
                options |= rules_in_file(
                    rules, network, self.rules_sheet, options.get("start"), reading.encoding, skipped
                )
            if gone := list(dict.fromkeys(skipped or ())):
                print_notes(
                    [f"Left {counted(len(gone), 'missing node')} out of the rules: {examples_of(gone)}."]
                )
        if self.max_moves is not None:
            options["max_moves"] = OPTIONS["max_moves"].kind.from_text("--max-moves", self.max_moves)
        finder = NodeFinder(network, options.get("start"))
        for name in _LISTS:
            if texts := getattr(self, name):
                added = [entry for text in texts for entry in _entries(name, text, finder, network)]
                options[name] = _combined(name, options, added, network)
        return options


@Parameter(name="*", group="Handing over")
@dataclass(frozen=True)
class ListFlags:
    """The flags that save the lists for people to read."""

    roster: Path | None = None
    "Save each community with its members to this .xlsx, .csv, .png or .svg."
    moves: Path | None = None
    "Save who moves from where to where, and where new nodes go, to this .xlsx or .csv."

    def files(self) -> dict[str, Path]:
        """Return the files that were asked for, by their content."""
        return {content: path for content, path in vars(self).items() if path is not None}


def load_communities(
    argument: str, column: str | None, column_flag: str, network: ls.Network, reading: ReadingFlags
) -> str | ls.Partition:
    """Return the name of the node column that an argument stands for, or else the partition in its file."""
    is_column = argument in network.internals.nodes.columns or not os.path.exists(argument)
    if column is None and is_column and (name := NodeFinder(network).column(argument)) is not None:
        return name
    with in_flag_words(column=column_flag):
        partition = ls.read_partition(
            argument, network, column=column, encoding=reading.encoding, count_from=reading.count_from
        )
    for note in partition.notes:
        if text := _about_communities(note):
            print_notes([f"{Path(argument).name}: {text}"])
    return partition


def _about_communities(note: str) -> str:
    """Return a note of `read_partition`, as far as it applies to a start and not to a reference."""
    if not isinstance(note, Message):
        return note
    if note.code == "chosen-column":
        return f"The communities are in the column {quoted(note.values['column'])}."
    return "" if note.code in ("partial-reference", "no-groups") else note


def _note_new_nodes(start: str | ls.Partition) -> None:
    if not isinstance(start, str) and len(new := start.network.nodes.index[start.labels < 0]):
        print_notes(
            [f"The start lacks {counted(len(new), 'node')}, which may go anywhere: {examples_of(new)}."]
        )


def _entries(name: str, text: str, finder: NodeFinder, network: ls.Network) -> list[Any]:
    """Return the entries that one use of a flag adds to its option."""
    with _naming_the_flag(name, text):
        if text.lstrip().startswith(("[", "{")) and not finder.has_node(text):
            return _entries_in_json(name, text, network)
        match name:
            case "bounds":
                return [_bound(text, finder, network)]
            case "fixed":
                return _placements(text, finder)
            case "locked":
                return locked_lists([text], finder)
        return [nodes_of_rule(name, [text], finder)]


@contextmanager
def _naming_the_flag(name: str, text: str) -> Iterator[None]:
    try:
        yield
    except ls.InputError as error:
        raise ls.InputError(error.message.after(f"{flag_name(name)} {shlex.quote(text)}: ")) from error


def _entries_in_json(name: str, text: str, network: ls.Network) -> list[Any]:
    wrong_form = ls.InputError(f"In JSON, write it as {OPTIONS[name].kind.example}.", code="invalid-option")
    try:
        value = json.loads(text)
    except (json.JSONDecodeError, RecursionError) as error:
        raise wrong_form from error
    if name in ("locked", "together", "apart") and not any(isinstance(each, list) for each in value):
        value = [value]
    try:
        return list(plain_value(name, options_in_json({name: value}, network), network) or ())
    except ls.InputError as error:
        if error.message.code == "invalid-option":  # whose examples are in Python
            raise wrong_form from error
        raise


def _bound(text: str, finder: NodeFinder, network: ls.Network) -> tuple[Any, ...]:
    subject, _, last = text.rpartition(":")
    limits = limits_in_words(last.strip())
    if limits is None:
        subject, _, least = subject.rpartition(":")
        limits = [least.strip(), last.strip()]
    if not subject:
        raise ls.InputError(
            "Write COLUMN:LEAST:MOST for a sum, or COLUMN=VALUE:LEAST:MOST for a count. One "
            "limit may be empty."
        )
    return checked_bound([subject.strip()], limits, finder, network)


def _placements(text: str, finder: NodeFinder) -> list[Hashable]:
    """Read "A,B" or "A,B=Sales". A text such as "Role=Lead" is a group of nodes, and names no community."""
    nodes, equals, community = map(str.strip, text.rpartition("="))
    if not equals or finder.has_node(text) or finder.column(nodes) is not None:
        return finder.nodes_in(text)
    if not community:
        raise ls.InputError(f"Name a community after {quoted(text)}.")
    return [(node, finder.community(community)) for node in finder.nodes_in(nodes)]


def _combined(name: str, options: Mapping[str, Any], added: list[Any], network: ls.Network) -> list[Any]:
    """Return a file's entries and then the flags'. A flag replaces a bound or a place for the same thing."""
    from_file = list(plain_value(name, options, network) or ()) if name in options else []

    def subject_of(entry: Any) -> Any:
        if name == "bounds":
            return entry[0], entry[1] and entry[1].casefold()
        return placement_of(entry, network.internals.nodes.index)[0] if name == "fixed" else frozenset(entry)

    replaced = set(map(subject_of, added))
    return [*(entry for entry in from_file if subject_of(entry) not in replaced), *added]
