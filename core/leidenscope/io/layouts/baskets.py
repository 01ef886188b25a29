"""Market baskets: two items are tied by the number of baskets that hold both.

A row usually lists the items of one basket. The same data also come as a column for each item with a tick
where it was bought, and as a ledger with a row for each item of each order.
"""

import re
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from ...errors import InputError, counted, examples_of, quoted
from ..building import Listing
from ..reading import PREVIEW_ROWS, Reading
from ..tables.cells import are_dates, are_numbered_alike, are_serial_numbers, column_of, is_value, number_in
from ..tables.columns import distinct_names, named_column, names_codes, names_times, padded, simplified
from ..tables.grid import Cells
from ..tables.header import has_header, header_question
from ..tables.header_words import WIDEST_BARE_EDGE
from ..tables.numbers import looks_numeric
from ..tables.ticks import tick_value
from .edge_fit import declares_edges
from .fit import NO_FIT, Evidence, Fit, Misfit
from .list_rows import LIST_MARK, split_list, with_short_first_rows
from .lookalikes import with_lookalikes_settled

Rows = list[list[str]]

_NUMBER = "(id|no|nr|number|num)?"
_BASKET_NAME = re.compile("(order|invoice|transaction|basket|receipt|cart|ticket|bill)" + _NUMBER + "|tid")
_BUYER_NAME = re.compile("(customer|member|client|user|shopper|household)" + _NUMBER)
_ITEM_NAME = re.compile("(item|product|article|sku|stock|good)s?(id|no|code|name|description)?|description")
_MOSTLY_ITEMS = 0.5  # of the cells also stand elsewhere in a row, as dates and attributes do not
_MANY_LISTS = 0.25  # of a column's cells; fewer with a comma are names that have one
_MOST_PAIRS = 100_000_000  # counting more would take several GB
_FEWEST_ROWS = 4  # from which a pattern in a column is more than chance


def fit(table: Cells) -> Fit:
    if declares_edges(table) or len(table.rows) < 2:
        return NO_FIT
    first = table.rows[0]
    if len(first) > WIDEST_BARE_EDGE and (first_tick := _first_tick_column(table.rows)) is not None:
        # Other layouts account for 1 and 0, but they would take Weka's `t` for a node.
        has_words = first_tick == 0 and not all(map(is_value, column_of(table.rows[1:], 0)))
        is_likely = has_words or _BASKET_NAME.fullmatch(simplified(first[0])) is not None
        return Fit(Evidence.LIKELY if is_likely else Evidence.POSSIBLE, "each column may stand for an item")
    if (column := _column_of_lists(table.rows[1:])) is not None and column < 2:
        are_bracketed = all(
            cell[:1] + cell[-1:] in ("[]", "{}") for cell in column_of(table.rows[1:], column)
        )
        return Fit(Evidence.LIKELY if are_bracketed else Evidence.POSSIBLE, "a column lists items")
    is_headed = has_header(table, "list") is True
    rows = [list(filter(None, row)) for row in table.rows[is_headed:]]
    later = [cell for row in rows for cell in row[2:]]
    if not later or any(len(set(row)) < len(row) for row in rows if all(map(is_value, row))):
        return NO_FIT
    lengths = set(map(len, rows))
    recur = all(_stand_elsewhere_too(rows, position) for position in range(WIDEST_BARE_EDGE))
    if all(map(is_value, later)):
        # Rows of two or three numbers are edges, some of them with a weight.
        are_lists = all(cell.isdecimal() for row in rows for cell in row) and len(lengths) > 2
        are_lists = are_lists and max(lengths) > WIDEST_BARE_EDGE
    else:
        are_lists = not is_headed or are_numbered_alike(first[-2:])
        recur = recur and not any(all(map(is_value, column_of(rows, at))) for at in range(WIDEST_BARE_EDGE))
    if are_lists and recur:
        return Fit(Evidence.LIKELY, "the same items stand anywhere in its rows")
    return (
        Fit(Evidence.POSSIBLE, "each row may list the items of one")
        if are_lists and len(lengths) > 1
        else NO_FIT
    )


def _stand_elsewhere_too(rows: Rows, position: int) -> bool:
    cells = column_of(rows, position)
    elsewhere = {cell for row in rows for at, cell in enumerate(row) if at != position}
    return sum(cell in elsewhere for cell in cells) >= _MOSTLY_ITEMS * len(cells)


