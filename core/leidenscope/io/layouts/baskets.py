"""Reads market baskets: two items are tied by the number of baskets that hold both.

A row usually lists the items of one basket. The same data also come in wide form, with a column for each item
and a tick where it was bought, and in long form, with a row for each item of each order.
"""

import re
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from ...errors import InputError, counted, examples_of, quoted
from ..context import PREVIEW_ROWS, ReadContext
from ..listing import Listing
from ..tables.cells import (
    are_dates,
    are_numbered_alike,
    are_serial_numbers,
    column_of,
    is_value,
    number_in,
    rows_below_header,
)
from ..tables.columns import (
    UNNAMED_FIRST_COLUMN,
    distinct_names,
    is_id_name,
    is_time_name,
    padded_frame,
    require_column,
    simplify_name,
)
from ..tables.grid import TableLike
from ..tables.header import has_header, header_question
from ..tables.header_words import WEIGHTED_EDGE_WIDTH, Row
from ..tables.numbers import looks_numeric
from ..tables.ticks import tick_value
from .edge_fit import declares_edges
from .fit import NO_FIT, Evidence, LayoutFit, WrongLayoutError
from .list_rows import LIST_MARK, is_bracketed, restore_short_first_rows, split_list
from .lookalikes import handle_lookalikes

_ID_SUFFIX = "(id|no|nr|number|num)?"
_BASKET_NAME = re.compile("(order|invoice|transaction|basket|receipt|cart|ticket|bill)" + _ID_SUFFIX + "|tid")
_BUYER_NAME = re.compile("(customer|member|client|user|shopper|household)" + _ID_SUFFIX)
_ITEM_NAME = re.compile("(item|product|article|sku|stock|good)s?(id|no|code|name|description)?|description")
_MIN_MOVING_SHARE = 0.5  # of a column's cells stand in other columns too if they are items, and not dates
_MIN_LIST_SHARE = 0.25  # of a column's cells have a comma if they are lists; fewer are names that have one
_MAX_PAIRS = 100_000_000  # counting more would take several GB
_MIN_ROWS = 4  # from which a pattern in a column is more than chance


def assess(table: TableLike) -> LayoutFit:
    """Say how well the table fits the layout of baskets."""
    if declares_edges(table) or len(table.rows) < 2:
        return NO_FIT
    first, rest = table.rows[0], table.rows[1:]
    if len(first) > WEIGHTED_EDGE_WIDTH and (first_tick := _first_tick_column(table.rows)) is not None:
        # Other layouts account for 1 and 0, but they would take Weka's `t` for a node.
        has_words = first_tick == 0 and not all(map(is_value, column_of(rest, 0)))
        is_likely = has_words or _BASKET_NAME.fullmatch(simplify_name(first[0])) is not None
        return LayoutFit(
            Evidence.LIKELY if is_likely else Evidence.POSSIBLE, "each column may stand for an item"
        )
    column = _column_of_lists(rest)
    if column in (0, 1):
        are_bracketed = all(map(is_bracketed, column_of(rest, column)))
        return LayoutFit(Evidence.LIKELY if are_bracketed else Evidence.POSSIBLE, "a column lists items")
    return _assess_rows_of_items(table)


def _assess_rows_of_items(table: TableLike) -> LayoutFit:
    """Say how likely it is that each row is a basket with one item in each cell."""
    is_headed = has_header(table, "list") is True
    rows = [list(filter(None, row)) for row in rows_below_header(table.rows, is_headed)]
    later = [cell for row in rows for cell in row[2:]]
    if not later or any(len(set(row)) < len(row) for row in rows if all(map(is_value, row))):
        return NO_FIT
    lengths, edge_columns = set(map(len, rows)), range(WEIGHTED_EDGE_WIDTH)
    items_recur = all(_stand_elsewhere_too(rows, at) for at in edge_columns)
    if all(map(is_value, later)):
        # Rows of two or three numbers are edges, some of them with a weight.
        are_whole_numbers = all(cell.isdecimal() for row in rows for cell in row)
        are_lists = are_whole_numbers and len(lengths) > 2 and max(lengths) > WEIGHTED_EDGE_WIDTH
    else:
        are_lists = not is_headed or are_numbered_alike(table.rows[0][-2:])
        items_recur = items_recur and not any(all(map(is_value, column_of(rows, at))) for at in edge_columns)
    if are_lists and items_recur:
        return LayoutFit(Evidence.LIKELY, "the same items stand anywhere in its rows")
    if are_lists and len(lengths) > 1:
        return LayoutFit(Evidence.POSSIBLE, "each row may list the items of one")
    return NO_FIT


