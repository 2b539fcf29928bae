"""Probabilities and lengths, given as one value for all, a mapping, or the name of an attribute."""

import math
import numbers
import sys
from collections.abc import Callable, Hashable, Iterable, Mapping
from decimal import Decimal
from typing import Any, TypeGuard, TypeVar

from gmpy2 import mpq

from symrel.errors import InputError, suggestion
from symrel.model.labels import Attributes, Labels
from symrel.numerals import parse_number, rational
from symrel.rings.own import is_library_element
from symrel.rings.ring import Given, no_check, surely_equal
from symrel.rings.symbolic import is_expression
from symrel.runtime.watched import watched

V = TypeVar("V")
Raw = TypeVar("Raw")


def one_of(works: V, fails: V, keywords: tuple[str, str]) -> tuple[V, str, bool]:
    """Whichever of p and q was given: its value, its keyword, and whether it speaks of failure."""
    if works is not None and fails is not None:
        raise InputError(f"Both {keywords[0]} and {keywords[1]} are given. Give one of them.")
    return (works, keywords[0], False) if fails is None else (fails, keywords[1], True)


def probability(value: Any, of_failure: bool, in_range: bool = True) -> Given:
    """A checked probability. The ValueError completes the sentence "p is ...".

    Without `in_range` it may be any number, as a residue or a point of the complex plane is.
    """
    size = exact = rational(value)
    if exact is None and is_expression(value) and value.is_number and in_range:
        size = rational(value.evalf(50))
        if size is None:
            raise ValueError(f"{value}, not a real number.")
    if size is None:
        # Anything else may be an element of the caller's own ring, such as an interval.
        not_finite = isinstance(value, numbers.Real) and (value != value or abs(value) == math.inf)
        if not_finite or isinstance(value, str | bytes | Decimal | list | tuple | set):
            raise ValueError(f"{value!r}, not a number from 0 to 1.")
        if in_range and isinstance(value, complex):
            raise ValueError(f"{value!r}, not a number from 0 to 1. For a complex value, give ring=complex.")
    elif in_range:
        if size < 0:
            raise ValueError(f"{value}, below 0.")
        at_most_one(size, value)
    return Given(value, exact, of_failure)


def at_most_one(size: mpq, written: object) -> mpq:
    """A number that may be a probability. One up to 100 was probably meant as a percentage."""
    if size > 100 or (size > 1 and "%" in str(written)):
        raise ValueError(f"{written}, above 1.")
    if size > 1:
        raise ValueError(f"{written}, above 1. Write {float(size / 100):.15g} or {float(size):.15g}%.")
    return size


def length_of(value: object) -> mpq:
    """A checked length. The ValueError completes the sentence "length is ..."."""
    exact = rational(value)
    if exact is None:
        raise ValueError(f"{value!r}, not a finite number.")
    if exact < 0:
        raise ValueError(f"{value}, below 0.")
    return exact


def checked(value: Raw, place: str, check: Callable[[Raw], V]) -> V:
    """One value through its check, with the place named if it is wrong."""
    try:
        return check(value)
    except ValueError as fault:
        raise InputError(f"{place} is {fault}") from None


def is_mapping(given: object) -> TypeGuard[Mapping[Hashable, object]]:
    """Whether a keyword holds a value for each name. sympy's polynomials are dicts too, but are one value."""
    return (isinstance(given, Mapping) and not is_library_element(given)) or is_series(given)


