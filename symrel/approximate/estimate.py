"""`estimate`: rounds of independent replicates, until the confidence interval is narrow enough.

The reductions come first, and each piece that they leave is solved or sampled by itself. A round's size and
its known cuts are fixed before it starts, from the rounds before, and a piece's answer is one round's mean.
A replicate's seed depends on the caller's and on its place alone, never on who computes it.
"""

from __future__ import annotations

import math
import secrets
import statistics
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass

from gmpy2 import mpq
from numpy.random import SeedSequence

from symrel.approximate.annealing import Annealing, KnownCuts, Replicate, choose_levels
from symrel.approximate.arguments import checked_rtol, posed_numbers
from symrel.approximate.enclosure import around, outward
from symrel.approximate.states import StateSpace
from symrel.cuts.demands import Cut
from symrel.errors import InputError, LimitError, warn_of_underflow, whole_number
from symrel.model.criteria import Criterion
from symrel.model.keywords import Graph, Number, Risks, Sources, Terminals, Values, Workers, public
from symrel.model.pose import pose
from symrel.model.problem import Instance
from symrel.numerals import rational
from symrel.planning import planner
from symrel.rings.numeric import EXACT, FLOAT
from symrel.rings.ring import Chance, all_of
from symrel.runtime.budget import Budget
from symrel.runtime.jobs import on_threads, run_jobs
from symrel.simplify.pieces import simplify
from symrel.wording import keyword

_FIRST_SIZE, _FULL_SIZE = 16, 256  # states in a population
_FIRST_COUNT, _LEAST_COUNT = 16, 32  # replicates in the first round, which only learns, and in the others
_MOST_GROWTH = 6  # of a round over the last: new cuts may soon make a larger one needless
_MARGIN = 1.3  # so that most rounds meet the tolerance that they were sized for
_COMMON_FAILURE = 0.25  # from here on known cuts overlap too much to help
_MOST_OVERLAP = 4  # how many times U the known cuts' chances may sum to
_MOST_CUTS = 100_000
_FEW_EDGES, _QUICK_SECONDS = 200, 0.05  # a piece within both is solved exactly
_UNDERFLOWN = 1e-299  # above any unreliability that is too small for floats
_SPARE_ROUNDINGS = 1000  # so that the interval of an exact answer holds `reliability`'s own float

LEAST_REPLICATES = 8  # for which `student_quantile` is right to a few parts in a thousand


@dataclass(frozen=True)
class Estimate:
    """An estimate, and an `interval` that holds the unreliability with the probability `confidence`.

    `samples` counts the states behind it; it is 0 if the answer is certain. `seed` repeats it. `converged`
    says whether the interval is within `rtol`, which it may not be after a timeout.
    """

    reliability: float
    unreliability: float
    interval: tuple[float, float]
    confidence: float
    samples: int
    seed: int
    converged: bool

    def __str__(self) -> str:
        low, high = self.interval
        interval = f"{100 * self.confidence:g}% interval {low:.5g} to {high:.5g}"
        return f"unreliability {self.unreliability:.5g}, {interval}"


