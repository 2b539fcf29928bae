"""A table below its header: named columns, and the values in them. No decimal mark is taken on a guess."""

import numbers
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import compress, count
from typing import TYPE_CHECKING, cast

from symrel.formats import headings, limits
from symrel.formats.scalars import decimal_marks, is_missing, is_number, natural, styled
from symrel.formats.source import Source, advice, excerpt, option
from symrel.formats.tables import workbook
from symrel.formats.tables.rows import IsHeader, Row, cleaned, split
from symrel.numerals import rational

if TYPE_CHECKING:
    from pandas import Index, Series

TOP = 100  # the lines among which the header of a side table is sought
# The whole text of a column of plain numbers, which need not be looked at one by one.
_PLAIN: dict[type, re.Pattern[str]] = {
    int: re.compile(r"(?:(?:0|-?[1-9][0-9]{0,99})\0)*+"),
    float: re.compile(r"(?:(?=[^\0]{3,15}\0)-?(?:0\.[0-9]++|[0-9]++\.(?![0-9]{3}\0)[0-9]++)\0)*+"),
}


@dataclass(frozen=True)
class Table:
    """Columns of equal length. A cell is a text, which may be empty, or any value of a DataFrame."""

    source: Source
    names: list[str]
    columns: Sequence[Sequence[object]]
    lines: Sequence[int]

    def named_ends(self) -> tuple[int, int] | None:
        """The two columns of vertices, if the caller or the header names them."""
        if self.source.options.ends:
            tail, head = (self._position(str(end)) for end in self.source.options.ends)
            if tail == head:
                raise self.source.fault(f"ends names the column {self.names[tail]!r} twice.")
            return tail, head
        named = headings.end_columns(self.names)
        if len(named) > 1:
            choices = ", ".join(dict.fromkeys(repr(self.names[i]) for pair in named for i in pair))
            raise self.source.fault(f"several columns may hold the ends: {choices}. {advice('ends')}")
        return named[0] if named else None

    def _position(self, typed: str) -> int:
        """The column with this name, or else with this number from 1."""
        if typed not in self.names and (number := natural(typed)) and number <= len(self.names):
            return number - 1
        with self.source.at(lead=f"{option('ends')} needs two columns. "):
            return self.names.index(headings.find(self.names, typed, "row"))

    def records(self, without: Sequence[int] = ()) -> list[dict[str, object]]:
        """For each row, the values in all columns but some. An empty cell gives none."""
        columns = {name: self.columns[i] for i, name in enumerate(self.names) if i not in without}
        kinds = {name: kind for name, cells in columns.items() if (kind := self.plain_kind(name, cells))}
        proven = {name: _proven_marks(cells) for name, cells in columns.items() if name not in kinds}
        in_table = set("." if float in kinds.values() else "").union(*proven.values())
        records: list[dict[str, object]] = [{} for _ in self.lines]
        for name, cells in columns.items():
            values = (
                map(kinds[name], cells)
                if name in kinds
                else self._values(name, cells, proven[name], in_table)
            )
            for record, value in zip(records, values, strict=True):
                if value is not None:
                    record[name] = value
        return records

    def _values(self, name: str, cells: Sequence[object], proven: set[str], others: set[str]) -> list[object]:
        """The decimal mark is the caller's, or one that the cells prove, or else that of other columns."""
        source, decimal = self.source, self.source.options.decimal
        texts = [text for text in _texts(cells) if not is_missing(text)]
        marks = {decimal} if decimal else proven or others
        may_group = (text for text in texts if "." in text and len(decimal_marks(text)) == 2)  # as 1.250 may
        doubtful = None if decimal or marks == {"."} else next(may_group, None)
        if doubtful and "," in marks and proven != {","}:
            raise source.fault(
                f"{name} is {excerpt(doubtful)} in a table with decimal commas, so its point may "
                f"mark decimals or thousands. Give the decimal mark with {option('decimal')}.",
                next(line for line, cell in zip(self.lines, cells, strict=True) if cell is doubtful),
            )
        percent = bool(headings.PERCENT_COLUMN.search(name))
        read = {text: styled(text, marks, percent) for text in texts}
        values = [read.get(x) if isinstance(x, str) else _hundredth(x) if percent else x for x in cells]
        pairs = zip(cells, values, strict=True)
        examples = (f": {cell} is {value}" for cell, value in pairs if isinstance(value, int | float | str))
        if percent and any(value is not None for value in values):
            source.note(f"The column {name!r} is read as percentages{next(examples, '')}.")
        elif doubtful and not marks:
            source.note(
                f"The point in {doubtful} is read as a decimal mark. {option('decimal')} names another."
            )
        return values

    def plain_kind(self, name: str, cells: Sequence[object]) -> type | None:
        """`int` or `float`, if that reads each cell of a column rightly."""
        if headings.PERCENT_COLUMN.search(name) or self.source.kind == "frame":
            return None
        text = "\0".join(cast("Sequence[str]", cells)) + "\0"
        return next((kind for kind, form in _PLAIN.items() if form.fullmatch(text)), None)


