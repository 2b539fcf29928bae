# cython: language_level=3, infer_types=True, boundscheck=False, wraparound=False, cdivision=True
# cython: auto_pickle=False
"""The breadth-first layers of `symrel.solvers.dense.breadth`, in floats.

The states with the same unreached set form a linked list. They are spread together, as a sum of outer
products over the two halves of the set's code, so a transition costs one multiply-add. `layers.pxd` has
the fields and the C signatures, and `subsets.pxd` the codes.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import cython
from cython.cimports.libc.string import memset
from cython.cimports.symrel.kernel.buffer import Doubles, ensure, release, zeros
from cython.cimports.symrel.kernel.dense.subsets import (
    Subset,
    Subsets,
    binomial,
    link,
    list_parts,
    lower,
    share,
    upper,
)
from cython.cimports.symrel.kernel.dense.types import (
    MAX_CLASSES,
    Chance,
    Code,
    Codes,
    any_of,
    both,
    either,
    opposite,
)

if not cython.compiled:
    State: Any = None
    States = Any

WORK_BETWEEN_PAUSES = cython.declare(cython.int, 1 << 18)
MAX_STATES = cython.declare(cython.longlong, 1 << 31)


class Search:
    """One search from the source, which is the last class. A lone target is the class before it."""

    if not cython.compiled:  # the fields that C zeroes, for the type checker
        vertices = relays = tables = everyone = pool = states = vacant = factors = recent = total = State

    def __init__(
        self,
        sizes: Sequence[int],
        links: Sequence[Mapping[int, Any]],
        vertices: Mapping[int, Any],
        needed: frozenset[int],
        target: int | None,
        budget: Any,
    ) -> None:
        assert len(sizes) <= MAX_CLASSES
        self.budget = budget
        self.owned: list[object] = []
        self.class_count = len(sizes)
        self.target = -1 if target is None else target
        self.needed = sum([1 << i for i in needed])
        self.failing = sum([1 << i for i in vertices])
        self.halves = cython.address(self.tables)
        for i, onward in enumerate(links):
            self.vertices[i].works, self.vertices[i].fails = vertices.get(i, (1, 0))
            self.relays[i].works, self.relays[i].fails = onward.get(self.target, (0, 1))
            self.relays[i] = both(self.vertices[i], self.relays[i])
        self.tabulate([0 if i == target else size for i, size in enumerate(sizes)], links)
        subsets = self.everyone + 2
        self.heads = cython.cast(Codes, self.zeroed(subsets, cython.sizeof(Code)))
        self.later = cython.cast(Codes, self.zeroed(subsets, cython.sizeof(Code)))
        self.layers = cython.cast(Codes, self.zeroed(2 * subsets, cython.sizeof(Code)))
        self.masses = cython.cast(Doubles, self.zeroed(subsets, cython.sizeof(cython.double)))
        self.merged = cython.cast(Doubles, self.zeroed(subsets, cython.sizeof(cython.double)))
        self.binomials = cython.cast(Doubles, self.zeroed(max(sizes) + 1, cython.sizeof(cython.double)))
        self.used = 1

    def __dealloc__(self) -> None:
        release(cython.address(self.pool))
        release(cython.address(self.factors))

    def zeroed(self, count: cython.size_t, size: cython.size_t) -> cython.p_void:
        """Memory that costs nothing until it is written, which `pause` then sees."""
        return cython.cast(cython.p_void, zeros(self.owned, count * size, None))

    def tabulate(self, sizes: Sequence[int], links: Sequence[Mapping[int, Any]]) -> None:
        """Lay out the codes, and describe every subset of each half."""
        before = [1]
        for size in sizes:
            before.append(before[len(before) - 1] * (size + 1))
        subsets = before[len(sizes)]
        split = min([(count + subsets // count, i) for i, count in enumerate(before[: len(sizes)])])[1]
        self.halves.shift = (before[split] - 1).bit_length()
        for i, size in enumerate(sizes):
            stride = before[i] if i < split else before[i] // before[split] << self.halves.shift
            self.halves.strides[i] = stride
            self.everyone += size * self.halves.strides[i]
        self.everyone -= self.halves.strides[self.class_count - 1]
        room = before[split] + subsets // before[split]
        self.budget.reserve(room * cython.sizeof(Subset))
        self.halves.low = cython.cast(Subsets, self.zeroed(before[split], cython.sizeof(Subset)))
        self.halves.high = cython.cast(Subsets, self.zeroed(subsets // before[split], cython.sizeof(Subset)))
        self.codes = cython.cast(Codes, self.zeroed(room, cython.sizeof(Code)))
        self.row = cython.cast(Doubles, self.zeroed(room, cython.sizeof(cython.double)))
        self.describe(self.halves.low, range(split), sizes, links)
        self.describe(self.halves.high, range(split, len(sizes)), sizes, links)

    def describe(
        self, table: Subsets, classes: Sequence[int], sizes: Sequence[int], links: Sequence[Mapping[int, Any]]
    ) -> None:
        """Each subset is an earlier one with one more vertex."""
        i: cython.int
        j: cython.int
        code: cython.int
        stride: cython.int = 1
        vertex = cython.declare(Subset)
        for j in range(self.class_count):
            table[0].links[j] = Chance(0, 1)
        for i in classes:
            vertex = table[0]
            for j, chance in links[i].items():
                vertex.links[j].works, vertex.links[j].fails = chance
                vertex.neighbours |= 1 << j
            for code in range(stride, stride * (sizes[i] + 1)):
                table[code] = table[code - stride]
                subset: Subsets = table + code
                if not subset.counts[i]:
                    subset.listing[subset.listed] = i
                    subset.listed += 1
                subset.counts[i] += 1
                subset.classes |= 1 << i
                subset.neighbours |= vertex.neighbours
                for j in range(self.class_count):
                    subset.links[j] = either(subset.links[j], vertex.links[j])
            stride *= sizes[i] + 1

    def run(self, diameter: int | None) -> tuple[float, float]:
        """The probabilities that every terminal is reached within the diameter, and that one is not."""
        self.hops = -1 if diameter is None else diameter
        with cython.nogil:
            self.layers[0] = self.halves.strides[self.class_count - 1]
            self.masses[0] = 1
            self.advance(self.everyone, 1)
            while self.hops != 0 and self.advance_all():
                pass
            self.pause()
        return self.total.works, self.total.fails

    def advance_all(self) -> cython.int:
        """Advance the stored states, and say whether there were any."""
        if self.used == 1:
            return 0
        if self.hops > 0:
            self.hops -= 1
            self.heads, self.later = self.later, self.heads
        # Without a bound, the states that arrive are taken in this same pass: their codes are lower.
        heads: Codes = self.heads if self.hops >= 0 else self.later
        found: cython.int = 0
        unreached: Code = self.everyone + 1
        while unreached:
            unreached -= 1
            if heads[unreached]:
                found = 1
                self.done = 1 - unreached / (self.everyone + 1.0)
                self.advance(unreached, self.drop_failed(self.take(heads + unreached)))
            self.spend(1)
        return found

    def take(self, head: Codes) -> cython.int:
        """Move a list of states into hand, and count them."""
        count: cython.int = 0
        while head[0]:
            number: Code = head[0]
            self.layers[count] = self.states[number].layer
            self.masses[count] = self.states[number].mass
            head[0] = self.states[number].next
            self.states[number].next = self.vacant
            self.vacant = number
            count += 1
            self.spend(4)
        return count

    def drop_failed(self, count: cython.int) -> cython.int:
        """Decide the vertices of the layers in hand: those that fail leave. Return the new count."""
        for i in range(self.class_count if self.failing else 0):
            if not self.failing >> i & 1:
                continue
            found: cython.int = count
            for state in range(count):
                whole: Code = self.layers[state]
                members = lower(self.halves, whole).counts[i] + upper(self.halves, whole).counts[i]
                binomial(opposite(self.vertices[i]), members, self.binomials)
                for k in range(members + 1):
                    layer: Code = whole - k * self.halves.strides[i]
                    mass: cython.double = self.masses[state] * self.binomials[k]
                    if mass and not self.merged[layer]:
                        self.layers[found] = layer
                        found += 1
                    self.merged[layer] += mass
                self.spend(members + 1)
            for state in range(found - count):
                layer = self.layers[count + state]
                self.layers[state], self.masses[state] = layer, self.merged[layer]
                self.merged[layer] = 0
            count = found - count
        return count

    def advance(self, unreached: Code, count: cython.int) -> cython.int:
        """Take the states in hand one layer further, or to the end if that is near."""
        if self.ends(self.hops):
            for state in range(count):
                self.finish(unreached, self.layers[state], self.masses[state], self.hops)
                self.spend(1)
            return 0
        open_classes: Code = 0
        for state in range(count):
            layer: Code = self.layers[state]
            open_classes |= lower(self.halves, layer).neighbours | upper(self.halves, layer).neighbours
            if self.target >= 0:
                direct: Chance = link(self.halves, layer, self.target)
                self.recent.works += self.masses[state] * direct.works
                self.masses[state] *= direct.fails
        return self.spread(unreached, count, open_classes)

    def spread(self, unreached: Code, count: cython.int, open_classes: Code) -> cython.int:
        """Sum, for each next layer, its probability over the states in hand."""
        wide: Subsets = lower(self.halves, unreached)
        tall: Subsets = upper(self.halves, unreached)
        # Rows are the longer half, since the innermost loop runs along them.
        width: cython.int = list_parts(self.halves, wide, open_classes, self.codes)
        height: cython.int = list_parts(self.halves, tall, open_classes, self.codes + width)
        across: Codes = self.codes
        down: Codes = self.codes + width
        if height > width:
            width, height, wide, tall, across, down = height, width, tall, wide, down, across
        step: cython.longlong = width + height
        size: cython.size_t = count * step * cython.sizeof(cython.double)
        factors: Doubles = cython.cast(Doubles, ensure(cython.address(self.factors), size, self.budget))
        for state in range(count):
            factor: Doubles = factors + state * step
            layer: Code = self.layers[state]
            share(self.halves, wide, open_classes, layer, 1, factor, self.binomials)
            share(self.halves, tall, open_classes, layer, self.masses[state], factor + width, self.binomials)
            self.spend(step)
        row: Doubles = self.row
        for y in range(height):
            memset(row, 0, width * cython.sizeof(cython.double))
            for state in range(count):
                factor = factors + state * step
                weight: cython.double = factor[width + y]
                for x in range(width):
                    row[x] += weight * factor[x]
            for x in range(width):
                if row[x]:
                    self.arrive(unreached - across[x] - down[y], across[x] + down[y], row[x])
            self.spend(width + (cython.cast(cython.longlong, count) * width >> 3))
        return 0

    def arrive(self, unreached: Code, layer: Code, mass: cython.double) -> cython.int:
        """Settle a new state, or store it."""
        if (
            self.target < 0
            and not (lower(self.halves, unreached).classes | upper(self.halves, unreached).classes)
            & self.needed
        ):
            self.recent.works += mass
        elif not layer:
            self.recent.fails += mass
        elif self.ends(self.hops - 1) and not self.failing:
            self.finish(unreached, layer, mass, self.hops - 1)
        else:
            number: Code = self.vacant
            if number:
                self.vacant = self.states[number].next
            else:
                if self.used >= MAX_STATES:
                    with cython.gil:
                        raise MemoryError
                size: cython.size_t = (self.used + 1) * cython.sizeof(State)
                self.states = cython.cast(States, ensure(cython.address(self.pool), size, self.budget))
                number = self.used
                self.used += 1
            self.states[number] = State(layer, self.later[unreached], mass)
            self.later[unreached] = number
        return 0

    def ends(self, hops: cython.int) -> cython.bint:
        """Whether so few hops are left that `finish` has a formula."""
        return 0 < hops <= (2 if self.target >= 0 else 1)

    def finish(self, unreached: Code, layer: Code, mass: cython.double, hops: cython.int) -> cython.void:
        """The last hop to every terminal, or the last two to a lone target. Their paths share no edge."""
        outcome: Chance = link(self.halves, layer, self.target) if self.target >= 0 else Chance(1, 0)
        for half in range(2):
            subset: Subsets = upper(self.halves, unreached) if half else lower(self.halves, unreached)
            for place in range(subset.listed):
                i: cython.int = subset.listing[place]
                if hops == 2:
                    relay: Chance = both(link(self.halves, layer, i), self.relays[i])
                    outcome = either(outcome, any_of(relay, subset.counts[i]))
                elif self.needed >> i & 1:
                    missed = any_of(opposite(link(self.halves, layer, i)), subset.counts[i])
                    outcome = both(outcome, opposite(missed))
        self.recent.works += mass * outcome.works
        self.recent.fails += mass * outcome.fails

    def spend(self, work: cython.longlong) -> cython.int:
        self.work += work
        return self.pause() if self.work > WORK_BETWEEN_PAUSES else 0

    def pause(self) -> cython.int:
        """Let Python look at the limits and at Ctrl-C."""
        self.work = 0
        self.total = Chance(self.total.works + self.recent.works, self.total.fails + self.recent.fails)
        self.recent = Chance(0, 0)
        with cython.gil:
            self.budget.report("breadth-first layers", self.done, 1)
        return 0
