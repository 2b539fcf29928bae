"""The check on a count that a caller gives, such as the number of inner vertices."""

import numbers

from symrel.errors import InputError


def whole_number(value: object, keyword: str, least: int = 0) -> int:
    """The value as an `int`, if it is a whole number of at least `least`."""
    if not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{keyword} is {value!r}. Give a whole number, {least} or more.")
    return int(value)
