"""The Leidenscope explorer and command line. Only `explore` is public."""

# This file imports nothing until `explore` is asked for, not even `typing`. Under `python -m` it runs
# while the current folder is still on the module path, before `__main__` can take it off.
TYPE_CHECKING = False

__all__ = ["explore"]

if TYPE_CHECKING:
    from .serving.notebook import explore
else:

    def __getattr__(name: str) -> object:
        if name != "explore":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from .serving.notebook import explore

        return explore

    def __dir__() -> list[str]:
        return [*globals(), *__all__]


del TYPE_CHECKING
