"""Reading the name of a parcel: its hemisphere, its Yeo network, its area or its number."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

_SIDES = {"l": "left", "lh": "left", "left": "left", "r": "right", "rh": "right", "right": "right"}
_YEO_NETWORK_PATTERNS = {
    "Visual": "vis|visual",
    "Somatomotor": "sommot|somatomotor",
    "Dorsal attention": "dorsattn|dorsal_?attention",
    "Ventral attention": "salventattn|ventral_?attention",
    "Limbic": "limbic",
    "Frontoparietal": "cont|control|frontoparietal",
    "Default": "default",
}
_17_NETWORK_PATTERN = re.compile(
    r"^17networks|(^|_)(viscent|visperi|(sommot|dorsattn|cont|default)[abc])(_|$)"
)
_SPARE_RUNS = 2  # so that a stray parcel does not hide the 17-network order


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.casefold())


def hemisphere_in_name(name: str) -> str | None:
    """Return "left" or "right" if the name states exactly one of them, and otherwise None.

    >>> hemisphere_in_name("7Networks_LH_Vis_1"), hemisphere_in_name("thalamus")
    ('left', None)
    """
    sides = {_SIDES[word] for word in _words(name) if word in _SIDES}
    return sides.pop() if len(sides) == 1 else None


def yeo_network_in_name(name: str) -> str | None:
    """Return which of Yeo's 7 networks the name states, as the atlas tables spell it, or None.

    >>> yeo_network_in_name("7Networks_LH_SomMot_3")
    'Somatomotor'
    """
    text = "_".join(_words(name))
    for network, pattern in _YEO_NETWORK_PATTERNS.items():
        if re.search(f"(^|_)({pattern})(_|$)", text):
            return network
    return None


def is_17_network_name(name: str) -> bool:
    """Whether the name is one from Schaefer's 17-network order, such as "LH_DefaultA_PFCm_1"."""
    return bool(_17_NETWORK_PATTERN.search("_".join(_words(name))))


def is_schaefer_name(name: str) -> bool:
    """Whether the name states a hemisphere and a Yeo network, as those of Schaefer's parcels do."""
    return bool(hemisphere_in_name(name) and (yeo_network_in_name(name) or is_17_network_name(name)))


def are_in_17_network_order(names: Sequence[str]) -> bool:
    """Whether these are 17-network names that are also listed in the 17-network order.

    Each network then forms one run of names in each hemisphere. In the 7-network order they are mingled.
    """
    networks = [
        next((word for word in _words(name) if word not in (*_SIDES, "17networks")), "") for name in names
    ]
    runs = sum(1 for _ in groupby(networks))
    max_runs = 2 * len(set(networks)) + _SPARE_RUNS
    return any(map(is_17_network_name, names)) and runs <= max_runs


def glasser_area_in_name(name: str) -> tuple[str | None, str]:
    """Return the hemisphere and the area, which are the same for "L_V1_ROI", "V1_L" and "ctx-lh-V1"."""
    return hemisphere_in_name(name), "".join(
        word for word in _words(name) if word not in (*_SIDES, "roi", "ctx")
    )


def numbers_after_one_stem(names: Iterable[object]) -> list[int] | None:
    """Return the numbers of names that differ only in a final number, or None if they are real names.

    >>> numbers_after_one_stem(["ROI_7", "ROI_2"]), numbers_after_one_stem(["V1", "MT"])
    ([7, 2], None)
    """
    parts = stems_and_numbers(map(str, names))
    if parts is None or len({stem for stem, _ in parts}) > 1:
        return None
    return [number for _, number in parts]


def stems_and_numbers(names: Iterable[str]) -> list[tuple[str, int]] | None:
    """Split each name into a stem and a final number, as in ("ROI_", 7). Return None if any has no number."""
    matches = [re.fullmatch(r"(.*?)([0-9]{1,9})(\.0)?", name, re.DOTALL) for name in names]
    return [(each[1], int(each[2])) for each in matches if each] if all(matches) else None
