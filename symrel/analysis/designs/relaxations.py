"""Lower bounds on the failure of every selection that holds some options and may add others.

`CutBound` serves every monotone criterion. `SourceBound` is for the expected loss when all options are
sources. Each *learns* from the selections that are solved, and states what it knows as a `Relaxation`.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from symrel.analysis.designs.linear import ROUNDOFF, Relaxation, Rows
from symrel.analysis.designs.options import CLOSE, UNDERFLOW, Indices, Options, Reals, Selection
from symrel.approximate.states import StateSpace
from symrel.cuts.structure import Structure
from symrel.graphs.searches import adjacency, distances, reach
from symrel.model.needs import Needs
from symrel.model.normal_form import NormalForm, normal_form
from symrel.runtime.budget import Budget

_MOST_SUMMED = 400  # cuts in the sum: weighing them takes the square of their number
_MOST_COVERS = 1000
_MOST_TERMS = 120  # in the linear program; the lighter ones are summed into one
_LIGHT = 1e-3  # of the failure that a wanted selection has to spare
_HEAVY = 4  # times that failure: a term's excess over this would only spoil the scaling
_LISTED = 150  # cuts in one lesson
_SITES_LISTED = 8
_DEPTH = 1e-3  # a lesson ends at cuts that are this much less likely than the failure left to explain


class _Site(NamedTuple):
    """One question whose failure counts, with all options built: the whole network's, or one site's."""

    form: NormalForm
    parts: list[int]  # that can be down, in the normal form; the options come last, the cheapest first
    space: StateSpace


class _Events(NamedTuple):
    """The w of some events, and their cuts: first one of each, and then the others."""

    weights: Reals
    cuts: Indices
    event_of: Indices


class CutBound:
    """A pool of cuts of the network in which all options are built.

    Under a selection, a cut is down if its existing parts and its built options all fail. Call that chance
    v, and let r(j, i) be the chance that cut j is down, given that cut i is. The events "cut i is down and no
    earlier one" are disjoint, and by Harris's inequality each has a chance of at least

        w(i) = v(i) × Π (1 - r(j, i)) over the earlier cuts j.

    Building more only lowers r, and multiplies v(i) by the q of each new option in the cut. So the failure
    is at least Σ w(i) × Π q. It is also at least each single v(i) × Π q, so a likely cut must be *covered*
    by some number of new options. Cuts with the same existing parts are one event, whose term is the largest
    of theirs. Under a bound they are common, since two new edges may help where neither does alone.

    For the expected loss the same holds site by site. A cut then counts by the share of the sites that it
    cuts off, and only the earlier cuts that share a site with it lower its weight.
    """

    def __init__(self, options: Options) -> None:
        self._options, self._problem = options, options.instance.problem
        self._q = np.zeros(self._problem.part_count)
        self._q[self._problem.parts()] = [options.floats.chance(part).fails for part in self._problem.parts()]
        self._edges, self._needs = np.array(options.edges, np.intp), Needs(self._problem)
        self._shares = np.array([*map(float, options.shares.values())] if options.shares else [1.0])
        self._sites: dict[int, _Site] = {}
        self._known: set[frozenset[int]] = set()
        self._members = np.zeros((0, len(self._q)), np.bool_)  # a row for each cut
        self._lost = np.zeros((0, len(self._shares)), np.bool_)  # the sites that each cuts off
        self._share = np.zeros(0)

    def least_failure(self, selection: Selection) -> float:
        """A certain bound on the failure of one selection."""
        exists = self._existing(selection)
        chances = self._chances(exists)
        summed = self._events(exists, chances, 1).weights.sum()
        return float((chances * self._share).max(initial=summed))

    def gains(self, built: Selection, free: Sequence[int]) -> Reals:
        """About how much each free option would lower the failure."""
        edges, losses = self._edges[free], self._chances(self._existing(built)) * self._share
        return np.asarray(losses @ self._members[:, edges] * (1 - self._q[edges]))

    def relaxation(self, built: Selection, free: Sequence[int], limit: float) -> Relaxation | None:
        """What holds for each selection from `built` to `built | free` that fails at most `limit`, if any."""
        exists, edges = self._existing(built), self._edges[free]
        chances = self._chances(exists)
        losses = chances * self._share
        # A cut without any existing part is down for sure, and no selection that is wanted fails for sure.
        is_sure = self._lost.all(axis=1) & ~self._members[:, exists].any(axis=1)
        heavy = np.flatnonzero((losses > limit + UNDERFLOW) | is_sure)
        heavy = heavy[np.argsort(-losses[heavy], kind="stable")[:_MOST_COVERS]]
        crosses = self._members[np.ix_(heavy, edges)]
        at_best = np.sort(np.where(crosses, self._q[edges], 1)).cumprod(axis=1) * losses[heavy, None]
        needed = np.zeros(len(losses))
        needed[heavy] = 1 + (at_best > limit * (1 + CLOSE) + UNDERFLOW).sum(axis=1)
        if (needed[heavy] > crosses.sum(axis=1)).any():
            return None
        weights, cuts, event_of = self._events(exists, chances, limit)
        factors = np.where(self._members[np.ix_(cuts, edges)], self._q[edges], 1)
        is_fixed = np.zeros(len(weights), np.bool_)
        is_fixed[event_of[(factors == 1).all(axis=1)]] = True
        if (constant := float(weights[is_fixed].sum())) > limit + UNDERFLOW:
            return None
        left = ~is_fixed[event_of]
        cuts, event_of = cuts[left], event_of[left]
        rows = _under_products(weights[event_of], factors[left], needed[cuts], event_of, limit - constant)
        return Relaxation(constant, *rows, Rows(needed[heavy], crosses.astype(np.float64)))

    def learn(self, selection: Selection, budget: Budget) -> bool:
        """Add the likeliest cuts of the selection's network, for the sites that the pool explains worst.

        Return whether any was new.
        """
        options, exists = self._options, self._existing(selection)
        losses = options.losses(selection, budget) if options.shares else options.failure(selection, budget)
        weights, cuts, _ = self._events(exists, self._chances(exists), 1)
        cuts = cuts[: len(weights)]
        unexplained = losses / self._shares - weights / self._share[cuts] @ self._lost[cuts]
        sites = np.argsort(-unexplained * self._shares)[:_SITES_LISTED].tolist()
        new: list[frozenset[int]] = []
        for site in sites:
            if unexplained[site] > 0:
                found = self._cuts_of(site, exists, _DEPTH * unexplained[site], budget)
                new += [cut for cut in dict.fromkeys(found) if cut not in self._known]
                self._known.update(new)
        members = np.zeros((len(new), len(self._q)), np.bool_)
        for row, cut in zip(members, new, strict=True):
            row[list(cut)] = True
        self._members = np.vstack([self._members, members])
        self._lost = np.vstack([self._lost, *(self._cut_off(cut, budget) for cut in new)])
        self._share = self._lost @ self._shares
        return bool(new)

    def _existing(self, built: Selection) -> NDArray[np.bool_]:
        exists = np.ones(len(self._q), np.bool_)
        exists[self._edges] = False
        exists[self._edges[list(built)]] = True
        return exists

    def _chances(self, exists: NDArray[np.bool_]) -> Reals:
        """v for each cut, rounded down far enough for every product and sum that follows."""
        chances = np.where(self._members[:, exists], self._q[exists], 1).prod(axis=1)
        roundings = _MOST_SUMMED + len(self._shares) + 2 * self._members.sum(axis=1)
        return np.asarray(chances * (1 - ROUNDOFF * roundings))

    def _events(self, exists: NDArray[np.bool_], chances: Reals, limit: float) -> _Events:
        """The likeliest events. Those that must be covered come last, so that they lower no other."""
        losses = chances * self._share
        keys = np.packbits(np.hstack([self._members & exists, self._lost]), axis=1)
        groups: dict[bytes, list[int]] = {}
        for cut in np.argsort(-losses, kind="stable")[:_MOST_COVERS].tolist():
            groups.setdefault(keys[cut].tobytes(), []).append(cut)
        events = sorted(list(groups.values())[:_MOST_SUMMED], key=lambda same: losses[same[0]] > limit)
        cuts = np.array([same[0] for same in events], np.intp)
        used = exists & self._members[cuts].any(axis=0)
        members = self._members[np.ix_(cuts, used)].astype(np.float64)
        logarithms = members * np.log(self._q[used].clip(UNDERFLOW))
        given = np.exp((1 - members) @ logarithms.T + CLOSE).clip(max=1)  # row i holds each r(j, i)
        counts = np.tri(len(cuts), k=-1, dtype=np.bool_)
        if self._options.shares:
            lost = self._lost[cuts].astype(np.float32)
            counts &= lost @ lost.T > 0
        return _Events(
            losses[cuts] * np.where(counts, 1 - given, 1).prod(axis=1),
            np.array([*cuts, *(cut for same in events for cut in same[1:])], np.intp),
            np.array([*range(len(events)), *(i for i, same in enumerate(events) for _ in same[1:])], np.intp),
        )

    def _cuts_of(
        self, index: int, exists: NDArray[np.bool_], least: float, budget: Budget
    ) -> Iterator[frozenset[int]]:
        """The likeliest minimal cuts of the existing parts, each with the unbuilt options that it needs."""
        form, parts, space = self._sites.get(index) or self._new_site(index, budget)
        original = [form.original_part(part) for part in parts]
        edges = [edge for edge in range(len(self._problem.edges)) if exists[edge]]
        problem, q = form.problem.keeping(edges), self._q[original]
        place = {part: i for i, part in enumerate(parts) if q[i]}
        before = (*edges, *form.problem.parts()[len(self._problem.edges) :])
        places = {new: place[old] for new, old in zip(problem.parts(), before, strict=True) if old in place}
        structure = Structure(problem, {part: -math.log(q[i]) for part, i in places.items()}, True, len(q))
        states = []
        for cut in itertools.islice(structure.cheapest(budget), _LISTED // min(len(self._shares), 4)):
            down = [places[part] for part in cut]
            states.append(~exists[original])
            states[-1][down] = True
            if q[down].prod() < least:
                break
        for cut in space.minimal_cuts(np.array(states, np.uint8).reshape(len(states), len(q)), budget):
            yield frozenset(original[i] for i in cut)

    def _new_site(self, index: int, budget: Budget) -> _Site:
        options, problem = self._options, self._problem
        if options.shares:
            problem = replace(problem, terminals=(list(options.shares)[index],))
        form, costs = normal_form(problem), dict(zip(options.edges, options.costs, strict=True))
        parts = [p for p in form.problem.parts() if p not in costs and self._q[form.original_part(p)]]
        parts += sorted(costs, key=costs.__getitem__)
        space = StateSpace.of_parts(form.problem, dict.fromkeys(parts, 1.0), budget)
        return self._sites.setdefault(index, _Site(form, parts, space))

    def _cut_off(self, cut: frozenset[int], budget: Budget) -> list[bool]:
        if self._options.shares is None:
            return [True]
        budget.check()
        problem, needs = self._problem, self._needs
        edges = [e for e in range(len(problem.edges)) if e not in cut]
        edges = [e for e in edges if cut.isdisjoint(needs.of_edge(e))] if needs else edges
        sources = [v for v in problem.sources if cut.isdisjoint(needs.of_vertex(v))]
        distance, limit = distances(adjacency(problem, edges), sources), reach(problem)
        return [distance[site] > limit for site in self._options.shares]


def _under_products(
    weights: Reals, factors: Reals, needed: Reals, event_of: Indices, spare: float
) -> tuple[Rows, Indices]:
    """Rows below each cut's `weight × Π factors of the options built`, and the term of each row.

    The first row of a cut is exact for one new option, and not positive for more. The second is the line
    through its values for k and k + 1 of the best option, with k = 1 or the number that is `needed`.
    """
    after_one, tops = weights[:, None] * factors, np.minimum(weights, _HEAVY * spare)
    slopes = tops[:, None] - after_one
    is_cut = (tops < weights)[:, None] & (factors < 1)
    slopes = np.where(is_cut, np.maximum(slopes, tops[:, None] / 2), slopes.clip(0))
    first, heavy, term_of = _with_light_summed(Rows(tops, slopes), event_of, spare)
    best, k = factors[heavy].min(axis=1, initial=1), needed[heavy].clip(1)
    at_k = np.minimum(weights[heavy] * best**k * (1 - CLOSE), _HEAVY * spare)
    step = at_k * (1 - best)
    levels = np.append(first.levels, at_k + k * step)
    slopes = np.vstack([first.slopes, step[:, None] * (factors[heavy] < 1)])
    return Rows(levels, slopes), np.append(term_of, term_of[:-1])


def _with_light_summed(rows: Rows, event_of: Indices, spare: float) -> tuple[Rows, Indices, Indices]:
    """The rows of the heavy events, and last the sum of one row for each other event.

    Also which rows the heavy ones were, and the term of each new row.
    """
    events, firsts = np.unique(event_of, return_index=True)
    order = np.argsort(-rows.levels[firsts], kind="stable")
    count = min(_MOST_TERMS, int((rows.levels[firsts] > _LIGHT * spare).sum()))
    rank = np.argsort(order)[np.searchsorted(events, event_of)]
    heavy, light = np.flatnonzero(rank < count), firsts[order[count:]]
    levels = np.append(rows.levels[heavy], rows.levels[light].sum())
    slopes = np.vstack([rows.slopes[heavy], rows.slopes[light].sum(axis=0)])
    return Rows(levels, slopes), heavy, np.append(rank[heavy], count)


class SourceBound:
    """The expected loss, from that with each new source alone.

    In each state of the network, the sites that some sources supply are the union of those that each does.
    So a site gains no more from several new sources than the sum of its gains from each. Nor does it fail
    less than with all of them.
    """

    def __init__(self, options: Options, budget: Budget) -> None:
        before = options.losses(frozenset(), budget)
        alone = [options.losses(frozenset({option}), budget) for option in range(len(options.edges))]
        self._floor = options.losses(options.everything, budget) * (1 - CLOSE)
        self._excess = (before * (1 - CLOSE) - self._floor).clip(0)
        self._gains = (before[:, None] - np.array(alone).T * (1 - CLOSE)).clip(0)

    def least_failure(self, selection: Selection) -> float:
        return float(self._floor.sum() + self._left(selection).sum())

    def gains(self, built: Selection, free: Sequence[int]) -> Reals:
        return np.asarray(np.minimum(self._gains[:, free], self._left(built)[:, None]).sum(axis=0))

    def relaxation(self, built: Selection, free: Sequence[int], limit: float) -> Relaxation | None:
        constant, left = float(self._floor.sum()), self._left(built)
        if constant > limit + UNDERFLOW:
            return None
        each = Rows(left, np.minimum(self._gains[:, free], left[:, None]))
        rows, _, term_of = _with_light_summed(each, np.arange(len(left)), limit - constant)
        return Relaxation(constant, rows, term_of, Rows(np.zeros(0), rows.slopes[:0]))

    def learn(self, selection: Selection, budget: Budget) -> bool:
        return False

    def _left(self, built: Selection) -> Reals:
        """What each site at least loses beyond its floor."""
        return np.asarray((self._excess - self._gains[:, list(built)].sum(axis=1)).clip(0))
