"""The options of a search, checked once."""

import math
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from .errors import InputError, examples_of, quoted
from .network import Network

Effort = Literal["quick", "thorough"]
Quality = Literal["modularity", "cpm"]
Method = Literal["full", "penalty"]
SmallComponents = Literal["place", "unassigned"]

_HIGHEST_RESOLUTION = 1e12


def checked_number(name: str, value: Any, least: float, most: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) <= most:
        span = f"of at least {least:g}" if most == math.inf else f"from {least:g} to {most:g}"
        raise InputError(f"{name} must be a number {span}, not {value!r}.")
    return float(value)


def checked_integer(name: str, value: Any, least: int) -> int:
    whole = isinstance(value, Real) and math.isfinite(value) and float(value).is_integer()
    if isinstance(value, bool) or not whole or value < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def check_choice(name: str, value: object, *choices: str) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}.")


@dataclass(frozen=True)
class Settings:
    """Everything but the network that a result depends on; see `detect`."""

    min_size: float = 1
    max_size: float | None = None
    resolution: float = 1.0
    effort: Effort = "thorough"
    seed: int = 0
    max_communities: int | None = None
    n_communities: int | None = None
    quality: Quality = "modularity"
    node_sizes: str | ArrayLike | None = None
    small_components: SmallComponents = "place"
    method: Method = "full"

    def __post_init__(self) -> None:
        check_choice("effort", self.effort, "quick", "thorough")
        check_choice("quality", self.quality, "modularity", "cpm")
        check_choice("small_components", self.small_components, "place", "unassigned")
        check_choice("method", self.method, "full", "penalty")
        check_size = checked_integer if self.node_sizes is None else checked_number
        plain: dict[str, object] = {
            "min_size": check_size("min_size", self.min_size, 0),
            "resolution": checked_number("resolution", self.resolution, 0, _HIGHEST_RESOLUTION),
            "seed": checked_integer("seed", self.seed, 0),
        }
        if self.max_size is not None:
            unbounded = self.max_size == math.inf
            plain["max_size"] = None if unbounded else check_size("max_size", self.max_size, 0)
        for name in ("max_communities", "n_communities"):
            if getattr(self, name) is not None:
                plain[name] = checked_integer(name, getattr(self, name), 1)
                if self.method == "penalty":
                    raise InputError(
                        f"The paper's penalty method knows sizes only. Leave out {name}, or use "
                        "the full method."
                    )
        for name, value in plain.items():
            object.__setattr__(self, name, value)
        if (self.n_communities or 0) > (self.max_communities or math.inf):
            raise InputError(
                f"n_communities is {self.n_communities}, above max_communities of "
                f"{self.max_communities}. Give one of the two."
            )

    def as_dict(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}


def sizes_of_nodes(network: Network, node_sizes: Any) -> NDArray[np.float64] | None:
    """Look up or align `node_sizes`: a column's name, values by node id, or values in node order."""
    if node_sizes is None:
        return None
    nodes = network._nodes
    if isinstance(node_sizes, str):
        if node_sizes not in nodes.columns:
            have = examples_of(nodes.columns, 12) or "none"
            raise InputError(f"There is no node column {quoted(node_sizes)}. The columns are: {have}.")
        values = nodes[node_sizes]
    elif isinstance(node_sizes, dict | pd.Series):
        values = pd.Series(node_sizes).reindex(nodes.index)
    elif np.shape(node_sizes) == (network.n_nodes,):
        values = pd.Series(np.asarray(node_sizes), index=nodes.index)
    else:
        raise InputError(f"node_sizes needs one number for each of the {network.n_nodes:,} nodes.")
    sizes = pd.to_numeric(values, errors="coerce").to_numpy(np.float64, na_value=np.nan, copy=True)
    unusable = np.flatnonzero(~(np.isfinite(sizes) & (sizes >= 0)))
    if len(unusable):
        raise InputError(
            f"Node sizes must be numbers of at least 0, but node {quoted(nodes.index[unusable[0]])} "
            f"has {quoted(values.iloc[unusable[0]])} ({len(unusable):,} such in all)."
        )
    if not 0 < sizes.sum() < math.inf:
        raise InputError("Node sizes must add up to a finite number above 0. Choose another column.")
    return sizes
