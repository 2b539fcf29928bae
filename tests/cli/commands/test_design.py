from pathlib import Path
from unittest import mock

import pytest

from symrel import LimitError

LINKS = "from,to,km,q\na,b,10,0.1\nb,c,10,0.1\nc,d,10,0.1\n"
NEW = "from,to,km,q,cost\na,d,14,0.1,5\na,c,10,0.1,2\nc,d,10,0.1,1.5\n"
PLACES = "name,x,y,load,plant\na,0,0,1,\nb,10,0,1,4\nc,10,10,1,4\nd,0,10,7,4\n"


@pytest.fixture
def design(symrel):
    files = {"links_csv": LINKS, "new_csv": NEW, "places_csv": PLACES}
    return lambda flags, name="design": symrel(f"{name} links.csv --node-table places.csv {flags}", **files)


def test_it_prints_what_to_build_and_writes_a_table_with_that_reliability(design, symrel):
    outcome = design("--candidates new.csv -q q --budget 3.5 -o built.csv")
    assert outcome.facts["cost"] == "3.5" and outcome.facts["proof"] == "no design is better"
    assert outcome.facts["unreliability"] == "0.271 before, 0.03772 after"
    assert outcome.facts["downtime a year"].startswith("98.9 days before")
    assert "a -- c" in outcome.out and "c -- d #2" in outcome.out
    assert symrel("reliability built.csv -q q --json").json["unreliability"] == pytest.approx(0.03772)


def test_coordinates_make_the_candidates_and_give_them_their_lengths(design):
    found = design("--reach 12 --length km --rate 0.01 --target 90% --json").json
    assert [(part["from"], part["to"], part["cost"]) for part in found["build"]] == [("a", "d", 10)]
    assert found["reliability"] == pytest.approx(0.9477) and found["proved"]
    assert found["before"]["reliability"] == pytest.approx(0.729)


def test_a_new_source_goes_where_the_load_is(design):
    found = design("-q q --source a --candidate-sources plant --weight load --budget 4 --exact --json").json
    assert [part["name"] for part in found["build"]] == ["source at d"]


def test_the_front_lists_a_design_for_each_budget(design):
    designs = design("--candidates new.csv -q q --front --json").json["designs"]
    assert [one["cost"] for one in designs] == [0, 1.5, 2, 3.5, 6.5, 7, 8.5]
    assert design("--candidates new.csv -q q --front --budget 1.5 --csv").out.count("\n") == 3


@pytest.mark.parametrize("stop", [LimitError("The time ran out."), KeyboardInterrupt()])
def test_a_limit_or_ctrl_c_loses_neither_the_design_nor_the_bound(symrel, capsys, stop):
    with mock.patch("symrel.analysis.designs.linear.solve", side_effect=stop):
        try:
            code, out, _ = symrel("design complete:9 -p 0.9 --target 0.97 -o built.csv")
            assert code == 3
        except KeyboardInterrupt:
            out = capsys.readouterr().out
    assert "none has a lower cost than" in out and Path("built.csv").read_text().count("\n") > 12


@pytest.mark.parametrize("kind", ["design", "front"])
def test_draw_shows_the_design_and_the_front(design, kind):
    assert design(f"--kind {kind} --candidates new.csv -q q --budget 4 -o out.svg", "draw").code == 0
    assert ("new" if kind == "design" else "budget") in Path("out.svg").read_text()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--candidates new.csv -q q", "one of --budget"),
        ("--candidates new.csv -q q --target 0.99999", "reaches only R = 0.987066"),
        ("--candidates new.csv --reach 5 -q q --budget 1", "Both --candidates and --reach"),
        ("--candidates new.csv -q q --cost -1 --budget 1", "--cost is -1"),
        ("--candidates new.csv -q q --budget 1 -o links.csv", "overwrite the input"),
        ("--candidates new.csv -q q --front --target 0.9", "A front has no --target"),
    ],
)
def test_bad_flags_are_refused(design, flags, words):
    assert words in design(flags).refusal


@pytest.mark.parametrize("column", ["up (%)", "up_pct", "Up percent"])
def test_a_column_of_percentages_is_written_so_that_it_reads_back(symrel, column):
    links, new = f"from,to,{column}\na,b,99.9\nb,c,100\n", f"from,to,{column}\na,c,0.5\n"
    line = f"design l.csv --candidates n.csv -p '{column}' --budget 1 -o built.csv"
    assert symrel(line, l_csv=links, n_csv=new).code == 0
    found = symrel(f"reliability built.csv -p '{column}' --json").json
    assert found["unreliability"] == pytest.approx(0.001 * 0.995)


def with_header(symrel, header, flags="", new=NEW):
    files = {"links_csv": LINKS, "new_csv": new.replace("km,q,cost", header)}
    return symrel(f"design links.csv --candidates new.csv -q q --budget 3.5 {flags}", **files)


@pytest.mark.parametrize("header", ["km,q,Cost (£)", "km,q,COST [EUR]", "KM,Q,Cost"])
def test_the_candidates_columns_count_in_any_letter_case_and_the_cost_with_any_unit(symrel, header):
    assert with_header(symrel, header).facts["unreliability"] == "0.271 before, 0.03772 after"


@pytest.mark.parametrize("column", ["cost_eur", "Price", "cost per km"])
def test_a_column_that_may_hold_the_costs_is_not_passed_over(symrel, column):
    assert f"{column!r} may hold the costs" in with_header(symrel, f"km,q,{column}").refusal
    assert with_header(symrel, f"km,q,{column}", f"--cost '{column}'").facts["cost"] == "3.5"


def test_a_column_in_another_unit_than_the_networks_is_refused(symrel):
    assert "new.csv: the column 'q (%)' is 'q' in the network" in with_header(symrel, "km,q (%),cost").refusal


def test_a_cost_with_a_currency_sign_is_refused_with_its_line(symrel):
    refusal = with_header(symrel, "km,q,cost", new=NEW.replace("1.5", "£1.5")).refusal
    assert "new.csv, line 4" in refusal and "currency sign" in refusal
