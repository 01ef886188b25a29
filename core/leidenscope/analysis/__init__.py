"""Questions about partitions: how alike two are, how options change them, and whether they beat chance.

- `compare` has `ami`, the similarity of two partitions.
- `sweeps` runs `detect` over many resolutions or size ranges, and returns a table.
- `significance` has `against_chance`, which runs `detect` on random networks that `null_model` makes.
- `batches` spreads the searches of those two over threads, processes or a Dask cluster.
"""
