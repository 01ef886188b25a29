"""Line up the nodes of a chain of communities, and cut that line at the best places.

Once the nodes are in a line, and every community is to be a stretch of it, dynamic programming finds the best
partition exactly.
"""

import heapq

import numpy as np

from .compiler import kernel
from .graph import Graph, Indices
from .quality import Limits, expected_weight

_MAX_SPAN = 3  # a new community takes its nodes from at most this many old ones
_MAX_COUNT_CHANGE = 8  # by which the new communities may get ahead of the old ones in number, or fall behind


@kernel
def line_up(graph: Graph, labels: Indices, members: Indices, neighbour: int, position: Indices) -> Indices:
    """Return the members of a community in order, beginning on the side of the community `neighbour`.

    The next node is always the one with most weight to those before it, and of equals the one with least
    weight to others. A dense group is so finished before the next one begins. `position` is scratch space
    with an entry for each node.
    """
    attached, strength = np.zeros(len(members)), np.zeros(len(members))
    waiting = [(0.0, 0.0, np.int64(0))]
    waiting.clear()
    for index, node in enumerate(members):
        position[node] = index
        for edge in range(graph.offsets[node], graph.offsets[node + 1]):
            weight = max(graph.weights[edge], 0.0)
            strength[index] += weight
            attached[index] += weight * (labels[graph.neighbours[edge]] == neighbour)
        heapq.heappush(waiting, (-attached[index], strength[index], np.int64(index)))

    line, is_placed = np.zeros(len(members), np.uint32), np.zeros(len(members), np.uint8)
    for place in range(len(members)):
        first = heapq.heappop(waiting)[2]
        while is_placed[first]:  # a node is queued again whenever its weight grows
            first = heapq.heappop(waiting)[2]
        node = members[first]
        line[place], is_placed[first] = node, 1
        for edge in range(graph.offsets[node], graph.offsets[node + 1]):
            other = graph.neighbours[edge]
            if labels[other] == labels[node] and graph.weights[edge] > 0 and not is_placed[position[other]]:
                at = position[other]
                attached[at] += graph.weights[edge]
                heapq.heappush(waiting, (-attached[at], strength[at], np.int64(at)))
    return line


@kernel
def cut_line(line: Graph, old: Indices, limits: Limits) -> Indices:
    """Divide the nodes of `line`, in their order, into the stretches that have the highest quality.

    `old` is a division into stretches, whose labels rise from 0. The result is labelled in the same way and
    meets the limits. If there is no such division, `old` is returned.
    """
    n_nodes, width = len(old), 2 * _MAX_COUNT_CHANGE + 1
    n_before = np.zeros(n_nodes + 1, np.int64)  # how many old communities have ended before each place
    for node in range(n_nodes):
        n_before[node] = old[node]
    n_before[n_nodes] = old[n_nodes - 1] + 1
    # best[end, column] is the highest quality of the nodes before `end`. The column says how many communities
    # they form: n_before[end] in the middle one, and one more in each to the right.
    best = np.zeros((n_nodes + 1, width)) - np.inf
    last_start = np.zeros((n_nodes + 1, width), np.int64)
    best[0, _MAX_COUNT_CHANGE] = 0.0
    for end in range(1, n_nodes + 1):
        inside, size, mass = 0.0, 0.0, line.mass[0] * 0
        for start in range(end - 1, -1, -1):
            size, mass = size + line.size[start], mass + line.mass[start]
            if size > limits.max_size or n_before[end - 1] - n_before[start] >= _MAX_SPAN:
                break
            for edge in range(line.offsets[start], line.offsets[start + 1]):
                inside += line.weights[edge] * (start < line.neighbours[edge] < end)
            if size < limits.min_size:
                continue
            value, shift = inside - expected_weight(mass, mass) / 2, 1 - n_before[end] + n_before[start]
            for column in range(max(-shift, 0), min(width - shift, width)):
                if best[start, column] + value > best[end, column + shift]:
                    best[end, column + shift] = best[start, column] + value
                    last_start[end, column + shift] = start

    count, highest = 0, -np.inf
    for column in range(width):
        n_stretches = n_before[n_nodes] + column - _MAX_COUNT_CHANGE
        if limits.min_count <= n_stretches <= limits.max_count and best[n_nodes, column] > highest:
            count, highest = n_stretches, best[n_nodes, column]
    labels, end = old.copy(), n_nodes
    for label in range(count - 1, -1, -1):
        start = last_start[end, label + 1 - n_before[end] + _MAX_COUNT_CHANGE]
        for node in range(start, end):
            labels[node] = label
        end = start
    return labels
