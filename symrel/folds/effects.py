"""The effect of every part at once, with each result in floats right to nearly all its digits."""

import math
from collections.abc import Mapping
from typing import Any, TypeVar

from symrel.circuit.effects import Effect, Sensitivity
from symrel.folds.diagram import FAILS, WORKS, Diagram
from symrel.folds.numbers import InFixedPoint, Scalars, scalars_for
from symrel.folds.structure import EffectsIn, Reversible
from symrel.folds.terms import expected_terms, weights_of
from symrel.kernel.folds.vectors import LIMBS_FOR_ANY_DOUBLE
from symrel.model.problem import Instance
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched

_SAFE_SHARE = 1 / 32  # a difference of floats that is at least this share of its terms keeps its digits
_SPARE_BITS = 84  # of a difference in fixed point: 48 that are right, and 36 for all the roundings
# The first try has words for a part that matters only when this many others have failed.
_USUAL_ORDER, _ORDER_IF_COSTLY = 8, 10
_FEWEST_WORDS = 3

K = TypeVar("K")


def differentiate(structure: Reversible, instance: Instance[T], budget: Budget) -> Sensitivity[T]:
    """The chance of the network, and the effect of each part of the structure."""
    chances = structure.chances(instance)
    if instance.ring.in_polynomials:
        expected_terms(structure, weights_of(structure.parts, chances), budget)
    numbers = scalars_for(instance.ring, chances, budget)
    (outcome, effects), effects_in = structure.effects(numbers, budget)
    order = _USUAL_ORDER if structure.shape.is_stored else _ORDER_IF_COSTLY
    return Sensitivity(outcome, _refined(effects, effects_in, numbers, order, budget))


def accurate_effects(effects_in: EffectsIn[T], numbers: Scalars[T], budget: Budget) -> dict[int, Effect[T]]:
    """The effects that some other passes find."""
    return _refined(effects_in(numbers), effects_in, numbers, _ORDER_IF_COSTLY, budget)


def _refined(
    effects: dict[int, Effect[Any]],
    effects_in: EffectsIn[Any],
    numbers: Scalars[Any],
    order: int,
    budget: Budget,
) -> dict[int, Effect[Any]]:
    """A Birnbaum value is a difference. Floats give way to ever longer fixed point until it is sure."""
    if not numbers.ring.in_doubles:
        return effects
    unsure = {part for part, (birnbaum, loss) in effects.items() if abs(birnbaum) < _SAFE_SHARE * loss}
    rarest = min(filter(None, map(min, numbers.chances.values())), default=0.5)
    words = max(math.ceil((_SPARE_BITS - order * math.log2(rarest)) / 64), _FEWEST_WORDS)
    while unsure:
        words = min(words, LIMBS_FOR_ANY_DOUBLE)
        trusted = 0.0 if words == LIMBS_FOR_ANY_DOUBLE else math.ldexp(1, _SPARE_BITS - 64 * words)
        for part, (birnbaum, _) in effects_in(InFixedPoint(numbers, words, budget)).items():
            if part in unsure and abs(birnbaum) >= trusted:
                unsure.remove(part)
                effects[part] = effects[part]._replace(birnbaum=birnbaum)
        words *= 2
    return effects


def crossings(
    diagram: Diagram, instance: Instance[T], flows: Mapping[int, T], budget: Budget
) -> tuple[Chance[T], T]:
    """The chance of the network, and the sum of flow × P(the part decides the verdict) over the parts.

    Where a repair may fail the network as well as mend it, a part's Birnbaum value is the difference of those
    two chances. The frequency of outages needs their sum, which is the chance that the part's two states lead
    to different verdicts. So the pass follows both branches of each decision at once, as a pair of nodes,
    until they meet or the diagram ends. It only adds and multiplies.
    """
    zero = instance.ring.zero
    nodes: dict[int, T] = {diagram.root: instance.ring.one}
    pairs: dict[tuple[int, int], T] = {}
    for done, (part, down, up) in enumerate(diagram.layers):
        budget.report("outages", done, len(diagram.layers))
        works, fails = instance.chance(part)
        next_nodes: dict[int, T] = {}
        next_pairs: dict[tuple[int, int], T] = {}
        for (first, second), weight in watched(pairs.items(), budget.check):
            _add_pair(next_pairs, down[first], down[second], weight * fails)
            _add_pair(next_pairs, up[first], up[second], weight * works)
        for node, weight in watched(nodes.items(), budget.check):
            _add(next_nodes, down[node], weight * fails)
            _add(next_nodes, up[node], weight * works)
            if part in flows:
                _add_pair(next_pairs, down[node], up[node], weight * flows[part])
        nodes, pairs = next_nodes, next_pairs
    return Chance(nodes.get(WORKS, zero), nodes.get(FAILS, zero)), pairs.get((FAILS, WORKS), zero)


def _add(sums: dict[K, T], key: K, term: T) -> None:
    sums[key] = sums[key] + term if key in sums else term


def _add_pair(sums: dict[tuple[int, int], T], first: int, second: int, term: T) -> None:
    if first != second:
        _add(sums, (min(first, second), max(first, second)), term)
