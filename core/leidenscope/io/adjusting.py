"""A network before the choices that thin it, so that they can change without another reading."""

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
from .building import Listing, Negative, Rules, build_network
from .conversion import listing_of
from .layouts.arrays import read_array, subjects_of
from .reading import Reading


class Adjustments(NamedTuple):
    """These options of `read_network`, with its defaults."""

    negative: Negative = "drop"
    keep_strongest: float | None = None
    subject: int | None = None
    atlas: AtlasName | None = None

    @property
    def of_edges(self) -> "Adjustments":
        """Without the atlas, which changes no search."""
        return self._replace(atlas=None)

    def chosen(self) -> dict[str, Any]:
        """Those that are not at their default."""
        return {name: value for name, value in self._asdict().items() if value != self._field_defaults[name]}


class Adjustable:
    """Every edge and every subject of one input. All its networks have the same nodes, in the same order.

    Attributes:
        whole: The network that `listing` was taken from, where the input was one already.
    """

    def __init__(self, listing: Listing, rules: Rules, whole: Network | None = None) -> None:
        self.listing, self.whole = listing, whole
        self.rules = Rules(rules.weight, rules.self_loops, repeats=rules.repeats)
        self._last_listing = listing
        self._placements: dict[AtlasName, tuple[pd.DataFrame, tuple[str, ...]]] = {}
        # A network lasts for as long as something uses it, and until then is not built again.
        self._networks: WeakValueDictionary[Adjustments, Network] = WeakValueDictionary()
        self._adjustments: WeakKeyDictionary[Network, Adjustments] = WeakKeyDictionary()
        self._lock = threading.Lock()

    @staticmethod
    def of(graph: Any, weight: str | None = "auto") -> "Adjustable":
        """For anything that `as_network` takes."""
        is_built = isinstance(graph, Network)
        graph = graph.copy("K") if isinstance(graph, np.ndarray) else graph  # its owner may go on to edit it
        reading = Reading(Rules(weight, self_loops=is_built))
        adjustable = Adjustable(listing_of(graph, reading), reading.rules, graph if is_built else None)
        if is_built and weight == "auto":
            adjustable.remember(graph, adjustable.untouched)
        return adjustable

    @cached_property
    def subjects(self) -> int:
        """0 unless it is a stack."""
        return 0 if self.listing.stack is None else len(subjects_of(self.listing.stack.array))

    @cached_property
    def has_negative(self) -> bool:
        listing = self.listing
        values = listing.values if listing.stack is None else listing.stack.array
        return values is not None and bool((values < 0).any())

    @cached_property
    def has_weights(self) -> bool:
        """Whether some edges can be stronger than others."""
        listing, values = self.listing, self.listing.values
        if values is None:
            return self.rules.repeats == "count" and build_network(listing, self.rules).weighted
        return listing.stack is not None or bool((values != values[:1]).any())

    @property
    def untouched(self) -> Adjustments:
        """What `as_network` does unasked: only a `Network` keeps its negative weights."""
        return Adjustments("keep" if self.whole is not None and self.whole.signed else "drop")

    @property
    def nbytes(self) -> int:
        listing = self.listing
        edges = sum(
            each.nbytes for each in (listing.sources, listing.targets, listing.values) if each is not None
        )
        if listing.stack is None:
            return edges
        return edges + int(listing.stack.array.nbytes) + 24 * len(listing.nodes) ** 2  # and the last subject

    def usual(self, adjustments: Adjustments) -> Adjustments:
        """One spelling for each network."""
        negative, share, subject, atlas = adjustments
        # Both check what they are given.
        Rules(negative=negative, keep_strongest=share, atlas=atlas)
        subject = Reading(subject=subject).subject
        if subject not in (None, 1) and not self.subjects:
            raise InputError(
                "This network is not a stack of matrices.",
                code="needless-option",
                advice="{Leave_out:subject}.",
            )
        return Adjustments(
            negative if self.has_negative else "drop",
            None if share is None or share == 100 else int(share) if share % 1 == 0 else float(share),
            subject if self.subjects else None,
            atlas,
        )

    def network(self, adjustments: Adjustments) -> Network:
        """What reading the input with these options gives."""
        adjustments = self.usual(adjustments)
        with self._lock:
            known = self._networks.get(adjustments)
        return known or self.remember(self._built(adjustments), adjustments)

    def remember(self, network: Network, adjustments: Adjustments) -> Network:
        """Take note of a network that was built elsewhere. Returns the first that is known for them."""
        adjustments = self.usual(adjustments)
        with self._lock:
            self._adjustments[network] = adjustments
            return self._networks.setdefault(adjustments, network)

    def adjustments_of(self, network: Network) -> Adjustments | None:
        with self._lock:
            return self._adjustments.get(network)

    def _built(self, adjustments: Adjustments) -> Network:
        negative, share, subject, atlas = adjustments
        if atlas is not None:
            return self._placed(self.network(adjustments.of_edges), atlas)
        rules = replace(self.rules, negative=negative, keep_strongest=share)
        if self.whole is not None:
            return build_network(replace(self.listing, notes=self._lasting_notes), rules)
        return build_network(self._listing_of(subject), rules)

    def _placed(self, network: Network, atlas: AtlasName) -> Network:
        """Matching nodes to parcels may take a second, and does not depend on the edges."""
        if atlas not in self._placements:
            placed = with_atlas(network, atlas)
            self._placements[atlas] = placed.internals.nodes, placed.notes[len(network.notes) :]
        nodes, notes = self._placements[atlas]
        return Network(
            nodes,
            network.internals.sources,
            network.internals.targets,
            network.internals.weights,
            [*network.notes, *notes],
        )

    @cached_property
    def _lasting_notes(self) -> list[str]:
        """The whole network's, without those that each building writes anew."""
        assert self.whole is not None
        anew = build_network(self.listing, Rules(self_loops=True, negative="keep")).notes
        return [note for note in self.whole.notes if note not in anew]

    def _listing_of(self, subject: int | None) -> Listing:
        last = self._last_listing
        if last.stack is None or last.stack.subject == subject:
            return last
        listing = read_array(last.stack.array, Reading(self.rules, subject=subject))
        assert listing.stack is not None
        others = [note for note in last.notes if note not in last.stack.notes]
        listing = self._last_listing = replace(
            listing, nodes=last.nodes, notes=[*listing.stack.notes, *others]
        )
        return listing
