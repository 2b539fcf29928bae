"""Run the sections or cases named, or else all but `growth`, and print Markdown tables."""

import importlib
import sys
import time
from functools import partial

from benchmarks import figures

SECTIONS = [
    "contest",
    "ceilings",
    "engine",
    "exact",
    "families",
    "cuts",
    "design",
    "infrastructure",
    "studies",
    "distributions",
    "criteria",
    "reading",
    "timeouts",
    "census",
    "forecasts",
    "sweeps",
    "lattices",
    "complete",
    "workers",
    "growth",
]
ONLY_BY_NAME = {"growth"}


def main(wanted):
    """A name stands for a section, for a case, or for all the cases that begin with it and a colon."""
    modules = {section: importlib.import_module(f"benchmarks.{section}") for section in SECTIONS}
    names = {
        (section, case): _names(section, case) for section in SECTIONS for case in modules[section].CASES
    }
    if unknown := [name for name in wanted if not any(name in known for known in names.values())]:
        listed = "\n".join(f"{section}: {' '.join(module.CASES)}" for section, module in modules.items())
        raise SystemExit(f"There is no {unknown[0]}. The sections and their cases are:\n{listed}")
    wanted = set(wanted) or set(SECTIONS) - ONLY_BY_NAME
    missed = []
    for section, module in modules.items():
        if cases := [case for case in module.CASES if wanted & names[section, case]]:
            print(f"## {section}\n", flush=True)
            start = time.monotonic()
            getattr(module, "run", partial(figures.run, section))(cases, missed)
            print(f"\nThis section took {time.monotonic() - start:.0f} s.\n", flush=True)
    if missed:
        raise SystemExit(f"Goals missed: {'; '.join(missed)}")


def _names(section, case):
    return {section, case, *case.split(":", 1)}


main(sys.argv[1:])
