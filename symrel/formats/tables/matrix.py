"""Adjacency matrices, with or without labels. An entry other than 0 is one edge, and its "weight"."""

from collections import Counter
from collections.abc import Hashable, Sequence
from functools import lru_cache
from itertools import chain
from math import isqrt
from typing import NamedTuple

from gmpy2 import mpq

from symrel.formats import direction, headings, limits
from symrel.formats.draft import Draft, Link
from symrel.formats.scalars import MISSING, is_number, number_hint, styled
from symrel.formats.source import Source, excerpt, option
from symrel.formats.tables.rows import Row
from symrel.formats.tables.table import Table, values_of
from symrel.numerals import rational

_NO_EDGE = MISSING | {"inf", "infinity", "∞"}
_MOST_TITLES = 10
_LARGEST = isqrt(limits.CELLS) + _MOST_TITLES
_WIDEST_LIST = 6  # a wider square whose rows and columns are numbered alike is hardly a list of links


class Square(NamedTuple):
    """The entries of a matrix, the line of each row, and the labels of its vertices if it has any."""

    grid: Sequence[Sequence[object]]
    lines: Sequence[int]
    labels: Sequence[Hashable] | None = None
    labelled_twice: bool = False


def find_square(source: Source, rows: list[Row]) -> Square | None:
    """The square that a DataFrame forms, or the rows below their titles, if they do."""
    if source.kind == "frame":
        return _square_of_frame(source)
    width = len(rows[-1].cells)
    if len(rows) > width + _MOST_TITLES + 1:
        return None
    if width > isqrt(limits.EDGES):
        entries = Counter(chain.from_iterable(row.cells[1:] for row in rows[1:]))
        listed = sum(count for cell, count in entries.items() if cell.lstrip("0.,") and not cell.isalpha())
        symmetric = rows[-1].cells[-9:] == [row.cells[-1] for row in rows[-9:]]
        source.check_count(listed // (1 + symmetric), limits.EDGES, "edges")
    for start, top in enumerate(rows[:-1][:_MOST_TITLES]):
        grid, lines = [row.cells for row in rows[start + 1 :]], [row.line for row in rows[start + 1 :]]
        order, widths = len(grid), set(map(len, grid))
        if widths == {order + 1} and (square := _labelled(top.cells, grid, lines)):
            return square
        if widths == {order}:
            numbered = order > 2 and top.cells in ([str(i + first) for i in range(order)] for first in (0, 1))
            if numbered or (len(top.cells) == order and not any(map(_is_entry, top.cells))):
                return Square(grid, lines, top.cells)
            if top.cells == [str(order)]:
                return Square(grid, lines)
        if all(map(_is_entry, top.cells)):
            is_square = widths | {len(top.cells)} == {order + 1}
            return Square([top.cells, *grid], [top.line, *lines]) if is_square else None
    return None


def _labelled(top: list[str], grid: list[list[str]], lines: list[int]) -> Square | None:
    """A square with the same labels above and beside it, in any order and letter case."""
    order, labels = len(grid), [cells[0] for cells in grid]
    if order < 2 or len(top) not in (order, order + 1) or not any(_is_entry(cells[1]) for cells in grid):
        return None
    # A symmetric matrix has its first row for its first column too. Labels have no number in their corner,
    # and no "-" or "inf" among numbers.
    has_gaps = all(map(_is_entry, labels)) and not all(map(is_number, labels))
    if len(top) > order and (is_number(top[0]) or has_gaps):
        return None
    for form in (str, str.casefold):
        columns = {form(label): i for i, label in enumerate(top[-order:], 1)}
        if sorted(columns) == sorted(map(form, labels)):
            entries = [[cells[columns[form(label)]] for label in labels] for cells in grid]
            return Square(entries, lines, labels, labelled_twice=True)
    return None


def _square_of_frame(source: Source) -> Square | None:
    frame, labels = source.book, source.book.index.tolist()
    is_square = len(labels) == len(set(labels)) == frame.shape[1] and set(labels) == set(frame.columns)
    if not is_square or len(labels) < 2 or labels == [0, 1]:
        return None
    source.check_count(frame.size, limits.CELLS, "cells")
    columns = {label: values_of(column) for label, column in frame.items()}
    grid = list(zip(*map(columns.__getitem__, labels), strict=True))
    square = Square(grid, range(2, len(labels) + 2), labels, labelled_twice=True)
    return square if any(_is_entry(row[0]) for row in grid) else None


def _number(cell: object) -> mpq | None:
    """The exact value of an entry, well enough to tell a matrix from a list. None if it is no number."""
    return _written(str(cell)) if isinstance(cell, str | float) else rational(cell)


@lru_cache(maxsize=4096)
def _written(cell: str) -> mpq | None:
    return 0 if cell.casefold() in _NO_EDGE else rational(styled(cell, {"."})) if is_number(cell) else None


def _is_entry(cell: object) -> bool:
    return _number(cell) is not None


def is_matrix(source: Source, square: Square) -> bool:
    """Whether a square is a matrix, and not a list of as many links as it has columns."""
    grid, order = square.grid, len(square.grid)
    labels = list(map(str, square.labels or ()))
    # pandas numbers the rows and the columns of any table so.
    is_numbered = labels == [str(i) for i in range(order)] and order <= _WIDEST_LIST
    if square.labelled_twice and not is_numbered:
        return True
    if order < 2 or headings.end_columns(labels, short=False):
        return False
    pairs = [[_number(cell) for cell in row[:2]] for row in grid]
    if not all(map(_is_entry, chain(*pairs) if square.labelled_twice else set(chain(*grid)))):
        return False
    may_be_list = all(x is not None and x % 1 == 0 and x >= 0 for pair in pairs for x in pair)
    is_simple_list = may_be_list and len({frozenset(pair) for pair in pairs if pair[0] != pair[1]}) == order
    symmetric = all(tuple(row) == column for row, column in zip(grid, zip(*grid, strict=True), strict=True))
    is_hollow = all(_number(row[i]) == 0 for i, row in enumerate(grid))
    is_binary = not is_hollow and all(_number(cell) in (0, 1) for cell in chain(*grid))
    if not is_simple_list and (is_hollow or (order > 2 and (symmetric or is_binary))):
        return True
    may_be_either = square.labelled_twice and may_be_list and (symmetric or not is_simple_list)
    if is_hollow or (may_be_either and order > 2):
        raise source.fault(
            f"the numbers may be an adjacency matrix or a list of links. Say which with {option('format')}: "
            "'matrix' or 'table'."
        )
    return square.labelled_twice and not may_be_list


def is_damaged(rows: list[Row]) -> bool:
    """Whether rows that form no square look like a matrix all the same, and so like no list of links."""
    wide = [row.cells for row in rows[:_LARGEST] if row.filled > 1 or len(row.cells) > 2]
    if len(wide) < 2 or len(wide[-1]) < 3:
        return False
    top, *rest = wide
    labels = {cell.casefold() for cell in top[1:]} & {row[0].casefold() for row in rest}
    if len(labels) > 1 and len(rest) <= 2 * len(labels) and (not top[0] or not any(map(is_number, top))):
        return all(_is_entry(cell) for row in rest for cell in row[1:2])
    diagonal = [row[i] for i, row in enumerate(wide) if i < len(row)]
    is_hollow = len(diagonal) > 2 and set(map(_number, diagonal)) == {0}
    return (is_hollow and len(top) > 3 and len(wide) <= len(top) + 1) or all(
        set(row) <= {"0", "1"} for row in wide
    )


def entries(source: Source, square: Square) -> list[Link]:
    """A link for each entry other than 0, from its row to its column."""
    labels = square.labels or range(len(square.grid))
    links = [
        Link(tail, head, {"weight": cell}, line)
        for tail, line, row in zip(labels, square.lines, square.grid, strict=True)
        for head, cell in zip(labels, row, strict=True)
        if _number(cell) != 0
    ]
    weights = Table(source, ["weight"], [[x.data["weight"] for x in links]], [x.line or 0 for x in links])
    for link, data in zip(links, weights.records(), strict=True):
        link.data = data
        if isinstance(weight := data["weight"], str) and rational(weight) is None:
            raise source.fault(
                f"the matrix holds {excerpt(weight)}, no number.{number_hint(weight)}", link.line
            )
    return links


def from_square(source: Source, square: Square) -> Draft:
    draft = Draft(source, links=entries(source, square))
    for label in square.labels or range(len(square.grid)):
        draft.declare(label, {})
    direction.settle_matrix(draft)
    if square.labels is None:
        source.note(f"The file is read as an adjacency matrix on the vertices 0 to {len(square.grid) - 1}.")
    if source.kind != "frame":
        draft.number_vertices()
    return draft
