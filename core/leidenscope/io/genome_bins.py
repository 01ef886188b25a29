"""The nodes of a Hi-C network, which are stretches of a genome that the field calls bins."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..errors import counted
from ..messages import Message
from .listing_helpers import labelled_ids


def bin_table(chromosomes: NDArray[Any], starts: NDArray[Any], ends: NDArray[Any] | None) -> pd.DataFrame:
    """Return the node table of these bins, with ids such as `chr1:2000000`."""
    starts = starts.astype(np.int64)
    names = [f"{chromosome}:{start}" for chromosome, start in zip(chromosomes, starts.tolist(), strict=True)]
    ids = labelled_ids(names, "bin")
    table = pd.DataFrame({"chromosome": pd.Series(chromosomes, ids, dtype=str), "start": starts}, ids)
    return table if ends is None else table.assign(end=ends.astype(np.int64))


def bins_note(count: int) -> Message:
    """Return the note that tells the user what the nodes are."""
    statement = f"The nodes are {counted(count, 'bin')} of a genome, named by chromosome and start."
    return Message(statement, code="genome-bins")
