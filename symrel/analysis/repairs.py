"""The mean times to repair a question's parts, and how often each part then fails."""

import numbers
from collections.abc import Callable, Mapping
from typing import Any

from gmpy2 import mpq

from symrel.errors import InputError
from symrel.formats import units
from symrel.formats.quantities import repair_time
from symrel.model.pose import Question
from symrel.model.problem import Instance
from symrel.model.values import checked, edge_values, vertex_values
from symrel.numerals import rational
from symrel.rings.arithmetic import Form
from symrel.rings.choice import choose_ring
from symrel.rings.ring import Given
from symrel.rings.symbolic import is_expression, to_sympy
from symrel.runtime.budget import Budget
from symrel.runtime.interruption import interruptible
from symrel.runtime.watched import watched


def with_flows(
    question: Question, keywords: Mapping[str, Any], budget: Budget
) -> tuple[Instance[Any], dict[int, Any]]:
    """The instance, in a ring that holds the repair times too, and the flow of each part that can fail.

    A part's *flow* is q / MTTR: in the steady state it fails, and is repaired, that often in a unit of time.
    The keywords are `ring`, `mttr`, `node_mttr` and `risks`.
    """
    if question.probabilities is None:
        question.instance()  # raises the usual error
    chances = _of_failing_parts(question)
    times = _repair_times(question, chances, keywords, budget.check)
    pairs = {(id(chances[part]), id(time)): (chances[part], time) for part, time in times.items()}
    ring = choose_ring(keywords.get("ring"), [*(question.probabilities or ()), *times.values()], budget)
    if ring.form is Form.POLYNOMIAL:
        # Polynomials do not divide, so the flows are worked out first, and a reciprocal becomes a variable.
        with interruptible(budget):
            quotients = {key: _quotient(*pair) for key, pair in pairs.items()}
        extra = [Given(flow, None, False) for flow in quotients.values()]
        ring = choose_ring("symbolic", [*(question.probabilities or ()), *extra], budget)
        flows = {key: ring.convert(flow) for key, flow in quotients.items()}
    else:
        flows = {}
        for key, (chance, time) in watched(pairs.items(), budget.check):
            mttr = ring.convert(time.value) if ring.form is Form.DOUBLE else ring.with_complement(time)[0]
            if (rate := ring.invert(mttr)) is None:
                raise InputError(
                    f"The ring cannot divide by the repair time {time.value}. A ring of your own needs `/` "
                    "or inverse(x)."
                )
            flows[key] = ring.chance(chance).fails * rate
    return question.instance(ring, budget), {
        part: flows[id(chances[part]), id(t)] for part, t in times.items()
    }


def _of_failing_parts(question: Question) -> dict[int, Given]:
    """The probability of each part, but for those that are certain to work."""
    problem, given = question.problem, question.probabilities
    assert given is not None
    chances = dict(enumerate(given.edges or ()))
    chances |= {problem.vertex_part(v): one for v, one in given.vertices.items()}
    chances |= {problem.risk_part(i): one for i, one in enumerate(given.risks)}
    return {part: one for part, one in chances.items() if one.exact != (0 if one.of_failure else 1)}


def _repair_times(
    question: Question, chances: Mapping[int, Given], keywords: Mapping[str, Any], check: Callable[[], None]
) -> dict[int, Given]:
    problem, labels = question.problem, question.labels
    times: dict[int, Given | None] = {}
    if (on_edges := _typed(keywords.get("mttr"), "mttr")) is not None:
        times |= enumerate(edge_values(labels, on_edges, "mttr", _time, check, required=False))
    if (on_vertices := _typed(keywords.get("node_mttr"), "node_mttr")) is not None:
        found = vertex_values(labels, on_vertices, "node_mttr", _time, check)
        times |= {problem.vertex_part(v): time for v, time in found.items()}
    for i, (name, risk) in enumerate(zip(question.risk_names, keywords.get("risks") or (), strict=True)):
        if risk.mttr is not None:
            times[problem.risk_part(i)] = checked(risk.mttr, f"mttr of the risk {name!r}", _time)
    needed = {}
    for part in chances:
        if (time := times.get(part)) is None or time.exact == 0:
            keyword, name = _described(question, part)
            fault = f"has no value for {name}" if time is None else f"of {name} is 0"
            raise InputError(f"{keyword} {fault}. A part that can fail needs a mean time to repair above 0.")
        needed[part] = time
    return needed


def _described(question: Question, part: int) -> tuple[str, str]:
    """The keyword that holds a part's repair time, and the part's name."""
    problem, labels = question.problem, question.labels
    if part < len(problem.edges):
        return "mttr", f"the edge {labels.edges[part]!r}"
    if part < problem.risk_part(0):
        return "node_mttr", f"the vertex {labels.vertices[part - problem.vertex_part(0)]!r}"
    return "mttr", f"the risk {question.risk_names[part - problem.risk_part(0)]!r}"


def _typed(given: Any, keyword: str) -> Any:
    """A text such as "12h" is one time for all. Any other text names an attribute."""
    number, unit = units.split(given) if isinstance(given, str) else (None, None)
    return checked(given, keyword, _time).value if unit and rational(number) is not None else given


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


def _quotient(chance: Given, time: Given) -> Any:
    import sympy

    value, mttr = (one.value if one.exact is None else to_sympy(mpq(one.exact)) for one in (chance, time))
    flow = (value if chance.of_failure else 1 - value) / mttr
    return flow if mttr.is_Atom else sympy.cancel(flow)
