"""The roster as a figure to print: a card for each community, which lists its members."""

import io
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..errors import InputError, counted
from ..feasibility import format_size
from ..io.roster import Group, Roster, has_start
from ..partition import Partition
from .colors import UNASSIGNED_COLOR
from .labels import shortened

# Beyond these, the names would be too small to read on any sheet of paper.
_MAX_NODES, _MAX_COMMUNITIES = 1500, 150
# Lengths are in inches. Five columns and three rows of ten members fit a page of A4 or Letter on its side.
_COLUMN_WIDTH, _LINE, _GAP, _PADDING, _BAR, _MARK_WIDTH = 2.0, 0.155, 0.12, 0.08, 0.06, 0.13
_MIN_COLUMNS, _PAGE_SHAPE = 5, 1.4  # the page's width over its height
_MAX_LINES = 25  # a community with more members gets further columns
_MAX_PIXELS = 16e6
_NAME_POINTS, _MEMBER_POINTS, _REMARK_POINTS = 10, 8, 7
_TEXT_COLOR, _REMARK_COLOR, _FRAME_COLOR, _WARNING_COLOR = "#1d2329", "#5f6670", "#d5d9de", "#b3261e"
_MOVED, _NEW = "→", "+"  # marks that also show in black and white
_POINTS_PER_INCH = 72


class _Card(NamedTuple):
    """A community's place: its top left corner with y running down, its columns of names, and its height."""

    group: Group
    left: float
    top: float
    n_columns: int
    height: float

    @property
    def width(self) -> float:
        return self.n_columns * (_COLUMN_WIDTH + _GAP) - _GAP


def why_too_large(partition: Partition) -> str:
    """Return why a partition's roster cannot be a figure, or nothing if it can."""
    if partition.network.n_nodes <= _MAX_NODES and len(partition.sizes) <= _MAX_COMMUNITIES:
        return ""
    return (
        f"A figure of the roster holds at most {_MAX_NODES:,} nodes in {_MAX_COMMUNITIES} communities. "
        "The roster's sheet lists any number."
    )


def draw_roster(roster: Roster, colors: Sequence[str], format: str, provenance: Mapping[str, Any]) -> bytes:
    """Return the content of a "png" or "svg" file. `colors` has one for each community.

    Raises:
        InputError: There are too many nodes or communities.
    """
    if reason := why_too_large(roster.partition):
        raise InputError(reason, code="limit-exceeded")
    from .figure import DOTS_PER_INCH, figure_saved_to  # here, because Matplotlib is slow to import

    lines = _heading(roster)
    cards = _laid_out(roster, top=len(lines) * 1.25 * _LINE + _GAP)
    width = max(card.left + card.width for card in cards)
    height = max(card.top + card.height for card in cards)
    stream, dots_per_inch = io.BytesIO(), min(DOTS_PER_INCH, math.sqrt(_MAX_PIXELS / (width * height)))
    with figure_saved_to(stream, format, (width, height), provenance, dots_per_inch) as figure:
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0), autoscale_on=False)
        axes.set_axis_off()
        for number, (text, color) in enumerate(lines):
            _write(axes, 0, (1.25 * number + 0.5) * _LINE, text, _MEMBER_POINTS + 1, color=color)
        for card in cards:
            _draw_card(axes, roster, card, [*colors, UNASSIGNED_COLOR][card.group.label])
    return stream.getvalue()


def _heading(roster: Roster) -> list[tuple[str, str]]:
    """Return the lines above the cards, each with its colour: the counts, the key, and any broken rules."""
    partition = roster.partition
    communities = counted(len(partition.sizes), "community", "communities")
    parts = [f"{counted(partition.network.n_nodes, 'node')} in {communities}"]
    if has_start(partition):
        parts.append(f"{_MOVED} {len(roster.origins):,} moved" if roster.origins else "none moved")
    if roster.new_nodes:
        parts.append(f"{_NEW} {len(roster.new_nodes):,} new")
    room = _MIN_COLUMNS * _COLUMN_WIDTH
    broken = [(_fitted(line, room, _MEMBER_POINTS + 1), _WARNING_COLOR) for line in partition.broken_rules]
    return [("   ·   ".join(parts), _TEXT_COLOR), *broken]


