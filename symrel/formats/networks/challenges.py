"""The formats of benchmarks whose files pose a question: DIMACS and PACE, SteinLib, and RelNet.

A file's terminals, source and limit in hops become the graph's "terminals", "source" and "diameter".
"""

import re
from itertools import chain

from symrel.formats import direction, limits
from symrel.formats.draft import Draft, Link
from symrel.formats.scalars import natural, scalar
from symrel.formats.source import Source, excerpt, option
from symrel.numerals import parse_number

# For each problem, the letter that starts a link, and the names of the link's values.
_PROBLEMS = {
    **dict.fromkeys(("edge", "edges", "col"), ("e", ("weight",))),
    "sp": ("a", ("length",)),
    "max": ("a", ("capacity",)),
    "min": ("a", ("lower", "capacity", "cost")),
    # PACE writes an edge without a letter.
    **dict.fromkeys(("tw", "td", "tdp", "tww", "vc", "ds", "cep"), ("", ("weight",))),
}
# Geometry and generators' parameters, which do not change the graph.
_IGNORED = ("d", "v", "x")
_STEINLIB_COUNTS = ("nodes", "edges", "arcs", "terminals")
_RELNET_ENDS = re.compile(r"e ([0-9]+) ([0-9]+)")


def read_dimacs(source: Source) -> Draft:
    """The graph on the vertices 1 to n, with the "terminals" of the lines `t` and the "diameter" of `l`."""
    lines = ((number, line.split()) for number, line in source.lines() if line[0] not in "cC")
    start, words = next(lines, (1, []))
    counts = [count for word in words[2:] if (count := natural(word)) is not None]
    if len(words) != 4 or words[0].lower() != "p" or words[1].lower() not in _PROBLEMS or len(counts) != 2:
        raise source.unknown(f"DIMACS starts `p KIND VERTICES EDGES`, KIND in {', '.join(_PROBLEMS)}.", start)
    problem = words[1].lower()
    letter, names = _PROBLEMS[problem]
    source.check_count(counts[1], limits.EDGES, "edges", start)
    source.check_matches(r"\n[ \t]*[eEaA0-9]", limits.EDGES, "edges")
    draft = Draft(source, directed=letter == "a")
    draft.declare_range(counts[0], start)
    terminals: list[int] = []
    for number, written in lines:
        kind, *words = ("", *written) if written[0].isdigit() and letter != "a" else written
        kind = kind.lower()
        if kind in (letter, "") and 2 <= len(words) <= 2 + len(names):
            data: dict[str, object] = dict(zip(names, map(scalar, words[2:]), strict=False))
            draft.links.append(
                Link(draft.numbered(words[0], number), draft.numbered(words[1], number), data, number)
            )
        elif kind == "n" and len(words) == 2:
            draft.vertices[draft.numbered(words[0], number)]["value"] = scalar(words[1])
        elif kind == "t" and words:
            terminals += [draft.numbered(word, number) for word in words]
        elif kind == "l" and len(words) == 1 and (hops := natural(words[0])) is not None:
            if draft.attributes.setdefault("diameter", hops) != hops:
                raise source.fault("a second line `l` gives another limit. Remove one.", number)
        elif kind in ("t", "l"):
            raise source.fault(
                "`t` is followed by the terminals, and `l` by the most hops of a path.", number
            )
        elif kind not in _IGNORED:
            form = f"{letter} FROM TO".strip()
            raise source.fault(f"a link is written `{form}`, not {excerpt(' '.join(written))}.", number)
    if terminals:
        draft.attributes["terminals"] = terminals
    elif problem == "max":
        _take_source_and_sink(draft)
    listed, options = len(draft.links), source.options
    if options.both_ways or (options.directed and not draft.directed):
        direction.settle_both_ways(draft)
    elif not letter and counts[1] == listed:  # PACE allows parallel edges, and counts each
        direction.settle_declared(draft)
    elif not draft.directed:
        direction.merge_opposites(draft)
        if len(draft.links) < listed:
            source.note("An edge listed in both directions is read as one edge, as DIMACS means it.")
    # Published files that list each edge twice count it either once or twice.
    if counts[1] != len(draft.links):
        draft.check_declared(counts[1], listed, "edges", start)
    return draft


def _take_source_and_sink(draft: Draft) -> None:
    """A problem of maximum flow marks them by the lines `n VERTEX s` and `n VERTEX t`."""
    sources, sinks = (
        [v for v, data in draft.vertices.items() if str(data.get("value")).lower() == x] for x in "st"
    )
    if len(sources) == 1 and sinks:
        draft.attributes |= {"source": sources[0], "terminals": sinks}
    elif sources or sinks:
        draft.source.warn(
            f"The file's sources and sinks are not used. Give them with {option('source')} and the terminals."
        )


