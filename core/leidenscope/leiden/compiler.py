"""The one place that says how kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# No `parallel`: it aborts the process when two threads call it. No `fastmath`: it changes
# tie-breaking between machines.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
INLINED: Any = {**_OPTIONS, "forceinline": True, "_nrt": False}


def kernel(function: Function) -> Function:
    """Compile on first use and keep the result on disk, where any cache folder is writable."""
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(Function, numba.njit(**_OPTIONS)(function))


def inline(function: Function) -> Function:
    """For helpers that allocate nothing: no call, and no atomic reference count on each array.

    From Python they run uncompiled, as a way in would take longer to compile than they do.
    """
    return register_jitable(**INLINED)(function)
