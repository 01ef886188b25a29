"""`read_rules`, which reads the rules for a search from a table or from JSON."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal

from ..errors import InputError, examples_of, quoted
from ..ids import id_text
from ..network import Network
from ..option_kinds import check_choice
from ..rule_kinds import placement_of
from ..settings import OPTIONS, STEERING, plain_value
from .context import ReadContext
from .formats.json_graphs import load_json
from .node_names import NodeFinder
from .rule_rows import options_in_rows
from .rule_values import as_written
from .source import File, gunzip, open_source, prefix_errors, wrap_parse_errors
from .tables.encoding import as_utf8
from .tables.rule_words import count_rules, is_named_for_rules
from .tables.workbook import Workbook, is_workbook

_SEPARATORS = ("\t", ";", ",", "|", ":", " ")
_MAX_SHEETS_LISTED = 12  # in a message


def read_rules(
    file: File,
    network: Network,
    *,
    sheet: str | None = None,
    start: Any = None,
    missing_nodes: Literal["refuse", "skip"] = "refuse",
    encoding: str | None = None,
) -> dict[str, Any]:
    """Read rules from a sheet of a workbook, a CSV file or JSON, as options for `detect` or `evaluate`.

    A table has one rule in each row, with its kind in the first cell:

    | kind | the cells after it |
    |---|---|
    | `together`, `apart` | Two or more nodes |
    | `fixed` | Nodes that stay in their community of the start |
    | `fixed in` | A community, and then the nodes that must be in it |
    | `locked` | All the members of one community, or names of communities of the start |
    | `bound` | A node column, a category if one is to be counted, the least and the most |
    | `start` | The node column to start from |
    | `max moves` | A number, or `fewest` |

    A node is given by its id or its label, and `Role=Lead` stands for all nodes that have that value. Letter
    case, blank rows, a header, a column headed `Comment` and rows that start with `#` make no difference.
    JSON has the options under their own names, as in `{"apart": [["Ann", "Bo"]]}`.

    Args:
        file: A path or an open binary file. It may be the workbook that holds the network, or one that
            `write_partition` wrote for a result with rules.
        network: The network whose nodes and columns the rules name.
        sheet: The sheet of a workbook to read. None means the one that holds rules.
        start: The communities to start from, in any form that `detect` takes. Rules may then name them, and
            any start in the file is left out.
        missing_nodes: What to do with a node that the network lacks. "refuse" raises an error, and "skip"
            leaves it out of its rule, which suits the rules of an earlier version of the network.
        encoding: The encoding of a text that is not Unicode, such as "cp1252". None guesses it.

    Returns:
        Those of the options `start`, `max_moves`, `fixed`, `locked`, `together`, `apart` and `bounds` that
            the file gives, with the network's own ids.

    Raises:
        InputError: The file cannot be read, or a rule is incomplete or names something that the network
            lacks. The message gives the row.

    Examples:
        >>> import io
        >>> import leidenscope as ls
        >>> karate = ls.load_example("karate")
        >>> rules = ls.read_rules(io.BytesIO(b"together,0,33\\nbound,club,Officer,at least 2\\n"), karate)
        >>> rules
        {'together': [[0, 33]], 'bounds': {'club': {'Officer': (2, None)}}}
        >>> ls.detect(karate, max_size=12, **rules).in_range
        True
    """
    check_choice("missing_nodes", missing_nodes, "refuse", "skip")
    return rules_in_file(file, network, sheet, start, encoding, [] if missing_nodes == "skip" else None)


def rules_in_file(
    file: File,
    network: Network,
    sheet: str | None,
    start: Any,
    encoding: str | None,
    skipped: list[str] | None,
) -> dict[str, Any]:
    """Do what `read_rules` does. Nodes that the network lacks are added to `skipped`, or for None refused."""
    if not isinstance(network, Network):
        raise InputError(
            "network must be a Network, as from read_network or as_network.", code="invalid-option"
        )
    source = open_source(file)
    with prefix_errors(source), _offering_to_skip():
        source = gunzip(source)
        if is_workbook(source):
            options = _options_in_workbook(Workbook(source), sheet, network, start, skipped)
        elif sheet is not None:
            raise InputError("This is no workbook.", code="needless-option", advice="{Leave_out:sheet}.")
        else:
            text = as_utf8(source.data, ReadContext(encoding=encoding))
            if source.suffix == ".json" or text.lstrip().startswith((b"{", b"[")):
                options = options_in_json(load_json(text), network, start, skipped)
            else:
                options = options_in_rows(*_split(text.decode()), network, start, skipped)
        plain = {name: plain_value(name, options, network) for name in STEERING if name in options}
    ids = network.internals.nodes.index
    return {name: as_written(name, value, ids) for name, value in plain.items() if value is not None}


@contextmanager
def _offering_to_skip() -> Iterator[None]:
    """Give an error about an unknown node the answer for last month's rules, whose nodes may have left."""
    try:
        yield
    except InputError as error:
        if error.message.code != "no-such-node":
            raise
        answers = {"Leave out the nodes that the network lacks": {"missing_nodes": "skip"}}
        raise InputError(str(error), code="no-such-node", answers=answers) from error


