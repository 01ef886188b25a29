"""The decorators that compile kernels and their helpers. No other place chooses Numba's options."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from ..patches import numba_internals
from .caching import fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])

# No `parallel`: it aborts the process when two threads call it. No `fastmath`: it changes
# tie-breaking between machines.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", **numba_internals.NO_C_WRAPPER}
INLINED: Any = {**_OPTIONS, **numba_internals.INLINE_WITHOUT_REFERENCE_COUNTS}


def kernel(function: Function) -> Function:
    """Compile a function on first use, and keep the result on disk if any cache folder is writable.

    A kernel may use helpers and constants only from the files that `caching.py` watches: its own, those in
    this folder, and Numba's patch.
    """
    compiled = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError, OSError):  # there is no folder to write in, or no source file to hash
        numba_internals.enable_cache(compiled, function, fingerprint(Path(inspect.getfile(function))))
    return cast(Function, compiled)


def awaits_caching(compiled: Callable[..., Any]) -> bool:
    """Whether the first call of this kernel would compile it and then store it for other processes."""
    return numba_internals.has_empty_cache(compiled)


def inline(function: Function) -> Function:
    """Compile a helper into the kernels that call it. The helper must not allocate arrays.

    That saves the call, and an atomic reference count on each array. Called from Python, the helper runs
    uncompiled, because an entry point would take longer to compile than the helper takes to run.
    """
    return register_jitable(**INLINED)(function)
