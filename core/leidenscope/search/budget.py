"""How much work a search may do. It follows the size of the graph, never the clock."""

from typing import NamedTuple

from .problem import Problem


class Budget(NamedTuple):
    sweeps: int
    variations: int
    rescues: int  # rounds spent on connected communities that are still out of range
    thorough_sweeps: int
    early_rounds: int
    late_rounds: int
    penalty_steps: int = 1


def budget_for(problem: Problem) -> Budget:
    n_edges = problem.n_edges
    if n_edges <= 100_000:
        rescues = 8 if n_edges > 3000 else 24
        return Budget(20, variations=1, rescues=rescues, thorough_sweeps=56, early_rounds=6, late_rounds=18)
    if n_edges <= 400_000:
        return Budget(20, variations=1, rescues=6, thorough_sweeps=48, early_rounds=2, late_rounds=6)
    if n_edges <= 3_000_000:
        return Budget(20, variations=0, rescues=4, thorough_sweeps=40, early_rounds=1, late_rounds=3)
    return Budget(12, variations=0, rescues=2, thorough_sweeps=24, early_rounds=1, late_rounds=1)