def _stand_elsewhere_too(rows: list[Row], position: int) -> bool:
    """Whether most cells at this position are also found at other positions, as items are."""
    cells = column_of(rows, position)
    elsewhere = {cell for row in rows for at, cell in enumerate(row) if at != position}
    return sum(cell in elsewhere for cell in cells) >= _MIN_MOVING_SHARE * len(cells)


def read(table: TableLike, context: ReadContext) -> Listing:
    """Find the baskets in any of the three forms, and count how many hold each pair of items."""
    rows, first = table.all_rows(), table.rows[0]
    first_tick = None if context.header is False else _first_tick_column(rows)
    is_headed = context.header
    if is_headed is None:
        is_named = context.source is not None and simplify_name(context.source) in map(simplify_name, first)
        is_headed = is_named or first_tick is not None or _has_header(table)
    context.found |= {"format": "list of baskets", "header": str(is_headed)}
    body = rows[1:] if is_headed else restore_short_first_rows(table, rows)
    names = distinct_names(first if is_headed else [], max(map(len, [first, *body])))
    context.choices |= dict.fromkeys(("source", "target"), tuple(names))
    if (long_form := _long_form_columns(body, names, context)) is not None:
        baskets = _group_long_form(body, names, *long_form, context)
    elif first_tick is not None:
        context.note_unused("column", names[:first_tick])
        items = names[first_tick:]
        baskets = [
            [item for item, cell in zip(items, row[first_tick:], strict=False) if _is_ticked(cell)]
            for row in body
        ]
    elif (column := _column_of_lists(rows_below_header(table.rows, is_headed))) is not None:
        context.note_unused(
            "column", (name for at, name in enumerate(names[: table.n_columns]) if at != column)
        )
        if table.holds_lists:  # a DataFrame's lists are spread over several cells already
            n_after = len(first) - column - 1
            baskets = [row[column : len(row) - n_after] for row in body]
        else:
            baskets = [split_list(row[column] if column < len(row) else "") for row in body]
    else:
        start = _count_leading_columns(body, names if is_headed else [], context)
        baskets = [row[start:] for row in body]
    return handle_lookalikes(_co_occurrences(baskets, context), context)


def _has_header(table: TableLike) -> bool:
    """Whether the first row is a header.

    Most files of baskets have none, and a first basket of rare items is no reason to doubt that.
    """
    first = table.rows[0]
    if any(
        pattern.fullmatch(simplify_name(cell)) for cell in first for pattern in (_BASKET_NAME, _ITEM_NAME)
    ):
        return not any(cell in row for cell in first if cell for row in table.rows[1:])
    is_headed = has_header(table, "list")
    if is_headed is not None:
        return is_headed
    if are_numbered_alike(first[-2:]):
        return True
    if len(first) == table.n_columns:
        raise header_question(first, "a basket of items that appear nowhere else")
    return False


def _long_form_columns(
    rows: list[Row], names: list[str], context: ReadContext
) -> tuple[list[int], int] | None:
    """Return the columns that tell the baskets apart and that of the item, if each row holds one item."""
    if context.source is not None and context.target is not None:
        basket, item = (
            require_column(names, context.source, "basket"),
            require_column(names, context.target, "item"),
        )
        return [names.index(str(basket))], names.index(str(item))

    def matching(pattern: re.Pattern[str]) -> list[int]:
        return [at for at, name in enumerate(names) if pattern.fullmatch(simplify_name(name))]

    keys, items = matching(_BASKET_NAME)[:1], matching(_ITEM_NAME)
    if not keys and items and (buyers := matching(_BUYER_NAME)):  # what one buyer bought on one day
        keys = [buyers[0], *(at for at, name in enumerate(names) if is_time_name(name))]
    if not keys and len(names) == 2 and len(rows) >= _MIN_ROWS and all(len(row) == 2 for row in rows):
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
    if items:
        return keys, items[0]
    return keys, 1 - keys[0]  # the other of the two columns


def _group_long_form(
    rows: list[Row], names: list[str], keys: list[int], item: int, context: ReadContext
) -> list[Row]:
    """Gather the items of the rows that agree in the columns `keys`."""
    context.found |= {"source": names[keys[0]], "target": names[item]}
    same = " and ".join(quoted(names[at]) for at in keys)
    context.note(
        f"Rows with the same {same} are one basket, of the items in {quoted(names[item])}.",
        code="chosen-ends",
    )
    context.note_unused("column", (name for at, name in enumerate(names) if at not in (*keys, item)))
    baskets: dict[tuple[str, ...], list[str]] = {}
    complete_rows = [row for row in rows if len(row) > max(*keys, item) and row[keys[0]] and row[item]]
    for row in complete_rows:
        baskets.setdefault(tuple(row[at] for at in keys), []).append(row[item])
    if skipped := len(rows) - len(complete_rows):
        context.note(f"Skipped {counted(skipped, 'row')} without a basket or an item.", code="skipped-rows")
    return list(baskets.values())


