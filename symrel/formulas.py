"""Symbolic results for display: lowest degree first, collected by variable, and in lines that fit a page.

sympy's printers take a millisecond for each term, which is longer than finding the term took. So polynomials
are written here, and only other expressions are left to them.

A formula comes as *pieces*, between which a line may end. Widths are counted in digits: a line of LaTeX's
article class holds 69.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import TYPE_CHECKING, Any, NamedTuple

from gmpy2 import mpz

from symrel.errors import InputError

if TYPE_CHECKING:
    from sympy import Expr, Rational, Symbol

__all__ = ["Formula"]

_MOST_TERMS_EXPANDED = 8
_MOST_CHARACTERS_SHOWN = 3000
_TERMS_AT_EACH_END = 3

PAGE_WIDTH = 64
_NARROWEST = 20
_SCRIPT = re.compile(r"[_^]\{([^{}]*)\}")
_FRACTION = re.compile(r"\\frac\{([^{}]*)\}\{([^{}]*)\}")
_INVISIBLE = re.compile(r"\\(?:left|right|mathrm|operatorname)|[{} ]")
_COMMAND = re.compile(r"\\[A-Za-z]+")
_SCRIPT_WIDTH, _LETTER_WIDTH, _SIGN_WIDTH = 0.9, 1.3, 2.5

_Powers = tuple[tuple["Symbol", int], ...]  # symbols, sorted by name, each with its exponent


class _Term(NamedTuple):
    powers: _Powers
    coefficient: Rational


@dataclass(frozen=True, repr=False)
class Formula:
    r"""An expression as it is displayed. It prints in Python's syntax, and a notebook shows it in LaTeX.

    A polynomial is collected `by` a symbol or a list of symbols, or their names: the terms with the same
    powers of these share a bracket. By default a long polynomial is collected by all its symbols except
    the one of the highest degree.

    >>> from sympy.abc import x, y
    >>> formula = Formula(2*x**4*y - x**4 - 4*x**3*y + 2*x**2*y + 2*x**2, by=y)
    >>> formula
    x**2*(2 - x**2) + x**2*y*(2 - 4*x + 2*x**2)
    >>> print(formula.latex(width=25))
    \begin{aligned}
    & x^{2} (2 - x^{2}) + x^{2} y (2 - 4 x \\
    & + 2 x^{2})
    \end{aligned}
    """

    expression: Expr
    by: Any = None

    def __post_init__(self) -> None:
        import sympy

        try:
            expression = sympy.sympify(self.expression, strict=True)
        except sympy.SympifyError:
            expression = None
        if not isinstance(expression, sympy.Expr):
            raise InputError(f"expression is a {type(self.expression).__name__}, not a sympy expression.")
        object.__setattr__(self, "expression", expression)
        if self.by is not None:
            several = isinstance(self.by, Iterable) and not isinstance(self.by, str)
            object.__setattr__(self, "by", frozenset(map(str, self.by if several else [self.by])))
            if unknown := self.by - {str(symbol) for symbol in expression.free_symbols}:
                raise InputError(f"by names {min(unknown)!r}, which is no symbol of the expression.")

    def text(self) -> str:
        """The formula in Python's syntax, on one line."""
        return " ".join(_Writer(self.by, latex=False).pieces(self.expression))

    def latex(self, width: int | None = PAGE_WIDTH) -> str:
        """The formula for LaTeX's mathematics mode, in lines of about `width` digits; None gives one line."""
        return in_lines(_Writer(self.by, latex=True).pieces(self.expression), width)

    def __repr__(self) -> str:
        return self.text()

    def _repr_latex_(self) -> str:
        return for_notebook(_Writer(self.by, latex=True).pieces(self.expression))


def for_notebook(pieces: list[str]) -> str:
    """LaTeX for a notebook's output. Of a very long formula, it shows the first and the last terms."""
    if sum(map(len, pieces)) > _MOST_CHARACTERS_SHOWN:
        # The dots close and open the brackets that the terms left out would have.
        depths = [0, *accumulate(piece.count("(") - piece.count(")") for piece in pieces)]
        first, last = _TERMS_AT_EACH_END, len(pieces) - _TERMS_AT_EACH_END
        if first < last:
            shared = min(depths[first : last + 1])
            gap = r"+ \cdots" + ")" * (depths[first] - shared) + r" + (\cdots" * (depths[last] - shared)
            pieces = [*pieces[:first], gap, *pieces[last:]]
    return f"${in_lines(pieces)}$"


