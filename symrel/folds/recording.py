"""A structure's pass forward, written down once for a fold that makes many.

A tree works out its pairs anew in every pass, which costs as much as the arithmetic on a hundred residues.
Its recording has no such cost, so it can take a few values at a time, and its tables stay in the cache.
"""

from array import array
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, reduce

from symrel.folds.numbers import E, Numbers, V
from symrel.folds.structure import Shape, Structure
from symrel.kernel.folds.vectors import Recorder, TooLong, Vector
from symrel.runtime.budget import Budget

_MOST_TERMS = 1 << 23

Product = tuple[tuple[int, int], ...]  # of some halves, each as its part and its place in the chance
_Sum = tuple[int, int, int, tuple["array[int]", ...]]  # a table gains products of two others


@dataclass(frozen=True)
class Recording(Structure):
    """It leaves out the failures. Each of its `tables` has a size, and the entries that it starts with."""

    original: Structure
    tables: Sequence[tuple[int, dict[int, Product]]]
    sums: Sequence[_Sum]
    labels: Sequence[Hashable]  # of the entries of the last sum's table

    @property
    def parts(self) -> Sequence[int]:
        return self.original.parts

    @cached_property
    def shape(self) -> Shape:
        steps = sum(len(terms[0]) for *_, terms in self.sums) / len(self.parts)
        return Shape.in_cache([steps] * len(self.parts), max(size for size, _ in self.tables))

    def totals(self, numbers: Numbers[E, V], budget: Budget, failures: bool = True) -> dict[Hashable, V]:
        assert not failures
        last_use = {table: i for i, one in enumerate(self.sums) for table in one[1:3]}
        live: dict[int, Vector] = {}

        @cache
        def value(product: Product) -> V:
            factors = [numbers.halves(part)[half] for part, half in product]
            return reduce(numbers.product, factors or [numbers.one])

        for i, (target, first, second, terms) in enumerate(self.sums):
            for table in target, first, second:
                if table not in live:
                    size, entries = self.tables[table]
                    live[table] = numbers.vector.zeros(size)
                    for index, product in entries.items():
                        live[table].put(index, value(product))
            live[target].add_products(live[first], live[second], *terms)
            for table in first, second:
                if last_use[table] == i:
                    del live[table]
        return numbers.by_label(live[self.sums[-1][0]], self.labels, failures)


class _Names(Numbers[Product, Product]):
    """Values that only say which weights they are made of."""

    def __init__(self, budget: Budget) -> None:
        self.log: list[tuple[Recorder, Recorder, Recorder, tuple[array[int], ...]]] = []
        self.vector, self.one = Recorder(budget, self.log, _MOST_TERMS), ()

    def halves(self, part: int) -> tuple[Product, Product]:
        return ((part, 0),), ((part, 1),)

    def product(self, first: Product, second: Product) -> Product:
        return first + second

    def element(self, value: Product, given: int | None = None) -> Product:
        return value

    def by_label(
        self, ends: Vector, labels: Sequence[Hashable], failures: bool = True
    ) -> dict[Hashable, Product]:
        self.labels = labels
        return {}


def for_many_passes(structure: Structure, budget: Budget) -> Structure:
    """The structure without its failures, or its recording if that is quicker and fits the memory."""
    if structure.shape.is_stored or sum(structure.shape.steps) > _MOST_TERMS:
        return structure
    names = _Names(budget)
    try:
        structure.totals(names, budget, failures=False)
        tables = dict.fromkeys(table for entry in names.log for table in entry[:3])
        places = {table: i for i, table in enumerate(tables)}
        sums = [(places[target], places[x], places[y], terms) for target, x, y, terms in names.log]
    except TooLong:
        return structure
    finally:
        names.log.clear()  # its tables refer to it
    return Recording(structure, [(len(table), table.entries) for table in places], sums, names.labels)
