"""Random mixes of rules on tiny graphs, and what brute force says about them."""

import functools
import itertools
import math
import random

import networkx as nx
import numpy as np

from oracles import all_partitions, cut_off, pair_gains, random_graph, signed_graph, sum_within


def random_request(seed, max_nodes=8):
    """Return a graph with some node columns, and options of `detect` that have at least one rule."""
    dice = random.Random(seed)
    n_nodes = dice.randint(5, max_nodes)
    density = dice.choice([0.25, 0.45, 0.7])
    if dice.random() < 0.2:
        graph = signed_graph(n_nodes, density, seed)
    else:
        graph = random_graph(n_nodes, density, seed, weighted=dice.random() < 0.5)
    for node in graph:
        graph.nodes[node].update(
            role="Lead" if node == 0 or dice.random() < 0.35 else "Member",
            cost=round(dice.uniform(0, 3), 1),
            profit=dice.randint(-2, 3),
            hours=dice.choice([0.5, 1, 1, 2]),
        )

    def some_nodes(most):
        return dice.sample(range(n_nodes), dice.randint(2, most))

    min_size = dice.choice([1, 1, 1, 2, 2, 3])
    options = {"min_size": min_size, "max_size": min_size + dice.choice([0, 1, 2, 3, 3, 5]) + (min_size == 1)}
    start = {node: dice.choice("ABC") for node in graph if node < 3 or dice.random() < 0.9}
    draws = {
        "start": (0.65, start),
        "together": (0.35, [some_nodes(2 + (seed % 3 == 0)) for _ in range(dice.randint(1, 2))]),
        "apart": (0.4, [some_nodes(2 + (seed % 4 == 0)) for _ in range(dice.randint(1, 2))]),
        "locked": (0.1, [some_nodes(3)]),
        "bounds": (0.35, dict(dice.sample(BOUNDS, dice.choice([1, 1, 2])))),
        "fixed": (0.12, {node: dice.choice("ABD") for node in some_nodes(3)}),
        dice.choice(["n_communities", "max_communities"]): (0.2, dice.randint(2, 4)),
        "node_sizes": (0.15, "hours"),
        "quality": (0.2, "cpm"),
        "resolution": (0.3, dice.choice([0.5, 2])),
        "pieces": (0.35, dice.choice(["avoid", "forbid"])),
    }
    options |= {name: value for name, (chance, value) in draws.items() if dice.random() < chance}
    if "start" in options and dice.random() < 0.7:
        options["max_moves"] = dice.choice(["fewest", "fewest", 1, 2, 3, 4])
    if "start" in options and dice.random() < 0.3:
        options["fixed"] = dice.sample(sorted(start), dice.randint(1, 3))
    if not options.keys() & {"start", "together", "apart", "locked", "bounds", "fixed"}:
        options["apart"] = [some_nodes(3)]
    return graph, options


BOUNDS = [("role", {"Lead": (1, 2)}), ("cost", (None, 5.5)), ("cost", (1.5, 7)), ("profit", (0, None))]


def fewest_moves(communities, options):
    """Return the fewest moves under any naming of the communities that keeps the fixed nodes, or None."""
    start, fixed = options.get("start", {}), options.get("fixed", {})
    fixed = fixed if isinstance(fixed, dict) else {node: start[node] for node in fixed}
    names, index_of = sorted({*start.values(), *fixed.values()}), _index_of(communities)
    counts = []
    for places in itertools.permutations(range(max(len(communities), len(names))), len(names)):
        place = dict(zip(names, places, strict=True))
        if all(place[name] == index_of[node] for node, name in fixed.items()):
            counts.append(sum(place[name] != index_of[node] for node, name in start.items()))
    return min(counts, default=None)


def _index_of(communities):
    return {node: index for index, nodes in enumerate(communities) for node in nodes}


def _is_allowed(graph, nodes, options):
    """Whether one community meets all that can be asked of it by itself."""

    def total(column, category=None):
        values = [graph.nodes[node][column] for node in nodes]
        return round(sum(values), 9) if category is None else values.count(category)

    size = total(options["node_sizes"]) if "node_sizes" in options else len(nodes)
    sums = [(size, (options.get("min_size", 1), options.get("max_size")))]
    for column, limits in options.get("bounds", {}).items():
        by_category = limits if isinstance(limits, dict) else {None: limits}
        sums += [(total(column, category), each) for category, each in by_category.items()]
    return (
        all((low is None or low <= value) and (high is None or value <= high) for value, (low, high) in sums)
        and all(len(nodes & set(ids)) in (0, len(set(ids))) for ids in options.get("together", ()))
        and all(len(nodes & set(ids)) <= 1 for ids in options.get("apart", ()))
        and all(nodes == set(ids) or nodes.isdisjoint(ids) for ids in options.get("locked", ()))
        and not (options.get("pieces") == "forbid" and cut_off(graph, [nodes]))
    )


def moves_if_allowed(graph, communities, options, is_allowed=None):
    """Return the moves of a partition that meets all limits and rules, and otherwise None."""
    is_allowed = is_allowed or (lambda nodes: _is_allowed(graph, nodes, options))
    count = len(communities)
    if count != options.get("n_communities", count) or count > options.get("max_communities", count):
        return None
    if not all(is_allowed(frozenset(nodes)) for nodes in communities):
        return None
    moves, most = fewest_moves(communities, options), options.get("max_moves")
    return None if moves is None or (isinstance(most, int) and moves > most) else moves


def scorer(graph, options):
    """Return a function that gives the quality of a partition."""
    resolution = options.get("resolution", 1.0)
    if options.get("quality") != "cpm":
        gains = pair_gains(graph, resolution)
    else:
        weights = nx.to_numpy_array(graph)
        threshold = resolution * np.maximum(weights, 0).sum() / (len(graph) * (len(graph) - 1))
        gains = (weights - threshold * (1 - np.eye(len(graph)))) / np.abs(weights).sum()
    value = functools.cache(lambda nodes: sum_within(gains, [nodes]))
    return lambda communities: sum(value(frozenset(nodes)) for nodes in communities)


def allowed_partitions(graph, options):
    """Return the communities, the moves and the quality of every partition that is allowed."""
    is_allowed, score = (
        functools.cache(lambda nodes: _is_allowed(graph, nodes, options)),
        scorer(graph, options),
    )
    found = []
    for communities in all_partitions(list(graph)):
        if (moves := moves_if_allowed(graph, communities, options, is_allowed)) is not None:
            found.append((communities, moves, score(communities)))
    if options.get("max_moves") == "fewest":
        fewest = min((moves for _, moves, _ in found), default=math.inf)
        return [each for each in found if each[1] == fewest]
    return found
