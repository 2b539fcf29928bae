"""What `symrel design` and `symrel draw` share: the flags that say what could be built, and the search."""

import time
from collections.abc import Callable, Mapping

from gmpy2 import mpq

import symrel
from symrel import formats
from symrel.cli import chances, figures
from symrel.cli.messages import note, spelt
from symrel.cli.options import Flags, own
from symrel.cli.reading import file_or_stdin
from symrel.cli.request import Request, read_request
from symrel.cli.sites import site_keywords
from symrel.errors import InputError, LimitError
from symrel.formats import quantities
from symrel.formats.names import attribute_names, find_attribute
from symrel.model.keywords import Graph
from symrel.model.labels import EdgeName
from symrel.model.values import checked
from symrel.numerals import parse_number

DESIGN = (
    own("--candidates FILE", "A table of the links that could be built. They may double links."),
    own("--reach LENGTH", "Instead, every missing link up to this length, by the coordinates."),
    own(
        "--cost VALUE",
        "What a candidate link costs. Default: its column 'cost', or else its length, or else 1.",
    ),
    own("--candidate-sources COLUMN", "What it costs to make a vertex a source, if it can be."),
    own("--budget NUMBER", "The most that the design may cost."),
    own("--target VALUE", "Instead, the reliability that it must reach, such as 99.999%."),
    own("--expected-loss", "Lower the expected loss of supply. --weight implies it."),
)
NAMES = tuple(str(flag.name) for flag in DESIGN)

Found = symrel.Design | symrel.DesignFront
Report = Callable[[Request, Found, float], None]  # of the question, what was found, and the seconds


def search(flags: Flags, front: bool, report: Report) -> None:
    """Report the best design, or the `front`. A limit or Ctrl-C ends the command after a report too."""
    if front and flags["target"] is not None:
        raise InputError("A front has no --target. Give --budget, where it ends.")
    chances.at_most_one(flags, "candidates", "reach")
    new: dict[EdgeName, mpq | None] = {}

    def with_candidates(graph: Graph) -> Graph:
        if flags["reach"] is not None:
            columns = [flags[name] for name in ("length", "rate_per", "cost") if _is_column(flags[name])]
            reach = checked(flags["reach"].removesuffix("km"), "--reach", quantities.amount)
            columns = [find_attribute(graph, name) for name in columns]
            graph, lengths = formats.with_nearby_links(graph, reach, columns)
            new.update(lengths)
            filled = f" Their {' and '.join(dict.fromkeys(columns))} is their distance." if columns else ""
            note(f"There are {figures.counted(len(new), 'candidate')} within --reach.{filled}")
        elif flags["candidates"] is not None:
            graph, edges = formats.with_links(
                graph, file_or_stdin(flags["candidates"]), decimal=flags["decimal"]
            )
            new.update(dict.fromkeys(edges))
        elif flags["candidate_sources"] is None:
            note("Every link is a candidate, since neither --candidates nor --reach is given.")
            new.update(dict.fromkeys(graph.edges))
        return graph

    request = read_request(flags, separately=True, extended=with_candidates)
    keywords = {"candidates": list(new), "cost": _costs(request, new)} | _sources(request)
    if flags["budget"] is not None:
        keywords["budget"] = checked(flags["budget"], "--budget", quantities.amount)
    if flags["target"] is not None:
        keywords["target"] = checked(flags["target"], "--target", quantities.probability)
    function: Callable[..., Found] = symrel.design_front if front else symrel.design
    start = time.perf_counter()
    try:
        found, seconds = request.ask(function, "rtol", **keywords)
    except (LimitError, KeyboardInterrupt) as stop:
        if partial := getattr(stop, "partial", None):
            report(request, partial, time.perf_counter() - start)
        raise
    report(request, found, seconds)


def is_about_loss(flags: Flags) -> bool:
    return bool(flags["expected_loss"]) or flags["weight"] is not None


def _is_column(text: str | None) -> bool:
    return text is not None and parse_number(text) is None


def _costs(request: Request, new: Mapping[EdgeName, mpq | None]) -> object:
    graph, given = request.graph, request.flags["cost"]
    if given is not None and not _is_column(given):
        return checked(given, "--cost", quantities.amount)
    if request.flags["reach"] is not None or not new:
        return new
    named = [name for name in attribute_names(graph) if str(name).casefold() == "cost"]
    if given is not None or named:
        return formats.lengths(graph, find_attribute(graph, given or named[0]), edges=list(new))
    lengths = request.shape["length"]
    note(f"Each candidate costs {'1' if lengths is None else 'its length'}. {spelt('cost')} names a column.")
    return 1 if lengths is None else lengths


def _sources(request: Request) -> dict[str, object]:
    """`candidate_sources`, and for the expected loss `source` and `weight`."""
    flags, graph, keywords = request.flags, request.graph, dict[str, object]()
    if flags["candidate_sources"] is not None:
        column = find_attribute(graph, flags["candidate_sources"], "vertex")
        cells = {v: data[column] for v, data in graph.nodes.items() if column in data}
        keywords["candidate_sources"] = {
            v: checked(cell, f"{column} of {request.names[v]}", quantities.amount)
            for v, cell in cells.items()
        }
    has_sources = request.sources or any(data.get("source") is True for data in graph.nodes.values())
    if (keywords and has_sources) or (is_about_loss(flags) and not keywords):
        keywords |= site_keywords(request, flags)
    elif flags["weight"] is not None:
        keywords["weight"] = find_attribute(graph, flags["weight"], "vertex")
    return keywords | {"weight": (keywords.get("weight") or 1) if is_about_loss(flags) else None}
