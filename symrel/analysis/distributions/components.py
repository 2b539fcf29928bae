"""`components` and `partitions`: the pieces into which an undirected network falls."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, TypeVar

from symrel.analysis.distributions.scope import BOUNDS, CRITERIA, OTHER_PARTS, checked_for_underflow, refusing
from symrel.errors import InputError
from symrel.model.keywords import Graph, Keywords, RingChoice, Risks, Terminals, Values, Workers, public
from symrel.model.pose import Question, pose
from symrel.planning import counting
from symrel.runtime.budget import Budget
from symrel.table import Column, Table, Tabular
from symrel.wording import call

V = TypeVar("V")
Partition = frozenset[frozenset[Hashable]]


class ComponentDistribution(dict[int, V], Tabular):
    """The probability of each number of components, the fewest first."""

    def _table(self) -> Table:
        return Table(["components", Column("probability", digits=12)], self.items())


class PartitionDistribution(dict[Partition, V], Tabular):
    """The probability of each partition of the terminals, those with the fewest blocks first."""

    def _table(self) -> Table:
        rows = ((_as_text(partition), len(partition), chance) for partition, chance in self.items())
        return Table(["partition", "blocks", Column("probability", digits=12)], rows)


def _as_text(partition: Partition) -> str:
    return " | ".join(sorted(", ".join(sorted(map(str, block))) for block in partition))


@refusing("it counts the components of the whole network, whatever their size", "source", *BOUNDS, *CRITERIA)
@public
def components(
    graph: Graph,
    terminals: None = None,
    *,
    p: Values = None,
    q: Values = None,
    node_p: Values = None,
    node_q: Values = None,
    risks: Risks = None,
    ring: RingChoice = None,
    method: str = "auto",
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> ComponentDistribution[Any]:
    """For each k, the probability that the vertices that work form exactly k components.

    The arguments are those of `reliability`, and `method` is "auto", "sweep" or "tree". A k that cannot
    occur is left out.

    >>> import networkx as nx
    >>> components(nx.cycle_graph(3), p=0.5)
    {1: 0.5, 2: 0.375, 3: 0.125}
    """
    keywords = dict(locals())
    if terminals is not None:
        raise InputError(
            f"{call('components')} counts all vertices. For terminals, use {call('partitions')}."
        )
    with Budget.from_keywords(keywords) as budget:
        instance = undirected("components", graph, None, keywords, budget).instance(ring, budget)
        found = counting.component_counts(instance, budget, counting.checked_method(method))
        checked_for_underflow(found, instance.problem.vertex_count, instance)
        return ComponentDistribution({k: instance.ring.result(found[k], budget.check) for k in sorted(found)})


@refusing("under a bound, being joined does not divide the terminals into blocks", *BOUNDS)
@refusing("a terminal that has failed lies in no block, so only edges may fail", *OTHER_PARTS)
@refusing("it gives every way in which the terminals can be joined", "source", *CRITERIA)
@public
def partitions(
    graph: Graph,
    terminals: Terminals = None,
    *,
    spanning: bool = False,
    p: Values = None,
    q: Values = None,
    ring: RingChoice = None,
    method: str = "auto",
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> PartitionDistribution[Any]:
    """For each partition of the terminals, the probability that exactly its blocks are joined.

    A partition is a frozenset of frozensets. One that cannot occur is left out. With `spanning`, only those
    states count in which every vertex is joined to some terminal. For two terminals that are apart, that is
    the *split reliability*. The other arguments are those of `reliability`.

    >>> import networkx as nx
    >>> apart = frozenset({frozenset("a"), frozenset("c")})
    >>> partitions(nx.path_graph("abc"), ["a", "c"], p=0.5)[apart]
    0.75
    >>> partitions(nx.path_graph("abc"), ["a", "c"], p=0.5, spanning=True)[apart]
    0.5
    """
    keywords = dict(locals())
    if spanning not in (True, False):
        raise InputError(f"spanning is {spanning!r}. Give True or False.")
    with Budget.from_keywords(keywords, "Try fewer terminals.") as budget:
        question = undirected("partitions", graph, terminals, keywords, budget)
        instance, names = question.instance(ring, budget), question.labels.vertices
        found = counting.terminal_partitions(instance, spanning, budget, counting.checked_method(method))
        if not spanning:
            all_apart = frozenset(frozenset({t}) for t in instance.problem.terminals)
            checked_for_underflow(found, all_apart, instance)
        result: PartitionDistribution[Any] = PartitionDistribution()
        for partition in sorted(found, key=lambda blocks: (len(blocks), sorted(map(sorted, blocks)))):
            named = frozenset(frozenset(names[vertex] for vertex in block) for block in partition)
            result[named] = instance.ring.result(found[partition], budget.check)
            budget.check()
        return result


def undirected(name: str, graph: Graph, terminals: Terminals, keywords: Keywords, budget: Budget) -> Question:
    """The question of a call that has no meaning with arcs."""
    question = pose(graph, terminals, keywords, budget)
    if question.problem.directed:
        raise InputError(
            f"{call(name)} needs an undirected network: with arcs, being joined does not divide the vertices "
            "into components."
        )
    return question
