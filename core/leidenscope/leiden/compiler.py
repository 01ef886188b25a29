"""The one place that says how kernels are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from .caching import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

# No `parallel`: it aborts the process when two threads call it. No `fastmath`: it changes
# tie-breaking between machines.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
INLINED: Any = {**_OPTIONS, "forceinline": True, "_nrt": False}


def kernel(function: Function) -> Function:
    """Compile on first use and keep the result on disk, where any cache folder is writable.

    A kernel may use helpers and constants from its own file and from this folder, as the cache notices a
    change in those files only.
    """
    compiled = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError, OSError):  # there is no folder to write in, or no source file to hash
        compiled._cache = KernelCache(function)  # type: ignore[no-untyped-call]
    return cast(Function, compiled)


def awaits_caching(compiled: Callable[..., Any]) -> bool:
    """Whether the first call of this kernel would compile it and then store it for other processes."""
    cache = getattr(compiled, "_cache", None)
    return isinstance(cache, KernelCache) and cache.is_empty()


def inline(function: Function) -> Function:
    """For helpers that allocate nothing: no call, and no atomic reference count on each array.

    From Python they run uncompiled, as a way in would take longer to compile than they do.
    """
    return register_jitable(**INLINED)(function)
