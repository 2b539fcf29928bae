"""`recurrence`: the recurrence of a family, and what follows from it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import click
import networkx as nx

import symrel
from symrel import catalog
from symrel.catalog.families import is_family_name, written_vertex
from symrel.cli import chances, figures, limits, options
from symrel.cli.messages import warn
from symrel.cli.options import CHANCES, EXACT, LIMITS, NETWORK, SHAPE, STYLES, SYMBOLS, Flag, Flags, own
from symrel.cli.output import show, style
from symrel.cli.reading import is_built_in, read_graph
from symrel.errors import InputError
from symrel.families.result import as_text
from symrel.formats.names import vertex_names
from symrel.model.keywords import Graph
from symrel.notation import in_latex, is_expression
from symrel.table import Table

_WORKS = "When the network works"
_FAMILY = (
    click.Argument(["network"], metavar="FAMILY"),
    own("--cyclic", "Count positions modulo n."),
    own(
        "-n --member N",
        "Also the reliability and the unreliability of this member.",
        type=click.IntRange(min=1),
        multiple=True,
        dest="members",
    ),
    own("--generating-function", "Also the sum of R(n) z^n."),
    own("--closed-form", "Also R(n) as a sum of powers."),
)
_SHARED = ("terminals", "source", "survivors", "length", "p", "q", "node_p", "node_q")
_QUESTION = (
    Flag(_WORKS, "-D --diameter LIMIT", "The longest path allowed, for all n.", options.length_or_none),
    Flag(_WORKS, "--slack LENGTH", "The length allowed beyond the shortest path.", options.length_or_none),
    *(flag for flag in (*SHAPE, *CHANCES) if flag.name in _SHARED),
    *options.unlisted(flag for flag in SHAPE if flag.name == "at_least"),
)
_SIDES = {"growth": r"\limsup R_n^{1/n}", "generating function": r"\sum_n R_n z^n", "closed form": "R_n"}


@options.subcommand(_FAMILY, _QUESTION, SYMBOLS, NETWORK[1:], LIMITS, EXACT, STYLES)
def recurrence(flags: Flags) -> None:
    """The shortest linear recurrence in n of R(n), the reliability of member n of FAMILY.

    FAMILY is a built-in name, or a file that holds its pattern. A vertex is written POSITION:NAME, as in
    0:a; any other vertex is a hub. In a terminal, -1:a is the last a, and *:a is every a. Without a
    probability, each edge works with the probability p.
    """
    with limits.reading_within_limits(flags):
        family, keywords = _read_family(defaultdict(lambda: None, flags))
    terminals = [written_vertex(family, typed, "terminal") for typed in flags["terminals"]]
    sources = [written_vertex(family, typed, "source") for typed in flags["source"]]
    keywords["source"] = sources if len(sources) > 1 else next(iter(sources), None)
    keywords |= {name: flags[name] for name in ("survivors", "at_least", "diameter", "slack")}
    result = limits.ask(flags, symrel.recurrence, family, terminals or None, **keywords)
    derived = dict(_derived(result, flags, is_numeric=keywords.get("ring") in ("float", "exact")))
    rows = [row._asdict() for row in result] + [{"name": name, "value": x} for name, x in derived.items()]
    data = {"order": result.order, "start": result.start, "coefficients": result.coefficients}
    members = [
        {"n": n, "reliability": derived[f"R({n})"], "unreliability": derived[f"U({n})"]}
        for n in flags["members"]
    ]
    data |= {"initial": result.initial, "members": members}
    data |= {name.replace(" ", "_"): derived[name] for name in _SIDES if name in derived}
    terms = [f"c{i} R(n-{i})" for i in range(1, result.order + 1)] or ["0"]
    terms = terms if len(terms) <= 3 else [*terms[:2], "...", terms[-1]]
    facts = {"recurrence": f"R(n) = {' + '.join(terms)} for n >= {result.start}"}
    if style() == "text":  # a long formula is slow to write
        facts |= {row["name"]: _text(row["value"]) for row in rows if row["name"] != "start"}

    def latex() -> str:
        sides = [(f"R_{{{n}}}", value) for n, value in result.initial.items()]
        sides += [(_SIDES.get(name) or f"{name[0]}_{{{name[2:-1]}}}", x) for name, x in derived.items()]
        return "\n\n".join([result.latex(), *(f"{side} = {in_latex(value)}" for side, value in sides)])

    show(data, Table(("name", "value"), rows, shown=()), facts=facts, latex=latex)


recurrence.epilog = f"The built-in families are {', '.join(catalog.FAMILIES)}.\n\n{recurrence.epilog}"


def _read_family(flags: Flags) -> tuple[symrel.Family, dict[str, Any]]:
    """The family, and the keywords for its probabilities and lengths."""
    graph, cyclic = _pattern(flags)
    length = None if flags["length"] is None else chances.lengths(graph, flags["length"], "--length")
    keywords = chances.chance_keywords(graph, flags, length) | {"length": length}
    if not keywords.keys() & set(chances.KEYWORDS):
        del keywords["ring"]
    # A value for each part becomes the only attribute of that name, which carries over to the members.
    pattern = type(graph)()
    pattern.add_nodes_from(graph)
    pattern.add_edges_from(graph.edges)
    for name, values in keywords.items():
        if isinstance(values, Mapping):
            parts = pattern.nodes if name.startswith("node_") else pattern.edges
            for part, value in values.items():
                parts[part][name] = value
            keywords[name] = name
    try:
        return catalog.written_family(nx.relabel_nodes(pattern, vertex_names(graph)), cyclic), keywords
    except InputError as fault:
        raise InputError(f"{flags['network']}: {fault}") from None


def _pattern(flags: Flags) -> tuple[Graph, bool]:
    name = flags["network"]
    if not is_built_in(name, "family", is_family_name(name), catalog.FAMILIES):
        return read_graph(flags), flags["cyclic"]
    for flag in NETWORK[1:]:
        if flags[flag.name or ""]:
            warn(f"{flag.opts[0]} does not apply to a built-in family, and is ignored.")
    family = catalog.family(name)
    return family.pattern, family.cyclic or flags["cyclic"]


def _derived(result: symrel.Recurrence, flags: Flags, is_numeric: bool) -> Iterator[tuple[str, object]]:
    def in_time(function: Callable[..., object], argument: object) -> object:
        with limits.time_left(flags) as timeout:
            return function(argument, timeout=timeout)

    def unused(name: str) -> str:
        return unused(name + "_") if name in flags["symbols"] else name

    for n in flags["members"]:
        yield f"R({n})", in_time(result, n)
        yield f"U({n})", in_time(result.unreliability, n)
    if is_numeric:
        yield "growth", result.growth()
    if flags["generating_function"]:
        yield "generating function", result.generating_function(unused("z"))
    if flags["closed_form"]:
        yield "closed form", in_time(result.closed_form, unused("n"))


def _text(value: object) -> str:
    return as_text(value) if is_expression(value) else figures.whole(value)
