import re
import shutil
import subprocess

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from symrel import InputError
from symrel.formulas import PAGE_WIDTH, Formula, expanded, width_of

a, b, c = sympy.symbols("a b c")


@settings(max_examples=50)
@given(st.lists(st.tuples(st.fractions(-3, 3, max_denominator=4), st.integers(0, 3), st.integers(0, 3))))
def test_the_text_reads_back_as_the_same_polynomial(terms):
    polynomial = sympy.Add(*(sympy.Rational(c) * a**i * b**j for c, i, j in terms))
    assert sympy.parse_expr(expanded(polynomial)) == polynomial


def test_the_lowest_degree_comes_first():
    polynomial = 3 * a**10 * b / 2 - a * b + b**2 + a**2 - 1
    assert expanded(polynomial) == "-1 + a**2 - a*b + b**2 + 3*a**10*b/2"
    assert Formula(polynomial).latex() == r"-1 + a^{2} - a b + b^{2} + \frac{3 a^{10} b}{2}"


@pytest.mark.parametrize("expression", [a / (a + 1), 1 / a, sympy.oo])
def test_what_is_no_polynomial_is_left_to_sympy(expression):
    assert expanded(expression) == str(expression)


LONG = ((1 + a - 2 * b) ** 6 * (3 - c) ** 2 / 5).expand()
EXPRESSIONS = [
    LONG,
    -LONG / (1 - a * LONG),
    a / (b * LONG**2),
    (1 + LONG) ** 2 * (1 - LONG) * sympy.exp(a),
    LONG.subs(a, sympy.exp(-a)),
    a - sympy.Mul(2, LONG, evaluate=False),
    sympy.S.Zero,
]


@pytest.mark.parametrize("expression", EXPRESSIONS, ids=range(len(EXPRESSIONS)))
def test_a_collected_formula_reads_back_and_its_lines_fit(expression):
    point = {a: sympy.Rational(2, 7), b: sympy.Rational(5, 3), c: 11}
    formula = Formula(expression)
    assert (sympy.parse_expr(formula.text()) - expression).subs(point).expand() == 0
    lines = formula.latex().splitlines()
    assert all(width_of(line.removeprefix("&").removesuffix("\\\\")) <= PAGE_WIDTH for line in lines)
    assert all(line.count("{") == line.count("}") for line in lines)


def test_a_long_formula_is_collected_by_all_but_its_main_variable():
    polynomial = ((1 + b) * (1 - a) ** 4 * a).expand()
    inside = "(1 - 4*a + 6*a**2 - 4*a**3 + a**4)"
    assert str(Formula(polynomial)) == f"a*{inside} + a*b*{inside}"
    assert str(Formula(polynomial, by="a")).startswith("a*(1 + b) + a**2*(-4 - 4*b) + ")


def test_a_number_wider_than_the_page_goes_on_in_the_next_line():
    latex = Formula(7**200 * a**1000).latex()
    assert re.sub(r"\D", "", latex) == f"{7**200}1000"
    assert max(map(len, re.findall(r"\d+", latex))) <= PAGE_WIDTH


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_latex_finds_no_line_too_wide(tmp_path):
    formulas = [*EXPRESSIONS, ((1 - 987654321 * a) ** 12).expand()]
    body = "\n".join(
        rf"\noindent\hbox to\textwidth{{$\displaystyle {Formula(x).latex()}$\hfil}}\par" for x in formulas
    )
    page = rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "page.tex").write_text(page)
    log = subprocess.run(
        ["pdflatex", "-halt-on-error", "page"], cwd=tmp_path, capture_output=True, check=True
    )
    assert rb"Overfull \hbox" not in log.stdout


@pytest.mark.parametrize("arguments", [("a + b",), ([a],), (a, b)])
def test_text_is_not_evaluated_and_bad_input_is_refused(arguments):
    with pytest.raises(InputError):
        Formula(*arguments)
