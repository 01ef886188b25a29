"""How steady the previews of a dragged size range are, and how well they keep up with fresh searches.

Every preview is checked against a fresh quick search before the next step, and gives way to it if it lags.
The page does the same in the background. igraph scores every partition.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment
from sklearn.metrics.cluster import contingency_matrix

import leidenscope as ls
from leidenscope.search.previews import lags, preview
from leidenscope.settings import settings_for

from .measuring import BenchmarkRun, timed
from .networks import igraph_of, lfr, load_from_data_folder

Ranges = Sequence[tuple[int, int]]

# By network: the minimum, and the maxima that the slider passes.
_DRAGS_OF_THE_MAXIMUM = {
    "schaefer400_functional": (24, range(52, 101, 2)),
    "budapest": (43, range(125, 241, 5)),
    "email_eu_core": (10, range(26, 51)),
    "pgp": (100, range(260, 501, 10)),
    "facebook_pages": (500, range(1025, 1501, 25)),
}


def measure(run: BenchmarkRun) -> None:
    rows = []
    for name, network, ranges in _drags(run):
        rows += [_row(name, network, ranges), _row(name, network, ranges[::-1])]
    run.report("drags", rows)


def _drags(run: BenchmarkRun) -> Iterator[tuple[str, ls.Network, Ranges]]:
    brain = ls.load_example("brain")
    yield "brain", brain, [(17, largest) for largest in range(50, 97, 2)]
    yield "brain", brain, [(smallest, 74) for smallest in range(17, 62, 2)]
    yield "lfr-10k", lfr(10_000, run), [(50, largest) for largest in range(150, 251, 5)]
    for name, (smallest, maxima) in _DRAGS_OF_THE_MAXIMUM.items():
        if (network := load_from_data_folder(name, run)) is not None:
            yield name, network, [(smallest, largest) for largest in maxima]


def _row(name: str, network: ls.Network, ranges: Ranges) -> dict[str, Any]:
    """Drag through these ranges, from the thorough result for the first, and sum up the steps."""
    options = [{"min_size": smallest, "max_size": largest, "pieces": "avoid"} for smallest, largest in ranges]
    graph, steps = igraph_of(network), []
    shown, last_fresh = ls.detect(network, **options[0]), ls.detect(network, **options[0], effort="quick")
    preview(shown, settings_for(network, **options[1], effort="quick"))  # which loads the kernels
    for each in options[1:]:
        continued, seconds = timed(partial(preview, shown, settings_for(network, **each, effort="quick")))
        fresh, fresh_seconds = timed(partial(ls.detect, network, **each, effort="quick"))
        chosen = fresh if lags(continued, fresh) else continued
        assert chosen.in_range
        share = graph.modularity(chosen.labels.tolist()) / graph.modularity(fresh.labels.tolist())
        moves = _share_moved(shown, chosen), _share_moved(last_fresh, fresh)
        steps.append((*moves, share, chosen is fresh, seconds, fresh_seconds))
        shown, last_fresh = chosen, fresh
    moved, moved_afresh, shares, fallbacks, seconds, fresh_seconds = np.transpose(steps)
    return {
        "drag": f"{name} {list(ranges[0])} to {list(ranges[-1])}",
        "moved": moved.mean(),
        "moved_afresh": moved_afresh.mean(),
        "mean_share": shares.mean(),
        "worst_share": shares.min(),
        "fallbacks": int(fallbacks.sum()),
        "times_as_fast": fresh_seconds.sum() / seconds.sum(),
    }


def _share_moved(before: ls.Partition, after: ls.Partition) -> float:
    """Return the share of the nodes that moved, under the best one-to-one pairing of communities."""
    shared = contingency_matrix(before.labels, after.labels)
    return float(1 - shared[linear_sum_assignment(-shared)].sum() / len(before.labels))
