"""Ask for memory before it is needed. Beyond the processor's cache, waiting for it is most of the time."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .compiler import inline
from .graph import Floats, Graph, Indices

# Below this many nodes the arrays fit in the cache, and looking ahead only costs time.
LARGE = 150_000
_NODES_AHEAD = 2


def _prefetch(_typing: Any, array: Any, index: Any) -> Any:
    """A hint to the processor. It reads nothing, so any index is safe."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for_reading, keep_close, is_data = map(cgutils.int32_t, (0, 3, 1))
        builder.call(hint, [address, for_reading, keep_close, is_data])
        return context.get_dummy_value()

    return types.void(array, types.intp), generate


prefetch: Any = intrinsic(_prefetch)


@inline
def look_ahead(
    graph: Graph, labels: Indices, order: Indices, position: int, first: Floats, second: Floats
) -> None:
    """Fetch what the next nodes of `order` will read, the last step in two arrays by community.

    Each address depends on the step before, so each step works on a nearer node.
    """
    if len(labels) < LARGE or position + 4 * _NODES_AHEAD >= len(order):
        return
    offsets, neighbours = graph.offsets, graph.neighbours
    prefetch(offsets, order[position + 4 * _NODES_AHEAD])
    node = order[position + 3 * _NODES_AHEAD]
    for edge in range(offsets[node], offsets[node + 1] + 15, 16):
        prefetch(neighbours, edge)
        prefetch(graph.weights, edge)
    node = order[position + 2 * _NODES_AHEAD]
    for edge in range(offsets[node], offsets[node + 1]):
        prefetch(labels, neighbours[edge])
    if len(first) < LARGE:
        return
    node = order[position + _NODES_AHEAD]
    for edge in range(offsets[node], offsets[node + 1]):
        community = labels[neighbours[edge]]
        prefetch(first, community)
        prefetch(second, community)
