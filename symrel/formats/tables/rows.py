"""The rows of a table, and how text is split into them. No line that may be data is dropped.

The first lines are split by each separator in turn, and the one that makes the best table of them is taken.
"""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import compress, count, filterfalse, islice, repeat
from operator import not_

from symrel.formats import headings, limits
from symrel.formats.scalars import is_number
from symrel.formats.source import Source, advice, excerpt, option

IsHeader = Callable[[list[str]], bool]
_Table = list[list[str]]
_Rank = tuple[int, ...]

MOST_TITLES = 30
ROW_START = r"\n[ \t]*+[^\s#%/,;|]"
_SAMPLE = 60
# In order of trust: a comma or a space may stand in a name or a number.
_DELIMITERS = "\t;|,"
_BLANK, _GAP = "blank", "gap"  # any run of blanks; only a tab or a run of two or more
_SPELT = {"tab": "\t", "\\t": "\t", "space": _BLANK, " ": _BLANK, "comma": ",", "semicolon": ";"}
# What shows that a cell is more than a name, or only the end of one such as "Paris,+France".
_NO_NAME = re.compile(r"[\t;|]|\s\s|\s[0-9]+[.,][0-9]+\s|^\+[^\W\d]")
_UNUSUAL = re.compile(r"[#:~^$@&!]+")
# A blank line, a comment, a ruled line, a Markdown fence, or Excel's note of the separator.
_NO_ROW = re.compile(
    r'(?![a-rt-z0-9])(?:[\s,;|"\]]*|\s*"?(?:#+|%+|//)(?:[\s,;].*)?|[\s|+:]*[-=]{3}[-=\s|+:,;]*|"?sep=.*|```.*)',
    re.IGNORECASE,
)
_CALL = re.compile(r"\s*(?:[0-9./]+\s*::\s*)?[\w.]+\((?:[^()]*,[^()]*\)\s*(?:[.;].*)?|[^,]*+,.*\)\s*\.)")
# MATLAB and AMPL end each row with a semicolon, and MATLAB puts brackets round all.
_ROW_END = re.compile(r"^\s*(?:[\w.]+\s*=\s*)?\[(?!.*\])|(?:(?<=[\d\s])(?<!\[\d)\]\s*)?;\s*(?:[%#].*)?$")
_REMARK = re.compile(r"\s#(?:\s.*)?$")
_TUPLE = r"\(-?[0-9]+(?:, -?[0-9]+)+\)"  # networkx names the vertices of a grid so: (0, 1)
_WORD = re.compile(rf""""([^"]*)"(?!\S)|'([^']*)'(?!\S)|({_TUPLE}(?!\S)|\S+)""")
_ONE_CELL = re.compile(rf""""[^"]*"|(?<![^\s,;|])'[^']*'(?![^\s,;|])|{_TUPLE}""")


@dataclass(slots=True)
class Row:
    """A line's number and its cells, stripped."""

    line: int
    cells: list[str]
    delimited: bool = True  # between blanks, a missing cell shifts those after it
    is_odd: bool = False  # it lacks the separator of the others, and was split by another

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))


def column(rows: list[Row], i: int) -> list[str]:
    """The cells at this position, in the rows that are wide enough."""
    return [row.cells[i] for row in rows if i < len(row.cells)]


def cleaned(text: str) -> str:
    """A text with its accents composed, and without the spaces that cannot be seen."""
    return unicodedata.normalize("NFC", text).replace("\xa0", " ").replace("\u200b", "")


def words(line: str) -> list[str]:
    """The cells between blanks, without a remark at the end."""
    return ["".join(forms) for forms in _WORD.findall(_REMARK.sub("", line))]


