"""The modularity that the search reaches on signed networks, beside the best known values."""

from functools import partial

import leidenscope as ls

from .measuring import SEEDS, BenchmarkRun, timed
from .networks import read_rows


def measure(run: BenchmarkRun) -> None:
    rows = []
    for row in read_rows("signed/best.tsv", run):
        network = ls.read_network(run.data / "signed" / row["file"], negative="keep")
        search = partial(ls.detect, network, signed=row["signed"], resolution=row["resolution"], threads=1)
        search()  # compiles or loads the kernels
        found, seconds = zip(*(timed(partial(search, seed=seed)) for seed in SEEDS), strict=True)
        rows.append(row | {"lowest_found": min(each.modularity for each in found), "seconds": max(seconds)})
    if rows:
        run.report("signed", rows)
