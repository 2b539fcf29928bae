"""The counts of vertices and links that may head a list of links. They are checked against what follows."""

import re
from collections.abc import Hashable
from itertools import takewhile
from typing import NamedTuple

from symrel.formats import limits
from symrel.formats.draft import Draft
from symrel.formats.scalars import natural
from symrel.formats.source import Source
from symrel.formats.tables.header import say_header
from symrel.formats.tables.rows import Row, Rows

_MOST_LINES = 2
_HEAD = 2000
# As SNAP writes it in a comment, or a title might.
_IN_WORDS = re.compile(
    r"\b(?:nodes|vertices)\W{1,3}[0-9]+\W{1,3}(?:edges|links|arcs)\W{1,3}([0-9]{1,15})\b"
    r"|\b[0-9]{1,15} (?:nodes|vertices)\W{1,3}(?:and )?([0-9]{1,15}) (?:edges|links|arcs)\b",
    re.IGNORECASE,
)


class Counts(NamedTuple):
    """What a header declares. A number that stands alone may count the vertices or the links."""

    line: int
    vertices: int
    links: int | None


def take(source: Source, table: Rows) -> tuple[Counts | None, Rows]:
    """The counts at the top of a table, if there are any, and the rows of links below them."""
    if len(table) < 2 or (width := sum(map(bool, table.cells[-1]))) < 2:
        return None, table
    above = list(takewhile(lambda row: _numbers(row) and row.filled != width, table.head(_MOST_LINES)))
    if not above:
        return _as_wide_as_links(source, table)
    numbers = [number for row in above for number in _numbers(row)]
    if len(numbers) == 3 and numbers[0] == numbers[1]:
        del numbers[0]  # the rows, the columns and the entries of a sparse matrix
    if len(numbers) > 2:
        return None, table
    counts = Counts(above[0].line, numbers[0], numbers[1] if numbers[1:] else None)
    return counts, _below_vertices(source, counts, table.below(len(above)))


def check(draft: Draft, counts: Counts) -> None:
    """Refuse counts that the links do not bear out. Add the vertices that are counted but have no link."""
    source, listed, seen = draft.source, len(draft.links), len(draft.vertices)
    numbering = _numbering(set(draft.vertices), counts.vertices)
    if counts.links is None:
        if counts.vertices in (seen, listed):
            numbering = None
        elif numbering is None or numbering[-1] not in draft.vertices:
            message = f"{counts.vertices} counts neither the {seen} vertices nor the {listed} links below it."
            raise source.unknown(message, counts.line)
    elif (counts.links, counts.vertices) == (seen, listed):
        numbering = None
    elif counts.links != listed or (counts.vertices != seen and numbering is None):
        raise source.unknown(
            f"the row seems to count {counts.vertices} vertices and {counts.links} links, but {seen} "
            f"vertices and {listed} links follow. Adjacency lists by position, as in METIS, are not read.",
            counts.line,
        )
    source.note(
        f"The text above line {draft.links[0].line} is read as a title, whose count fits the links below it."
    )
    if numbering and len(numbering) > seen:
        source.check_count(counts.vertices, limits.VERTICES, "vertices", counts.line)
        draft.vertices |= {vertex: {} for vertex in numbering if vertex not in draft.vertices}
        source.note(f"Vertices from {numbering[0]} to {numbering[-1]} without a link are isolated.")


def check_in_words(draft: Draft) -> None:
    """Warn if a comment or a title counts other links than there are. A link may be listed both ways."""
    top = "\n".join(draft.source.text[:_HEAD].split("\n")[: (draft.links[0].line or 1) - 1])
    if found := _IN_WORDS.search(top):
        declared, listed = int(found[1] or found[2]), len(draft.links)
        if listed not in (declared, 2 * declared):
            draft.source.warn(f"The header counts {declared} links, but {listed} follow.")


def _numbers(row: Row) -> list[int]:
    """The whole numbers of a row that holds nothing else; otherwise empty."""
    numbers = [natural(word) for word in " ".join(row.cells[:9])[:100].split()]
    return [] if None in numbers or not row.cells[0] else [number for number in numbers if number is not None]


def _numbering(vertices: set[Hashable], count: int) -> range | None:
    """The numbers from 1, or else from 0, if all the vertices are among the first `count` of them."""
    first = 0 if 0 in vertices else 1
    numbers = range(first, first + min(count, 10**18))
    return numbers if all(isinstance(vertex, int) and vertex in numbers for vertex in vertices) else None


def _as_wide_as_links(source: Source, table: Rows) -> tuple[Counts | None, Rows]:
    """A first row "n m" above rows of two cells is a link, unless it fits them as a count."""
    [top] = table.head(1)
    if source.options.header is False or len(numbers := _numbers(top)) != 2:
        return None, table
    counts, body = Counts(top.line, *numbers), table.below(1)
    is_odd = top.line in table.odd_lines
    if counts.links != len(body) and not is_odd and len(body) != sum(numbers):
        return None, table
    names = {cell for cells in body.cells for cell in cells[:2]}
    may_count = counts.vertices >= len(names)
    if may_count and counts.links == len(body) and (is_odd or source.options.header):
        return counts, body
    if counts.links == len(body):
        is_usual_link = names.issuperset(top.cells) and numbers[0] != numbers[1]
        in_doubt = may_count and len(body) > 2 and not is_usual_link
    else:
        in_doubt = may_count and is_odd and not names.issuperset(top.cells)
    if in_doubt and source.options.header is None:
        message = f"the row may be a link, or a header that counts vertices and edges. {say_header()}"
        raise source.fault(message, top.line)
    return (counts, body) if in_doubt else (None, table)


def _below_vertices(source: Source, counts: Counts, body: Rows) -> Rows:
    """Inet and its like list each vertex, with its place, before the links."""
    if counts.links and len(body) == counts.vertices + counts.links:
        listed = [natural(cells[0]) for cells in body.cells[: counts.vertices]]
        if any(listed == list(range(first, first + counts.vertices)) for first in (0, 1)):
            source.note(f"The first {counts.vertices} rows list the vertices, and are no links.")
            return body.below(counts.vertices)
    return body
