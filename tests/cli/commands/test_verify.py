import dataclasses
import json
from fractions import Fraction

import pytest

from symrel.papers import checks as papers


def test_all_four_papers_agree_on_the_compiled_kernel(symrel):
    result = symrel("verify --json").json
    assert (result["agrees"], result["kernel"]) == (True, "compiled")
    assert len({check["paper"] for check in result["checks"]}) == 4


def test_a_difference_is_shown_and_exits_with_1(symrel, monkeypatch):
    check = next(iter(papers.checks()))
    wrong = dataclasses.replace(check, compute=lambda: check.expected / 2)
    monkeypatch.setattr(papers, "checks", lambda: [check, wrong])
    code, out, _ = symrel("verify")
    assert code == 1
    assert f"NO: it is {check.expected / 2}" in out
    assert "1 of 2 values DIFFER" in out


def test_the_propositions_the_reductions_the_procedures_and_the_multinomial_are_among_the_checks():
    cases = " ".join(check.description for check in papers.checks())
    wanted = ("Proposition 7", "Proposition 8", "parallel", "series", "degree-2", "polygon", "multinomial")
    assert all(word in cases for word in (*wanted, "Factoring", "Fact-Reduction-1", "Fact-Reduction-2"))


HEADER = "network,terminals,diameter,p,reliability\n"
GOOD = "grid:5x5,0;24,8,0.5,0.123324\n"


def verdicts(outcome):
    return [(check["line"], check["agrees"]) for check in json.loads(outcome.out)["checks"]]


def test_a_table_whose_rows_agree_exits_with_0(symrel):
    table = HEADER + GOOD + 'complete:4,,,1/2,19/32\n\n"circulant:20,1,10",0;19,5,50%,0.578\n'
    outcome = symrel("verify t.csv --json", t_csv=table)
    assert verdicts(outcome) == [(2, True), (3, True), (5, True)]
    assert outcome.json["checks"][0]["exact"] == "135596375969/1099511627776"
    assert symrel("verify t.csv").out.endswith("All 3 values agree.\n")


def test_a_row_that_differs_exits_with_1_unless_rtol_allows_it(symrel):
    outcome = symrel("verify t.csv --json", t_csv=HEADER + GOOD + GOOD.replace("324", "325"))
    assert (outcome.code, verdicts(outcome)) == (1, [(2, True), (3, False)])
    assert symrel("verify t.csv --rtol 1e-5").code == 0
    assert symrel("verify t.csv --rtol 1e-6").code == 1


@pytest.mark.parametrize("separator", [",", "\t", " | ", ";"])
def test_a_file_is_found_beside_the_table_whatever_separates_the_cells(symrel, tmp_path, separator):
    (tmp_path / "paper").mkdir()
    (tmp_path / "paper" / "net.csv").write_text("from,to\nOslo,Bergen\nBergen,Bodø\n", encoding="utf-8")
    rows = [("Q", "Network", "Terminals", "Unreliability"), ("1e-3", "net.csv", '"Oslo; Bodø"', "1.999e-3")]
    (tmp_path / "paper" / "t.txt").write_text("\n".join(map(separator.join, rows)), encoding="utf-8")
    assert symrel("verify paper/t.txt --json").json["checks"][0]["exact"] == "1999/1000000"


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("gird:5x5,,,0.5,0.1", "no built-in network, and no file beside the table. Did you mean 'grid:5x5'?"),
        ("petersen,0;77,,0.5,0.1", "The terminal '77' is not a vertex"),
        ("petersen,0 7,,0.5,0.1", "Separate terminals by ';'"),
        ("petersen,,x,0.5,0.1", "under 'diameter' is 'x', not a number"),
        ("petersen,,-1,0.5,0.1", "below 0"),
        ("petersen,,,1.5,0.1", "not a probability"),
        ("petersen,,,0.5,n/a", "not a number"),
        ("petersen,,,0.5", "gives no reliability or unreliability"),
        ('"petersen,,,0.5,0.1', "gives no reliability or unreliability"),
        (",,,0.5,0.1", "names no network"),
        ("bipartite:3,4,,,0.5,0.1", "Put quotation marks"),
    ],
)
def test_a_bad_row_is_reported_with_its_line_and_the_others_are_checked(symrel, row, cause):
    outcome = symrel("verify t.csv --json", t_csv=f"{HEADER}{row}\n{GOOD}")
    assert (outcome.code, verdicts(outcome)) == (2, [(2, False), (3, True)])
    assert outcome.err.startswith("error: t.csv, line 2: ")
    assert cause in outcome.err
    assert symrel("verify t.csv").out.endswith("1 row could not be checked.\n")