def expanded(expression: Expr) -> str:
    """A sympy expression in Python's syntax, term by term, as programs read it."""
    terms = _terms(expression)
    return str(expression) if terms is None else " ".join(_Writer(None, latex=False).flat(terms))


def as_sum(pieces: Iterable[str]) -> list[str]:
    """Pieces that each start with "+ " or "- ", with the first sign as it is written in front."""
    first, *rest = [*pieces] or ["+ 0"]
    return [first[0].strip("+") + first[2:], *rest]


def bracketed(pieces: list[str], before: str = "", after: str = "") -> list[str]:
    """The pieces in a bracket. It is a plain one, since `\\left` cannot span lines."""
    inside = [f"{before}({pieces[0]}", *pieces[1:]]
    return [*inside[:-1], f"{inside[-1]}){after}"]


class _Writer:
    """It writes an expression as pieces, which spaces join and between which a line may end."""

    def __init__(self, by: frozenset[str] | None, *, latex: bool) -> None:
        import sympy

        self._by, self._latex, self._printer = by, latex, sympy.latex if latex else str
        self._power, self._times = ("{}^{{{}}}", " ") if latex else ("{}**{}", "*")
        self._names: dict[Symbol, str] = {}

    def pieces(self, expression: Expr) -> list[str]:
        if (terms := _terms(expression)) is not None:
            return self._collected(terms)
        if expression.is_Add:
            return as_sum(piece for term in expression.as_ordered_terms() for piece in self._signed(term))
        whole = str(self._printer(expression))
        is_long_product = (expression.is_Mul or expression.is_Pow) and width_of(whole) > PAGE_WIDTH
        return self._quotient(expression) if is_long_product else [whole]

    def flat(self, terms: Iterable[_Term]) -> list[str]:
        return as_sum(map(self._term, sorted(terms, key=lambda term: _rank(term.powers))))

    def _collected(self, terms: list[_Term]) -> list[str]:
        groups = _groups(terms, _default_symbols(terms) if self._by is None else self._by)
        if len(groups) == 1 and self._by is None:
            return self.flat(terms)
        return as_sum(piece for key in sorted(groups, key=_rank) for piece in self._group(groups[key]))

    def _group(self, terms: list[_Term]) -> list[str]:
        """Some terms, with the powers that they all share in front of a bracket."""
        if len(terms) == 1:
            return [self._term(terms[0])]
        exponents = [dict(term.powers) for term in terms]
        shared = {x: min(powers.get(x, 0) for powers in exponents) for x in exponents[0]}
        rests = (
            tuple((x, n - shared.get(x, 0)) for x, n in term.powers if n > shared.get(x, 0)) for term in terms
        )
        inside = self.flat(_Term(rest, term.coefficient) for rest, term in zip(rests, terms, strict=True))
        front = "".join(factor + self._times for factor in self._factors(shared.items()))
        return bracketed(inside, f"+ {front}")

    def _term(self, term: _Term) -> str:
        factors, above, below = (
            self._factors(term.powers),
            mpz(abs(term.coefficient.p)),
            mpz(term.coefficient.q),
        )
        text = self._times.join(factors if factors and above == 1 else [str(above), *factors])
        if below != 1:
            text = rf"\frac{{{text}}}{{{below}}}" if self._latex else f"{text}/{below}"
        return f"{'-' if term.coefficient.p < 0 else '+'} {text}"

    def _factors(self, powers: Iterable[tuple[Symbol, int]]) -> list[str]:
        return [self._name(x) if n == 1 else self._power.format(self._name(x), n) for x, n in powers if n]

    def _name(self, symbol: Symbol) -> str:
        if symbol not in self._names:
            name = self._printer(symbol)
            self._names[symbol] = f"{{{name}}}" if self._latex and "^" in name else name
        return self._names[symbol]

    def _signed(self, term: Expr) -> list[str]:
        sign, size = ("- ", -term) if term.as_coeff_Mul()[0].is_negative else ("+ ", term)
        pieces = self.pieces(size)
        return bracketed(pieces, sign) if size.is_Add else [sign + pieces[0], *pieces[1:]]

    def _quotient(self, expression: Expr) -> list[str]:
        """A long product or quotient. A fraction's bar cannot span lines, so it becomes a slash."""
        import sympy

        above, below = sympy.fraction(expression)
        if below == 1:
            return list(self._product(above))
        divisor = list(self._product(below))
        first, *rest = bracketed(divisor) if below.is_Mul else divisor
        return [*self._product(above), f"/ {first}", *rest]

    def _product(self, product: Expr) -> Iterator[str]:
        for i, factor in enumerate(product.as_ordered_factors()):
            base, exponent = factor.as_base_exp()
            sign = "" if not i else r"\cdot " if self._latex else "* "
            if base.is_Add and exponent.is_Integer:
                yield from bracketed(
                    self.pieces(base), sign, "" if exponent == 1 else self._power.format("", exponent)
                )
            else:
                yield sign + self._printer(factor)


