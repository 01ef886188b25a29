"""What the web page says about a result's start and rules, without giving away a column that it lacks."""

from collections.abc import Collection

import pandas as pd

import leidenscope as ls
from leidenscope.errors import counted, quoted
from leidenscope.io.roster import Roster, broken_rules_of, has_start
from leidenscope.messages import Message
from leidenscope.rule_kinds import FEWEST
from leidenscope.rules.resolving import Rule

_MAX_RULES_LISTED = 200


def stated_rules(partition: ls.Partition, shared: Collection[str]) -> list[str]:
    """Return a sentence for the start and one for each rule. Nodes go by their labels, as in the page."""
    settings = partition.internals.settings
    if settings is None or not settings.is_steered:
        return []
    roster, lines = Roster(partition, partition.names), []
    rules, broken = roster.rules._replace(ids=pd.Index(roster.node_names)), set(broken_rules_of(partition))
    if has_start(partition):
        start = (
            f"the column {quoted(settings.start)}" if isinstance(settings.start, str) else "given communities"
        )
        fewest = (
            ", the fewest that were found"
            if settings.max_moves == FEWEST and partition.internals.steps
            else ""
        )
        lines.append(f"Started from {start}: {counted(len(roster.origins), 'move')}{fewest}.")
    listed = sorted(rules.listed(), key=lambda rule: rule not in broken)
    for rule in listed[:_MAX_RULES_LISTED]:
        words = rules.describe(rule)
        if _is_private(rule, partition, shared):
            words = "a bound on a node column that is not included"
        lines.append(f"Not met: {words}." if rule in broken else f"{words[0].upper()}{words[1:]}.")
    if len(listed) > _MAX_RULES_LISTED:
        lines.append(f"And {counted(len(listed) - _MAX_RULES_LISTED, 'more rule')}.")
    return lines


def _is_private(rule: Rule, partition: ls.Partition, shared: Collection[str]) -> bool:
    return rule.option == "bounds" and partition.settings["bounds"][rule.entry][0] not in shared


def notes_to_share(partition: ls.Partition, shared: Collection[str]) -> list[str]:
    """Return the notes without those on rules, which may quote ids and the sums of a column."""
    bounds = partition.settings.get("bounds") or ()
    hidden = {
        "broken-rule",
        *(["missing-sizes"] if any(column not in shared for column, *_ in bounds) else []),
    }
    notes = [note for note in partition.notes if not (isinstance(note, Message) and note.code in hidden)]
    if n_broken := len(broken_rules_of(partition)):
        notes.insert(0, f"This result breaks {counted(n_broken, 'rule')}.")
    return [
        note.statement if isinstance(note, Message) and "max_moves" in note.options else note
        for note in notes
    ]
