"""Atlases of the brain's cortex: which of them fit a network, and what they add to its nodes.

An atlas divides the cortex into numbered regions, called *parcels*. A brain network often has a node for each
parcel, but its file seldom says which atlas it uses or which node is which parcel.

- An `Atlas` is one of the bundled atlases, with a table of its parcels (`catalogue`).
- `ordering` works out which parcel each node is, and returns a `ParcelOrder`. Its evidence comes from the
  nodes' names (`names`), their coordinates (`mni`) or the vertices in a CIFTI file (`vertices`).
- `matching_atlases` lists the atlases that a network could have, each as an `AtlasMatch`. `with_atlas`
  applies one, adding the parcels' coordinates, hemispheres and Yeo networks to the node table (`applying`).
- `atlas_and_parcels` later recognises the atlas by those coordinates. Nothing else about it is stored.

A *Yeo network* is one of the 7, or 17, large functional systems of the cortex, such as the visual one.
Schaefer's atlases are published in two orders, by 7 and by 17 networks. The bundled tables have the first.
"""

from .applying import AtlasMatch, has_assumed_order, matching_atlases, with_atlas
from .catalogue import Atlas, AtlasName, atlas_and_parcels
from .mni import is_in_mni_space
from .names import are_in_17_network_order, hemisphere_in_name

__all__ = [
    "Atlas",
    "AtlasMatch",
    "AtlasName",
    "are_in_17_network_order",
    "atlas_and_parcels",
    "has_assumed_order",
    "hemisphere_in_name",
    "is_in_mni_space",
    "matching_atlases",
    "with_atlas",
]
