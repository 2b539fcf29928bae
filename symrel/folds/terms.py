"""The terms of the parts' weights, and a forecast of how many a symbolic result will have."""

import itertools
import math
import random
from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache, cached_property
from typing import Any

from gmpy2 import mpq

from symrel.errors import LimitError
from symrel.folds.diagram import Diagram, Layer, pulled
from symrel.folds.numbers import PRIME, as_residue, modulo_prime, of_residue
from symrel.folds.structure import Structure
from symrel.rings.polynomials import PackedPolynomial
from symrel.rings.ring import Chance
from symrel.runtime.budget import Budget
from symrel.wording import keyword

Monomial = tuple[tuple[int, int], ...]  # (variable, exponent) for each variable in it
Terms = tuple[tuple[Monomial, int], ...]
_Sample = list[tuple[dict[int, int], int]]  # combinations of nodes, and how many choices each stands for

MOST_TERMS = 5_000_000  # unless the caller sets max_memory, which then decides
_BYTES_PER_TERM, _BYTES_PER_VARIABLE = 600, 16
_TOO_FEW_TO_ASK = 1000  # the system about its memory
_TOO_FEW_TO_SAMPLE = 50_000
_FEWEST_SAMPLES, _MOST_SAMPLES = 4, 64
_NODES_PER_LAYER = 4000  # in all the combinations together, which keeps a refusal quick


@dataclass(frozen=True, eq=False)
class Weight:
    """The probability that a part works: a polynomial with whole coefficients, over a denominator.

    Parts with equal probabilities share one weight, so weights are compared by identity. A part that works
    also has the factor `rise`, in the counters' variables. Those are negative, and so come first in order.
    """

    terms: Terms
    denominator: int
    rise: Monomial = ()
    is_tally: bool = False  # both halves weigh 1

    @cached_property
    def halves(self) -> tuple[Terms, Terms]:
        """The numerators of the weights for working and for failing."""
        rest = self.denominator if self.is_tally else self.denominator - self.constant
        fails = ((), rest), *((monomial, -c) for monomial, c in self.terms if monomial)
        return tuple((self.rise + monomial, c) for monomial, c in self.terms), fails

    @cached_property
    def constant(self) -> int:
        return sum(coefficient for monomial, coefficient in self.terms if not monomial)

    @cached_property
    def variable_terms(self) -> int:
        return sum(1 for monomial, _ in self.terms if monomial)

    @cached_property
    def degrees(self) -> dict[int, int]:
        """The highest exponent of each variable that occurs."""
        return dict(sorted({power for monomial, _ in self.terms for power in monomial}))

    @cached_property
    def bits(self) -> int:
        """About how much longer the result's coefficients get for each part with this weight."""
        return sum(self.degrees.values()) + (self.denominator - 1).bit_length()


def weights_of(
    parts: Sequence[int], chances: Mapping[int, Chance[Any]], rises: Mapping[int, Sequence[int]] | None = None
) -> list[Weight]:
    """The weight of each part in turn, from chances that are fractions or polynomials."""
    distinct = {id(chance.works): chance.works for chance in chances.values()}
    by_value = {works: _weight_of(works) for works in set(distinct.values())}
    by_identity = {key: by_value[works] for key, works in distinct.items()}
    weights = [by_identity[id(chances[part].works)] if part in chances else _TALLY for part in parts]
    if not rises:
        return weights

    @cache
    def raising(weight: Weight, *amounts: int) -> Weight:
        return replace(weight, rise=tuple(power for power in enumerate(amounts, -len(amounts)) if power[1]))

    return [raising(weight, *rises.get(part, ())) for part, weight in zip(parts, weights, strict=True)]


_TALLY = Weight((((), 1),), 1, is_tally=True)


