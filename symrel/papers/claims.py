"""A table of published reliabilities, in which each row is a question and the answer that a paper prints.

Each line is read by itself, so that a fault in one row leaves the others to be checked.
"""

import csv
import os
import re
import unicodedata
from collections.abc import Hashable
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from gmpy2 import mpq

from symrel import catalog, formats
from symrel.errors import InputError
from symrel.formats import headings
from symrel.formats.names import VertexIndex
from symrel.formats.source import Readable, excerpt, load, nearest_file
from symrel.model.keywords import Graph, Keywords
from symrel.numerals import parse_number

_PROBABILITIES = ("p", "q")
_ANSWERS = ("reliability", "unreliability")
_COLUMNS = ("network", "terminals", "diameter", *_PROBABILITIES, *_ANSWERS)
_LETTERS = {"d": "diameter", "r": "reliability", "u": "unreliability"}
_NEEDED = "The columns are network, terminals, diameter, p or q, and reliability or unreliability."
_SEPARATORS = ",\t;|"
_NO_ROW = re.compile(r"#(?:\s.*)?|```.*|[-=\s|+:,;]*")  # a comment, a Markdown fence, a rule or empty cells
_NO_BOUND = ("", "-", "inf", "none", "∞")
_NETWORKS_KEPT = 4
# The power of ten in "1.5 × 10^-4", "1.5x10⁻⁴" or "1.5 \times 10^{-4}".
_POWER_OF_TEN = re.compile(r"(?:[x×·*]|\\times|\\cdot)10(?:\^|\*\*)?[{(]?([+-]?[0-9]+)[})]?$")
_PLAIN_SIGNS = str.maketrans("−–,", "--.", " $")


class Printed(NamedTuple):
    """A figure's value, and the worth of its last digit. That is 0 for a fraction, which is exact."""

    value: mpq
    last_place: mpq

    def agrees(self, exact: mpq, rtol: float = 0) -> bool:
        """Whether the exact value, rounded or cut off, gives this figure, or lies within `rtol` of it."""
        excess = exact - self.value
        return bool(-self.last_place / 2 <= excess < self.last_place or abs(excess) <= mpq(rtol) * exact)


def read_printed(text: str) -> Printed | None:
    """A decimal, a percentage or a fraction, in the notations of print; None for any other text.

    >>> print(*read_printed("1.50 × 10^-2"))
    3/200 1/10000
    """
    text = _POWER_OF_TEN.sub(r"e\1", unicodedata.normalize("NFKC", text).translate(_PLAIN_SIGNS))
    if (value := parse_number(text)) is None:
        return None
    if "/" in text:
        return Printed(value, mpq(0))
    exponent = int(Decimal(text.removesuffix("%").strip()).as_tuple().exponent)
    return Printed(value, mpq(10) ** (exponent - 2 * text.endswith("%")))


class Answer(NamedTuple):
    """A printed answer: its column, its text and its value."""

    quantity: str
    text: str
    figure: Printed


class Claim(NamedTuple):
    """The arguments of `reliability` for one row, and the answers that the row prints."""

    graph: Graph
    terminals: list[Hashable] | None
    keywords: Keywords
    answers: list[Answer]


