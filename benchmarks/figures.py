"""The two kinds of figure that a section lists, and how they are measured and printed.

Each call is timed in a fresh process, without its imports and its preparation, and its value is checked.
"""

import gc
import importlib
import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import symrel
from benchmarks.fresh import median_run


@dataclass(frozen=True)
class Timed:
    """A call that must end within `seconds` and `megabytes`.

    `prepare()` returns the call, which takes no arguments. `check(value)` says whether its value is right.
    Without `seconds` the time has no goal. `calls` above 1 gives the mean time of a call that is repeated.
    """

    title: str
    prepare: Callable
    check: Callable
    seconds: float | None = None
    megabytes: float = 4000
    calls: int = 1


@dataclass(frozen=True)
class Ratio:
    """The time of one `Timed` over that of another, which must stay between `least` and `most`.

    With a list on each side, it is the geometric mean of their ratios. A `Timed` is known by its title, and
    measured once however many ratios use it.
    """

    title: str
    over: Timed | Sequence[Timed]
    under: Timed | Sequence[Timed]
    most: float | None = None
    least: float | None = None
    grace: float = 0  # seconds that `over` may take beyond `most` times `under`

    @property
    def pairs(self):
        sides = [[side] if isinstance(side, Timed) else side for side in (self.over, self.under)]
        return list(zip(*sides, strict=True))


def run(section, names, missed):
    """Print a table of a section's times and one of its ratios. Add the goals that are missed to `missed`."""
    cases = importlib.import_module(f"benchmarks.{section}").CASES
    tables = [
        (Timed, _time_row, "| case | seconds | ceiling | MB |"),
        (Ratio, _ratio_row, "| ratio of times | ratio | goal | seconds |"),
    ]
    for kind, row, heading in tables:
        if chosen := [name for name in names if isinstance(cases[name], kind)]:
            print(f"{heading}\n| --- | ---: | ---: | ---: |")
            for name in chosen:
                try:
                    cells, met = row(section, cases[name])
                except subprocess.SubprocessError:  # the process has printed its error
                    cells, met = "failed | |", False
                print(f"| {cases[name].title} | {cells} |", flush=True)
                if not met:
                    missed.append(name)
            print()


def _time_row(section, case):
    seconds, megabytes = measured(section, case.title)
    ceiling = "" if case.seconds is None else f"{case.seconds:g}"
    met = (case.seconds is None or seconds <= case.seconds) and megabytes <= case.megabytes
    return f"{seconds:.3g} | {ceiling} | {megabytes:.0f}", met


def _ratio_row(section, case):
    times = [[measured(section, one.title)[0] for one in pair] for pair in case.pairs]
    over, under = map(statistics.geometric_mean, zip(*times, strict=True))
    goals = [f"{sign} {goal:.3g}" for sign, goal in (("≥", case.least), ("≤", case.most)) if goal is not None]
    goals += [f"plus {case.grace:g} s"] * bool(case.grace)
    met = (case.least or 0) * under <= over <= (case.most or float("inf")) * under + case.grace
    return f"{over / under:.3g} | {', '.join(goals)} | {over:.3g} / {under:.3g}", met


@cache
def measured(section, title):
    """The seconds and the peak megabytes of the `Timed` with this title."""
    return median_run("figures.timed", section, title)[1:]


def timed(section, title):
    """Run in the fresh process: no value, and the seconds."""
    cases = importlib.import_module(f"benchmarks.{section}").CASES.values()
    in_ratios = [one for case in cases if isinstance(case, Ratio) for pair in case.pairs for one in pair]
    case = next(one for one in (*cases, *in_ratios) if isinstance(one, Timed) and one.title == title)
    for name in symrel.__all__:  # each is imported when it is first named
        getattr(symrel, name)
    call = case.prepare()
    if case.calls > 1:
        call()
    gc.collect()  # or the collection that the imports have earned may fall in the call
    start = time.perf_counter()
    for _ in range(case.calls):
        value = call()
    seconds = (time.perf_counter() - start) / case.calls
    if not case.check(value):
        raise SystemExit(f"{title}: the value is wrong: {str(value)[:200]}")
    return None, seconds


def close_to(expected, rtol=1e-10):
    """A check that a number lies this close to the expected one."""
    return lambda value: abs(float(value) - expected) <= rtol * abs(expected)
