"""The search under a start and rules. The package `rules` says what those mean.

| file | does |
|---|---|
| `arithmetic.py` | Finds the nodes that move as one, and proves rules impossible where counting can |
| `problem.py`, `node_rules.py` | The problem with its rules, and those rules as arrays for the kernels |
| `settling.py`, `annealer.py` | Turn any grouping into a good one that meets the rules |
| `seeds.py`, `searching.py` | Choose the groupings to settle, for a quick and for a thorough search |
| `solver.py` | Gives a small problem to CP-SAT where that fails |
| `entry.py` | Puts these together. Start reading here |
| `refusals.py` | Names the rules that conflict, and finds changes that work |
"""
