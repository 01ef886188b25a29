"""A head start for the first compilation, on the core that is idle while the page's libraries load."""

import hashlib
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import leidenscope as ls

_PLAIN_LEIDEN = "import leidenscope as ls; ls.detect(ls.load_example('brain'), effort='quick')"


def _cache_folder() -> Path | None:
    """Numba takes the first that it can write in. Without any, a head start would be lost."""
    import platformdirs

    kernels = Path(os.path.abspath(ls.__file__)).parent / "leiden"
    ours = f"leiden_{hashlib.sha1(str(kernels).encode()).hexdigest()}"  # Numba's name, in a folder for all
    named = [Path(folder) / ours] if (folder := os.environ.get("NUMBA_CACHE_DIR")) else []
    for cache in (*named, kernels / "__pycache__", platformdirs.user_cache_path("numba", False) / ours):
        with suppress(OSError):
            cache.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=cache).close()
            return cache
    return None


@contextmanager
def compiling_meanwhile(say: Callable[[str], None]) -> Iterator[None]:
    """Waits for it at the end, as two processes must not write Numba's cache at once."""
    cache = _cache_folder()
    if cache is None or any(cache.glob("*.nbi")):
        yield
        return
    say("Preparing the solver...")
    quiet = subprocess.DEVNULL  # if it fails, so will the first search, which says why
    with subprocess.Popen([sys.executable, "-c", _PLAIN_LEIDEN], stdout=quiet, stderr=quiet):
        yield
