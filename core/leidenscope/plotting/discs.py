"""`Discs`: the shapes and colours of the layout "discs", which the page and a figure both draw."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .colors import SIGN_COLORS
from .node_colors import NodeColors
from .scene import Groups, Points
from .ties import Ties

_TIE_COLOR = "#7d858f"  # it shows on white and on black
_FADED_OPACITY = 0.22  # of what lies outside a selection
_TIE_OPACITIES = (0.3, 0.75)  # of the weakest tie and of the strongest
# In pixels. The strongest tie is as wide as the first of these over √discs, within the other two.
_WIDTH_AMONG_DISCS, _WIDEST_TIE = 45, (4, 16)
_THINNEST_TIE = 0.7
# How far a tie may bend, as a share of its length. It takes the first that avoids the most other discs.
_BENDS = np.array([0.1, -0.1, 0.25, -0.25, 0.42, -0.42, 0.6, -0.6])
_MAX_DISCS_TO_AVOID = 30  # among more, no bend finds a free way
_CLEARANCE = 1.2  # a tie avoids a disc if it stays outside this multiple of the radius
_POINTS_ALONG_TIE = 24  # at which that is checked
_MAX_SLICES = 5000  # beyond each disc's largest


class Slices(NamedTuple):
    """The slices of all discs. A disc of one colour is a single slice. Angles are in radians."""

    centres: Points
    radii: NDArray[np.float64]
    start_angles: NDArray[np.float64]
    end_angles: NDArray[np.float64]
    colors: NDArray[np.str_]
    opacities: NDArray[np.float64]


class Curves(NamedTuple):
    """The ties that are drawn, the weakest first. Each has the three points of a quadratic Bézier curve."""

    points: Points
    widths: NDArray[np.float64]  # in pixels
    colors: NDArray[np.str_]
    opacities: NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Discs:
    """A disc for each community, and the ties between them.

    Attributes:
        groups: Where the discs are.
        ties: All ties, of which only some may be drawn.
        node_colors: The colours of the nodes. They need not follow the communities that the discs stand for.
        selected: For each node whether it stands out, or None if nothing is selected.
        signed: Whether the network has negative edges.
    """

    groups: Groups
    ties: Ties
    node_colors: NodeColors
    selected: NDArray[np.bool_] | None
    signed: bool

    def slices(self) -> Slices:
        """Divide each disc by the colours of its nodes, and by whether they are selected.

        On a scale, a disc has the one colour of its nodes' mean.
        """
        groups, n_colors = self.groups, len(self.node_colors.colors)
        disc = groups.index_of(groups.labels)
        classes = self.node_colors.classes if self.node_colors.scale is None else self._mean_levels(disc)
        is_faded = np.zeros(len(disc), int) if self.selected is None else ~self.selected
        shape = (len(groups.classes), 2, n_colors)
        kinds, counts = np.unique(
            np.ravel_multi_index((disc, is_faded, classes % n_colors), shape), return_counts=True
        )
        discs, faded, colors = np.unravel_index(kinds, shape)
        totals = np.bincount(disc)
        ends = (np.cumsum(counts) - (np.cumsum(totals) - totals)[discs]) / totals[discs]
        shares = counts / totals[discs]
        # Of very many slices, the thinnest are left out.
        kept = np.sort(np.argsort(-shares, kind="stable")[: len(totals) + _MAX_SLICES])
        return Slices(
            groups.centres[discs[kept]],
            groups.radii[discs[kept]],
            2 * np.pi * (ends - shares)[kept],
            2 * np.pi * ends[kept],
            self.node_colors.colors[colors[kept]],
            np.where(faded[kept], _FADED_OPACITY, 1.0),
        )

    def curves(self) -> Curves:
        """Return the ties to draw. Their width follows their weight, on one scale whatever is selected."""
        drawn = self._drawn[::-1]
        weights = self.ties.weights[drawn]
        shares = np.abs(weights) / np.abs(self.ties.weights[:1])
        # The discs are in the order of their slots, so a tie bends the same way in every result.
        discs = np.sort(self.groups.index_of(self.ties.pairs[drawn]), axis=1)
        widest = np.clip(_WIDTH_AMONG_DISCS / np.sqrt(len(self.groups.classes)), *_WIDEST_TIE)
        positive = SIGN_COLORS["Positive"] if self.signed else _TIE_COLOR
        return Curves(
            self._routes(discs),
            np.maximum(widest * shares, _THINNEST_TIE),
            np.where(weights < 0, SIGN_COLORS["Negative"], positive),
            np.interp(shares, (0, 1), _TIE_OPACITIES),
        )

    def remarks(self) -> str:
        """Return the sentences of a caption that say how to read the discs and the ties."""
        sentences = ["Area shows size."]
        if self.node_colors.scale is not None:
            sentences.append("Colour is the mean of the nodes.")
        elif self.node_colors.communities is not None:
            sentences.append("Slices are shares of the nodes.")
        n_ties, n_drawn = len(self.ties.weights), len(self._drawn)
        if n_ties == 0:
            return " ".join([*sentences, "There are no ties between the discs."])
        sentences.append("Tie width shows summed weight.")
        if self.selected is not None:
            is_all = n_drawn == np.isin(self.ties.pairs, self._selected_discs).any(axis=1).sum()
            sentences.append(f"Only the selection's {'' if is_all else 'strongest '}ties are drawn.")
        elif n_drawn < n_ties:
            sentences.append(f"Drawn: {n_drawn:,} main ties of {n_ties:,}.")
        return " ".join(sentences)

    @cached_property
    def _drawn(self) -> NDArray[np.intp]:
        return self.ties.readable() if self.selected is None else self.ties.of(self._selected_discs)

    @cached_property
    def _selected_discs(self) -> NDArray[np.int64]:
        """The label of the disc that holds most of the selected nodes, and of all that they mostly fill."""
        disc = self.groups.index_of(self.groups.labels)
        n_selected = np.bincount(disc, self.selected)
        is_selected = (2 * n_selected > np.bincount(disc)) | (n_selected == n_selected.max())
        return np.asarray(self.groups.classes[is_selected])

    def _routes(self, discs: NDArray[np.intp]) -> Points:
        """Return the three points of a curve between each of these pairs of discs, around other discs.

        A tie that ran under a third disc would look like two ties of that disc.
        """
        centres, radii = self.groups.centres @ (1, 1j), self.groups.radii
        start, end = centres[discs[:, :1]], centres[discs[:, 1:]]
        middles = (start + end) / 2 - 1j * _BENDS * (end - start)
        best = np.zeros(len(discs), np.intp)
        if len(centres) <= _MAX_DISCS_TO_AVOID:
            along = np.linspace(0, 1, _POINTS_ALONG_TIE)[:, None, None]
            points = (1 - along) ** 2 * start + 2 * along * (1 - along) * middles + along**2 * end
            n_met = (np.abs(points[..., None] - centres) < _CLEARANCE * radii).any(axis=0).sum(axis=2)
            best = n_met.argmin(axis=1)
        routes = np.column_stack((start, middles[np.arange(len(discs)), best], end))
        return np.stack([routes.real, routes.imag], axis=2)

    def _mean_levels(self, disc: NDArray[np.intp]) -> NDArray[np.int64]:
        """Return for each node the mean level on the scale of its disc's nodes, or -1 if none has a value."""
        levels = self.node_colors.classes
        n_known, sums = np.bincount(disc, levels >= 0), np.bincount(disc, np.maximum(levels, 0))
        means = np.where(n_known > 0, np.round(sums / np.maximum(n_known, 1)), -1)
        return np.asarray(means[disc], np.int64)
