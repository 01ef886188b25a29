"""What every sparse matrix from a file goes through before it is read as a network."""

from typing import Any


def checked_sparse(matrix: Any) -> Any:
    """Check the indices of a SciPy matrix that was just loaded, and add up its repeated entries.

    SciPy trusts the indices, and would read beyond its arrays if a damaged file gave wrong ones.
    Entries for the same cell stand for their sum, in SciPy as in MATLAB.
    """
    if hasattr(matrix, "check_format"):
        matrix.check_format()
    if hasattr(matrix, "sum_duplicates"):
        matrix.sum_duplicates()
    return matrix
