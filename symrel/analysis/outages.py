"""`outages`: how often the network fails and for how long, from the mean times to repair its parts."""

from __future__ import annotations

import numbers
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any

from gmpy2 import mpq

from symrel.analysis.measures import ratio
from symrel.analysis.parts import described, probabilities_by_part, values_by_part
from symrel.errors import InputError, warn_of_underflow
from symrel.formats import units
from symrel.formats.quantities import repair_time
from symrel.model.criteria import Criterion
from symrel.model.keywords import (
    Graph,
    Keywords,
    Number,
    RingChoice,
    Risks,
    Sources,
    Terminals,
    Values,
    Workers,
    public,
)
from symrel.model.pose import Question, pose
from symrel.model.problem import Instance
from symrel.model.values import checked
from symrel.notation import short
from symrel.numerals import rational
from symrel.planning import advice, planner
from symrel.planning.underflow import reliability_of, unreliability_of
from symrel.rings.choice import choose_ring
from symrel.rings.numeric import FLOAT
from symrel.rings.ring import Arithmetic, Given, surely_equal
from symrel.rings.symbolic import is_expression, to_sympy
from symrel.runtime.budget import Budget
from symrel.runtime.interruption import interruptible
from symrel.runtime.watched import watched
from symrel.table import Column, Table, Tabular
from symrel.wording import keyword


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


def repair_times(question: Question, keywords: Keywords, budget: Budget) -> dict[int, Given]:
    """The repair time of each part that can fail, from `mttr`, `node_mttr` and the `risks`."""
    problem = question.problem
    typed = {name: _typed(keywords.get(name), name) for name in ("mttr", "node_mttr")}
    times = values_by_part(question, typed, "mttr", _time, budget)
    for i, risk in enumerate(keywords.get("risks") or ()):
        if risk.mttr is not None:
            part = problem.risk_part(i)
            times[part] = checked(risk.mttr, f"mttr of {described(question, part)}", _time)
    failing = [part for part, one in _probabilities(question).items() if one.exact != int(not one.of_failure)]
    for part in failing:
        if part not in times or times[part].exact == 0:
            name = described(question, part)
            holder = "node_mttr" if problem.vertex_part(0) <= part < problem.risk_part(0) else "mttr"
            fault = f"of {name} is 0" if part in times else f"has no value for {name}"
            subject = keyword(holder) if part < problem.risk_part(0) else "The risks' own mttr"
            raise InputError(f"{subject} {fault}. A part that can fail needs a mean time to repair above 0.")
    return {part: times[part] for part in failing}


def repairable(
    question: Question, times: Mapping[int, Given], named: RingChoice, budget: Budget
) -> tuple[Instance[Any], dict[int, Any]]:
    """The instance, in a ring that holds the repair times too, and the failure frequency of each part.

    That is q / MTTR: in the steady state the part fails, and is repaired, so often in a unit of time.
    """
    chances = _probabilities(question)
    pairs = {(id(chances[part]), id(time)): (chances[part], time) for part, time in times.items()}
    ring = choose_ring(named, [*(question.probabilities or ()), *times.values()], budget)
    if ring.in_polynomials:
        # Polynomials do not divide, so the quotients come first, and a reciprocal becomes a variable.
        with interruptible(budget):
            quotients = {key: _quotient(*pair) for key, pair in pairs.items()}
        extra = [Given(quotient, None, False) for quotient in quotients.values()]
        ring = choose_ring("symbolic", [*(question.probabilities or ()), *extra], budget)
        found = {key: ring.convert(quotient) for key, quotient in quotients.items()}
    else:
        found = {}
        for key, (chance, time) in watched(pairs.items(), budget.check):
            mttr = ring.convert(time.value) if ring.in_doubles else ring.with_complement(time)[0]
            if (inverse := ring.invert(mttr)) is None:
                raise InputError(
                    f"The ring cannot divide by the repair time {time.value}. A ring of your own needs `/` "
                    "or inverse(x)."
                )
            found[key] = ring.chance(chance).fails * inverse
    by_part = {part: found[id(chances[part]), id(time)] for part, time in times.items()}
    return question.instance(ring, budget), by_part


def check_for_underflow(frequency: object, works: object, fails: object) -> None:
    """Warn of a frequency that floats cannot hold. It is truly 0 only if the state never changes."""
    if isinstance(frequency, float) and FLOAT.underflows(frequency) and works and fails:
        warn_of_underflow("The frequency of outages")


def mean_time(share: Any, frequency: object, ring: Arithmetic[Any]) -> object:
    """The mean length of a stay in a state that has this share of the time: 0 if the state never occurs."""
    share = float(share) if ring.in_doubles else share
    if surely_equal(share, ring.result(ring.zero)):
        return share
    quotient = ratio(share, frequency)
    if quotient is None and (inverse := ring.invert(frequency)) is not None:
        return share * inverse
    return quotient


def _probabilities(question: Question) -> dict[int, Given]:
    if question.probabilities is None:
        question.instance()  # raises the usual error
    assert question.probabilities is not None
    return probabilities_by_part(question.problem, question.probabilities)


def _typed(given: object, name: str) -> object:
    """A text such as "12h" is one time for all. Any other text names an attribute."""
    number, unit = units.split(given) if isinstance(given, str) else (None, None)
    return checked(given, name, _time).value if unit and rational(number) is not None else given


def _time(value: Any) -> Given:
    """A checked time. The ValueError completes the sentence "mttr is ..."."""
    if isinstance(value, str):
        hours = repair_time(value).hours
        return Given(hours, hours, of_failure=False)
    exact = rational(value)
    if exact is None and is_expression(value):
        if value.is_nonpositive or value.is_finite is False or (value.is_number and not value.is_real):
            raise ValueError(f"{value}, not a time above 0.")
    elif exact is None and isinstance(value, bytes | list | tuple | set | numbers.Real):
        raise ValueError(f"{value!r}, not a finite number.")
    elif exact is not None and exact < 0:
        raise ValueError(f"{value}, below 0.")
    return Given(value, exact, of_failure=False)


def _quotient(chance: Given, time: Given) -> object:
    import sympy

    value, mttr = (one.value if one.exact is None else to_sympy(mpq(one.exact)) for one in (chance, time))
    quotient = (value if chance.of_failure else 1 - value) / mttr
    return quotient if mttr.is_Atom else sympy.cancel(quotient)
