"""The sheet of an Excel workbook that holds a table, with each cell as the text that it shows."""

import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

from symrel.errors import InputError, SymrelError, suggestion
from symrel.extras import require
from symrel.formats import headings, limits
from symrel.formats.scalars import natural
from symrel.formats.source import Source, option
from symrel.formats.tables.rows import MOST_TITLES, IsHeader, Rows, cleaned, tidied

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet

_MOST_ROWS = 1 << 20  # Excel's own limit
_UNCOMPUTED = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
_EMPTY_TEXT = re.compile(rb't="str"[^>]*><f[^<]*</f>(?:<v ?/>|<v></v>)</c>')
_SAVED_VALUE = re.compile(rb"</f><v>([^<]+)</v>")
_TO_BE_COMPUTED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([^"']*)""")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')  # the parts of a number format that are shown as they stand


def rows_of(source: Source, is_header: IsHeader, usual_names: Sequence[str], side: str) -> Rows:
    """The rows of the sheet that the caller names, or else of one with a usual name or a known header."""
    sheets = _sheets(source)
    if source.options.sheet is not None:
        return tidied(source, sheets[_named(source, list(sheets), str(source.options.sheet))])
    name = _found(source, sheets, is_header, usual_names, side)
    if sum(map(bool, sheets.values())) > 1:
        source.note(f"The sheet {name!r} is read. {option('sheet', side)} names another.")
    return tidied(source, sheets[name])


def _named(source: Source, names: list[str], typed: str) -> str:
    if name := next((name for name in names if name.casefold() == typed.casefold()), None):
        return name
    if (number := natural(typed)) and number <= len(names):
        return names[number - 1]
    hint = suggestion(typed, names) or f" There are: {', '.join(names)}."
    raise source.fault(f"there is no sheet {typed!r}.{hint}")


def _found(
    source: Source, sheets: dict[str, Rows], is_header: IsHeader, usual: Sequence[str], side: str
) -> str:
    filled = [name for name, table in sheets.items() if table]
    if not filled:
        raise source.fault("the workbook is empty.")
    named = [name for name in filled if headings.plain(name) in usual]
    headed = [
        name
        for name in filled
        if any(row.filled > 1 and is_header(row.cells) for row in sheets[name].head(MOST_TITLES))
    ]
    if len(found := named or headed or filled) > 1:
        choices = ", ".join(map(repr, found))
        raise source.fault(
            f"several sheets may hold the table: {choices}. Name one with {option('sheet', side)}."
        )
    if others := [
        name for name in headed if name != found[0] and sheets[name].cells[0] == sheets[found[0]].cells[0]
    ]:
        raise source.fault(
            f"{found[0]!r} and {others[0]!r} have the same header. Name one with {option('sheet', side)}."
        )
    return found[0]


def _sheets(source: Source) -> dict[str, Rows]:
    parts = _checked_parts(source)
    _check_formulas(source, parts)
    openpyxl = require("openpyxl", "excel")
    try:
        merged = [
            openpyxl.utils.range_boundaries(x.decode()) for part in parts for x in _MERGED.findall(part)
        ]
        area = sum((right - left + 1) * (bottom - top + 1) for left, top, right, bottom in merged)
        source.check_count(area, limits.SHEET_CELLS, "merged cells")
        # The quick mode of openpyxl does not show which cells are merged.
        is_quick = all(top == bottom for _, top, _, bottom in merged)
        book = openpyxl.load_workbook(
            io.BytesIO(source.book), read_only=is_quick, data_only=True, keep_links=False
        )
        return {sheet.title: _rows(source, sheet, is_quick) for sheet in book.worksheets}
    except (SymrelError, MemoryError):
        raise
    except Exception as fault:  # openpyxl has no error of its own for a damaged file
        raise source.fault(f"the workbook is damaged ({type(fault).__name__}).") from None


def _checked_parts(source: Source) -> list[bytes]:
    """The XML in the archive, which is held to the limits before openpyxl sees it."""
    try:
        with zipfile.ZipFile(io.BytesIO(source.book)) as archive:
            if "xl/workbook.xml" not in archive.namelist() or "[Content_Types].xml" not in archive.namelist():
                raise source.unknown(
                    "the file is a zip archive, but no Excel workbook. "
                    "Unpack an archive, and save any other spreadsheet as .xlsx or CSV."
                )
            size = sum(member.file_size for member in archive.infolist())
            source.check_count(size, limits.UNPACKED_BYTES, "unpacked bytes")
            parts = [
                archive.read(member) for member in archive.infolist() if "/media/" not in member.filename
            ]
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError, OverflowError):
        raise source.fault("the zip archive is damaged, encrypted or cut short.") from None
    source.check_count(
        sum(part.count(b"<c ") + part.count(b"<c>") for part in parts), limits.SHEET_CELLS, "cells"
    )
    source.check_count(
        sum(part.count(b"<") - part.count(b"</") for part in parts), limits.ELEMENTS, "elements"
    )
    if any(b"<!ENTITY" in part.replace(b"\0", b"") for part in parts):
        raise source.fault("the workbook declares an XML entity. Entities are not expanded.")
    return parts


def _check_formulas(source: Source, parts: list[bytes]) -> None:
    """A formula counts with its saved value. Programs that cannot compute one save none, or save 0."""
    advice = "Open it in a spreadsheet, recalculate it, and save it."
    are_zero = {value for part in parts for value in _SAVED_VALUE.findall(part)} == {b"0"}
    are_missing = any(len(_UNCOMPUTED.findall(part)) > len(_EMPTY_TEXT.findall(part)) for part in parts)
    if are_missing or (are_zero and any(map(_TO_BE_COMPUTED.search, parts))):
        raise source.fault(f"the workbook has formulas without values: they were never computed. {advice}")
    if are_zero:
        source.warn(f"Every formula of the workbook has the value 0, as if it was never computed. {advice}")


def _rows(source: Source, sheet: "Worksheet", is_quick: bool) -> Rows:
    if is_quick:
        sheet.reset_dimensions()  # some writers state them wrongly, and the rows beyond would be lost
    rows, size = {}, 0
    for line, row in enumerate(sheet.iter_rows(), 1):
        size += len(row)
        source.check_count(size, limits.SHEET_CELLS, "cells")
        source.check_count(line, _MOST_ROWS, "rows")
        cells = ["" if cell.value is None else _text(cell.value, cell.number_format) for cell in row]
        if any(cells) and not cells[0].startswith("# "):
            rows[line] = cells
    # A cell that is merged over several rows holds for each of them, unless it is part of a header.
    for area in () if is_quick else sheet.merged_cells.ranges:
        if (top := rows.get(area.min_row)) and not headings.end_columns(top, short=False):
            for line in rows.keys() & range(area.min_row, area.max_row + 1):
                rows[line][area.min_col - 1] = top[area.min_col - 1]
    width = max(map(len, rows.values()), default=0)
    source.check_count(width * len(rows), limits.CELLS, "cells")
    return Rows(
        list(rows), [(*cells, *[""] * (width - len(cells))) for cells in rows.values()], delimited=True
    )


def _text(value: object, number_format: str) -> str:
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if type(value) not in (int, float):
        return cleaned(str(value)).strip()
    text = repr(value)
    # A cell that shows 99.9% holds 0.999. Its sign keeps a column named "%" from being divided again.
    if "%" in number_format:
        return f"{Decimal(text).scaleb(2 if '%' in _LITERAL.sub('', number_format) else 0):f}%"
    # Three decimals get a fourth, so that 1.125 cannot be taken for grouped thousands.
    return f"{text}0" if text[-4:-3] == "." and "e" not in text else text
