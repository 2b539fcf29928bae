"""A table below its header: named columns, and the values in them. No decimal mark is taken on a guess."""

import numbers
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, count, repeat
from operator import itemgetter
from typing import TYPE_CHECKING

from symrel.formats import headings, limits
from symrel.formats.scalars import MISSING, decimal_marks, is_number, natural, styled
from symrel.formats.source import Source, advice, excerpt, option
from symrel.formats.tables import rows, workbook
from symrel.formats.tables.rows import IsHeader, Row, Rows
from symrel.numerals import rational

if TYPE_CHECKING:
    from pandas import Index, Series

TOP = 100  # the lines among which the header of a side table is sought
_PERCENT_COLUMN = re.compile(r"%|(?<![a-z])(?:percent|pct)(?![a-z])", re.IGNORECASE)
# The whole text of a long column, each of whose cells `int` or `float` reads rightly.
_LONG_COLUMN = 1000
_PLAIN: dict[type, re.Pattern[str]] = {
    int: re.compile(r"(?:(?:0|-?[1-9][0-9]{0,99})\n)*+"),
    float: re.compile(r"(?:(?=.{3,15}\n)-?(?:0\.[0-9]++|[0-9]++\.(?![0-9]{3}\n)[0-9]++)\n)*+"),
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

    def records(self, without: Sequence[int] = ()) -> Iterator[dict[str, object]]:
        """For each row, the values in all columns but some. An empty cell gives none."""
        columns = {name: self.columns[i] for i, name in enumerate(self.names) if i not in without}
        kinds = {name: self._plain_kind(name, column) for name, column in columns.items()}
        others = [name for name in columns if not kinds[name]]
        texts = {name: list({x: None for x in columns[name] if isinstance(x, str)}) for name in others}
        proven = {name: _proven_marks(cells) for name, cells in texts.items()}
        in_table = set("." if float in kinds.values() else "").union(*proven.values())
        read = {
            name: self._values(name, columns[name], texts[name], proven[name], in_table) for name in others
        }
        values = [map(kind, columns[name]) if kind else read[name] for name, kind in kinds.items()]
        cells = zip(*values, strict=True) if values else repeat((), len(self.lines))
        if not any(x is None for column in read.values() for x in column):
            return map(dict, map(zip, repeat(list(columns)), cells))
        return ({name: x for name, x in zip(columns, row, strict=True) if x is not None} for row in cells)

    def _values(
        self, name: str, column: Sequence[object], texts: list[str], proven: set[str], in_table: set[str]
    ) -> list[object]:
        """The decimal mark is the caller's, or one that the cells prove, or else that of other columns."""
        source, decimal = self.source, self.source.options.decimal
        texts = [text for text in texts if text.casefold() not in MISSING]
        marks = {decimal} if decimal else proven or in_table
        doubtful = None if decimal or marks == {"."} else next(filter(_may_group, texts), None)
        if doubtful and "," in marks and proven != {","}:
            raise source.fault(
                f"{name} is {excerpt(doubtful)} in a table with decimal commas, so its point may "
                f"mark decimals or thousands. Give the decimal mark with {option('decimal')}.",
                next(line for line, cell in zip(self.lines, column, strict=True) if cell is doubtful),
            )
        percent = bool(_PERCENT_COLUMN.search(name))
        read = {text: styled(text, marks, percent) for text in texts}
        values = [read.get(x) if isinstance(x, str) else _hundredth(x) if percent else x for x in column]
        pairs = zip(column, values, strict=True)
        examples = (f": {cell} is {value}" for cell, value in pairs if isinstance(value, int | float | str))
        if percent and any(value is not None for value in values):
            source.note(f"The column {name!r} is read as percentages{next(examples, '')}.")
        elif doubtful and not marks:
            source.note(
                f"The point in {doubtful} is read as a decimal mark. {option('decimal')} names another."
            )
        return values

    def _plain_kind(self, name: str, column: Sequence[object]) -> type | None:
        if len(column) < _LONG_COLUMN or _PERCENT_COLUMN.search(name) or self.source.kind == "frame":
            return None
        text = "\n".join(map(str, column)) + "\n"
        is_one_a_line = text.count("\n") == len(column)
        return next((kind for kind, form in _PLAIN.items() if is_one_a_line and form.fullmatch(text)), None)


def rows_of(
    source: Source, is_header: IsHeader, may_be_header: IsHeader, usual_sheets: Sequence[str], side: str
) -> Rows:
    """The rows of a text or a workbook."""
    if source.kind == "workbook":
        return workbook.rows_of(source, is_header, usual_sheets, side)
    if source.kind != "text":
        raise source.unknown("this is not a table.")
    return rows.split(source, is_header, may_be_header)


def read_side_table(source: Source, is_header: IsHeader, usual_sheets: Sequence[str], side: str) -> Table:
    """A table that adds to a network. Its header is the first row that `is_header` knows, or a full one."""

    def is_wide_header(row: list[str]) -> bool:
        return len(row) > 1 and is_header(row)

    if source.options.sheet is not None and source.kind != "workbook":
        source.warn(f"{option('sheet', side)} does not apply to this input, and is ignored.")
    if source.kind == "frame":
        return from_frame(source)
    listed = rows_of(source, is_wide_header, is_wide_header, usual_sheets, side)
    found = listed.head(TOP)
    full = [i for i, row in enumerate(found) if row.filled > 1]
    known = [i for i in full or [0] if is_header(found[i].cells)]
    known.sort(key=lambda i: len(found[i].cells) != len(listed.cells[-1]) and not listed.delimited)
    start = next(iter(known or full), None)
    if start is None or any(map(is_number, found[start].cells)):
        raise source.fault("the table needs a header that names its columns, such as `node,p`.")
    header = found[start]
    if not (body := listed.below(start + 1).without(header)):
        raise source.fault("the table has a header, but no rows.")
    return from_rows(source, header.cells, header, body, pad=listed.delimited)


def from_rows(source: Source, names: list[str], top: Row, body: Rows, pad: bool) -> Table:
    """The columns of rows that must be as wide as `top`. With `pad`, a row may leave out its last cells."""
    width, cells = len(top.cells), body.cells
    if set(map(len, cells)) - {width}:
        for line, row in zip(body.lines, cells, strict=True):
            if any(row[width:]) or (len(row) < width and not pad):
                message = f"the row has {len(row)} cells, but line {top.line} has {width}. {advice('cells')}"
                raise source.unknown(message, line)
        cells = [row + ("",) * width for row in cells]
    return Table(
        source, _distinct(names), [list(map(itemgetter(i), cells)) for i in range(width)], body.lines
    )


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
    lines = list(compress(count(2), filled))
    return Table(
        source, _distinct([str(name) for name, _ in named]), [values_of(x[filled]) for _, x in named], lines
    )


def values_of(column: "Series | Index") -> list[object]:
    """The values in a column of a DataFrame, with an empty text for each that is missing."""
    values = column.tolist()
    # A float32 means its own shortest decimal: widened, 0.9 would be 0.8999999761581421.
    if (kind := str(column.dtype).lower()) in ("float16", "float32"):
        values = [float(str(x)) for x in column.to_numpy(kind, na_value=float("nan"))]
    return ["" if absent else _plain(x) for x, absent in zip(values, column.isna().tolist(), strict=True)]


def _plain(value: object) -> object:
    if isinstance(value, str):
        return rows.cleaned(value).strip()
    return value.item() if isinstance(value, numbers.Number) and hasattr(value, "item") else value


def _distinct(header: Sequence[str]) -> list[str]:
    """A column without a name is named by its number, which also sets two of one name apart."""
    names = [" ".join(cell.split()) or f"column{i}" for i, cell in enumerate(header, 1)]
    uses = Counter(names)
    return [name if uses[name] == 1 else f"(column {i}) {name}" for i, name in enumerate(names, 1)]


def _hundredth(value: object) -> object:
    if type(value) is float or (type(value) is int and abs(value) < 10**100):
        return styled(repr(value), {"."}, percent=True)
    return value if (exact := rational(value)) is None else exact / 100


def _may_group(cell: str) -> bool:
    """Whether a cell's point may group thousands, as in 1.250."""
    return "." in cell and len(decimal_marks(cell)) == 2


def _proven_marks(cells: list[str]) -> set[str]:
    """The decimal marks that some cell needs to be a number."""
    return {mark for marks in map(decimal_marks, cells) if len(marks) == 1 for mark in marks}