def _terms(expression: Expr) -> list[_Term] | None:
    """The terms; None unless the expression is an expanded polynomial with rational coefficients."""
    terms = []
    for term in expression.args if expression.is_Add else [expression]:
        coefficient, factors = term.as_coeff_mul()
        powers = [factor.as_base_exp() for factor in factors]
        if not coefficient.is_Rational or not all(
            x.is_Symbol and n.is_Integer and n.p > 0 for x, n in powers
        ):
            return None
        terms.append(
            _Term(tuple(sorted(((x, n.p) for x, n in powers), key=lambda pair: pair[0].name)), coefficient)
        )
    return terms


def _rank(powers: _Powers) -> tuple[int, list[tuple[str, int]]]:
    return sum(n for _, n in powers), [(x.name, -n) for x, n in powers]


def _groups(terms: list[_Term], names: frozenset[str]) -> dict[_Powers, list[_Term]]:
    groups = defaultdict(list)
    for term in terms:
        groups[tuple(power for power in term.powers if power[0].name in names)].append(term)
    return groups


def _default_symbols(terms: list[_Term]) -> frozenset[str]:
    """The symbols by rising degree, without the last, and without more until a bracket averages two terms."""
    if len(terms) <= _MOST_TERMS_EXPANDED:
        return frozenset()
    degrees: dict[str, int] = {}
    for term in terms:
        for x, n in term.powers:
            degrees[x.name] = max(n, degrees.get(x.name, 0))
    names = sorted(degrees, key=lambda name: (degrees[name], name))[:-1]
    while len(names) > 1 and 2 * len(_groups(terms, frozenset(names))) > len(terms):
        names = names[: -max(1, len(names) // 4)]
    return frozenset(names)


def in_lines(pieces: Iterable[str], width: int | None = PAGE_WIDTH) -> str:
    """The pieces on one line, or in amsmath's `aligned` if they are wider than `width`."""
    if width is None:
        return " ".join(pieces)
    if not isinstance(width, int) or width < _NARROWEST:
        raise InputError(
            f"width is {width!r}. Give a whole number of {_NARROWEST} or more, or None for one line."
        )
    lines: list[list[str]] = []
    room = 0.0
    for piece in (part for whole in pieces for part in _cut(whole, width)):
        needed = width_of(piece)
        if needed > room or not lines:
            lines.append([])
            room = width
        lines[-1].append(piece)
        room -= needed
    if len(lines) == 1:
        return " ".join(lines[0])
    body = " \\\\\n".join(f"& {' '.join(line)}" for line in lines)
    return f"\\begin{{aligned}}\n{body}\n\\end{{aligned}}"


def width_of(latex: str) -> float:
    """About how many digits are as wide as a formula."""
    scripts = sum(map(len, _SCRIPT.findall(latex)))
    flat = _FRACTION.sub(lambda fraction: f"({max(fraction.groups(), key=len)}", _SCRIPT.sub("", latex))
    shown = _COMMAND.sub("m", _INVISIBLE.sub("", flat))
    widths = (_SIGN_WIDTH if sign in "+-=" else _LETTER_WIDTH if sign.isalpha() else 1 for sign in shown)
    return _SCRIPT_WIDTH * scripts + sum(widths)


def _cut(piece: str, width: int) -> Iterator[str]:
    """A piece that is too wide ends after its number. A number that is too wide goes on after a backslash."""
    leading = re.fullmatch(r"([-+ (]*)([0-9]+) ?(.*)", piece) if len(piece) > width // 2 else None
    if not leading or width_of(piece) <= width:
        yield piece
        return
    sign, digits, rest = leading.groups()
    step = width - 4
    while len(digits) > width:
        yield rf"{sign}{digits[:step]}\backslash"
        sign, digits = "", digits[step:]
    yield sign + digits
    if rest:
        yield rest if rest.startswith(")") else rf"\cdot {rest}"
