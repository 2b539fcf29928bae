"""One job of a census: from a batch of lines to its Pareto fronts.

The kernel takes the lines of small simple graphs. All others go through the plan, as in `polynomial`.
"""

import re
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from symrel.analysis.censuses.batches import Batch, code_of
from symrel.analysis.censuses.pareto import Entry, Front, Pair
from symrel.analysis.counting import count_states, failing_parts
from symrel.errors import InputError
from symrel.formats.networks.graph6 import graph_from_line
from symrel.kernel.census.counter import Counter
from symrel.kernel.census.decks import Decks
from symrel.kernel.census.fronts import Survey
from symrel.kernel.census.states import States
from symrel.kernel.census.subsets import Subsets
from symrel.kernel.census.sweep import Sweep
from symrel.model.keywords import Graph
from symrel.model.pose import pose
from symrel.runtime.budget import Budget
from symrel.runtime.interruption import interruptible

Size = tuple[int, int]  # vertices and edges

_NOT_GRAPH6 = re.compile(rb"[^?-~\n]")
_MOST_SEARCHES = 1 << 20  # of 512 states each: about half a second, after which the plan is likely quicker


@dataclass(frozen=True)
class Comparison:
    """What the graphs are compared by. `hops` is the diameter bound, or None."""

    hops: int | None = None
    failing: str = "edges"
    survivors: bool = False
    two_terminal: bool = False
    at_least: int | None = None

    def counters(self, budget: Budget) -> list[Counter]:
        """The kernel's ways of counting, the preferred first."""
        if self.at_least is not None:
            return []
        pairs, hops, edges_fail = self.two_terminal, self.hops, self.failing == "edges"
        found: list[Counter] = [Subsets(pairs, budget, hops=hops)] if edges_fail else []
        if edges_fail or (self.survivors and not pairs):
            found.append(Sweep(pairs, budget, hops=hops, survivors=not edges_fail))
        if edges_fail and not pairs and hops is not None:
            found.append(Decks(budget, hops=hops))
        states = States(
            pairs,
            budget,
            hops=hops,
            vertices_fail=not edges_fail,
            survivors=self.survivors,
            most_judged=_MOST_SEARCHES,
            ceiling=Sweep(pairs, budget, hops=None, survivors=False),
        )
        return [*found, states]

    def choices(self, vertices: int) -> Iterator[Pair | None]:
        """The choices of terminals, in the kernel's order. None stands for all vertices."""
        yield from ((s, t) for t in range(vertices) for s in range(t)) if self.two_terminal else [None]


class Findings(NamedTuple):
    """The fronts of a batch, with its size in bytes and the time that it took."""

    fronts: dict[Size, Front]
    size: int
    seconds: float


def survey(comparison: Comparison, batch: Batch, budget: Budget) -> Findings:
    """Compare the graphs of a batch."""
    start, text = time.perf_counter(), batch.text
    if _NOT_GRAPH6.search(text):
        text = b"\n".join(_plain(line, budget) for line in text.split(b"\n"))
    counters = comparison.counters(budget)
    found, declined = Survey(counters, budget).read(text)
    lines = text.split(b"\n")
    fronts: dict[Size, Front] = defaultdict(Front)
    for vertices, edges, graphs, members in found:
        choices = list(comparison.choices(vertices))
        fronts[vertices, edges].graphs = graphs
        for counts, holders in members.items():
            budget.check()
            entries = [Entry(batch.first_line + i, lines[i].decode(), choices[k]) for i, k in holders]
            fronts[vertices, edges].members[counts] = entries
    for i in declined:
        try:
            with interruptible(budget):
                graph = graph_from_line(lines[i])
            _enter(graph, batch.first_line + i, fronts[len(graph), graph.size()], comparison, budget)
        except InputError as fault:
            raise batch.fault(i, str(fault).removeprefix("graph6: ")) from None
    # Graphs that share their subgraphs cost the less the more there are, so their time limits no batch.
    shares = not declined and any(isinstance(one, Decks) and one.remembered for one in counters)
    return Findings(dict(fronts), len(batch.text), 0 if shares else time.perf_counter() - start)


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


def _enter(graph: Graph, line: int, front: Front, comparison: Comparison, budget: Budget) -> None:
    """Offer a graph to its front, with the counts that the plan finds."""
    if comparison.two_terminal and len(graph) < 2:
        raise InputError("the graph has fewer than two vertices, so it cannot have two terminals.")
    front.graphs += 1
    shape = {"diameter": comparison.hops, "survivors": comparison.survivors, "at_least": comparison.at_least}
    for terminals in comparison.choices(len(graph)):
        budget.check()
        problem = pose(graph, terminals, shape, budget).problem
        counts = tuple(count_states(problem, [failing_parts(problem, comparison.failing)], budget))
        if front.admits(counts):
            front.enter(counts, [Entry(line, code_of(graph).decode(), terminals)])
