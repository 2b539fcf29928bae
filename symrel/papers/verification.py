"""`verify`: the figures of a published table, or of the four papers, recomputed."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING

from gmpy2 import mpq

from symrel.api import reliability, unreliability
from symrel.errors import InputError, LimitError, SymrelError
from symrel.model.keywords import Keywords, public
from symrel.notation import short
from symrel.papers import checks
from symrel.papers.claims import Answer, Claim, Claims
from symrel.runtime.budget import Budget
from symrel.runtime.interruption import interruptible, remaining_time
from symrel.table import Table, Tabular
from symrel.wording import keyword

if TYPE_CHECKING:
    from symrel.formats.source import Readable

_ASKED = ("network", "terminals", "diameter", "p", "q")
_MOST_EDGES_IN_FRACTIONS = 200
_ERROR_OF_FLOATS = 1e-11  # relative, with room to spare
_LEAST_FLOAT = 1e-280


@dataclass(frozen=True)
class CheckedRow:
    """A row of a published table: its question as it is written, and what became of its answer."""

    line: int
    network: str | None = None
    terminals: str | None = None
    diameter: str | None = None
    p: str | None = None
    q: str | None = None
    quantity: str | None = None  # "reliability" or "unreliability"
    printed: str | None = None
    exact: mpq | None = None  # None too if floats were enough
    value: float | None = None
    relative_error: float | None = None
    seconds: float = field(default=0.0, compare=False)
    agrees: bool = False
    error: str | None = None  # why it was not checked
    at_limit: bool = field(default=False, repr=False)


@dataclass(frozen=True, repr=False, eq=False)
class Verification(Tabular):
    """The `checks` that `verify` made on a `file`, and `notes` on what it assumed in reading."""

    checks: list[CheckedRow] | list[checks.CheckedValue]
    file: str | None = None
    notes: tuple[str, ...] = ()

    @property
    def agrees(self) -> bool:
        """Whether every row was checked, and agrees."""
        return all(check.agrees for check in self.checks)

    def _table(self) -> Table:
        columns = [column.name for column in fields(self.checks[0]) if column.repr]
        return Table(columns, ([getattr(check, name) for name in columns] for check in self.checks))

    def _preview(self) -> Table:
        asked = ("paper", "case") if self.file is None else ("line", "network", "quantity")
        found = ("exact", "agrees") if self.file is None else ("value", "agrees", "error")
        return Table([*asked, "printed", *found], self._table().rows)


@public
def verify(
    table: Readable | None = None,
    *,
    rtol: float | None = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Verification:
    r"""Recompute the rows of a published table exactly, or without one the results of the four papers.

    The table is a CSV file with the columns network (a built-in name, or a file beside the table), terminals
    (separated by ; or empty for all), diameter, p or q, and reliability or unreliability as printed. A row
    agrees if the exact value, rounded or cut off, gives the printed digits, or lies within `rtol` of them.
    The limits hold for each row. A row that is faulty or meets a limit gets an `error`, and the rest go on.

    >>> import io
    >>> found = verify(io.StringIO("network,p,reliability\npetersen,0.9,0.9886\ncycle:3,0.5,0.6"))
    >>> [check.agrees for check in found.checks]
    [True, False]
    """
    limits = {"timeout": timeout, "max_memory": max_memory, "threads": threads, "progress": progress}
    if table is None:
        for name, value in {"rtol": rtol, **limits, "progress": None}.items():
            if value is not None:
                raise InputError(f"{keyword(name)} applies to a table of your own. Give one, or omit it.")
        return Verification([check.run() for check in checks.checks()])
    if not isinstance(rtol or 0, int | float) or not 0 <= (rtol or 0) < float("inf"):
        raise InputError(f"{keyword('rtol')} is {short(rtol)}. Give a number of 0 or more.")
    Budget.from_keywords(limits)  # a wrong limit is no fault of a row
    claims = Claims(table)
    rows = [_checked(claims, line, rtol or 0, limits) for line in claims.rows]
    return Verification(rows, claims.name, tuple(dict.fromkeys(claims.notes)))


def _checked(claims: Claims, line: int, rtol: float, limits: Keywords) -> CheckedRow:
    row, start, budget = CheckedRow(line), time.perf_counter(), Budget(limits["timeout"])

    def solve(function: Callable[..., float | mpq], ring: str) -> mpq:
        with remaining_time(budget) as timeout:
            given = {**claim.keywords, **limits, "timeout": timeout}
            return mpq(function(claim.graph, claim.terminals, ring=ring, **given))

    try:
        cells = claims.cells(line)
        asked: Keywords = {name: cells[name] or None for name in _ASKED}
        row = CheckedRow(line, **asked)
        with interruptible(budget):
            claim = claims.claim(cells)
        if (found := _in_floats(row, claim, solve, rtol)) is None:
            works = solve(reliability, "exact")
            values = {"reliability": works, "unreliability": 1 - works}
            found = [_compared(row, answer, values[answer.quantity], rtol) for answer in claim.answers]
        row = min(found, key=lambda one: one.agrees)
    except SymrelError as fault:
        row = replace(row, error=str(fault), at_limit=isinstance(fault, LimitError))
    return replace(row, seconds=time.perf_counter() - start)


def _in_floats(
    row: CheckedRow, claim: Claim, solve: Callable[..., mpq], rtol: float
) -> list[CheckedRow] | None:
    """Under `rtol`, the comparisons of a large network; None if a float is too close to a limit to tell."""
    if rtol < 10 * _ERROR_OF_FLOATS or claim.graph.size() <= _MOST_EDGES_IN_FRACTIONS:
        return None
    found = []
    for answer in claim.answers:
        value = solve(reliability if answer.quantity == "reliability" else unreliability, "float")
        verdicts = {answer.figure.agrees(value * mpq(1 + sign * _ERROR_OF_FLOATS), rtol) for sign in (-1, 1)}
        if len(verdicts) > 1 or value < _LEAST_FLOAT:
            return None
        found.append(replace(_compared(row, answer, value, rtol), exact=None))
    return found


def _compared(row: CheckedRow, answer: Answer, exact: mpq, rtol: float) -> CheckedRow:
    error = abs(answer.figure.value - exact)
    return replace(
        row,
        quantity=answer.quantity,
        printed=answer.text,
        exact=exact,
        value=float(exact),
        relative_error=float(error / exact) if error < 1e300 * exact else None if error else 0.0,
        agrees=answer.figure.agrees(exact, rtol),
    )
