"""The fingerprint that keeps a compiled kernel from being loaded once it is out of date.

A compiled kernel contains the helpers that it calls and the constants that it reads. Numba only checks
the file in which the kernel is defined, so it would miss a change to a helper in another file. The name
of each cache file therefore includes a fingerprint of all the sources that the kernel may draw on: its
own file, every file in this folder, and `patches/numba_internals.py`.
"""

import hashlib
from functools import cache
from pathlib import Path

import numba

from ..patches import numba_internals

_SHARED_FILES = [*sorted(Path(__file__).parent.glob("[!.]*.py")), Path(numba_internals.__file__)]
# Read once, along with the modules themselves, as an upgrade may replace the files while a program runs.
_SHARED_SOURCES = b"".join(path.read_bytes() for path in _SHARED_FILES if path.is_file())


@cache
def fingerprint(own_file: Path) -> str:
    """Hash the sources of the kernels in `own_file`, and the version of Numba that compiles them."""
    sources = numba.__version__.encode() + _SHARED_SOURCES + own_file.read_bytes()
    return hashlib.blake2b(sources, digest_size=6).hexdigest()
