"""How far the grouped layout moves during a drag, and what names and discs cost on a large network."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

import leidenscope as ls
from leidenscope.plotting.colors import Coloring
from leidenscope.plotting.node_colors import NodeColors
from leidenscope.plotting.picture import Appearance, NetworkPicture
from leidenscope.plotting.plot_data import PlotData
from leidenscope.plotting.scene import Points, Scene

from .measuring import BenchmarkRun, median_seconds
from .networks import network_of

# For each network of the data folder: the minimum size, and the two ends of the maximum's drag.
_DRAGS = {
    "schaefer400_functional": (17, 52, 100),
    "budapest": (10, 125, 240),
    "email_eu_core": (8, 26, 50),
    "pgp": (20, 260, 500),
    "ca_grqc": (1, 20, 40),
}
_STEPS = 12
_NODES, _EDGES, _SHARE_WITHIN = 100_000, 1_000_000, 0.8


def measure(run: BenchmarkRun) -> None:
    if run.data is not None:
        rows = [
            {"network": name} | _movement(ls.read_network(run.data / "networks" / name), *drag)
            for name, drag in _DRAGS.items()
        ]
        run.report("places", rows)
    run.report("picture", [{"communities": count} | _milliseconds(count) for count in (10, 100, 5000)])


def _movement(network: ls.Network, min_size: int, first: int, last: int) -> dict[str, float]:
    """Return how far a node that stays in its community moves in a step, as a share of the picture's side."""
    moves = [
        np.linalg.norm(after - before, axis=1)[slots_before == slots_after].mean()
        for (slots_before, before), (slots_after, after) in pairwise(_drag(network, min_size, first, last))
    ]
    return {"mean_step": float(np.mean(moves)), "worst_step": max(moves)}


def _drag(network: ls.Network, min_size: int, first: int, last: int) -> Iterator[tuple[np.ndarray, Points]]:
    """Yield each node's slot and its place on the screen, after a fresh quick search at each step."""
    plot_data, coloring = PlotData(network), None
    for max_size in np.linspace(first, last, _STEPS + 1).round():
        partition = ls.detect(network, min_size=min_size, max_size=int(max_size), effort="quick")
        coloring = Coloring.for_partition(partition, coloring)
        scene = plot_data.scene("grouped", "both", partition.labels, None, coloring)
        middle = np.reshape(scene.bounds, (2, 2)).mean(axis=1)
        yield coloring.slots[partition.labels], (scene.points - middle) / scene.bounds.longer_side


def _milliseconds(count: int) -> dict[str, float]:
    """Return the time for each piece of work that a new result brings, with this many planted communities."""
    random = np.random.default_rng(0)
    labels, ends = np.arange(_NODES) % count, random.integers(_NODES, size=(_EDGES, 2), dtype=np.int32)
    within = random.random(_EDGES) < _SHARE_WITHIN
    ends[within, 1] += labels[ends[within, 0]] - labels[ends[within, 1]]
    plot_data = PlotData(network_of(ends))
    colors = NodeColors(labels, np.full(count + 1, "#000000"), [*map(str, range(count)), ""])
    clouds = Scene("force", random.normal(size=(count, 2))[labels] + 0.2 * random.normal(size=(_NODES, 2)))

    def picture(scene: Scene) -> NetworkPicture:
        appearance, view = Appearance(community_names=True), scene.bounds
        return NetworkPicture(plot_data, scene, colors, appearance, view, view.longer_side / 600, 2)

    def draw_discs() -> object:
        discs = picture(plot_data.scene("discs", "both", labels, None)).discs
        return discs.slices(), discs.curves()

    grouped = plot_data.scene("grouped", "both", labels, None)
    work = {
        "names_on_nodes": lambda: picture(clouds).names,
        "names_on_groups": lambda: picture(grouped).names,
        "grouped_layout": lambda: plot_data.scene("grouped", "both", labels, None),
        "discs": draw_discs,
    }
    return {name: 1000 * seconds for name, seconds in median_seconds(work, repeats=5).items()}
