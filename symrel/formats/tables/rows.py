"""The rows of a table, and how text is split into them by the separator that its first lines show.

No line that may be data is dropped.
"""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, compress, count, dropwhile, islice, repeat
from operator import itemgetter, not_
from typing import NamedTuple

from symrel.formats import limits
from symrel.formats.scalars import is_number
from symrel.formats.source import Source, advice, excerpt, option

Cells = tuple[str, ...]

MOST_TITLES = 30
ROW_START = r"\n[ \t]*+[^\s#%/,;|]"
_CALL = re.compile(r"\s*(?:[0-9./]+\s*::\s*)?[\w.]+\((?:[^()]*,[^()]*\)\s*(?:[.;].*)?|[^,]*+,.*\)\s*\.)")
# MATLAB and AMPL end each row with a semicolon, and MATLAB puts brackets round all.
_ROW_END = re.compile(r"^\s*(?:[\w.]+\s*=\s*)?\[(?!.*\])|(?:(?<=[\d\s])(?<!\[\d)\]\s*)?;\s*(?:[%#].*)?$")

IsHeader = Callable[[list[str]], bool]

# Any run of blanks, or only a tab or a run of two or more, so that names may hold single blanks.
_BLANK, _WIDE = "blank", "gap"
# In order of trust: a comma or a space may stand in a name or a number.
_DELIMITERS = "\t;|,"
_SAMPLE = 60
# A blank line, a comment, a ruled line, a Markdown fence, or Excel's note of the separator.
_NO_ROW = re.compile(
    r'(?![a-rt-z0-9])(?:[\s,;|"\]]*|\s*"?(?:#+|%+|//)(?:[\s,;].*)?|[\s|+:]*[-=]{3}[-=\s|+:,;]*|"?sep=.*|```.*)',
    re.IGNORECASE,
)
_REMARK = re.compile(r"\s#(?:\s.*)?$")
# networkx names the vertices of a grid so: (0, 1).
_TUPLE = r"\(-?[0-9]+(?:, -?[0-9]+)+\)"
_WORD = re.compile(rf""""([^"]*)"(?!\S)|'([^']*)'(?!\S)|({_TUPLE}(?!\S)|\S+)""")
_MORE_THAN_WORDS = re.compile("[\"'(#]")
_SINGLY_QUOTED = rf"(?:^|(?<=[{_DELIMITERS}])) *'[^'\n]*'(?= *(?:[{_DELIMITERS}]|$))"
_ONE_CELL = re.compile(rf'"[^"]*"|{_SINGLY_QUOTED}|{_TUPLE}')
_GAP = re.compile(r"\s{2,}|\t")
_ANY_DELIMITER = re.compile(f"[{_DELIMITERS}]")
_UNUSUAL = re.compile(r"[#:~^$@&!]+")
_SPELT = {"tab": "\t", "\\t": "\t", "space": _BLANK, " ": _BLANK, "comma": ",", "semicolon": ";"}
_LONE_COMMA = re.compile(r"(?<![0-9]),|,(?![0-9])")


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
    for line in lines[:_SAMPLE]:
        source.check_count(len(line), limits.ROW_LENGTH, "characters in a row")
    last = next((line for line in reversed(lines) if not _NO_ROW.fullmatch(line)), "")
    lines[:_SAMPLE] = [_uncommented(line, last, is_header) for line in lines[:_SAMPLE]]
    is_row = list(map(not_, map(_NO_ROW.fullmatch, lines)))
    sample = list(islice(compress(lines, is_row), _SAMPLE))
    if len(calls := list(filter(_CALL.fullmatch, sample))) > (len(sample) > 1):
        raise source.unknown(
            f"{excerpt(calls[0])} is a line of a program, such as a fact of Prolog or ProbLog. Write each "
            "link as a row of a table."
        )
    if ";" in "".join(sample) and not any(";" in _ROW_END.sub("", line) for line in sample):
        lines = [_ROW_END.sub("", line) for line in lines]
        is_row = [was_row and bool(line) for was_row, line in zip(is_row, lines, strict=True)]
        sample = list(islice(compress(lines, is_row), _SAMPLE))
    separator = _separator(source, sample, is_header)
    if separator in (_BLANK, _WIDE):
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
    is_single = "'" in text and any(
        delimiter in cell[0] for cell in re.finditer(_SINGLY_QUOTED, text, re.MULTILINE)
    )
    if len(delimiter) == 1 and (is_single or '"' in text):
        first = re.search(rf"""(?:^|{re.escape(delimiter)}) *(["'])""", text, re.MULTILINE)
        numbers, rows = _quoted(source, lines, is_row, delimiter, first[1] if first and is_single else '"')
    else:
        numbers = list(compress(count(1), is_row))
        parts = map(str.split, compress(lines, is_row), repeat(delimiter))
        has_blanks = not text.isascii() or any(blank in text for blank in " \t\v\f" if blank != delimiter)
        rows = [tuple(map(str.strip, cells)) for cells in parts] if has_blanks else list(map(tuple, parts))
    if "'" in text:
        rows = [tuple(x[1:-1] if len(x) > 1 and x[0] == x[-1] == "'" else x for x in row) for row in rows]
    return Rows(numbers, rows, delimited=True)


