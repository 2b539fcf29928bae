"""`outages`: how often the network fails, and for how long."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any

from symrel.analysis.repairs import check_for_underflow, mean_time, repair_times, repairable
from symrel.model.criteria import Criterion
from symrel.model.keywords import (
    Graph,
    Number,
    RingChoice,
    Risks,
    Sources,
    Terminals,
    Values,
    Workers,
    public,
)
from symrel.model.pose import pose
from symrel.notation import short
from symrel.planning import advice, planner
from symrel.planning.underflow import reliability_of, unreliability_of
from symrel.runtime.budget import Budget
from symrel.runtime.interruption import interruptible
from symrel.table import Column, Table, Tabular


@dataclass(frozen=True, repr=False, eq=False)
class Outages(Tabular):
    """A network's outages in the steady state. All times are in the unit of the repair times.

    Iteration gives each name with its value, so `dict(result)` holds them.
    """

    reliability: Any  # the share of the time that the network works
    unreliability: Any
    frequency: Any  # its failures in a unit of time
    down_time: Any  # the mean length of an outage
    up_time: Any  # the mean time from the end of one outage to the start of the next

    def __iter__(self) -> Iterator[tuple[str, object]]:
        return ((field.name, getattr(self, field.name)) for field in fields(self))

    def _table(self) -> Table:
        value = Column(
            "value", show=lambda row: short(row["value"], 12 if row["quantity"] == "reliability" else 6)
        )
        return Table(["quantity", value], self)


@public
def outages(
    graph: Graph,
    terminals: Terminals = None,
    *,
    mttr: Values = None,
    node_mttr: Values = None,
    diameter: Number | None = None,
    length: Values = None,
    source: Sources = None,
    survivors: bool = False,
    at_least: int | None = None,
    criterion: Criterion | None = None,
    p: Values = None,
    q: Values = None,
    node_p: Values = None,
    node_q: Values = None,
    risks: Risks = None,
    ring: RingChoice = None,
    method: str = "auto",
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> Outages:
    """The frequency of the network's outages, and the mean time that it stays down and stays up.

    It takes the arguments of `reliability`. Each part fails and is repaired independently of the others, and
    q is the share of the time that it is down. The frequency is then Σ Birnbaum × q / MTTR over the parts.
    Under `survivors` a repair can fail the network too, and those outages are counted as well.

    >>> import networkx as nx
    >>> outages(nx.MultiGraph(["st", "st"]), q=0.01, mttr=4)
    quantity       value
    reliability    0.9999
    unreliability  0.0001
    frequency      5e-05
    down_time      2
    up_time        19998

    Args:
        mttr: The mean time to repair an edge: one value, a mapping, or the name of an attribute. A value is
            a number, a sympy expression, or a text with a unit, such as "2 days", which is taken in hours.
        node_mttr: The same for the vertices that can fail. A `Risk` has an `mttr` of its own.

    Raises:
        InputError: A part that can fail has no repair time above 0, or the question is faulty otherwise.
        LimitError: The time or the memory ran out.
    """
    risks = list(risks) if isinstance(risks, Iterator) else risks
    keywords = dict(locals())
    with Budget.from_keywords(keywords) as budget:
        question = pose(graph, terminals, keywords, budget)
        instance, rates = repairable(question, repair_times(question, keywords, budget), ring, budget)
        budget.advice = advice.for_importance(instance)
        outcome, total = planner.crossings(instance, rates, budget, method)
        works, fails = reliability_of(outcome, instance, budget), unreliability_of(outcome, instance, budget)
        frequency = instance.ring.quantity(total, budget.check)
        check_for_underflow(frequency, works, fails)
        with interruptible(budget):
            times = (mean_time(share, frequency, instance.ring) for share in (fails, works))
            return Outages(works, fails, frequency, *times)
