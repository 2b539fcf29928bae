"""From the flags that give probabilities and repair times to the library's keywords. None is evaluated."""

import sys
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import click
from gmpy2 import mpq

from symrel import Risk, formats
from symrel.cli.messages import note, spelt, warn
from symrel.cli.options import Flags, at_most_one
from symrel.cli.reading import read_risks
from symrel.errors import InputError, suggestion
from symrel.formats import quantities
from symrel.formats.names import Kind, find_attribute, vertex_names
from symrel.model.keywords import Graph
from symrel.model.values import checked
from symrel.notation import is_expression
from symrel.numerals import EXPONENT_DIGITS, has_long_exponent, parse_number
from symrel.printable import some

KEYWORDS = ("p", "q", "node_p", "node_q", "risks")
TIMES = ("mttr", "node_mttr")

Lengths = Mapping[Any, mpq]  # by edge
Symbols = Mapping[str, object]  # sympy's, by name


def lengths(graph: Graph, text: str, flag: str) -> Lengths:
    """A typed length: one number for all edges, or a column."""
    if parse_number(text) is None:
        return formats.lengths(graph, _column(graph, text, flag, "edge", ()))
    return dict.fromkeys(graph.edges, checked(text, flag, quantities.amount))


def hours(graph: Graph, flags: Flags, name: str) -> Mapping[Any, mpq]:
    """The time that a flag gives each edge, or each vertex if its name starts with "node_"."""
    of: Kind = "vertex" if name.startswith("node_") else "edge"
    if not quantities.states_time_unit(graph, flags[name], of):
        note(f"{spelt(name)} states no unit, so it is read as hours.")
    return formats.repair_hours(graph, flags[name], of)


def chance_keywords(graph: Graph, flags: Flags, length: Lengths | None) -> dict[str, Any]:
    """`ring`, and those of `KEYWORDS` that the flags or the file give. Some commands get repair times too."""
    symbols = {name: _symbol(name) for name in flags.get("symbols", ())}
    keywords = _on_edges(graph, flags, length, symbols) | _on_vertices(graph, flags, symbols)
    if (risks := read_risks(graph, flags)) is not None:
        keywords["risks"] = risks
    if not keywords and len(symbols) == 1:
        (keywords["p"],) = symbols.values()
        note(f"Each edge works with probability {keywords['p']}.")
    elif formats.origin(graph).format == "relnet" and not keywords.keys() & {"p", "q"}:
        keywords["p"] = formats.probabilities(graph, graph.graph["p"])
        note("The probabilities are the file's own.")
    given = [x for one in keywords.values() for x in (one.values() if isinstance(one, Mapping) else [one])]
    if _takes_repairs(flags):
        keywords |= _repairs(graph, flags, symbols, risks)
    times = [*map(keywords.get, TIMES), *(risk.mttr for risk in keywords.get("risks", ()))]
    expressions = set(filter(is_expression, given + times))
    unused = [name for name, symbol in symbols.items() if symbol not in expressions]
    if unused:
        warn(f"No probability uses the symbol {', '.join(unused)}.")
    return keywords | {"ring": "symbolic" if len(unused) < len(symbols) else _numeric_ring(flags, given)}


def _numeric_ring(flags: Flags, given: Iterable[Any]) -> str:
    """Floats, unless fractions are asked for or a float would take a probability for 0."""
    if flags.get("exact"):
        return "exact"
    numbers = {x for one in given for x in ([risk.q for risk in one] if isinstance(one, list) else [one])}
    if "exact" not in flags or not any(0 < min(x, 1 - x) < sys.float_info.min for x in numbers):
        return "float"
    note("A probability is below the smallest float, so the result is computed as with --exact.")
    click.get_current_context().meta["in place of floats"] = True
    return "exact"


def _symbol(name: str) -> object:
    import sympy

    return sympy.Symbol(name)


def _on_edges(graph: Graph, flags: Flags, length: Lengths | None, symbols: Symbols) -> dict[str, Any]:
    if flags["rate"] is None:
        if flags["rate_per"] is not None:
            raise InputError("--rate-per needs --rate.")
        return _on_parts(graph, flags, "", symbols)
    at_most_one(flags, "p", "q", "mtbf", "rate")
    if flags["rate_per"] is not None:
        length = lengths(graph, flags["rate_per"], "--rate-per")
    with_repair = "failures a year, unless its column names a unit, and an --mttr without one as hours,"
    meaning = "the unavailability" if flags["mttr"] is None else with_repair
    note(f"--rate is read as {meaning} for each {'edge' if length is None else 'unit of length'}.")
    may_be_for_a_bound = flags["diameter"] or flags.get("stretch") or parse_number(flags["rate"]) is None
    if length is not None and flags["rate_per"] is None and may_be_for_a_bound:
        warn(
            "--rate is multiplied by each edge's length. If it is a rate for each link, and --length is only "
            "for a bound, add --rate-per 1. To keep this reading, name the lengths with --rate-per too."
        )
    return {"q": formats.failure_from_rate(graph, flags["rate"], flags["mttr"], length)}