def _quoted(
    source: Source, lines: list[str], is_row: list[bool], delimiter: str, quote: str
) -> tuple[list[int], list[Cells]]:
    numbers, rows, done = [], [], 0
    blanks_after_quote = re.compile(rf"{quote} +(?={re.escape(delimiter)}|$)")

    def feed() -> Iterator[str]:
        for number, line in enumerate(lines):
            # Only a line that starts a row can be a comment: a quoted cell may span several.
            text = "" if number == done and not is_row[number] else line
            yield (blanks_after_quote.sub(quote, text) if f"{quote} " in text else text) + "\n"

    reader = csv.reader(feed(), delimiter=delimiter, quotechar=quote, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            numbers.append(done + 1)
            rows.append(tuple(map(str.strip, cells)))
            done = reader.line_num
    except csv.Error as fault:
        raise source.unknown(f"the quotation marks do not fit a table ({fault}).", done + 1) from None
    return numbers, rows


def _by_blanks(source: Source, numbers: list[int], lines: list[str], separator: str) -> Rows:
    """Any blank separates, unless only wider gaps give even rows: then names hold single spaces."""
    text = source.text
    if text.count(" ") + text.count("\t") + len(lines) > limits.CELLS:
        source.check_count(sum(len(chunk.split()) for chunk in source.chunks()), limits.CELLS, "cells")
    at_blanks: Callable[[str], Sequence[str]] = words if any(s in text for s in "\"'(#") else str.split
    rows = list(map(tuple, map(_between_gaps if separator == _WIDE else at_blanks, lines)))
    has_gaps = ("  " in text or "\t" in text) and '"' not in text
    if has_gaps and not source.options.separator and len(set(map(len, rows))) > 1:
        aligned = list(map(tuple, map(_between_gaps, lines)))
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
    start = next((i for i, cells in enumerate(rows[:_SAMPLE]) if _heads(cells, rows, is_header)), 0)
    for i in range(start, len(rows)):
        line, *others = rows[i]
        for cells in () if others else (*(_cells(line, sign) for sign in _DELIMITERS), words(line)):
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
    return all(other == cells or set(cells[:2]).isdisjoint(other[:2]) for other in rows[:_SAMPLE])


def _is_row(cells: list[str], usual: Cells, vertices: set[str]) -> bool:
    """Whether cells have numbers where the usual row has, and either some numbers or a known vertex."""
    numbers = list(map(is_number, cells[: len(usual) + 1]))
    return numbers == list(map(is_number, usual)) and (any(numbers) or not vertices.isdisjoint(cells[:2]))


def words(line: str) -> list[str]:
    """The cells between blanks, without a remark at the end."""
    if not _MORE_THAN_WORDS.search(line):
        return line.split()
    return ["".join(forms) for forms in _WORD.findall(_REMARK.sub("", line))]


def _between_gaps(line: str) -> list[str]:
    """The cells between tabs and wide gaps."""
    return _GAP.split(line.strip())


def _cells(line: str, delimiter: str) -> list[str]:
    """The cells of one line, well enough to judge a separator."""
    masked = _ONE_CELL.sub(lambda quoted: _ANY_DELIMITER.sub(" ", quoted[0]), line)
    return [cell.strip().strip("\"'") for cell in masked.split(delimiter)]


def _uncommented(line: str, last: str, is_header: IsHeader) -> str:
    """A header may stand in a comment, as in "# from to", or start with a column "#" of row numbers."""
    if not line.startswith(("#", "%")):
        return line
    rest = line[1:].lstrip()
    sign = next((sign for sign in _DELIMITERS if sign in rest), None)
    names, width = (_cells(rest, sign), len(_cells(last, sign))) if sign else (rest.split(), len(words(last)))
    if sign and line[1] == sign and is_header(names) and len(_cells(line, sign)) == width:
        return f"row{line[1:]}"
    # A sentence may hold "from" and "to" as well, but neither starts with both nor fits the columns.
    return rest if is_header(names if len(names) == width else names[:2]) else line


def _separator(source: Source, sample: list[str], is_header: IsHeader) -> str:
    """The separator that the caller names, or else the one that gives a header, or that the rows share."""
    if given := source.options.separator:
        return _SPELT.get(given, given)
    tables = {sign: [_cells(line, sign) for line in sample] for sign in _DELIMITERS}
    tabbed = list(dropwhile(lambda line: "\t" not in line, sample))
    widths = {len(words(line)) for line in tabbed}
    if any(row[0].endswith((",", ";")) for row in tables["\t"][-1:]) or (
        len(widths) == 1 and len({line.count("\t") for line in tabbed}) > 1 and widths != {1}
    ):
        del tables["\t"]  # tabs only line the columns up
    tail = sample[len(sample) // 2 :]
    if all(len(line.split()) > 2 and not _LONE_COMMA.search(line) for line in tail):
        del tables[","]  # commas stand only inside numbers
    for sign, table in tables.items():
        if any(map(is_header, table[:-1])) and any(sign in line for line in tail):
            return sign
    shared = [sign for sign, table in tables.items() if _is_shared(sign, sample, table, is_header)]
    if shared:
        # Several signs may be in every row, since a cell may hold a list.
        return max(shared, key=lambda sign: _rank(tables[sign]))
    at_blanks = _at_both_ends(list(map(words, sample)))
    for sign in sorted(set(_UNUSUAL.findall(sample[-1])) if sample else ()):
        is_between = all(sign in line for line in tail) and not all(sign in x for x in sample[-1].split()[:2])
        if is_between and _at_both_ends([_cells(x, sign) for x in sample]) > at_blanks:
            raise source.unknown(f"{sign!r} may stand between the cells. {advice('separator')}")
    return _WIDE if _has_blanks_in_names(source, sample) else _BLANK


def _is_shared(sign: str, sample: list[str], table: list[list[str]], is_header: IsHeader) -> bool:
    """Whether a sign splits most rows, or all below some titles."""
    splits = [sum(map(bool, row)) > 1 for row in table]
    is_common = 2 * sum(splits) > len(splits) or (sum(splits) > 1 and splits == sorted(splits))
    return is_common and (sign == "\t" or not _stands_in_names(sign, sample, table, is_header))


def _rank(table: list[list[str]]) -> tuple[int, bool]:
    return _at_both_ends(table), not _ANY_DELIMITER.search("".join(table[-1][:2]))


def _has_blanks_in_names(source: Source, sample: list[str]) -> bool:
    """Whether only wide gaps separate, though every blank would give even rows too: "Core A   Leaf X"."""
    shapes = [(len(_between_gaps(line)), len(words(line))) for line in sample]
    lines = [line for line, shape in zip(sample, shapes, strict=True) if shape == shapes[-1]]
    if not sample or min(shapes[-1]) < 2 or set(shapes[len(shapes) // 2 :]) != {shapes[-1]}:
        return False
    wide, narrow = list(map(_between_gaps, lines)), list(map(words, lines))
    if all(one[:2] == other[:2] for one, other in zip(wide, narrow, strict=True)) or '"' in lines[0]:
        return False
    if (ours := _at_both_ends(wide)) or _at_both_ends(narrow):
        return ours > _at_both_ends(narrow)
    if " " not in wide[0][0] or is_number(wide[0][1].split()[0]):
        return False
    raise source.fault(
        f"{excerpt(wide[0][0])} may be one name that holds a blank, or the two ends of a link. Say which "
        f"with {option('separator')}: 'gap' splits only at tabs and wide gaps, and 'blank' at every space."
    )


def _stands_in_names(sign: str, sample: list[str], table: list[list[str]], is_header: IsHeader) -> bool:
    """Whether blanks separate the cells though the lines hold this sign, as in "Paris,+France Bonn,+Germany".

    Blanks must then give even rows. The right reading has more names that occur at both ends of links.
    """
    blank = [words(line) for line in sample]
    tail = blank[len(blank) // 2 :]
    if len({len(row) for row in tail}) > 1 or len(tail[0]) < 2:
        return False
    if any(word[:1] == sign or word[-1:] == sign for row in tail for word in row):
        return False
    if (ours := _at_both_ends(blank)) != (theirs := _at_both_ends(table)):
        return ours > theirs
    # Split by the sign, a cell would then hold the end of one name and the start of the next.
    in_both_names = all(sign in row[0] and sign in row[1] for row in tail)
    is_uneven = len({len(row) for row in table[len(table) // 2 :]}) > 1
    return not theirs and (in_both_names or is_uneven or (is_header(blank[0]) and sign not in sample[0]))


def _at_both_ends(table: list[list[str]]) -> int:
    """How many names occur in both of the first two columns."""
    rows = [row for row in table if len(row) > 1]
    return len({row[0] for row in rows} & {row[1] for row in rows})
