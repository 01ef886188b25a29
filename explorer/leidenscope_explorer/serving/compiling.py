"""A head start for the first compilation, on the core that is idle while the page's libraries load."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from leidenscope.leiden.compiler import awaits_caching
from leidenscope.leiden.moving import move_nodes

_PLAIN_LEIDEN = "import leidenscope as ls; ls.detect(ls.load_example('brain'), effort='quick')"


@contextmanager
def compiling_meanwhile(say: Callable[[str], None]) -> Iterator[None]:
    """Waits for it at the end, as two processes must not write Numba's cache at once."""
    # Every search moves nodes, so that kernel stands for them all.
    if not awaits_caching(move_nodes):
        yield
        return
    say("Preparing the solver...")
    quiet = subprocess.DEVNULL  # if it fails, so will the first search, which says why
    # Without -P, Python would look for modules in the current folder first, and run a random.py there.
    with subprocess.Popen([sys.executable, "-P", "-c", _PLAIN_LEIDEN], stdout=quiet, stderr=quiet):
        yield
