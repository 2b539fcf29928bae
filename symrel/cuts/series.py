"""The first terms of the unreliability in q, from the minimal cuts with no more parts than that order.

This is the recursion of `symrel.kernel.search.union`, in truncated power series with whole coefficients. A
cut that would raise the power of q beyond the order is left out, so the recursion ends, and is exact. Its
cost depends on how the cuts overlap, and only linearly on how many there are.
"""

from collections import defaultdict
from collections.abc import Sequence

from symrel import costs
from symrel.cuts.demands import Cut
from symrel.planning.rivals import Charge, Steps
from symrel.runtime.budget import Budget

Series = list[int]  # the coefficients of 1, q, q², ... as far as they are known


def leading_terms(cuts: Sequence[Cut], order: int, budget: Budget) -> Steps[Series]:
    """A rival that finds U up to q^order. No cut may hold another."""
    formula, works = _Formula(budget), [1] + [0] * order
    for done, cut in enumerate(sorted(cuts, key=len)):
        budget.report("expanding", done, len(cuts))
        spare = order - len(cut)
        works = _without(works, formula.all_down(cut, spare) if spare else [1], len(cut))
        if spare:  # every cut after one of the full order has that order too
            formula.activate(cut)
        yield Charge(costs.SERIES_STEP * formula.steps)
        formula.steps = 0
    yield [int(i == 0) - term for i, term in enumerate(works)]


def failing_states(terms: Series, parts: int, budget: Budget, *, inverse: bool = False) -> Series:
    """The numbers Fᵢ of failing states with i failed parts, where U = Σ Fᵢ qⁱ (1 - q)^(parts - i).

    The `inverse` takes those numbers to the terms of U.
    """
    result = [0] * len(terms)
    for j, term in enumerate(terms):
        budget.check()
        for i in range(j, len(terms) if term else 0):
            result[i] += term
            term = term * (i - parts if inverse else parts - i) // (i - j + 1)  # the next binomial
    return result


class _Formula:
    """The event F that no active cut is down, given that the parts in `_down` are."""

    def __init__(self, budget: Budget) -> None:
        self._holders: defaultdict[int, list[frozenset[int]]] = defaultdict(list)
        self._inactive: set[frozenset[int]] = set()
        self._down: set[int] = set()
        self._budget = budget
        self.steps = 0

    def activate(self, cut: Cut) -> None:
        members = frozenset(cut)
        for part in cut:
            self._holders[part].append(members)

    def all_down(self, parts: Sequence[int], order: int) -> Series:
        """P(these parts are down | F) / q^len(parts), up to q^order."""
        product = [1] + [0] * order
        for part in parts:
            self._down.add(part)
            product = _product(product, self._part_down(part, order))
            if not product[0]:
                break  # F rules it out
        self._down.difference_update(parts)
        return product

    def _part_down(self, part: int, order: int) -> Series:
        """P(the part is down | F) / q, which is r / (1 - q + q r)."""
        self._budget.check()
        down, holders = self._down, self._holders[part]
        self.steps += len(holders) + 4 * order + 10
        near = [cut for cut in holders if len(cut - down) <= order and cut not in self._inactive]
        r = [1] + [0] * order
        if any(cut <= down for cut in near):
            return [0] * (order + 1)
        self._inactive.update(near)
        for cut in near:
            rest = [*(cut - down)]
            r = _without(r, self.all_down(rest, order - len(rest)), len(rest))
            self._inactive.remove(cut)
        quotient = list(r)  # the divisor is 1 + r₁ q² + r₂ q³ + ..., since r₀ = 1
        for i in range(2, order + 1):
            quotient[i] -= sum(r[j - 1] * quotient[i - j] for j in range(2, i + 1))
        return quotient


def _product(first: Series, second: Series) -> Series:
    return [sum(first[j] * second[i - j] for j in range(i + 1)) for i in range(len(second))]


def _without(series: Series, factor: Series, power: int) -> Series:
    """The series times 1 - q^power × factor."""
    lost = _product(series, factor)
    return [*series[:power], *(term - loss for term, loss in zip(series[power:], lost, strict=True))]
