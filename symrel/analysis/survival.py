"""The survival signature: the structure of a network with several types of parts, apart from their lives."""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Mapping
from typing import Any

from gmpy2 import mpq

from symrel.analysis.counting import count_states, failing_parts
from symrel.errors import InputError
from symrel.model.criteria import Criterion
from symrel.model.keywords import Graph, Number, Sources, Terminals, Values, Workers, public
from symrel.model.labels import Labels
from symrel.model.pose import pose
from symrel.model.values import edge_values, vertex_values
from symrel.runtime.budget import Budget
from symrel.table import Table, Tabular


class SurvivalSignature(dict[tuple[int, ...], mpq], Tabular):
    """The probability that the network works, by the number of working parts of each of the `types`."""

    types: tuple[Hashable, ...] = ()

    def _table(self) -> Table:
        columns, last = [str(name) for name in self.types], "probability"
        while last in columns:
            last += "_"
        return Table([*columns, last], ((*working, chance) for working, chance in self.items()))


@public
def survival_signature(
    graph: Graph,
    terminals: Terminals = None,
    *,
    types: str | Mapping[Any, Hashable],
    failing: str | None = None,
    diameter: Number | None = None,
    length: Values = None,
    source: Sources = None,
    survivors: bool = False,
    at_least: int | None = None,
    criterion: Criterion | None = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> SurvivalSignature:
    """The probability that the network works, given how many parts of each type work.

    `types` is a mapping or the name of an attribute, and the keys of the result count the types in sorted
    order. It gives a type to every edge, or else to the vertices that fail; a vertex without one is
    perfect. `failing`, "edges" or "nodes", says which where both would fit.

    >>> import networkx as nx
    >>> types = {(0, 1): "fibre", (1, 2): "fibre", (0, 2): "radio"}
    >>> survival_signature(nx.cycle_graph(3), [0, 1], types=types)[1, 0]
    mpq(1,2)

    Coolen and Coolen-Maturi, Generalizing the signature to systems with multiple types of components, 2012.
    """
    keywords = dict(locals())
    with Budget.from_keywords(keywords) as budget:
        question = pose(graph, terminals, keywords, budget)
        labels = question.labels
        if not question.problem.criterion.is_monotone:
            raise InputError(
                "A survival signature needs a network that no failure can mend, and with "
                f"{question.problem.criterion} one can. polynomial() counts its working states."
            )
        if not isinstance(types, str | Mapping):
            raise InputError(f"types is {types!r}. Give a mapping, or the name of an attribute.")
        failing = _typed_kind(labels, types) if failing is None else failing
        parts = failing_parts(question.problem, failing)
        if failing == "edges":
            found = dict(enumerate(edge_values(labels, types, "types", _type)))
        else:
            found = vertex_values(labels, types, "types", _type)
        signature = SurvivalSignature()
        signature.types = tuple(_sorted(set(found.values())))
        classes = [[parts[i] for i in found if found[i] == name] for name in signature.types]
        counts = count_states(question.problem, classes, budget)
        sizes = list(map(len, classes))
        for working, count in zip(itertools.product(*(range(n + 1) for n in sizes)), counts, strict=True):
            budget.check()
            signature[working] = mpq(count, math.prod(map(math.comb, sizes, working)))
        return signature


def _typed_kind(labels: Labels, types: str | Mapping[Any, Hashable]) -> str:
    """The edges, unless the types fit only the vertices."""
    if isinstance(types, str):
        on_edges, on_vertices = (
            any(types in one for one in data) for data in (labels.edge_data, labels.vertex_data)
        )
        return "nodes" if on_vertices and not on_edges else "edges"
    return "nodes" if any(key in labels.number for key in types) else "edges"


def _type(name: object) -> Hashable:
    if not isinstance(name, Hashable):
        raise ValueError(f"{name!r}, not a name or a number.")
    return name


def _sorted(names: set[Any]) -> list[Hashable]:
    try:
        return sorted(names)
    except TypeError:
        listed = ", ".join(sorted(map(repr, names)))
        raise InputError(f"The types {listed} cannot be sorted. Give only names or only numbers.") from None
