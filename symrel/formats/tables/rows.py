"""The rows of a table, and how text is split into them. No line that may be data is dropped."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, compress, count, islice, repeat
from operator import itemgetter, not_
from typing import NamedTuple

from symrel.formats import limits
from symrel.formats.scalars import is_number
from symrel.formats.source import Source, excerpt
from symrel.formats.tables import separators
from symrel.formats.tables.separators import BLANK, GAP, NO_ROW, SAMPLE, IsHeader

Cells = tuple[str, ...]

MOST_TITLES = 30
ROW_START = r"\n[ \t]*+[^\s#%/,;|]"
_SINGLY_QUOTED = re.compile(separators.SINGLY_QUOTED, re.MULTILINE)
_CALL = re.compile(r"\s*(?:[0-9./]+\s*::\s*)?[\w.]+\((?:[^()]*,[^()]*\)\s*(?:[.;].*)?|.*,.*\)\s*\.)")
# MATLAB and AMPL end each row with a semicolon, and MATLAB puts brackets round all.
_ROW_END = re.compile(r"^\s*(?:[\w.]+\s*=\s*)?\[(?!.*\])|(?:(?<=[\d\s])(?<!\[\d)\]\s*)?;\s*(?:[%#].*)?$")


class Row(NamedTuple):
    """A line's number and its cells, stripped."""

    line: int
    cells: list[str]

    @property
    def filled(self) -> int:
        """How many cells are not empty."""
        return sum(map(bool, self.cells))


@dataclass(frozen=True)
class Rows:
    """A table's rows. Unless they are `delimited`, a missing cell shifts those after it."""

    lines: Sequence[int]
    cells: Sequence[Cells]
    delimited: bool
    # The lines that lack the separator of the others, and were split by another.
    odd_lines: frozenset[int] = frozenset()

    def __len__(self) -> int:
        return len(self.lines)

    def __iter__(self) -> Iterator[Row]:
        return map(Row, self.lines, map(list, self.cells))

    def head(self, size: int) -> list[Row]:
        return list(islice(self, size))

    def below(self, start: int) -> "Rows":
        """The rows from this position on."""
        return replace(self, lines=self.lines[start:], cells=self.cells[start:]) if start else self

    def where(self, kept: Iterable[object]) -> "Rows":
        marks = list(kept)
        if all(marks):
            return self
        return replace(self, lines=list(compress(self.lines, marks)), cells=list(compress(self.cells, marks)))

    def without(self, row: Row) -> "Rows":
        """The rows that differ from this one."""
        cells = tuple(row.cells)
        return self.where(map(cells.__ne__, self.cells)) if cells in self.cells else self


def cleaned(text: str) -> str:
    """A text with its accents composed, and without the spaces that cannot be seen."""
    return unicodedata.normalize("NFC", text).replace("\xa0", " ").replace("\u200b", "")


def split(source: Source, is_header: IsHeader, may_be_header: IsHeader) -> Rows:
    """The rows of a text. The words that `is_header` knows choose the separator."""
    source.check_matches(ROW_START, limits.EDGES, "edges", spare=MOST_TITLES)
    text = cleaned(source.text)
    lines = text.split("\n")
    for line in lines[:SAMPLE]:
        source.check_count(len(line), limits.ROW_LENGTH, "characters in a row")
    last = next((line for line in reversed(lines) if not NO_ROW.fullmatch(line)), "")
    lines[:SAMPLE] = [separators.uncommented(line, last, is_header) for line in lines[:SAMPLE]]
    is_row = list(map(not_, map(NO_ROW.fullmatch, lines)))
    sample = list(islice(compress(lines, is_row), SAMPLE))
    if len(calls := list(filter(_CALL.fullmatch, sample))) > (len(sample) > 1):
        raise source.unknown(
            f"{excerpt(calls[0])} is a line of a program, such as a fact of Prolog or ProbLog. Write each "
            "link as a row of a table."
        )
    if ";" in "".join(sample) and not any(";" in _ROW_END.sub("", line) for line in sample):
        lines = [_ROW_END.sub("", line) for line in lines]
        is_row = [was_row and bool(line) for was_row, line in zip(is_row, lines, strict=True)]
        sample = list(islice(compress(lines, is_row), SAMPLE))
    separator = separators.choose(source, sample, is_header)
    if separator in (BLANK, GAP):
        table = _by_blanks(source, list(compress(count(1), is_row)), list(compress(lines, is_row)), separator)
    else:
        source.check_count(text.count(separator) + len(lines), limits.CELLS, "cells")
        table = _by_delimiter(source, text, lines, is_row, separator)
    table = table.where(map(any, table.cells))
    if "#" in text:
        table = _without_comments(source, table)
    return _split_odd_lines(source, tidied(source, table), may_be_header)


