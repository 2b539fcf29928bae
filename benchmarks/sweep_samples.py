"""Real sweeps beside what their dry runs saw: the data to which the sweep's costs are fitted."""

import contextlib
import itertools
import time
from dataclasses import replace
from typing import NamedTuple
from unittest import mock

import networkx as nx

from benchmarks.lattices import lattice
from benchmarks.questions import Question
from symrel import LimitError, costs
from symrel.frontier.build import measure_along, plan_sweep
from symrel.frontier.ordering import forecast, rows
from symrel.frontier.ordering.proposals import Proposer
from symrel.frontier.pairs import sweep_count
from symrel.frontier.sweeps import spec_for, takes_one_sweep
from symrel.kernel.sweep.builder import Builder
from symrel.kernel.sweep.product import Product
from symrel.model.pose import pose
from symrel.runtime.budget import Budget
from symrel.simplify.pieces import simplify

FEWEST_STATES = 5000  # with fewer, no other order is tried
MOST_STATES = 1_000_000  # a longer sweep is cut off, and its first layers serve
MOST_SECONDS = 0.3
HOPELESS_SECONDS = 300


class OneSweep(NamedTuple):
    title: str
    model: str  # its name in the table
    features: list  # of each step that was made, and then its ceiling
    doubles: list  # whether the step can double the states
    layers: list  # the states after it
    frontier_size: int
    matrix_bytes: int
    seconds: float
    expected: float  # the states that the dry run forecasts for the whole sweep
    steps: int  # of the whole sweep, even if it was cut off
    length_resolution: float


class ManyPairs(NamedTuple):
    title: str
    features: list
    steps: int
    states: int  # of the conjunctions
    pair_seconds: float  # expected of the pairs' own sweeps
    seconds: float
    finished: bool


class ProcessorBudget(Budget):
    """One thread, and a limit on the processor's time, which other work on the machine does not shorten."""

    def __init__(self, seconds):
        super().__init__(threads=1)
        self.end = time.process_time() + seconds

    def check(self):
        if time.process_time() > self.end:
            raise LimitError("The processor's time ran out.")


def planned(question):
    """The largest piece that the reductions leave and its plan, unless it is trivial or hopeless."""
    budget = Budget(threads=1)
    instance = pose(question.graph, question.terminals, question.keywords).instance("float")
    pieces = simplify(instance, budget).pieces
    piece = max(pieces, key=lambda piece: len(piece.edges), default=instance)
    plan = plan_sweep(piece.problem, budget, piece.perfect, to_beat=0.05)
    return (piece, plan) if plan.order.parts and plan.seconds < HOPELESS_SECONDS else None


def one_sweep(title, problem, order):
    budget, features, layers = Budget(threads=1), [], []
    model = "PARTITIONS_MODEL" if problem.is_classical else "DISTANCES_MODEL"
    expected, size = spec_for(problem, order, budget).forecast(getattr(costs, model), features)
    start = time.process_time()
    with contextlib.closing(Builder(spec_for(problem, order, budget))) as builder:
        while builder.step < len(order.parts) and builder.states < MOST_STATES:
            builder.run(builder.step + 1, 10**15)
            layers.append(builder.layer_size)
    seconds = time.process_time() - start
    doubles = [part not in order.perfect for part in order.parts[: len(layers)]]
    matrix_bytes = forecast.matrix_bytes(order, size)
    steps, resolution = len(order.parts), forecast.length_resolution(order)
    return OneSweep(
        title,
        model,
        features[: len(layers)],
        doubles,
        layers,
        size,
        matrix_bytes,
        seconds,
        expected,
        steps,
        resolution,
    )


def many_pairs(title, piece, plan):
    problem, order, budget = plan.problem, plan.order, Budget(threads=1)
    sample = forecast.sample_pairs(problem, order, budget)
    features = forecast.conjunction_features(problem, order, sample)
    products = []

    def counted(*arguments):
        products.append(Product(*arguments))
        return products[-1]

    start, finished = time.process_time(), False
    with contextlib.suppress(LimitError), mock.patch("symrel.frontier.conjunctions.Product", counted):
        measure_along(plan, piece, ProcessorBudget(MOST_SECONDS))
        finished = True
    seconds = time.process_time() - start
    states = sum(product.states for product in products)
    pair_seconds = sweep_count(problem, order) * sum(sample.seconds(order))
    return ManyPairs(title, features, len(order.parts), states, pair_seconds, seconds, finished)


