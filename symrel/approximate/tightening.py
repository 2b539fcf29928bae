"""Which bounds to work on next, until they are close enough or a limit is met.

The instance is reduced in exact arithmetic to independent pieces. Each has three rivals, whose findings are
enclosures: the search over short paths, the truncated sweeps, and the planner's exact method. The first two
decline a criterion that they do not know. The piece with the widest gap takes the next step, and most of its
time goes to the rival that should finish first. No limit is an error here: what was found is still certain.
"""

import math
import sys
from contextlib import suppress
from functools import partial

from gmpy2 import mpq

from symrel.approximate.enclosure import UNDERFLOW, Enclosure, exactly, growth_needed, in_series
from symrel.approximate.searched import search_bounds
from symrel.approximate.states import StateSpace
from symrel.approximate.truncated import swept_bounds
from symrel.errors import LimitError
from symrel.frontier.sweeps import takes_one_sweep
from symrel.model.problem import Instance
from symrel.planning import methods, planner
from symrel.planning.rivals import FIRST_ALLOWANCE, LEADERS_SHARE, Charge, Rival, Steps, patiently, take_turn
from symrel.rings.numeric import FLOAT
from symrel.rings.ring import Chance, all_of
from symrel.runtime.budget import Budget
from symrel.simplify.pieces import simplify
from symrel.solvers.solver import Goal

_QUICK_SECONDS = 0.3  # given exact probabilities, an exact answer that is expected this soon comes first
_QUICK_IN_FLOATS = 0.02  # and given floats, if the piece is small enough to be planned at once
_FEW_EDGES = 64
_HEAD_START = 0.03  # seconds that the search works alone; it often needs no more
_PATIENCE = 5  # how many times its expected seconds an exact method is given at first
_SLOWDOWN_OF_FRACTIONS = 20  # at most, against a sweep in floats
_START_SECONDS = 0.1  # that a forecast counts as spent already
_FIRST_FORECAST, _LONGEST_FORECAST = 3, 30  # times the seconds spent: before any trend, and without one
_SPARE = 0.99  # of the tolerance; the rest is left for rounding outward


def tighten(
    instance: Instance[mpq], budget: Budget, rtol: float, width: int | None = None, exact: bool = False
) -> Enclosure:
    """Bounds on the unreliability of a monotone instance, within `rtol` if the budget allows.

    With a `width`, only sweeps of at most that many states are used. If `exact`, the bounds meet wherever an
    exact method is quick or a sweep fits.
    """
    try:
        simplified = simplify(instance, budget)
    except (LimitError, MemoryError):
        return Enclosure()
    factor, pieces = simplified.factor, [_Piece(piece, budget, width) for piece in simplified.pieces]
    gap, scale = 1.0, 0.0
    with suppress(LimitError, MemoryError):
        for piece in pieces:
            if (sure := StateSpace.of(piece.instance, budget).certainty(budget)) is not None:
                piece.learn(Enclosure(mpq(sure), mpq(sure), complete=True))
            elif not width and (exact or len(piece.instance.edges) <= _FEW_EDGES):
                piece.solve_if_within(_QUICK_SECONDS if exact else _QUICK_IN_FLOATS, budget)
        while True:
            gap, scale = _gaps(float(factor.fails), pieces)
            active = [piece for piece in pieces if piece.rivals]
            if gap <= _SPARE * rtol * scale or not active:
                break
            widest = max(active, key=lambda piece: piece.gap)
            with budget.reporting(f"bounding to {gap / scale:.1e}" if scale else "bounding", 0, None):
                widest.refine(_SPARE * rtol * scale * widest.gap / gap if gap else 0.0)
    for piece in pieces:
        piece.stop()

    if all(piece.known.complete for piece in pieces) and (exact or gap > _SPARE * rtol * scale):
        # Only rounding is left, which exact arithmetic removes.
        last = budget.within(_SLOWDOWN_OF_FRACTIONS * max(budget.elapsed, _QUICK_SECONDS))
        for piece in pieces:
            with suppress(LimitError, MemoryError):
                if piece.known.low < piece.known.high:
                    piece.learn(exactly(planner.solve(piece.instance, last)))
    return in_series([exactly(factor), *(piece.known for piece in pieces)])


