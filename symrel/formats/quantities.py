"""Probabilities and lengths from attributes, as exact rationals. A bad value is traced to its line."""

import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from datetime import timedelta
from functools import partial
from typing import Any, NamedTuple, TypeAlias, TypeGuard, TypeVar

from gmpy2 import mpq

from symrel.errors import InputError
from symrel.formats import units
from symrel.formats.names import Kind, find_attribute, items, vertex_names
from symrel.formats.provenance import origin
from symrel.formats.scalars import number_hint
from symrel.formats.source import excerpt
from symrel.model.keywords import Graph, Number
from symrel.model.values import at_most_one, checked
from symrel.numerals import rational

V = TypeVar("V")
# One number for all, with or without a unit, or the name of an attribute.
Quantity: TypeAlias = "Number | str"

_CLOCK = re.compile(r"([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9]))?")


class Measure(NamedTuple):
    """An amount, and its unit if one is stated."""

    size: mpq
    unit: str | None

    @property
    def hours(self) -> mpq:
        """A time in hours, which is what one without a unit is taken to be."""
        return self.size * units.HOURS[self.unit or "hours"]


def amount(value: object) -> mpq:
    """A number that is not negative."""
    if value is None:
        raise ValueError("missing.")
    exact = None if isinstance(value, bool) else rational(value)
    if exact is None:
        raise ValueError(f"{excerpt(value)}, not a number.{number_hint(value)}")
    if exact < 0:
        raise ValueError(f"{value}, below 0.")
    return exact


def probability(value: object) -> mpq:
    """An amount of at most 1."""
    return at_most_one(amount(value), value)


def measure(value: object) -> Measure:
    """An amount that a unit may follow."""
    number, unit = units.split(value) if isinstance(value, str) else (value, None)
    return Measure(amount(number), unit)


