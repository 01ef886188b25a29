"""Fill Numba's cache before the tests, whose processes would each compile, and write it at the same time."""

import gc

import networkx as nx

import leidenscope as ls

if __name__ == "__main__":
    gc.disable()  # compiling makes millions of objects, and little garbage
    graph = nx.karate_club_graph()
    for sign in (1, -1):
        graph.edges[0, 1]["weight"] = sign
        for pieces in ("allow", "avoid"):
            ls.detect(ls.as_network(graph, negative="keep"), min_size=3, max_size=5, pieces=pieces)
        rules = {"start": "club", "max_moves": 12, "together": [[16, 26]], "pieces": "avoid"}
        ls.detect(ls.as_network(graph, negative="keep"), max_size=12, **rules)
    ls.detect(nx.cycle_graph(40))  # whose communities form a chain
