"""States that ask only which vertices work, for what a criterion of survivors needs beyond paths.

Some source must work, or without sources some terminal. And a *lone* terminal, which has no path within
the bound to any other, must fail, unless it is the only survivor. These states are few, so they have no
copy in the kernel.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

Vertex = Sequence[int]  # known by the parts that it needs: it survives if they all work


class Vertices(NamedTuple):
    """The condition that some `main` vertex survives, and no `lone` one."""

    main: Sequence[Vertex]
    lone: Sequence[Vertex] = ()
    one_suffices: bool = False  # whether a lone vertex may instead be the only survivor


class Found(NamedTuple):
    """The survivors among the vertices whose parts are all decided, and the failures among the rest."""

    any_main: bool = False
    lone: int = 0
    failed: frozenset[int] = frozenset()


class SurvivorStates:
    """Whether the right vertices survive. Their parts are decided as in `order`."""

    def __init__(self, condition: Vertices, order: Sequence[int]) -> None:
        main, lone, self.one_suffices = condition
        if not all(main):
            main = [()]  # it always survives, so the others do not matter
        vertices = [*main, *lone]
        self.main_count = len(main)
        self.strikes: dict[int, list[int]] = defaultdict(list)
        for vertex, needed in enumerate(vertices):
            for part in needed:
                self.strikes[part].append(vertex)
        self.parts: Sequence[int] = [part for part in order if part in self.strikes]

        step_of = {part: step for step, part in enumerate(self.parts)}
        last_steps = [max(map(step_of.__getitem__, needed), default=-1) for needed in vertices]
        self.last_lone = max(last_steps[len(main) :], default=-1)
        self.decided: dict[int, list[int]] = defaultdict(list)  # at the step of their last part
        for vertex, step in enumerate(last_steps):
            self.decided[step].append(vertex)
        self.start = self._counted(Found(), -1)

    def child(self, state: Found, step: int, works: bool) -> Found | bool:
        if not works:
            state = state._replace(failed=state.failed.union(self.strikes[self.parts[step]]))
        return self._counted(state, step)

    def _counted(self, state: Found, step: int) -> Found | bool:
        survivors = [vertex for vertex in self.decided[step] if vertex not in state.failed]
        any_main = state.any_main or any(vertex < self.main_count for vertex in survivors)
        lone = state.lone + sum(vertex >= self.main_count for vertex in survivors)
        if lone > (self.one_suffices and not any_main):
            return False
        if any_main and step >= self.last_lone:
            return True
        if step == len(self.parts) - 1:
            return lone == 1
        failed = state.failed.difference(self.decided[step])
        return Found(any_main, lone, frozenset(v for v in failed if v >= self.main_count or not any_main))