def tidied(source: Source, table: Rows) -> Rows:
    """A table without its empty columns. A row of one cell, such as a title, keeps no column alive."""
    if not table:
        raise source.unknown("the file holds no rows.")
    widths = set(map(len, table.cells))
    wide = [cells for cells in table.cells if len(cells) > 1] if 1 in widths else table.cells
    used = [any(cells[i] for cells in wide if i < len(cells)) for i in range(max(widths))]
    if all(used) or not wide:
        return table
    return replace(table, cells=[tuple(compress(row, used)) if row[1:] else row for row in table.cells])


def _by_delimiter(source: Source, text: str, lines: list[str], is_row: list[bool], delimiter: str) -> Rows:
    # A single quotation mark may be an apostrophe. It quotes cells only if a pair holds the delimiter.
    is_single = "'" in text and any(delimiter in cell[0] for cell in _SINGLY_QUOTED.finditer(text))
    if len(delimiter) == 1 and (is_single or '"' in text):
        first = re.search(rf"""(?:^|{re.escape(delimiter)}) *(["'])""", text, re.MULTILINE)
        numbers, rows = _quoted(source, lines, is_row, delimiter, first[1] if first and is_single else '"')
    else:
        numbers = list(compress(count(1), is_row))
        parts = map(str.split, compress(lines, is_row), repeat(delimiter))
        has_blanks = not text.isascii() or any(blank in text for blank in " \t\v\f" if blank != delimiter)
        rows = [tuple(map(str.strip, cells)) for cells in parts] if has_blanks else list(map(tuple, parts))
    if "'" in text:
        rows = [tuple(map(_unquoted, cells)) for cells in rows]
    return Rows(numbers, rows, delimited=True)


def _quoted(
    source: Source, lines: list[str], is_row: list[bool], delimiter: str, quote: str
) -> tuple[list[int], list[Cells]]:
    numbers, rows, done = [], [], 0
    blanks_after_quote = re.compile(rf"{quote} +(?={re.escape(delimiter)}|$)")

    def feed() -> Iterator[str]:
        for number, line in enumerate(lines):
            # Only a line that starts a row can be a comment: a quoted cell may span several.
            if number == done and not is_row[number]:
                yield "\n"
            else:
                yield (blanks_after_quote.sub(quote, line) if f"{quote} " in line else line) + "\n"

    reader = csv.reader(feed(), delimiter=delimiter, quotechar=quote, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            numbers.append(done + 1)
            rows.append(tuple(map(str.strip, cells)))
            done = reader.line_num
    except csv.Error as fault:
        raise source.unknown(f"the quotation marks do not fit a table ({fault}).", done + 1) from None
    return numbers, rows


def _unquoted(cell: str) -> str:
    return cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] == "'" else cell


