import csv
import importlib.util
import io
import json
from pathlib import Path

import networkx as nx
import pytest

import symrel as library

FILES = {"t_csv": "from,to,km\na,b,1\nb,c,1\nc,d,1\nd,e,5\n", "v_csv": "site,MW\nb,1\nc,2\nd,1\n"}
LINE = "supply t.csv --source a --source e -q 0.1"


def test_the_worst_site_comes_first_and_the_loss_is_weighted(symrel):
    found = symrel(f"{LINE} --node-table v.csv --weight mw --exact --json", **FILES).json
    assert [(row["site"], row["unreliability"], row["weight"]) for row in found["sites"]] == [
        ("c", "361/10000", 2),
        ("b", "271/10000", 1),
        ("d", "271/10000", 1),
    ]
    assert found["expected_loss"] == "79/2500"
    assert [row["name"] for row in found["upgrades"][:2]] == ["a -- b", "d -- e"]


def test_a_site_that_just_meets_the_target_passes(symrel):
    rows = list(csv.DictReader(io.StringIO(symrel(f"{LINE} --target 97.29% --csv", **FILES).out)))
    assert [row["target"] for row in rows] == ["fail", "pass", "pass"]
    assert symrel(f"{LINE} --target 97.29%").facts["target"] == "97.29%: 2 pass, 1 fail"


def test_each_site_has_the_outages_that_it_has_alone(symrel):
    times = "--mttr 12h --node-q 0.01 --node-mttr 2d"
    for row in symrel(f"{LINE} {times} --json", **FILES).json["sites"]:
        alone = symrel(f"outages t.csv --source a --source e -t {row['site']} -q 0.1 {times} --json").json
        for key in ("outages_per_year", "down_time"):
            assert row[key] == pytest.approx(alone[key], rel=1e-12)


def test_a_stretch_bounds_each_site_by_its_own_distance(symrel):
    found = symrel(f"{LINE} --length km --stretch 1.7 --exact --json", **FILES).json
    assert {row["site"]: row["unreliability"] for row in found["sites"]} == {
        "b": "1/10",
        "c": "19/100",
        "d": "271/10000",
    }


def test_with_rtol_each_row_has_bounds(symrel):
    worst = symrel(f"{LINE} --rtol 1e-3 --json", **FILES).json["sites"][0]
    assert 0.036 < worst["unreliability_low"] <= 0.0361 <= worst["unreliability_high"] < 0.0362


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "No source is given"),
        ("--source z", "'z' is not a vertex"),
        ("--source a --target 99.9", "Write 0.999 or 99.9%"),
        ("--source a --stretch 0.5", "1 or more"),
        ("--source a --node-table v.csv --weight mw", "--weight has no value for the site 'e'"),
        ("--source a --mttr 4h --node-q 0.1", "--node-mttr has no value for the vertex 'a'"),
    ],
)
def test_a_faulty_question_is_named(symrel, flags, words):
    assert words in symrel(f"supply t.csv -q 0.1 {flags}", **FILES).refusal


@pytest.mark.parametrize(("command", "key"), [("supply", "sites"), ("pairwise", "pairs")])
def test_the_finished_rows_are_printed_at_a_limit(symrel, monkeypatch, command, key):
    solve = getattr(library, command)

    def first_row_only(graph, terminals, **keywords):
        rows = solve(nx.path_graph("abc"), ["b"], **keywords)
        raise library.LimitError("The time limit ran out.", partial=rows)

    monkeypatch.setattr(library, command, first_row_only)
    code, out, err = symrel(f"{command} t.csv --source a -q 0.1 --json", **FILES)
    assert (code, json.loads(out)["complete"], len(json.loads(out)[key])) == (3, False, 1)
    assert "A worse one may be missing" in err


@pytest.mark.parametrize("flags", ["", "--exact", "--rtol 0.01"])
def test_the_mean_of_the_outages_is_reported(symrel, flags):
    found = symrel(f"supply grid:1x3 --source 0 -q 0.1 --mttr 876 {flags} --json").json
    assert found["outages_per_year"] == pytest.approx((1 + 1.8) / 2)


@pytest.mark.skipif(not importlib.util.find_spec("wntr"), reason="it needs WNTR")
def test_a_water_network_brings_its_sources_and_loads(symrel):
    file = Path(importlib.util.find_spec("wntr").origin).parent / "library/networks/Net3.inp"
    if not file.exists():
        pytest.skip("this version of WNTR has no example networks")
    found = symrel(f"supply {file} -q 0.001 --upgrades 0 --json")
    assert "River, Lake" in found.err and len(found.json["sites"]) == 95
    rows = found.json["sites"]
    lost = sum(row["weight"] * row["unreliability"] for row in rows) / sum(row["weight"] for row in rows)
    assert found.json["expected_loss"] == pytest.approx(lost) and len({row["weight"] for row in rows}) > 2


def test_sources_that_a_gml_file_marks_count_as_they_do_in_python(symrel):
    graph = nx.path_graph("abc")
    graph.nodes["a"]["source"] = True
    found = symrel("supply n.gml -q 0.1 --json", n_gml="\n".join(nx.generate_gml(graph))).json
    assert found["expected_loss"] == pytest.approx(library.supply("n.gml", q=0.1).expected_loss)
