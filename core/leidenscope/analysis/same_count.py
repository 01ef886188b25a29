"""Plain Leiden with as many communities as a result has, which is the fair thing to compare it with.

A size range changes the number of communities too, and that alone can bring a result nearer to a reference.
Plain Leiden reaches the same number at another resolution, and then only the spread of sizes differs.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..detection import detect
from ..monitor import Cancel
from ..partition import Partition
from ..settings import OPTIONS, Effort, Settings, sizes_of_nodes

_MAX_SEARCHES = 12
_LOWEST_RESOLUTION, _HIGHEST_RESOLUTION = 1e-3, 1e9
_MAX_STEP = 8  # the factor by which one step may change the resolution
_DIGITS = 3  # of a resolution, so that a user can type it


def plain_with_count(
    result: Partition, plain: Partition, settings: Settings, cancel: Cancel | None = None
) -> tuple[Partition, int]:
    """Return plain Leiden's partition with as many communities as the result, and that number.

    Components that are smaller than the minimum are not counted on either side. Plain Leiden leaves each of
    them alone, so five isolated nodes would otherwise use up five of its communities. Where no resolution
    that is tried gives the result's number, the partition has the nearest that was met.

    Args:
        result: The partition to compare with.
        plain: What plain Leiden finds at the result's resolution. It is returned if no other comes nearer.
        settings: The options of the result's search.
        cancel: An event that stops the searches once it is set.
    """
    applying = {name: value for name, value in settings.as_dict().items() if OPTIONS[name].plain_leiden}
    is_counted = _in_large_component(result, settings)

    def search(resolution: float, effort: Effort) -> Partition:
        options: dict[str, Any] = applying | {"resolution": resolution, "min_size": 0}
        return detect(result.network, **options, effort=effort, threads=1, cancel=cancel)

    def count(partition: Partition) -> int:
        return len(np.unique(partition.labels[is_counted]))

    def distance(partition: Partition) -> int:
        return abs(count(partition) - wanted)

    wanted, tried = count(result), [plain]
    too_low = too_high = None  # the nearest resolutions that gave too few communities, and too many
    resolution = min(max(settings.numeric_resolution, _LOWEST_RESOLUTION), _HIGHEST_RESOLUTION)
    while (found := count(tried[-1])) != wanted and len(tried) <= _MAX_SEARCHES:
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
        if resolution in (too_low, too_high) or not _LOWEST_RESOLUTION <= resolution <= _HIGHEST_RESOLUTION:
            break
        tried.append(search(resolution, "quick"))
    nearest = min(tried, key=distance)
    if nearest is not plain:
        # The result had a thorough search, so plain Leiden gets one too, unless that loses the number again.
        nearest = min([search(nearest.resolution, "thorough"), nearest], key=distance)
    return nearest, count(nearest)


def _in_large_component(result: Partition, settings: Settings) -> NDArray[np.bool_]:
    """Mark the nodes whose component reaches the minimum size, or all nodes if no component does."""
    from ..search.preparation import in_large_components  # here, because it imports Numba

    is_large = in_large_components(
        result.network, settings.min_size, sizes_of_nodes(result.network, settings)
    )
    return is_large | ~is_large.any()
