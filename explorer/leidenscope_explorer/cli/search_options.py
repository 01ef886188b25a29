"""The flags that say what to search for, made from the library's declared options."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from typing import Annotated, Any, Literal, TypeVar

from cyclopts import Parameter

from leidenscope.analysis.scales import SCALE_OPTIONS
from leidenscope.option_kinds import Choice, Integer, Kind, Number, NumberOrAuto, Switch
from leidenscope.settings import OPTIONS, STEERING, Option

FlagClass = TypeVar("FlagClass", bound=type)

# The options that only `detect` takes. Those for steering have flags of their own, in `steering_options.py`.
_SEARCH_OPTIONS = [
    name for name, option in OPTIONS.items() if option.exact != "takes" and name not in STEERING
]


def _flag_type(kind: Kind) -> Any:
    """Return the type from which Cyclopts makes a flag. What is not a word or a number arrives as text."""
    if isinstance(kind, Choice):
        return Literal[tuple(kind.labels)]
    if isinstance(kind, Number) and not isinstance(kind, NumberOrAuto):
        return int if isinstance(kind, Integer) else float
    return bool if isinstance(kind, Switch) else str


def _flag_annotation(name: str, option: Option) -> Any:
    """Return the annotation that gives an option's flag its type and its help."""
    help = option.help
    if option.kind.example:
        help += f" Write it as `{option.kind.example}`."
    if option.default is not None:
        help += f" The default is {option.default}."
    # A switch that is on by default needs a second flag, to turn it off.
    negative = f"--no-{name.replace('_', '-')}" if option.default is True else ()
    return Annotated[_flag_type(option.kind) | None, Parameter(help=help, negative=negative)]


def _with_flags(names: Iterable[str]) -> Callable[[FlagClass], FlagClass]:
    """Return a class decorator that adds a field, and so a flag, for each of these options of `detect`.

    Each field is None unless its flag is given, so that the library's own default applies.
    """

    def add(group: FlagClass) -> FlagClass:
        flags: dict[str, Any] = {}
        for name in names:
            flags[name] = _flag_annotation(name, OPTIONS[name])
            setattr(group, name, None)
        group.__annotations__ = flags | group.__annotations__
        return group

    return add


def _given(group: Any) -> dict[str, Any]:
    """Return the flags that the user gave, as arguments for the library."""
    return {
        name: OPTIONS[name].kind.from_text(name, value) if isinstance(value, str) else value
        for name, value in asdict(group).items()
        if value is not None
    }


@Parameter(name="*", group="Limits")
@dataclass(frozen=True)
@_with_flags(name for name, option in OPTIONS.items() if option.exact == "takes")
class LimitFlags:
    """The flags for the options that `detect` and `solve_exact` share."""

    def given(self) -> dict[str, Any]:
        """Return the flags that the user gave, as arguments for `solve_exact`."""
        return _given(self)


@Parameter(name="*", group="Searching")
@dataclass(frozen=True)
@_with_flags(_SEARCH_OPTIONS)
class SearchFlags:
    """The flags for the options that only `detect` takes."""

    threads: int | None = None
    "How many threads to use; all cores unless given."

    def given(self, limits: LimitFlags) -> dict[str, Any]:
        """Return the flags of both groups that the user gave, as arguments for `detect`."""
        return _with_limits(self, limits)


@Parameter(name="*", group="Scoring")
@dataclass(frozen=True)
@_with_flags(name for name in _SEARCH_OPTIONS if name not in ("effort", "method"))
class ScoreFlags:
    """The flags for those options of `detect` that also mean something without a search."""

    def given(self, limits: LimitFlags) -> dict[str, Any]:
        """Return the flags of both groups that the user gave, as arguments for `evaluate`."""
        return _with_limits(self, limits)


def _with_limits(group: Any, limits: LimitFlags) -> dict[str, Any]:
    given = limits.given() | _given(group)
    if "node_sizes" in given:
        # Summed sizes can be below 1, where the default minimum would be a limit nobody asked for.
        given.setdefault("min_size", 0)
    return given


@Parameter(name="*", group="Searching")
@dataclass(frozen=True)
@_with_flags((*SCALE_OPTIONS, "seed"))
class ScaleFlags:
    """The flags for the options of `suggest_ranges`."""

    threads: int | None = None
    "How many threads to use; all cores unless given."

    def given(self) -> dict[str, Any]:
        """Return the flags that the user gave, as arguments for `suggest_ranges`."""
        return _given(self)
