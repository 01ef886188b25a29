"""The flags that say what to search for, made from the library's declared options."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Annotated, Any, Literal, TypeVar

from cyclopts import Parameter

from leidenscope.option_kinds import Choice, Integer, Kind, Number, Switch
from leidenscope.settings import OPTIONS

Group = TypeVar("Group", bound=type)


def _flag_type(kind: Kind) -> Any:
    """Return the type from which Cyclopts makes a flag. What is not a word or a number arrives as text."""
    if isinstance(kind, Choice):
        return Literal[tuple(kind.labels)]
    if isinstance(kind, Number):
        return int if isinstance(kind, Integer) else float
    return bool if isinstance(kind, Switch) else str


def _with_flags(*, exact: bool) -> Callable[[Group], Group]:
    """Add a field for each option that `solve_exact` takes too, or else for each of the others."""

    def add(group: Group) -> Group:
        flags: dict[str, Any] = {}
        for name, option in OPTIONS.items():
            if (option.exact == "takes") == exact:
                default = "" if option.default is None else f" The default is {option.default}."
                flags[name] = Annotated[_flag_type(option.kind) | None, Parameter(help=option.help + default)]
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
@_with_flags(exact=True)
class LimitOptions:
    def given(self) -> dict[str, Any]:
        return _given(self)


@Parameter(name="*", group="Searching")
@dataclass(frozen=True)
@_with_flags(exact=False)
class SearchOptions:
    threads: int | None = None
    "How many threads to use; all cores unless given."

    def given(self, limits: LimitOptions) -> dict[str, Any]:
        given = limits.given() | _given(self)
        # Summed sizes can be below 1, where the usual default would be a limit nobody asked for.
        return {"min_size": 0} | given if "node_sizes" in given else given