def _weight_of(value: mpq | PackedPolynomial) -> Weight:
    if not isinstance(value, PackedPolynomial):
        return Weight((((), int(value.numerator)),), int(value.denominator))
    common = math.gcd(value.denominator, *(c for _, c in value.terms())) if value.denominator > 1 else 1
    terms = [
        (tuple([power for power in enumerate(exponents) if power[1]]), int(c) // common)
        for exponents, c in value.terms()
    ]
    return Weight(tuple(terms), value.denominator // common)


def total_degrees(weights: Sequence[Weight]) -> Counter[int]:
    """The degree of the weights' product in each variable."""
    degrees: Counter[int] = Counter()
    for weight, count in Counter(weights).items():
        for variable, degree in weight.degrees.items():
            degrees[variable] += count * degree
    return degrees


def expected_terms(structure: Structure, weights: Sequence[Weight], budget: Budget) -> int:
    """About how many monomials the totals have, erring high where parts share symbols.

    Raises `LimitError` if that is too many to hold. Only a diagram can be sampled for that.
    """
    copies, degrees = Counter(weights), total_degrees(weights)
    terms = min(
        math.prod(degree + 1 for degree in degrees.values()),
        math.prod(math.comb(count + weight.variable_terms, count) for weight, count in copies.items()),
    )
    if terms <= _TOO_FEW_TO_ASK or not isinstance(structure, Diagram):
        return terms
    most = int(budget.max_memory) // (_BYTES_PER_TERM + _BYTES_PER_VARIABLE * len(degrees))
    if budget.given_memory is None:
        most = min(most, MOST_TERMS)
    if terms > min(most, _TOO_FEW_TO_SAMPLE):
        terms = min(terms, _sampled_terms(structure, weights, budget))
    if terms > most:
        raise LimitError(
            f"The symbolic result would have about {Decimal(terms):.1e} terms in {len(degrees)} symbols, and "
            f"the limit is {most:,}. Give several parts one symbol, give numbers, or set a higher "
            f"{keyword('max_memory')}."
        )
    return terms


def _sampled_terms(diagram: Diagram, weights: Sequence[Weight], budget: Budget) -> int:
    """The number of terms if no two layers shared a symbol, by stochastic enumeration.

    Choosing a monomial of each of the first layers leaves a combination of the next layer's nodes as the
    coefficient. A combination that is not zero at a random point leads to a term, so a sample of them
    meets no dead end.
    """
    rng, choices_of, at_random = random.Random(0), [], {}
    drawn: dict[Hashable, int] = defaultdict(lambda: rng.randrange(PRIME))  # for each counter, and each end
    for layer, weight in zip(diagram.layers, weights, strict=True):
        z = math.prod(pow(drawn["counter", v], amount, PRIME) for v, amount in weight.rise)
        x, rest = weight.constant, dict(weight.halves[1])[()]
        choices_of.append([(rest, z * x, 1), (-1, z, weight.variable_terms)])
        change = rng.randrange(PRIME) if weight.variable_terms else 0
        at_random[layer.part] = z * (x + change), rest - change
    numbers = modulo_prime(at_random, budget)
    values = [numbers.vector.of([as_residue(0 if end is False else drawn[end]) for end in diagram.ends])]
    for layer in diagram.layers[:0:-1]:
        values.append(pulled([layer], values[-1], numbers, budget))
    sample: _Sample = [({diagram.root: 1}, 1)]
    for layer, monomials in zip(diagram.layers, choices_of, strict=True):
        below = values.pop()
        found: dict[int, tuple[dict[int, int], int]] = {}
        for (combination, choices), (down, up, ways) in itertools.product(sample, monomials):
            budget.check()
            following = _following(combination, layer, down, up) if ways else {}
            if value := sum(c * of_residue(below.get(node)) for node, c in following.items()) % PRIME:
                value = min(value, PRIME - value)
                found[value] = following, found.get(value, ({}, 0))[1] + choices * ways
        nodes = sum(len(combination) for combination, _ in found.values())
        size = min(max(_NODES_PER_LAYER * len(found) // (nodes + 1), _FEWEST_SAMPLES), _MOST_SAMPLES)
        sample = _thinned(list(found.values()), size, rng)
    return sum(choices for _, choices in sample)


def _following(combination: dict[int, int], layer: Layer, down: int, up: int) -> dict[int, int]:
    """`down` times the combination with the layer's part failed, plus `up` times it with the part working."""
    following: dict[int, int] = defaultdict(int)
    for node, coefficient in combination.items():
        following[layer.down[node]] += down * coefficient
        following[layer.up[node]] += up * coefficient
    return {node: rest for node, c in following.items() if node and (rest := c % PRIME)}


def _thinned(sample: _Sample, size: int, rng: random.Random) -> _Sample:
    """Systematic resampling: about `size` members that stand for as many choices in all."""
    if len(sample) <= size:
        return sample
    share = sum(choices for _, choices in sample) // size
    position, kept = rng.randrange(share), []
    for combination, choices in sample:
        hits, position = divmod(position + choices, share)
        if hits:
            kept.append((combination, hits * share))
    return kept
