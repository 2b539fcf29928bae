"""One job of a census: from a batch of lines to its Pareto fronts.

The kernel takes the lines of small simple graphs. All others go through the plan, as in `polynomial`.
"""

import re
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from symrel.analysis.censuses.batches import Batch, code_of
from symrel.analysis.censuses.pareto import Entry, Front, Pair
from symrel.analysis.counting import count_states, failing_parts
from symrel.errors import InputError
from symrel.formats.networks.graph6 import graph_from_line
from symrel.kernel.census.fronts import Survey
from symrel.kernel.census.states import States
from symrel.kernel.census.subsets import Subsets
from symrel.model.pose import pose
from symrel.runtime.budget import Budget
from symrel.runtime.interruption import interruptible

Size = tuple[int, int]  # vertices and edges

_NOT_GRAPH6 = re.compile(rb"[^?-~\n]")
# Up to so many parts, enumerating the states is quicker than the plan.
_MOST_PARTS, _MOST_PARTS_UNDER_A_BOUND = 20, 23


@dataclass(frozen=True)
class Contest:
    """What the graphs are compared by. `hops` is the diameter bound, or None."""

    hops: int | None = None
    failing: str = "edges"
    survivors: bool = False
    two_terminal: bool = False

    def counters(self, budget: Budget) -> tuple[Any, Any]:
        """The kernel's preferred way of counting, and the way for graphs that this one does not take."""
        states: Any = States(
            self.two_terminal,
            budget,
            hops=self.hops,
            vertices_fail=self.failing == "nodes",
            survivors=self.survivors,
            most_parts=_MOST_PARTS if self.hops is None else _MOST_PARTS_UNDER_A_BOUND,
        )
        return Subsets(
            self.two_terminal, budget, hops=self.hops
        ) if self.failing == "edges" else states, states

    def choices(self, vertices: int) -> Iterator[Pair | None]:
        """The choices of terminals, in the kernel's order. None stands for all vertices."""
        yield from ((s, t) for t in range(vertices) for s in range(t)) if self.two_terminal else [None]


class Findings(NamedTuple):
    """The fronts of a batch, with its size in bytes and the time that it took."""

    fronts: dict[Size, Front]
    size: int
    seconds: float


def survey(contest: Contest, batch: Batch, budget: Budget) -> Findings:
    """Compare the graphs of a batch."""
    start, text = time.perf_counter(), batch.text
    if _NOT_GRAPH6.search(text):
        text = b"\n".join(_plain(line, budget) for line in text.split(b"\n"))
    found, declined = Survey(*contest.counters(budget), budget).read(text)
    lines = text.split(b"\n")
    fronts: dict[Size, Front] = defaultdict(Front)
    for vertices, edges, graphs, members in found:
        choices = list(contest.choices(vertices))
        fronts[vertices, edges].graphs = graphs
        for counts, holders in members.items():
            budget.check()
            entries = [Entry(batch.first_line + i, lines[i].decode(), choices[k]) for i, k in holders]
            fronts[vertices, edges].members[counts] = entries
    for i in declined:
        try:
            with interruptible(budget):
                graph = graph_from_line(lines[i])
            _enter(graph, batch.first_line + i, fronts[len(graph), graph.size()], contest, budget)
        except InputError as fault:
            raise batch.fault(i, str(fault).removeprefix("graph6: ")) from None
    return Findings(dict(fronts), len(batch.text), time.perf_counter() - start)


def _plain(line: bytes, budget: Budget) -> bytes:
    """The line without header or spaces, in graph6 if the kernel may then take it. A bad one stays bad."""
    budget.check()
    line = line.strip().removeprefix(b"\xef\xbb\xbf").removeprefix(b">>graph6<<").removeprefix(b">>sparse6<<")
    if not line.startswith(b":") or line.startswith(b":~"):
        return line
    try:
        return code_of(graph_from_line(line))
    except InputError:
        return line


def _enter(graph: Any, line: int, front: Front, contest: Contest, budget: Budget) -> None:
    """Offer a graph to its front, with the counts that the plan finds."""
    if contest.two_terminal and len(graph) < 2:
        raise InputError("the graph has fewer than two vertices, so it cannot have two terminals.")
    front.graphs += 1
    for terminals in contest.choices(len(graph)):
        budget.check()
        problem = pose(
            graph, terminals, {"diameter": contest.hops, "survivors": contest.survivors}, budget
        ).problem
        counts = tuple(count_states(problem, [failing_parts(problem, contest.failing)], budget))
        if front.admits(counts):
            front.enter(counts, [Entry(line, code_of(graph).decode(), terminals)])
