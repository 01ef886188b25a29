"""The options of `detect`, each declared once.

From its declaration an option gets its checks, its flag, its control in the page, and its place in the
address, the workspace, a pin's title and the exported code. docs/architecture.md has the recipe.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from types import MappingProxyType
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError
from .network import Network
from .node_sizes import checked_sizes
from .option_kinds import Choice, Integer, Kind, NodeIds, NodeValues, Number, NumberOrAuto, checked_integer
from .rule_kinds import Bounds, Communities, MoveLimit, Placements, RuleLists

Resolution = float | Literal["auto"]
Effort = Literal["quick", "thorough"]
Quality = Literal["modularity", "cpm"]
Method = Literal["full", "penalty"]
Pieces = Literal["allow", "avoid", "forbid"]
Signed = Literal["asymmetric", "symmetric"]
MissingSizes = Literal["refuse", "zero"]
SmallComponents = Literal["place", "unassigned"]

HIGHEST_RESOLUTION = 1e12
# The options with which a user steers a search. See the package `rules`.
STEERING = ("start", "max_moves", "fixed", "locked", "together", "apart", "bounds")
# The options on which a fitted resolution does not depend: its own, and those that leave the scale alone.
IGNORED_BY_FIT = ("resolution", "effort", "method", "pieces", *STEERING)


@dataclass(frozen=True)
class Option:
    """The declaration of one option of `detect`.

    Where a declaration says nothing, the cautious thing happens: the exact solver and the paper's penalty
    method refuse the option by name, and do not ignore it.

    Attributes:
        default: The value unless another is given. A default of None means that the option is not in use.
        kind: What sort of value it has; see `option_kinds.py`.
        label: The name of its control in the page.
        help: One sentence, for the command line and for the control's tooltip.
        format: The oldest workspace format that can hold it. A new option takes the number after that of
            the last release, so that older releases know not to open a workspace that uses it.
        tooltip: What the page says in place of `help`.
        title: How a pin's title names it: a template with {} for the value, or a phrase for each choice.
            Without one, the title has the label and the value.
        exact: Whether `solve_exact` "takes" it as an argument, "ignores" it because its bound holds for any
            value, or "refuses" every value but the default.
        noun: What the refusal calls the values that the exact solver does not handle.
        penalty: Whether the paper's penalty method honours it.
        plain_leiden: Whether it also applies to the search without limits, with which the page compares.
    """

    default: Any
    kind: Kind
    label: str
    help: str
    format: int
    tooltip: str = ""
    title: str | Mapping[str, str] = ""
    exact: Literal["takes", "ignores", "refuses"] = "refuses"
    noun: str = ""
    penalty: bool = False
    plain_leiden: bool = False

    @property
    def is_about_nodes(self) -> bool:
        """Whether its value names nodes or node columns, and so only suits one network."""
        return isinstance(self.kind, NodeValues | NodeIds | Bounds)

    def in_title(self, value: Any) -> str:
        """Return what a title says about this value. That is usually nothing for the default."""
        if isinstance(self.title, Mapping) and value in self.title:
            return self.title[value]
        if value == self.default:
            return ""
        summary = self.kind.summary(value)
        if isinstance(self.title, str) and self.title:
            return self.title.format(summary)
        return f"{self.label.lower()}: {summary}"


def _option(default: Any, kind: Kind, **declaration: Any) -> Any:
    return field(default=default, metadata={"option": Option(default, kind, **declaration)})


@dataclass(frozen=True)
class Settings:
    """A value for every option of `detect`. With the network, that is all that a result depends on."""

    min_size: float = _option(
        1,
        Number(),
        label="Minimum",
        help="The smallest community allowed.",
        format=1,
        exact="takes",
        penalty=True,
    )
    max_size: float | None = _option(
        None,
        Number(),
        label="Maximum",
        help="The largest community allowed.",
        format=1,
        exact="takes",
        penalty=True,
    )
    resolution: Resolution = _option(
        1.0,
        NumberOrAuto(most=HIGHEST_RESOLUTION),
        label="Resolution",
        help="Higher values favour smaller communities. 'auto' fits it to the network and the range.",
        format=1,
        exact="takes",
        penalty=True,
        plain_leiden=True,
    )
    effort: Effort = _option(
        "thorough",
        Choice({"quick": "Quick", "thorough": "Thorough"}),
        label="Effort",
        help="How long to search. A sweep is quick unless told otherwise.",
        format=1,
        exact="ignores",
        penalty=True,
    )
    seed: int = _option(
        0,
        Integer(),
        label="Seed",
        help="Chooses the random sequence.",
        format=1,
        tooltip="Another seed gives another run of the random search.",
        title="seed {}",
        exact="takes",
        penalty=True,
        plain_leiden=True,
    )
    max_communities: int | None = _option(
        None,
        Integer(least=1),
        label="Number",
        help="Allow at most this many communities.",
        format=1,
        title="at most {} communities",
        exact="takes",
    )
    n_communities: int | None = _option(
        None,
        Integer(least=1),
        label="Number",
        help="Demand exactly this many communities.",
        format=1,
        title="exactly {} communities",
        noun="an exact number of communities",
    )
    quality: Quality = _option(
        "modularity",
        Choice({"modularity": "Modularity", "cpm": "Constant Potts model (CPM)"}),
        label="Quality",
        help="What to optimise. CPM's resolution is relative to the network's density.",
        format=1,
        tooltip="What to optimise. For CPM, resolution 1 is the network's own density.",
        title={"cpm": "CPM"},
        noun="CPM",
        penalty=True,
        plain_leiden=True,
    )
    node_sizes: str | ArrayLike | None = _option(
        None,
        NodeValues(listed="given as numbers"),
        label="Size means",
        help="A node column whose sum the size range bounds.",
        format=1,
        tooltip="Bound the sum of a node column, such as customers, instead of the number of nodes.",
        title="sizes: {}",
        noun="summed node sizes",
        penalty=True,
        plain_leiden=True,
    )
    small_components: SmallComponents = _option(
        "place",
        Choice({"place": "Place every node", "unassigned": "Set aside as unassigned"}),
        label="Small components",
        help="What to do with components smaller than the minimum.",
        format=1,
        tooltip="What to do with components that are smaller than the minimum.",
        title={"unassigned": "small components set aside"},
        noun="nodes that are set aside",
        penalty=True,
    )
    method: Method = _option(
        "full",
        Choice({"full": "Full: always in range", "penalty": "The paper's penalty only"}),
        label="Method",
        help="'penalty' runs only the paper's heuristic, which may end out of range.",
        format=1,
        tooltip="The published heuristic is there to compare with. It may end out of range.",
        title={"penalty": "penalty only"},
        exact="ignores",
        penalty=True,
    )
    pieces: Pieces = _option(
        "allow",
        Choice({"allow": "Allow them", "avoid": "Avoid them where possible", "forbid": "Forbid them"}),
        label="Pieces",
        help="Whether a community may be in several pieces.",
        format=2,
        tooltip="When they are forbidden, a range that needs a community in several pieces has no result.",
        # The page starts with "avoid", so that is the value which goes without saying.
        title={"allow": "pieces allowed", "avoid": "", "forbid": "pieces forbidden"},
        exact="ignores",
    )
    signed: Signed = _option(
        "asymmetric",
        Choice({"asymmetric": "Less than positive ones (asymmetric)", "symmetric": "As much (symmetric)"}),
        label="Negative weights count",
        help="The form of modularity on a network with negative weights.",
        format=2,
        tooltip="The form of signed modularity. The asymmetric one is usual for brains.",
        title={"symmetric": "symmetric signs"},
        exact="takes",
        penalty=True,
        plain_leiden=True,
    )
    missing_sizes: MissingSizes = _option(
        "refuse",
        Choice({"refuse": "Stop and ask", "zero": "Count as 0"}),
        label="Nodes without a size",
        help="What to do with nodes that have no size.",
        format=2,
        tooltip="What to do where the summed column has no value.",
        title={"zero": "missing sizes as 0"},
        exact="ignores",
        penalty=True,
        plain_leiden=True,
    )
    start: Any = _option(
        None,
        Communities(),
        label="Start from",
        help="The communities to continue from.",
        format=3,
        title="from {}",
        exact="ignores",
    )
    max_moves: int | Literal["fewest"] | None = _option(
        None,
        MoveLimit(),
        label="Move at most",
        help="How many nodes may leave their community of the start. 'fewest' moves as few as possible.",
        format=3,
        title="moves: {}",
        noun="a limit on moves",
    )
    fixed: Any = _option(
        None,
        Placements(),
        label="Locked nodes",
        help="The nodes that stay in their community of the start.",
        format=3,
        title="{} locked",
        noun="locked nodes",
    )
    locked: Any = _option(
        None,
        RuleLists(),
        label="Locked communities",
        help="Lists of nodes, each of which is a whole community.",
        format=3,
        noun="locked communities",
    )
    together: Any = _option(
        None,
        RuleLists(),
        label="Together",
        help="Lists of nodes, each of which shares a community.",
        format=3,
        noun="nodes that are kept together",
    )
    apart: Any = _option(
        None,
        RuleLists(),
        label="Apart",
        help="Lists of nodes. No two of a list share a community.",
        format=3,
        noun="nodes that are kept apart",
    )
    bounds: Any = _option(
        None,
        Bounds(),
        label="Bounds",
        help="The least and the most for each community's sum of a node column, or its count of a category.",
        format=3,
        title="{}",
        noun="bounds on node columns",
    )

    def __post_init__(self) -> None:
        for name, option in OPTIONS.items():
            object.__setattr__(self, name, self._checked(name, option))
        for name, option in OPTIONS.items():
            if self.method == "penalty" and not option.penalty and getattr(self, name) != option.default:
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
        if self.max_moves is not None and self.start is None:
            raise InputError(
                "Moves are counted from a start, and there is none.",
                code="moves-without-start",
                advice="Give one with {option:start}, or {leave_out:max_moves}.",
            )

    @property
    def is_steered(self) -> bool:
        """Whether there is a start or any rule."""
        return any(getattr(self, name) is not None for name in STEERING)

    @property
    def numeric_resolution(self) -> float:
        """The resolution of settings that a search or a partition has, where "auto" has become a number."""
        assert not isinstance(self.resolution, str), "the resolution is fitted before it is used"
        return self.resolution

    def as_dict(self) -> dict[str, Any]:
        """Return the values by name, as keyword arguments for `detect`."""
        return {name: getattr(self, name) for name in OPTIONS}

    def _checked(self, name: str, option: Option) -> Any:
        value = getattr(self, name)
        if value is None and option.default is None:
            return None
        if name == "max_size" and isinstance(value, float | np.floating) and value == math.inf:
            return None
        if name in ("min_size", "max_size") and self.node_sizes is None:  # the range then counts nodes
            return checked_integer(name, value, 0)
        return option.kind.checked(name, value)


OPTIONS: Mapping[str, Option] = MappingProxyType(
    {each.name: each.metadata["option"] for each in fields(Settings)}
)


def settings_for(network: Network, **options: Any) -> Settings:
    """Return the settings for a search of this network, in which every value is checked and plain.

    They hold their own copy of any list or partition, so the caller may go on to change the original.
    """
    about_nodes = [name for name in options if name in OPTIONS and OPTIONS[name].is_about_nodes]
    return Settings(**options | {name: plain_value(name, options, network) for name in about_nodes})


def plain_value(name: str, options: Mapping[str, Any], network: Network) -> Any:
    """Return the value that `options` has for this option, checked against the network and made plain."""
    value, kind = options[name], OPTIONS[name].kind
    if value is None:
        return None
    if name == "node_sizes" and not isinstance(value, str):
        # Sizes must be numbers, and another option says what a gap counts for.
        sizes = checked_sizes(network, value, options.get("missing_sizes", "refuse"))
        return tuple(np.asarray(sizes).tolist())
    return kind.for_network(name, kind.checked(name, value), network)


def sizes_of_nodes(network: Network, settings: Settings) -> NDArray[np.float64] | None:
    """Return the size of each node under these settings, or None if every node counts as 1."""
    return checked_sizes(network, settings.node_sizes, settings.missing_sizes)


def for_readers(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return settings as an export states them, with a few words in place of each list or partition.

    Such a value may be long, and it may name nodes in a file that otherwise shows only their labels.
    The options for steering are left out unless they are in use.
    """
    return {
        name: OPTIONS[name].kind.summary(value) if isinstance(value, tuple) else value
        for name, value in settings.items()
        if value is not None or name not in STEERING
    }
