"""The failures of all selections at once, for up to 22 options in a network that has a small diagram.

It is the usual fold of the diagram from the bottom up, but a node's value is an array, with an entry for
each choice among the options below it. An option that is not built has failed. Where failures are common or
many selections tie, this is much quicker than branch and bound.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Self

import numpy as np

from symrel.analysis.designs.options import CLOSE, TIE, UNDERFLOW, Goal, Indices, Options, Reals, Selection
from symrel.errors import InputError, LimitError
from symrel.folds.diagram import FAILS, Diagram
from symrel.frontier.build import build_along, plan_sweep
from symrel.model.normal_form import NormalForm, normal_form
from symrel.runtime.budget import Budget

MOST_OPTIONS = 22
_MOST_EDGES = 200
_MOST_SECONDS = 0.5  # for all diagrams
_MOST_CELLS = 1 << 27  # of all arrays together: about a second
_COST_BITS = 62


class AllSubsets:
    """The selections that no cheaper one clearly beats, by their cost. Every best one is among them."""

    def __init__(self, options: Options, failures: Reals, budget: Budget) -> None:
        self._options, self._budget = options, budget
        shift = max(0, sum(options.costs).bit_length() - _COST_BITS)
        costs = np.zeros(1, np.int64)
        for cost in options.costs:
            costs = np.append(costs, costs + (cost >> shift))
        order = np.argsort(costs)
        budget.check()
        costs, failures = costs[order], failures[order]
        # Costs that were cut short by the shift may be in the wrong order if they lie close together.
        no_dearer = np.searchsorted(costs, costs - (len(options.costs) if shift else 0), side="right")
        least = np.append(1, np.minimum.accumulate(failures))[no_dearer]
        kept = failures <= least * (1 + CLOSE) + UNDERFLOW
        self._masks, self._failures = order[kept], failures[kept]
        self._costs = np.zeros(len(self._masks), object if shift else np.int64)
        for option, cost in enumerate(options.costs):
            self._costs[self._masks >> option & 1 == 1] += cost

    @classmethod
    def if_quick(cls, options: Options, budget: Budget) -> Self | None:
        problem = options.instance.problem
        if len(options.edges) > MOST_OPTIONS or len(problem.edges) > _MOST_EDGES:
            return None
        questions = {problem: 1.0}
        if options.shares:
            questions = {replace(problem, terminals=(t,)): float(x) for t, x in options.shares.items()}
        attempt, diagrams = budget.within(_MOST_SECONDS), []
        try:
            for question, share in questions.items():
                form, seconds = normal_form(question), _MOST_SECONDS / len(questions)
                if (plan := plan_sweep(form.problem, attempt, to_beat=seconds)).seconds > seconds:
                    return None
                diagrams.append((share, form, build_along(plan, attempt)))
            if (cells := sum(_cells(diagram, options) for *_, diagram in diagrams)) > _MOST_CELLS:
                return None
            budget.reserve(8 * min(cells, 16 << len(options.edges)))
        except (LimitError, InputError):  # the second, if the criterion has no diagram
            budget.check()
            return None
        failures = np.zeros([2] * len(options.edges))
        for share, form, diagram in diagrams:
            failures += share * _fold(diagram, form, options, budget)
        return cls(options, failures.transpose().ravel(), budget)

    def reach(self, goal: Goal) -> None:
        """Find the goal's best selection, if it has any."""
        goal.rtol = 0.0  # the very best is no harder to find
        if goal.minimises_cost:
            rows = np.flatnonzero(self._failures <= goal.failure_limit * (1 + CLOSE) + UNDERFLOW)
            for cost, selection in self._by_cost(rows):
                goal.bound = cost * (1 - CLOSE)
                if cost > goal.cost_limit or goal.offer(selection, self._budget):
                    break
        else:
            is_affordable = self._costs <= goal.cost_limit
            least = self._failures[is_affordable].min()
            goal.bound, is_close = least * (1 - CLOSE), self._options.is_exact or least < UNDERFLOW
            ties = self._failures <= least * (1 + (CLOSE if is_close else TIE)) + UNDERFLOW
            for cost, selection in self._by_cost(np.flatnonzero(is_affordable & ties)):
                # More never harms, so some best selection leaves no further option affordable.
                others = (self._options.costs[option] for option in self._options.everything - selection)
                if not is_close or all(cost + other > goal.cost_limit for other in others):
                    goal.offer(selection, self._budget)
                if not is_close or goal.failure_limit < 0:
                    break
        goal.bound = math.inf

    def _by_cost(self, rows: Indices) -> Iterator[tuple[int, Selection]]:
        for row in rows[np.lexsort((self._failures[rows], self._costs[rows]))].tolist():
            self._budget.check()
            selection = frozenset(i for i in self._options.everything if self._masks[row] >> i & 1)
            yield int(self._costs[row]), selection


def _cells(diagram: Diagram, options: Options) -> int:
    cells, choices = 1 << len(options.edges), 1
    for layer in reversed(diagram.layers):
        choices *= 2 if layer.part in options.edges else 1
        cells += choices * len(layer.down)
    return cells


def _fold(diagram: Diagram, form: NormalForm, options: Options, budget: Budget) -> Reals:
    """The failures, with an axis for each option. It has length 1 if the option does not matter."""
    values, axes = np.zeros((2, 1)), list[int]()
    values[FAILS] = 1
    for i, (part, down, up) in enumerate(reversed(diagram.layers)):
        budget.report("solving all designs", i, len(diagram.layers))
        # The root's layer is needed for the root alone.
        nodes = [diagram.root] if i + 1 == len(diagram.layers) else slice(None)
        works, fails = options.floats.chance(form.original_part(part))
        if_down = values[np.asarray(down)[nodes]]
        values = fails * if_down + works * values[np.asarray(up)[nodes]]
        if part in options.edges:
            values, axes = np.hstack([if_down, values]), [options.edges.index(part), *axes]
    root: Reals = values[0 if diagram.layers else diagram.root].reshape([2] * len(axes))
    root = root.transpose(np.argsort(axes))
    return root.reshape([2 if option in axes else 1 for option in range(len(options.edges))])
