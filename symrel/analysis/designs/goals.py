"""The two goals of a design. Each keeps the best selection so far, and says what a better one must meet."""

import math
from abc import ABC, abstractmethod
from fractions import Fraction

from gmpy2 import mpq

from symrel.analysis.designs.options import CLOSE, TIE, UNDERFLOW, Options, Selection
from symrel.runtime.budget import Budget


class Goal(ABC):
    """A selection is *wanted* if it keeps both limits, which tighten as better ones are found.

    `bound` is certain: no wanted selection has a lower objective. Once none is left, it is infinite.
    """

    minimises_cost: bool
    cost_limit: int
    failure_limit: float

    def __init__(self, options: Options, rtol: float) -> None:
        self.options, self.rtol = options, rtol
        self.improvements: list[Selection] = []
        self.bound = 0.0

    @property
    def best(self) -> Selection | None:
        return self.improvements[-1] if self.improvements else None

    def offer(self, selection: Selection, budget: Budget) -> bool:
        """Keep a selection if it is better than the best so far, and return whether it is."""
        is_better = (self.best is None or self._beats(selection, self.best, budget)) and self.accepts(
            selection, budget
        )
        if is_better:
            self.keep(selection, budget)
        return is_better

    def keep(self, selection: Selection, budget: Budget) -> None:
        """Make a selection the best so far."""
        self.options.solve(selection, budget)
        self.improvements.append(selection)
        self._tighten(selection)

    @abstractmethod
    def accepts(self, selection: Selection, budget: Budget) -> bool:
        """Whether a selection keeps the limit that the caller has set."""

    @abstractmethod
    def certain_bound(self, selection: Selection) -> float | mpq:
        """The bound for a result: no selection that is accepted has a lower objective."""

    @property
    def gap(self) -> float:
        """The share of the objective that a wanted selection might still save."""
        limit = self.cost_limit + 1 if self.minimises_cost else self.failure_limit
        return max(0.0, 1 - self.bound / limit) if limit > 0 else 0.0

    @abstractmethod
    def _beats(self, selection: Selection, best: Selection, budget: Budget) -> bool: ...

    @abstractmethod
    def _tighten(self, best: Selection) -> None: ...


class WithinBudget(Goal):
    """The least failure at a cost of at most `cost_limit`."""

    minimises_cost = False

    def __init__(self, options: Options, cost_limit: int, rtol: float) -> None:
        super().__init__(options, rtol if rtol > 4 * CLOSE else 0.0)
        self.cost_limit, self.failure_limit = cost_limit, 1.0

    def accepts(self, selection: Selection, budget: Budget) -> bool:
        return self.options.cost(selection) <= self.cost_limit

    def certain_bound(self, selection: Selection) -> float | mpq:
        own = self.options.solved(selection).fails
        if self.bound == math.inf and not self.rtol:
            return own
        bound = max(0.0, min(self.bound, self.failure_limit * (1 - 2 * CLOSE)) - UNDERFLOW)
        return min(own, mpq(bound) if self.options.is_exact else bound)

    def _beats(self, selection: Selection, best: Selection, budget: Budget) -> bool:
        return self.accepts(selection, budget) and self.options.fails_less(selection, best, budget)

    def _tighten(self, best: Selection) -> None:
        failure = float(self.options.solved(best).fails)
        if self.options.never_fails(best):
            self.failure_limit = -1.0
        elif self.rtol:
            self.failure_limit = failure / (1 + self.rtol) * (1 + 3 * CLOSE)
        else:
            self.failure_limit = failure * (1 + CLOSE if self.options.is_exact else 1 - TIE)


class ToTarget(Goal):
    """The least cost with a failure of at most `tolerated`."""

    minimises_cost = True

    def __init__(self, options: Options, tolerated: mpq, rtol: float) -> None:
        super().__init__(options, rtol)
        self.tolerated = tolerated
        self.cost_limit, self.failure_limit = sum(options.costs), math.nextafter(float(tolerated), 2)

    def accepts(self, selection: Selection, budget: Budget) -> bool:
        return self.options.fails_at_most(selection, self.tolerated, budget)

    def certain_bound(self, selection: Selection) -> int:
        return min(self.options.cost(selection), math.ceil(min(self.bound, self.cost_limit + 1)))

    def _beats(self, selection: Selection, best: Selection, budget: Budget) -> bool:
        return self.options.cost(selection) < self.options.cost(best)

    def _tighten(self, best: Selection) -> None:
        self.cost_limit = math.ceil(self.options.cost(best) / (1 + Fraction(self.rtol))) - 1
