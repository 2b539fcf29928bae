from contextlib import closing

from hypothesis import given, settings
from hypothesis import strategies as st

from symrel.folds.diagram import FAILS, WORKS, Diagram, Layer
from symrel.frontier.specifications import conjunction, distances, partitions, quotas
from symrel.frontier.specifications.specification import unfold
from symrel.frontier.sweeps import record, run
from symrel.frontier.variables import empty_order
from symrel.kernel.sweep.builder import Builder
from symrel.kernel.sweep.distances import Distances
from symrel.kernel.sweep.partitions import Partitions
from symrel.kernel.sweep.product import Product
from symrel.kernel.sweep.quotas import Quotas
from symrel.kernel.sweep.thinning import Conjunction
from symrel.model.pose import pose
from symrel.runtime.budget import Budget
from tests.strategies import cases

UNDIRECTED = {"survivors", "length", "nodes", "risks", "many"}
LARGER = {"max_vertices": 8, "max_edges": 14}
RANDOM = st.randoms(use_true_random=True)


def in_any_order(case, rng):
    """The case's edges in a random order, with some parts perfect, and the terminals that have an edge."""
    problem = pose(case.graph, case.terminals, case.keywords).problem
    perfect = frozenset(part for part in problem.parts() if rng.random() < 0.1)
    edges = [i for i, edge in enumerate(problem.edges) if edge.u != edge.v]
    ends = {end for edge in edges for end in problem.edges[edge][:2]}
    order = empty_order(problem, perfect).along(rng.sample(edges, len(edges)))
    return order, [terminal for terminal in problem.terminals if terminal in ends]


def as_diagram(nodes):
    return Diagram(tuple(Layer(part, *nodes.arcs(i)) for i, part in enumerate(nodes.layers)), nodes.root)


def unreduced(spec):
    with closing(Builder(spec, record=True)) as builder:
        run(builder, len(spec.layers), len(spec.layers), Budget())
        return as_diagram(builder.nodes)


def assert_same_states(specified, compiled):
    """The same decisions lead to one node of a layer in one diagram just when they do in the other."""
    matched = {(specified.root, compiled.root)}
    for ours, theirs in zip(specified.layers, compiled.layers, strict=True):
        assert ours.part == theirs.part
        assert len(ours.down) == len(theirs.down)
        matched = {
            (FAILS, FAILS),
            (WORKS, WORKS),
            *((ours.down[a], theirs.down[b]) for a, b in matched),
            *((ours.up[a], theirs.up[b]) for a, b in matched),
        }
        assert len(matched) == len({a for a, _ in matched}) == len({b for _, b in matched})


@settings(max_examples=150)
@given(cases(UNDIRECTED, diameters=[None], **LARGER), RANDOM)
def test_the_kernel_makes_the_partitions_of_the_specification(case, rng):
    order, terminals = in_any_order(case, rng)
    if len(terminals) > 1:
        vacuous = rng.random() < 0.5
        specified = unfold(partitions.Partitions(order, terminals, vacuous), Budget())
        assert_same_states(specified, unreduced(Partitions(order, terminals, Budget(), vacuous)))


@settings(max_examples=150)
@given(cases({"nodes", "risks"}, diameters=[None], **LARGER), RANDOM)
def test_the_kernel_makes_the_quotas_of_the_specification(case, rng):
    order, _ = in_any_order(case, rng)
    ends = sorted({end for part in order.parts if part < len(order.edges) for end in order.edges[part][:2]})
    if len(ends) > 2:
        first, *terminals = rng.sample(ends, rng.randint(3, len(ends)))
        source = rng.choice([first, None])
        asked = order, terminals, source, rng.randint(1 + (source is None), len(terminals))
        assert_same_states(unfold(quotas.Quotas(*asked), Budget()), unreduced(Quotas(*asked, Budget())))


@settings(max_examples=200)
@given(cases(UNDIRECTED | {"directed"}, diameters=[None, 2, 3, 4, 5, 6, 8], **LARGER), RANDOM)
def test_the_kernel_makes_the_distances_of_the_specification(case, rng):
    order, terminals = in_any_order(case, rng)
    if len(terminals) > 1:
        specified = unfold(distances.Distances(order, *terminals[:2]), Budget())
        assert_same_states(specified, unreduced(Distances(order, *terminals[:2], Budget())))


@settings(max_examples=150)
@given(cases({"nodes", "directed"}, diameters=[3, 4], **LARGER), RANDOM)
def test_the_kernel_makes_the_conjunction_of_the_specification(case, rng):
    order, _ = in_any_order(case, rng)
    edges = [part for part in order.parts if part < len(order.edges)]
    both = []
    for _ in range(2):
        some = order.within(rng.sample(edges, max(1, len(edges) - 2)))
        both.append(record(Distances(some, *rng.sample(list(case.graph), 2), Budget()), Budget()))
    if all(nodes.root > WORKS for nodes in both):
        specification = conjunction.Conjunction(*map(as_diagram, both), order.parts)
        specified, parts = unfold(specification, Budget()), specification.parts
        assert_same_states(specified, unreduced(Conjunction(*both, list(order.parts), Budget())))
        with closing(Product(*both, parts, None, 1, Budget())) as product:
            run(product, len(parts), len(parts), Budget())
            assert_same_states(specified, as_diagram(product.nodes))
