"""Cortical atlases: which fit a network, and what they add to its nodes."""

from .applying import Offer, has_assumed_order, offers, with_atlas
from .catalogue import Atlas, AtlasName, placed_on
from .mni import is_in_mni_space
from .names import follow_17_networks, side_in

__all__ = [
    "Atlas",
    "AtlasName",
    "Offer",
    "follow_17_networks",
    "has_assumed_order",
    "is_in_mni_space",
    "offers",
    "placed_on",
    "side_in",
    "with_atlas",
]
