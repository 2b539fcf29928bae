# cython: language_level=3, infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""What all states on a frontier share: a slot for each frontier vertex, and a column for each open part.

This is the compiled form of `FrontierSpecification` in frontier/specifications/. A failing vertex or a risk
is decided before the first edge that *needs* it, and is *open* until the last. A kind of state writes its
rules in the last methods of `FrontierSpec`, in the words of program.py.

    columns   | ZERO NEVER SPARE | LINK | a needed part each | the kind's own | the key |
    key       | verdict | the kind's own fields | the open parts |
"""

import math
from typing import Any

import cython
from cython.cimports.libc.math import exp, log
from cython.cimports.symrel.kernel.buffer import Doubles, Integers, zeros
from cython.cimports.symrel.kernel.sweep.program import NEVER, SETTLE, SPARE, UP, ZERO

if cython.compiled:
    from cython.cimports.symrel.kernel.sweep.program import ProgramSpec
else:
    from symrel.kernel.sweep.program import ProgramSpec

    FIRST_NEED = LINK = MOST_FEATURES = NO_EDGE = PLAIN = 0
    from typing import Any as Features
    from typing import Any as Step
    from typing import Any as Steps
    from typing import Any as Stretch

HEAVIEST = cython.declare(cython.double, 600)  # exp of it is finite
ENTRIES_BETWEEN_CHECKS = cython.declare(cython.Py_ssize_t, 1 << 18)


class FrontierSpec(ProgramSpec):
    """The steps of a `VariableOrder`. The kind of state gives some vertices `roles`, and knows their meaning.

    If they are `pinned`, those vertices share slot 0 throughout and do not count as part of the frontier.
    """

    if not cython.compiled:  # the true declarations are in frontier.pxd
        need_count = size = staying = 0

    def __init__(self, order: Any, roles: dict[int, int], pinned: bool, budget: Any) -> None:
        ProgramSpec.__init__(self, list(order.parts), budget)
        self.step_count = len(self.layers)
        self.steps = cython.cast(Steps, zeros(self.owned, self.step_count * cython.sizeof(Step), budget))
        self.seat_vertices(order, roles, pinned)
        if max(self.layers, default=0) >= len(order.edges):
            self.seat_needs(order)
        table = cython.cast(Integers, zeros(self.owned, 4 * (3 * self.slots + self.need_count), budget))
        self.frontier, self.until, self.role = table, table + self.slots, table + 2 * self.slots
        self.need_open = table + 3 * self.slots
        self.first_own = FIRST_NEED + self.need_count

    def seat_vertices(self, order: Any, roles: Any, pinned: cython.bint) -> cython.int:
        """Give each vertex a slot from its first edge to its last."""
        edges: tuple[Any, ...] = order.edges
        perfect, diameter = order.perfect, order.diameter
        last: dict[int, int] = {}
        for i in range(self.step_count):
            if self.layers[i] < len(edges):
                edge = cython.cast(tuple, edges[self.layers[i]])
                last[edge[0]] = last[edge[1]] = i
        seats: dict[int, int] = dict.fromkeys(roles, 0) if pinned else {}
        vacant: list[int] = []
        self.slots = 1
        for i in range(self.step_count):
            step: Steps = self.steps + i
            step.u, step.u_until, step.v_until = NO_EDGE, -1, -1
            step.perfect = self.layers[i] in perfect
            if self.layers[i] >= len(edges):
                continue
            u, v, length = cython.cast(tuple, edges[self.layers[i]])
            if diameter is not None:
                step.length = length if length <= diameter else diameter + 1
            step.u_until = -1 if u in seats else last[u]
            step.v_until = -1 if v in seats else last[v]
            for end in (u, v):
                if end not in seats:
                    self.slots += not vacant
                    seats[end] = vacant.pop() if vacant else self.slots - 1
            step.u, step.v = seats[u], seats[v]
            step.u_role, step.v_role = roles.get(u, PLAIN), roles.get(v, PLAIN)
            for end in (u, v):
                if last[end] == i and seats[end]:
                    vacant.append(seats[end])
        return 0

    def seat_needs(self, order: Any) -> cython.int:
        """Give each needed part a column from its own step to its last edge."""
        needs, excuses = order.needs, order.excuses
        last = {need: i for i, part in enumerate(self.layers) for need in needs.get(part, ())}
        seats: dict[int, int] = {}
        vacant: list[int] = []
        listed: list[int] = []
        for i, part in enumerate(self.layers):
            step: Steps = cython.address(self.steps[i])
            if step.u == NO_EDGE:
                self.need_count += not vacant
                seats[part] = vacant.pop() if vacant else self.need_count - 1
            elif excuses:
                u, v, _ = order.edges[part]
                step.u_excuses = _append(listed, [seats[need] for need in excuses.get(u, ())])
                step.v_excuses = _append(listed, [seats[need] for need in excuses.get(v, ())])
            used = (part,) if step.u == NO_EDGE else needs.get(part, ())
            closing = [seats[need] for need in used if last.get(need, i) == i]
            step.needs = _append(listed, [seats[need] for need in used if last.get(need, i) > i] + closing)
            step.closing = len(closing)
            vacant += closing
        self.need_slots = cython.cast(Integers, zeros(self.owned, 4 * len(listed), self.budget))
        for i, seat in enumerate(listed):
            self.need_slots[i] = seat
        return 0

    def forecast(
        self,
        model: tuple[float, ...],
        table: list[list[float]] | None = None,
        enough: cython.double = math.inf,
    ) -> tuple[float, int]:
        """The expected number of states and the largest frontier, from a dry run that uses this object up.

        The logarithm of a layer's size is taken to be linear in the step's features: 1, the open parts, and
        what `survey` finds. `model` has the coefficients. A `table` gets features and the ceiling, for a fit.
        The run stops once it has `enough` states.
        """
        features, coefficients = cython.declare(Features), cython.declare(Features)
        count: cython.int = len(model)
        if count > MOST_FEATURES:
            raise ValueError("the model has too many coefficients")
        for i in range(count):
            coefficients[i], features[i] = model[i], 0
        features[0], features[1] = 1, 0
        edges: cython.int = 0
        uncertain: cython.double = 0
        for step in range(self.step_count):
            edges += self.steps[step].u != NO_EDGE
            uncertain += self.steps[step].u != NO_EDGE and not self.steps[step].perfect
        self.uncertain_share = uncertain / max(edges, 1)
        states: cython.double = 1
        load: cython.double = 0
        largest: cython.int = 0
        unchecked: cython.Py_ssize_t = 0
        for step in range(self.step_count):
            self.instructions = 0
            self.move_frontier(step)
            features[1] += (self.now.u == NO_EDGE) - self.now.closing
            ceiling = self.survey(step, features + 2) + log(2) * features[1]
            linear: cython.double = 0
            for i in range(count):
                linear += coefficients[i] * features[i]
            load = max(0.0, min(linear, ceiling, load + (0 if self.now.perfect else log(2)), HEAVIEST))
            states += exp(load)
            largest = max(largest, self.staying)
            if table is not None:
                table.append([features[i] for i in range(count)] + [ceiling])
            if states > enough:
                break
            unchecked += self.slots * self.slots
            if unchecked > ENTRIES_BETWEEN_CHECKS:
                unchecked = 0
                self.budget.check()
        return states, largest

    def advance(self, step: cython.int) -> cython.int:
        self.begin_program(step)
        self.move_frontier(step)
        self.prepare(step)
        self.same_children = self.now.perfect
        self.decide(self.now.perfect)
        self.begin_section(UP)
        if not self.now.perfect:
            self.decide(True)
        self.begin_section(SETTLE)
        self.settle()
        needs = self.now.needs
        for i in range(needs.count):
            self.need_open[self.need_slots[needs.first + i]] = i < needs.count - self.now.closing
        for need in range(self.need_count):
            if self.need_open[need]:
                self.pack(FIRST_NEED + need, FIRST_NEED + need, 0, 1)
        return self.end_program()

    def move_frontier(self, step: cython.int) -> cython.int:
        """Let the step's new vertices in. The first `staying` of the frontier outlast the step."""
        self.now = self.steps + step
        self.size = self.staying
        self.admit(self.now.u, self.now.u_until, self.now.u_role)
        self.admit(self.now.v, self.now.v_until, self.now.v_role)
        self.staying = self.size
        while self.staying and self.until[self.frontier[self.staying - 1]] == step:
            self.staying -= 1
        return 0

    def admit(self, slot: cython.int, until: cython.int, role: cython.int) -> cython.int:
        """Put a vertex on the frontier if it is new. The frontier is ranked by who stays longest."""
        if until < 0:
            return 0
        self.until[slot], self.role[slot] = until, role
        rank = self.size
        while rank and self.until[self.frontier[rank - 1]] < until:
            self.frontier[rank] = self.frontier[rank - 1]
            rank -= 1
        self.frontier[rank] = slot
        self.size += 1
        return self.enter(rank)

    def decide(self, works: cython.bint) -> cython.int:
        """One outcome of the step. An edge that fails changes nothing."""
        if self.now.u == NO_EDGE:
            self.store(FIRST_NEED + self.need_slots[self.now.needs.first], ZERO if works else NEVER)
        elif works:
            self.store(LINK, self.all_work(self.now.needs))
            self.join()
        return 0

    def all_work(self, needs: Stretch) -> cython.int:
        """The truth that none of these needed parts has failed."""
        truth: cython.int = ZERO
        for i in range(needs.first, needs.first + needs.count):
            truth = self.both(truth, FIRST_NEED + self.need_slots[i])
        return truth

    def pack_verdict(self, works: cython.int, hopes: cython.int) -> cython.int:
        """Begin the key with two truths, the second a column. After the last step there is no hope."""
        self.pack(SPARE, works, 0, 1)
        return self.pack(SPARE, NEVER if self.now == self.steps + self.step_count - 1 else hopes, 0, 1)

    def enter(self, rank: cython.int) -> cython.int:
        """Make room in the state for the vertex just put at this rank."""
        return 0

    def survey(self, step: cython.int, features: Doubles) -> cython.double:
        """Describe the step in numbers that grow with its layer. Return a ceiling on its logarithm."""
        return 0

    def prepare(self, step: cython.int) -> cython.int:
        """Fill the columns that the key does not hold."""
        return 0

    def join(self) -> cython.int:
        """Add the step's edge to the states in which LINK is true."""
        return 0

    def settle(self) -> cython.int:
        """Pack the verdict, and what can still matter about the vertices that stay. Change no state."""
        return 0


