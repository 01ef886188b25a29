"""What the kernels need from Numba beyond its documented interface.

It relies on:

- The cache classes in `numba.core.caching`, and a compiled function's `_cache`. Numba only checks the file in
  which a function is defined, so it would load stale code after a change to a helper in another file.
- The compiler options `_nrt`, `no_cfunc_wrapper` and `forceinline`. Without them, every call of a helper
  counts references to each of its arrays atomically, and each kernel gets a C wrapper that nothing calls.
- `numba.core.cgutils` and the code generator's context, as Numba offers no prefetch instruction.

Pinned to: Numba 0.60 to 0.68. Each release of Numba fixes the version of llvmlite.

Remove when: Numba's cache tracks all that a function depends on, it documents a way to inline a helper
without reference counting, and it has a prefetch function. Each of the three parts can go by itself.
"""

import inspect
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.extending import intrinsic

NO_C_WRAPPER = {"no_cfunc_wrapper": True}
# A function that is compiled with these options cannot allocate arrays.
INLINE_WITHOUT_REFERENCE_COUNTS = {"forceinline": True, "_nrt": False}


def enable_cache(compiled: Any, function: Callable[..., Any], fingerprint: str) -> None:
    """Keep `compiled`, Numba's version of `function`, on disk in files whose names include `fingerprint`.

    Code that was stored under another fingerprint is never loaded. Raises `RuntimeError` if no cache folder
    is writable.
    """
    compiled._cache = _FingerprintedCache(function, fingerprint)


def has_empty_cache(compiled: Callable[..., Any]) -> bool:
    """Whether `enable_cache` gave this function a cache that holds nothing under its fingerprint yet."""
    cache = getattr(compiled, "_cache", None)
    return isinstance(cache, _FingerprintedCache) and cache.is_empty()


class _FingerprintedNames(CompileResultCacheImpl):
    """Tells Numba what to call the cache files of one function."""

    def __init__(self, function: Callable[..., Any], fingerprint: str) -> None:
        self.module_name = Path(inspect.getfile(function)).stem
        self.fingerprint = fingerprint
        super().__init__(function)  # type: ignore[no-untyped-call]

    def get_filename_base(self, fullname: str, abiflags: str) -> str:
        numbas_name = super().get_filename_base(fullname, abiflags)  # type: ignore[no-untyped-call]
        return f"{numbas_name}.{self.fingerprint}"


class _FingerprintedCache(FunctionCache):
    """The cache of one function. Numba keeps its index in a .nbi file, and its code in .nbc files."""

    _impl_class: Any

    def __init__(self, function: Callable[..., Any], fingerprint: str) -> None:
        self._impl_class = partial(_FingerprintedNames, fingerprint=fingerprint)
        super().__init__(function)  # type: ignore[no-untyped-call]

    def is_empty(self) -> bool:
        return not any(Path(self.cache_path).glob(f"{self._impl.filename_base}.*.nbc"))

    def save_overload(self, sig: Any, data: Any) -> None:
        super().save_overload(sig, data)  # type: ignore[no-untyped-call]
        self._remove_outdated_files()

    def _remove_outdated_files(self) -> None:
        """Remove what this Python compiled from other versions of the module, so that it does not pile up."""
        python = f"py{sys.version_info.major}{sys.version_info.minor}"
        for path in Path(self.cache_path).glob(f"{self._impl.module_name}.*.{python}*.nb[ci]"):
            if self._impl.fingerprint not in path.name:
                with suppress(OSError):
                    path.unlink()


def _prefetch(_typing: Any, array: Any, index: Any) -> Any:
    """Hint to the processor that `array[index]` will be read soon. It reads nothing, so any index is safe."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for_reading, keep_close, is_data = map(cgutils.int32_t, (0, 3, 1))
        builder.call(hint, [address, for_reading, keep_close, is_data])
        return context.get_dummy_value()

    return types.void(array, types.intp), generate


prefetch: Any = intrinsic(_prefetch)