def is_series(given: object) -> bool:
    """Whether something is a pandas Series. It never loads pandas."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(given, pandas.Series)


def names_attribute(given: object, data: Attributes) -> TypeGuard[str]:
    """Whether a keyword is the name of an attribute. Text such as "99.9%" is a value, unless it is a name."""
    return isinstance(given, str) and (parse_number(given) is None or any(given in one for one in data))


def edge_values(
    labels: Labels,
    given: object,
    keyword: str,
    read: Callable[[object], V],
    check: Callable[[], None] = no_check,
    required: bool = True,
) -> list[Any]:
    """A checked value for every edge. Unless one is `required`, an edge without a value gets None."""
    if names_attribute(given, labels.edge_data):
        found = _attribute(labels.edge_data, given, keyword, "edge")
        keyword = f"{keyword} (attribute {given!r})"
    elif is_mapping(given):
        found = _by_edge(labels, watched(given.items(), check), keyword)
    else:
        return [checked(given, keyword, read)] * len(labels.edges)
    for i, edge in enumerate(watched(labels.edges, check)):
        if _is_missing(found.get(i)):
            if required:
                raise InputError(f"{keyword} has no value for the edge {edge!r}.")
            found.pop(i, None)
    values = _read_each(found, read, lambda i: f"{keyword} of the edge {labels.edges[i]!r}", check)
    return list(map(values.get, range(len(labels.edges))))


def vertex_values(
    labels: Labels,
    given: object,
    keyword: str,
    read: Callable[[object], V],
    check: Callable[[], None] = no_check,
) -> dict[int, V]:
    """A checked value for each vertex that has one."""
    if names_attribute(given, labels.vertex_data):
        found = _attribute(labels.vertex_data, given, keyword, "vertex")
    elif is_mapping(given):
        found = {}
        for name, value in watched(given.items(), check):
            earlier = found.setdefault(labels.vertex(name, keyword), value)
            if earlier is not value and not surely_equal(earlier, value):
                raise InputError(f"{keyword} gives the vertex {name!r} both {earlier} and {value}.")
    else:
        return dict.fromkeys(range(len(labels.vertices)), checked(given, keyword, read))
    found = {i: value for i, value in watched(found.items(), check) if not _is_missing(value)}
    return _read_each(found, read, lambda i: f"{keyword} of the vertex {labels.vertices[i]!r}", check)


def _is_missing(value: object) -> bool:
    """Whether a value is an empty cell: None, NaN or the NA of pandas."""
    if isinstance(value, float | numbers.Real):
        return bool(value != value)
    return value is None or value is getattr(sys.modules.get("pandas"), "NA", None)


def _read_each(
    found: Mapping[int, object],
    read: Callable[[object], V],
    place: Callable[[int], str],
    check: Callable[[], None],
) -> dict[int, V]:
    """Equal values are read once and share their result, which lets solvers see that they are equal."""
    seen: dict[Hashable, V] = {}
    values = {}
    for i, value in watched(found.items(), check):
        plain = isinstance(value, (float, int, str, numbers.Rational)) or is_expression(value)
        key = (type(value), value) if plain else id(value)
        if key not in seen:
            try:
                seen[key] = read(value)
            except ValueError as fault:
                raise InputError(f"{place(i)} is {fault}") from None
        values[i] = seen[key]
    return values


def _attribute(data: Attributes, name: str, keyword: str, kind: str) -> dict[int, object]:
    found = {i: attributes[name] for i, attributes in enumerate(data) if name in attributes}
    if data and not found:
        known = sorted({str(key) for attributes in data for key in attributes})
        hint = suggestion(name, known) or (f" There are: {', '.join(known)}." if known else "")
        raise InputError(f"{keyword}: no {kind} has the attribute {name!r}.{hint}")
    return found


def _by_edge(labels: Labels, items: Iterable[tuple[Hashable, object]], keyword: str) -> dict[int, object]:
    """A key that names one parallel edge overrides the key that covers them all."""
    has_key: dict[bool, dict[int, object]] = {False: {}, True: {}}
    for name, value in items:
        for i in labels.edges_named(name, keyword):
            earlier = has_key[isinstance(name, tuple) and len(name) > 2].setdefault(i, value)
            if earlier is not value and not surely_equal(earlier, value):
                raise InputError(f"{keyword} gives the edge {labels.edges[i]!r} both {earlier} and {value}.")
    return has_key[False] | has_key[True]