def read(table: Cells, reading: Reading) -> Listing:
    rows, first = table.all_rows(), table.rows[0]
    first_tick = None if reading.header is False else _first_tick_column(rows)
    is_headed = reading.header
    if is_headed is None:
        is_named = reading.source is not None and simplified(reading.source) in map(simplified, first)
        is_headed = is_named or first_tick is not None or _has_header(table)
    reading.found |= {"format": "list of baskets", "header": str(is_headed)}
    body = rows[1:] if is_headed else with_short_first_rows(table, rows)
    names = distinct_names(first if is_headed else [], max(map(len, [first, *body])))
    reading.choices |= dict.fromkeys(("source", "target"), tuple(names))
    if (ledger := _ledger_columns(body, names, reading)) is not None:
        baskets = _from_ledger(body, names, *ledger, reading)
    elif first_tick is not None:
        reading.note_unused("column", names[:first_tick])
        items = names[first_tick:]
        baskets = [
            [item for item, cell in zip(items, row[first_tick:], strict=False) if _is_ticked(cell)]
            for row in body
        ]
    elif (column := _column_of_lists(table.rows[is_headed:])) is not None:
        reading.note_unused("column", (name for at, name in enumerate(names[: table.widest]) if at != column))
        after = len(first) - column - 1  # a DataFrame's lists are spread over several cells already
        lists = (
            row[column : len(row) - after] if table.holds_lists else row[column : column + 1] for row in body
        )
        baskets = [cells if table.holds_lists else split_list("".join(cells)) for cells in lists]
    else:
        start = _count_leading_columns(body, names if is_headed else [], reading)
        baskets = [row[start:] for row in body]
    return with_lookalikes_settled(_co_occurrences(baskets, reading), reading)


def _has_header(table: Cells) -> bool:
    """Most files of baskets have no header, and a first basket of rare items is no reason to doubt that."""
    first = table.rows[0]
    if any(pattern.fullmatch(simplified(cell)) for cell in first for pattern in (_BASKET_NAME, _ITEM_NAME)):
        return not any(cell in row for cell in first if cell for row in table.rows[1:])
    is_headed = has_header(table, "list")
    if is_headed is None and len(first) == table.widest and not are_numbered_alike(first[-2:]):
        raise header_question(first, "a basket of items that appear nowhere else")
    return is_headed or (is_headed is None and are_numbered_alike(first[-2:]))


def _ledger_columns(rows: Rows, names: list[str], reading: Reading) -> tuple[list[int], int] | None:
    """Return the columns that tell the baskets apart and that of the item, if each row holds one item."""
    if reading.source is not None and reading.target is not None:
        basket, item = (
            named_column(names, reading.source, "basket"),
            named_column(names, reading.target, "item"),
        )
        return [names.index(str(basket))], names.index(str(item))

    def matching(pattern: re.Pattern[str]) -> list[int]:
        return [at for at, name in enumerate(names) if pattern.fullmatch(simplified(name))]

    keys, items = matching(_BASKET_NAME)[:1], matching(_ITEM_NAME)
    if not keys and items and (buyers := matching(_BUYER_NAME)):  # what one buyer bought on one day
        keys = [buyers[0], *(at for at, name in enumerate(names) if names_times(name))]
    if not keys and len(names) == 2 and len(rows) >= _FEWEST_ROWS and all(len(row) == 2 for row in rows):
        keys = [0] if set(column_of(rows, 0)).isdisjoint(column_of(rows, 1)) else []
    cells = column_of(rows, keys[0]) if keys else []
    if len(set(cells)) == len(cells) or _column_of_lists(rows) is not None:
        return None
    if not items and len(names) != 2:
        raise InputError(
            f"Several rows have the same {quoted(names[keys[0]])}, so each seems to hold one item.",
            code="which-ends",
            advice="Set {option:source,target} to the columns of the basket and the item.",
            answers={
                f"The items are in {quoted(name)}": {"source": names[keys[0]], "target": name}
                for at, name in enumerate(names)
                if at not in keys
            },
        )
    return keys, items[0] if items else 1 - keys[0]


def _from_ledger(rows: Rows, names: list[str], keys: list[int], item: int, reading: Reading) -> Rows:
    reading.found |= {"source": names[keys[0]], "target": names[item]}
    same = " and ".join(quoted(names[at]) for at in keys)
    reading.note(
        f"Rows with the same {same} are one basket, of the items in {quoted(names[item])}.",
        code="chosen-ends",
    )
    reading.note_unused("column", (name for at, name in enumerate(names) if at not in (*keys, item)))
    baskets: dict[tuple[str, ...], list[str]] = {}
    complete = [row for row in rows if len(row) > max(*keys, item) and row[keys[0]] and row[item]]
    for row in complete:
        baskets.setdefault(tuple(row[at] for at in keys), []).append(row[item])
    if skipped := len(rows) - len(complete):
        reading.note(f"Skipped {counted(skipped, 'row')} without a basket or an item.", code="skipped-rows")
    return list(baskets.values())


