"""The palette, and the way in which communities keep their numbers and colours as a partition changes.

A community's *slot* is the number by which it is shown. Its label cannot serve for that, because labels are
numbered by size: two communities would exchange numbers whenever one outgrew the other. Its colour is chosen
when it first appears, to differ from those of its neighbours, and then stays with it too.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..overlaps import one_to_one, overlaps
from ..partition import Labels, Partition
from .contrast import MAX_WITH_OWN_COLOR, UNCHOSEN, PaletteLooks, choose_colors, color_distances
from .neighbours import closeness

UNASSIGNED_COLOR = "#9aa0a6"
SIGN_COLORS = {"Positive": "#d6372e", "Negative": "#2166e0"}
# Okabe and Ito's set, with its yellow darkened to show on white, and then three of Paul Tol's.
FIRST_COLORS = {
    "Blue": "#0a7cbf", "Orange": "#e69f00", "Green": "#009e73", "Pink": "#cc79a7", "Vermilion": "#d55e00",
    "Sky blue": "#56b4e9", "Yellow": "#cfc02a", "Purple": "#aa4499", "Olive": "#999933", "Teal": "#44aa99",
}  # fmt: skip
_N_SAFEST_COLORS = 7  # Okabe and Ito's
_SMALL_NUMBERS = 10  # those of one digit
_LUMA_WEIGHTS = (0.3, 0.59, 0.11)  # how much red, green and blue add to the brightness that the eye sees
_MIN_BRIGHTNESS, _MAX_BRIGHTNESS = 80, 190  # out of 255
_RAMP_STEPS = slice(40, 248)  # the 256 steps of viridis without the darkest and the lightest


@cache
def palette() -> NDArray[np.str_]:
    """Return the automatic colours: ten chosen ones, then those of Glasbey that show on white and black."""
    import colorcet

    glasbey = np.array(colorcet.b_glasbey_bw_minc_20)
    brightness = to_rgb(glasbey) @ _LUMA_WEIGHTS
    is_legible = (brightness > _MIN_BRIGHTNESS) & (brightness < _MAX_BRIGHTNESS)
    return np.array([*FIRST_COLORS.values(), *glasbey[is_legible]])


@cache
def _palette_looks() -> PaletteLooks:
    return PaletteLooks.of(to_rgb(palette()))


def is_color(text: object) -> bool:
    """Whether this is a colour written as "#rrggbb", which is safe to put into HTML, CSS and any file."""
    return isinstance(text, str) and re.fullmatch("#[0-9a-fA-F]{6}", text) is not None


def to_rgb(colors: NDArray[np.str_]) -> NDArray[np.uint8]:
    """Turn colours such as "#0a7cbf" into rows of red, green and blue, each from 0 to 255."""
    return np.frombuffer(bytes.fromhex("".join(colors).replace("#", "")), np.uint8).reshape(-1, 3)


@cache
def _viridis() -> NDArray[np.str_]:
    from matplotlib import colormaps

    steps = colormaps["viridis"](np.arange(256), bytes=True)
    return np.array([f"#{bytes(rgba[:3]).hex()}" for rgba in steps])


def color_ramp(shares: NDArray[np.float64]) -> NDArray[np.str_]:
    """Return a colour for each value, from dark blue for 0 to yellow for 1."""
    steps = _viridis()[_RAMP_STEPS]
    return steps.take(np.round(np.clip(np.nan_to_num(shares), 0, 1) * (len(steps) - 1)).astype(int))


class Identity(NamedTuple):
    """A community's slot, and the position of its automatic colour in the palette."""

    slot: int
    palette_index: int