def rows_of(source: Source, is_header: IsHeader, usual_sheets: Sequence[str], side: str) -> list[Row]:
    """The rows of a text or a workbook. A DataFrame has none: its columns are taken as they are."""
    if source.kind == "workbook":
        return workbook.rows_of(source, is_header, usual_sheets, side)
    if source.kind not in ("text", "frame"):
        raise source.unknown("this is not a table.")
    return split(source, is_header) if source.kind == "text" else []


def read_side_table(source: Source, is_header: IsHeader, usual_sheets: Sequence[str], side: str) -> Table:
    """A table that adds to a network. Its header is the first row that `is_header` knows, or a full one."""
    if source.options.sheet is not None and source.kind != "workbook":
        source.warn(f"{option('sheet', side)} does not apply to this input, and is ignored.")
    if source.kind == "frame":
        return from_frame(source)
    rows = rows_of(source, lambda cells: len(cells) > 1 and is_header(cells), usual_sheets, side)
    full = [row for row in rows[:TOP] if row.filled > 1]
    known = [row for row in full or rows[:1] if is_header(row.cells)]
    known.sort(key=lambda row: len(row.cells) != len(rows[-1].cells) and not row.delimited)
    top = next(iter(known or full), None)
    if top is None or any(map(is_number, top.cells)):
        raise source.fault("the table needs a header that names its columns, such as `node,p`.")
    if not (body := [row for row in rows if row.line > top.line and row.cells != top.cells]):
        raise source.fault("the table has a header, but no rows.")
    return from_rows(source, top.cells, top.line, body, pad=top.delimited)


def from_rows(source: Source, names: list[str], start: int, rows: list[Row], pad: bool) -> Table:
    """The columns of rows that must be as wide as the line `start`. With `pad`, they may be shorter."""
    width = len(names)
    for row in (row for row in rows if len(row.cells) != width):
        if any(row.cells[width:]) or (len(row.cells) < width and not pad):
            message = f"the row has {len(row.cells)} cells, but line {start} has {width}. {advice('cells')}"
            raise source.unknown(message, row.line)
        row.cells += [""] * (width - len(row.cells))
    columns = [[row.cells[i] for row in rows] for i in range(width)]
    return Table(source, _distinct(names), columns, [row.line for row in rows])


def from_frame(source: Source) -> Table:
    """A DataFrame without its empty rows and columns. The rows are numbered as by `to_csv`, from line 2."""
    frame, index = source.book, source.book.index
    source.check_count(len(frame), limits.EDGES, "rows")
    source.check_count(frame.size, limits.CELLS, "cells")
    # An index that only numbers the rows is no column.
    is_column = any(index.names) or index.inferred_type != "integer"
    levels = map(index.get_level_values, range(index.nlevels if is_column else 0))
    named = [(level.name or "", level) for level in levels if level.name not in frame.columns]
    named += [(name, column) for name, column in frame.items() if column.notna().any()]
    filled = frame.notna().any(axis=1).to_numpy() | is_column
    if not filled.any() or not named:
        raise source.fault("the table has no rows.")
    names, columns = [str(name) for name, _ in named], [values_of(column[filled]) for _, column in named]
    return Table(source, _distinct(names), columns, list(compress(count(2), filled)))


def values_of(column: "Series | Index") -> list[object]:
    """The values in a column of a DataFrame, with an empty text for each that is missing."""
    values = column.tolist()
    # A float32 means its own shortest decimal: widened, 0.9 would be 0.8999999761581421.
    if (kind := str(column.dtype).lower()) in ("float16", "float32"):
        values = [float(str(x)) for x in column.to_numpy(kind, na_value=float("nan"))]
    values = [x.item() if isinstance(x, numbers.Number) and hasattr(x, "item") else x for x in values]
    values = [cleaned(x).strip() if isinstance(x, str) else x for x in values]
    return ["" if absent else x for x, absent in zip(values, column.isna().tolist(), strict=True)]


def _distinct(header: list[str]) -> list[str]:
    """A column without a name is named by its number, which also sets two of one name apart."""
    names = [" ".join(cell.split()) or f"column{i}" for i, cell in enumerate(header, 1)]
    uses = Counter(names)
    return [name if uses[name] == 1 else f"(column {i}) {name}" for i, name in enumerate(names, 1)]


def _hundredth(value: object) -> object:
    if type(value) is float or (type(value) is int and abs(value) < 10**100):
        return styled(repr(value), {"."}, percent=True)
    return value if (exact := rational(value)) is None else exact / 100


def _texts(cells: Sequence[object]) -> Iterable[str]:
    return {cell: None for cell in cells if isinstance(cell, str)}


def _proven_marks(cells: Sequence[object]) -> set[str]:
    """The decimal marks that some cell needs to be a number."""
    return {mark for marks in map(decimal_marks, _texts(cells)) if len(marks) == 1 for mark in marks}
