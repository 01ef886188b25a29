"""Leidenscope finds communities of a chosen size in a network.

Ordinary community detection lets the sizes fall where they may. Here you give the smallest and the largest
size that you can use, and get the partition of the highest modularity that is found within that range.

>>> import leidenscope as ls
>>> network = ls.load_example("karate")
>>> partition = ls.detect(network, min_size=8, max_size=9)
>>> partition.sizes.tolist()
[9, 9, 8, 8]

Start with `read_network` and `detect`.

| to | use |
|---|---|
| Get a `Network` | `read_network` for a file, `as_network` for an object, or `load_example` |
| Check how a file is read | `preview_network` |
| Choose a size range | `suggest_ranges` |
| Find a `Partition` | `detect`, or `solve_exact` to prove how good it is |
| Start from today's groups, and add rules | `detect` with `start` or `apart`, `read_rules`, `evaluate` |
| Try many settings | `sweep_resolution`, `sweep_ranges` |
| Judge a result | `against_chance`, or `ami` with known groups from `read_partition` |
| Save it | `write_partition`, or `Workspace` for a network with all its results |

Input that cannot be used raises `InputError`, and a range that cannot be met raises `InfeasibleError`.
The command `leidenscope` opens the explorer, which does the same in a browser.

Only the names in `__all__` are public.
"""

from importlib.metadata import version as _version

from .analysis.compare import ami
from .analysis.scales import suggest_ranges
from .analysis.significance import ChanceResult, against_chance
from .analysis.sweeps import sweep_ranges, sweep_resolution
from .detection import detect
from .errors import InfeasibleError, InputError
from .evaluation import evaluate
from .exact.solving import ExactResult, solve_exact
from .exporting import write_partition
from .io.conversion import as_network
from .io.examples import load_example
from .io.network_files import Preview, preview_network, read_network
from .io.node_files.references import read_partition
from .io.rule_files import read_rules
from .io.workspace import Workspace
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
    "evaluate",
    "load_example",
    "preview_network",
    "read_network",
    "read_partition",
    "read_rules",
    "solve_exact",
    "suggest_ranges",
    "sweep_ranges",
    "sweep_resolution",
    "write_partition",
]
