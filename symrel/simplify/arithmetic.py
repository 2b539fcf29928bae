"""The arithmetic of the reductions that divide (Satyanarayana and Wood 1985).

Each gives a factor Ω and new edges with R = Ω R' and U = (1 − Ω) + Ω U', or None where a divisor has no
inverse. Parallel and series edges need no more than `either` and `both`.
"""

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple

from symrel.rings.ring import Chance, Ring, T, either

# It gives the inverse of an element, or None if it has none.
Inverter = Callable[[T], T | None]


class Replacement(NamedTuple, Generic[T]):
    """A chain of edges whose inner vertices are terminals, and the factor that goes with it."""

    factor: Chance[T]
    chain: list[Chance[T]]


def degree_two(first: Chance[T], second: Chance[T], invert: Inverter[T]) -> Replacement[T] | None:
    """One edge for two that meet at a terminal of degree 2, when their other ends are terminals too."""
    factor = either(first, second)
    if (scale := invert(factor.works)) is None:
        return None
    one_fails = first.fails * second.works + first.works * second.fails
    return Replacement(factor, [Chance(first.works * second.works * scale, one_fails * scale)])


def polygon_to_chain(
    first: Sequence[Chance[T]],
    second: Sequence[Chance[T]],
    terminal_ends: tuple[bool, bool],
    ring: Ring[T],
    invert: Inverter[T],
) -> Replacement[T] | None:
    """One chain for two from u to v whose inner vertices are terminals: all seven types at once.

    Some terminal must lie outside the inner vertices, so two failures in one chain fail the network. With
    probability g the polygon holds together. Otherwise each chain has one failure, and the terminals hang
    all on v, or on both ends, or all on u. Each of these cases, of probability x, becomes an edge g/(g + x).
    """
    (whole_1, single_1, broken_1), (whole_2, single_2, broken_2) = (
        _failure_counts(chain, ring) for chain in (first, second)
    )
    g = whole_1 * sum(single_2, whole_2) + whole_2 * sum(single_1, ring.zero)
    all_on_v = None if terminal_ends[0] else (0, 0)
    all_on_u = None if terminal_ends[1] else (len(first) - 1, len(second) - 1)
    cases: dict[int, T] = {}
    for i, one in enumerate(single_1):
        for j, other in enumerate(single_2):
            place = 0 if (i, j) == all_on_v else 2 if (i, j) == all_on_u else 1
            cases[place] = cases.get(place, ring.zero) + one * other
    splits = [cases[place] for place in sorted(cases)]
    inverses = [inverse for x in (g, *(g + x for x in splits)) if (inverse := invert(x)) is not None]
    if len(inverses) <= len(splits):
        return None
    over_g, *scales = inverses

    # Ω = g Π(1 + x/g) = g + Σx + excess, and 1 − Ω = broken − excess. The difference loses no digit of U:
    # every broken state fails the network, so U ≥ broken ≥ excess.
    beyond_g, excess = splits[0], ring.zero
    for x in splits[1:]:
        term = beyond_g * (x * over_g)
        beyond_g, excess = beyond_g + x + term, excess + term
    broken = broken_1 + sum(single_1, whole_1) * broken_2
    chain = [Chance(g * scale, x * scale) for x, scale in zip(splits, scales, strict=True)]
    return Replacement(Chance(g + beyond_g, broken - excess), chain)


def _failure_counts(chain: Sequence[Chance[T]], ring: Ring[T]) -> tuple[T, list[T], T]:
    """The probabilities that no edge of a chain fails, that only the j-th does, and that two or more do."""
    whole, single, broken = chain[0].works, [chain[0].fails], ring.zero
    for works, fails in chain[1:]:
        broken = broken + sum(single, ring.zero) * fails
        single = [*(x * works for x in single), whole * fails]
        whole = whole * works
    return whole, single, broken
