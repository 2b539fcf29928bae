"""The one table type: it prints, exports and compares every result that has rows.

A result inherits from `Tabular` and says what its `Table` is. A command builds a `Table` too. No cell is
wrapped or cut, and a user's name stays text in every format.
"""

import csv
import dataclasses
import html
import io
import json
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from gmpy2 import mpz

from symrel import extras
from symrel.notation import any_digits, in_full, in_latex, is_mathematical, short
from symrel.numerals import parse_number
from symrel.printable import printable

if TYPE_CHECKING:
    import pandas as pd

Record = Mapping[str, Any]  # a row, by the names of its columns, each of which has its own type

_WIDEST_COLUMN = 60  # a longer cell sticks out, and does not push the other rows along
_MOST_ROWS_IN_A_PAGE = 1000  # a notebook stores what it shows
_LATEX = str.maketrans(
    {sign: "\\" + sign for sign in "#$%&_{}"}
    | {sign: "{" + sign + "}" for sign in "[*"}  # at the start of a row, `\\` would take these as its own
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\textasciigrave{}"}
)


class Column(NamedTuple):
    """A column's name for programs, and how people see it."""

    name: str
    heading: str | None = None  # by default, the name
    digits: int = 6
    show: Callable[[Record], str] | None = None  # the text of a cell, from its whole row

    def cell(self, row: Record) -> str:
        if self.show:
            return printable(self.show(row))
        return short(row[self.name], self.digits) if row.get(self.name) is not None else ""


class Table:
    """Rows of values under named columns.

    A row is a tuple in the order of the columns, or a mapping by their names. `totals` are the values that
    belong to the whole table. People see the columns in `shown`, if these are not the ones that are exported.
    """

    def __init__(
        self,
        columns: Iterable[str | Column],
        rows: Iterable[Sequence[object] | Record],
        *,
        totals: Record | None = None,
        shown: Iterable[str | Column] | None = None,
    ) -> None:
        exported = _as_columns(columns)
        self.names = [column.name for column in exported]
        self.shown = exported if shown is None else _as_columns(shown)
        self.rows: list[Record] = [
            row if isinstance(row, Mapping) else dict(zip(self.names, row, strict=True)) for row in rows
        ]
        self.totals = {name: value for name, value in (totals or {}).items() if value is not None}

    def lines(self) -> list[str]:
        """The headings, the rows in columns, and the totals, for a terminal."""
        from rich.cells import cell_len  # rich's own tables would cut a long number to fit the terminal

        cells, totals = self._for_people()
        widths = [
            max((n for n in map(cell_len, column) if n <= _WIDEST_COLUMN), default=0)
            for column in zip(*cells, strict=True)
        ]

        def padded(cell: str, width: int) -> str:
            return cell + " " * (width - cell_len(cell))

        return ["  ".join(map(padded, row, widths)).rstrip() for row in cells] + totals

    def html(self) -> str:
        """The same for a notebook. MathJax reads $ in a page even as an entity, but leaves code alone."""

        def code(tag: str, text: str) -> str:
            return f"<{tag}><code>{html.escape(text)}</code></{tag}>"

        (headings, *rows), totals = self._for_people(_MOST_ROWS_IN_A_PAGE)
        if (rest := len(self.rows) - len(rows)) > 0:
            totals.insert(0, f"and {rest:,} more rows, which to_frame() has")
        head = "".join(
            code("th", text) if "$" in text else f"<th>{html.escape(text)}</th>" for text in headings
        )
        body = "\n".join(f"<tr>{''.join(code('td', cell) for cell in row)}</tr>" for row in rows)
        below = "".join(code("p", line) for line in totals)
        return f"<table><thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table>{below}"

    def csv(self) -> str:
        """A line for the names of the columns, and one for each row."""
        text = io.StringIO()
        with any_digits():
            rows = [map(_csv_cell, self.names), *(map(_csv_cell, row) for row in self._values())]
            csv.writer(text, lineterminator="\n").writerows(rows)
        return text.getvalue()

    def json(self) -> str:
        """An object with the totals and the `rows`."""
        return as_json({**self.totals, "rows": self.rows})

    def latex(self) -> str:
        """A `tabular`. Numbers and formulas are set as mathematics, and all else as text."""

        def line(row: Iterable[object]) -> str:
            return " & ".join(map(_latex_cell, row)) + r" \\"

        opening = rf"\begin{{tabular}}{{{'l' * len(self.names)}}}"
        heading = line(name.replace("_", " ") for name in self.names)
        with any_digits():
            return "\n".join([opening, heading, r"\hline", *map(line, self._values()), r"\end{tabular}"])

    def frame(self) -> "pd.DataFrame":
        """The values as they are, with the totals in `attrs`."""
        pandas = extras.require("pandas", "pandas")

        def column(name: str) -> "pd.Series":
            values = [int(x) if isinstance(x := row.get(name), mpz) else x for row in self.rows]
            # Beside a missing value, pandas would turn whole numbers into floats.
            return pandas.Series(values, dtype=object if {int, type(None)} <= {*map(type, values)} else None)

        frame = pandas.DataFrame({name: column(name) for name in self.names})
        frame.attrs.update(self.totals)
        return frame

    def _values(self) -> list[list[object]]:
        return [[row.get(name) for name in self.names] for row in self.rows]

    def _for_people(self, most: int | None = None) -> tuple[list[list[str]], list[str]]:
        """The cells, with the headings first, and a line for each total."""
        headings = [printable(column.heading or column.name) for column in self.shown]
        with any_digits():
            cells = [[column.cell(row) for column in self.shown] for row in self.rows[:most]]
            totals = [f"{name.replace('_', ' ')} {short(value)}" for name, value in self.totals.items()]
        return [headings, *cells], totals


