import json
from dataclasses import replace

import pytest
from gmpy2 import mpq

from symrel.papers.checks import checks

CHECKS = list(checks())


@pytest.mark.parametrize("check", CHECKS, ids=lambda check: check.description)
def test_every_check_agrees(check):
    result = check.run()
    assert result.agrees
    assert isinstance(result.exact, mpq)


def test_all_four_papers_are_covered():
    assert len({check.paper for check in CHECKS}) == 4


def test_the_table_rows_are_the_published_ones(public_data):
    rows = json.loads((public_data / "papers.json").read_text())["rows"]
    listed = [(check.printed, check.expected) for check in CHECKS if check.printed]
    assert listed == [(row["printed"], mpq(row["exact"])) for row in rows]


def test_a_check_fails_on_the_least_difference_from_the_exact_or_the_printed_value():
    check = CHECKS[0]
    assert not replace(check, expected=check.expected + mpq(1, 2**200)).run().agrees
    assert not replace(check, printed="0.176361").run().agrees
