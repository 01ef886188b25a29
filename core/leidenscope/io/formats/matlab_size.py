"""Measuring what a MATLAB file of version 5 to 7 unpacks to, without keeping any of it.

After its header, the file is a series of elements. Each starts with a tag that gives its type and
its length. A variable is an element of the type "matrix", which may be compressed. Within it come
elements for its flags, its shape, its name and its values, and the values of a cell array or a struct
are matrices again. SciPy can list the outermost shapes only, so this module walks through all of them.
"""

import math
import struct
import zlib

from .limits import BYTES_PER_NUMBER, SizeEstimate, check_nesting

_HEADER_BYTES = 128
_TAG_BYTES = 8  # every element is also padded to a multiple of this
# The types of element, and the classes of matrix, as the format numbers them.
_MATRIX, _COMPRESSED = 14, 15
_CELL, _STRUCT, _OBJECT, _SPARSE, _OPAQUE = 1, 2, 3, 5, 17
_CLASS_BITS, _COMPLEX_BIT = 0xFF, 0x800
# NumPy allows 64 axes, and the file gives the length of each in 4 bytes.
_BYTES_PER_AXIS = 4
_MAX_SHAPE_BYTES = 64 * _BYTES_PER_AXIS
# The least that Python needs for an array or a struct, however little it holds.
_BYTES_PER_OBJECT = 128
# Even an empty element counts for this much, so that the walk through a damaged file comes to an end.
_BYTES_PER_ELEMENT = 64
# Deflate packs about 1000 bytes into one at most, so a chunk of this size unpacks to 16 MB or less.
_PACKED_BYTES_PER_STEP = 2**14


def check_unpacked_size(data: bytes) -> None:
    """Refuse a file whose variables would be larger than the limit, or are nested too deeply."""
    order = "<" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"
    # The shapes say what the arrays will take. A damaged file may store more than its shapes need.
    arrays, stored = SizeEstimate("The variables take"), SizeEstimate("The variables take")
    start = _HEADER_BYTES
    while start + _TAG_BYTES <= len(data):
        kind, length = struct.unpack_from(order + "II", data, start)
        end = start + _TAG_BYTES + length
        if kind == _COMPRESSED:
            stream = _VariableStream(memoryview(data)[start + _TAG_BYTES : end], order, compressed=True)
        else:
            stream = _VariableStream(memoryview(data)[start:end], order, compressed=False)
        _measure_variable(stream, arrays, stored)
        start = end


class _VariableStream:
    """The bytes of one variable, which are unpacked a chunk at a time and forgotten once they are read."""

    def __init__(self, data: memoryview, order: str, *, compressed: bool) -> None:
        self.position = 0
        self._order = order
        starts = range(0, len(data), _PACKED_BYTES_PER_STEP)
        chunks = (bytes(data[start : start + _PACKED_BYTES_PER_STEP]) for start in starts)
        self._chunks = map(zlib.decompressobj().decompress, chunks) if compressed else chunks
        self._buffer = b""
        self._buffer_start = 0  # the position of the buffer's first byte

    def integers(self, count: int) -> tuple[int, ...]:
        """Read some unsigned 32-bit integers. Raises EOFError if the variable ends before they do."""
        layout = f"{self._order}{count}I"
        end = self.position + struct.calcsize(layout)
        while self._buffer_start + len(self._buffer) < end:
            if (chunk := next(self._chunks, None)) is None:
                raise EOFError
            passed = min(self.position - self._buffer_start, len(self._buffer))
            self._buffer = self._buffer[passed:] + chunk
            self._buffer_start += passed
        values = struct.unpack_from(layout, self._buffer, self.position - self._buffer_start)
        self.position = end
        return values

    def skip(self, length: int) -> None:
        """Pass over some bytes, and the padding after them."""
        self.position += length
        self.position += -self.position % _TAG_BYTES


def _measure_variable(stream: _VariableStream, arrays: SizeEstimate, stored: SizeEstimate) -> None:
    """Add the sizes of one variable and of all the matrices within it."""
    open_ends: list[int] = []  # where each matrix that has begun will end, innermost last
    try:
        while True:
            while open_ends and open_ends[-1] <= stream.position:
                open_ends.pop()
            kind, length = stream.integers(2)
            if kind == _MATRIX:
                open_ends.append(stream.position + length)
                check_nesting(len(open_ends))
                arrays.add(_BYTES_PER_OBJECT + (_declared_bytes(stream) if length else 0))
            elif _is_small(kind):
                stored.add(_BYTES_PER_ELEMENT)
            else:
                stored.add(max(length, _BYTES_PER_ELEMENT))
                stream.skip(length)
    except EOFError:
        return  # If the variable is cut short, SciPy will say so.


def _is_small(kind: int) -> bool:
    """Tell whether a tag is a whole element, with its length beside its type and its data after them."""
    return kind > 0xFFFF


def _declared_bytes(stream: _VariableStream) -> int:
    """Read the flags and the shape at the start of a matrix, and return the memory that it will take."""
    _, _, flags, n_sparse_entries = stream.integers(4)
    matrix_class = flags & _CLASS_BITS
    if matrix_class == _OPAQUE:  # an instance of a class has no shape
        return 0
    shape = _read_shape(stream)
    if matrix_class in (_CELL, _STRUCT, _OBJECT):
        return _BYTES_PER_OBJECT * math.prod(shape)
    per_value = 2 * BYTES_PER_NUMBER if flags & _COMPLEX_BIT else BYTES_PER_NUMBER
    if matrix_class == _SPARSE:  # an index for each entry, and one for each row or column
        return (per_value + BYTES_PER_NUMBER) * n_sparse_entries + BYTES_PER_NUMBER * max(shape, default=0)
    return per_value * math.prod(shape)


def _read_shape(stream: _VariableStream) -> tuple[int, ...]:
    """Read the element that gives the length of each axis of a matrix."""
    kind, length = stream.integers(2)
    if _is_small(kind):
        return (length,)  # A small element has its data where others have their length.
    if length > _MAX_SHAPE_BYTES:
        raise ValueError("an array has too many dimensions")
    shape = stream.integers(length // _BYTES_PER_AXIS)
    stream.skip(0)  # This passes over the padding.
    return shape
