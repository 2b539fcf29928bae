"""SteinLib's STP format, also without its first line, as PACE 2018 saves it."""

from symrel.formats import direction, limits
from symrel.formats.draft import Draft
from symrel.formats.link_list import Link
from symrel.formats.options import Options
from symrel.formats.scalars import natural, scalar
from symrel.formats.source import Source, excerpt

_COUNTS = ("nodes", "edges", "arcs", "terminals")


def read(source: Source, options: Options) -> Draft:
    """The graph on the vertices 1 to n, with its "terminals", and its root as the "source"."""
    source.check_matches(r"\n[ \t]*[EeAa][ \t]", limits.EDGES, "edges")
    draft = Draft(source)
    declared: dict[str, tuple[int, int]] = {}
    terminals: list[int] = []
    one_way: list[bool] = []
    section = None
    for number, line in source.lines():
        keyword, *words = line.lower().split()
        if keyword.startswith("#") or (section is None and keyword in ("33d32945", "eof")):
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
        elif keyword in _COUNTS and len(words) == 1 and (count := natural(words[0])) is not None:
            if declared.setdefault(keyword, (count, number))[1] != number:
                raise source.fault("a second network starts here. Put it in a file of its own.", number)
            if keyword == "nodes":
                draft.declare_range(count, number)
            source.check_count(count, limits.EDGES, keyword, number)
        elif keyword in ("e", "a") and len(words) in (2, 3):
            data = {"weight": scalar(words[2])} if words[2:] else {}
            draft.links.append(
                Link(draft.numbered(words[0], number), draft.numbered(words[1], number), data, number)
            )
            one_way.append(keyword == "a")
        elif keyword in ("t", "tp") and words:
            terminals.append(draft.numbered(words[0], number))
        elif keyword in ("root", "rootp") and len(words) == 1:
            draft.attributes["source"] = draft.numbered(words[0], number)
        else:
            raise source.fault(f"the section {section.title()} has no line such as {excerpt(line)}.", number)
    if section is not None:
        raise source.fault(f"the section {section.title()} has no END. Is the file cut short?")
    listed = {"edges": one_way.count(False), "arcs": one_way.count(True), "terminals": len(terminals)}
    for things in filter(declared.__contains__, listed):
        draft.check_declared(declared[things][0], listed[things], things, declared[things][1])
    if terminals:
        draft.attributes["terminals"] = list(dict.fromkeys(terminals))
    direction.settle_each(draft, one_way, options)
    direction.settle_declared(draft, options)
    return draft