@dataclass(frozen=True, eq=False)
class Coloring:
    """A partition with a number and a colour for each of its communities.

    Attributes:
        partition: The partition.
        slots: For each community, the number by which it is shown. No two communities share a slot, so a slot
            identifies a community from one result to the next.
        inherited: For each community, the position of its colour in the palette, or `UNCHOSEN` for a new
            community. None means that all are new. Their colours are chosen when they are first needed.
        picked: The colours that the user has picked, by community. They hide the automatic ones.
        avoided: Positions in the palette that a new community should not get.
    """

    partition: Partition
    slots: Labels
    inherited: Labels | None = None
    picked: Mapping[int, str] = field(default_factory=dict)
    avoided: tuple[int, ...] = ()

    @staticmethod
    def for_partition(
        partition: Partition, earlier: "Coloring | None" = None, fixed: Mapping[int, Identity] | None = None
    ) -> "Coloring":
        """Number and colour a partition that takes the place of an `earlier` one, with few changes.

        A community takes the identity that `fixed` has for it, or else that of the earlier community that it
        overlaps most. So when a blue community 3 splits, its larger part stays blue and 3, and the smaller
        one is new. Without anything earlier, the communities are numbered from the largest.

        Three exceptions tidy up after a partition of many communities. A high number does not pass to a
        community that consists mostly of other nodes. Communities stop sharing a colour once there are enough
        colours. And once the first colours are enough, a later one stays only with an unchanged community.
        """
        count = len(partition.sizes)
        slots, colors = np.full(count, UNCHOSEN), np.full(count, UNCHOSEN)
        is_few, n_small_numbers = count <= len(FIRST_COLORS), max(2 * count, _SMALL_NUMBERS)
        fixed_slots, fixed_colors = set(), set()
        for community, identity in (fixed or {}).items():
            if identity.slot not in fixed_slots:
                slots[community] = identity.slot
                fixed_slots.add(identity.slot)
                if identity.palette_index not in fixed_colors or count > MAX_WITH_OWN_COLOR:
                    colors[community] = identity.palette_index
                    fixed_colors.add(identity.palette_index)
        if earlier is None:
            _give_free_slots(slots, np.arange(n_small_numbers))
            return Coloring(partition, slots, colors)

        new, old, shared = overlaps(partition.labels, earlier.partition.labels)
        n_members, n_earlier_members = _count_members(partition)[new], _count_members(earlier.partition)[old]
        may_pass = (earlier.slots[old] < n_small_numbers) | (2 * shared >= n_members)
        may_pass &= (slots[new] == UNCHOSEN) & ~np.isin(earlier.slots[old], slots)
        pairs = np.flatnonzero(may_pass)[one_to_one(new[may_pass], old[may_pass])]
        slots[new[pairs]] = earlier.slots[old[pairs]]

        passed_on = earlier.palette_indices[old[pairs]]
        is_unchanged = ((shared == n_members) & (shared == n_earlier_members))[pairs]
        stays = (passed_on < len(FIRST_COLORS)) | is_unchanged | (not is_few)
        stays &= ~np.isin(passed_on, colors)
        colors[new[pairs[stays]]] = passed_on[stays]
        if count <= MAX_WITH_OWN_COLOR:
            _forget_repeats(colors)

        # A number that has just become free is used last, or its community would seem to have jumped.
        numbers = np.arange(n_small_numbers)
        _give_free_slots(slots, numbers[np.argsort(np.isin(numbers, earlier.slots), kind="stable")])
        return Coloring(partition, slots, colors)

    def counterpart(self, partition: Partition, own: "Coloring | None" = None) -> "Coloring":
        """Number and colour a partition that is compared with this one, so that both use the same terms.

        Communities are paired one to one, the largest overlap first, and a pair has one number and colour.
        The rest get numbers and colours that this colouring does not use. If the partition has its `own`
        colouring, as a pin does, they keep theirs from that where they can.

        A few communities beside far more have no true partners. They take the first colours, which are safe.
        """
        count = len(partition.sizes)
        slots, colors = np.full(count, UNCHOSEN), np.full(count, UNCHOSEN)
        if own is not None:
            slots = np.where(np.isin(own.slots, self.slots), slots, own.slots)
            colors = np.where(np.isin(own.palette_indices, self.palette_indices), colors, own.palette_indices)
        theirs, ours, _ = overlaps(partition.labels, self.partition.labels)
        pairs = one_to_one(theirs, ours)
        theirs, ours = theirs[pairs], ours[pairs]
        slots[theirs], colors[theirs] = self.slots[ours], self.palette_indices[ours]
        _give_free_slots(slots, np.setdiff1d(np.arange(count + len(self.slots)), self.slots))
        partners = zip(theirs.tolist(), ours.tolist(), strict=True)
        picked = {their: self.picked[our] for their, our in partners if our in self.picked}
        if own is not None:
            picked |= own.picked
        avoided = tuple(set(self.palette_indices.tolist()))
        if count <= len(FIRST_COLORS) < len(self.slots) and 2 * count < len(self.slots):
            colors[colors >= len(FIRST_COLORS)] = UNCHOSEN
            avoided = ()
        return Coloring(partition, slots, colors, picked, avoided)

    def lasting_identities(self, partition: Partition) -> dict[int, Identity]:
        """Return the identity here of each community of a later partition that is much the same as one here.

        Two are much the same if each has most of its nodes in the other.
        """
        new, old, shared = overlaps(partition.labels, self.partition.labels)
        larger = np.maximum(_count_members(partition)[new], _count_members(self.partition)[old])
        successor = Coloring.for_partition(partition, self)
        assert successor.inherited is not None
        return {
            community: Identity(int(successor.slots[community]), int(successor.inherited[community]))
            for community in new[2 * shared > larger].tolist()
        }

    def numbered_by_size(self) -> "Coloring":
        """Return a copy with the same colours, whose slots are the partition's labels."""
        return replace(self, slots=np.arange(len(self.slots)), inherited=self.palette_indices)

    def with_picked(self, picked: Mapping[int, str]) -> "Coloring":
        """Return a copy with these picked colours, and with the same automatic ones."""
        return replace(self, inherited=self.palette_indices, picked=picked)

    def identity_of(self, community: int) -> Identity:
        return Identity(int(self.slots[community]), int(self.palette_indices[community]))

    @cached_property
    def palette_indices(self) -> Labels:
        """For each community, the position of its automatic colour in the palette."""
        given = np.full(len(self.slots), UNCHOSEN) if self.inherited is None else self.inherited
        is_new = given == UNCHOSEN
        if not is_new.any():
            return given
        # What the neighbours of a community must differ from is the colour that it is shown in.
        shown = given.copy()
        for community, color in self.picked.items():
            if not is_new[community]:
                shown[community] = color_distances(to_rgb(np.array([color])), to_rgb(palette())).argmin()
        avoided = np.array([*self.avoided, *given[shown != given]], np.int64)
        n_preferred = _N_SAFEST_COLORS if len(given) <= _N_SAFEST_COLORS else len(FIRST_COLORS)
        chosen = choose_colors(shown, closeness(self.partition), _palette_looks(), n_preferred, avoided)
        return np.where(is_new, chosen, given)

    @cached_property
    def colors(self) -> NDArray[np.str_]:
        """The colour of each community, picked or automatic. Among very many communities, colours repeat."""
        colors = palette()[self.palette_indices]
        colors[list(self.picked)] = list(self.picked.values())
        return colors

    @cached_property
    def roles(self) -> pd.DataFrame:
        """The table of `Partition.roles`, which is computed only once."""
        return self.partition.roles()


def _count_members(partition: Partition) -> Labels:
    return np.bincount(partition.labels + 1)[1:]


def _give_free_slots(slots: Labels, candidates: Labels) -> None:
    """Give the communities that have no slot the first of the candidates that no other has."""
    is_new = slots == UNCHOSEN
    slots[is_new] = candidates[~np.isin(candidates, slots)][: np.count_nonzero(is_new)]


def _forget_repeats(colors: Labels) -> None:
    """Leave a colour that several communities have inherited only to the largest of them."""
    is_first = np.zeros(len(colors), bool)
    is_first[np.unique(colors, return_index=True)[1]] = True
    colors[~is_first] = UNCHOSEN
