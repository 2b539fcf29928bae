"""The networks of two collections for traffic: TNTP's roads and REPETITA's backbones. Both list arcs."""

import re

from symrel.formats import direction, limits
from symrel.formats.draft import Draft, Link
from symrel.formats.scalars import natural, scalar
from symrel.formats.source import Source, excerpt

_METADATA = re.compile(r"<([^<>]*)>\s*(\S*)")
_TNTP_COLUMNS = ("capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type")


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
            ends = [natural(word) for word in words[:2]]
            if len(ends) < 2 or None in ends:
                raise source.fault(
                    f"a link of TNTP is written `FROM TO VALUES ;`, not {excerpt(line)}.", number
                )
            columns = header[2:] if len(header) == len(words) else _TNTP_COLUMNS
            draft.links.append(
                Link(ends[0], ends[1], dict(zip(columns, map(scalar, words[2:]), strict=False)), number)
            )
    draft.check_declared(metadata.get("NUMBER OF LINKS"), len(draft.links), "links", None)
    draft.declare_ends()
    # Published files count the numbers that no link uses too, so the count is only an upper bound.
    if (declared := metadata.get("NUMBER OF NODES")) is not None and declared != len(draft.vertices):
        draft.check_declared(declared, max(declared, len(draft.vertices)), "nodes", None)
        source.note(f"Of the {declared} nodes, only the {len(draft.vertices)} with a link are read.")
    if (first := metadata.get("FIRST THRU NODE") or 1) > 1:
        source.warn(f"Paths may pass through the zones below {first}, though the file forbids it.")
    direction.settle_declared(draft)
    return draft


def read_repetita(source: Source) -> Draft:
    """The sections NODES and EDGES. Each has a count and a header, and a link's ends are positions from 0."""
    source.check_matches(r"\n\S", limits.VERTICES + limits.EDGES, "rows", spare=4)
    sections: dict[str, list[tuple[int, list[str]]]] = {}
    rows = None
    for number, line in source.lines():
        keyword, *rest = words = line.split()
        if keyword in ("NODES", "EDGES") and len(rest) == 1 and keyword not in sections:
            limit = limits.VERTICES if keyword == "NODES" else limits.EDGES
            source.check_count(natural(rest[0]) or 0, limit, keyword.lower(), number)
            rows = sections[keyword] = []
        if rows is None:
            raise source.fault("REPETITA starts with `NODES` and their number.", number)
        rows.append((number, words))
    draft = Draft(source, directed=True)
    for position, (line_number, data) in enumerate(_records(draft, sections, "NODES")):
        draft.declare(position, data, line_number)
    for line_number, data in _records(draft, sections, "EDGES"):
        if "src" not in data or "dest" not in data:
            raise source.fault("the header of EDGES must name `src` and `dest`.", line_number)
        draft.links.append(
            Link(scalar(str(data.pop("src"))), scalar(str(data.pop("dest"))), data, line_number)
        )
    draft.name_by_labels()
    direction.settle_declared(draft)
    return draft


def _records(
    draft: Draft, sections: dict[str, list[tuple[int, list[str]]]], name: str
) -> list[tuple[int, dict[str, object]]]:
    if len(sections.get(name, ())) < 2:
        raise draft.source.fault(f"there is no section {name} with a header. Is the file cut short?")
    (start, (_, count)), (_, header), *rows = sections[name]
    draft.check_declared(natural(count), len(rows), name.lower(), start)
    for line, words in rows:
        if len(words) != len(header):
            raise draft.source.fault(
                f"the row has {len(words)} cells, but its header has {len(header)}.", line
            )
    return [(line, dict(zip(header, map(scalar, words), strict=True))) for line, words in rows]
