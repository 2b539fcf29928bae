"""The errors that symrel raises on purpose. Each message says what is wrong, where, and what to do."""

import numbers
import sys
import warnings
from collections.abc import Collection, Iterable
from typing import Any

from symrel.wording import keyword


class SymrelError(Exception):
    """The base of every error that symrel raises on purpose."""


class InputError(SymrelError, ValueError):
    """The question cannot be answered as it was put."""


class LimitError(SymrelError):
    """The time or the memory ran out.

    `partial` holds what was found so far: the finished rows of a table or a census, or the best design.
    Otherwise it is None.
    """

    def __init__(self, *args: object, partial: Any = None) -> None:
        super().__init__(*args)
        self.partial = partial


class UnderflowWarning(RuntimeWarning):
    """A probability is too small for a float, so it has lost digits or has become 0."""


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn the caller of a public function, at the line of that call."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("symrel."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def warn_of_underflow(subject: str) -> None:
    """Tell the caller of a public function that floats cannot hold a value."""
    exact = keyword("ring", "'exact'")
    if "--exact" not in exact:
        exact += " (--exact)"  # programs may filter the warning by its words
    warn(
        f"{subject} is below 1e-300, where floats lose digits or become 0. {exact} gives it.",
        UnderflowWarning,
    )


def suggestion(mistyped: object, known: Iterable[object]) -> str:
    """A sentence that offers the nearest known name, with a space before it; empty if none is near."""
    import difflib

    names = {str(name).casefold(): name for name in known}
    nearest = difflib.get_close_matches(str(mistyped).casefold(), names, n=1, cutoff=0.5)
    return f" Did you mean {names[nearest[0]]!r}?" if nearest else ""


def choice(value: object, name: str, known: Collection[str]) -> str:
    """The value of the keyword `name`, if it is one of those `known`."""
    if not isinstance(value, str) or value not in known:
        hint = suggestion(value, known)
        raise InputError(f"{keyword(name)} is {value!r}, not one of {', '.join(known)}.{hint}")
    return value


def whole_number(value: object, name: str, least: int = 0) -> int:
    """The value as an `int`, if it is a whole number of at least `least`."""
    if not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{keyword(name)} is {value!r}. Give a whole number, {least} or more.")
    return int(value)