def _options_in_workbook(
    book: Workbook, sheet: str | None, network: Network, start: Any, skipped: list[str] | None
) -> dict[str, Any]:
    name = _sheet_of_rules(book, sheet)
    try:
        return options_in_rows(book.rows(name), "\t", network, start, skipped)
    except InputError as error:
        raise InputError(error.message.after(f"Sheet {quoted(name)}: ")) from error


def _sheet_of_rules(book: Workbook, sheet: str | None) -> str:
    if sheet is not None:
        return ReadContext(sheet=sheet).choose_part("sheet", book.names, [])
    named = list(filter(is_named_for_rules, book.names))
    likely = named or book.rule_sheets or book.names
    if len(likely) == 1:
        return likely[0]
    listed = examples_of(likely, _MAX_SHEETS_LISTED)
    if named or book.rule_sheets:
        raise InputError(
            f"More than one sheet holds rules: {listed}.",
            code="which-part",
            advice="Name one with {option:sheet}.",
            answers={name: {"sheet": name} for name in likely},
        )
    raise InputError(f"No sheet is called 'Rules' or holds rules. There are: {listed}.", code="no-rules")


def _split(text: str) -> tuple[list[list[str]], str]:
    """Return the rows of a text and its separator, which is the one that sets most kinds of rule apart.

    Rules differ in length, so the usual test, by how evenly a separator splits the rows, says little.
    """
    text = re.sub(r'(?i)\A"?sep=.*', "", text)  # Excel takes the separator from such a first line.

    def rows_by(separator: str) -> list[list[str]]:
        with wrap_parse_errors("table"):
            rows = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
            return [[cell.strip() for cell in row] for row in rows]

    def score(separator: str) -> tuple[int, int]:
        rows = [row for row in rows_by(separator) if len(row) > 1]
        return count_rules(rows), 0 if separator in ": " else len(rows)

    separator = max(_SEPARATORS, key=score)
    return rows_by(separator), separator


def options_in_json(
    content: Any, network: Network, start: Any = None, skipped: list[str] | None = None
) -> dict[str, Any]:
    """Check the names of the options, and look up their nodes by id or by label."""
    if not isinstance(content, dict):
        raise InputError('Rules in JSON look like {"apart": [["ash", "elm"]]}.', code="invalid-rule")
    if unknown := [name for name in content if name not in STEERING]:
        raise InputError(
            f"{quoted(unknown[0])} is no kind of rule. The kinds are: {', '.join(STEERING)}.",
            code="invalid-rule",
        )
    finder, ids = NodeFinder(network, skipped=skipped), network.internals.nodes.index

    def own_ids(given: Any) -> list[Any]:
        """Return a list with the id of the node that is meant, which is empty for one that is skipped."""
        if not (found := finder.node(id_text(given))):
            finder.pass_over(id_text(given))
        return found

    options = {name: value for name, value in content.items() if name != "start" or start is None}
    for name in ("fixed", "locked", "together", "apart"):
        if options.get(name) is None:
            continue
        entries = OPTIONS[name].kind.checked(name, options[name]) or ()
        if name == "fixed":
            placements = (placement_of(entry, ids) for entry in entries)
            options[name] = [
                node if community is None else (node, community)
                for given, community in placements
                for node in own_ids(given)
            ]
        else:
            options[name] = [[node for given in nodes for node in own_ids(given)] for nodes in entries]
    return options