class Claims:
    """The rows of a file, by their line numbers. `notes` says what was assumed in reading it."""

    def __init__(self, path: Readable) -> None:
        source = load(path, None, "A table to verify is a CSV file with a header.")
        if source.book is not None:
            raise source.fault("a workbook does not keep the digits as they were printed. Save it as CSV.")
        self.name, self.notes = source.name, source.notes
        self._folder = os.path.dirname(path) if isinstance(path, str | os.PathLike) else ""
        self._network = lru_cache(_NETWORKS_KEPT)(self._read_network)
        lines = list(enumerate(source.text.split("\n"), 1))
        lines = [(number, line) for number, line in lines if not _NO_ROW.fullmatch(line.strip())]
        headers = (
            (number, line, separator)
            for number, line in lines
            for separator in _SEPARATORS
            if separator in line and "network" in map(_column, line.split(separator))
        )
        start, header, self._separator = next(headers, (0, "", ","))
        if not start:
            raise source.fault(f"no line is a header with the column 'network'. {_NEEDED}")
        self._columns = [_column(cell) for cell in header.split(self._separator)]
        for names in (_PROBABILITIES, _ANSWERS):
            if not set(names) & set(self._columns):
                raise source.fault(f"there is no column {' or '.join(names)}. {_NEEDED}", start)
        if twice := [name for name in _COLUMNS if self._columns.count(name) > 1]:
            raise source.fault(f"two columns are named {twice[0]}. Remove one.", start)
        if unused := [name for name in self._columns if name and name not in _COLUMNS]:
            self.notes.append(f"These columns are not used: {', '.join(map(repr, unused))}.")
        self.notes += [
            f"Line {number} stands above the header, and is skipped." for number, _ in lines if number < start
        ]
        self.rows = {number: line for number, line in lines if number > start and line != header}
        if not self.rows:
            raise source.fault("the table has a header, but no rows.")

    def cells(self, number: int) -> dict[str, str]:
        """The text of a row under each of the known columns. A column that the table lacks is empty."""
        try:
            (row,) = csv.reader([self.rows[number]], delimiter=self._separator, skipinitialspace=True)
        except csv.Error as fault:
            raise InputError(f"The row cannot be split into cells: {fault}.") from None
        if any(cell.strip() for cell in row[len(self._columns) :]):
            raise InputError(
                f"The row has {len(row)} cells, but the header has {len(self._columns)}. "
                f"Put quotation marks round a cell that holds {self._separator!r}."
            )
        given = dict(zip(self._columns, map(str.strip, row), strict=False))
        return {name: given.get(name, "") for name in _COLUMNS}

    def claim(self, cells: dict[str, str]) -> Claim:
        """What a row asks and prints."""
        answers = [Answer(name, cells[name], _figure(cells, name)) for name in _filled(cells, _ANSWERS)]
        keyword, *others = _filled(cells, _PROBABILITIES)
        value = _figure(cells, keyword).value
        if not 0 <= value <= 1:
            raise InputError(
                f"The cell under {keyword!r} is {cells[keyword]}, not a probability from 0 to 1."
            )
        if others and value + _figure(cells, "q").value != 1:
            raise InputError("The row gives both p and q, and their sum is not 1.")
        graph, index = self._network(cells["network"])
        diameter = None if cells["diameter"].casefold() in _NO_BOUND else _figure(cells, "diameter").value
        keywords = {keyword: value, "diameter": diameter}
        return Claim(graph, _terminals(cells["terminals"], index), keywords, answers)

    def _read_network(self, name: str) -> tuple[Graph, VertexIndex]:
        """As on the command line, a file goes before a built-in network of the same name."""
        path = os.path.join(self._folder, name)
        if not name:
            raise InputError("The row names no network.")
        if os.path.isfile(path):
            graph = formats.read_network(path)
            self.notes += [f"{name}: {note}" for note in formats.origin(graph).notes]
        elif catalog.is_name(name):
            graph = catalog.network(name)
        else:
            hint = nearest_file(path, catalog.NAMES)
            raise InputError(f"{excerpt(name)} is no built-in network, and no file beside the table.{hint}")
        return graph, VertexIndex(graph)


def _column(cell: str) -> str:
    name = headings.plain(cell)
    return _LETTERS.get(name, name)


def _filled(cells: dict[str, str], names: tuple[str, str]) -> list[str]:
    if filled := [name for name in names if cells[name]]:
        return filled
    raise InputError(f"The row gives no {' or '.join(names)}.")


def _figure(cells: dict[str, str], name: str) -> Printed:
    if (figure := read_printed(cells[name])) is None:
        raise InputError(f"The cell under {name!r} is {excerpt(cells[name])}, not a number.")
    return figure


def _terminals(cell: str, index: VertexIndex) -> list[Hashable] | None:
    names = [name for name in map(str.strip, cell.split(";")) if name]
    try:
        return [index.find(name) for name in names] or None
    except InputError as fault:
        hint = " Separate terminals by ';'." if len(names) == 1 and re.search(r"[\s,]", cell) else ""
        raise InputError(f"The terminal {fault}{hint}") from None
