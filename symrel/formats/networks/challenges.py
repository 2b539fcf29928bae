"""The line formats of benchmarks: DIMACS and PACE, SteinLib, RelNet, and SuiteSparse's Matrix Market.

A file's terminals, source and limit in hops become the graph's "terminals", "source" and "diameter".
"""

import re
from itertools import chain

from symrel.formats import direction, limits
from symrel.formats.draft import Draft, Link
from symrel.formats.scalars import named, natural, scalar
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
_PROBLEM = re.compile(rf"p ({'|'.join(_PROBLEMS)}) ([0-9]{{1,100}}) ([0-9]{{1,100}})")
_IGNORED = ("d", "v", "x")  # geometry and generators' parameters, which do not change the graph
_STEINLIB_COUNTS = ("nodes", "edges", "arcs", "terminals")
_RELNET_ENDS = re.compile(r"e ([0-9]+) ([0-9]+)")
_FIELD = "pattern|real|double|integer|unsigned-integer"
_BANNER = re.compile(rf"%%?matrixmarket matrix (coordinate|array) ({_FIELD}) (general|symmetric)\b")


def read_dimacs(source: Source) -> Draft:
    """The graph on the vertices 1 to n, with the "terminals" of the lines `t` and the "diameter" of `l`."""
    lines = ((number, line.split()) for number, line in source.lines() if line[0] not in "cC")
    start, words = next(lines, (1, []))
    if not (problem := _PROBLEM.fullmatch(" ".join(words).lower())):
        raise source.unknown(f"DIMACS starts `p KIND VERTICES EDGES`, KIND in {', '.join(_PROBLEMS)}.", start)
    (letter, names), declared = _PROBLEMS[problem[1]], int(problem[3])
    source.check_count(declared, limits.EDGES, "edges", start)
    source.check_matches(r"\n[ \t]*[eEaA0-9]", limits.EDGES, "edges")
    draft = Draft(source, directed=letter == "a")
    draft.declare_range(int(problem[2]), start)
    terminals: list[int] = []
    for number, written in lines:
        kind, *words = ("", *written) if written[0].isdigit() and letter != "a" else written
        kind = kind.lower()
        if kind in (letter, "") and 2 <= len(words) <= 2 + len(names):
            draft.join(words, names, number)
        elif kind == "n" and len(words) == 2:
            draft.vertices[draft.numbered(words[0], number)]["value"] = scalar(words[1])
        elif kind == "t" and words:
            terminals += [draft.numbered(word, number) for word in words]
        elif kind == "l" and len(words) == 1 and (hops := natural(words[0])) is not None:
            if draft.attributes.setdefault("diameter", hops) != hops:
                raise source.fault("a second line `l` gives another limit. Remove one.", number)
        elif kind in ("t", "l"):
            raise source.fault("`t` is followed by the terminals, and `l` by a limit in hops.", number)
        elif kind not in _IGNORED:
            form = f"{letter} FROM TO".strip()
            raise source.fault(f"a link is written `{form}`, not {excerpt(' '.join(written))}.", number)
    if terminals:
        draft.attributes["terminals"] = terminals
    elif problem[1] == "max":
        _take_source_and_sink(draft)
    listed, options = len(draft.links), source.options
    if options.both_ways or options.directed:
        direction.settle_both_ways(draft)
    elif not letter and declared == listed:  # PACE allows parallel edges, and counts each
        direction.settle_declared(draft)
    elif not draft.directed:
        direction.merge_opposites(draft)
        if len(draft.links) < listed:
            source.note("An edge listed in both directions is read as one edge, as DIMACS means it.")
    # Published files that list each edge twice count it either once or twice.
    if declared != len(draft.links):
        draft.check_declared(declared, listed, "edges", start)
    return draft


def _take_source_and_sink(draft: Draft) -> None:
    """A problem of maximum flow marks them by the lines `n VERTEX s` and `n VERTEX t`."""
    marks = {vertex: str(data.get("value")).lower() for vertex, data in draft.vertices.items()}
    sources, sinks = ([vertex for vertex in marks if marks[vertex] == mark] for mark in "st")
    if len(sources) == 1 and sinks:
        draft.attributes |= {"source": sources[0], "terminals": sinks}
    elif sources or sinks:
        way = f"Give them with {option('source')} and the terminals."
        draft.source.warn(f"The file's sources and sinks are not used. {way}")