class Blocks(FrontierSpec):
    """States that know which frontier vertices are joined. A subclass says where the `labels` begin.

    A vertex's label is the rank of its block's *head*: the member that stays longest, with which the block
    closes. A join uses the first three of the kind's own columns.
    """

    if not cython.compiled:
        labels = 0

    def enter(self, rank: cython.int) -> cython.int:
        self.store(self.labels + self.frontier[rank], NEVER)
        self.store(SPARE, self.constant(rank))
        for later in range(rank + 1, self.size):  # every rank from the new one on moves up
            label = self.labels + self.frontier[later]
            self.store(label, self.minimum_with_offset(self.where_sum_is_below(label, ZERO, SPARE), label, 1))
        return 0

    def prepare(self, step: cython.int) -> cython.int:
        for rank in range(self.size):  # a head's label was stored as NEVER
            label = self.labels + self.frontier[rank]
            self.store(label, self.minimum(self.constant(rank), label))
        return 0

    def join(self) -> cython.int:
        """The members of the two ends' blocks get the lesser label."""
        u_label, v_label, new_label = self.first_own, self.first_own + 1, self.first_own + 2
        self.store(u_label, self.labels + self.now.u)
        self.store(v_label, self.labels + self.now.v)
        self.store(new_label, self.where(LINK, self.minimum(u_label, v_label)))
        for rank in range(self.size):
            label = self.labels + self.frontier[rank]
            self.store(SPARE, self.equals(label, u_label))
            member = self.store(SPARE, self.either(self.equals(label, v_label), SPARE))
            self.store(label, self.minimum(self.where(member, new_label), label))
            self.share(self.frontier[rank], SPARE)
        return 0

    def share(self, slot: cython.int, is_member: cython.int) -> cython.int:
        """Tell a vertex what else a join has changed, where it is a member of one of the two blocks."""
        return 0

    def heads(self, rank: cython.int) -> cython.int:
        """The truth that the vertex of this rank is the head of its block."""
        return self.equals(self.constant(rank), self.labels + self.frontier[rank])

    def pack_labels(self) -> cython.int:
        for rank in range(self.staying):
            label = self.labels + self.frontier[rank]
            self.pack(label, label, 0, rank)
        return 0


@cython.cfunc
def _append(listed: list[int], seats: list[int]) -> Stretch:
    listed.extend(seats)
    stretch = cython.declare(Stretch)
    stretch.first, stretch.count = len(listed) - len(seats), len(seats)
    return stretch
