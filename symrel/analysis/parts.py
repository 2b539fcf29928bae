"""Values for the parts of a question, such as probabilities or repair times, by the numbers of the parts."""

import math
from collections.abc import Callable, Collection
from typing import TypeVar

from gmpy2 import mpq

from symrel.model.keywords import Keywords
from symrel.model.pose import Probabilities, Question
from symrel.model.problem import Problem
from symrel.model.values import edge_values, vertex_values
from symrel.rings.ring import Given
from symrel.runtime.budget import Budget

V = TypeVar("V")


def probabilities_by_part(problem: Problem, given: Probabilities) -> dict[int, Given]:
    """The probability of each part that was given one."""
    return {
        **dict(enumerate(given.edges or ())),
        **{problem.vertex_part(v): one for v, one in given.vertices.items()},
        **{problem.risk_part(i): one for i, one in enumerate(given.risks)},
    }


def values_by_part(
    question: Question, keywords: Keywords, keyword: str, read: Callable[[object], V], budget: Budget
) -> dict[int, V]:
    """The checked values of a keyword for edges, such as `mttr`, and of that for vertices, `node_mttr`."""
    labels, values = question.labels, dict[int, V]()
    if (given := keywords.get(keyword)) is not None:
        found = edge_values(labels, given, keyword, read, budget.check, required=False)
        values |= {edge: value for edge, value in enumerate(found) if value is not None}
    if (given := keywords.get(twin := f"node_{keyword}")) is not None:
        on_vertices = vertex_values(labels, given, twin, read, budget.check)
        values |= {question.problem.vertex_part(v): value for v, value in on_vertices.items()}
    return values


def common_unit(values: Collection[mpq]) -> mpq:
    """The largest number of which each value is a whole multiple, or 1 if all are 0."""
    return mpq(math.gcd(*(x.numerator for x in values)) or 1, math.lcm(*(x.denominator for x in values)))


def described(question: Question, part: int) -> str:
    """A part as a message names it, such as "the edge ('a', 'b')"."""
    problem, labels = question.problem, question.labels
    if part < len(problem.edges):
        return f"the edge {labels.edges[part]!r}"
    if part < problem.risk_part(0):
        return f"the vertex {labels.vertices[part - problem.vertex_part(0)]!r}"
    return f"the risk {question.risk_names[part - problem.risk_part(0)]!r}"
