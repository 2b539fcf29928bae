"""Pajek networks, as the program of Batagelj and Mrvar writes them.

networkx reads only the first section of links, and no lists, and merges vertices that share a label.
"""

import re
from itertools import islice, takewhile

from symrel.formats import direction, limits
from symrel.formats.draft import Draft, Link
from symrel.formats.scalars import named, natural, scalar
from symrel.formats.source import Source, advice, excerpt
from symrel.numerals import rational

_PERIOD = re.compile(r"\[[0-9][-0-9*, ]*\]")
_WORD = re.compile(rf'"([^"]*)"|({_PERIOD.pattern}|\S+)')
_SHAPES = ("ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman")
# The sections of links, each with a pattern that matches once for each link.
_LINK_STARTS = {"*matrix": r"\s[0.]*[1-9]"} | dict.fromkeys(("*arcs", "*edges"), r"\n[ \t]*[0-9]")
_LINK_STARTS |= dict.fromkeys(("*arcslist", "*edgeslist"), r"[0-9][ \t]+(?=[0-9])")
# A project file goes on with these, each of which has a *Vertices line of its own.
_OTHER_DATA = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")

_Lines = list[tuple[int, list[str]]]


def read(source: Source) -> Draft:
    _check_size(source)
    draft = Draft(source)
    first_mode = 0
    in_network = True
    for (start, (keyword, *words)), *lines in _sections(source):
        section = keyword.lower()
        if section == "*network" or section in _OTHER_DATA:
            in_network = section == "*network"
            if in_network and words:
                draft.attributes["name"] = " ".join(words)
        elif section == "*vertices":
            if in_network:
                _read_vertices(draft, start, words, lines)
                first_mode = (natural(words[1]) or 0) if words[1:] else 0
        elif section not in _LINK_STARTS:
            raise source.unknown(f"Pajek has no section {excerpt(keyword)}.", start)
        elif section == "*matrix":
            _read_matrix(draft, start, lines, first_mode)
        else:
            _read_links(draft, lines, section)
    _check_periods(draft)
    draft.fill_weights()
    draft.name_by_labels()
    return direction.settle_declared(draft, fewest_pairs=1)


def _check_size(source: Source) -> None:
    """Count the links of a large file before its lines are split into words."""
    links = 0
    for section in source.text.split("\n*")[1:] if len(source.text) > limits.EDGES else ():
        keyword, *words = f"*{section[:200]}".lower().split()
        if keyword == "*vertices" and words:
            source.check_count(natural(words[0]) or 0, limits.VERTICES, "vertices")
        elif keyword in _LINK_STARTS:
            links += sum(map(bool, islice(re.finditer(_LINK_STARTS[keyword], section), limits.EDGES + 1)))
            if links > limits.EDGES:
                raise source.too_many(limits.EDGES, "edges")


def _sections(source: Source) -> list[_Lines]:
    """The words of each line, in groups that start with a keyword's line."""
    sections: list[_Lines] = []
    for number, line in source.lines():
        if line.startswith(("%", "#")):
            continue
        if line.startswith("*"):
            sections.append([])
        elif not sections:
            if all(word.isdigit() for word in line.split()[:2]):
                raise source.fault("Pajek starts with *Network or *Vertices.", number)
            source.note(f"Line {number} is read as a title.")
            continue
        sections[-1].append((number, [quoted or plain for quoted, plain in _WORD.findall(line)]))
    return sections


def _read_vertices(draft: Draft, start: int, counts: list[str], lines: _Lines) -> None:
    if draft.vertices:
        raise draft.source.fault("a second network starts here. Put it in a file of its own.", start)
    if not counts or (count := natural(counts[0])) is None:
        raise draft.source.fault("*Vertices must be followed by their number.", start)
    draft.declare_range(count, start)
    for number, (first, *words) in lines:
        data = draft.vertices[draft.numbered(first, number)]
        if data:
            raise draft.source.fault(f"the vertex {first} is listed twice.", number)
        if words:
            data |= {"label": words[0], **_attributes(words[1:], ("x", "y", "z"))}


def _read_links(draft: Draft, lines: _Lines, section: str) -> None:
    as_lists, are_arcs = section.endswith("list"), section.startswith("*arcs")
    for number, words in lines:
        # "2:" in front gives the relation that the link belongs to.
        first, *rest = words[1:] if words[0].endswith(":") and len(words) > 1 else words
        tail = draft.numbered(first, number)
        if not rest and not as_lists:
            raise draft.source.fault("a link needs two vertices.", number)
        for head in rest if as_lists else rest[:1]:
            data = {} if as_lists else _attributes(rest[1:], ("weight",))
            draft.links.append(Link(tail, draft.numbered(head, number), data, number, one_way=are_arcs))


def _check_periods(draft: Draft) -> None:
    """In a temporal network, a link may be listed once for each period. Those are no parallel links."""
    periods: dict[object, object] = {}
    for link in (link for link in draft.links if "period" in link.data):
        ends = (link.tail, link.head) if link.one_way else frozenset((link.tail, link.head))
        if periods.setdefault(ends, link.data["period"]) != link.data["period"]:
            message = "the link is listed again for another period. Save the network of one moment in time."
            raise draft.source.fault(message, link.line)
    if len(set(periods.values())) > 1:
        draft.source.warn("The graph changes in time. All links that it ever has are read.")


def _read_matrix(draft: Draft, start: int, lines: _Lines, first_mode: int) -> None:
    """In a two-mode network, the rows are the vertices of the first mode, and the columns are the others."""
    height, width = first_mode or len(draft.vertices), len(draft.vertices) - first_mode
    entries = [(number, word) for number, words in lines for word in words]
    if len(entries) != height * width:
        raise draft.source.fault(f"the matrix needs {height} × {width} entries, not {len(entries)}.", start)
    for i, (number, word) in enumerate(entries):
        draft.enter(i // width + 1, first_mode + i % width + 1, word, number, one_way=not first_mode)
    if not first_mode:
        draft.source.note(f"A Pajek matrix lists arcs. {advice('arcs')}")


def _attributes(words: list[str], leading: tuple[str, ...]) -> dict[str, object]:
    """Some leading numbers, perhaps a shape, then names and values in turn."""
    periods = list(filter(_PERIOD.fullmatch, words))
    words = [word for word in words if word not in periods]
    data = named(leading, takewhile(lambda word: rational(scalar(word)) is not None, words))
    rest = words[len(data) :]
    if periods:
        data["period"] = periods[0]
    if rest and rest[0].lower() in _SHAPES:
        data["shape"] = rest.pop(0)
    return named(rest[::2], rest[1::2]) | data
