import sys

import pytest

from symrel.cli.group import COMMANDS
from symrel.planning import planner


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_help_that_any_terminal_shows(symrel, name):
    code, out, _ = symrel(f"{name} --help")
    assert code == 0
    assert out.startswith(f"Usage: symrel {name} ")
    assert out.isascii()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("reliabilty petersen", "Did you mean 'reliability'?"),
        ("reliability", "Missing argument 'NETWORK'"),
        ("reliability peterson -p 0.9", "Did you mean 'petersen'?"),
        ("reliability grid:5 -p 0.9", "Write it like grid:5x5"),
        ("reliability absent.gml -p 0.9", "absent.gml: there is no such file"),
        ("reliability . -p 0.9", "error: ."),
        ("reliability petersen", "No probability is given. Give -p or -q"),
        ("reliability petersen -p 99.9", "-p is 99.9, above 1. Write 0.999 or 99.9%."),
        ("reliability petersen -q -0.1", "-q is -0.1, below 0."),
        ("reliability petersen -p nan", "-p 'nan' is not a number."),
        ("reliability petersen -p 1/0", "-p '1/0' is not a number."),
        ("reliability petersen -p 0,9", "decimal point"),
        ("reliability petersen -p 0.9 -q 0.1", "Both -p and -q"),
        ("reliability petersen -p 0.9 -D -1", "-D is '-1'"),
        ("reliability petersen -p 0.9 -t 0 -t 10", "'10' is not a vertex"),
        ("reliability petersen -p 0.9 --json --csv", "Both --json and --csv"),
        ("reliability petersen -p 0.9 --timeout 0", "--timeout is 0"),
        ("reliability petersen -p 0.9 --max-memory lots", "Write it like 500MB"),
        ("reliability petersen -p 0.9 --method swep", "Did you mean 'sweep'?"),
        ("reliability petersen -p 0.9 --method closed-form", "does not apply"),
        ("reliability petersen --mtbf 100", "--mtbf and --mttr go together"),
        ("polynomial petersen --symbol ''", "is not a name"),
        ("polynomial petersen --mttf 1e-9999", "--mttf is '1e-9999'"),
        ("pairwise petersen -p 0.9 --jobs 99999999999", "--jobs"),
        ("reliability petersen --symbol 'a+b'", "is not a name"),
        ("reliability petersen -p 0.9 --risks absent.csv", "absent.csv"),
    ],
)
def test_bad_input_exits_with_2_and_names_its_cause(symrel, line, words):
    assert words in symrel(line).refusal


@pytest.mark.parametrize("limit", ["--timeout 0.05", "--max-memory 1MB"])
def test_a_limit_exits_with_3_and_names_the_commands_to_try(symrel, own_clock, limit):
    code, out, err = symrel(f"reliability grid:30x30 -t 0 -t 899 -D 90 -p 0.9 {limit}")
    assert (code, out) == (3, "")
    assert "'symrel bounds'" in err
    assert "'symrel estimate'" in err


@pytest.mark.skipif(sys.flags.dev_mode, reason="development mode shows the traceback")
def test_a_fault_of_our_own_is_one_line_and_is_not_blamed_on_the_input(symrel, monkeypatch):
    monkeypatch.setattr(planner, "execute", lambda *_: 1 / 0)
    code, _, err = symrel("reliability petersen -p 0.9")
    assert (code, err.count("\n")) == (70, 1)
    assert "ZeroDivisionError" in err