@public
def estimate(
    graph: Graph,
    terminals: Terminals = None,
    *,
    seed: int | None = None,
    rtol: float = 0.01,
    confidence: float = 0.95,
    diameter: Number | None = None,
    length: Values = None,
    source: Sources = None,
    survivors: bool = False,
    at_least: int | None = None,
    criterion: Criterion | None = None,
    p: Values = None,
    q: Values = None,
    node_p: Values = None,
    node_q: Values = None,
    risks: Risks = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> Estimate:
    """An unbiased estimate of the unreliability, which stays efficient however rare failures are.

    It takes the arguments of `reliability`, but for `ring` and `method`. It stops when the interval is
    within `rtol` of the estimate, or returns its best at the `timeout`. Short of a timeout, the same seed
    gives the same result on any number of threads and on any executor.

    >>> import networkx as nx
    >>> low, high = estimate(nx.dodecahedral_graph(), [0, 15], q=1e-6, seed=1).interval
    >>> 1.9e-18 < low < 2.000006e-18 < high < 2.1e-18
    True

    Del Moral, Doucet and Jasra (2006), "Sequential Monte Carlo samplers"; Karp and Luby (1985), "Monte-Carlo
    algorithms for the planar multiterminal network reliability problem".
    """
    keywords = dict(locals())
    rtol, confidence = checked_rtol(rtol), _checked_confidence(confidence)
    seed = secrets.randbits(32) if seed is None else whole_number(seed, "seed")
    with Budget.from_keywords(keywords) as budget:
        instance, _ = posed_numbers(pose(graph, terminals, keywords, budget), None, "estimate", budget)
        known, pieces = _reduced(instance, budget)
        found = []
        for i, piece in enumerate(pieces):
            share = budget.within(budget.remaining / (len(pieces) - i)) if i + 1 < len(pieces) else budget
            root = SeedSequence(seed, spawn_key=(i,) if i else ())
            found.append(_sampled(piece, root, rtol, confidence, share))
    return _combined(known, found, rtol, confidence, seed)


def _reduced(instance: Instance[mpq], budget: Budget) -> tuple[Chance[mpq], list[StateSpace]]:
    """What needs no samples, and the pieces that do. The largest piece is sampled even if it is small."""
    simplified = simplify(instance, budget)
    known, left = [simplified.factor], []
    for i, piece in enumerate(sorted(simplified.pieces, key=lambda piece: -len(piece.edges))):
        is_small = i > 0 and len(piece.edges) <= _FEW_EDGES
        if is_small and (plan := planner.prepare(piece, budget)).seconds <= _QUICK_SECONDS:
            known.append(planner.execute(plan, budget))
        elif (sure := (space := StateSpace.of(piece, budget)).certainty(budget)) is not None:
            known.append(Chance(mpq(1 - sure), mpq(sure)))
        else:
            left.append(space)
    outcome = all_of(EXACT, known, budget.check)
    return outcome, left if outcome.works else []


def _sampled(
    space: StateSpace, root: SeedSequence, rtol: float, confidence: float, budget: Budget
) -> Summary:
    """The summary of the best round for one piece."""
    rounds: list[Summary] = []
    try:
        with on_threads(budget) as shared:
            rounds.extend(_rounds(space, root, rtol, confidence, shared))
    except LimitError:
        if not rounds:
            raise
        # The round that was cut short is better if it had come further than the one before.
        return max(rounds[-2:], key=lambda one: one.states)
    return rounds[-1]


def _combined(
    known: Chance[mpq], found: list[Summary], rtol: float, confidence: float, seed: int
) -> Estimate:
    """The estimate of the whole. The pieces' errors are independent, so adding them errs on the wide side."""

    def shifted(sign: int) -> Chance[mpq]:
        means = (min(max(one.mean * (1 + sign * one.error(confidence)), 0), 1) for one in found)
        return all_of(EXACT, [known, *(Chance(1 - mpq(mean), mpq(mean)) for mean in means)])

    (works, fails), low, high = shifted(0), shifted(-1).fails, shifted(1).fails
    converged = high - low <= 2 * mpq(rtol) * fails if rtol < math.inf else True
    if (found or fails) and FLOAT.underflows(float(fails)):
        warn_of_underflow("The unreliability")
        low, high, converged = mpq(0), mpq(_UNDERFLOWN), False
    elif found or mpq(float(fails)) != fails:
        low, high = around(low, _SPARE_ROUNDINGS)[0], around(high, _SPARE_ROUNDINGS)[1]
    samples = sum(one.states for one in found)
    return Estimate(float(works), float(fails), outward(low, high), confidence, samples, seed, converged)


def _rounds(
    space: StateSpace, root: SeedSequence, rtol: float, confidence: float, budget: Budget
) -> Iterator[Summary]:
    """Each round's summary, also of a round that a limit cuts short."""
    levels = choose_levels(space, root.spawn(1)[0], budget)
    met: set[Cut] = set()
    size, count, ceiling = _FIRST_SIZE, _FIRST_COUNT, 0.0
    while True:
        annealing = Annealing(space, levels, KnownCuts.likeliest(met, space.q, ceiling), size)
        (branch,) = root.spawn(1)
        seeds = (branch.spawn(1)[0] for _ in range(count))
        replicates: list[Replicate] = []
        try:
            with closing(run_jobs(annealing, seeds, budget, "sampling", count)) as results:
                for replicate in results:
                    replicates.append(replicate._replace(cuts=set()))
                    if len(met) < _MOST_CUTS:
                        met |= replicate.cuts
        except LimitError:
            if len(replicates) >= LEAST_REPLICATES:
                yield summarise(replicates, size)
            raise
        summary = summarise(replicates, size)
        yield summary
        if count >= _LEAST_COUNT and summary.error(confidence) <= rtol:
            return
        states = size * min(_MARGIN * summary.count_for(rtol, confidence), _MOST_GROWTH * count)
        size = min(_FULL_SIZE, max(4 * _FIRST_SIZE, math.ceil(states / _LEAST_COUNT)))
        count = max(_LEAST_COUNT, math.ceil(states / size))
        ceiling = _MOST_OVERLAP * summary.mean if summary.mean < _COMMON_FAILURE else 0.0


def _checked_confidence(confidence: object) -> float:
    value = None if isinstance(confidence, str) else rational(confidence)
    if value is None or not 0 < float(value) < (1 + float(value)) / 2 < 1:
        raise InputError(
            f"{keyword('confidence')} is {confidence!r}. Give a number between 0 and 1, such as 0.95."
        )
    return float(value)


@dataclass(frozen=True)
class Summary:
    """The mean of some replicates. `variance` and `jump` are those of one, relative to the mean.

    When the known cuts hold nearly all of U, the replicates agree to many digits, until one meets another cut
    and jumps. Student's interval would then be too narrow. So the mean is also taken to be a count of such
    jumps, as in Wilson's interval: were the truth d away, the variance would be larger by d times a jump.
    """

    mean: float
    variance: float
    jump: float
    count: int
    states: int  # in all their populations

    def error(self, confidence: float) -> float:
        """The interval's relative half-width d, which solves count d² = t² (variance + d jump)."""
        scale = student_quantile((1 + confidence) / 2, self.count - 1) ** 2 / self.count
        return scale * self.jump / 2 + math.sqrt((scale * self.jump / 2) ** 2 + scale * self.variance)

    def count_for(self, error: float, confidence: float) -> float:
        """How many such replicates would reach a relative error."""
        t = student_quantile((1 + confidence) / 2, self.count - 1)
        return t * t * (self.variance / error + self.jump) / error if error else math.inf


def summarise(replicates: Sequence[Replicate], size: int) -> Summary:
    """The summary of populations of one size."""
    mean, count = statistics.fmean(one.value for one in replicates), len(replicates)
    if not mean:
        return Summary(0.0, 0.0, 0.0, count, size * count)  # U is below the smallest float
    variance = statistics.variance(one.value / mean for one in replicates)
    # A sum of rare equal jumps has a relative variance of one jump. None is less than one state's weight.
    jump = max(statistics.variance(one.plain / mean for one in replicates), 1 / size)
    return Summary(mean, variance, jump, count, size * count)


def student_quantile(level: float, freedom: int) -> float:
    """A quantile of Student's t, by the Cornish-Fisher expansion (Abramowitz and Stegun, 26.7.5)."""
    z = statistics.NormalDist().inv_cdf(level)
    terms = (
        z,
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
    )
    return sum(term / freedom**power for power, term in enumerate(terms))
