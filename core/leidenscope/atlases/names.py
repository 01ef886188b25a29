"""What the names of parcels tell: a side, a network, a number."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

_SIDES = {"l": "left", "lh": "left", "left": "left", "r": "right", "rh": "right", "right": "right"}
_NETWORKS = {
    "Visual": "vis|visual",
    "Somatomotor": "sommot|somatomotor",
    "Dorsal attention": "dorsattn|dorsal_?attention",
    "Ventral attention": "salventattn|ventral_?attention",
    "Limbic": "limbic",
    "Frontoparietal": "cont|control|frontoparietal",
    "Default": "default",
}
_OF_17_NETWORKS = re.compile(r"^17networks|(^|_)(viscent|visperi|(sommot|dorsattn|cont|default)[abc])(_|$)")


def words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.casefold())


def side_in(name: str) -> str | None:
    sides = {_SIDES[word] for word in words(name) if word in _SIDES}
    return sides.pop() if len(sides) == 1 else None


def network_in(name: str) -> str | None:
    text = "_".join(words(name))
    return next(
        (title for title, codes in _NETWORKS.items() if re.search(f"(^|_)({codes})(_|$)", text)), None
    )


def is_of_17_networks(name: str) -> bool:
    return bool(_OF_17_NETWORKS.search("_".join(words(name))))


def is_schaefers(name: str) -> bool:
    return bool(side_in(name) and (network_in(name) or is_of_17_networks(name)))


def follow_17_networks(names: Sequence[str]) -> bool:
    """Whether each of the 17 networks stands in one run a hemisphere. In 7-network order they mingle."""
    networks = [
        next((word for word in words(name) if word not in (*_SIDES, "17networks")), "") for name in names
    ]
    runs = sum(1 for _ in groupby(networks))
    return any(map(is_of_17_networks, names)) and runs <= 2 * len(set(networks)) + 2


def area_in(name: str) -> tuple[str | None, str]:
    """The same for 'L_V1_ROI', 'V1_L' and 'ctx-lh-V1'."""
    return side_in(name), "".join(word for word in words(name) if word not in (*_SIDES, "roi", "ctx"))


def numbers_after_one_stem(names: Iterable[object]) -> list[int] | None:
    """As in '7' or 'ROI_7'. None if they are names of their own."""
    parts = stems_and_numbers(map(str, names))
    return None if parts is None or len({stem for stem, _ in parts}) > 1 else [number for _, number in parts]


def stems_and_numbers(names: Iterable[str]) -> list[tuple[str, int]] | None:
    """None unless all end in a number."""
    matches = [re.fullmatch(r"(.*?)([0-9]{1,9})(\.0)?", name, re.DOTALL) for name in names]
    return [(each[1], int(each[2])) for each in matches if each] if all(matches) else None
