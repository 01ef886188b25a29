"""Plain Leiden with as many communities as a result has, which is the fair thing to compare it with.

A size range changes the number of communities too, and that alone can bring a result nearer to a reference.
Plain Leiden reaches the same number at another resolution, and then only the spread of sizes differs.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..detection import detect
from ..monitor import Cancel
from ..partition import Partition
from ..settings import OPTIONS, Effort

_MAX_SEARCHES = 12
_LOWEST_RESOLUTION, _HIGHEST_RESOLUTION = 1e-3, 1e9
_MAX_STEP = 8  # the factor by which one step may change the resolution
_DIGITS = 3  # of a resolution, so that a user can type it


def plain_with_count(
    partition: Partition, options: Mapping[str, Any], cancel: Cancel | None = None
) -> Partition:
    """Return plain Leiden's partition at a resolution where it has as many communities as this one.

    Where no resolution that is tried gives that number, it has the nearest that was met. Communities do not
    span components, for example, so a network in 20 components never gives fewer.

    Args:
        partition: The result to compare with.
        options: The options of its search. Those that do not apply to plain Leiden are left out.
        cancel: An event that stops the searches once it is set.
    """
    applying = {name: value for name, value in options.items() if OPTIONS[name].plain_leiden}
    wanted, is_assigned = len(partition.sizes), partition.labels >= 0

    def search(resolution: float, effort: Effort) -> Partition:
        settings: dict[str, Any] = applying | {"resolution": resolution, "min_size": 0}
        return detect(partition.network, **settings, effort=effort, threads=1, cancel=cancel)

    def count(plain: Partition) -> int:
        """Count only the communities among the nodes that the result assigns."""
        return len(np.unique(plain.labels[is_assigned]))

    def distance(plain: Partition) -> int:
        return abs(count(plain) - wanted)

    tried: list[Partition] = []
    too_low = too_high = None  # the nearest resolutions that gave too few communities, and too many
    resolution = min(max(applying.get("resolution", 1.0), _LOWEST_RESOLUTION), _HIGHEST_RESOLUTION)
    while len(tried) < _MAX_SEARCHES and _LOWEST_RESOLUTION <= resolution <= _HIGHEST_RESOLUTION:
        tried.append(search(resolution, "quick"))
        found = count(tried[-1])
        if found == wanted:
            break
        if found < wanted:
            too_low = resolution
        else:
            too_high = resolution
        if too_low is not None and too_high is not None:
            resolution = math.sqrt(too_low * too_high)
        else:
            # The count follows the resolution roughly. The square overshoots, to get it between two.
            resolution *= min(max((wanted / found) ** 2, 1 / _MAX_STEP), _MAX_STEP)
        resolution = float(f"{resolution:.{_DIGITS}g}")
        if resolution in (too_low, too_high):
            break
    nearest = min(tried, key=distance)
    # The result had a thorough search, so plain Leiden gets one too, unless that loses the number again.
    return min([search(nearest.resolution, "thorough"), nearest], key=distance)
