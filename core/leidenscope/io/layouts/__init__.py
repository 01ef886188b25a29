"""From cells to a listing of edges: the ways in which a table can hold a network."""
