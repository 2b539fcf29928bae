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
from symrel.formats.source import Source, option
from symrel.formats.tables.rows import MOST_TITLES, IsHeader, Row, cleaned, tidied

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet

_MOST_ROWS = 1 << 20  # Excel's own limit
_UNCOMPUTED = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
_EMPTY_TEXT = re.compile(rb't="str"[^>]*><f[^<]*</f>(?:<v ?/>|<v></v>)</c>')
_SAVED_VALUE = re.compile(rb"</f><v>([^<]+)</v>")
_TO_BE_COMPUTED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([^"']*)""")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')  # the parts of a number format that are shown as they stand


def rows_of(source: Source, is_header: IsHeader, usual_names: Sequence[str], side: str) -> list[Row]:
    """The rows of the sheet that the caller names, or else of one with a usual name or a known header."""
    sheets, flag = _sheets(source), option("sheet", side)
    if source.options.sheet is not None:
        typed = str(source.options.sheet)
        known = {str(number): name for number, name in enumerate(sheets, 1)}
        known |= {name.casefold(): name for name in sheets}
        if typed.casefold() not in known:
            hint = suggestion(typed, sheets) or f" There are: {', '.join(sheets)}."
            raise source.fault(f"there is no sheet {typed!r}.{hint}")
        return tidied(source, sheets[known[typed.casefold()]])
    if not (filled := [name for name, rows in sheets.items() if rows]):
        raise source.fault("the workbook is empty.")
    named = [name for name in filled if headings.plain(name) in usual_names]
    headed = [
        name
        for name in filled
        if any(x.filled > 1 and is_header(x.cells) for x in sheets[name][:MOST_TITLES])
    ]
    name, *others = named or headed or filled
    others += [x for x in headed if x not in (name, *others) and sheets[x][0].cells == sheets[name][0].cells]
    if others:
        choices = ", ".join(map(repr, [name, *others]))
        raise source.fault(f"several sheets may hold the table: {choices}. Name one with {flag}.")
    if len(filled) > 1:
        source.note(f"The sheet {name!r} is read. {flag} names another.")
    return tidied(source, sheets[name])


def _sheets(source: Source) -> dict[str, list[Row]]:
    xml = _checked_xml(source)
    _check_formulas(source, xml)
    openpyxl = require("openpyxl", "excel")
    try:
        merged = [openpyxl.utils.range_boundaries(area.decode()) for area in _MERGED.findall(xml)]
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


def _checked_xml(source: Source) -> bytes:
    """All XML in the archive, which is held to the limits before openpyxl sees it."""
    try:
        with zipfile.ZipFile(io.BytesIO(source.book)) as archive:
            if not {"xl/workbook.xml", "[Content_Types].xml"} <= set(archive.namelist()):
                raise source.unknown(
                    "the file is a zip archive, but no Excel workbook. "
                    "Unpack an archive, and save any other spreadsheet as .xlsx or CSV."
                )
            members = archive.infolist()
            source.check_count(sum(one.file_size for one in members), limits.UNPACKED_BYTES, "unpacked bytes")
            xml = b"".join(archive.read(one) for one in members if "/media/" not in one.filename)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError, OverflowError):
        raise source.fault("the zip archive is damaged, encrypted or cut short.") from None
    source.check_count(xml.count(b"<c ") + xml.count(b"<c>"), limits.SHEET_CELLS, "cells")
    source.check_count(xml.count(b"<") - xml.count(b"</"), limits.ELEMENTS, "elements")
    if b"<!ENTITY" in xml.replace(b"\0", b""):
        raise source.fault("the workbook declares an XML entity. Entities are not expanded.")
    return xml


def _check_formulas(source: Source, xml: bytes) -> None:
    """A formula counts with its saved value. Programs that cannot compute one save none, or save 0."""
    advice = "Open it in a spreadsheet, recalculate it, and save it."
    are_zero = set(_SAVED_VALUE.findall(xml)) == {b"0"}
    are_missing = len(_UNCOMPUTED.findall(xml)) > len(_EMPTY_TEXT.findall(xml))
    if are_missing or (are_zero and _TO_BE_COMPUTED.search(xml)):
        raise source.fault(f"the workbook has formulas without values: they were never computed. {advice}")
    if are_zero:
        source.warn(f"Every formula of the workbook has the value 0, as if it was never computed. {advice}")


def _rows(source: Source, sheet: "Worksheet", is_quick: bool) -> list[Row]:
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
    return [Row(line, cells + [""] * (width - len(cells))) for line, cells in rows.items()]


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
