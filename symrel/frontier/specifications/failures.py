"""States that remember every part that has failed, and so need only a criterion's definition.

If the criterion is monotone, the verdict is known as soon as the network fails with all undecided parts
working, or works with all of them failed.
"""

from collections.abc import Sequence
from functools import partial

from symrel.graphs import success
from symrel.model.needs import Needs
from symrel.model.problem import Problem


class Failures:
    """Whether a problem works. Only the `parts` can fail. Bit i of a state says that `parts[i]` has."""

    def __init__(self, problem: Problem, parts: Sequence[int]) -> None:
        self.parts, self.is_monotone = parts, problem.criterion.is_monotone
        self.judge = partial(success.works, problem, Needs(problem))
        best = self.works_without(0)
        is_constant = not parts or (self.is_monotone and best == self.works_without(-1))
        self.start: tuple[int] | bool = best if is_constant else (0,)

    def child(self, state: tuple[int], step: int, works: bool) -> tuple[int] | bool:
        failed = state[0] | (not works) << step
        undecided = -1 << (step + 1)
        if not self.is_monotone:
            return self.works_without(failed) if step == len(self.parts) - 1 else (failed,)
        # The parent's best future works and its worst fails, and each child has one of the two.
        if self.works_without(failed | undecided if works else failed) == works:
            return works
        return (failed,)

    def works_without(self, failed: int) -> bool:
        return self.judge({part for bit, part in enumerate(self.parts) if failed >> bit & 1})