def read_steinlib(source: Source) -> Draft:
    """The STP format on the vertices 1 to n, also without its first line, as PACE 2018 saves it."""
    source.check_matches(r"\n[ \t]*[EeAa][ \t]", limits.EDGES, "edges")
    draft = Draft(source)
    declared: dict[str, tuple[int, int]] = {}
    terminals: list[int] = []
    section = None
    for number, line in source.lines():
        keyword, *words = line.lower().partition("#")[0].split() or [""]
        if not keyword or (section is None and keyword in ("33d32945", "eof")):
            continue
        if section is None:
            if keyword != "section" or not words:
                raise source.fault(f"SteinLib needs `SECTION NAME` here, not {excerpt(line)}.", number)
            section = words[0]
        elif keyword == "end":
            section = None
        elif section == "coordinates" and keyword.startswith("dd") and len(words) > 2:
            draft.vertices[draft.numbered(words[0], number)] |= zip(
                "xyz", map(scalar, words[1:]), strict=False
            )
        elif section not in ("graph", "terminals"):
            continue
        elif keyword in _STEINLIB_COUNTS and len(words) == 1 and (count := natural(words[0])) is not None:
            if declared.setdefault(keyword, (count, number))[1] != number:
                raise source.fault("a second network starts here. Put it in a file of its own.", number)
            if keyword == "nodes":
                draft.declare_range(count, number)
            source.check_count(count, limits.EDGES, keyword, number)
        elif keyword in ("e", "a") and len(words) in (2, 3):
            tail, head = (draft.numbered(word, number) for word in words[:2])
            data: dict[str, object] = {"weight": scalar(words[2])} if words[2:] else {}
            draft.links.append(Link(tail, head, data, number, one_way=keyword == "a"))
        elif keyword == "hoplimit":
            source.warn(
                f"The file's HopLimit is not used. {option('diameter')} limits the hops of each path."
            )
        elif keyword in ("t", "tp") and words:
            terminals.append(draft.numbered(words[0], number))
        elif keyword in ("root", "rootp") and len(words) == 1:
            draft.attributes["source"] = draft.numbered(words[0], number)
        else:
            raise source.fault(f"the section {section.title()} has no line such as {excerpt(line)}.", number)
    if section is not None:
        raise source.fault(f"the section {section.title()} has no END. Is the file cut short?")
    arcs = sum(bool(link.one_way) for link in draft.links)
    listed = {"edges": len(draft.links) - arcs, "arcs": arcs, "terminals": len(terminals)}
    for things in filter(declared.__contains__, listed):
        draft.check_declared(declared[things][0], listed[things], things, declared[things][1])
    if terminals:
        draft.attributes["terminals"] = list(dict.fromkeys(terminals))
    direction.settle_declared(draft)
    return draft


def read_relnet(source: Source) -> Draft:
    """Each edge has the probability "p" that it works.

    See Paredes et al., Reliability Engineering and System Safety 191, 2019.
    """
    source.check_matches(r"\n[ \t]*[eE][ \t]", limits.EDGES, "edges")
    source.check_names(chain.from_iterable(_RELNET_ENDS.findall(chunk)) for chunk in source.chunks())
    draft = Draft(source)
    terminals: list[int] = []

    def vertex(word: str, line: int) -> int:
        if (number := natural(word)) is None:
            raise source.fault(f"RelNet numbers its vertices, and {excerpt(word)} is no number.", line)
        draft.vertices.setdefault(number, {})
        return number

    for number, line in source.lines():
        kind, *words = line.lower().split()
        if kind == "t":
            terminals += [vertex(word, number) for word in words]
        elif kind == "e" and len(words) == 3 and parse_number(words[2]) is not None:
            tail, head = vertex(words[0], number), vertex(words[1], number)
            draft.links.append(Link(tail, head, {"p": scalar(words[2])}, number))
        elif not kind.startswith("c") and [kind, *words] != ["p", "g"]:
            forms = "`p g`, `T TERMINALS` or `e FROM TO PROBABILITY`"
            raise source.fault(f"a line of RelNet is {forms}, not {excerpt(line)}.", number)
    if not terminals:
        raise source.fault("RelNet needs a line `T` with the terminals.")
    draft.attributes = {"terminals": list(dict.fromkeys(terminals)), "p": "p"}
    direction.settle_declared(draft)
    return draft