def _by_blanks(source: Source, numbers: list[int], lines: list[str], separator: str) -> Rows:
    """Any blank separates, unless only wider gaps give even rows: then names hold single spaces."""
    text = source.text
    if text.count(" ") + text.count("\t") + len(lines) > limits.CELLS:
        source.check_count(sum(len(chunk.split()) for chunk in source.chunks()), limits.CELLS, "cells")
    words: Callable[[str], Sequence[str]] = separators.words if any(s in text for s in "\"'(#") else str.split
    rows = list(map(tuple, map(separators.between_gaps if separator == GAP else words, lines)))
    has_gaps = ("  " in text or "\t" in text) and '"' not in text
    if has_gaps and not source.options.separator and len(set(map(len, rows))) > 1:
        aligned = list(map(tuple, map(separators.between_gaps, lines)))
        widths = list(map(len, aligned))
        titles = widths.count(1)
        if 2 * titles < len(widths) and set(widths[titles:]) == {max(widths)}:
            return Rows(numbers, aligned, delimited=False)
    return Rows(numbers, rows, delimited=False)


def _without_comments(source: Source, table: Rows) -> Rows:
    """Tell comments such as "#note" from rows that start with a name such as "#1"."""
    is_marked = [cells[0].startswith("#") for cells in table.cells]
    if all(is_marked) or not any(is_marked) or any(c.startswith("#") for r in table.cells for c in r[1:2]):
        return table
    plain = table.where(map(not_, is_marked))
    names = {cell for cells in plain.cells for cell in cells[:2]}
    comments = set()
    for row in table.where(is_marked):
        fits = len(row.cells) == len(plain.cells[-1]) and row.filled > 1
        joined = not names.isdisjoint(row.cells[1:2])
        if not fits or (row.line < plain.lines[0] and not joined and row.cells[0][1:2].isalpha()):
            source.note(f"Line {row.line} is read as a comment.")
            comments.add(row.line)
        elif row.cells[0][1:] in names or not (joined or table.delimited):
            raise source.fault(
                f"{excerpt(row.cells[0])} may be a name, or start a comment. Put a space after the # of a "
                "comment, or rename the vertex.",
                row.line,
            )
    return table.where(line not in comments for line in table.lines)


def _split_odd_lines(source: Source, table: Rows, is_header: IsHeader) -> Rows:
    """A line that lacks the separator may be a title. It is split by another if that makes it a usual row."""
    widths = Counter(map(len, table.cells))
    if not widths.pop(1, 0) or not widths:
        return table
    [(width, _)] = widths.most_common(1)
    last = next(cells for cells in reversed(table.cells) if len(cells) == width)
    vertices = set(chain.from_iterable(map(itemgetter(slice(2)), (c for c in table.cells if len(c) > 1))))
    rows, odd = list(table.cells), set()
    # Above a header stand only titles. Words such as "a" and "b" may head a table, but may also be vertices.
    start = next((i for i, cells in enumerate(rows[:SAMPLE]) if _heads(cells, rows, is_header)), 0)
    for i in range(start, len(rows)):
        for cells in _readings(rows[i][0]) if len(rows[i]) == 1 else ():
            if _is_row(cells, last, vertices) or (len(cells) == width and is_header(cells)):
                rows[i] = tuple(cells)
                odd.add(table.lines[i])
                break
    if odd:
        source.note(f"Line {min(odd)} lacks the separator of the others, and is split by another.")
    return replace(table, cells=rows, odd_lines=frozenset(odd))


def _heads(cells: Cells, rows: list[Cells], is_header: IsHeader) -> bool:
    if not is_header(list(cells)) or any(map(is_number, cells)):
        return False
    return all(other == cells or set(cells[:2]).isdisjoint(other[:2]) for other in rows[:SAMPLE])


def _readings(line: str) -> list[list[str]]:
    return [*(separators.cells(line, sign) for sign in separators.DELIMITERS), separators.words(line)]


def _is_row(cells: list[str], usual: Cells, vertices: set[str]) -> bool:
    """Whether cells have numbers where the usual row has, and either some numbers or a known vertex."""
    numbers = list(map(is_number, cells[: len(usual) + 1]))
    return numbers == list(map(is_number, usual)) and (any(numbers) or not vertices.isdisjoint(cells[:2]))
