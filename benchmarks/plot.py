"""The figure of the quality benchmark."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

# Each method's label and colour, and the shape and size of its marker.
_METHODS = {
    "leidenalg": ("leidenalg, the paper's schedule", "#8a9099", "s", 5),
    "quick": ("Leidenscope, quick", "#e69f00", "o", 5),
    "thorough": ("Leidenscope, thorough", "#0a7cbf", "|", 11),
}


def plot_quality(table: pd.DataFrame, path: Path) -> None:
    """Save a figure with each method's modularity and time, in a row for each case."""
    figure = Figure((9, 1.4 + 0.24 * table["case"].nunique()), layout="constrained")
    shares, times = figure.subplots(1, 2, sharey=True, width_ratios=(3, 2))
    for method, (label, color, marker, size) in _METHODS.items():
        rows = table[table["method"] == method]
        style = {"color": color, "marker": marker, "linestyle": "", "markeredgewidth": 2}
        shares.plot(rows["share_of_best"], rows["case"], label=label, markersize=size, **style)
        times.plot(rows["seconds"], rows["case"], markersize=size, **style)
        for case in rows.loc[rows["in_range"] == 0, "case"]:
            place = shares.get_yaxis_transform()
            shares.text(0.02, case, "never in range", color=color, va="center", size=9, transform=place)
    shares.set(xlabel="Modularity, as a share of the best known")
    shares.invert_yaxis()
    times.set(xlabel="Seconds on one thread", xscale="log")
    for axes in (shares, times):
        axes.grid(color="#e6e8eb")
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    figure.savefig(path, dpi=110)
