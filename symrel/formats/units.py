"""Units of time and of length, after a number as in "12 h", or ending a name as in "MTTR (h)"."""

import re
import unicodedata
from itertools import chain

from gmpy2 import mpq

from symrel.errors import InputError

HOURS_PER_YEAR = 8760

# The spellings of each unit, the first of which messages use.
_TIMES = {
    "seconds second secs sec s": mpq(1, 3600),
    "minutes minute mins min": mpq(1, 60),
    "hours hour hrs hr h": mpq(1),
    "days day d": mpq(24),
    "weeks week": mpq(168),
    "months month": mpq(HOURS_PER_YEAR, 12),
    "years year yrs yr y": mpq(HOURS_PER_YEAR),
}
_DELAYS = {"ms msec": mpq(1, 3600 * 10**3), "μs us": mpq(1, 3600 * 10**6), "ns": mpq(1, 3600 * 10**9)}
_METRES = {
    "km kms kilometres kilometers": mpq(1000),
    "m metres meters": mpq(1),
    "miles mile mi": mpq(1609344, 1000),
    "ft feet": mpq(3048, 10000),
}
_UNITS = {word: words.split()[0] for words in (*_TIMES, *_DELAYS, *_METRES) for word in words.split()}
_AFTER_NUMBER = re.compile(r"(.*[0-9])\s*([^\W\d_]+)")
_LAST_WORD = re.compile(r"(?:[\W_]|(?<=[a-z])(?=[A-Z][a-z]))([^\W\d_]{1,10})[\W_]*$")

# How the name of a rate gives its period: "per hour", "1/h", "per 10^6 h" or "h^-1".
_PER = re.compile(r"/|(?<![a-z])p(?:er|ro|ar|or)(?![a-z])")
_AFTER_PER = re.compile(rf"(?:{_PER.pattern})(?=[\W_]*([a-z]+)[\W_]?([a-z]*))")  # also "per km-hour"
_MILLION_HOURS = re.compile(rf"(?:{_PER.pattern})[\W_]*(?:10\^?6|1e\+?6|million)[\W_]*h[a-z]*")
_INVERSE = re.compile(r"([a-z]+)\^?\(?[-−]1(?![0-9])")
_FACTOR = re.compile(rf"(?:{_PER.pattern})[\W_]*(?:[0-9]|[mb]illion|thousand)|10[\^−-]|[0-9]e[-+]?[0-9]")
_NAMED_RATES = {"fit": 10**9, "fits": 10**9, "fpmh": 10**6, "daily": 24} | dict.fromkeys(
    ("hourly", "heure", "stunde", "hora"), 1
)

HOURS = {words.split()[0]: hours for words, hours in _TIMES.items()}


def split(text: str) -> tuple[str, str | None]:
    """What stands before the unit, and the unit; or the whole text and None."""
    parts = _AFTER_NUMBER.fullmatch(text)
    unit = _UNITS.get(parts[2].casefold()) if parts else None
    return (parts[1], unit) if parts and unit else (text, None)


def of_column(name: str) -> str | None:
    """The unit in which a column's name ends, or which is its whole name, as "km" is."""
    word = _LAST_WORD.search(name[-60:])
    return _UNITS.get((word[1] if word else name if len(name) > 1 else "").casefold())


def period_of_rate(name: str) -> mpq | None:
    """The hours in which a column such as "rate (1/h)" or "FIT" counts failures, if its name says."""
    text = unicodedata.normalize("NFKC", re.sub("(?<=[a-z])(?=[A-Z])", " ", name[-100:])).casefold()
    text = _MILLION_HOURS.sub(" fpmh ", text)
    words = [*chain.from_iterable(_AFTER_PER.findall(text)), *_INVERSE.findall(text)]
    stated = [_UNITS.get(word, "") for word in words]
    periods = [HOURS[unit] for unit in stated if unit in HOURS]
    periods += [mpq(_NAMED_RATES[word]) for word in re.findall("[a-z]+", text) if word in _NAMED_RATES]
    if len(set(periods)) > 1 or _FACTOR.search(text):
        raise InputError(f"The unit of {name!r} is not known. Give the rates per year, per hour or in FIT.")
    return periods[0] if periods else None


def ratio(unit: str, other: str) -> mpq | None:
    """How many of the other unit make one; None between a time and a distance."""
    for table in (_TIMES | _DELAYS, _METRES):
        sizes = {words.split()[0]: size for words, size in table.items()}
        if unit in sizes and other in sizes:
            return sizes[unit] / sizes[other]
    return None
