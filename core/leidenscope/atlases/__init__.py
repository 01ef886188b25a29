"""Cortical atlases: which fit a network, and what they add to its nodes."""

from .applying import AtlasMatch, has_assumed_order, matching_atlases, with_atlas
from .catalogue import Atlas, AtlasName, placed_on
from .mni import is_in_mni_space
from .names import follow_17_networks, side_in

__all__ = [
    "Atlas",
    "AtlasMatch",
    "AtlasName",
    "follow_17_networks",
    "has_assumed_order",
    "is_in_mni_space",
    "matching_atlases",
    "placed_on",
    "side_in",
    "with_atlas",
]
