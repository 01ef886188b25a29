"""The flags that say what to search for, made from the library's declared options."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Annotated, Any, Literal, TypeVar

from cyclopts import Parameter

from leidenscope.settings import OPTIONS

Group = TypeVar("Group", bound=type)


def _with_flags(*, exact: bool) -> Callable[[Group], Group]:
    """Add a field for each option that `solve_exact` takes too, or for each of the others."""

    def add(group: Group) -> Group:
        flags: dict[str, Any] = {}
        for name, option in OPTIONS.items():
            if option.exact == exact:
                kind: Any = Literal[option.choices] if option.choices else option.kind
                usual = "" if option.default is None else f" The default is {option.default}."
                flags[name] = Annotated[kind | None, Parameter(help=option.help + usual)]
                setattr(group, name, None)
        group.__annotations__ = flags | group.__annotations__
        return group

    return add


def _given(group: Any) -> dict[str, Any]:
    return {name: value for name, value in asdict(group).items() if value is not None}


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
