import math
from pathlib import Path

import pytest

FILES = {"t_csv": "from,to,rate,km,MTTF (days)\ns,a,1,2,365\ns,b,2,2,730\na,b,3,2,1\na,t,4,2,1\nb,t,5,2,1\n"}


def test_the_bridge_has_its_published_mean_in_years(symrel):
    line = "lifetime t.csv -t s -t t --rate rate --exact --json"
    assert symrel(line, **FILES).json["mttf"] == "49697/180180"
    assert symrel(f"{line} --rate-per km").json["mttf"] == "49697/360360"


def test_a_mission_is_in_the_unit_of_the_result_unless_it_states_one(symrel):
    found = symrel("lifetime grid:1x2 --mttf 2days --node-mttf 96 --mission 12 --mission 1d --json").json
    assert (found["mttf"], found["unit"]) == (pytest.approx(24), "hours")
    assert [row["reliability"] for row in found["missions"]] == pytest.approx([math.exp(-0.5), math.exp(-1)])


def test_a_network_that_never_fails_lasts_for_ever(symrel):
    assert symrel("lifetime grid:1x2 --rate 0").facts["mean time to failure"] == "for ever"


def test_the_curve_is_drawn(symrel):
    pytest.importorskip("matplotlib")
    assert symrel("lifetime cycle:4 --rate 0.5 --mission 1 -o life.svg").code == 0
    assert "MTTF 1.17" in Path("life.svg").read_text()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "No lifetime is given"),
        ("--rate 1 --mttf 2", "Both --rate and --mttf"),
        ("--mttf 0", "above 0"),
        ("--rate 1 --mission 5km", "its unit must be"),
        ("--node-rate 1 --survivors", "monotone"),
    ],
)
def test_a_faulty_question_is_named(symrel, flags, words):
    assert words in symrel(f"lifetime t.csv {flags}", **FILES).refusal
