"""symrel beside Graphillion: the same cases, in one run, each in a fresh process."""

import gc
import math
import statistics
import time

from benchmarks import peer
from benchmarks.fresh import in_fresh_process, median_run
from benchmarks.networks import QUESTIONS, network, probabilities, shuffled

GOALS = {"two-terminal": 40, "many-terminal": 75, "classical": 25, "dense": 1000}
# The family "small" has no goal: it shows where the lead shrinks.
CASES = [f"{question['family']}:{name}" for name, question in QUESTIONS.items()]
LEAST = 5
OWN_GOALS = {"grid12-all": 15}
SHUFFLES = 3


def theirs(name):
    case = QUESTIONS[name]
    graph = network(case["network"])
    terminals = case["terminals"] or sorted(graph)
    return peer.solve(graph, terminals, case["diameter"], probabilities(graph, case["p"]), case["peer_order"])


def ours(name, seed=None):
    """The value and the seconds of the whole call."""
    from symrel import reliability

    case = QUESTIONS[name]
    graph = network(case["network"])
    p = probabilities(graph, case["p"])
    graph = graph if seed is None else shuffled(graph, seed)
    gc.collect()  # or the collection that the imports have earned may fall in the call
    start = time.perf_counter()
    value = reliability(graph, case["terminals"], diameter=case["diameter"], p=p)
    return float(value), time.perf_counter() - start


def _times(ratio):
    return f"{ratio:,.{0 if ratio >= 10 else 1}f}×"


def run(names, missed):
    """Print a table of the cases and one of their families. Add the goals that are missed to `missed`."""
    print("| case | Graphillion, s | symrel, s | speed | slowest shuffle | Graphillion, MB | symrel, MB |")
    print("| --- | ---: | ---: | ---: | ---: | ---: | ---: |")
    speeds = {}
    for name in (case.partition(":")[2] for case in names):
        (their_value, their_seconds), their_memory = in_fresh_process("contest.theirs", name)
        value, seconds, memory = median_run("contest.ours", name)
        mixed = [in_fresh_process("contest.ours", name, seed)[0] for seed in range(SHUFFLES)]
        for found in (their_value, value, *(one[0] for one in mixed)):
            if not math.isclose(found, QUESTIONS[name]["value"], rel_tol=1e-10):
                raise SystemExit(f"{name} gives {found!r}, not {QUESTIONS[name]['value']!r}")
        speed, worst = their_seconds / seconds, their_seconds / max(one[1] for one in mixed)
        if QUESTIONS[name]["family"] in GOALS:
            speeds.setdefault(QUESTIONS[name]["family"], []).append(speed)
            if min(speed, worst) < OWN_GOALS.get(name, LEAST) or memory >= their_memory:
                missed.append(name)
        times = f"{their_seconds:.3f} | {seconds:.4f} | {_times(speed)} | {_times(worst)}"
        print(f"| {name} | {times} | {their_memory:.0f} | {memory:.0f} |", flush=True)
    print("\n| family | speed | goal |\n| --- | ---: | ---: |")
    for family, each in speeds.items():
        mean = statistics.geometric_mean(each)
        print(f"| {family} | {mean:,.0f}× | {GOALS[family]:,}× |")
        if mean < GOALS[family]:
            missed.append(family)
