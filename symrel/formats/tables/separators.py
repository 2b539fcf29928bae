"""What separates the cells of a table, judged by its first lines."""

import re
from collections.abc import Callable
from itertools import dropwhile

from symrel.formats.scalars import is_number
from symrel.formats.source import Source, excerpt, option

IsHeader = Callable[[list[str]], bool]

# Any run of blanks, or only a tab or a run of two or more, so that names may hold single blanks.
BLANK, GAP = "blank", "gap"
# In order of trust: a comma or a space may stand in a name or a number.
DELIMITERS = "\t;|,"
SAMPLE = 60
# A blank line, a comment, a ruled line, a Markdown fence, or Excel's note of the separator.
NO_ROW = re.compile(
    r'(?![a-rt-z0-9])(?:[\s,;|"\]]*|\s*"?(?:#+|%+|//)(?:[\s,;].*)?|[\s|+:]*[-=]{3}[-=\s|+:,;]*|"?sep=.*|```.*)',
    re.IGNORECASE,
)
_REMARK = re.compile(r"\s#(?:\s.*)?$")
# networkx names the vertices of a grid so: (0, 1).
_TUPLE = r"\(-?[0-9]+(?:, -?[0-9]+)+\)"
_WORD = re.compile(rf""""([^"]*)"(?!\S)|'([^']*)'(?!\S)|({_TUPLE}(?!\S)|\S+)""")
_MORE_THAN_WORDS = re.compile("[\"'(#]")
SINGLY_QUOTED = rf"(?:^|(?<=[{DELIMITERS}])) *'[^'\n]*'(?= *(?:[{DELIMITERS}]|$))"
_ONE_CELL = re.compile(rf'"[^"]*"|{SINGLY_QUOTED}|{_TUPLE}')
_GAP = re.compile(r"\s{2,}|\t")
_ANY_DELIMITER = re.compile(f"[{DELIMITERS}]")
_UNUSUAL = re.compile(r"[#:~^$@&!]+")
_SPELT = {"tab": "\t", "\\t": "\t", "space": BLANK, " ": BLANK, "comma": ",", "semicolon": ";"}
_LONE_COMMA = re.compile(r"(?<![0-9]),|,(?![0-9])")


def say_separator() -> str:
    """The advice for a table whose cells may have been split wrongly."""
    return f"{option('separator')} names the separator of the cells."


def words(line: str) -> list[str]:
    """The cells between blanks, without a remark at the end."""
    if not _MORE_THAN_WORDS.search(line):
        return line.split()
    return ["".join(forms) for forms in _WORD.findall(_REMARK.sub("", line))]


def between_gaps(line: str) -> list[str]:
    """The cells between tabs and wide gaps."""
    return _GAP.split(line.strip())


def cells(line: str, delimiter: str) -> list[str]:
    """The cells of one line, well enough to judge a separator."""
    return [cell.strip().strip("\"'") for cell in _ONE_CELL.sub(_masked, line).split(delimiter)]


def _masked(quoted: re.Match[str]) -> str:
    return _ANY_DELIMITER.sub(" ", quoted[0])


def uncommented(line: str, last: str, is_header: IsHeader) -> str:
    """A header may stand in a comment, as in "# from to", or start with a column "#" of row numbers."""
    if not line.startswith(("#", "%")):
        return line
    rest = line[1:].lstrip()
    sign = next((sign for sign in DELIMITERS if sign in rest), None)
    names, width = (cells(rest, sign), len(cells(last, sign))) if sign else (rest.split(), len(words(last)))
    if sign and line[1] == sign and is_header(names) and len(cells(line, sign)) == width:
        return f"row{line[1:]}"
    # A sentence may hold "from" and "to" as well, but neither starts with both nor fits the columns.
    return rest if is_header(names if len(names) == width else names[:2]) else line


def choose(source: Source, sample: list[str], is_header: IsHeader) -> str:
    """The separator that the caller names, or else the one that gives a header, or that the rows share."""
    if given := source.options.separator:
        return _SPELT.get(given, given)
    tables = {sign: [cells(line, sign) for line in sample] for sign in DELIMITERS}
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
        return max(shared, key=lambda sign: (_at_both_ends(tables[sign]), _has_clean_ends(tables[sign])))
    at_blanks = _at_both_ends(list(map(words, sample)))
    for sign in sorted(set(_UNUSUAL.findall(sample[-1])) if sample else ()):
        if all(sign in line for line in tail) and _at_both_ends([cells(x, sign) for x in sample]) > at_blanks:
            raise source.unknown(f"{sign!r} may stand between the cells. {say_separator()}")
    return GAP if _has_blanks_in_names(source, sample) else BLANK


def _is_shared(sign: str, sample: list[str], table: list[list[str]], is_header: IsHeader) -> bool:
    """Whether a sign splits most rows, or all below some titles."""
    splits = [sum(map(bool, row)) > 1 for row in table]
    is_common = 2 * sum(splits) > len(splits) or (sum(splits) > 1 and splits == sorted(splits))
    return is_common and (sign == "\t" or not _stands_in_names(sign, sample, table, is_header))


def _has_clean_ends(table: list[list[str]]) -> bool:
    return not _ANY_DELIMITER.search("".join(table[-1][:2]))


def _has_blanks_in_names(source: Source, sample: list[str]) -> bool:
    """Whether only wide gaps separate, though every blank would give even rows too: "Core A   Leaf X"."""
    shapes = [(len(between_gaps(line)), len(words(line))) for line in sample]
    lines = [line for line, shape in zip(sample, shapes, strict=True) if shape == shapes[-1]]
    if not sample or min(shapes[-1]) < 2 or set(shapes[len(shapes) // 2 :]) != {shapes[-1]}:
        return False
    wide, narrow = list(map(between_gaps, lines)), list(map(words, lines))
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