def _laid_out(roster: Roster, top: float) -> list[_Card]:
    """Place the cards in rows, on a page that grows in both directions with the number of lines."""
    n_header_lines = _header_height(roster) / _LINE
    n_lines = sum(len(group.members) + n_header_lines for group in roster.groups)
    n_columns = max(_MIN_COLUMNS, round(math.sqrt(_PAGE_SHAPE * n_lines * _LINE / _COLUMN_WIDTH)))
    rows: list[list[tuple[Group, int]]] = [[]]
    for group in roster.groups:
        span = min(math.ceil(len(group.members) / _MAX_LINES), n_columns)
        if sum(taken for _, taken in rows[-1]) + span > n_columns:
            rows.append([])
        rows[-1].append((group, span))
    cards = []
    for row in rows:
        longest = max(math.ceil(len(group.members) / span) for group, span in row)
        left, height = 0.0, _header_height(roster) + longest * _LINE + _PADDING
        for group, span in row:
            cards.append(_Card(group, left, top, span, height))
            left += cards[-1].width + _GAP
        top += height + _GAP
    return cards


def _header_height(roster: Roster) -> float:
    """The room for a card's coloured bar, its name, and a line for every two sums."""
    return _BAR + 2 * _PADDING + (1.2 + math.ceil(len(roster.summed) / 2)) * _LINE


def _draw_card(axes: Any, roster: Roster, card: _Card, color: str) -> None:
    from matplotlib.patches import Rectangle

    group, corner, header = card.group, (card.left, card.top), _header_height(roster)
    for height, style in (
        (header - _PADDING / 2, {"facecolor": color, "alpha": 0.14}),
        (card.height, {"fill": False, "edgecolor": _FRAME_COLOR, "linewidth": 0.6}),
        (_BAR, {"facecolor": color}),
    ):
        axes.add_patch(Rectangle(corner, card.width, height, clip_on=False, **style))
    left, room = card.left + _PADDING, card.width - 2 * _PADDING
    y, count = card.top + _BAR + _PADDING + 0.5 * _LINE, f"{len(group.members):,}"
    name = _fitted(group.name, room - _width_of(count, _NAME_POINTS) - _PADDING, _NAME_POINTS, "bold")
    _write(axes, left, y, name, _NAME_POINTS, fontweight="bold")
    _write(axes, left + room, y, count, _NAME_POINTS, ha="right")
    for at, (column, total) in enumerate(zip(roster.summed, group.sums, strict=True)):
        line, side = divmod(at, 2)
        share = room if at == len(group.sums) - 1 and not side else room / 2
        number = f" {format_size(total)}"
        title = _fitted(
            column.title, share - _width_of(number, _REMARK_POINTS) - _PADDING / 2, _REMARK_POINTS
        )
        place = (left + side * room, y + (1.15 + line) * _LINE)
        _write(axes, *place, title + number, _REMARK_POINTS, color=_REMARK_COLOR, ha=("left", "right")[side])
    n_lines = math.ceil(len(group.members) / card.n_columns)
    for at, node in enumerate(group.members):
        across, down = divmod(at, n_lines)
        _draw_member(
            axes,
            roster,
            node,
            left + across * (_COLUMN_WIDTH + _GAP),
            card.top + header + (down + 0.5) * _LINE,
        )


def _draw_member(axes: Any, roster: Roster, node: int, left: float, y: float) -> None:
    """Write a member's name, and on its right any counted category and where it comes from."""
    right, change = left + _COLUMN_WIDTH - 2 * _PADDING, roster.change_of(node)
    if change:
        _write(axes, left, y, _MOVED if node in roster.origins else _NEW, _MEMBER_POINTS, fontweight="bold")
    if roster.origins or roster.new_nodes:
        left += _MARK_WIDTH
    categories = [column.category for column in roster.summed if column.category and column.values[node]]
    remark, weight = ", ".join(filter(None, [*categories, change])), "bold" if change else "normal"
    name = _fitted(roster.node_names[node], right - left, _MEMBER_POINTS, weight)
    _write(axes, left, y, name, _MEMBER_POINTS, fontweight=weight)
    if remark := _fitted(
        remark, right - left - _width_of(name, _MEMBER_POINTS, weight) - _PADDING, _REMARK_POINTS
    ):
        _write(axes, right, y, remark, _REMARK_POINTS, color=_REMARK_COLOR, ha="right")


def _write(axes: Any, x: float, y: float, text: str, points: float, **style: Any) -> None:
    axes.text(x, y, text, fontsize=points, va="center_baseline", **{"color": _TEXT_COLOR} | style)


def _width_of(text: str, points: float, weight: str = "normal") -> float:
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    font = FontProperties(size=points, weight=weight)
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0] / _POINTS_PER_INCH


def _fitted(text: str, room: float, points: float, weight: str = "normal") -> str:
    """Return the text on one line, cut off to take at most `room`. It is empty if not even a letter fits."""
    length = len(text)
    while length > 0 and (width := _width_of(shortened(text, length), points, weight)) > room:
        length = min(length - 1, int(length * room / width) + 1)
    return shortened(text, length) if length > 1 or length == len(text) else ""
