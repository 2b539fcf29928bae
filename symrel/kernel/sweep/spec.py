# cython: language_level=3, binding=False, auto_pickle=False
"""What the builder needs to know about a kind of state.

A state is a key of some words, and equal keys have equal futures. The two lowest bits of a child's key
are its verdict: WORKING is set if the network works whatever follows; else UNDECIDED is set unless it
fails whatever follows.
"""

from typing import Any

import cython
from cython.cimports.symrel.kernel.buffer import Words


class Spec:
    """The states of one sweep. `layers` names what each step decides; `start` is the one-word first key."""

    def __init__(self, layers: list[int], budget: Any) -> None:
        self.layers, self.budget = layers, budget
        self.start, self.words, self.scratch_bytes = 0, 1, 0
        self.owned: list[object] = []

    def advance(self, step: cython.int) -> cython.int:
        """Prepare the next step: set the `words` of its children, and the `scratch_bytes` of a thread."""
        return 0

    def expand(
        self, parents: Words, stride: cython.int, count: cython.int, children: Words, scratch: cython.p_char
    ) -> cython.void:
        """Write the keys of each parent's down and up child, in turn. Several threads may be here at once."""

    def weaken(self, key: Words, keep: cython.int) -> cython.void:
        """Forget all but about `keep` facts of a child, so that it works in no future where it failed."""
