"""Checks that the readers share, so that a small file cannot take all the memory."""

from ...errors import InputError
from ..source import MAX_NESTING, check_bytes

# Weights are computed as 64-bit floats, however compactly a file stores them.
BYTES_PER_NUMBER = 8


class SizeEstimate:
    """A running total of the memory that the contents of a file will take once they are loaded.

    A reader adds the sizes that the file declares before it loads anything.

    Args:
        message_start: The start of the sentence that refuses the file, such as "The variables take".
    """

    def __init__(self, message_start: str) -> None:
        self._message_start = message_start
        self._total = 0

    def add(self, n_bytes: int) -> None:
        """Count some more bytes, and refuse the file if the total is over the limit."""
        # A damaged file may declare a negative size, which must not make room for other parts.
        self._total += max(n_bytes, 0)
        check_bytes(self._total, self._message_start)


def check_nesting(depth: int) -> None:
    """Refuse a file whose elements, lists or structs lie within each other too many times."""
    if depth > MAX_NESTING:
        raise nesting_error()


def nesting_error() -> InputError:
    """Return the error for a file that is over the limit on nesting."""
    return InputError(
        f"The file is nested deeper than the limit of {MAX_NESTING} levels.", code="limit-exceeded"
    )


def cut_short_error(shape: tuple[int, ...]) -> InputError:
    """Return the error for a file that claims a larger array than it holds."""
    return InputError(
        f"The file is cut short: it cannot hold an array of shape {shape}.", code="malformed-file"
    )