def _first_tick_column(rows: Rows) -> int | None:
    """If the header names the items and the cells say which were bought, return the first such column."""
    header, body = rows[0], rows[1:]

    def holds_ticks(at: int) -> bool:
        cells = column_of(body, at)
        is_label = not header[at] or names_codes(header[at]) or _BASKET_NAME.fullmatch(simplified(header[at]))
        if (
            is_label
            or looks_numeric(header[at])
            or (len(cells) >= _FEWEST_ROWS and are_serial_numbers(cells))
        ):
            return False
        return all(cell.removesuffix(".0").isdecimal() or tick_value(cell) is not None for cell in set(cells))

    start = len(header)
    while start > 0 and holds_ticks(start - 1):
        start -= 1
    # Numbered items do not repeat within a basket, and ticks and counts do.
    ticks = [[*row, *[""] * (len(header) - len(row))][start:] for row in body]
    repeat = any(len(set(row)) < len(row) for row in ticks)
    are_items = 2 * start < len(header) and not are_numbered_alike([*header[-2:], "item 0"])
    return start if repeat and are_items and any(_is_ticked(cell) for row in ticks for cell in row) else None


def _is_ticked(cell: str) -> bool:
    return bool(tick_value(cell)) or number_in(cell) > 0


def _column_of_lists(rows: Sequence[list[str]]) -> int | None:
    """Return the one column whose cells each list the items of a basket, if the table has such a column."""
    if not rows or len(set(map(len, rows))) > 2:
        return None

    def holds_lists(cells: list[str]) -> bool:
        marked = sum(
            not looks_numeric(cell) and bool(LIST_MARK.search(cell) or cell[:1] in ("[", "{"))
            for cell in cells
        )
        items = [item for cell in set(cells) for item in split_list(cell)]
        return marked >= _MANY_LISTS * len(rows) and len(set(items)) < len(items)  # the items recur

    columns = [at for at in range(max(map(len, rows))) if holds_lists(column_of(rows, at))]
    return columns[0] if len(columns) == 1 else None


def _count_leading_columns(rows: Rows, header: list[str], reading: Reading) -> int:
    """Count the columns before the items, which give a basket's number, date or size, and note them."""
    count = 0
    while len(cells := column_of(rows, count)) == len(rows) > 1 and max(map(len, rows)) > count + 1:
        is_apart = {cell for row in rows for cell in row[count + 1 :]}.isdisjoint(cells)
        name = simplified(header[count]) if header else ""
        is_named = _BASKET_NAME.fullmatch(name) or _BUYER_NAME.fullmatch(name) or name == "column1"
        is_number = (len(cells) >= _FEWEST_ROWS and are_serial_numbers(cells)) or (
            header and names_codes(header[count])
        )
        is_size = all(
            cell == str(sum(map(bool, row[count + 1 :]))) for cell, row in zip(cells, rows, strict=True)
        )
        if not (is_named or (is_number and is_apart) or is_size or are_dates(cells)):
            break
        count += 1
    if count:
        left_out = header[:count] or distinct_names([], count)
        reading.note(
            f"Left out {counted(count, 'column')} of basket numbers, dates or sizes: "
            f"{examples_of(left_out)}.",
            code="unused-columns",
        )
    return count


def _co_occurrences(baskets: Iterable[list[str]], reading: Reading) -> Listing:
    from scipy.sparse import csr_array, triu

    if reading.rules.weight not in ("auto", None):
        raise InputError(
            f"Baskets have no column {quoted(reading.rules.weight)}: the weights count the baskets.",
            code="no-such-column",
        )
    contents = [items for basket in baskets if (items := list(dict.fromkeys(filter(None, basket))))]
    if not contents:
        raise Misfit("It has no items.", code="wrong-layout")
    reading.show(
        padded(
            contents[:PREVIEW_ROWS],
            [f"item {at + 1}" for at in range(max(map(len, contents[:PREVIEW_ROWS])))],
        )
    )
    positions, ids = pd.factorize(np.array([item for items in contents for item in items], object))
    sizes = np.array(list(map(len, contents)), np.int64)
    if min(int((sizes**2).sum()), len(ids) ** 2) > 2 * _MOST_PAIRS:
        raise InputError(
            f"The baskets hold more than the limit of {_MOST_PAIRS:,} pairs of items. The largest has "
            f"{sizes.max():,} items.",
            code="limit-exceeded",
        )
    incidence = csr_array((np.ones(len(positions)), positions, np.append(0, np.cumsum(sizes))))
    pairs = triu(incidence.T @ incidence, 1).tocoo()
    reading.note(
        f"Read {counted(len(contents), 'basket')}. The weight of two items is the number of baskets "
        "that hold both.",
        code="baskets",
    )
    return Listing(pd.DataFrame(index=pd.Index(ids, dtype=str)), pairs.row, pairs.col, pairs.data)
