"""Keeping compiled kernels on disk, without ever loading one that is out of date.

A compiled kernel contains the helpers that it calls and the constants that it reads. Numba only checks
the file in which the kernel is defined, so it would miss a change to a helper in another file. The name
of each cache file therefore includes a fingerprint of all the sources that the kernel may draw on: its
own file, and every file in this folder.

This module uses Numba's internal cache classes. It can go once Numba tracks what a kernel depends on.
"""

import hashlib
import inspect
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import CompileResultCacheImpl, FunctionCache

# Read once, along with the modules themselves, as an upgrade may replace the files while a program runs.
_SHARED_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("[!.]*.py")))


@cache
def _fingerprint(own_file: Path) -> str:
    """Hash the sources of the kernels in `own_file`, and the version of Numba that compiles them."""
    sources = numba.__version__.encode() + _SHARED_SOURCES + own_file.read_bytes()
    return hashlib.blake2b(sources, digest_size=6).hexdigest()


class _FingerprintedNames(CompileResultCacheImpl):
    """Tells Numba what to call the cache files of one kernel."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.source = Path(inspect.getfile(function))
        self.fingerprint = _fingerprint(self.source)
        super().__init__(function)  # type: ignore[no-untyped-call]

    def get_filename_base(self, fullname: str, abiflags: str) -> str:
        numbas_name = super().get_filename_base(fullname, abiflags)  # type: ignore[no-untyped-call]
        return f"{numbas_name}.{self.fingerprint}"


class KernelCache(FunctionCache):
    """The cache of one kernel. Creating it raises `RuntimeError` if no cache folder is writable."""

    _impl_class = _FingerprintedNames

    def is_empty(self) -> bool:
        """Whether nothing has been compiled from the current sources yet."""
        return not any(Path(self.cache_path).glob(f"{self._impl.filename_base}.*.nbc"))

    def save_overload(self, sig: Any, data: Any) -> None:
        super().save_overload(sig, data)  # type: ignore[no-untyped-call]
        self._remove_outdated_files()

    def _remove_outdated_files(self) -> None:
        """Remove what this Python compiled from other versions of the module, so that it does not pile up."""
        python = f"py{sys.version_info.major}{sys.version_info.minor}"
        for path in Path(self.cache_path).glob(f"{self._impl.source.stem}.*.{python}*.nb[ci]"):
            if self._impl.fingerprint not in path.name:
                with suppress(OSError):
                    path.unlink()
