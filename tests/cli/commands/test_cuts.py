import csv

import pytest

RING = "from,to,q\nOslo,Bergen,0.01\nBergen,=Bodø,0.02\n=Bodø,Oslo,0.001\n"


def test_each_cut_has_its_names_its_probability_and_its_minutes(symrel):
    outcome = symrel("cuts ring.csv -q q --node-q 1e-6 --top 2", ring_csv=RING)
    assert [line.split(None, 3) for line in outcome.out.splitlines()[-2:]] == [
        ["2", "2e-4", "105.12", "Oslo -- Bergen; Bergen -- =Bodø"],
        ["2", "2e-5", "10.512", "Oslo -- =Bodø; Bergen -- =Bodø"],
    ]
    found = symrel("cuts ring.csv -q q --node-q 1e-6 --exact --json").json
    assert (found["total"], found["counts"]) == (6, {"1": 3, "2": 3})
    assert found["cuts"][0]["probability"] == "1/5000" and found["cuts"][0]["edges"][0]["from"] == "Oslo"
    assert {name for cut in found["cuts"] for name in cut["nodes"]} == {"Oslo", "Bergen", "=Bodø"}


def test_a_name_stays_text_in_a_table(symrel):
    outcome = symrel("paths pair.csv --csv", pair_csv="from,to\n=A1,b\n")
    assert list(csv.DictReader(outcome.out.splitlines())) == [{"size": "1", "parts": "'=A1 -- b"}]


def test_a_listing_that_would_not_end_says_how_many_sets_there_are(symrel):
    outcome = symrel("cuts grid:6x6 --json")
    assert len(outcome.json["cuts"]) == 20 and outcome.json["total"] == 1123743
    assert "1123743 minimal cuts" in outcome.err and "--top N or --max-size N" in outcome.err
    assert len(symrel("cuts grid:6x6 --max-size 3 --json").json["cuts"]) == 4 + 24


def test_a_network_too_wide_to_count_still_lists_its_first_cuts(symrel, own_clock):
    outcome = symrel("cuts grid:16x16 --timeout 2 --json")
    assert len(outcome.json["cuts"]) == 20 and "too many minimal cuts to count" in outcome.err


def test_paths_are_counted_by_size(symrel):
    assert symrel("paths petersen --counts --csv").out == "size,count\n9,2000\n"
    assert symrel("paths cycle:5 -t 0 -t 2 --failing nodes --counts --json").json["counts"] == {
        "3": 1,
        "4": 1,
    }


def test_the_expansion_is_printed_in_every_style(symrel):
    line = "expansion cycle:4 --order 3"
    assert symrel(line).facts["unreliability"] == "6*q**2 - 8*q**3 + O(q**4)"
    assert symrel(f"{line} --json").json["cut_counts"] == [0, 0, 6, 4]
    assert symrel(f"{line} --csv").out.splitlines()[-1] == "3,-8,4"
    assert symrel(f"{line} --latex").out == "6 q^{2} - 8 q^{3} + O(q^{4})\n"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("cuts petersen --survivors --node-q 0.1", "monotone"),
        ("paths petersen --failing nodes -p 0.9", "--failing"),
        ("expansion petersen", "--order"),
    ],
)
def test_bad_input_is_named(symrel, line, cause):
    assert cause in symrel(line).refusal
