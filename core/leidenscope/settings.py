"""The options of a search, each declared and checked once."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from numbers import Real
from types import MappingProxyType
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from .alignment import align
from .errors import InputError, quoted
from .network import Network

Effort = Literal["quick", "thorough"]
Quality = Literal["modularity", "cpm"]
Method = Literal["full", "penalty"]
Pieces = Literal["allow", "avoid", "forbid"]
Signed = Literal["asymmetric", "symmetric"]
MissingSizes = Literal["refuse", "zero"]
SmallComponents = Literal["place", "unassigned"]

_HIGHEST_RESOLUTION = 1e12


def checked_number(name: str, value: Any, least: float, most: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) <= most:
        span = f"of at least {least:g}" if most == math.inf else f"from {least:g} to {most:g}"
        raise InputError(f"{name} must be a number {span}, not {value!r}.", code="invalid-option")
    return float(value)


def checked_integer(name: str, value: Any, least: int) -> int:
    whole = isinstance(value, Real) and math.isfinite(value) and float(value).is_integer()
    if isinstance(value, bool) or not whole or value < least:
        raise InputError(
            f"{name} must be a whole number of at least {least}, not {value!r}.", code="invalid-option"
        )
    return int(value)


def check_choice(name: str, value: object, *choices: str) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(
            f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}.", code="invalid-option"
        )


@dataclass(frozen=True)
class Option:
    """One option of `detect`. Its checks, its flag and its place in a workspace follow from this.

    Attributes:
        default: The value unless another is given. None, where it is the default, means "no limit".
        help: One line.
        kind: What text is converted to: `int`, `float` or `str`.
        choices: The values allowed, if they can be listed.
        least: The lowest value of a number, as `most` is the highest.
        exact: Whether `solve_exact` takes it too.
        format: The oldest workspace format that can hold a value other than the default.
    """

    default: Any
    help: str
    kind: type = str
    choices: tuple[str, ...] = ()
    least: int = 0
    most: float = math.inf
    exact: bool = False
    format: int = 1


def _option(default: Any, help: str, **details: Any) -> Any:
    return field(default=default, metadata={"option": Option(default, help, **details)})


@dataclass(frozen=True)
class Settings:
    """Everything but the network that a result depends on; see `detect`."""

    min_size: float = _option(1, "The smallest community allowed.", kind=float, exact=True)
    max_size: float | None = _option(None, "The largest community allowed.", kind=float, exact=True)
    resolution: float = _option(
        1.0, "Higher values favour smaller communities.", kind=float, most=_HIGHEST_RESOLUTION, exact=True
    )
    effort: Effort = _option(
        "thorough", "How long to search. A sweep is quick unless told otherwise.", choices=get_args(Effort)
    )
    seed: int = _option(0, "Chooses the random sequence.", kind=int, exact=True)
    max_communities: int | None = _option(
        None, "Allow at most this many communities.", kind=int, least=1, exact=True
    )
    n_communities: int | None = _option(None, "Demand exactly this many communities.", kind=int, least=1)
    quality: Quality = _option(
        "modularity",
        "What to optimise. CPM's resolution is relative to the network's density.",
        choices=get_args(Quality),
    )
    node_sizes: str | ArrayLike | None = _option(None, "A node column whose sum the size range bounds.")
    small_components: SmallComponents = _option(
        "place", "What to do with components smaller than the minimum.", choices=get_args(SmallComponents)
    )
    method: Method = _option(
        "full",
        "'penalty' runs only the paper's heuristic, which may end out of range.",
        choices=get_args(Method),
    )
    pieces: Pieces = _option(
        "allow", "Whether a community may be in several pieces.", choices=get_args(Pieces), format=2
    )
    signed: Signed = _option(
        "asymmetric",
        "The form of modularity on a network with negative weights.",
        choices=get_args(Signed),
        exact=True,
        format=2,
    )
    missing_sizes: MissingSizes = _option(
        "refuse", "What to do with nodes that have no size.", choices=get_args(MissingSizes), format=2
    )

    def __post_init__(self) -> None:
        for name, option in OPTIONS.items():
            object.__setattr__(self, name, self._checked(name, option))
        for name in ("max_communities", "n_communities", "pieces"):
            if self.method == "penalty" and getattr(self, name) != OPTIONS[name].default:
                raise InputError(
                    f"The paper's penalty method knows sizes only. Leave out {name}, or use the full method.",
                    code="invalid-option",
                )
        if (self.n_communities or 0) > (self.max_communities or math.inf):
            raise InputError(
                "",
                code="counts-conflict",
                advice="n_communities is {exact}, above max_communities of {most}. Give one of the two.",
                exact=self.n_communities,
                most=self.max_communities,
            )

    def as_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in OPTIONS}

    def _checked(self, name: str, option: Option) -> Any:
        """The value as a plain Python one."""
        value = getattr(self, name)
        if option.choices:
            check_choice(name, value, *option.choices)
        if option.kind is str or (value is None and option.default is None):
            return value
        if name == "max_size" and isinstance(value, float | np.floating) and value == math.inf:
            return None
        counts_nodes = name in ("min_size", "max_size") and self.node_sizes is None
        if option.kind is int or counts_nodes:
            return checked_integer(name, value, option.least)
        return checked_number(name, value, option.least, option.most)


OPTIONS: Mapping[str, Option] = MappingProxyType(
    {each.name: each.metadata["option"] for each in fields(Settings)}
)


def given_sizes(network: Network, node_sizes: Any) -> pd.Series:
    """Return the size of each node as the user gave it, in node order."""
    # Sizes that were computed with pandas for nodes 0 to n - 1 have an index that looks like the default.
    return align(node_sizes, network._nodes, "The node sizes", always_by_id=True)


def sizes_of_nodes(network: Network, settings: Settings) -> NDArray[np.float64] | None:
    if settings.node_sizes is None:
        return None
    values = given_sizes(network, settings.node_sizes)
    sizes = pd.to_numeric(values, errors="coerce").to_numpy(np.float64, na_value=np.nan, copy=True)
    if settings.missing_sizes == "zero":
        sizes[values.isna().to_numpy()] = 0
    unusable = np.flatnonzero(~(np.isfinite(sizes) & (sizes >= 0)))
    if len(unusable):
        value = values.iloc[unusable[0]]
        is_missing = pd.isna(value) is True
        raise InputError(
            f"Node sizes must be numbers of at least 0, but node {quoted(values.index[unusable[0]])} "
            f"has {'no value' if is_missing else quoted(value)} ({len(unusable):,} such in all).",
            code="missing-sizes" if is_missing else "not-a-number",
            advice="Fill the gaps, or set {option:missing_sizes} to {choice:missing_sizes=zero}."
            if is_missing
            else "",
        )
    if not 0 < sizes.sum() < math.inf:
        raise InputError(
            "Node sizes must add up to a finite number above 0. Choose another column.", code="not-a-number"
        )
    return sizes


def for_readers(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Settings as an export states them: without a number for every node."""
    is_listed = not isinstance(settings.get("node_sizes"), str | None)
    return {**settings, **({"node_sizes": "given as numbers"} if is_listed else {})}