class _Piece:
    """An independent piece, what is known of its unreliability, and its rivals."""

    def __init__(self, instance: Instance[mpq], budget: Budget, width: int | None) -> None:
        self.instance, self.known = instance, Enclosure()
        self.low, self.gap = 0.0, 1.0
        self.wanted = 0.0  # the gap that would be close enough
        self._exact = Rival(self._by_exact_method(budget))
        self.rivals = [Rival(swept_bounds(instance, budget, width, lambda: self.wanted))]
        if not width:
            self.rivals.insert(0, self._exact)
            if instance.problem.criterion.joins_all:
                search = search_bounds(instance, budget, lambda: self.wanted)
                self.rivals.insert(0, Rival(search, -_HEAD_START))
        # Each better upper bound of a rival, and the seconds that it had taken by then.
        self._highs = {rival: [(0.0, 1.0)] for rival in self.rivals}

    def solve_if_within(self, seconds: float, budget: Budget) -> None:
        """Solve the piece, if that is expected to take no longer than this."""
        with suppress(LimitError, MemoryError):
            allowance = budget.within(min(_PATIENCE * _QUICK_SECONDS, budget.remaining / 2))
            if (plan := planner.prepare(self.instance, allowance)).seconds <= seconds:
                self.learn(exactly(planner.execute(plan, allowance)))

    def refine(self, wanted: float) -> None:
        """Take one step toward a gap."""
        self.wanted = wanted
        with suppress(LimitError, MemoryError):
            rival, found = take_turn(self.rivals, leader=min(self.rivals, key=self._forecast))
            if found:
                if float(found.high) < self._highs[rival][-1][1]:
                    self._highs[rival].append((rival.seconds, float(found.high)))
                self.learn(found)

    def learn(self, found: Enclosure) -> None:
        self.known = self.known.meet(found)
        self.low, self.gap = float(self.known.low), float(self.known.high - self.known.low)
        if self.known.complete or self.known.high < 4 * UNDERFLOW:
            self.stop()  # floats can tell no more

    def stop(self) -> None:
        """End the rivals, which frees their memory and their threads."""
        while self.rivals:
            self.rivals.pop().steps.close()

    def _forecast(self, rival: Rival[Enclosure]) -> float:
        """A rival's further seconds for the gap wanted, if its gap keeps falling as a power of the time."""
        if rival is self._exact:
            return math.inf
        spent, (now, high) = rival.seconds + _START_SECONDS, self._highs[rival][-1]
        earlier = [one for one in self._highs[rival] if 0 < one[0] <= now / 2]
        if not earlier:
            return _FIRST_FORECAST * spent
        if high - self.low <= self.wanted:
            return 0.0
        then, higher = earlier[-1]
        factor = growth_needed((then, higher - self.low), (now, high - self.low), self.wanted)
        # One that has long been silent has not kept to its trend.
        return min(_LONGEST_FORECAST * spent, abs(now * factor - rival.seconds))

    def _by_exact_method(self, budget: Budget) -> Steps[Enclosure]:
        """The planner's method, once the leading rival has taken about as long as that is expected to."""
        instance = self.instance
        # The truncated sweeps grow into a single sweep by themselves.
        is_swept = instance.problem.criterion.joins_all and takes_one_sweep(instance.problem)
        if is_swept and instance.problem.diameter is not None:
            choice = yield from patiently(partial(methods.structured, instance, Goal()), budget)
            if choice is None:
                return
            seconds, solve = choice.procedure.seconds, partial(choice.procedure.evaluate, instance)
        else:
            plan = yield from patiently(partial(planner.prepare, instance), budget)
            if is_swept and plan.method == "sweep":
                return
            seconds, solve = plan.seconds, partial(planner.execute, plan)
        yield Charge(seconds / LEADERS_SHARE)
        yield exactly((yield from patiently(solve, budget, max(_PATIENCE * seconds, FIRST_ALLOWANCE))))


def _gaps(factor: float, pieces: list[_Piece]) -> tuple[float, float]:
    """The sum of the pieces' gaps, and its scale. Their ratio is at least the whole's relative gap."""
    lows = [factor, *(piece.low for piece in pieces)]
    low: float = all_of(FLOAT, [Chance(1 - fails, fails) for fails in lows]).fails
    return sum(piece.gap for piece in pieces), low / (1 - factor) if factor < 1 else sys.float_info.max
