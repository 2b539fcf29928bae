"""How long a sweep along an order will take, judged from dry runs that make no state.

The models and the rates are in `symrel.costs`, and `benchmarks/fit_costs.py` fits them to real sweeps.
"""

import math
from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

from symrel import costs
from symrel.frontier.pairs import PairOrders, sampled_pairs, sweep_count
from symrel.frontier.sweeps import spec_for, takes_one_sweep
from symrel.frontier.variables import VariableOrder
from symrel.kernel.sweep.distances import Distances
from symrel.model.problem import Problem
from symrel.runtime.budget import Budget

_PAIRS_SAMPLED = 3
_STEPS_TO_FULL_SIZE = 150  # the layers of a longer sweep grow no further
_MOST_FOR_LENGTHS = 100.0  # the fit sees only small sweeps, so its factor is not extrapolated beyond this
_HOPELESS = 1e16  # states of one of several pairs; the dry run of a wide frontier is slow
_SPARSE = 1.5  # edges for each vertex
_HEAVIEST = 600  # exp of it is finite


class Forecast(NamedTuple):
    """An order, and what its sweeps in floats are expected to cost."""

    order: VariableOrder
    frontier_size: int  # the largest
    state_seconds: float  # for all states
    step_seconds: float  # for writing the rules of all steps
    dry_seconds: float  # that this forecast took

    @property
    def seconds(self) -> float:
        return self.state_seconds + self.step_seconds


class PairSample(NamedTuple):
    """The means over the dry runs of a few pairs, and their largest frontier."""

    states: float
    steps: float
    frontier_size: int

    def seconds(self, order: VariableOrder) -> tuple[float, float]:
        """Those of one pair's states, and of its steps."""
        states = self.states * lengths_factor(self.states, self.steps, length_resolution(order))
        per_state = seconds_per_distance_state(order, self.frontier_size)
        return states * per_state, _step_seconds(self.steps, self.frontier_size**2)


def forecast(problem: Problem, order: VariableOrder, budget: Budget) -> Forecast:
    if not takes_one_sweep(problem):
        return _for_pairs(problem, order, budget)
    if problem.is_classical:
        states, size = spec_for(problem, order, budget).forecast(costs.PARTITIONS_MODEL)
        per_state, entries = costs.SWEEP_PER_PARTITION, size
    else:
        states, size = distance_states(problem, order, budget)
        per_state, entries = seconds_per_distance_state(order, size), size * size
    steps = _step_seconds(len(order.parts), entries)
    return Forecast(order, size, states * per_state, steps, steps / 2)


def distance_states(problem: Problem, order: VariableOrder, budget: Budget) -> tuple[float, int]:
    """The expected states of one pair's sweep, and its largest frontier."""
    states, size = spec_for(problem, order, budget).forecast(costs.DISTANCES_MODEL)
    return states * lengths_factor(states, len(order.parts), length_resolution(order)), size


def length_resolution(order: VariableOrder) -> float:
    """How finely the lengths are measured: 0 for hops, and near 1 if an edge is many units long."""
    length = sum(map(itemgetter(2), order.edges))
    return (1 - len(order.edges) / length) ** 2 if order.diameter and length > len(order.edges) else 0.0


def lengths_factor(states: float, steps: float, resolution: float, model: Sequence[float] = ()) -> float:
    """The factor by which real lengths raise a dry run's states. `model` replaces `costs.LENGTHS_MODEL`."""
    least, power = model or costs.LENGTHS_MODEL
    excess = states / max(1, steps / _STEPS_TO_FULL_SIZE) / least
    return math.exp(min(power * resolution * math.log(max(excess, 1)), math.log(_MOST_FOR_LENGTHS)))


def seconds_per_distance_state(order: VariableOrder, frontier_size: int) -> float:
    return costs.SWEEP_PER_DISTANCE_STATE + costs.SWEEP_PER_DISTANCE_BYTE * matrix_bytes(order, frontier_size)


def matrix_bytes(order: VariableOrder, frontier_size: int) -> int:
    """The size of a state of distances while the rules work on it."""
    return frontier_size**2 * ((order.diameter or 0).bit_length() // 8 + 1)


def sample_pairs(problem: Problem, order: VariableOrder, budget: Budget) -> PairSample:
    runs, orders = [], PairOrders(problem, order, budget)
    for pair in sampled_pairs(problem, _PAIRS_SAMPLED):
        own = orders.of(pair)
        dry_run = Distances(own, *pair, budget).forecast(costs.DISTANCES_MODEL, enough=_HOPELESS)
        runs.append((*dry_run, len(own.parts)))
    states, sizes, steps = zip(*runs, strict=True)
    return PairSample(sum(states) / len(runs), sum(steps) / len(runs), max(sizes))


def conjunction_features(problem: Problem, order: VariableOrder, sample: PairSample) -> list[float]:
    """The logarithm of the states that all conjunctions make in a step is taken to be linear in these.

    A conjunction's layer grows as a power of a pair's, and with more pairs ever more slowly. More pairs cost
    the more, the wider and the denser the network is, since they then rely on different edges.
    """
    layer = math.log(1 + sample.states / (1 + sample.steps))
    edges = [order.edges[edge][:2] for edge in order.decided_edges]
    density = max(0, len(edges) / len({end for ends in edges for end in ends}) - _SPARSE)
    pairs = math.sqrt(math.log(sweep_count(problem, order)))
    return [1, layer, pairs, pairs * sample.frontier_size, pairs * density]


def _for_pairs(problem: Problem, order: VariableOrder, budget: Budget) -> Forecast:
    sample, sweeps = sample_pairs(problem, order, budget), sweep_count(problem, order)
    features = conjunction_features(problem, order, sample)
    load = sum(weight * feature for weight, feature in zip(costs.CONJUNCTION_MODEL, features, strict=True))
    conjoined = len(order.parts) * math.exp(min(load, _HEAVIEST)) + _among_terminals(problem, order)
    conjunctions = conjoined * costs.SWEEP_PER_CONJUNCTION_STATE
    states, steps = sample.seconds(order)
    dry = _PAIRS_SAMPLED * steps / 2 + len(order.parts) * costs.SWEEP_PER_STEP / 2  # and the searches
    return Forecast(order, sample.frontier_size, sweeps * states + conjunctions, sweeps * steps, dry)


def _among_terminals(problem: Problem, order: VariableOrder) -> float:
    """The states that the edges between terminals add, if all their pairs are under a bound.

    One pair sees few of these edges, but the conjunction must remember most: in a complete graph each edge
    beyond a spanning tree doubles its states. The root of the density fits sparser graphs. A long, thin
    one is held to the edges of a clique of its mean degree. Each other part has as many states again.
    """
    if problem.source is not None or problem.diameter is None:
        return 0
    terminals = set(problem.terminals)
    uncertain = (order.edges[e][:2] for e in order.decided_edges if e not in order.perfect)
    edges = len({ends for ends in uncertain if terminals.issuperset(ends)})
    doublings = (edges - len(terminals) + 1) * math.sqrt(edges / problem.pair_count)
    degree = 2 * edges / len(terminals)
    return math.pow(2, min(doublings, degree * (degree + 1) / 2, _HEAVIEST)) * (1 + len(order.parts) - edges)


def _step_seconds(steps: float, entries: int) -> float:
    return costs.SWEEP_START + steps * (costs.SWEEP_PER_STEP + costs.SWEEP_PER_STEP_ENTRY * entries)
