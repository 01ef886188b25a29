"""Starts the solver's first compilation early, on the core that is idle while the page's libraries load."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from leidenscope.leiden.compiler import awaits_caching
from leidenscope.leiden.moving import move_nodes

_PLAIN_LEIDEN = "import leidenscope as ls; ls.detect(ls.load_example('brain'), effort='quick')"


@contextmanager
def compile_in_background(report: Callable[[str], None]) -> Iterator[None]:
    """Compile the solver in another process while the body runs, unless it is compiled already.

    The body is followed by a wait for that process, as two must not write Numba's cache at once.
    """
    # Every search moves nodes, so that kernel stands for them all.
    if not awaits_caching(move_nodes):
        yield
        return
    report("Preparing the solver...")
    quiet = subprocess.DEVNULL  # If it fails, so will the first search, which says why.
    # Without -P, Python would look for modules in the current folder first, and run a random.py there.
    with subprocess.Popen([sys.executable, "-P", "-c", _PLAIN_LEIDEN], stdout=quiet, stderr=quiet):
        yield
