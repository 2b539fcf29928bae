"""Whether each site is joined to one source, for all sites from one pass up and one down.

The source stays on the boundary up to the root, so a block that ends is never supplied. The pass down gives
each block of each state the probability of that fate, as belief propagation gives marginals. A site is read
off at one of its edges. Nothing is subtracted, so a small unreliability keeps its digits.
"""

from collections.abc import Container, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, Generic

from symrel import costs
from symrel.circuit.effects import Effect
from symrel.folds.effects import accurate_effects
from symrel.folds.numbers import Scalars, WithSlopes, scalars_for
from symrel.model.needs import Needs
from symrel.model.normal_form import NormalForm
from symrel.model.problem import Instance
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget
from symrel.solvers.sites import Losses
from symrel.solvers.solver import Goal, Purpose
from symrel.solvers.tree.leaves import Kind, leaves_of
from symrel.solvers.tree.passes import Passes, effect_of
from symrel.solvers.tree.search import Tree, find_tree
from symrel.solvers.tree.solver import joins_of, rates_of


class SiteTrees(Generic[T]):
    """The solver, for an undirected instance in a normal `form` whose only terminal is the source."""

    def __init__(self, instance: Instance[T], form: NormalForm) -> None:
        self.instance, self.form = instance, form
        self._needs = Needs(instance.problem, instance.perfect)

    def prepare(
        self, sites: Sequence[int], edges: Sequence[int], goal: Goal, budget: Budget
    ) -> "SiteTree[T] | None":
        """A pass for the sites that these edges join to the source; None unless it beats the goal."""
        instance, problem = self.instance, self.instance.problem
        leaves = leaves_of(problem, edges, self._needs, instance.perfect, problem.terminals[0])
        passes = costs.TREE_ALL_SITES * (1 if goal.purpose is Purpose.VALUE else costs.TREE_GRADIENT)
        rates = rates_of(instance.ring, [instance.edges[edge] for edge in edges], passes)
        tree = find_tree(leaves, rates, goal.to_beat, budget)
        return SiteTree(self, tree, sites, budget) if tree and tree.seconds <= goal.to_beat else None


