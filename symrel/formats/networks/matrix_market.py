"""Matrix Market, as the SuiteSparse collection and the Network Repository use it for graphs.

scipy's reader rounds the entries to floats, and adds up those that are listed twice.
"""

from collections.abc import Iterator

from symrel.formats import direction, limits
from symrel.formats.draft import Draft, Link
from symrel.formats.scalars import natural, scalar
from symrel.formats.source import Source, excerpt
from symrel.numerals import rational

_BANNER = "%%MatrixMarket matrix coordinate real general"
_KINDS = (
    ("%%matrixmarket", "%matrixmarket"),
    ("matrix",),
    ("coordinate", "array"),
    ("pattern", "real", "double", "integer", "unsigned-integer"),
    ("general", "symmetric"),
)

_Lines = Iterator[tuple[int, list[str]]]


def read(source: Source) -> Draft:
    """The graph on the vertices 1 to n. An entry other than 0 is one edge, and its "weight"."""
    first, banner = next(source.lines())
    words = banner.lower().split()[: len(_KINDS)]
    if len(words) < len(_KINDS) or any(word not in kinds for word, kinds in zip(words, _KINDS, strict=True)):
        raise source.fault(
            f"a network in Matrix Market starts as `{_BANNER}` does, and is real, integer or pattern, and "
            f"general or symmetric. This one starts {excerpt(banner)}.",
            first,
        )
    is_sparse, is_symmetric = words[2] == "coordinate", words[4] == "symmetric"
    lines = ((number, line.split()) for number, line in source.lines() if line[0] != "%")
    start, written = next(lines, (first, []))
    sizes = [size for word in written if (size := natural(word)) is not None]
    if not len(written) == len(sizes) == 2 + is_sparse:
        raise source.fault(f"the size is written `ROWS COLUMNS{' ENTRIES' * is_sparse}`.", start)
    if sizes[0] != sizes[1]:
        raise source.fault(f"an adjacency matrix is square, and this one is {sizes[0]} × {sizes[1]}.", start)
    source.check_count(sizes[2] if is_sparse else 0, limits.EDGES, "edges", start)
    source.check_matches(r"\n[ \t]*[-+]?[0.]*[1-9]", limits.EDGES, "edges", spare=1)
    draft = Draft(source)
    draft.declare_range(sizes[0], start)
    if is_sparse:
        _read_entries(draft, lines, sizes[2], start, has_values=words[3] != "pattern")
    else:
        _read_array(draft, lines, is_symmetric, start)
    if is_symmetric:
        direction.merge_opposites(draft)  # some writers list both triangles
        direction.settle_unordered(draft)
    else:
        direction.settle_matrix(draft)
    return draft


def _read_entries(draft: Draft, lines: _Lines, declared: int, start: int, has_values: bool) -> None:
    listed = 0
    for line, words in lines:
        if len(words) != 2 + has_values:
            raise draft.source.fault(f"an entry is written `ROW COLUMN{' VALUE' * has_values}`.", line)
        _add(draft, draft.numbered(words[0], line), draft.numbered(words[1], line), words[2:], line)
        listed += 1
    draft.check_declared(declared, listed, "entries", start)
    if zeros := listed - len(draft.links):
        draft.source.note(f"An entry 0 is no edge. The file lists {zeros}.")


def _read_array(draft: Draft, lines: _Lines, is_symmetric: bool, start: int) -> None:
    """The entries come column by column, and of a symmetric matrix only from the diagonal down."""
    order = len(draft.vertices)
    size = order * (order + 1) // 2 if is_symmetric else order * order
    places = ((i, j) for j in range(1, order + 1) for i in range(j if is_symmetric else 1, order + 1))
    listed = 0
    for line, words in lines:
        for word, place in zip(words, places, strict=False):
            _add(draft, *place, [word], line)
        listed += len(words)
    draft.check_declared(size, listed, "entries", start)


def _add(draft: Draft, row: int, column: int, values: list[str], line: int) -> None:
    weight = scalar(values[0]) if values else 1
    if (size := rational(weight) if isinstance(weight, str) else weight) is None:
        raise draft.source.fault(f"the matrix holds {excerpt(weight)}, which is no number.", line)
    if size:
        draft.links.append(Link(row, column, {"weight": weight} if values else {}, line))