def in_several_orders(title, piece, plan):
    """Sweeps of one question: a forecast must also tell a good order from a worse one."""
    edges = [part for part in plan.order.parts if part < len(plan.order.edges)]
    proposer = Proposer(plan.problem, plan.order, edges, True, Budget())
    first = one_sweep(title, plan.problem, plan.order)
    if not FEWEST_STATES < sum(first.layers) < MOST_STATES / 2:
        return [first]
    others = {plan.order.along(order).parts for order in (edges[::-1], *proposer.more(3, 4))}
    orders = [plan.order._replace(parts=parts) for parts in sorted(others - {plan.order.parts})]
    return [first, *(one_sweep(title, plan.problem, order) for order in orders[:2])]


def vertex_sweeps():
    """The features and the layers of sweeps by vertices, for two terminals, four, and all survivors."""
    graphs = [lattice(10), lattice(11, triangular=True), nx.grid_2d_graph(10, 10), nx.grid_2d_graph(6, 20)]
    graphs += [nx.triangular_lattice_graph(9, 18), nx.hexagonal_lattice_graph(8, 8), nx.grid_graph((3, 4, 6))]
    graphs += [
        nx.grid_2d_graph(6, 8, periodic=True),
        nx.hypercube_graph(5),
        nx.gnm_random_graph(32, 100, seed=1),
    ]
    graphs += [nx.random_regular_graph(degree, 200 // degree // 2 * 2, seed=1) for degree in (3, 4, 5)]
    graphs += [nx.random_geometric_graph(150, 0.15, seed=seed) for seed in (1, 2, 3)]
    budget = Budget(threads=1)
    for graph, count in itertools.product(graphs, (2, 4, None)):
        part = graph.subgraph(max(nx.connected_components(graph), key=len))
        listed = [vertex for vertex in graph if vertex in part]
        ends = listed[-2:] if "top" in graph else [listed[0], listed[-1]]
        terminals = count and [*ends, *listed[len(listed) // 3 :: len(listed) // 3][: count - 2]]
        instance = pose(part, terminals, {"p": 1, "node_p": 0.5, "survivors": not count}).instance("float")
        with mock.patch.object(rows, "forecast", wraps=rows.forecast) as asked:
            plan = plan_sweep(instance.problem, budget, instance.perfect)
        for call in asked.call_args_list:
            tried, layers = rows.forecast(*call.args), []
            other = replace(plan, order=plan.order._replace(parts=tried.vertices), widest=tried.widest)
            with contextlib.closing(Builder(other.spec(budget))) as builder:
                while builder.step < len(tried.vertices) and builder.states < MOST_STATES:
                    builder.run(builder.step + 1, 10**15)
                    layers.append(builder.layer_size)
            yield [numbers for _, numbers in rows.features(*call.args)][: len(layers)], layers


def dense_questions():
    """Several terminals of dense graphs within a few hops, which random questions seldom are."""
    shapes = [
        (n, share, k) for n in (7, 8, 9, 10) for share, k in ((1, n), (1, 4), (0.75, n), (0.6, n), (0.75, 5))
    ]
    shapes += itertools.product((9, 12, 16, 24), [1], (3, 5, 6, 7))
    for (n, share, k), hops in itertools.product(shapes, (2, 3)):
        graph = nx.gnm_random_graph(n, int(share * n * (n - 1) / 2), seed=1)
        yield Question(f"dense: {n, share, k, hops}", graph, list(range(k)), {"p": 0.5, "diameter": hops})


def samples(questions, seconds):
    """Lists of `OneSweep`, each of one question; and `ManyPairs`. It takes about these seconds."""
    single, many, end = [], [], time.process_time() + seconds
    for question in questions:
        if found := planned(question):
            if takes_one_sweep(found[1].problem):
                single.append(in_several_orders(question.title, *found))
            else:
                many.append(many_pairs(question.title, *found))
        if time.process_time() > end:
            break
    return single, many
