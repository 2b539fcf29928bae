"""The diagrams of sweeps that count, or that end in more than two outcomes.

Each takes an order of the edges and the parts that they need, and puts its tallies in. A vertex v's tally has
the number `problem.part_count + v`. specifications/tallies.py says what the states mean.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from contextlib import closing

from symrel.folds.diagram import Diagram, Layer
from symrel.frontier.build import exported
from symrel.frontier.conjunctions import conjoin
from symrel.frontier.pairs import PairOrders
from symrel.frontier.specifications.tallies import Guessed
from symrel.frontier.sweeps import record, run, unfolded
from symrel.frontier.variables import VariableOrder
from symrel.kernel.sweep.builder import Builder
from symrel.kernel.sweep.nodes import Nodes
from symrel.kernel.sweep.tallies import Components, Kept, Supplied
from symrel.model.needs import Needs
from symrel.model.problem import Edge, Problem
from symrel.runtime.budget import Budget


def with_guesses(problem: Problem, order: VariableOrder) -> VariableOrder:
    """The order of `Supplied`. The source is the problem's first terminal."""
    needs, edges = Needs(problem, order.perfect), order.decided_edges
    guessed = {end for edge in edges for end in problem.edges[edge][:2]}.difference(problem.terminals[:1])
    excuses = {v: [*needs.of_vertex(v), problem.part_count + v] for v in guessed}
    of_edges = {
        edge: [
            *order.needs.get(edge, ()),
            *(excuses[v][-1] for v in problem.edges[edge][:2] if v in guessed),
        ]
        for edge in edges
    }
    return order._replace(needs=of_edges, excuses=excuses).along(edges)


def with_closings(problem: Problem, order: VariableOrder) -> VariableOrder:
    """The order of `Components`."""
    last = {end: edge for edge in order.decided_edges for end in problem.edges[edge][:2]}
    tallies = defaultdict(list)
    for vertex, edge in last.items():
        tallies[edge].append(problem.part_count + vertex)
    parts = tuple(one for part in order.parts for one in (part, *tallies[part]))
    return order._replace(parts=parts, excuses=Needs(problem, order.perfect).on_vertex)


def lost_vertices(problem: Problem, order: VariableOrder, budget: Budget) -> Diagram:
    """It raises the tally of each vertex that is not joined to the first terminal."""
    return exported(record(Supplied(with_guesses(problem, order), budget), budget), order)


def components(problem: Problem, order: VariableOrder, budget: Budget) -> Diagram:
    """It raises one tally for each component of the vertices that work."""
    return exported(record(Components(with_closings(problem, order), budget), budget), order)


def lost_sites(problem: Problem, order: VariableOrder, budget: Budget) -> Diagram:
    """It raises the tally of each terminal that the first does not reach, along arcs or within the diameter.

    Each site has a diagram of its own, which checks a guess that is made just before the site's first edge.
    """
    source, waiting = problem.terminals[0], set(problem.terminals[1:])
    orders = PairOrders(problem, order, budget)
    ranks: dict[int, int] = {}
    sites = []
    for part in order.parts:
        for site in waiting.intersection(problem.edges[part][:2] if part < len(problem.edges) else ()):
            waiting.remove(site)
            sites.append(site)
            ranks[problem.part_count + site] = len(ranks)
        ranks[part] = len(ranks)

    def checked_guess(site: int) -> Nodes:
        reached = exported(orders.diagram((source, site), budget), order)
        return unfolded(Guessed(reached, problem.part_count + site, ranks), budget)

    return exported(conjoin(list(map(checked_guess, sites)), ranks, budget), order)


def partitions(terminals: Sequence[int], order: VariableOrder, spanning: bool, budget: Budget) -> Diagram:
    """Each end is a partition of the terminals: for each in turn, the position of the first of its block."""
    steps, outside = len(order.parts), -1
    never_run = tuple(Edge(terminal, outside) for terminal in reversed(terminals))
    parts = (*order.parts, *range(len(order.edges), len(order.edges) + len(terminals)))
    spec = Kept(order._replace(edges=order.edges + never_run, parts=parts), spanning, budget)
    with closing(Builder(spec, record=True, threads=budget.threads)) as builder:
        run(builder, steps, steps, budget)
        nodes = builder.nodes
        ends: list[Hashable] = [tuple(spec.heads_in(key)) for key in builder.keys()]  # noqa: SIM118
    assert nodes is not None
    layers = tuple(Layer(part, *nodes.arcs(level)) for level, part in enumerate(order.parts))
    return Diagram(layers, nodes.root, (False, True, *ends))
