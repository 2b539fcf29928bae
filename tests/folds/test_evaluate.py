import itertools
import math
import pickle
from array import array
from collections import defaultdict
from fractions import Fraction

import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from symrel.folds import counters, evaluate
from symrel.folds.diagram import Diagram, Layer
from symrel.rings.multiprecision import Multiprecision
from symrel.rings.numeric import EXACT, FLOAT
from symrel.rings.ring import Chance
from symrel.rings.symbolic import SymbolicRing
from symrel.runtime.budget import Budget

X, Y = sympy.symbols("x y")
POINT = {X: sympy.Rational(2, 7), Y: sympy.Rational(1, 3)}
NUMBERS = [Fraction(1, 2), Fraction(99, 100), Fraction(3, 7), Fraction(1), Fraction(0)]


def random_diagram(rng):
    ends = (False, True, *rng.choices(["a", "b", "c", None], k=rng.choice([0, 0, 1, 4])))
    layers, below = [], len(ends)
    for part in range(rng.randint(1, 7)):
        size = rng.choice([1, 2, 6])
        layers.append(Layer(part, *(array("i", [0, 1, *rng.choices(range(below), k=size)]) for _ in "du")))
        below = size + 2
    return Diagram(tuple(reversed(layers)), below - 1, ends)


def by_paths(diagram, p, rises, size, up_to):
    found = defaultdict(Fraction)
    for states in itertools.product([False, True], repeat=len(diagram.layers)):
        node, chance, counts = diagram.root, Fraction(1), [0] * size
        for (part, down, up), works in zip(diagram.layers, states, strict=True):
            node = (up if works else down)[node]
            if part in p:
                chance *= p[part] if works else 1 - p[part]
            if works:
                counts = [a + b for a, b in zip(counts, rises.get(part, [0] * size), strict=True)]
        if chance and diagram.ends[node] not in (False, None):
            found[
                diagram.ends[node], tuple(min(c, math.inf if up_to is None else up_to + 1) for c in counts)
            ] += chance
    return found


def as_fraction(value):
    return Fraction(str(sympy.sympify(value).xreplace(POINT)))


@pytest.mark.parametrize(
    ("kind", "compiled"),
    [*itertools.product(["float", "exact", "symbolic"], [True, False]), ("multiprecision", False)],
)
@settings(max_examples=40)
@given(rng=st.randoms(use_true_random=True))
def test_a_distribution_is_the_sum_over_the_paths(monkeypatch, kind, compiled, rng):
    monkeypatch.setattr(evaluate, "_residues_are_quicker", lambda *_: compiled)
    monkeypatch.setattr(counters.Counters, "are_dense", compiled)
    diagram, size = pickle.loads(pickle.dumps(random_diagram(rng))), rng.randrange(3)
    values = NUMBERS + [X, 1 - X, X * Y] * (kind == "symbolic")
    p = {part: rng.choice(values) for part in diagram.parts if rng.random() < 0.7}
    amounts = rng.choice([[0, 1], [0, 1, 2, 5], [3, 6], [0]] + [[1, 10**17]] * (not compiled))
    rises = {part: rng.choices(amounts, k=size) for part in diagram.parts if part == 0 or rng.random() < 0.6}
    if rng.random() < 0.5:  # only tallies raise counters
        p = {part: x for part, x in p.items() if part not in rises}
    up_to = rng.choice([None, 0, 1, 4]) if size == 1 else None
    ring = {"float": FLOAT, "exact": EXACT, "symbolic": SymbolicRing([X, Y])}.get(kind) or Multiprecision(
        mpmath.mpf(1)
    )
    chances = {part: Chance(ring.convert(x), ring.convert(1 - x)) for part, x in p.items()}
    found = evaluate.distribution(diagram, ring, chances, rises, Budget(), up_to)
    flat = {(label, counts): x for label, row in found.items() for counts, x in row.items()}
    expected = by_paths(diagram, {part: as_fraction(x) for part, x in p.items()}, rises, size, up_to)
    if ring.exact:
        assert {key: as_fraction(str(ring.result(x))) for key, x in flat.items()} == expected
    else:
        assert {key: float(x) for key, x in flat.items()} == pytest.approx(
            {k: float(x) for k, x in expected.items()}, rel=1e-13, abs=0
        )
