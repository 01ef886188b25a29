"""The community model: choose among all communities in range, generating them as they are needed.

Each node has a price, and a community's profit is its value less the prices of its nodes. `generation.py`
runs the column generation. It alternates between `master.py`, which sets the prices, and `pricing.py`, which
finds profitable communities.
"""
