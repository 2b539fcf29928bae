"""Programs written against a release keep working. `interface-COMMIT.json` describes each."""

import json
from pathlib import Path

import pytest

from tests.released import describe


def breaches(released, present):
    """The facts that were lost, and the needs that are new."""
    needs = {fact for fact in (*released, *present) if fact.startswith("needs ")}
    return (set(released) - set(present) - needs) | (needs - set(released))


@pytest.fixture(scope="module")
def present():
    return describe.names() | describe.results() | describe.commands()


@pytest.mark.parametrize("commit", ["920a2e6", "2a647b0"])
def test_every_released_name_parameter_member_flag_and_key_is_still_there(present, commit):
    released = json.loads(Path(__file__).with_name(f"interface-{commit}.json").read_text())
    assert not released.keys() - present.keys()
    found = {subject: breaches(facts, present[subject]) for subject, facts in released.items()}
    assert not {subject: facts for subject, facts in found.items() if facts}


@pytest.mark.parametrize(
    ("later", "breaks"),
    [
        (lambda graph, terminals=None, *, rtol=0.1, new=None: None, False),
        (lambda graph=None, terminals=None, rtol=0.1: None, False),
        (lambda graph, terminals=None: None, True),
        (lambda graph, terminals=None, *, rtol=0.2: None, True),
        (lambda graph, terminals=None, *, rtol=0.1, new: None, True),
        (lambda graph, terminals, *, rtol=0.1: None, True),
        (lambda graph, new=None, terminals=None, *, rtol=0.1: None, True),
        (lambda network, terminals=None, *, rtol=0.1: None, True),
    ],
)
def test_an_addition_passes_and_a_removal_or_a_change_does_not(later, breaks):
    released = list(describe.parameters(lambda graph, terminals=None, *, rtol=0.1: None))
    assert bool(breaches(released, list(describe.parameters(later)))) == breaks
