"""Questions whose answer is a distribution, and how the sweep and the tree answer them.

A question says which states it needs and what its tallies count. The builder, the search for an order or a
tree, and the fold are those of reliability.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import ClassVar, Generic

from symrel import costs
from symrel.folds.diagram import Diagram
from symrel.folds.evaluate import distribution
from symrel.folds.residues import residue_count
from symrel.folds.structure import Structure
from symrel.frontier import tallies
from symrel.frontier.ordering.search import Search, choose_order
from symrel.frontier.variables import VariableOrder, empty_order
from symrel.graphs.relevance import relevant_edges
from symrel.graphs.searches import adjacency, distances
from symrel.kernel.folds.residues import BITS_PER_PRIME
from symrel.kernel.tree.joins import COMPONENTS, LOST_SITES
from symrel.model.needs import Needs
from symrel.model.normal_form import with_one_source
from symrel.model.problem import Edge, Instance, Problem
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget
from symrel.solvers.solver import Folded
from symrel.solvers.tree.leaves import Leaves, leaves_of
from symrel.solvers.tree.search import NO_TREE, Rates, find_tree
from symrel.solvers.tree.solver import joins_of, refusal_of

Counts = tuple[int, ...]  # a value for each counter

MOST_LOSSES = 100_000  # distinct sums of the weights
_HOPELESS_WIDTH = 100  # of a frontier: a wider one would overflow the forecast


@dataclass(frozen=True)
class Counting(ABC, Generic[T]):
    """A question about some `edges` of an instance. There is at least one, and none is a loop."""

    instance: Instance[T]
    edges: Sequence[int]

    guesses: ClassVar[bool] = False  # whether its states guess the fate of each vertex

    @cached_property
    def vertices(self) -> list[int]:
        ends = (end for edge in self.edges for end in self.instance.problem.edges[edge][:2])
        return list(dict.fromkeys(ends))

    @abstractmethod
    def diagram(self, order: VariableOrder, budget: Budget) -> Diagram:
        """The sweep's structure, along an order of the edges and their needed parts."""

    @abstractmethod
    def leaves(self) -> Leaves | str:
        """The leaves of a tree, or why the tree does not apply."""

    def likeness(self) -> Problem:
        """A question of reliability for which the same orders are good."""
        return replace(self.instance.problem, terminals=tuple(self.vertices), source=None, diameter=None)

    def size(self) -> float:
        """About how many values the counters can take."""
        return 1

    def per_count(self) -> float:
        """The seconds of one multiply-add in the fold, for each of those values."""
        ring, chances = self.instance.ring, list(self.chances().values())
        in_python = ring.operation_seconds((chance, 0.5) for chance in chances)
        return min(in_python, costs.FOLD_PER_COUNT * (1 if ring.in_doubles else residue_count(ring, chances)))

    def rises(self) -> dict[int, Counts]:
        """What each tally, or each edge that works, adds to the counters."""
        return {}

    def chances(self) -> dict[int, Chance[T]]:
        return {part: self.instance.chance(part) for part in self.instance.problem.parts()}

    def fold(self, structure: Structure, budget: Budget) -> dict[Hashable, dict[Counts, T]]:
        """For each end of the structure, the probability of each value of the counters."""
        return distribution(structure, self.instance.ring, self.chances(), self.rises(), budget)

    def _leaves(self, counting: int, source: int | None = None) -> Leaves:
        problem, perfect = self.instance.problem, self.instance.perfect
        return leaves_of(problem, self.edges, Needs(problem, perfect), perfect, source, counting)


