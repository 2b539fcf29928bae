"""Fit the table in symrel/costs.py to this machine, in about four minutes on one core.

    python -m benchmarks.fit_costs            print each old value beside the new one
    python -m benchmarks.fit_costs --write    and put the new ones in the table

`python -m benchmarks forecasts` then checks the table on questions that the fit has not seen. The orders
that are tried depend on the table, so after a change to a model's features, fit twice.
"""

import itertools
import re
import sys
from pathlib import Path

import numpy as np

from benchmarks import fit_solvers, fit_sweep, sweep_samples
from benchmarks.questions import questions
from symrel import costs

SECONDS_FOR_ONE_PAIR, SECONDS_FOR_THE_REST = 70, 100


def is_one_bounded_pair(question):
    return len(question.terminals) == 2 and "diameter" in question.keywords


def sweep_data():
    """One pair under a bound is the hardest to forecast, so it gets a share of the time to itself."""
    pairs = filter(is_one_bounded_pair, questions(held_out=False))
    rest = (question for question in questions(held_out=False) if not is_one_bounded_pair(question))
    single, _ = sweep_samples.samples(pairs, SECONDS_FOR_ONE_PAIR)
    more, many = sweep_samples.samples(
        itertools.chain(sweep_samples.dense_questions(), rest), SECONDS_FOR_THE_REST
    )
    return single + more, many


def as_text(value):
    """A rate to two digits, or a model to three decimals."""
    if np.ndim(value):
        return repr(tuple(round(float(coefficient), 3) + 0.0 for coefficient in value))
    return f"{value:.2g}" if value > 0.01 else f"{value:.1e}".replace("e-0", "e-").replace(".0e", "e")


def adopt(table, write):
    """Use these values from now on, print them, and perhaps write them to the table's file."""
    path = Path(costs.__file__)
    text = path.read_text()
    for name, value in table.items():
        print(f"{name}: {as_text(getattr(costs, name))} -> {as_text(value)}", flush=True)
        setattr(costs, name, tuple(value) if np.ndim(value) else float(value))
        text = re.sub(rf"^{name} = (\(.*\)|\S+)", f"{name} = {as_text(value)}", text, flags=re.MULTILINE)
    if write:
        path.write_text(text)


if __name__ == "__main__":
    if sys.argv[1:] not in ([], ["--write"]):
        raise SystemExit(__doc__)
    adopt(fit_sweep.fitted(*sweep_data()), "--write" in sys.argv)
    adopt(fit_solvers.fitted(), "--write" in sys.argv)
