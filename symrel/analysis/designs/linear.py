"""A linear relaxation of the choice among the open options, and the certain inequality that it yields.

HiGHS solves the relaxation, but only its multipliers are used, and any nonnegative ones are valid: they
weight inequalities that hold. The weighted sum is formed here, with a margin for its roundings. So a wrong
answer from HiGHS could make a bound weak, but never false.
"""

from typing import NamedTuple

import numpy as np

from symrel.analysis.designs.options import UNDERFLOW, Indices, Reals

ROUNDOFF = 2.0**-52
_PENALTY = 1e3  # for breaking a constraint, which keeps the linear program feasible


class Rows(NamedTuple):
    """The functions `levels[i] - slopes[i] · x`, where x is 1 for each open option that is built."""

    levels: Reals
    slopes: Reals


class Relaxation(NamedTuple):
    """What holds for each wanted selection. All numbers in it are nonnegative.

    Its failure is at least `constant` plus a sum of nonnegative terms, and the term `term_of[i]` is at least
    row i of `terms`. No row of `covers` is positive.
    """

    constant: float
    terms: Rows
    term_of: Indices
    covers: Rows


class Inequality(NamedTuple):
    """For each wanted selection, `scale × (failure - constant) ≥ level - gains · x`."""

    scale: float
    level: float
    gains: Reals


def solve(
    relaxation: Relaxation, costs: Reals, cost_left: float, failure_left: float, minimises_cost: bool
) -> tuple[Reals, Inequality]:
    """The fractional optimum, and the inequality that proves it."""
    _, terms, term_of, covers = relaxation
    options, term_count = len(costs), int(term_of.max(initial=-1)) + 1
    unit = max(failure_left, UNDERFLOW)  # of failure, so that the numbers lie near 1
    # The columns are the options, the terms, and by how much the constraints are broken.
    spending, failing, breach = np.zeros((3, options + term_count + 1))
    spending[:options], failing[options:-1], breach[-1] = costs / max(cost_left, 1), 1, 1
    matrix = np.block(
        [
            [terms.slopes / unit, np.eye(term_count + 1)[term_of]],
            [covers.slopes, np.tile(breach[options:], (len(covers.levels), 1))],
            [breach - failing if minimises_cost else -spending],
        ]
    )
    levels = np.concatenate([terms.levels / unit, covers.levels, [-1]])
    objective = (spending if minimises_cost else failing) + _PENALTY * breach
    x, multipliers = _minimise(objective, matrix, levels, options)

    on_terms, on_covers = multipliers[: len(term_of)], unit * multipliers[len(term_of) : -1]
    # The rows of one term may together weigh no more than the failure does.
    scale = float(multipliers[-1]) if minimises_cost else 1.0
    totals = np.bincount(term_of, on_terms)[term_of]
    on_terms = on_terms * np.minimum(1, scale / np.maximum(totals, UNDERFLOW))
    margin = ROUNDOFF * (len(levels) + options + 16)
    level = on_terms @ terms.levels + on_covers @ covers.levels
    gains = on_terms @ terms.slopes + on_covers @ covers.slopes
    return x[:options], Inequality(scale, float(level) * (1 - margin) - UNDERFLOW**1.05, gains * (1 + margin))


def _minimise(objective: Reals, matrix: Reals, levels: Reals, bounded: int) -> tuple[Reals, Reals]:
    """The x ≥ 0 with `matrix @ x ≥ levels` and the rows' multipliers. The first `bounded` are at most 1."""
    import highspy  # a design with few options never needs it

    highs, (height, width) = highspy.Highs(), matrix.shape  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    upper, nothing = np.where(np.arange(width) < bounded, 1, np.inf), np.zeros(0, np.int32)
    highs.addCols(width, objective, np.zeros(width), upper, 0, nothing, nothing, np.zeros(0))
    rows, columns = np.nonzero(matrix)
    starts = np.searchsorted(rows, np.arange(height))
    highs.addRows(height, levels, np.full(height, np.inf), len(rows), starts, columns, matrix[rows, columns])
    highs.run()
    solution = highs.getSolution()
    if not solution.dual_valid or len(solution.row_dual) != height:
        return np.zeros(width), np.zeros(height)
    x, multipliers = (np.nan_to_num(found, posinf=0) for found in (solution.col_value, solution.row_dual))
    return x, multipliers.clip(0)


def knapsack(gains: Reals, costs: Reals, cost_left: float) -> tuple[float, Reals]:
    """A bound on the gain within a cost, and each option's *surplus*.

    For any price r, the gain is at most r × the cost, plus the positive surpluses `gain - r × cost`. Leaving
    out an option with a positive surplus, or taking one with a negative, lowers the bound by as much. The
    best r is the gain per cost of the option at which the money runs out.
    """
    order = np.argsort(-gains / costs)
    beyond = order[np.cumsum(costs[order]) > cost_left]
    price = float(gains[beyond[0]] / costs[beyond[0]]) if len(beyond) else 0.0
    surplus = gains - price * costs
    most = price * cost_left + surplus.clip(0).sum()
    return float(most + ROUNDOFF * (len(gains) + 8) * (most + gains[surplus > 0].sum())), surplus


def least_cost(gains: Reals, costs: Reals, needed: float) -> float:
    """A bound on the cost of a gain: that of the best gains per cost, the last of them in part."""
    order = np.argsort(-gains / costs)[: np.count_nonzero(gains)]
    reached, paid = (np.cumsum(np.append(0, values[order])) for values in (gains, costs))
    return float(np.interp(needed, reached * (1 + 1e-9), paid)) * (1 - 1e-9)
