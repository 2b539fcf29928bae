import csv
from decimal import Decimal

import pytest

PETERSEN = "0.011433085356304"  # its unreliability at p = 0.9, from its polynomial


def test_the_printed_bounds_hold_the_value(symrel):
    low, _, high = symrel("bounds petersen -p 0.9").facts["unreliability"].split()
    assert Decimal(low) <= Decimal(PETERSEN) <= Decimal(high) < Decimal(low) * Decimal("1.000001")


def test_exact_bounds_meet(symrel):
    assert symrel("bounds complete:4 -p 1/2 --exact --json").json["reliability"] == ["19/32", "19/32"]


def test_bounds_at_the_timeout_are_a_result_with_a_warning(symrel, own_clock):
    outcome = symrel("bounds grid:15x15 -t 0 -t 224 -D 40 -p 0.7 --timeout 0.2 --csv")
    (row,) = csv.DictReader(outcome.out.splitlines())
    assert outcome.code == 0
    assert 0 <= float(row["unreliability_low"]) < float(row["unreliability_high"]) <= 1
    assert "still above --rtol" in outcome.err


def test_the_same_seed_gives_the_same_estimate(symrel):
    line = "estimate petersen -p 0.9 --seed 7 --rtol 5% --confidence 99% --json"
    first, second = symrel(line).json, symrel(line).json
    assert first["unreliability"] == second["unreliability"] == pytest.approx(float(PETERSEN), rel=0.1)
    assert first["interval"][0] <= first["unreliability"] <= first["interval"][1]
    assert (first["seed"], first["confidence"]) == (7, 0.99)


def test_an_estimate_shows_its_interval_and_its_seed(symrel):
    assert {"95% interval", "seed", "samples"} <= symrel("estimate petersen -p 0.9 --rtol 0.1").facts.keys()


@pytest.mark.parametrize("line", ["bounds --rtol -1", "estimate --rtol -1", "estimate --confidence 95"])
def test_a_bad_setting_is_named_as_its_flag(symrel, line):
    assert symrel(f"{line} petersen -p 0.9").refusal.startswith(f"error: {line.split()[1]} is ")
