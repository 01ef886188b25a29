"""The flags that say what to search for."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

from cyclopts import Parameter


@Parameter(name="*", group="Limits")
@dataclass(frozen=True)
class LimitOptions:
    min_size: float | None = None
    "The smallest community allowed."
    max_size: float | None = None
    "The largest community allowed."
    max_communities: int | None = None
    "Allow at most this many communities."
    resolution: float | None = None
    "Higher values favour smaller communities; 1 unless given."
    seed: int | None = None
    "Chooses the random sequence; 0 unless given."

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}


@Parameter(name="*", group="Searching")
@dataclass(frozen=True)
class SearchOptions:
    effort: Literal["quick", "thorough"] | None = None
    "Unless given, thorough for detect and quick for sweep."
    n_communities: int | None = None
    "Demand exactly this many communities."
    quality: Literal["modularity", "cpm"] = "modularity"
    "What to optimise. CPM's resolution is relative to the network's density."
    node_sizes: str | None = None
    "A node column whose sum the size range bounds."
    small_components: Literal["place", "unassigned"] = "place"
    "What to do with components smaller than the minimum."
    method: Literal["full", "penalty"] = "full"
    "'penalty' runs only the paper's heuristic, which may end out of range."
    threads: int | None = None
    "How many threads to use; all cores unless given."

    def given(self, limits: LimitOptions) -> dict[str, Any]:
        # Summed sizes can be below 1, where the usual default would be a limit nobody asked for.
        floor = {} if self.node_sizes is None else {"min_size": 0}
        return (
            floor
            | limits.given()
            | {name: value for name, value in asdict(self).items() if value is not None}
        )
