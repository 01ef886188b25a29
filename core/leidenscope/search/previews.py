"""Previews: partitions that follow a change of the limits with few moves, for a slider that is being dragged.

A preview meets all limits, but it depends on the partition before it. `detect` would not find it again, so it
must never be kept as the result for its settings.
"""

import math
from dataclasses import replace

import numpy as np

from ..errors import InfeasibleError
from ..leiden.graph import renumber
from ..leiden.pieces import connected_pieces
from ..leiden.rng import new_generator
from ..monitor import Cancel, Monitor
from ..partition import UNASSIGNED, Partition, TraceStep
from ..rule_kinds import FEWEST
from ..rules.resolving import rules_of
from ..settings import Settings, settings_for
from .continuation import continue_around_obstacles, continue_search
from .obstacles import analyse_connectivity, note_on_pieces, obstacle_in
from .one_piece import count_nodes_cut_off, is_connected_anyway
from .pipeline import search, search_as_asked
from .preparation import PreparedProblem, labels_in_network, prepare_problem
from .problem import Candidate, Grouping
from .start import Start
from .steering.arithmetic import ConflictError, analyse
from .steering.entry import pose

# Moving all nodes would cost this share of the quality, so a gain of 1% pays for moving 5% of them.
_COST_OF_MOVING_ALL = 0.2
# Under rules, a preview may move twice as many nodes as it must, and this share of all nodes besides.
_MOVES_PER_NEEDED_MOVE, _SHARE_OF_FREE_MOVES = 2, 0.02
_MAX_LAG = 0.025  # the share of a fresh search's quality by which a preview may fall behind


def preview(earlier: Partition, settings: Settings, cancel: Cancel | None = None) -> Partition:
    """Return a partition that meets the limits of `settings`, and differs little from `earlier`.

    Where continuing fails, or cuts off more nodes than before, a fresh search with these settings is tried
    too. The paper's penalty method always searches afresh.

    Raises:
        InfeasibleError: No partition meets the limits, or none was found. The error is that of `detect`.
    """
    monitor = Monitor(cancel=cancel)
    continued = None
    if settings.is_steered:
        continued = _continued_under_rules(earlier, settings, monitor)
    elif settings.method != "penalty":
        continued = _continued(earlier, settings, monitor)
    if continued is not None and (settings.pieces == "allow" or continued.cut_off <= earlier.cut_off):
        return continued
    steps, notes = search(earlier.network, settings, 1, monitor)
    fresh = Partition(earlier.network, steps[-1].labels, settings, steps, notes=notes)
    return fresh if continued is None or lags(continued, fresh) else continued


def lags(continued: Partition, fresh: Partition) -> bool:
    """Whether a preview is so far behind another partition for its settings that a jump to that is due."""
    if continued.settings["pieces"] != "allow" and continued.cut_off > fresh.cut_off:
        n_more = continued.cut_off - fresh.cut_off
        if fresh.cut_off == 0 or n_more > _MAX_LAG * continued.network.n_nodes:
            return True
    return continued.quality < fresh.quality - _MAX_LAG * abs(fresh.quality)


def _continued(earlier: Partition, settings: Settings, monitor: Monitor) -> Partition | None:
    """Continue from `earlier`, and return None if that does not reach the limits."""
    network, generator = earlier.network, new_generator(settings.seed)
    try:
        prepared = prepare_problem(network, settings, monitor)
    except InfeasibleError:
        return None  # the fresh search refuses too, and suggests ranges that work
    problem, nodes = prepared
    move_cost = _COST_OF_MOVING_ALL * abs(earlier.quality) * network.n_edges / problem.n_nodes
    start = Start.of(problem, _earlier_grouping(earlier, prepared), move_cost)
    best: Candidate | None = None
    notes: tuple[str, ...] = ()
    allows_pieces = settings.pieces == "allow" or is_connected_anyway(problem)
    if allows_pieces:
        best = continue_search(problem, start, generator)
    elif not earlier.cut_off:  # the usual case, which needs no search for obstacles
        best = continue_search(problem._replace(require_connected=True), start, generator)
    if not allows_pieces and (best is None or not problem.allows(best.grouping)):
        connectivity = analyse_connectivity(problem)
        best = continue_around_obstacles(problem, connectivity, start, generator)
        if best is not None and count_nodes_cut_off(problem, best):
            notes = (note_on_pieces(obstacle_in(network, prepared, connectivity)),)
    if best is None or not problem.allows(best.grouping):
        return None
    labels = labels_in_network(best.grouping.labels, nodes, network.n_nodes)
    # The first step of every search is plain Leiden, which the limits do not change.
    steps = (*earlier.internals.steps[:1], TraceStep("continue", 0.0, labels))
    partition = Partition(network, labels, settings, steps, notes=notes)
    return None if settings.pieces == "forbid" and partition.cut_off else partition


def _continued_under_rules(earlier: Partition, settings: Settings, monitor: Monitor) -> Partition | None:
    """Search with `earlier` as the start and a tight limit on moves. Return None if that fails.

    Settings that limit the moves already are held steady by their own start, so they get None too.
    """
    if settings.max_moves is not None:
        return None
    network, rules = earlier.network, rules_of(earlier.network, settings)
    fixed = dict(
        zip(rules.ids[rules.fixed_nodes], (rules.names[label] for label in rules.fixed_in), strict=True)
    )
    changes = {"start": earlier, "fixed": fixed, "max_moves": FEWEST, "effort": "quick"}
    anchored = settings_for(network, **settings.as_dict() | changes)
    try:
        needed = analyse(pose(network, anchored, monitor)[1]).fewest_moves
        max_moves = _MOVES_PER_NEEDED_MOVE * needed + math.ceil(_SHARE_OF_FREE_MOVES * network.n_nodes)
        steps, _ = search_as_asked(network, replace(anchored, max_moves=max_moves), 1, monitor)
    except (ConflictError, InfeasibleError):
        return None
    labels = steps[-1].labels
    return Partition(network, labels, settings, (steps[0], TraceStep("continue", 0.0, labels)))


def _earlier_grouping(earlier: Partition, prepared: PreparedProblem) -> Grouping:
    """Return the earlier communities of the problem's nodes. Each component that had none begins as one."""
    problem, nodes = prepared
    given = earlier.labels if nodes is None else earlier.labels[nodes]
    labels = (given - UNASSIGNED).astype(np.uint32)
    if (is_new := given == UNASSIGNED).any():
        pieces, _ = connected_pieces(problem.graph, labels)
        labels[is_new] = labels.max() + 1 + pieces[is_new]
    return Grouping(labels, renumber(labels))
