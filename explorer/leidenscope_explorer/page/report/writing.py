"""The results as one HTML file that needs nothing else."""

import json
from collections.abc import Collection
from html import escape
from string import Template
from typing import Any

import numpy as np

import leidenscope as ls
from leidenscope.errors import counted
from leidenscope.settings import for_readers

from ...drawing.picture import Look
from ...drawing.scene import Points, Scene
from ...drawing.surface import BORDER_COLOR, WALL_COLOR, Surface, as_address
from ...study.document import Document
from ...study.members import node_columns
from ...study.numbers import number, score
from ...study.ranges import sizes_by
from ...study.result import AGREEMENT, EXTREMES, Found, Result
from ..assets import asset

_MOST_EDGES = 30_000


def report_file(
    document: Document,
    results: dict[str, Found],
    reference: ls.Partition | None,
    scene: Scene,
    look: Look,
    withheld: Collection[str] = (),
) -> bytes:
    """`results` are by title, and `withheld` names node columns. A scene by community is made for each."""
    geometry, columns = document.geometry, node_columns(document)
    kind = "strongest" if look.edges != "none" and len(geometry.ends) > _MOST_EDGES else look.edges
    ends = geometry.edges_in(scene, kind)
    shown = ends[:: -(-len(ends) // _MOST_EDGES) or 1]
    network, is_grouped = document.network, scene.frame == "grouped"
    size = f"{counted(network.n_nodes, 'node')} and {counted(network.n_edges, 'edge')}"
    data = {
        "about": f"{size}." if scene.surface else f"{size}; {len(shown):,} drawn.",
        "names": geometry.places.names.tolist(),
        "columns": [
            [str(name), values.astype("string").fillna("").tolist()]
            for name, values in columns.items()
            if str(name) not in withheld
        ],
        "ranked": geometry.by_strength.tolist(),
        "sizes": None if look.sizes is None else look.sizes.round(2).tolist(),
        "points": _listed(scene.points),
        "outlines": [_listed(outline) for outline in scene.outlines],
        "surface": scene.surface and _surface(scene.surface),
        "marks": list(zip(scene.marks, _listed(scene.mark_places()), strict=True)),
        "bounds": [float(side) for side in scene.bounds],
        "edges": shown.ravel().tolist(),
        "within": look.edges == "within",
        "results": [
            _result(document, title, found, reference, is_grouped) for title, found in results.items()
        ],
    }
    parts = {f"report_{kind}": asset(f"report/report.{kind}") for kind in ("css", "js")}
    # With no "<" in it, no text of the user's can end the script element.
    listed = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    page = Template(asset("report/report.html"))
    text = page.substitute(parts, title=escape(document.origin.title), version=ls.__version__, data=listed)
    return text.encode(errors="replace")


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
    document: Document, title: str, found: Found, reference: ls.Partition | None, is_grouped: bool
) -> dict[str, Any]:
    result, partition = Result.of(document, found, found.partition, reference), found.partition
    painting, settings = result.painting(), for_readers(found.settings)
    figures = result.figures(partition) | ({} if result.ami is None else {AGREEMENT: score(result.ami)})
    column = settings["node_sizes"]
    unit = f"sum of {column}" if isinstance(found.settings["node_sizes"], str) else "summed size"
    figures = {
        f"{name}, {'in nodes' if column is None else unit}" if name == EXTREMES else name: value
        for name, value in figures.items()
    }
    # The unassigned come last.
    count, sizes = len(partition.sizes), sizes_by(partition.network, found.settings["node_sizes"])
    sums = np.bincount(partition.labels % (count + 1), sizes)
    grouped = document.geometry.scene("grouped", "both", partition.labels, None) if is_grouped else None
    return {
        "title": title,
        "figures": figures,
        "notes": list(partition.notes),
        "settings": {name: value for name, value in settings.items() if value is not None}
        | found.adjustments.chosen()
        | {"result": found.stage},
        "labels": partition.labels.tolist(),
        "order": np.argsort(-result.centrality, kind="stable").tolist(),
        "colors": found.found.colors.tolist(),
        "names": [painting.caption(community, 3) for community in range(len(partition.sizes))],
        "unit": None if column is None else unit[0].upper() + unit[1:],
        "sums": [number(size) for size in sums.tolist()],
        "points": grouped and _listed(grouped.points),
    }
