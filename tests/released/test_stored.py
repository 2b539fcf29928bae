"""What users pickled with an earlier release still loads, and says the same."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import symrel
from tests.released.results import KINDS

RESULTS = {
    (commit, kind): stored
    for commit in ("920a2e6", "2a647b0")
    for kind, stored in pickle.loads(
        Path(__file__).with_name(f"results-{commit}.pickle").read_bytes()
    ).items()
}


@pytest.mark.parametrize(("commit", "kind"), RESULTS)
def test_a_stored_result_gives_what_it_gave(commit, kind):
    stored, facts = RESULTS[commit, kind]
    _, read = KINDS[kind]
    assert read(pickle.loads(stored)) == facts
    assert read(pickle.loads(pickle.dumps(pickle.loads(stored)))) == facts


@pytest.mark.parametrize("kind", ["risk", "reduced"])
def test_it_loads_in_a_process_that_has_not_imported_symrel(kind):
    code = "import pickle, sys; print(type(pickle.load(sys.stdin.buffer)).__name__.lower())"
    env = os.environ | {"PYTHONPATH": str(Path(symrel.__file__).parents[1])}
    done = subprocess.run(
        [sys.executable, "-c", code], input=RESULTS["920a2e6", kind][0], env=env, capture_output=True
    )
    assert done.stdout.decode().strip() == kind, done.stderr


@pytest.mark.parametrize("stored", [b"csymrel.question.pose\nQuestion\n.", b"csymrel.planner\nPlan\n."])
def test_a_stored_model_or_plan_is_refused_with_what_to_do(stored):
    with pytest.raises(symrel.SymrelError, match="Compile or plan it again"):
        pickle.loads(stored)
