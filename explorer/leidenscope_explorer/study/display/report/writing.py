"""The results as one HTML file that needs nothing else."""

import json
from collections.abc import Collection
from html import escape
from string import Template
from typing import Any

import numpy as np

import leidenscope as ls
from leidenscope.errors import counted
from leidenscope.plotting.picture import Appearance
from leidenscope.plotting.scene import Points, Scene
from leidenscope.plotting.surface import BORDER_COLOR, WALL_COLOR, Surface, as_address
from leidenscope.settings import for_readers

from ....assets import asset
from ...numbers import number, score
from ...state.dataset import Dataset
from ...state.ranges import sizes_by
from ...state.result import AGREEMENT, EXTREMES, MeasuredResult, SearchResult
from ..members import node_columns

_MOST_EDGES = 30_000
COORDINATES = "x and y, as the nodes' places"  # stands for those columns among the ones to share


def shareable_columns(dataset: Dataset) -> list[str]:
    """What a user may add to the web page, beyond the labels."""
    names = list(map(str, node_columns(dataset)))
    return [*names, COORDINATES] if _has_private_places(dataset) else names


def _has_private_places(dataset: Dataset) -> bool:
    """Whether the nodes have coordinates that could say something, such as where a customer lives.

    The places of regions in a standard brain do not.
    """
    places = dataset.geometry.places
    return places.points is not None and places.atlas is None and not places.has_outline


def report_file(
    dataset: Dataset,
    results: dict[str, SearchResult],
    reference: ls.Partition | None,
    scene: Scene | None,
    appearance: Appearance,
    shared: Collection[str] = (),
) -> bytes:
    """Write the web page for `results`, which are keyed by their titles.

    The page holds each node's label, and of the `shareable_columns` only those named in `shared`. Nothing
    that would give away another column is included either: neither dots sized by it, nor its sums, nor a
    layout by its coordinates. Where `scene` cannot be used, the nodes are grouped by community.
    """
    geometry, columns = dataset.geometry, node_columns(dataset)
    scene = _usable_scene(dataset, scene, next(iter(results.values())), shared)
    sizes = appearance.sizes if appearance.size_column is None or appearance.size_column in shared else None
    kind = (
        "strongest" if appearance.edges != "none" and len(geometry.ends) > _MOST_EDGES else appearance.edges
    )
    ends = geometry.edges_in(scene, kind)
    shown = ends[:: -(-len(ends) // _MOST_EDGES) or 1]
    network, is_grouped = dataset.network, scene.frame == "grouped"
    size = f"{counted(network.n_nodes, 'node')} and {counted(network.n_edges, 'edge')}"
    data = {
        "about": f"{size}." if scene.surface else f"{size}; {len(shown):,} drawn.",
        "names": geometry.places.names.tolist(),
        "columns": [
            [str(name), values.astype("string").fillna("").tolist()]
            for name, values in columns.items()
            if str(name) in shared
        ],
        "ranked": geometry.by_strength.tolist(),
        "sizes": None if sizes is None else sizes.round(2).tolist(),
        "points": _listed(scene.points),
        "outlines": [_listed(outline) for outline in scene.outlines],
        "surface": scene.surface and _surface(scene.surface),
        "marks": list(zip(scene.marks, _listed(scene.mark_places()), strict=True)),
        "bounds": [float(side) for side in scene.bounds],
        "edges": shown.ravel().tolist(),
        "within": appearance.edges == "within",
        "results": [
            _result(dataset, title, found, reference, is_grouped, shared) for title, found in results.items()
        ],
    }
    parts = {f"report_{kind}": asset(f"study/display/report/report.{kind}") for kind in ("css", "js")}
    # With no "<" in it, no text of the user's can end the script element.
    listed = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    page = Template(asset("study/display/report/report.html"))
    text = page.substitute(parts, title=escape(dataset.origin.title), version=ls.__version__, data=listed)
    return text.encode(errors="replace")


def _usable_scene(
    dataset: Dataset, scene: Scene | None, found: SearchResult, shared: Collection[str]
) -> Scene:
    if scene is not None and not scene.is_matrix:
        is_computed = scene.frame in ("force", "grouped")
        if is_computed or COORDINATES in shared or not _has_private_places(dataset):
            return scene
    grouped = dataset.geometry.scene("grouped", "both", found.partition.labels, None)
    assert grouped is not None
    return grouped


def _listed(points: Points) -> list[list[float] | None]:
    return [[float(f"{x:.7g}"), float(f"{y:.7g}")] if x == x else None for x, y in points.tolist()]


def _surface(surface: Surface) -> dict[str, Any]:
    return {
        "shapes": [shape.round(2).tolist() for shape in surface.shapes],
        "nodes": surface.nodes.tolist(),
        "shadings": [[*map(float, place), as_address(image)] for place, image in surface.shadings],
        "wall": WALL_COLOR,
        "border": BORDER_COLOR,
    }


def _result(
    dataset: Dataset,
    title: str,
    found: SearchResult,
    reference: ls.Partition | None,
    is_grouped: bool,
    shared: Collection[str],
) -> dict[str, Any]:
    result, partition = MeasuredResult.of(dataset, found, found.partition, reference), found.partition
    node_colors, settings = result.node_colors(), for_readers(found.settings)
    figures = result.figures(partition) | ({} if result.ami is None else {AGREEMENT: score(result.ami)})
    column, count, notes = found.settings["node_sizes"], len(partition.sizes), list(partition.notes)
    if column is not None and column not in shared:
        # The sum of a community of one is that node's own value. The notes may quote sums too.
        column, settings = None, settings | {"node_sizes": "a node column that is not included"}
        members = np.bincount(partition.labels + 1)[1:]
        figures[EXTREMES] = f"{number(members.min())} to {number(members.max())}"
        notes = ["The range bounds the sum of a node column. The sizes shown here count nodes."]
        if not partition.in_range:
            notes.append("Some communities are out of range.")
    unit = "in nodes" if column is None else f"sum of {column}"
    figures = {f"{name}, {unit}" if name == EXTREMES else name: value for name, value in figures.items()}
    # The unassigned come last.
    sums = np.bincount(partition.labels % (count + 1), sizes_by(partition.network, column))
    grouped = dataset.geometry.scene("grouped", "both", partition.labels, None) if is_grouped else None
    return {
        "title": title,
        "figures": figures,
        "notes": notes,
        "settings": {name: value for name, value in settings.items() if value is not None}
        | found.adjustments.chosen()
        | {"result": found.found_by},
        "labels": partition.labels.tolist(),
        "order": np.argsort(-result.centrality, kind="stable").tolist(),
        "colors": found.coloring.colors.tolist(),
        "names": [node_colors.caption(community, 3) for community in range(len(partition.sizes))],
        "unit": None if column is None else unit[0].upper() + unit[1:],
        "sums": [number(size) for size in sums.tolist()],
        "points": grouped and _listed(grouped.points),
    }