class SiteTree(Generic[T]):
    """A `SharedPass` over a tree whose kept variable is the source. Parts have their numbers as posed."""

    def __init__(self, solver: SiteTrees[T], tree: Tree, sites: Sequence[int], budget: Budget) -> None:
        self.instance, self.original_part, self.sites = solver.instance, solver.form.original_part, sites
        self.joins = joins_of(tree, budget)
        self.leaves, self.layout = self.joins.leaves, self.joins.layout
        self.chances: dict[int, Chance[Any]] = self.joins.chances(self.instance)
        self.readings = self._readings(set(sites))
        self.roundings = 0

    def outcomes(self, if_failed: Mapping[int, Chance[T]], budget: Budget) -> Iterator[tuple[int, Chance[T]]]:
        """R is 1 - U where that loses nothing. For the other sites a second pass down sums R too."""
        instance, ring = self.instance, self.instance.ring

        def read(supplied: bool) -> Iterator[tuple[int, Any]]:
            for site, total in self._read(passes, supplied, if_failed):
                value = passes.numbers.element(total)
                if site in if_failed:
                    works, fails = if_failed[site]
                    value += instance.vertices[site].fails * (works if supplied else fails)
                yield site, value

        with Passes(self.joins, scalars_for(ring, self.chances, budget), budget) as passes:
            passes.up(keep=True)
            self.roundings = int(passes.joiner.pairs) + 4 * len(self.leaves.leaves)
            waiting = {}
            for site, fails in read(supplied=False):
                if ring.exact or (ring.in_doubles and fails < 0.9):
                    yield site, Chance(ring.one - fails, fails)
                else:
                    waiting[site] = fails
            for site, works in read(supplied=True) if waiting else ():
                if site in waiting:
                    yield site, ring.settled(Chance(works, waiting[site]))

    def frequencies(self, rates: Mapping[int, Any], budget: Budget) -> dict[int, T]:
        """In floats, these are one derivative of every site's U. Near U = 1, that of R keeps the digits."""
        if not self.instance.ring.in_doubles:
            return {}
        numbers = WithSlopes(self.chances, lambda part: rates.get(self.original_part(part), 0.0), budget)
        with Passes(self.joins, numbers, budget) as passes:
            passes.up(keep=True)
            lost = dict(self._read(passes, supplied=False))
            found: dict[int, Any] = {site: numbers.element(x) for site, x in lost.items() if x.real < 0.9}
            for site, total in self._read(passes, supplied=True) if len(found) < len(lost) else ():
                found.setdefault(site, abs(numbers.element(total)))
            return found

    def losses(self, shares: Mapping[int, Fraction], budget: Budget) -> Losses[T]:
        def effects_in(numbers: Scalars[Any]) -> dict[int, Effect[Any]]:
            weights = numbers.shares({site: shares[site] for site in self.sites})
            counted = {
                leaf: [(position, weights[site]) for position, site in read if site in weights]
                for leaf, read in self.readings.items()
            }
            found: dict[int, Effect[Any]] = {}
            with Passes(self.joins, numbers, budget) as passes:
                passes.up(keep=True, readings=counted)
                for leaf, losses_given, by_block in passes.down([numbers.zero], [numbers.zero, numbers.one]):
                    states, losses = passes.tables[leaf].states, []
                    for state in range(len(states)):
                        own = (
                            numbers.product(share, by_block.get(states.entry(state, position)))
                            for position, share in counted.get(leaf, ())
                        )
                        losses.append(numbers.total([losses_given.get(state), *own]))
                    found |= effect_of(self.leaves.leaves[leaf], losses, numbers)
            return found

        effects = accurate_effects(effects_in, scalars_for(self.instance.ring, self.chances, budget), budget)
        part, (birnbaum, if_working) = next(iter(effects.items()))
        loss = if_working + self.instance.chance(part).fails * birnbaum
        return Losses.single(loss, {self.original_part(part): effect for part, effect in effects.items()})

    def _readings(self, unread: set[int]) -> dict[int, list[tuple[int, int]]]:
        """For some leaves, the sites to read there and their positions. Few leaves make a short pass down."""
        vertices, rank = self.leaves.vertices, self.layout.ranks
        readings = {}
        for least in 2, 1:
            for index, leaf in enumerate(self.leaves.leaves):
                if leaf.kind is Kind.EDGE:
                    u, v = leaf.variables[:2]
                    ends = (vertices[u], vertices[v]) if rank[u] < rank[v] else (vertices[v], vertices[u])
                    if (ends[0] in unread) + (ends[1] in unread) >= least:
                        readings[index] = [(i, end) for i, end in enumerate(ends) if end in unread]
                        unread.difference_update(ends)
        return readings

    def _read(
        self, passes: Passes[Scalars[Any]], supplied: bool, working: Container[int] = ()
    ) -> Iterator[tuple[int, Any]]:
        """Each site, and the probability that it is supplied or that it is not, in the passes' numbers.

        For the sites in `working`, only those states count in which the site itself works.
        """
        numbers, wanted = passes.numbers, set(self.readings)
        for join in self.layout.joins:
            if join.left in wanted or join.right in wanted:
                wanted.add(join.node)
        variable_of = {leaf.part: leaf.variables[0] for leaf in self.leaves.leaves if leaf.kind is Kind.NEED}
        # The root has one state, with the source's block and the blocks that have ended.
        at_root = [numbers.one, numbers.zero] if supplied else [numbers.zero, numbers.one]
        for leaf, _, by_block in passes.down(None, at_root, wanted):
            states, mass, _ = passes.tables[leaf]
            for position, site in self.readings[leaf]:
                counted: Sequence[int] = range(len(states))
                if site in working and (part := self.instance.problem.vertex_part(site)) in variable_of:
                    counted = self._states_where_working(leaf, variable_of[part], len(states))
                terms = [
                    numbers.product(mass.get(state), by_block.get(states.entry(state, position)))
                    for state in counted
                ]
                yield site, numbers.total(terms)

    def _states_where_working(self, leaf: int, need: int, states: int) -> list[int]:
        """An edge's states come in the order of its needed parts' settings, with a bit for each, by rank."""
        needs = sorted(self.leaves.leaves[leaf].variables[2:], key=self.layout.ranks.__getitem__)
        per_setting, bit = states >> len(needs), needs.index(need)
        return [state for state in range(states) if not state // per_setting >> bit & 1]
