# cython: language_level=3, infer_types=True, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""Certain bounds on the probability that some cut of a list is down, from each cut's neighbourhood alone.

Let F be the event that no *active* cut is down. The cuts are activated in turn, and each adds its
probability given F. That is a product over its parts, each given F and that the parts before it are down:

    P(part down | F) = q r / (p + q r),    r = Π (1 − P(rest of the cut down | F′)).

The product is over the active cuts that hold the part. In F′ the part is down, and of those cuts only the
earlier ones are active. Compare Liu and Lu, "FPTAS for counting monotone CNF".

F can only make failures less likely (Harris 1960). So a cut whose probability w is too small to matter
counts as the interval [0, w], and the recursion ends there. Every step rounds outward.
"""

from collections.abc import Sequence

import cython
import numpy as np
from cython.cimports.symrel.kernel.search.arrays import Interval, Numbers, Reals
from numpy.typing import NDArray

from symrel.runtime.budget import Budget

Rows = Sequence[NDArray[np.intc]]  # where each row starts, and the entries

# No step between two outward roundings has over 12 errors of 2⁻⁵³, counting those of p and q themselves.
_MARGIN = cython.declare(cython.double, 2.0**-49)
_TINY = cython.declare(cython.double, 2.0**-1010)  # more than underflow loses in such a step
_LEAST = cython.declare(cython.double, 2.0**-900)  # a smaller lower bound counts as 0
_DEEPEST = cython.declare(cython.int, 200)
_WORK_PER_CALL = cython.declare(cython.longlong, 1 << 21)


@cython.final
@cython.cclass
class Union:
    """Cuts as rows of `members`, and for each part its cuts in increasing order as rows of `holders`."""

    first_member: Numbers
    members: Numbers
    first_holder: Numbers
    holders: Numbers
    p: Reals
    q: Reals
    budget: Budget

    down: Numbers  # for each part, 0 or the depth at which it was taken to be down
    inactive: Numbers  # for each cut, 0 or the depth at which it was set aside
    work: cython.longlong
    next_check: cython.longlong
    added = cython.declare(cython.int, visibility="readonly")  # the cuts that `total` accounts for
    total = cython.declare(Interval, visibility="readonly")

    def __init__(self, members: Rows, holders: Rows, p: Reals, q: Reals, budget: Budget) -> None:
        (self.first_member, self.members), (self.first_holder, self.holders) = members, holders
        self.p, self.q, self.budget = p, q, budget
        self.down, self.inactive = holders[0] * 0, members[0] * 0

    def add_some(self, tolerance: cython.double) -> None:
        """Add cuts for some milliseconds. Overlaps less likely than the tolerance are left open."""
        until: cython.longlong = self.work + _WORK_PER_CALL
        while self.added + 1 < self.first_member.shape[0] and self.work < until:
            cut: Interval = self._cut(self.added, tolerance, 1)
            self.total = _outward(
                self.total.low + (1 - self.total.low) * cut.low,
                self.total.high + (1 - self.total.high) * cut.high,
            )
            self.added += 1

    @cython.cfunc
    def _cut(self, cut: cython.int, tolerance: cython.double, depth: cython.int) -> Interval:
        """The probability that the rest of a cut is down, given F."""
        result: Interval = Interval(1, 1)
        for i in range(self.first_member[cut], self.first_member[cut + 1]):
            if not self.down[self.members[i]]:
                result = _outward(0, result.high * self.q[self.members[i]])
        self.work += self.first_member[cut + 1] - self.first_member[cut]
        if result.low == 1 or result.high <= tolerance or depth > _DEEPEST:
            return result
        if self.work > self.next_check:
            self.next_check = self.work + _WORK_PER_CALL
            self.budget.check()
        tolerance, result = tolerance / result.high, Interval(1, 1)
        for i in range(self.first_member[cut], self.first_member[cut + 1]):
            if not self.down[self.members[i]] and result.high > _TINY:
                self.down[self.members[i]] = depth
                part: Interval = self._part(self.members[i], tolerance, depth)
                result = _outward(result.low * part.low, result.high * part.high)
        for i in range(self.first_member[cut], self.first_member[cut + 1]):
            if self.down[self.members[i]] == depth:
                self.down[self.members[i]] = 0
        return result

    @cython.cfunc
    def _part(self, part: cython.int, tolerance: cython.double, depth: cython.int) -> Interval:
        """The probability that a part is down, given F."""
        last: cython.int = self.first_holder[part]
        while last < self.first_holder[part + 1] and self.holders[last] < self.added:
            if not self.inactive[self.holders[last]]:
                self.inactive[self.holders[last]] = depth
            last += 1
        self.work += last - self.first_holder[part]
        r: Interval = Interval(1, 1)
        for i in range(self.first_holder[part], last):
            if self.inactive[self.holders[i]] == depth:
                if r.high > _TINY:
                    rest: Interval = self._cut(self.holders[i], tolerance, depth + 1)
                    r = _outward(r.low * (1 - rest.high), r.high * (1 - rest.low))
                self.inactive[self.holders[i]] = 0
        low: cython.double = self.q[part] * r.low
        high: cython.double = self.q[part] * r.high + _TINY
        least: cython.double = low / (self.p[part] + low) if low > _LEAST else 0
        if self.p[part] < _MARGIN:
            return _outward(least, 1)  # the quotient would magnify what underflow lost
        return _outward(least, high / (self.p[part] + high))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _outward(low: cython.double, high: cython.double) -> Interval:
    return Interval(low * (1 - _MARGIN) if low > _LEAST else 0, min(high * (1 + _MARGIN) + _TINY, 1.0))
