"""Questions about partitions: how alike two are, how options change them, and whether they beat chance.

- `compare` has `ami`, the similarity of two partitions.
- `sweeps` runs `detect` over many resolutions or size ranges, and returns a table.
- `significance` has `against_chance`, which runs `detect` on random networks that `null_model` makes.
- `scales` has `suggest_ranges`. It finds `plateaus`, and tests them against `block_null_model`.
- `stability` says how well the results of different seeds agree.
- `same_count` brings plain Leiden to the number of communities that a result has.
- `batches` spreads the searches of these over threads, processes or a Dask cluster.
"""
