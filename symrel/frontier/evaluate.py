"""The sweep's cost in each ring. The folds are in `symrel.folds`."""

from typing import Any

from symrel import costs
from symrel.folds.evaluate import evaluate
from symrel.folds.residues import residue_count
from symrel.model.problem import Instance

__all__ = ["evaluate", "slowdown"]


def slowdown(instance: Instance[Any]) -> float:
    """The time to build a diagram and evaluate it in the instance's ring, over that of a sweep in floats."""
    ring = instance.ring
    if not ring.has_residues:
        return 1 if ring.in_doubles else costs.SWEEP_IN_OTHER_RINGS
    residues = residue_count(ring, [*instance.edges, *instance.vertices.values(), *instance.risks])
    return min(
        costs.SWEEP_IN_RESIDUES + costs.SWEEP_PER_RESIDUE * residues, costs.SWEEP_IN_SPARSE_POLYNOMIALS
    )
