"""One network and the work done on it. Nothing here imports Panel, so tests need no browser."""
