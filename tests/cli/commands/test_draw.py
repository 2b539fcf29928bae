import sys

import pytest


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("-D 4 -p 0.9", ["terminal", "irrelevant", "criticality", "grid:3x4"]),
        ("--kind supply --source 11 -p 0.9", ["availability", "source"]),
        ("--kind curve --versus petersen --title '$x_$'", ["grid:3x4", "petersen", "$x_$"]),
        ("--kind failure", ["unreliability"]),
        ("--kind distances -p 0.9", ["diameter D (hops)"]),
    ],
)
def test_each_kind_of_picture_is_written(symrel, tmp_path, flags, words):
    assert symrel(f"draw grid:3x4 -t 0 -t 6 {flags} -o a.svg")[:2] == (0, "")
    picture = (tmp_path / "a.svg").read_text()
    assert all(f"<!-- {word} -->" in picture for word in words)


@pytest.mark.parametrize(
    "flags",
    [
        "-o a.txt",
        "-o absent/a.png",
        "-o a.png -t 0 -t 99",
        "-o a.png --kind supply -p 0.9",
        "-o a.png --kind curve --cut 1",
    ],
)
def test_a_refusal_leaves_no_file(symrel, tmp_path, flags):
    assert symrel(f"draw petersen {flags}").code == 2
    assert not list(tmp_path.iterdir())


def test_a_map_has_the_name_the_bound_and_the_result_as_its_title(symrel, tmp_path):
    symrel("draw cycle:3 -t 0 -t 1 -D 2 -q 1e-3 -o a.svg")  # U = q (2q - q²)
    picture = (tmp_path / "a.svg").read_text()
    assert "<!-- cycle:3 -->" in picture
    assert "<!-- D = 2 hops; reliability 0.999998, down 63 seconds a year -->" in picture


def test_the_likeliest_cut_is_marked_and_a_risk_in_it_is_named(symrel, tmp_path):
    line = "draw cycle:4 -q 0.1 --risks r.csv -o a.svg --cut"
    symrel(f"{line} 1", r_csv="risk,from,to,q\nduct,0,1,0.2\nduct,2,3,0.2\n")
    picture = (tmp_path / "a.svg").read_text()
    assert "<!-- minimal cut 1, with probability 0.2 -->" in picture
    assert "<!-- cut, with the risk duct -->" in picture
    assert "has 7 minimal cuts" in symrel(f"{line} 8").refusal


def test_without_matplotlib_the_extra_is_named(symrel, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "symrel[plot]" in symrel("draw petersen -o a.png").refusal


def test_a_picture_of_the_importance_warns_that_it_leaves_the_risks_out(symrel):
    links = "from,to,duct\na,b,river\na,b,river\n"
    outcome = symrel("draw l.csv -q 1e-9 --risks duct --risk-q 0.01 -o a.svg", l_csv=links)
    assert "warning: The colours leave out the shared risks. The risk river alone causes 100%" in outcome.err


def test_a_map_of_supply_needs_a_site(symrel):
    line = "draw complete:2 -o m.svg --kind supply --source 0 --source 1 -p 0.9"
    assert "every vertex is a source" in symrel(line).refusal