def _first_tick_column(rows: list[Row]) -> int | None:
    """If the header names the items and the cells say which were bought, return the first such column."""
    header, body = rows[0], rows[1:]

    def holds_ticks(at: int) -> bool:
        cells = column_of(body, at)
        is_label = (
            not header[at] or is_id_name(header[at]) or _BASKET_NAME.fullmatch(simplify_name(header[at]))
        )
        is_serial = len(cells) >= _MIN_ROWS and are_serial_numbers(cells)
        if is_label or looks_numeric(header[at]) or is_serial:
            return False
        return all(cell.removesuffix(".0").isdecimal() or tick_value(cell) is not None for cell in set(cells))

    start = len(header)
    while start > 0 and holds_ticks(start - 1):
        start -= 1
    # Numbered items do not repeat within a basket, and ticks and counts do.
    ticks = [[*row, *[""] * (len(header) - len(row))][start:] for row in body]
    cells_repeat = any(len(set(row)) < len(row) for row in ticks)
    # Columns such as `Item 1` and `Item 2` hold items, and are not items themselves.
    are_items = start < len(header) / 2 and not are_numbered_alike([*header[-2:], "item 0"])
    return (
        start
        if cells_repeat and are_items and any(_is_ticked(cell) for row in ticks for cell in row)
        else None
    )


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
        return marked >= _MIN_LIST_SHARE * len(rows) and len(set(items)) < len(items)  # the items recur

    columns = [at for at in range(max(map(len, rows))) if holds_lists(column_of(rows, at))]
    return columns[0] if len(columns) == 1 else None


def _count_leading_columns(rows: list[Row], header: list[str], context: ReadContext) -> int:
    """Count the columns before the items, which give a basket's number, date or size, and note them."""
    count = 0
    while len(cells := column_of(rows, count)) == len(rows) > 1 and max(map(len, rows)) > count + 1:
        is_apart = {cell for row in rows for cell in row[count + 1 :]}.isdisjoint(cells)
        name = simplify_name(header[count]) if header else ""
        is_named = (
            _BASKET_NAME.fullmatch(name)
            or _BUYER_NAME.fullmatch(name)
            or name == simplify_name(UNNAMED_FIRST_COLUMN)
        )
        is_serial = len(cells) >= _MIN_ROWS and are_serial_numbers(cells)
        is_number = is_serial or (header and is_id_name(header[count]))
        is_size = all(
            cell == str(sum(map(bool, row[count + 1 :]))) for cell, row in zip(cells, rows, strict=True)
        )
        if not (is_named or (is_number and is_apart) or is_size or are_dates(cells)):
            break
        count += 1
    if count:
        left_out = header[:count] or distinct_names([], count)
        context.note(
            f"Left out {counted(count, 'column')} of basket numbers, dates or sizes: "
            f"{examples_of(left_out)}.",
            code="unused-columns",
        )
    return count


def _co_occurrences(baskets: Iterable[list[str]], context: ReadContext) -> Listing:
    """Return an edge for each pair of items, weighted by the number of baskets that hold both."""
    from scipy.sparse import csr_array, triu

    if context.build_options.weight not in ("auto", None):
        raise InputError(
            f"Baskets have no column {quoted(context.build_options.weight)}: the weights count the baskets.",
            code="no-such-column",
        )
    contents = [items for basket in baskets if (items := list(dict.fromkeys(filter(None, basket))))]
    if not contents:
        raise WrongLayoutError("It has no items.", code="wrong-layout")
    shown = contents[:PREVIEW_ROWS]
    context.show(padded_frame(shown, [f"item {at + 1}" for at in range(max(map(len, shown)))]))
    positions, ids = pd.factorize(np.array([item for items in contents for item in items], object))
    sizes = np.array(list(map(len, contents)), np.int64)
    max_ordered_pairs = min(int((sizes**2).sum()), len(ids) ** 2)
    if max_ordered_pairs / 2 > _MAX_PAIRS:
        raise InputError(
            f"The baskets hold more than the limit of {_MAX_PAIRS:,} pairs of items. The largest has "
            f"{sizes.max():,} items.",
            code="limit-exceeded",
        )
    incidence = csr_array((np.ones(len(positions)), positions, np.append(0, np.cumsum(sizes))))
    pairs = triu(incidence.T @ incidence, 1).tocoo()
    context.note(
        f"Read {counted(len(contents), 'basket')}. The weight of two items is the number of baskets "
        "that hold both.",
        code="baskets",
    )
    return Listing(pd.DataFrame(index=pd.Index(ids, dtype=str)), pairs.row, pairs.col, pairs.data)
