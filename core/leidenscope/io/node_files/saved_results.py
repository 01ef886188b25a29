"""Takes a result out of a workspace, as the table that an export of it would be."""

import pandas as pd

from ...errors import InputError, examples_of, quoted
from ..roster import has_own_names
from ..source import wrap_parse_errors
from ..workspace import Workspace
from .loading import NodeFile

_CURRENT = "current"  # the title of the result for the workspace's own settings
_MAX_TITLES_LISTED = 12  # in a message


def saved_result_as_table(workspace: Workspace, title: str | None) -> NodeFile:
    """Return each node's community in the result of this title, or else in the current or the only one.

    The communities have the numbers and the names under which the explorer showed them.
    """
    titles = list(workspace.results)
    if not titles:
        raise InputError("The workspace holds no result.", code="no-labels")
    if title is None and (_CURRENT in titles or len(titles) == 1):
        title = _CURRENT if _CURRENT in titles else titles[0]
    if title is None or title not in workspace.results:
        problem = "no current result" if title is None else f"no result {quoted(title)}"
        raise InputError(
            f"The workspace has {problem}. There are: {examples_of(titles, _MAX_TITLES_LISTED)}.",
            code="which-column",
            advice="Name one with {option:column}.",
            answers={each: {"column": each} for each in titles},
        )
    partition = workspace.results[title]
    with wrap_parse_errors("workspace"):
        shown = workspace.view.get("results", {}).get(title, {})
        numbers = [str(number) for number in shown.get("slots", range(len(partition.sizes)))]
        names = dict(enumerate(partition.names if has_own_names(partition) or not shown else numbers))
        names |= {int(label): str(name) for label, name in shown.get("names", ())}
        rows = [
            (str(node), numbers[label], names[label])
            for node, label in zip(
                partition.network.internals.nodes.index, partition.labels.tolist(), strict=True
            )
            if label >= 0
        ]
    cells = pd.DataFrame(rows, range(1, len(rows) + 1), ["node", "community", "community_name"], dtype=object)
    return NodeFile(cells, is_headed=True)
