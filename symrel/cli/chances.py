"""From the flags that give probabilities and repair times to the library's keywords. None is evaluated."""

import re
import sys
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import click
from gmpy2 import mpq

from symrel import Risk, formats
from symrel.cli.figures import some
from symrel.cli.messages import note, spelt, warn
from symrel.cli.options import Flags
from symrel.cli.reading import read_risks
from symrel.errors import InputError, suggestion
from symrel.formats import quantities
from symrel.formats.names import Kind, find_attribute, vertex_names
from symrel.model.keywords import Graph
from symrel.model.values import checked
from symrel.notation import is_expression
from symrel.numerals import EXPONENT_DIGITS, has_long_exponent, parse_number

KEYWORDS = ("p", "q", "node_p", "node_q", "risks")
TIMES = ("mttr", "node_mttr")

Lengths = Mapping[Any, mpq]  # by edge
Symbols = Mapping[str, object]  # sympy's, by name

_SYMBOL = re.compile(r"[^\W\d_]\w*")


def symbol_name(name: str) -> str:
    """A name that stays one symbol in a formula."""
    if not _SYMBOL.fullmatch(name):
        raise InputError(f"--symbol {name!r} is not a name. Give one letter or word for each --symbol.")
    return name


def probability(text: str, flag: str) -> mpq | None:
    """A typed number from 0 to 1; None if the text is no number."""
    return None if parse_number(text) is None else checked(text, flag, quantities.probability)


def lengths(graph: Graph, text: str, flag: str) -> Lengths:
    """A typed length: one number for all edges, or a column."""
    if parse_number(text) is None:
        return formats.lengths(graph, _column(graph, text, flag, "edge", ()))
    return dict.fromkeys(graph.edges, checked(text, flag, quantities.amount))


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

    return sympy.Symbol(symbol_name(name))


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
    is_time_alone = given not in (None, mtbf) and _takes_repairs(flags)
    if (
        (flags[mtbf] is None) != (flags[mttr] is None)
        and not is_time_alone
        and not _has_own_chances(graph, flags, of)
    ):
        if flags[mtbf] is None and _takes_repairs(flags):
            raise InputError(f"{spelt(mttr)} needs {spelt(p)}, {spelt(q)} or {spelt(mtbf)} beside it.")
        raise InputError(f"{spelt(mtbf)} and {spelt(mttr)} go together. Give both.")
    if given == mtbf:
        return {q: formats.failure_from_repair(graph, flags[mtbf], flags[mttr], of=of)}
    return {given: _value(graph, flags[given], spelt(given), of, symbols)} if given else {}


def _has_own_chances(graph: Graph, flags: Flags, of: Kind) -> bool:
    """Whether --mttr can go with the probabilities in the file itself."""
    is_relnet = of == "edge" and formats.origin(graph).format == "relnet"
    return is_relnet and flags["mtbf"] is None and _takes_repairs(flags)


def at_most_one(flags: Flags, *names: str) -> str | None:
    """Which of some flags that exclude each other is given."""
    given = [name for name in names if flags[name] not in (None, False)]
    if len(given) > 1:
        raise InputError(f"Both {spelt(given[0])} and {spelt(given[1])} are given. Give one of them.")
    return given[0] if given else None


def _value(graph: Graph, text: str, flag: str, of: Kind, symbols: Symbols) -> object:
    """A number, a declared symbol, or a column, whose cells may be declared symbols too."""
    if (number := probability(text, flag)) is not None:
        return number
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
    kinds: dict[str, Kind] = {"mttr": "edge", "node_mttr": "vertex"}
    for keyword, of in kinds.items():
        if (text := flags[keyword]) in symbols:
            keywords[keyword] = symbols[text]
        elif text is not None:
            keywords[keyword] = formats.repair_hours(graph, text, of)
            if not quantities.states_time_unit(graph, text, of) and (of == "vertex" or flags["rate"] is None):
                note(f"{spelt(keyword)} states no unit, so it is read as hours.")
    if (text := flags["risk_mttr"]) is None:
        return keywords
    if not risks:
        warn("--risk-mttr applies to --risks, and is ignored.")
        return keywords
    hours = symbols[text] if text in symbols else checked(text, "--risk-mttr", quantities.repair_time).hours
    return keywords | {"risks": [replace(risk, mttr=hours) if risk.mttr is None else risk for risk in risks]}
