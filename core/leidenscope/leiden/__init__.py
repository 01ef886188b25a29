"""The inner loops of the search, compiled with Numba, with one phase in each file.

A compiled function is called a kernel. `leidenscope.search` decides in which order the kernels run. Start
reading at `graph.py` and `quality.py`, and go on to Leiden's three phases: `moving.py`, `refinement.py` and
`aggregation.py`. `rules.py` says which moves are allowed, and what they cost.

The kernels share a few words:

- `labels` holds the community of each node, and `count` is the number of communities.
- A node's `home` is the community that it is in.
- A group is a set of nodes inside one community that moves as one.
- A piece is a connected part of a community.

Kernels do not check their indices. Inner loops often add a comparison to a counter in place of an `if`,
because the processor would mispredict that branch.
"""