def test_a_row_at_a_limit_leaves_the_others_their_time(symrel, own_clock):
    outcome = symrel(
        "verify t.csv --json --timeout 0.5", t_csv=f"{HEADER}torus:20x20,,,0.5,0.1\ncycle:3,,,0.5,0.5"
    )
    assert (outcome.code, verdicts(outcome)) == (3, [(2, False), (3, True)])


def test_both_answers_of_a_row_must_agree(symrel):
    outcome = symrel("verify t.csv --json", t_csv="network,p,R,U\ncycle:3,0.9,0.972,0.029")
    assert (outcome.code, json.loads(outcome.out)["checks"][0]["quantity"]) == (1, "unreliability")


def test_a_column_that_is_not_used_is_named(symrel):
    assert "'diamter'" in symrel("verify t.csv", t_csv="network,diamter,p,R\ncycle:3,1,0.5,0.125").err


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("a,b\n1,2", "no line is a header"),
        ("network,p\npetersen,0.5", "no column reliability or unreliability"),
        ("network,p,p,R\n", "two columns are named p"),
        (HEADER, "no rows"),
    ],
)
def test_a_table_that_cannot_be_read_is_refused(symrel, table, cause):
    assert cause in symrel("verify t.csv", t_csv=table).refusal


def test_a_workbook_is_refused_as_one(symrel):
    pytest.importorskip("openpyxl").Workbook().save("t.xlsx")
    assert "Save it as CSV" in symrel("verify t.xlsx").refusal


def test_rtol_without_a_table_is_refused(symrel):
    assert "--rtol applies to a table" in symrel("verify --rtol 1e-9").refusal


@pytest.mark.slow
def test_the_18_misprinted_values_of_published_power_grids_are_flagged(symrel, tmp_path, public_data):
    grids = json.loads((public_data / "networks" / "us-grids.json").read_text())
    grids = {name: grid for name, grid in grids.items() if grid["printed"] is not None}
    for name, grid in grids.items():
        (tmp_path / f"{name}.csv").write_text("from,to\n" + "".join(f"{u},{v}\n" for u, v in grid["edges"]))
    table = HEADER + "".join(f"{name}.csv,,,0.9,{grid['printed']!r}\n" for name, grid in grids.items())
    outcome = symrel("verify table.csv --rtol 1e-9 --json", table_csv=table)
    differing = [not check["agrees"] for check in json.loads(outcome.out)["checks"]]
    assert differing == [abs(grid["printed"] / grid["reliability"] - 1) > 1e-9 for grid in grids.values()]
    assert (outcome.code, sum(differing)) == (1, 18)


def test_under_rtol_a_large_network_is_solved_in_floats_unless_the_verdict_is_in_doubt(symrel):
    exact = Fraction(99, 100) ** 299 * (1 + Fraction(299, 100))  # a cycle survives one failure
    figures = [float(exact * factor) for factor in (1 + Fraction(1, 10**7), 1 + Fraction(1, 10**5), 1.000001)]
    table = HEADER + "".join(f"cycle:300,,,0.99,{figure!r}\n" for figure in figures)
    checks = json.loads(symrel("verify table.csv --rtol 1e-6 --json", table_csv=table).out)["checks"]
    assert [(check["agrees"], check["exact"]) for check in checks[:2]] == [(True, None), (False, None)]
    assert Fraction(checks[2]["exact"]) == exact