def _on_vertices(graph: Graph, flags: Flags, symbols: Symbols) -> dict[str, Any]:
    keywords = _on_parts(graph, flags, "node_", symbols)
    for values in keywords.values():
        if isinstance(values, Mapping) and len(values) < len(graph):
            perfect = [name for vertex, name in vertex_names(graph).items() if vertex not in values]
            note(f"Vertices without a value never fail: {some(perfect)}.")
    return keywords


def _on_parts(graph: Graph, flags: Flags, prefix: str, symbols: Symbols) -> dict[str, Any]:
    """The probability of the edges, or with the prefix "node_" of the vertices."""
    p, q, mtbf, mttr = (prefix + name for name in ("p", "q", "mtbf", "mttr"))
    of: Kind = "vertex" if prefix else "edge"
    given = at_most_one(flags, p, q, mtbf)
    has_chances = given is not None or (of == "edge" and formats.origin(graph).format == "relnet")
    if flags[mttr] is not None and given != mtbf and _takes_repairs(flags):
        if not has_chances:
            raise InputError(f"{spelt(mttr)} needs {spelt(p)}, {spelt(q)} or {spelt(mtbf)} beside it.")
    elif (flags[mtbf] is None) != (flags[mttr] is None):
        raise InputError(f"{spelt(mtbf)} and {spelt(mttr)} go together. Give both.")
    if given == mtbf:
        return {q: formats.failure_from_repair(graph, flags[mtbf], flags[mttr], of=of)}
    return {given: _value(graph, flags[given], spelt(given), of, symbols)} if given else {}


def _value(graph: Graph, text: str, flag: str, of: Kind, symbols: Symbols) -> object:
    """A number, a declared symbol, or a column, whose cells may be declared symbols too."""
    if parse_number(text) is not None:
        return checked(text, flag, quantities.probability)
    if text in symbols:
        return symbols[text]
    column = _column(graph, text, flag, of, symbols)
    cells = graph.edges if of == "edge" else graph.nodes
    symbolic = {part: symbols[cell] for part in cells if (cell := str(cells[part].get(column))) in symbols}
    for part in symbolic:
        cells[part][column] = 1  # so that the other cells are checked as numbers, with their lines
    return formats.probabilities(graph, column, of) | symbolic


def _column(graph: Graph, text: str, flag: str, of: Kind, symbols: Iterable[str]) -> str:
    try:
        return find_attribute(graph, text, of)
    except InputError as fault:
        if parse_number(text.replace(",", ".")) is not None:
            raise InputError(f"{flag} is {text}. Write a number with a decimal point and no comma.") from None
        if has_long_exponent(text):
            raise InputError(f"{flag} is {text}. An exponent has at most {EXPONENT_DIGITS} digits.") from None
        may_be_symbol = len(text) == 1 and flag not in ("--length", "--rate-per")
        hint = suggestion(text, symbols) or (" A symbol needs --symbol." if may_be_symbol else "")
        raise InputError(f"{flag} {text!r} is not a number. {fault}{hint}") from None


def _takes_repairs(flags: Flags) -> bool:
    """Whether the command has a use for repair times beyond the probabilities that they give."""
    return "risk_mttr" in flags


def _repairs(graph: Graph, flags: Flags, symbols: Symbols, risks: list[Risk] | None) -> dict[str, object]:
    """`mttr`, `node_mttr` and `risks`, as far as the flags give or change them. All times are in hours."""
    keywords: dict[str, object] = {}
    for keyword in TIMES:
        if (text := flags[keyword]) in symbols:
            keywords[keyword] = symbols[text]
        elif text is not None:
            is_told = keyword == "mttr" and flags["rate"] is not None  # by the note on --rate
            keywords[keyword] = formats.repair_hours(graph, text) if is_told else hours(graph, flags, keyword)
    if (text := flags["risk_mttr"]) is None:
        return keywords
    if not risks:
        warn("--risk-mttr applies to --risks, and is ignored.")
        return keywords
    time = symbols[text] if text in symbols else checked(text, "--risk-mttr", quantities.repair_time).hours
    return keywords | {"risks": [replace(risk, mttr=time) if risk.mttr is None else risk for risk in risks]}
