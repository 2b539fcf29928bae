"""From a file's text to attribute values, with no digit lost: what a float cannot hold stays text.

`numerals` knows what a number is. A table may spell one with a decimal comma, grouped thousands or a percent
sign, and `styled` first rewrites such a spelling in the standard form.
"""

import re
import unicodedata
from collections.abc import Iterable, Set
from decimal import Decimal

from symrel.formats import units
from symrel.formats.source import option
from symrel.numerals import is_decimal, parse_number, rational

Scalar = int | float | str

INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
# Under numpy 2, networkx and other writers put a number's type round it.
NUMPY_NUMBER = re.compile(r"\b(?:np|numpy)\.(?:float|u?int)[0-9]*\(([^()]*)\)", re.IGNORECASE)
MISSING = frozenset({"", "-", "–", "—", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "none"})

_HEXADECIMAL = re.compile(r"-?0x[0-9a-f]\.?[0-9a-f]*p(?:-[0-9]{1,3}|\+?[0-9]{1,2})")  # as graph-tool writes
_FLOAT_DIGITS = 15
_TRUTHS = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}
_TICKS = {"x": True, "y": True, "on": True, "n": False, "off": False}
_ASCII = str.maketrans("−０１２３４５６７８９．，％", "-0123456789.,%")
# A number with each decimal mark; the other mark, a space or an apostrophe may group its thousands.
_STYLES = {
    mark: re.compile(
        rf"[+-]?(?:[1-9][0-9]{{0,2}}(?:[{other} '’\u202f\u2009][0-9]{{3}})+(?!\s*%)|[0-9]+|(?=[{mark}][0-9]))"
        rf"(?:[{mark}][0-9]*)?(?:[eE][+-]?[0-9]{{1,4}})?\s*%?"
    )
    for mark, other in (".,", ",.")
}
# Most cells of a large table are words, or numbers that can be read in one way only.
_WORD = re.compile(r"(?!(?:np|numpy)\.)[^\W\d]")
_STANDARD = re.compile(r"-?(?:[0-9]+|0\.[0-9]+|[0-9]+\.(?![0-9]{3}$)[0-9]+)")


def scalar(text: str) -> Scalar:
    """The number that a text spells, or else the text. "007" is a code, and stays text."""
    if INTEGER.fullmatch(text.removeprefix("+")) or text == "-0":
        return int(text)
    if text.lstrip("+-").isdigit() or not is_decimal(text):
        if wrapped := NUMPY_NUMBER.fullmatch(text):
            return scalar(wrapped[1])
        return float.fromhex(text) if _HEXADECIMAL.fullmatch(text) else text
    value = float(text)
    if (len(text) <= _FLOAT_DIGITS and 1e-300 < abs(value) < 1e300) or repr(value) == text:
        return value
    # Many digits are either a float printed in full, or more than a float holds.
    written = Decimal(text)
    printed = f"{value:.{len(written.as_tuple().digits) - 1}e}"
    return value if written in (Decimal(repr(value)), Decimal(printed)) else text


def named(names: Iterable[str], words: Iterable[str]) -> dict[str, object]:
    """The values of the first words, under these names."""
    return dict(zip(names, map(scalar, words), strict=False))


def styled(cell: str, marks: Set[str], percent: bool = False) -> Scalar:
    """The value of a cell in a column with these decimal marks. With `percent`, a bare number is one too."""
    if _WORD.match(cell):
        return cell
    if not percent and _STANDARD.fullmatch(cell):
        return scalar(cell)
    number, unit = units.split(cell)
    if unit and decimal_marks(number):
        return f"{styled(number, marks)}{cell[len(number) :]}"
    written = cell.translate(_ASCII)
    written += "%" if percent and not written.endswith("%") else ""
    possible: Set[str] = decimal_marks(written)
    if len(possible) == 2:
        possible = marks if len(marks) == 1 else set() if "," in cell else {"."}
    if not possible:
        return scalar(cell)
    [mark] = possible
    plain = re.sub(rf"[^0-9eE+{mark}-]", "", written).replace(",", ".")
    if written.endswith("%"):
        sign, digits, exponent = Decimal(plain).as_tuple()
        plain = f"{Decimal((sign, digits, int(exponent) - 2)):e}"
    return scalar(plain)


def decimal_marks(cell: str) -> set[str]:
    """The decimal marks with which a cell is a number, before its unit if it has one."""
    if _WORD.match(cell):
        return set()
    if _STANDARD.fullmatch(cell):
        return {"."} if "." in cell else {".", ","}
    written = units.split(cell)[0].translate(_ASCII)
    return {mark for mark, style in _STYLES.items() if style.fullmatch(written)}


def is_number(cell: str) -> bool:
    """Whether a cell holds a number in any style, and no unit."""
    return not cell[-1:].isalpha() and (bool(decimal_marks(cell)) or parse_number(cell) is not None)


def number_hint(value: object) -> str:
    """Advice, with a space before it, for a number left unread for its currency sign or comma; else empty."""
    if not isinstance(value, str):
        return ""
    if "Sc" in map(unicodedata.category, value[:1] + value[-1:]):  # Unicode's category of currency signs
        return " Leave out the currency sign."
    if "," in value and decimal_marks(value):
        remedy = f"write it without one, or give the file's decimal mark with {option('decimal')}"
        return f" Its comma may mark decimals or thousands: {remedy}."
    return ""


def is_missing(value: object) -> bool:
    """Whether a value says that there is none, as NaN and "n/a" do."""
    return str(value).casefold() in MISSING


def natural(text: str) -> int | None:
    """The value of a run of digits; None for any other text."""
    return int(text) if text.isascii() and text.isdigit() and len(text) <= 100 else None


def truth(value: object) -> bool | None:
    """The value of a flag, however it is spelled; None if it is no flag."""
    return _TRUTHS.get(str(value).strip().lower())


def is_marked(cell: object, wanted: str | None = None) -> bool | None:
    """Whether a cell has the wanted value; without one, whether it is true, x or above 0. None if unclear."""
    text, number = str(cell).casefold(), rational(cell)
    if wanted is not None:
        is_equal = number is not None and number == rational(wanted)
        return is_equal or _TRUTHS.get(text, text) == _TRUTHS.get(wanted.casefold(), wanted.casefold())
    return (_TRUTHS | _TICKS).get(text) if number is None else bool(number > 0)
