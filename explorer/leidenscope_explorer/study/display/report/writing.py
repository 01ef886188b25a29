"""Exporting results as one HTML file that needs nothing else, for people who do not have the program.

This module fills the template `report.html` with the results as JSON, and `report.js` draws them from that.
"""

import json
import math
from collections.abc import Collection
from html import escape
from string import Template
from typing import Any

import numpy as np
from numpy.typing import NDArray

import leidenscope as ls
from leidenscope.errors import counted
from leidenscope.messages import find_message
from leidenscope.plotting.picture import Appearance, NetworkPicture
from leidenscope.plotting.scene import Points, Scene, Surface
from leidenscope.plotting.surface import BORDER_COLOR, WALL_COLOR, png_data_url
from leidenscope.settings import STEERING, for_readers

from ....assets import read_asset
from ...numbers import format_number, format_score
from ...state.dataset import Dataset
from ...state.ranges import sizes_by
from ...state.result import AMI_TITLE, SIZES_TITLE, MeasuredResult, SearchResult
from ..members import node_columns
from .rules import notes_to_share, stated_rules

_MAX_EDGES = 30_000  # that the web page draws
COORDINATES = "x and y, as the nodes' places"  # stands for those columns among the ones to share


def shareable_columns(dataset: Dataset) -> list[str]:
    """Return the names of the node columns that a user may add to the web page, beyond the labels."""
    names = list(map(str, node_columns(dataset)))
    return [*names, COORDINATES] if _has_private_coordinates(dataset) else names


def _has_private_coordinates(dataset: Dataset) -> bool:
    """Whether the nodes have coordinates that could say something, such as where a customer lives.

    Those of regions in a standard brain do not.
    """
    node_info = dataset.plot_data.node_info
    return node_info.points is not None and node_info.atlas is None and not node_info.has_brain_outline


def report_file(
    dataset: Dataset,
    results: dict[str, SearchResult],
    reference: ls.Partition | None,
    scene: Scene | None,
    appearance: Appearance,
    shared: Collection[str] = (),
) -> bytes:
    """Return the web page for `results`, which are keyed by their titles.

    The page holds each node's label, and of the `shareable_columns` only those named in `shared`. Nothing
    that would give away another column is included either: neither dots sized by it, nor its sums, nor a
    layout by its coordinates. Where `scene` cannot be used, the nodes are grouped by community.
    """
    plot_data, columns = dataset.plot_data, node_columns(dataset)
    first = next(iter(results.values()))
    results = {
        title: each if each is first else each.beside(first.coloring) for title, each in results.items()
    }
    scene = _usable_scene(dataset, scene, first, shared)
    sizes = appearance.sizes if appearance.size_column is None or appearance.size_column in shared else None
    edges = _edges_to_draw(dataset, scene, appearance.edges)
    network = dataset.network
    size = f"{counted(network.n_nodes, 'node')} and {counted(network.n_edges, 'edge')}"
    data = {
        "about": f"{size}." if scene.surface else f"{size}; {len(edges):,} drawn.",
        "names": plot_data.node_info.names.tolist(),
        "columns": [
            [str(name), values.astype("string").fillna("").tolist()]
            for name, values in columns.items()
            if str(name) in shared
        ],
        "ranked": plot_data.by_strength.tolist(),
        "sizes": None if sizes is None else sizes.round(2).tolist(),
        "points": _points_data(scene.points),
        "outlines": [_points_data(outline) for outline in scene.outlines],
        "surface": scene.surface and _surface_data(scene.surface),
        "marks": list(zip(scene.direction_letters, _points_data(scene.letter_positions()), strict=True)),
        "edges": edges.ravel().tolist(),
        "within": appearance.edges == "within",
        "results": [
            _result_data(dataset, title, result, reference, scene, appearance, shared)
            for title, result in results.items()
        ],
    }
    parts = {f"report_{kind}": read_asset(f"study/display/report/report.{kind}") for kind in ("css", "js")}
    # With no "<" in it, no text of the user's can end the script element.
    as_json = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    page = Template(read_asset("study/display/report/report.html"))
    text = page.substitute(parts, title=escape(dataset.origin.title), version=ls.__version__, data=as_json)
    return text.encode(errors="replace")


def _edges_to_draw(dataset: Dataset, scene: Scene, chosen: str) -> NDArray[Any]:
    """Return the two ends of each edge to draw. Of too many, take the strongest, and then an even sample."""
    plot_data = dataset.plot_data
    if chosen != "none" and len(plot_data.ends) > _MAX_EDGES:
        chosen = "strongest"
    edges = plot_data.edges_to_draw(scene, chosen)
    stride = max(math.ceil(len(edges) / _MAX_EDGES), 1)
    return edges[::stride]