def read_steinlib(source: Source) -> Draft:
    """The STP format on the vertices 1 to n, also without its first line, as PACE 2018 saves it."""
    source.check_matches(r"\n[ \t]*[EeAa][ \t]", limits.EDGES, "edges")
    draft, section = Draft(source), ""
    declared: dict[str, tuple[int, int]] = {}
    terminals: list[int] = []
    for number, line in source.lines():
        match section, *line.lower().partition("#")[0].split():
            case [_] | ["", "33d32945" | "eof", *_]:
                pass
            case ["", "section", name, *_]:
                section = name
            case ["", *_]:
                raise source.fault(f"SteinLib needs `SECTION NAME` here, not {excerpt(line)}.", number)
            case [_, "end", *_]:
                section = ""
            case ["coordinates", keyword, vertex, *place] if keyword.startswith("dd") and len(place) > 1:
                draft.vertices[draft.numbered(vertex, number)] |= named("xyz", place)
            case _ if section not in ("graph", "terminals"):
                pass
            case [_, things, word] if things in _STEINLIB_COUNTS and (count := natural(word)) is not None:
                if declared.setdefault(things, (count, number))[1] != number:
                    raise source.fault("a second network starts here. Put it in a file of its own.", number)
                if things == "nodes":
                    draft.declare_range(count, number)
                source.check_count(count, limits.EDGES, things, number)
            case [_, "e" | "a" as keyword, *words] if len(words) in (2, 3):
                draft.join(words, ["weight"], number, one_way=keyword == "a")
            case [_, "hoplimit", *_]:
                source.warn(f"The file's HopLimit is not used. {option('diameter')} limits a path's hops.")
            case [_, "t" | "tp", vertex, *_]:
                terminals.append(draft.numbered(vertex, number))
            case [_, "root" | "rootp", vertex]:
                draft.attributes["source"] = draft.numbered(vertex, number)
            case _:
                raise source.fault(f"the section {section.title()} has no line like {excerpt(line)}.", number)
    if section:
        raise source.fault(f"the section {section.title()} has no END. Is the file cut short?")
    arcs = sum(bool(link.one_way) for link in draft.links)
    listed = {"edges": len(draft.links) - arcs, "arcs": arcs, "terminals": len(terminals)}
    for things in filter(declared.__contains__, listed):
        draft.check_declared(declared[things][0], listed[things], things, declared[things][1])
    if terminals:
        draft.attributes["terminals"] = list(dict.fromkeys(terminals))
    return direction.settle_declared(draft)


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
    return direction.settle_declared(draft)


def read_matrix_market(source: Source) -> Draft:
    """The graph on the vertices 1 to n. scipy's reader would round the entries, and add up repeated ones."""
    first, banner = next(source.lines())
    if not (kind := _BANNER.match(" ".join(banner.lower().split()))):
        raise source.fault(
            "a network in Matrix Market starts as `%%MatrixMarket matrix coordinate real general` does, and "
            f"is real, integer or pattern, and general or symmetric. This one starts {excerpt(banner)}.",
            first,
        )
    is_sparse, has_values, is_symmetric = kind[1] == "coordinate", kind[2] != "pattern", kind[3] != "general"
    lines = ((number, line.split()) for number, line in source.lines() if line[0] != "%")
    start, written = next(lines, (first, []))
    if len(written) != 2 + is_sparse or None in map(natural, written):
        raise source.fault(f"the size is written `ROWS COLUMNS{' ENTRIES' * is_sparse}`.", start)
    order, width, *counted = map(int, written)
    if order != width:
        raise source.fault(f"an adjacency matrix is square, and this one is {order} × {width}.", start)
    source.check_count(sum(counted), limits.EDGES, "edges", start)
    source.check_matches(r"\n[ \t]*[-+]?[0.]*[1-9]", limits.EDGES, "edges", spare=1)
    draft, listed = Draft(source), 0
    draft.declare_range(order, start)
    # An array comes column by column, and a symmetric one only from the diagonal down.
    places = ((i, j) for j in range(1, order + 1) for i in range(j if is_symmetric else 1, order + 1))
    for line, words in lines:
        listed += 1 if is_sparse else len(words)
        if not is_sparse:
            for word, place in zip(words, places, strict=False):
                draft.enter(*place, word, line)
        elif len(words) != 2 + has_values:
            raise source.fault(f"an entry is written `ROW COLUMN{' VALUE' * has_values}`.", line)
        elif has_values:
            draft.enter(draft.numbered(words[0], line), draft.numbered(words[1], line), words[2], line)
        else:
            draft.join(words, (), line)
    size = order * (order + 1) // 2 if is_symmetric else order * order
    draft.check_declared(counted[0] if is_sparse else size, listed, "entries", start)
    if is_sparse and listed > len(draft.links):
        source.note(f"An entry 0 is no edge. The file lists {listed - len(draft.links)}.")
    if not is_symmetric:
        return direction.settle_matrix(draft)
    direction.merge_opposites(draft)  # some writers list both triangles
    return direction.settle_unordered(draft)