def split(source: Source, is_header: IsHeader) -> list[Row]:
    source.check_matches(ROW_START, limits.EDGES, "edges", spare=MOST_TITLES)
    lines = cleaned(source.text).split("\n")
    source.check_count(max(map(len, lines[:_SAMPLE])), limits.ROW_LENGTH, "characters in a row")
    last = next(filterfalse(_NO_ROW.fullmatch, reversed(lines)), "")
    lines[:_SAMPLE] = [_uncommented(line, last, is_header) for line in lines[:_SAMPLE]]
    sample = list(islice(filterfalse(_NO_ROW.fullmatch, lines), _SAMPLE))
    if len(calls := list(filter(_CALL.fullmatch, sample))) > (len(sample) > 1):
        raise source.unknown(
            f"{excerpt(calls[0])} is a line of a program, such as a fact of Prolog or ProbLog. Write each "
            "link as a row of a table."
        )
    if ";" in "".join(sample) and not any(";" in _ROW_END.sub("", line) for line in sample):
        lines = [_ROW_END.sub("", line) for line in lines]
        sample = list(islice(filterfalse(_NO_ROW.fullmatch, lines), _SAMPLE))
    given = source.options.separator
    rows = _rows(source, lines, _SPELT.get(given, given) if given else _separator(source, sample, is_header))
    rows = tidied(source, _without_comments(source, rows) if "#" in source.text else rows)
    _split_odd_lines(source, rows, lines, is_header)
    return rows


def tidied(source: Source, rows: list[Row]) -> list[Row]:
    """The rows without their empty columns. A row of one cell, such as a title, keeps no column alive."""
    if not rows:
        raise source.unknown("the file holds no rows.")
    wide = [row.cells for row in rows if len(row.cells) > 1]
    used = [any(cells[i] for cells in wide if i < len(cells)) for i in range(max(map(len, wide), default=0))]
    for cells in () if all(used) else wide:
        cells[:] = compress(cells, used)
    return rows


def _separator(source: Source, sample: list[str], is_header: IsHeader) -> str:
    """The separator that ranks highest. Among equals, it is the most trusted."""
    unusual = [sign for sign, _ in Counter(_UNUSUAL.findall("".join(sample[-1:]))).most_common(3)]
    masked = list(map(_masked, sample))
    tables = {sign: [_cells(x, sign) for x in masked] for sign in (*_DELIMITERS, _BLANK, _GAP, *unusual)}
    ranks = {sign: rank for sign, table in tables.items() if (rank := _rank(sign, table, is_header))}
    for sign in _ruled_out(masked, tables, ranks):
        ranks.pop(sign, None)
    best = max(ranks, key=ranks.__getitem__, default=_BLANK)
    if best in unusual:
        raise source.unknown(f"{best!r} may stand between the cells. {advice('separator')}")
    if best == _BLANK and _GAP in ranks and ranks[_GAP] == ranks[_BLANK]:
        first, *rest = tables[_GAP][-1]
        if " " in first and rest and not is_number(rest[0].partition(" ")[0]):
            raise source.fault(
                f"{excerpt(first)} may be one name that holds a blank, or the two ends of a link. Say which "
                f"with {option('separator')}: 'gap' splits at tabs and wide gaps, and 'blank' at every space."
            )
    return best


