"""A recurrence's values as text and as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from symrel.formulas import Formula, as_sum, bracketed
from symrel.rings.multiprecision import precision_of
from symrel.rings.symbolic import is_expression, to_sympy
from symrel.typesetting import in_lines

if TYPE_CHECKING:
    from sympy import Expr


def as_text(value: Expr) -> str:
    """A number, or an expression in Python's syntax."""
    if not is_expression(value):
        return str(value)
    if not _has_common_power(value):
        return Formula(value).text()
    sign, size = _signed(value)
    return sign.strip("+ ") + Formula(size, by=()).text()


def recurrence_in_latex(coefficients: Sequence[Expr], start: int, width: int | None) -> str:
    terms = (_multiple(_as_expression(c), f"R_{{n-{i}}}") for i, c in enumerate(coefficients, 1) if c)
    pieces = as_sum(piece for term in terms for piece in term)
    return in_lines(["R_n =", *pieces, rf"\quad (n \ge {start})"], width)


def _multiple(c: Expr, factor: str) -> list[str]:
    """The pieces of `± c factor`."""
    sign, size = _signed(c)
    has_bracket = _has_common_power(size)
    text = Formula(size, by=() if has_bracket else None).latex(None)
    # Only a polynomial is sure to have no sign within braces, where a line cannot end.
    pieces = re.split(r" (?=[-+] )", text) if size.is_polynomial() and r"\left" not in text else [text]
    if size.is_Add and not has_bracket:
        return bracketed(pieces, sign, f" {factor}")
    pieces[-1] = factor if text == "1" else f"{pieces[-1]} {factor}"
    return [sign + pieces[0], *pieces[1:]]


def _has_common_power(value: Expr) -> bool:
    """Whether it is a sum of powers of one symbol, without a constant."""
    if not value.is_Add or len(value.free_symbols) != 1:
        return False
    return all(term.as_coeff_Mul()[1].as_base_exp()[0].is_Symbol for term in value.args)


def _signed(value: Expr) -> tuple[str, Expr]:
    """The sign of the term that is written first, and the value without it."""
    is_negative = re.match(r"([^-+(]*\()?-", Formula(value).text())
    return ("- ", -value) if is_negative else ("+ ", value)


def _as_expression(value: Expr) -> Expr:
    import sympy

    if isinstance(value, float):
        return sympy.Float(str(value), "")
    return sympy.sympify(value) if is_expression(value) or precision_of(value) else to_sympy(value)
