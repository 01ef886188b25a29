"""Building other networks from an input that was read once.

The explorer lets the user change the subject, the threshold or the treatment of negative weights with a
slider or a menu. Reading the file again each time would be too slow, and the file may be gone.
"""

import threading
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary, WeakValueDictionary

import numpy as np
import pandas as pd

from ..atlases import AtlasName, with_atlas
from ..errors import InputError
from ..network import Network
from .build import build_network
from .context import ReadContext
from .conversion import listing_of
from .layouts.arrays import read_array, subjects_of
from .listing import BuildOptions, Listing, Negative

_BYTES_PER_LISTED_CELL = 24  # A source, a target and a weight take 8 bytes each.


class Adjustments(NamedTuple):
    """The options of `read_network` that can change without reading the file again, with its defaults."""

    negative: Negative = "drop"
    keep_strongest: float | None = None
    subject: int | None = None
    atlas: AtlasName | None = None

    @property
    def without_atlas(self) -> "Adjustments":
        """The adjustments that decide the edges. The atlas only adds node columns, and changes no search."""
        return self._replace(atlas=None)

    def non_default(self) -> dict[str, Any]:
        """Return the adjustments that are not at their default, by name."""
        return {name: value for name, value in self._asdict().items() if value != self._field_defaults[name]}