class Tabular:
    """A result that is a table. It prints as one, in a terminal and in a notebook.

    Two results are equal if their fields are, or for a class that is no dataclass, their tables. A result
    that names `dict` or `list` as its first base prints and compares as that does.
    """

    def _table(self) -> Table:
        """All its rows."""
        raise NotImplementedError

    def _preview(self) -> Table:
        """The rows that are printed."""
        return self._table()

    def to_frame(self) -> "pd.DataFrame":
        """The table as a pandas DataFrame with named columns. Fractions and formulas stay exact."""
        return self._table().frame()

    def to_csv(self) -> str:
        """The table as CSV, with all digits. A name that a spreadsheet would run gets an apostrophe."""
        return self._table().csv()

    def to_json(self) -> str:
        """The table as a JSON object with its `rows`. Fractions and formulas are strings."""
        return self._table().json()

    def to_latex(self) -> str:
        """The table as a `tabular` of LaTeX."""
        return self._table().latex()

    def __repr__(self) -> str:
        return "\n".join(self._preview().lines())

    def _repr_html_(self) -> str:
        return self._preview().html()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tabular) or type(other) is not type(self):
            return NotImplemented
        return same(self._content(), other._content())

    if not TYPE_CHECKING:  # a result that is a dict has no hash, which mypy would not allow beside this

        def __hash__(self) -> int:
            return hash(type(self))  # the values may be arrays, which have no hash

    def _content(self) -> list[object]:
        if dataclasses.is_dataclass(self):
            return [getattr(self, field.name) for field in dataclasses.fields(self) if field.compare]
        table = self._table()
        return [table.rows, table.totals]


def same(first: object, second: object) -> bool:
    """Whether two values are equal, also where they are arrays or hold arrays."""
    if isinstance(first, Mapping) and isinstance(second, Mapping):
        return first.keys() == second.keys() and all(same(first[key], second[key]) for key in first)
    if isinstance(first, list | tuple) and isinstance(second, list | tuple):
        return len(first) == len(second) and all(map(same, first, second))
    if getattr(first, "ndim", 0) or getattr(second, "ndim", 0):
        import numpy as np

        return np.array_equal(np.asarray(first), np.asarray(second))
    return bool(first == second)


def as_json(data: Record) -> str:
    """A JSON object, with fractions and formulas as strings, and null for infinity, which JSON lacks."""
    with any_digits():
        return json.dumps(_for_json(data), indent=2, allow_nan=False)


def _for_json(value: object) -> object:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, (int, str)):
        return value
    if isinstance(value, Mapping):
        return {str(key): _for_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple | set | frozenset):
        return [_for_json(item) for item in value]
    if hasattr(value, "ndim") and hasattr(value, "tolist"):
        return _for_json(value.tolist())
    return in_full(value)


def _as_columns(columns: Iterable[str | Column]) -> list[Column]:
    return [Column(column) if isinstance(column, str) else column for column in columns]


def _text(value: object) -> str:
    """An array is written as a list, since numpy leaves out the middle of a long one."""
    return printable(_for_json(value) if getattr(value, "ndim", 0) else in_full(value))


def _csv_cell(value: object) -> str:
    """A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first."""
    if value is None or isinstance(value, float):
        return "" if value is None else str(value)
    cell = _text(value)
    is_formula = cell.lstrip().startswith(("=", "+", "-", "@")) and parse_number(cell) is None
    return f"'{cell}" if is_formula else cell


def _latex_cell(value: object) -> str:
    if is_mathematical(value):
        return f"${in_latex(value)}$"
    return "" if value is None else _text(value).translate(_LATEX)