@dataclass(frozen=True)
class LostWeight(Counting[T]):
    """The weight of the terminals that the first, which never fails, does not reach. It can reach each.

    All sums above `up_to` are gathered under `up_to + 1`.
    """

    weights: Mapping[int, int]
    up_to: int | None
    surely_lost: Sequence[int] = ()  # only the states count in which these vertices are lost

    guesses = True

    @staticmethod
    def of(
        posed: Instance[T], weights: Mapping[int, int], up_to: int | None, budget: Budget
    ) -> "tuple[int, LostWeight[T] | None]":
        """The weight that the sources can never reach, and the question about the rest, if there is any."""
        problem, weights = posed.problem, {site: weight for site, weight in weights.items() if weight}
        # The sources will be merged, so one that is a site hands its weight to a new vertex that hangs on it.
        sources = [source for source in problem.sources if source in weights]
        hanging = [Edge(source, problem.vertex_count + i, 0) for i, source in enumerate(sources)]
        for source, vertex, _ in hanging:
            weights[vertex] = weights.pop(source)
        merged, _ = with_one_source(posed.with_edges(hanging, posed.ring.certain))
        (source,) = merged.problem.terminals

        paths = replace(merged.problem, diameter=problem.diameter, source=source)
        paths = replace(paths, diameter=paths.binding_diameter)
        distance = distances(adjacency(paths, check=budget.check), [source], check=budget.check)
        beyond_reach = math.inf if paths.diameter is None else paths.diameter + 1
        reached = {site: weight for site, weight in weights.items() if distance[site] < beyond_reach}
        always = sum(weights.values()) - sum(reached.values())
        if not reached:
            return always, None
        paths = replace(paths, terminals=(source, *reached))
        edges = relevant_edges(paths, budget)
        if len(edges) < len({end for edge in edges for end in paths.edges[edge][:2]}):
            paths = replace(paths, directed=False, diameter=None)  # in a tree, each site has only one path
        most = None if up_to is None else max(up_to - always, 0)
        return always, LostWeight(replace(merged, problem=paths), edges, reached, most)

    def diagram(self, order: VariableOrder, budget: Budget) -> Diagram:
        build = tallies.lost_vertices if self.instance.problem.is_classical else tallies.lost_sites
        return build(self.instance.problem, order, budget)

    def leaves(self) -> Leaves | str:
        problem = self.instance.problem
        return refusal_of(problem) or self._leaves(LOST_SITES, problem.terminals[0])

    def likeness(self) -> Problem:
        problem = self.instance.problem
        if not problem.is_classical:
            return problem
        return replace(problem, terminals=tuple(dict.fromkeys([problem.terminals[0], *self.vertices])))

    def size(self) -> float:
        weights = self.weights.values()
        is_cut_off = self.up_to is not None and not self.instance.ring.has_residues  # residues take every sum
        largest = min(sum(weights), self.up_to or 0) if is_cut_off else sum(weights)
        return min(2 + largest // math.gcd(*weights), MOST_LOSSES)

    def rises(self) -> dict[int, Counts]:
        first = self.instance.problem.part_count
        return {first + vertex: (self.weights.get(vertex, 0),) for vertex in self.vertices}

    def chances(self) -> dict[int, Chance[T]]:
        lost = (self.instance.problem.part_count + vertex for vertex in self.surely_lost)
        return super().chances() | dict.fromkeys(lost, self.instance.ring.certain)

    def fold(self, structure: Structure, budget: Budget) -> dict[Hashable, dict[Counts, T]]:
        return distribution(structure, self.instance.ring, self.chances(), self.rises(), budget, self.up_to)


@dataclass(frozen=True)
class ComponentCount(Counting[T]):
    """The number of components that the working ends of the edges form."""

    def diagram(self, order: VariableOrder, budget: Budget) -> Diagram:
        return tallies.components(self.instance.problem, order, budget)

    def leaves(self) -> Leaves | str:
        return self._leaves(COMPONENTS)

    def size(self) -> float:
        return len(self.vertices)

    def rises(self) -> dict[int, Counts]:
        first = self.instance.problem.part_count
        return {first + vertex: (1,) for vertex in (0, *self.vertices)}


@dataclass(frozen=True)
class RankAndNullity(ComponentCount[T]):
    """The number of sets A of the edges by their k components, and by k + |A|, which is n + their nullity."""

    def size(self) -> float:
        nullity = len(self.edges) - len(self.vertices) + 1
        primes: float = 1 + len(self.edges) / BITS_PER_PRIME
        return len(self.vertices) * (nullity + 1) * primes

    def rises(self) -> dict[int, Counts]:
        return dict.fromkeys(super().rises(), (1, 1)) | dict.fromkeys(self.edges, (0, 1))

    def chances(self) -> dict[int, Chance[T]]:
        return {}


@dataclass(frozen=True)
class TerminalPartitions(Counting[T]):
    """How some ends of the edges are joined. If `spanning`, every other end must be joined to one of them."""

    terminals: Sequence[int]
    spanning: bool

    def diagram(self, order: VariableOrder, budget: Budget) -> Diagram:
        return tallies.partitions(self.terminals, order, self.spanning, budget)

    def leaves(self) -> Leaves | str:
        return "it does not keep the terminals apart"


def by_sweep(question: Counting[T], to_beat: float, budget: Budget) -> Folded:
    """The sweep along the best order found. It applies to every question."""
    instance = question.instance
    variables = empty_order(replace(instance.problem, terminals=()), instance.perfect, budget)
    slowdown = costs.SWEEP_IN_RESIDUES + question.size() * question.per_count() / costs.SWEEP_PER_PARTITION
    search = Search(to_beat, slowdown=slowdown)
    best = choose_order(question.likeness(), variables, question.edges, search, budget)
    width = min(best.frontier_size, _HOPELESS_WIDTH)
    # In a network like a tree there are few partitions, but each vertex may still be lost or have failed.
    fates = 1 + question.guesses + bool(variables.needs)
    states = max(
        best.state_seconds * costs.STATES_PER_GUESS ** (width * question.guesses),
        len(question.edges) * fates**width * costs.SWEEP_PER_PARTITION / 4,
    )
    return Folded(partial(question.diagram, best.order), best.step_seconds + states * slowdown)


def by_tree(question: Counting[T], to_beat: float, budget: Budget) -> Folded | str:
    """The best tree found, or why there is none."""
    leaves = question.leaves()
    if isinstance(leaves, str):
        return leaves
    # A product of two distributions costs about as much as a sum, since in most pairs one of them is short.
    per_pair = costs.TREE_PER_PAIR + question.size() * question.per_count()
    per_pair *= costs.PAIRS_WITH_GUESSES if question.guesses else 1
    tree = find_tree(leaves, Rates(costs.TREE_PER_LEAF, per_pair), to_beat, budget)
    if tree is None:
        return NO_TREE
    return Folded(partial(joins_of, tree), tree.seconds)
