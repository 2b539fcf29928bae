import csv
import json
import pickle
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import sympy
from gmpy2 import mpq, mpz

import symrel
from symrel.table import Column, Table

NAMES = ["=1+1", "$x_$", "<b>", "[bold]\\end{a}", "bell\x07\x1b[2J"]
NAMED = Table(["name", "value"], [(name, 0.5) for name in NAMES])


def test_people_see_rounded_values_under_headings_and_programs_get_all_digits():
    table = Table(
        ["site", Column("u", "U", digits=3)], [("東京", 1 / 3), ("b", mpq(1, 7))], totals={"mean_u": 0.25}
    )
    assert table.lines() == ["site  U", "東京  0.333", "b     0.143", "mean u 0.25"]
    assert table.csv() == "site,u\n東京,0.3333333333333333\nb,1/7\n"
    assert json.loads(table.json()) == {
        "mean_u": 0.25,
        "rows": [{"site": "東京", "u": 1 / 3}, {"site": "b", "u": "1/7"}],
    }
    assert table.latex().splitlines()[-2] == r"b & $\frac{1}{7}$ \\"
    assert table.frame()["u"].tolist() == [1 / 3, mpq(1, 7)]
    assert table.frame().attrs == {"mean_u": 0.25}


def test_names_stay_text_in_every_format():
    assert NAMED.lines()[-1].startswith(r"bell\x07\x1b[2J")
    assert [row["name"] for row in csv.DictReader(NAMED.csv().splitlines())][:2] == ["'=1+1", "$x_$"]
    assert "<code>&lt;b&gt;</code>" in NAMED.html() and "<code>$x_$</code>" in NAMED.html()
    for text in (r"\$x\_\$", r"\textless{}b\textgreater{}", r"{[}bold]\textbackslash{}end\{a\}"):
        assert text in NAMED.latex()
    assert [row["name"] for row in json.loads(NAMED.json())["rows"]] == NAMES


def test_a_tuple_is_a_name_and_no_formula():
    table = Table(["edge"], [(("a_1", "free"),)])
    assert r"('a\_1', 'free') \\" in table.latex()
    assert table.frame()["edge"].tolist() == [("a_1", "free")]


@pytest.mark.parametrize(
    ("value", "text"),
    [(Fraction(1, 10**400), "1e-400"), (mpq(3 * 10**400), "3e+400"), (mpq(0), "0"), (5e-5, "5e-05")],
)
def test_a_number_prints_at_any_size(value, text):
    assert Table(["x"], [(value,)]).lines()[1] == text


def test_long_integers_and_arrays_are_exported_whole():
    table = Table(["n", "x", "points"], [(10**5000, sympy.Symbol("x") / 10**5000, np.arange(2000.0))])
    for text in (table.csv(), table.json(), table.latex()):
        assert text.count("1" + "0" * 5000) == 2 and "1000.0" in text


def test_a_frame_keeps_whole_numbers_beside_missing_values():
    assert Table(["n"], [(mpz(2**60 + 1),), (None,)]).frame()["n"].tolist() == [2**60 + 1, None]


def test_the_importance_of_tiny_fractions_prints():
    result = symrel.importance(nx.path_graph(2), q=Fraction(1, 10**400))
    assert repr(result).splitlines()[1].split()[-2:] == ["1e+400", "inf"]


def test_results_that_hold_arrays_compare_by_their_values():
    model = symrel.compile(nx.cycle_graph(3))
    first, second = (model.importance(p=np.array([0.5, p])) for p in (0.9, 0.8))
    assert first == pickle.loads(pickle.dumps(first))
    assert first != second


def test_distances_and_signatures_are_dicts_with_a_frame():
    steps = symrel.distances(nx.cycle_graph(5), [0, 2], p=0.5)
    assert steps == {2: 0.25, 3: 0.34375}
    assert steps.to_frame().to_dict("list") == {"diameter": [2, 3], "reliability": [0.25, 0.34375]}
    signature = symrel.survival_signature(nx.path_graph(3), types={(0, 1): "fibre", (1, 2): "probability"})
    frame = pickle.loads(pickle.dumps(signature)).to_frame()
    assert list(frame) == ["fibre", "probability", "probability_"]
    assert frame.to_numpy().tolist() == [[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 1]]


def test_a_notebook_gets_only_the_first_rows_of_a_long_table():
    page = Table(["n"], [(n,) for n in range(1500)]).html()
    assert ">999<" in page and ">1000<" not in page and "and 500 more rows" in page
