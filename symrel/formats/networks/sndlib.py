"""SNDlib's native and XML networks (Orlowski et al., Networks 55, 2010), and their demands."""

import re
from collections.abc import Iterator, Mapping

from symrel.formats import direction, limits, trees
from symrel.formats.draft import Draft, Link
from symrel.formats.geography import on_globe
from symrel.formats.scalars import scalar
from symrel.formats.source import Source, excerpt

_SECTION = re.compile(r"([A-Za-z_]+)\s*\(\s*(\))?")
_NODE = re.compile(r"([^\s()]+)(?:\s*\(\s*(?:([^\s()]+)\s+([^\s()]+)\s*)?\))?")
_LINK = re.compile(r"([^\s()]+)\s*\(\s*([^\s()]+)\s+([^\s()]+)\s*\)([^()]*)(?:\([^()]*\))?")
_COMMENT = re.compile(r"(?:^|(?<=[\s()])|(?<=\.[0-9][0-9]))#.*")
# A link's values in their native order, each with its place in the XML.
_VALUES = {
    "capacity": ("preInstalledModule", "capacity"),
    "capacity_cost": ("preInstalledModule", "cost"),
    "routing_cost": ("routingCost",),
    "setup_cost": ("setupCost",),
}


def read_native(source: Source) -> Draft:
    """The sections NODES and LINKS, which have one entry a line."""
    _check_size(source)
    draft = Draft(source)
    for number, line in _entries(source, "NODES"):
        if not (node := _NODE.fullmatch(line)):
            raise source.fault("a node is written `name ( longitude latitude )`.", number)
        draft.declare(node[1], {"x": scalar(node[2]), "y": scalar(node[3])} if node[2] else {}, number)
    for number, line in _entries(source, "LINKS"):
        if not (link := _LINK.fullmatch(line)):
            raise source.fault("a link is written `name ( source target ) values ( modules )`.", number)
        values = dict(zip(_VALUES, map(scalar, link[4].split()), strict=False))
        draft.links.append(Link(link[2], link[3], {"id": link[1], **values}, number))
    return _finish(draft, geographic=True)


def native_demands(source: Source) -> Iterator[Link]:
    """The section DEMANDS, as links with a "demand"."""
    for number, line in _entries(source, "DEMANDS"):
        if not (demand := _LINK.fullmatch(line)) or len(values := demand[4].split()) != 3:
            raise source.fault(
                "a demand is written `name ( source target ) unit value longest_path`.", number
            )
        yield Link(demand[2], demand[3], {"demand": values[1]}, number)


def _entries(source: Source, wanted: str) -> Iterator[tuple[int, str]]:
    """The lines of one section, with their numbers."""
    section, depth, seen = "", 0, set()
    for number, written in source.lines():
        line = _COMMENT.sub("", written).strip() if "#" in written else written
        if not line or line.startswith("?"):
            continue
        if depth == 0:
            if not (opening := _SECTION.fullmatch(line)):
                raise source.fault(f"SNDlib needs a section such as `NODES (`, not {excerpt(line)}.", number)
            section = opening[1].upper()
            seen.add(section)
        elif section == wanted and line != ")":
            yield number, line
        depth += line.count("(") - line.count(")")
    if depth or wanted not in seen:
        lack = f"the section {section} is never closed" if depth else f"there is no section {wanted}"
        raise source.fault(f"{lack}. Is the file cut short?")


def read_xml(source: Source) -> Draft:
    """The element networkStructure."""
    structure = trees.parse_xml(source, "network").one("networkStructure", source)
    draft = Draft(source)
    for node in structure.all("nodes", "node"):
        point: dict[str, object] = {
            axis: scalar(found.text) for axis in "xy" for found in node.all("coordinates", axis)
        }
        draft.declare(node.require("id", source), point, node.line)
    draft.links = [_link(source, link, _VALUES) for link in structure.all("links", "link")]
    kinds = {nodes.attributes.get("coordinatesType") for nodes in structure.all("nodes")}
    return _finish(draft, geographic="pixel" not in kinds)


def xml_demands(source: Source) -> Iterator[Link]:
    """The element demands, as links with a "demand"."""
    for demand in trees.parse_xml(source, "network").all("demands", "demand"):
        yield _link(source, demand, {"demand": ("demandValue",)})


def _link(source: Source, element: trees.Element, places: Mapping[str, tuple[str, ...]]) -> Link:
    tail, head = (element.one(end, source).text for end in ("source", "target"))
    values = {name: scalar(found.text) for name, path in places.items() for found in element.all(*path)}
    return Link(tail, head, {"id": element.require("id", source), **values}, element.line)


def _check_size(source: Source) -> None:
    for name, limit, things in (("NODES", limits.VERTICES, "vertices"), ("LINKS", limits.EDGES, "edges")):
        if len(source.text) > limit and (opening := re.search(rf"\n{name}\s*\(", source.text)):
            section = source.text[opening.end() : source.text.find("\n)", opening.end())]
            Source(source.name, text=section).check_matches(r"\n[ \t]*[^\s#)]", limit, things)


def _finish(draft: Draft, geographic: bool) -> Draft:
    """The native format calls all coordinates longitude and latitude, but some networks hold pixels."""
    placed = [data for data in draft.vertices.values() if len(data) == 2]
    if geographic and all(on_globe(data["x"], data["y"]) for data in placed):
        for data in placed:
            data["longitude"], data["latitude"] = data.pop("x"), data.pop("y")
    draft.number_vertices()
    # A link serves both directions, but some published networks list it once for each.
    direction.settle_both_ways(draft, fewest_pairs=2)
    return draft
