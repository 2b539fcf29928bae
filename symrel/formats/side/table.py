"""The header of a table that adds to a network. It may stand under titles."""

from collections.abc import Sequence

from symrel.formats.scalars import is_number
from symrel.formats.source import Source, option
from symrel.formats.tables import table
from symrel.formats.tables.separators import IsHeader
from symrel.formats.tables.table import Table

TOP = 100  # the lines among which the header is sought


def read_side_table(source: Source, is_header: IsHeader, usual_sheets: Sequence[str], side: str) -> Table:
    """The table under the first row that `is_header` knows, or else under the first with several cells."""

    def is_wide_header(row: list[str]) -> bool:
        return len(row) > 1 and is_header(row)

    if source.options.sheet is not None and source.kind != "workbook":
        source.warn(f"{option('sheet', side)} does not apply to this input, and is ignored.")
    if source.kind == "frame":
        return table.from_frame(source)
    rows = table.rows_of(source, is_wide_header, is_wide_header, usual_sheets, side)
    found = rows.head(TOP)
    full = [i for i, row in enumerate(found) if row.filled > 1]
    known = [i for i in full or [0] if is_header(found[i].cells)]
    known.sort(key=lambda i: len(found[i].cells) != len(rows.cells[-1]) and not rows.delimited)
    start = next(iter(known or full), None)
    if start is None or any(map(is_number, found[start].cells)):
        raise source.fault("the table needs a header that names its columns, such as `node,p`.")
    header = found[start]
    if not (body := rows.below(start + 1).without(header)):
        raise source.fault("the table has a header, but no rows.")
    return table.from_rows(source, header.cells, header, body, pad=rows.delimited)
