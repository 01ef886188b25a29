"""Communities of a chosen size in a network.

>>> import leidenscope as ls
>>> ring = ls.load_example("ring_of_cliques")
>>> len(ls.detect(ring, min_size=2, max_size=8).sizes)
50

Only the names below are public.
"""

from importlib.metadata import version as _version

from .analysis.compare import ami
from .analysis.significance import ChanceResult, against_chance
from .analysis.sweeps import sweep_ranges, sweep_resolution
from .detection import detect
from .errors import InfeasibleError, InputError
from .exact.solving import ExactResult, solve_exact
from .io.companions.references import read_partition
from .io.conversion import as_network
from .io.examples import load_example
from .io.exports import write_partition
from .io.formats.workspace import Workspace
from .io.networks import Preview, preview_network, read_network
from .network import Network
from .partition import Partition

__version__ = _version("leidenscope")
__all__ = [
    "ChanceResult",
    "ExactResult",
    "InfeasibleError",
    "InputError",
    "Network",
    "Partition",
    "Preview",
    "Workspace",
    "against_chance",
    "ami",
    "as_network",
    "detect",
    "load_example",
    "preview_network",
    "read_network",
    "read_partition",
    "solve_exact",
    "sweep_ranges",
    "sweep_resolution",
    "write_partition",
]
