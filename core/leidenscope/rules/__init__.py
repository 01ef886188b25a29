"""What the options for steering mean: `start`, `max_moves`, `fixed`, `locked`, `together`, `apart`, `bounds`.

A *rule* is one entry of such an option, such as one list of `apart`. `resolving.py` turns the options into
arrays by node, `succession.py` says which community continues which one of the start, and `checking.py` says
which rules a partition breaks. The search that meets them is in `search/steering`.
"""
