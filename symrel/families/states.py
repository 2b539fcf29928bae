"""What is known at the frontier of a member, and how a step changes it.

A state holds all that the later steps need. Every length in it is capped, so there are finitely many states,
however long the member is. That is why a family has a transfer matrix.

The rules for blocks and for paths are the sweep's own (`frontier.specifications`). The sweep also prunes by
looking ahead in its one graph. Here the rest of the graph is unknown, so only bounds that hold in every
member are used.
"""

from collections.abc import Hashable
from typing import Any, NamedTuple, Protocol

from symrel.families.question import FamilyQuestion, Role
from symrel.families.steps import Connect, Enter, Leave, Shift, Step
from symrel.frontier.specifications import partitions
from symrel.frontier.specifications.partitions import CLOSED, Block, Partition

SOURCE = "source"  # a vertex with an edge of length 0 to each origin, where one origin is enough


class Knowledge(Protocol):
    """One kind of knowledge about the working paths. The part of a step `works` if it can be used."""

    start: Any

    def after(self, known: Any, step: Step, works: bool) -> object:
        """What is known after a step. It is True or False once the paths have settled the question."""


class State(NamedTuple):
    known: Hashable
    failed: frozenset[Hashable] = frozenset()  # the frontier vertices that have failed
    anchored: bool = False  # whether an anchor works, or none is needed


def advance(paths: Knowledge, state: State, step: Step, works: bool) -> State | None:
    """The state after a step whose own part works or fails; None if the member can no longer work."""
    known, failed, anchored = state
    event = step.event
    if isinstance(event, Enter):
        if not works and Role.NEEDED in event.role:
            return None
        failed = failed if works else failed | {event.vertex}
        anchored = anchored or (works and Role.ANCHOR in event.role)
    elif failed:
        if isinstance(event, Connect):
            works = works and event.u not in failed and event.v not in failed
        elif isinstance(event, Leave):
            works, failed = event.vertex not in failed, failed - {event.vertex}
        else:
            failed = frozenset(event.renamed[vertex] for vertex in failed)
    if known is not True:
        known = paths.after(known, step, works)
    if known is False:
        return None
    return State(known, frozenset() if known is True else failed, anchored)


class Blocks:
    """Without a bound or directions: which frontier vertices are joined, and which to a terminal."""

    def __init__(self, question: FamilyQuestion) -> None:
        self.any_origin = question.any_origin
        self.start: Partition = frozenset({Block(frozenset({SOURCE}), True)} if self.any_origin else ())

    def after(self, blocks: Partition, step: Step, works: bool) -> Partition | bool:
        event = step.event
        if CLOSED in blocks:  # a target that works can never be joined to the closed block
            if isinstance(event, Enter) and works and Role.TARGET in event.role:
                return False
            return blocks if Role.TARGET in step.to_enter else True
        if isinstance(event, Shift):
            return frozenset(
                Block(frozenset([event.renamed.get(v, v) for v in vertices]), marked)
                for vertices, marked in blocks
            )
        if isinstance(event, Connect):
            return partitions.with_edge(blocks, event.u, event.v) if works else blocks
        if isinstance(event, Enter):
            blocks = partitions.with_vertex(blocks, event.vertex, works and Role.TARGET in event.role)
            if not (self.any_origin and Role.ORIGIN in event.role):
                return blocks
            blocks = partitions.with_edge(blocks, SOURCE, event.vertex) if works else blocks
        marks = sum(block.marked for block in blocks)
        if marks <= 1 and Role.TARGET not in step.to_enter:
            return True
        waits = self.any_origin and Role.ORIGIN in step.to_enter
        blocks = partitions.on_frontier(
            blocks, frozenset([*step.frontier, SOURCE] if waits else step.frontier)
        )
        if CLOSED not in blocks:
            return blocks
        return marks == 1 and frozenset({CLOSED})
