"""Market baskets: two items are tied by the number of baskets that hold both.

A row usually lists the items of one basket. The same data also come as a column for each item with a tick
where it was bought, and as a ledger with a row for each item of each order.
"""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ...errors import InputError, counted, examples_of, quoted
from ..building import Listing
from ..reading import PREVIEW_ROWS, Reading
from ..tables.cells import (
    are_dates,
    are_numbered_alike,
    are_serial_numbers,
    column_of,
    is_gap,
    is_value,
    number_in,
)
from ..tables.columns import distinct_names, named_column, names_codes, padded, simplified
from ..tables.grid import MARK, SPELLED, Cells, kind_of_word
from ..tables.header import has_header, header_question
from ..tables.header_words import WIDEST_BARE_EDGE
from .edge_fit import declares_edges
from .fit import NO_FIT, Evidence, Fit, Misfit
from .list_rows import LIST_MARK, split_list, with_short_first_rows
from .lookalikes import with_lookalikes_settled

Rows = list[list[str]]

_BASKET_NAME = re.compile(
    r"(order|invoice|transaction|basket|receipt|cart|ticket|bill|t)(id|no|nr|number|num)?"
)
_ITEM_NAME = re.compile(r"(item|product|article|sku|stock|good)s?(id|no|code|name|description)?|description")
_MOSTLY_ITEMS = 0.5  # of the cells also stand elsewhere in a row, as dates and attributes do not
_MOST_PAIRS = 100_000_000  # counting more would take several GB
_FEWEST_ROWS = 4  # from which a column that names each row once is more than chance


def fit(table: Cells) -> Fit:
    if declares_edges(table) or len(table.rows) < 2:
        return NO_FIT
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
        are_lists = not is_headed or are_numbered_alike(table.rows[0][-2:])
        recur = recur and not all(map(is_value, column_of(rows, 0)))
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
    ledger = _ledger_columns(table, reading)
    is_headed = reading.header
    if is_headed is None:
        is_headed = ledger is not None or _heads_ticks(rows) or _has_header(table)
    reading.found |= {"format": "list of baskets", "header": str(is_headed)}
    body = rows[1:] if is_headed else with_short_first_rows(table, rows)
    names = distinct_names(first if is_headed else [], max(map(len, rows)))
    if ledger is not None:
        baskets = _from_ledger(body, names, ledger, reading)
    else:
        start = _count_leading_columns(body, names if is_headed else [], reading)
        baskets = [row[start:] for row in body]
        if is_headed and _are_ticks(baskets):
            baskets = [
                [name for name, cell in zip(names[start:], row, strict=False) if _is_ticked(cell)]
                for row in baskets
            ]
        elif not table.holds_lists and max(map(len, baskets), default=0) == 1:
            baskets = [split_list(row[0]) if row and LIST_MARK.search(row[0]) else row for row in baskets]
    return with_lookalikes_settled(_co_occurrences(baskets, reading), reading)


def _heads_ticks(rows: Rows) -> bool:
    return not all(map(is_value, rows[0][1:])) and _are_ticks([row[1:] for row in rows[1:]])


def _has_header(table: Cells) -> bool:
    """Most files of baskets have no header, and a first basket of rare items is no reason to doubt that."""
    first = table.rows[0]
    if all(
        _BASKET_NAME.fullmatch(simplified(cell)) or _ITEM_NAME.fullmatch(simplified(cell)) for cell in first
    ):
        return True
    is_headed = has_header(table, "list")
    if is_headed is None and len(first) == table.widest and not are_numbered_alike(first[-2:]):
        raise header_question(first, "a basket of items that appear nowhere else")
    return is_headed or (is_headed is None and are_numbered_alike(first[-2:]))


def _ledger_columns(table: Cells, reading: Reading) -> tuple[int, int] | None:
    """Return the columns of the order and the item, if the table has a row for each item of an order."""
    first = table.rows[0]
    names = distinct_names(first, table.widest)
    reading.choices |= dict.fromkeys(("source", "target"), tuple(names))
    if reading.source is not None and reading.target is not None:
        if simplified(reading.source) not in map(simplified, names):
            names = distinct_names([], table.widest)
            reading.header = bool(reading.header)
        order, item = (
            named_column(names, reading.source, "basket"),
            named_column(names, reading.target, "item"),
        )
        return names.index(str(order)), names.index(str(item))
    orders = [at for at, name in enumerate(first) if _BASKET_NAME.fullmatch(simplified(name))]
    items = [at for at, name in enumerate(first) if _ITEM_NAME.fullmatch(simplified(name))]
    cells = column_of(table.rows[1:], orders[0]) if orders else []
    if len(set(cells)) == len(cells):
        return None
    if not items and len(first) != 2:
        raise InputError(
            f"Several rows have the same {quoted(first[orders[0]])}, so each seems to hold one item.",
            code="which-ends",
            advice="Set {option:source,target} to the columns of the basket and the item.",
            answers={
                f"The items are in {quoted(name)}": {"source": names[orders[0]], "target": name}
                for at, name in enumerate(names)
                if at != orders[0]
            },
        )
    return orders[0], items[0] if items else 1 - orders[0]


def _from_ledger(rows: Rows, names: list[str], columns: tuple[int, int], reading: Reading) -> Rows:
    order, item = columns
    reading.found |= {"source": names[order], "target": names[item]}
    reading.note(
        f"Rows with the same {quoted(names[order])} are one basket, of the items in {quoted(names[item])}.",
        code="chosen-ends",
    )
    reading.note_unused("column", (name for at, name in enumerate(names) if at not in columns))
    baskets: dict[str, list[str]] = {}
    complete = [row for row in rows if len(row) > max(columns) and row[order] and row[item]]
    for row in complete:
        baskets.setdefault(row[order], []).append(row[item])
    if skipped := len(rows) - len(complete):
        reading.note(f"Skipped {counted(skipped, 'row')} without a basket or an item.", code="skipped-rows")
    return list(baskets.values())


def _count_leading_columns(rows: Rows, header: list[str], reading: Reading) -> int:
    """Count the columns before the items, which give a basket's number, date or size, and note them."""
    count = 0
    while len(cells := column_of(rows, count)) == len(rows) > 1 and max(map(len, rows)) > count + 1:
        later = {cell for row in rows for cell in row[count + 1 :]}
        name = header[count] if header else ""
        is_named = bool(_BASKET_NAME.fullmatch(simplified(name))) or (
            names_codes(name) and later.isdisjoint(cells)
        )
        is_number = are_serial_numbers(cells) and len(cells) >= _FEWEST_ROWS
        is_number = is_number and (later.isdisjoint(cells) or _are_ticks([row[count + 1 :] for row in rows]))
        is_size = all(
            cell == str(sum(map(bool, row[count + 1 :]))) for cell, row in zip(cells, rows, strict=True)
        )
        if not (is_named or is_number or is_size or are_dates(cells) or (header and name == "column 1")):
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


def _are_ticks(rows: Rows) -> bool:
    """Whether the cells say how many of each column's item were bought, and do not name items."""
    cells = {cell for row in rows for cell in row}
    if not rows or not all(map(is_value, cells)):
        return False
    # Numbered items do not repeat within a basket, and ticks and counts do.
    return any(len(set(row)) < len(row) for row in rows) and not all(map(is_gap, cells))


def _is_ticked(cell: str) -> bool:
    return kind_of_word(cell) == MARK or SPELLED.get(cell.casefold(), number_in(cell)) > 0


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