def repair_time(value: object, column: str = "") -> Measure:
    """A time in its own unit, or else in that of its column. A duration such as 36:30 is in hours."""
    named = units.of_column(column)
    if isinstance(value, timedelta):
        return Measure(amount(mpq(value // timedelta(microseconds=1), 3600 * 10**6)), "hours")
    if (clock := _CLOCK.fullmatch(str(value))) and (clock[3] or named in (None, "hours")):
        return Measure(sum(mpq(int(part), 60**i) for i, part in enumerate(clock.groups("0"))), "hours")
    size, unit = measure(value)
    if unit is not None and unit not in units.HOURS:
        raise ValueError(f"{excerpt(value)}, but its unit must be one of {', '.join(units.HOURS)}.")
    return Measure(size, unit or (named if named in units.HOURS else None))


def lifetime(value: object, column: str = "") -> Measure:
    """A time above 0."""
    time = repair_time(value, column)
    if not time.size:
        raise ValueError("0, but it must be above 0.")
    return time


def downtime_share(up: Measure, down: Measure) -> mpq:
    """The share of all time that is spent down. Two times without a unit are in the same one."""
    for name, time, other_name, other in (("MTBF", up, "MTTR", down), ("MTTR", down, "MTBF", up)):
        if time.unit not in (None, "hours") and other.unit is None:
            raise InputError(
                f"The {name} is in {time.unit}, and the {other_name} has no unit. "
                f"Give it one, as in 12h or 5years, or in its column's name: '{other_name} (hours)'."
            )
    return down.hours / (up.hours + down.hours)


def probabilities(graph: Graph, column: str, of: Kind = "edge") -> dict[Any, mpq]:
    """An attribute as probabilities. Every edge must have one; a vertex need not.

    >>> import networkx as nx
    >>> probabilities(nx.Graph([(0, 1, {"Availability": "99.9%"})]), "availability")
    {(0, 1): mpq(999,1000)}
    """
    return _column(graph, column, of, probability)


def lengths(graph: Graph, column: str, *, edges: Iterable[Hashable] | None = None) -> dict[Any, mpq]:
    """An attribute of all edges, or of these, as lengths. All values may end in one unit: "1250 km".

    >>> import networkx as nx
    >>> lengths(nx.Graph([(0, 1, {"km": 0.1})]), "km")
    {(0, 1): mpq(1,10)}
    """
    found = _column(graph, column, "edge", measure, edges)
    stated = [(edge, unit) for edge, (_, unit) in found.items() if unit]
    for edge, unit in stated:
        if unit != stated[0][1]:
            message = f"{column} is in {unit} here, and in {stated[0][1]} elsewhere."
            raise _fault(graph, edge, "edge", column, f"{message} Give all lengths in one unit.")
    return {edge: size for edge, (size, _) in found.items()}


def length_unit(graph: Graph, column: str) -> str | None:
    """The unit that the values of an attribute state, or else its name."""
    stated = (unit for _, unit in _column(graph, column, "edge", measure).values() if unit)
    return next(stated, None) or units.of_column(find_attribute(graph, column))


def failure_from_repair(graph: Graph, mtbf: Quantity, mttr: Quantity, of: Kind = "edge") -> dict[Any, mpq]:
    """The steady-state probability of being down, MTTR / (MTBF + MTTR), for each edge or vertex.

    The mean working time between failures and the mean time to repair are each a number or the name of an
    attribute. They are in one unit, unless both state theirs, as "12 h" or "MTBF (years)" do. See Barlow and
    Proschan, Statistical Theory of Reliability and Life Testing.

    >>> import networkx as nx
    >>> failure_from_repair(nx.Graph([(0, 1, {"MTBF": 3996})]), "mtbf", 4)
    {(0, 1): mpq(1,1000)}
    """
    up, down = _times(graph, mtbf, "MTBF", of, lifetime), _times(graph, mttr, "MTTR", of, repair_time)
    # A vertex with neither time is perfect, but one with half of its own data is a slip.
    for given, found, name, other in ((mtbf, up, "MTBF", down), (mttr, down, "MTTR", up)):
        for item in found if _is_name(given) else ():
            if item not in other:
                raise _fault(graph, item, of, str(given), f"only the {name} is given. Give both times.")
    return {item: downtime_share(up[item], down[item]) for item in up if item in down}


def repair_hours(graph: Graph, mttr: Quantity, of: Kind = "edge") -> dict[Any, mpq]:
    """The mean time to repair each edge or vertex, in hours, from a time or the name of an attribute.

    A time without a unit is in hours already.

    >>> import networkx as nx
    >>> repair_hours(nx.Graph([(0, 1, {"MTTR (days)": 2})]), "mttr")
    {(0, 1): mpq(48,1)}
    """
    return {item: time.hours for item, time in _times(graph, mttr, "MTTR", of, repair_time).items()}


def states_time_unit(graph: Graph, mttr: Quantity, of: Kind = "edge") -> bool:
    """Whether such a time, or its column, says what unit it is in."""
    return any(time.unit for time in _times(graph, mttr, "MTTR", of, repair_time).values())


def failure_from_rate(
    graph: Graph,
    rate: Quantity,
    mttr: "Quantity | None" = None,
    length: "str | Mapping[Any, Number] | None" = None,
) -> dict[Any, mpq]:
    """The probability that each edge is down, from a rate for each unit of its `length`.

    With `mttr`, in hours unless it states a unit, `rate` counts failures in a working year of 8,760 hours,
    and the result is that of `failure_from_repair`. Without it, `rate` is an unavailability, and the result
    is rate × length. Each is a number or the name of an attribute. `length` is such a name or a mapping;
    without it, the rate is that of the whole edge. An attribute's name may give another period than a year,
    as "rate (1/h)" and "FIT" do.

    >>> import networkx as nx
    >>> graph = nx.Graph([(0, 1, {"km": 200})])
    >>> failure_from_rate(graph, 0.005, mttr=12, length="km")
    {(0, 1): mpq(1,731)}
    """
    rates = _values(graph, rate, "The rate", "edge", amount)
    period = units.period_of_rate(find_attribute(graph, rate)) if _is_name(rate) else None
    if period and mttr is None:
        raise InputError(f"{rate!r} counts failures in a time, and is no unavailability. Give the MTTR too.")
    if length is not None:
        by_edge = length if isinstance(length, Mapping) else lengths(graph, length)
        for edge in rates:
            rates[edge] *= checked(by_edge.get(edge), f"The length of {edge!r}", amount)
    if mttr is not None:
        repairs = _times(graph, mttr, "MTTR", "edge", repair_time)
        down = {edge: rates[edge] * repairs[edge].hours for edge in rates}
        return {edge: hours / (hours + (period or units.HOURS_PER_YEAR)) for edge, hours in down.items()}
    for edge, failure in rates.items():
        if failure > 1:
            hint = "If the rate counts failures a year, give the MTTR too."
            raise _fault(graph, edge, "edge", "", f"the unavailability comes to more than 1. {hint}")
    return rates


def _is_name(given: object) -> TypeGuard[str]:
    return isinstance(given, str) and rational(units.split(given)[0]) is None


def _times(
    graph: Graph, given: Quantity, name: str, of: Kind, check: Callable[..., Measure]
) -> dict[Any, Measure]:
    column = find_attribute(graph, given, of) if _is_name(given) else ""
    times = _values(graph, given, name, of, partial(check, column=column))
    if {time.unit for time in times.values()} - {None, "hours"}:
        for item, time in times.items():
            if time.unit is None:
                raise _fault(graph, item, of, column, f"{column} has no unit here.")
    return times


def _values(graph: Graph, given: Quantity, name: str, of: Kind, check: Callable[[object], V]) -> dict[Any, V]:
    """One number for all, or else an attribute."""
    if _is_name(given):
        return _column(graph, given, of, check)
    return dict.fromkeys(items(graph, of), checked(given, name, check))


def _column(
    graph: Graph, typed: str, of: Kind, check: Callable[[object], V], only: Iterable[Hashable] | None = None
) -> dict[Any, V]:
    name = find_attribute(graph, typed, of)
    parts: Mapping[Any, Mapping[str, object]] = graph.edges if of == "edge" else graph.nodes
    found = {}
    for item, data in parts.items() if only is None else ((item, parts[item]) for item in only):
        if of == "edge" or data.get(name) is not None:
            try:
                found[item] = check(data.get(name))
            except ValueError as fault:
                raise _fault(graph, item, of, name, f"{name} is {fault}") from None
    return found


def _fault(graph: Graph, item: Any, of: Kind, column: str, message: str) -> InputError:
    """The error for a value, with the file and line that it came from, or else its edge or vertex."""
    source, names = origin(graph), vertex_names(graph)
    if of == "vertex":
        place, what = (
            source.vertex_places.get((item, find_attribute(graph, column, of))),
            f"vertex {names[item]}",
        )
    else:
        place, what = source.line_of(item), f"edge from {names[item[0]]} to {names[item[1]]}"
    return InputError(f"{place or (f'{source.name}, {what}' if source.name else f'The {what}')}: {message}")