def _usable_scene(
    dataset: Dataset, scene: Scene | None, result: SearchResult, shared: Collection[str]
) -> Scene:
    """Return the page's scene, or a grouped one if that is missing, has no dots, or reveals coordinates."""
    if scene is not None and not scene.is_matrix and not scene.ties:
        is_computed = scene.view_key in ("force", "grouped")
        if is_computed or COORDINATES in shared or not _has_private_coordinates(dataset):
            return scene
    grouped = dataset.plot_data.scene("grouped", "both", result.partition.labels, None, result.coloring)
    assert grouped is not None
    return grouped


def _points_data(points: Points) -> list[list[float] | None]:
    """Return points as short numbers for JSON, with None for a node that has no place."""
    return [None if math.isnan(x) else [float(f"{x:.7g}"), float(f"{y:.7g}")] for x, y in points.tolist()]


def _surface_data(surface: Surface) -> dict[str, Any]:
    return {
        "shapes": [shape.round(2).tolist() for shape in surface.shapes],
        "nodes": surface.nodes.tolist(),
        "shadings": [[*map(float, place), png_data_url(image)] for place, image in surface.shadings],
        "wall": WALL_COLOR,
        "border": BORDER_COLOR,
    }


def _community_titles(result: MeasuredResult) -> list[str]:
    """Return each community's name, or else its number and central members. Sizes have their own column."""
    titles, names = result.community_names(), result.shown_names
    for community, members in enumerate(result.central_members()):
        if members and community not in names:
            titles[community] = f"{result.coloring.slots[community]} · {members}"
    return titles


def _result_data(
    dataset: Dataset,
    title: str,
    result: SearchResult,
    reference: ls.Partition | None,
    scene: Scene,
    appearance: Appearance,
    shared: Collection[str],
) -> dict[str, Any]:
    """Return what `report.js` needs to show one result."""
    partition = result.partition
    measured = MeasuredResult.of(dataset, result, plain=partition, reference=reference)
    settings = for_readers(result.settings)
    figures = measured.main_numbers(partition)
    if measured.ami is not None:
        figures[AMI_TITLE] = format_score(measured.ami)
    column, count, notes = (
        result.settings["node_sizes"],
        len(partition.sizes),
        notes_to_share(partition, shared),
    )
    if column is not None and column not in shared:
        # The sum of a community of one is that node's own value. The notes may quote sums too.
        column, settings = None, settings | {"node_sizes": "a node column that is not included"}
        members = np.bincount(partition.labels + 1)[1:]
        figures[SIZES_TITLE] = f"{format_number(members.min())} to {format_number(members.max())}"
        notes = ["The range bounds the sum of a node column. The sizes shown here count nodes."]
        if not partition.in_range:
            is_out_of_range = find_message(partition.broken_rules, "out-of-range") is not None
            notes.append(
                "Some communities are out of range." if is_out_of_range else "A limit or a rule is not met."
            )
    unit = "in nodes" if column is None else f"sum of {column}"
    figures = {f"{name}, {unit}" if name == SIZES_TITLE else name: value for name, value in figures.items()}
    # The modulo turns the label -1 into `count`, so that the unassigned nodes come last.
    sums = np.bincount(partition.labels % (count + 1), sizes_by(partition.network, column))
    grouped = _usable_scene(dataset, None, result, shared) if scene.layout == "grouped" else None
    picture = NetworkPicture.of_whole_scene(
        dataset.plot_data, grouped or scene, measured.node_colors(), appearance
    )
    return {
        "title": title,
        "figures": figures,
        "notes": notes,
        "rules": stated_rules(partition, shared),
        "settings": {
            name: value for name, value in settings.items() if value is not None and name not in STEERING
        }
        | result.adjustments.non_default()
        | {"result": result.found_by},
        "labels": partition.labels.tolist(),
        "order": np.argsort(-measured.centrality, kind="stable").tolist(),
        "colors": result.coloring.colors.tolist(),
        "names": _community_titles(measured),
        "unit": None if column is None else unit[0].upper() + unit[1:],
        "sums": [format_number(size) for size in sums.tolist()],
        "points": grouped and _points_data(grouped.points),
        "bounds": [float(side) for side in picture.view],
        "anchors": picture.name_anchors(),
    }
