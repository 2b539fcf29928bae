"""SNDlib's native and XML networks (Orlowski et al., Networks 55, 2010). Demands are left out."""

import re
from typing import Any

from symrel.formats import direction, limits, xml_tree
from symrel.formats.draft import Draft
from symrel.formats.geography import on_globe
from symrel.formats.link_list import Link
from symrel.formats.options import Options
from symrel.formats.scalars import scalar
from symrel.formats.source import Source, excerpt

_SECTION = re.compile(r"([A-Za-z_]+)\s*\(\s*(\))?")
_NODE = re.compile(r"([^\s()]+)(?:\s*\(\s*(?:([^\s()]+)\s+([^\s()]+)\s*)?\))?")
_LINK = re.compile(r"([^\s()]+)\s*\(\s*([^\s()]+)\s+([^\s()]+)\s*\)([^()]*)(?:\([^()]*\))?")
_COMMENT = re.compile(r"(?:^|\s)#.*")
# A link's values in their native order, each with its place in the XML.
_VALUES = {
    "capacity": ("preInstalledModule", "capacity"),
    "capacity_cost": ("preInstalledModule", "cost"),
    "routing_cost": ("routingCost",),
    "setup_cost": ("setupCost",),
}


def read_native(source: Source, options: Options) -> Draft:
    """The sections NODES and LINKS, which have one entry a line."""
    _check_size(source)
    draft = Draft(source)
    section, depth, seen = "", 0, set()
    for number, written in source.lines():
        line = _COMMENT.sub("", written).strip()
        if not line or line.startswith("?"):
            continue
        if depth == 0:
            if not (opening := _SECTION.fullmatch(line)):
                raise source.fault(f"SNDlib needs a section such as `NODES (`, not {excerpt(line)}.", number)
            section = opening[1].upper()
            seen.add(section)
        elif section == "NODES" and line != ")":
            if not (node := _NODE.fullmatch(line)):
                raise source.fault("a node is written `name ( longitude latitude )`.", number)
            draft.declare(node[1], {"x": scalar(node[2]), "y": scalar(node[3])} if node[2] else {}, number)
        elif section == "LINKS" and line != ")":
            if not (link := _LINK.fullmatch(line)):
                raise source.fault("a link is written `name ( source target ) values ( modules )`.", number)
            values = dict(zip(_VALUES, map(scalar, link[4].split()), strict=False))
            draft.links.append(Link(link[2], link[3], {"id": link[1], **values}, number))
        depth += line.count("(") - line.count(")")
    if depth or "LINKS" not in seen:
        lack = f"the section {section} is never closed" if depth else "there is no section LINKS"
        raise source.fault(f"{lack}. Is the file cut short?")
    return _finish(draft, options, geographic=True)


def read_xml(source: Source, options: Options) -> Draft:
    """The element networkStructure."""
    structures = xml_tree.parse(source, "network").all("networkStructure")
    if len(structures) != 1:
        raise source.unknown("this <network> is not SNDlib's, which has one <networkStructure>.")
    draft = Draft(source)
    for node in structures[0].all("nodes", "node"):
        point = {axis: scalar(found.text) for axis in "xy" for found in node.all("coordinates", axis)}
        draft.declare(node.require("id", source), point, node.line)
    for link in structures[0].all("links", "link"):
        tails, heads = link.all("source"), link.all("target")
        if len(tails) != 1 or len(heads) != 1:
            raise source.fault("a <link> needs one <source> and one <target>.", link.line)
        data: dict[str, Any] = {"id": link.require("id", source)}
        data |= {name: scalar(found.text) for name, path in _VALUES.items() for found in link.all(*path)}
        draft.links.append(Link(tails[0].text, heads[0].text, data, link.line))
    kinds = {nodes.attributes.get("coordinatesType") for nodes in structures[0].all("nodes")}
    return _finish(draft, options, geographic="pixel" not in kinds)


def _check_size(source: Source) -> None:
    for name, limit, things in (("NODES", limits.VERTICES, "vertices"), ("LINKS", limits.EDGES, "edges")):
        if len(source.text) > limit and (opening := re.search(rf"\n{name}\s*\(", source.text)):
            section = source.text[opening.end() : source.text.find("\n)", opening.end())]
            Source(source.name, section).check_matches(r"\n[ \t]*[^\s#)]", limit, things)


def _finish(draft: Draft, options: Options, geographic: bool) -> Draft:
    """The native format calls all coordinates longitude and latitude, but some networks hold pixels."""
    placed = [data for data in draft.vertices.values() if len(data) == 2]
    if geographic and all(on_globe(data["x"], data["y"]) for data in placed):
        for data in placed:
            data["longitude"], data["latitude"] = data.pop("x"), data.pop("y")
    draft.number_vertices()
    # A link serves both directions, but some published networks list it once for each.
    direction.settle_both_ways(draft, options, fewest_pairs=2)
    return draft
