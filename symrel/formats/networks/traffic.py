"""The networks of three collections for traffic: TNTP's roads, REPETITA's backbones, and SNDlib.

See Orlowski et al., Networks 55, 2010, for SNDlib's native and XML formats. They hold demands too.
"""

import re
from collections.abc import Iterator, Mapping
from itertools import islice, takewhile

from symrel.formats import direction, limits, trees
from symrel.formats.draft import Draft, Link
from symrel.formats.geography import on_globe
from symrel.formats.scalars import named, natural, scalar
from symrel.formats.source import Source, excerpt

_METADATA = re.compile(r"<([^<>]*)>\s*(\S*)")
_TNTP_COLUMNS = ("capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type")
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


def read_tntp(source: Source) -> Draft:
    """A file `_net.tntp`. The last line `~` above the links names their columns, if it fits them."""
    source.check_matches(r"\n[ \t]*[0-9]", limits.EDGES, "edges")
    draft = Draft(source, directed=True)
    metadata: dict[str, int | None] = {}
    header: list[str] = []
    for number, line in source.lines():
        if entry := _METADATA.match(line):
            metadata[entry[1].upper()] = natural(entry[2])
        elif line.startswith("~"):
            written = line.strip("~; \t")
            names = [name.strip() for name in written.split("\t" if "\t" in written else None)]
            header = header if draft.links else list(filter(None, names))
        elif words := line.rstrip("; \t").split():
            if len(words) < 2 or None in map(natural, words[:2]):
                raise source.fault(f"a link is written `FROM TO VALUES ;`, not {excerpt(line)}.", number)
            columns = header[2:] if len(header) == len(words) else _TNTP_COLUMNS
            draft.links.append(Link(int(words[0]), int(words[1]), named(columns, words[2:]), number))
    draft.check_declared(metadata.get("NUMBER OF LINKS"), len(draft.links), "links", None)
    draft.declare_ends()
    # Published files count the numbers that no link uses too, so the count is only an upper bound.
    if (declared := metadata.get("NUMBER OF NODES")) is not None and declared != len(draft.vertices):
        draft.check_declared(declared, max(declared, len(draft.vertices)), "nodes", None)
        source.note(f"Of the {declared} nodes, only the {len(draft.vertices)} with a link are read.")
    if (first := metadata.get("FIRST THRU NODE") or 1) > 1:
        source.warn(f"Paths may pass through the zones below {first}, though the file forbids it.")
    return direction.settle_declared(draft)


def read_repetita(source: Source) -> Draft:
    """The sections NODES and EDGES. A link's ends are positions from 0."""
    draft = Draft(source, directed=True)
    for position, (number, data) in enumerate(_records(draft, "NODES", limits.VERTICES)):
        draft.declare(position, data, number)
    for number, data in _records(draft, "EDGES", limits.EDGES):
        if "src" not in data or "dest" not in data:
            raise source.fault("the header of EDGES must name `src` and `dest`.", number)
        draft.links.append(Link(data.pop("src"), data.pop("dest"), data, number))
    draft.name_by_labels()
    return direction.settle_declared(draft)


def _records(draft: Draft, name: str, limit: int) -> Iterator[tuple[int, dict[str, object]]]:
    """The rows of a section of REPETITA, which starts with its name and their count, and then a header."""
    source = draft.source
    lines = ((number, line.split()) for number, line in source.lines())
    start, count = next(((number, x[1]) for number, x in lines if len(x) == 2 and x[0] == name), (0, ""))
    if not (header := next(lines, (0, []))[1]):
        raise source.fault(f"there is no section {name} with a header. Is the file cut short?")
    source.check_count(natural(count) or 0, limit, name.lower(), start)
    rows = list(islice(takewhile(lambda row: row[1][:-1] != ["EDGES"], lines), limit + 1))
    source.check_count(len(rows), limit, name.lower())
    draft.check_declared(natural(count), len(rows), name.lower(), start)
    for number, words in rows:
        if len(words) != len(header):
            raise source.fault(f"the row has {len(words)} cells, but its header has {len(header)}.", number)
        yield number, named(header, words)


def read_sndlib(source: Source) -> Draft:
    """The sections NODES and LINKS, which have one entry a line."""
    for name, limit, things in (("NODES", limits.VERTICES, "vertices"), ("LINKS", limits.EDGES, "edges")):
        section = source.text.partition(f"\n{name} (")[2].partition("\n)")[0]
        Source(source.name, text=section).check_matches(r"\n[ \t]*[^\s#)]", limit, things)
    draft = Draft(source)
    for number, line in _entries(source, "NODES"):
        if not (node := _NODE.fullmatch(line)):
            raise source.fault("a node is written `name ( longitude latitude )`.", number)
        draft.declare(node[1], named("xy", node.groups()[1:] if node[2] else ()), number)
    for number, line in _entries(source, "LINKS"):
        if not (link := _LINK.fullmatch(line)):
            raise source.fault("a link is written `name ( source target ) values ( modules )`.", number)
        draft.links.append(Link(link[2], link[3], {"id": link[1], **named(_VALUES, link[4].split())}, number))
    return _finished(draft, geographic=True)


def sndlib_demands(source: Source) -> Iterator[Link]:
    for number, line in _entries(source, "DEMANDS"):
        if not (demand := _LINK.fullmatch(line)) or len(values := demand[4].split()) != 3:
            raise source.fault("a demand is written `name ( source target ) unit value path_length`.", number)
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


def read_sndlib_xml(source: Source) -> Draft:
    structure = trees.parse_xml(source, "network").one("networkStructure")
    draft = Draft(source)
    for node in structure.all("nodes", "node"):
        draft.declare(node["id"], _values(node, {axis: ("coordinates", axis) for axis in "xy"}), node.line)
    draft.links = [_link(link, _VALUES) for link in structure.all("links", "link")]
    kinds = {nodes.get("coordinatesType") for nodes in structure.all("nodes")}
    return _finished(draft, geographic="pixel" not in kinds)


def sndlib_xml_demands(source: Source) -> Iterator[Link]:
    for demand in trees.parse_xml(source, "network").all("demands", "demand"):
        yield _link(demand, {"demand": ("demandValue",)})


def _link(element: trees.Element, places: Mapping[str, tuple[str, ...]]) -> Link:
    tail, head = element.one("source").text, element.one("target").text
    return Link(tail, head, {"id": element["id"], **_values(element, places)}, element.line)


def _values(element: trees.Element, places: Mapping[str, tuple[str, ...]]) -> trees.Record:
    return {name: scalar(found.text) for name, path in places.items() for found in element.all(*path)}


def _finished(draft: Draft, geographic: bool) -> Draft:
    """The native format calls all coordinates longitude and latitude, but some networks hold pixels."""
    placed = [data for data in draft.vertices.values() if len(data) == 2]
    if geographic and all(on_globe(data["x"], data["y"]) for data in placed):
        for data in placed:
            data["longitude"], data["latitude"] = data.pop("x"), data.pop("y")
    draft.number_vertices()
    # A link serves both directions, but some published networks list it once for each.
    return direction.settle_both_ways(draft, fewest_pairs=2)