class Adjustable:
    """Every edge and every subject of one input, from which it builds the network for any `Adjustments`.

    All its networks have the same nodes, in the same order. It is safe to share between threads.

    Args:
        listing: The input's nodes and edges.
        options: The options that the input was read with. Only those that are not adjustments are kept.
        original_network: The input itself, if it was a `Network` already.
    """

    def __init__(
        self, listing: Listing, options: BuildOptions, original_network: Network | None = None
    ) -> None:
        self.listing = listing
        self.original_network = original_network
        self.build_options = BuildOptions(options.weight, options.self_loops, repeats=options.repeats)
        self._last_listing = listing  # This holds the subject that was built last.
        self._nodes_and_notes_by_atlas: dict[AtlasName, tuple[pd.DataFrame, tuple[str, ...]]] = {}
        # A network lasts for as long as something uses it, and until then is not built again.
        self._networks: WeakValueDictionary[Adjustments, Network] = WeakValueDictionary()
        self._adjustments: WeakKeyDictionary[Network, Adjustments] = WeakKeyDictionary()
        self._lock = threading.Lock()

    @staticmethod
    def of(graph: Any, weight: str | None = "auto") -> "Adjustable":
        """Make one from anything that `as_network` takes."""
        is_network = isinstance(graph, Network)
        if isinstance(graph, np.ndarray):
            graph = graph.copy("K")  # Its owner may go on to edit it.
        context = ReadContext(BuildOptions(weight, self_loops=is_network))
        adjustable = Adjustable(
            listing_of(graph, context), context.build_options, graph if is_network else None
        )
        if is_network and weight == "auto":
            adjustable.remember(graph, adjustable.default_adjustments)
        return adjustable

    @cached_property
    def n_subjects(self) -> int:
        """The number of matrices if the input is a stack, and otherwise 0."""
        return 0 if self.listing.stack is None else len(subjects_of(self.listing.stack.array))

    @cached_property
    def has_negative(self) -> bool:
        """Whether any weight is negative, in any subject."""
        listing = self.listing
        values = listing.values if listing.stack is None else listing.stack.array
        return values is not None and bool((values < 0).any())

    @cached_property
    def has_weights(self) -> bool:
        """Whether some edges can be stronger than others."""
        listing, values = self.listing, self.listing.values
        if values is None:
            return (
                self.build_options.repeats == "count" and build_network(listing, self.build_options).weighted
            )
        return listing.stack is not None or bool((values != values[:1]).any())

    @property
    def default_adjustments(self) -> Adjustments:
        """The adjustments that `as_network` applies by default: only a `Network` keeps negative weights."""
        is_signed_network = self.original_network is not None and self.original_network.signed
        return Adjustments(negative="keep" if is_signed_network else "drop")

    @property
    def nbytes(self) -> int:
        """About how much memory the input takes, without the networks that were built from it."""
        listing = self.listing
        arrays = (listing.sources, listing.targets, listing.values)
        total = sum(array.nbytes for array in arrays if array is not None)
        if listing.stack is not None:
            last_subject = _BYTES_PER_LISTED_CELL * len(listing.nodes) ** 2
            total += int(listing.stack.array.nbytes) + last_subject
        return total

    def canonical(self, adjustments: Adjustments) -> Adjustments:
        """Check the adjustments, and return the one spelling for all that give the same network.

        For example, `keep_strongest=100` becomes None, and `negative="keep"` becomes "drop" if no weight is
        negative. The result can serve as a key.
        """
        negative, percentage, subject, atlas = adjustments
        # These two constructors check what they are given.
        BuildOptions(negative=negative, keep_strongest=percentage, atlas=atlas)
        subject = ReadContext(subject=subject).subject
        if subject not in (None, 1) and not self.n_subjects:
            raise InputError(
                "This network is not a stack of matrices.",
                code="needless-option",
                advice="{Leave_out:subject}.",
            )
        return Adjustments(
            negative if self.has_negative else "drop",
            _canonical_percentage(percentage),
            subject if self.n_subjects else None,
            atlas,
        )

    def network(self, adjustments: Adjustments) -> Network:
        """Return the network that reading the input with these adjustments would give."""
        adjustments = self.canonical(adjustments)
        with self._lock:
            known = self._networks.get(adjustments)
        return known or self.remember(self._build(adjustments), adjustments)

    def remember(self, network: Network, adjustments: Adjustments) -> Network:
        """Record that these adjustments give this network, which may have been built elsewhere.

        Returns the network to use from here on. That is an earlier one, if one is known for them.
        """
        adjustments = self.canonical(adjustments)
        with self._lock:
            self._adjustments[network] = adjustments
            return self._networks.setdefault(adjustments, network)

    def adjustments_of(self, network: Network) -> Adjustments | None:
        """Return the adjustments that gave a network, or None if it does not come from this input."""
        with self._lock:
            return self._adjustments.get(network)

    def _build(self, adjustments: Adjustments) -> Network:
        negative, percentage, subject, atlas = adjustments
        if atlas is not None:
            return self._with_atlas(self.network(adjustments.without_atlas), atlas)
        options = replace(self.build_options, negative=negative, keep_strongest=percentage)
        if self.original_network is not None:
            return build_network(replace(self.listing, notes=self._inherited_notes), options)
        return build_network(self._listing_of_subject(subject), options)

    def _with_atlas(self, network: Network, atlas: AtlasName) -> Network:
        """Apply an atlas. The match of nodes to parcels is kept, as finding it may take a second."""
        if atlas not in self._nodes_and_notes_by_atlas:
            matched = with_atlas(network, atlas)
            new_notes = matched.notes[len(network.notes) :]
            self._nodes_and_notes_by_atlas[atlas] = matched.internals.nodes, new_notes
        nodes, notes = self._nodes_and_notes_by_atlas[atlas]
        edges = network.internals
        return Network(nodes, edges.sources, edges.targets, edges.weights, [*network.notes, *notes])

    @cached_property
    def _inherited_notes(self) -> list[str]:
        """The notes of the original network, without those that `build_network` writes again each time."""
        assert self.original_network is not None
        rewritten = build_network(self.listing, BuildOptions(self_loops=True, negative="keep")).notes
        return [note for note in self.original_network.notes if note not in rewritten]

    def _listing_of_subject(self, subject: int | None) -> Listing:
        """Return the listing of one subject, or for None that of their mean."""
        last = self._last_listing
        if last.stack is None or last.stack.subject == subject:
            return last
        listing = read_array(last.stack.array, ReadContext(self.build_options, subject=subject))
        assert listing.stack is not None
        shared_notes = [note for note in last.notes if note not in last.stack.notes]
        listing = replace(listing, nodes=last.nodes, notes=[*listing.stack.notes, *shared_notes])
        self._last_listing = listing
        return listing


def _canonical_percentage(percentage: float | None) -> float | None:
    """Return None for keeping everything, and otherwise a plain number that prints as 10 and not 10.0."""
    if percentage is None or percentage == 100:
        return None
    return int(percentage) if percentage % 1 == 0 else float(percentage)