def _rank(separator: str, table: _Table, is_header: IsHeader) -> _Rank:
    """How good a table a separator gives; empty if it splits neither most rows, nor all below some titles.

    What counts most is a header, then names that occur at both ends of links, then ends that hold no other
    separator, and then rows of one width.
    """
    tail, filled = table[len(table) // 2 :], [list(filter(None, row)) for row in table]
    # Between blanks a title may hold the words of a header, but hardly at its start and at the right width.
    fitting = [row[:3] for row in table[:-1] if len(row) == len(table[-1])]
    has_header = any(map(is_header, fitting if separator in (_BLANK, _GAP) else table[:-1]))
    has_header &= any(len(row) > 1 for row in tail)
    splits = [len(row) > 1 for row in filled]
    if not (has_header or 2 * sum(splits) > len(splits) or (sum(splits) > 1 and splits == sorted(splits))):
        return ()
    ends = [cell for row in tail if row[1:] for cell in row[:2]]
    are_names = not any(map(_NO_NAME.search, ends))
    is_clean = are_names and "," not in "".join(ends)
    # The ends may follow a column that numbers the links.
    recur = _recurring(filled, 0) > 0 or (is_clean and _recurring(filled, 1) > 0)
    return has_header, recur, is_clean, are_names, len(set(map(len, tail))) == 1, _recurring(filled, 0)


def _recurring(table: _Table, i: int) -> int:
    """How many names occur both in this column and in the next. "a;b" and "1,Node" are no names."""
    rows = [row[i:] for row in table if len(row) > i + 1 and not re.search(r";|^[0-9]+[,|]", row[i])]
    return len({row[0] for row in rows} & {row[1] for row in rows})


def _ruled_out(lines: list[str], tables: dict[str, _Table], ranks: dict[str, _Rank]) -> Iterator[str]:
    """The separators that may split the lines well, but serve another purpose in them."""
    half = len(lines) // 2
    tabbed = [line for line in lines if "\t" in line]
    if len({len(words(line)) for line in tabbed}) == 1 and len({line.count("\t") for line in tabbed}) > 1:
        yield "\t"  # it only lines the columns up
    elif "\t" in ranks:
        yield from (_BLANK, _GAP)
    if not any(ranks.get(",", ())[:2]) and all(map(_has_inner_commas, lines[half:])):
        yield ","
    # Blanks stand within the cells if they give uneven rows, or follow another separator.
    narrow, wide = list(map(len, tables[_BLANK])), list(map(len, tables[_GAP]))
    are_gaps_even = _GAP in ranks and len(set(wide[wide.count(1) :])) == 1
    if len(set(narrow[0 if are_gaps_even else half :])) > 1:
        yield _BLANK
    elif "\t" in ranks or len(set(narrow)) == 1:  # a sign that the first row lacks belongs to the names
        yield from (sign for sign in tables if _UNUSUAL.match(sign) and sign not in lines[0])
    for sign in (_BLANK, _GAP):
        if any(cell != cell.strip(_DELIMITERS) for row in tables[sign][half:] for cell in row[:-1]):
            yield sign


def _has_inner_commas(line: str) -> bool:
    """Whether commas stand only within numbers, as in "1 2 0,9", or within both names: "A,+X B,+Y 5"."""
    cells = line.split()
    if len(cells) > 1 and all(re.fullmatch(r"[^,\d][^,]*,[^,]+", cell) for cell in cells[:2]):
        return all(map(is_number, cells[2:]))
    return len(cells) > 2 and not re.search(r"(?<![0-9]),|,(?![0-9])", line)


def _masked(line: str) -> str:
    """A line with what is quoted made one word, so that any separator can be tried on it."""
    return _ONE_CELL.sub(lambda cell: re.sub(r"""[\s,;|"']""", "_", cell[0]), line)


def _cells(line: str, separator: str) -> list[str]:
    if separator == _BLANK:
        return words(line)
    cells = re.split(r"\s{2,}|\t", line.strip()) if separator == _GAP else line.split(separator)
    return [x[1:-1] if x[1:] and x[0] == x[-1] in "\"'" else x for x in map(str.strip, cells)]


def _rows(source: Source, lines: list[str], separator: str) -> list[Row]:
    text, delimited = source.text, separator not in (_BLANK, _GAP)
    if delimited:
        source.check_count(text.count(separator) + len(lines), limits.CELLS, "cells")
    elif text.count(" ") + text.count("\t") + len(lines) > limits.CELLS:
        source.check_count(sum(len(chunk.split()) for chunk in source.chunks()), limits.CELLS, "cells")
    if len(separator) == 1 and ('"' in text or "'" in text):
        return _quoted(source, lines, separator)
    is_row = list(map(not_, map(_NO_ROW.fullmatch, lines)))
    numbers, kept = compress(count(1), is_row), compress(lines, is_row)
    # Most large files need no more than `str.split`, which is several times as fast.
    if separator == _BLANK and not any(sign in text for sign in "\"'(#"):
        return list(map(Row, numbers, map(str.split, kept), repeat(False)))
    if delimited and text.isascii() and not any(sign in text for sign in " \t\v\f" if sign != separator):
        return list(map(Row, numbers, map(str.split, kept, repeat(separator))))
    rows = map(Row, numbers, map(_cells, kept, repeat(separator)), repeat(delimited))
    return [row for row in rows if any(row.cells)]


def _quoted(source: Source, lines: list[str], delimiter: str) -> list[Row]:
    """The rows of CSV. Cells in single quotation marks, and blanks after the closing one, are allowed too."""
    sign = re.escape(delimiter)
    loose = re.compile(rf"""(?<![^{sign}]) *+(?:((?:"[^"]*+")++)|'((?:[^']|\b'\b)*)') *(?![^{sign}])""")

    def strict(cell: re.Match[str]) -> str:
        return cell[1] or '"' + cell[2].replace('"', '""') + '"'

    rows, done = [], 0
    # Only a line that starts a row can be a comment: a quoted cell may span several.
    kept = ("" if i == done and _NO_ROW.fullmatch(line) else line for i, line in enumerate(lines))
    fed = (f"{loose.sub(strict, line)}\n" if "'" in line or '" ' in line else f"{line}\n" for line in kept)
    reader = csv.reader(fed, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            rows.append(Row(done + 1, list(map(str.strip, cells))))
            done = reader.line_num
    except csv.Error as fault:
        raise source.unknown(f"the quotation marks do not fit a table ({fault}).", done + 1) from None
    return [row for row in rows if any(row.cells)]


def _uncommented(line: str, last: str, is_header: IsHeader) -> str:
    """A header may stand in a comment, as in "# from to", or start with a column "#" of row numbers."""
    if not line.startswith(("#", "%")):
        return line
    rest = line[1:].lstrip()
    sign = next((sign for sign in _DELIMITERS if sign in rest), _BLANK)
    names, width = _cells(_masked(rest), sign), len(_cells(_masked(last), sign))
    if line[1:2] == sign and is_header(names) and len(_cells(_masked(line), sign)) == width:
        return f"row{line[1:]}"
    # A sentence may hold "from" and "to" as well, but neither starts with both nor fits the columns.
    return rest if is_header(names if len(names) == width else names[:2]) else line


def _without_comments(source: Source, rows: list[Row]) -> list[Row]:
    """Tell comments such as "#note" from rows that start with a name such as "#1"."""
    plain = [row for row in rows if not row.cells[0].startswith("#")]
    if len(plain) in (0, len(rows)) or any(cell.startswith("#") for cell in column(rows, 1)):
        return rows
    names, comments = {*column(plain, 0), *column(plain, 1)}, set()
    for row in (row for row in rows if row.cells[0].startswith("#")):
        fits = len(row.cells) == len(plain[-1].cells) and row.filled > 1
        joined = not names.isdisjoint(row.cells[1:2])
        if not fits or (row.line < plain[0].line and not joined and row.cells[0][1:2].isalpha()):
            source.note(f"Line {row.line} is read as a comment.")
            comments.add(row.line)
        elif row.cells[0][1:] in names or not (joined or row.delimited):
            raise source.fault(
                f"{excerpt(row.cells[0])} may be a name, or start a comment. Put a space after the # of a "
                "comment, or rename the vertex.",
                row.line,
            )
    return [row for row in rows if row.line not in comments]


def _split_odd_lines(source: Source, rows: list[Row], lines: list[str], is_header: IsHeader) -> None:
    """Split a line by another separator than the others if that makes it a header or a usual row.

    A usual row has numbers where the last one has, and either some numbers or a known vertex.
    """

    def may_be_header(cells: list[str]) -> bool:
        return bool(is_header(cells) or headings.end_columns(cells)) and not any(map(is_number, cells))

    if len(widths := Counter([len(row.cells) for row in rows])) == 1:
        return
    width = max(widths.keys() - {1}, key=widths.__getitem__)
    full = [row for row in rows if len(row.cells) == width]
    usual, vertices = list(map(is_number, full[-1].cells)), {*column(full, 0), *column(full, 1)}
    # Above a header stand only titles.
    is_headed = may_be_header(full[0].cells) and all(
        set(full[0].cells[:2]).isdisjoint(x.cells[:2]) for x in full[1:_SAMPLE]
    )
    top = full[0].line if is_headed else 0
    for row in (row for row in rows if len(row.cells) != width and row.line > top):
        if len(row.cells) == 1:
            splits = [_cells(row.cells[0], sign) for sign in (*_DELIMITERS, _BLANK, _GAP)]
        else:
            splits = [] if row.delimited else [_cells(lines[row.line - 1], sign) for sign in (_BLANK, _GAP)]
        for cells in (cells for cells in splits if len(cells) == width):
            is_usual = list(map(is_number, cells)) == usual and (any(usual) or vertices & set(cells[:2]))
            if is_usual or may_be_header(cells):
                row.cells, row.is_odd = cells, len(row.cells) == 1
                break
    if odd := next((row for row in rows if row.is_odd), None):
        source.note(f"Line {odd.line} lacks the separator of the others, and is split by another.")
