"""Plain Leiden with as many communities as a result has, which is the fair thing to compare it with.

A size range changes the number of communities too, and that alone can bring a result nearer to a reference.
Plain Leiden reaches the same number at another resolution, and then only the spread of sizes differs.
"""

import math
from dataclasses import replace

from ..detection import detect
from ..monitor import Cancel
from ..partition import Partition
from ..settings import OPTIONS, Settings

_MAX_SEARCHES = 12
_LOWEST_RESOLUTION, _HIGHEST_RESOLUTION = 1e-3, 1e9
_MAX_STEP = 8  # the factor by which one step may change the resolution
_DIGITS = 3  # of a resolution, so that a user can type it


def plain_with_count(partition: Partition, cancel: Cancel | None = None) -> Partition:
    """Return plain Leiden's partition at a resolution where it has as many communities as this one.

    Where no resolution that is tried gives that number, it has the nearest that was met. Communities do not
    span components, for example, so a network in 20 components never gives fewer. `partition` must come from
    a search, and the result's `resolution` is the one that was used.
    """
    asked = partition.settings
    options = {name: asked[name] for name in OPTIONS if OPTIONS[name].plain_leiden}
    plain = Settings(**options, min_size=0, effort="quick")
    wanted = _count(partition)

    tried: list[Partition] = []
    too_low = too_high = None  # the nearest resolutions that gave too few communities, and too many
    resolution = min(max(partition.resolution, _LOWEST_RESOLUTION), _HIGHEST_RESOLUTION)
    while len(tried) < _MAX_SEARCHES and _LOWEST_RESOLUTION <= resolution <= _HIGHEST_RESOLUTION:
        settings = replace(plain, resolution=resolution).as_dict()
        tried.append(detect(partition.network, **settings, threads=1, cancel=cancel))
        count = _count(tried[-1], among=partition)
        if count == wanted:
            break
        if count < wanted:
            too_low = resolution
        else:
            too_high = resolution
        if too_low is not None and too_high is not None:
            resolution = math.sqrt(too_low * too_high)
        else:
            # The count follows the resolution roughly. The square overshoots, to get it between two.
            resolution *= min(max((wanted / count) ** 2, 1 / _MAX_STEP), _MAX_STEP)
        resolution = float(f"{resolution:.{_DIGITS}g}")
        if resolution in (too_low, too_high):
            break
    return min(tried, key=lambda each: abs(_count(each, among=partition) - wanted))


def _count(partition: Partition, among: Partition | None = None) -> int:
    """Return the number of communities. With `among`, only those count that hold a node which it assigns."""
    if among is None or among.labels.min() >= 0:
        return len(partition.sizes)
    return len(set(partition.labels[among.labels >= 0].tolist()))
