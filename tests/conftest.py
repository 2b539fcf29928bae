import functools
import inspect
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, is_hypothesis_test, settings

os.environ["SYMREL_SCRAMBLE"] = "1"  # see symrel/kernel/sweep/frontier.py

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def public_data():
    """The folder of public network files, which are not ours to ship."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public network files are not beside the checkout")
    return folder


def pytest_addoption(parser):
    parser.addoption("--examples", type=int, metavar="N", help="at most N examples for each property test")
    parser.addoption("--of-kernel", action="store_true", help="only the tests that the sanitizers should run")


@functools.cache
def uses_kernel(name, steps):
    """Whether a module is the kernel's, or reaches one of those in so many imports."""
    imported = (
        value.__name__ if inspect.ismodule(value) else getattr(value, "__module__", None)
        for value in vars(sys.modules[name]).values()
    )
    ours = {name for name in imported if isinstance(name, str) and name.startswith("symrel.")}
    return name.startswith("symrel.kernel") or (
        steps > 0 and any(uses_kernel(one, steps - 1) for one in ours)
    )


def is_of_kernel(item):
    """The property tests run every method. The tests of the kernel's own callers add its large cases."""
    return is_hypothesis_test(item.function) or uses_kernel(item.module.__name__, 2)


def pytest_collection_modifyitems(config, items):
    if config.getoption("--of-kernel"):
        items[:] = filter(is_of_kernel, items)
    # A profile cannot lower the number of examples that a test sets for itself, so change the test's own.
    if most := config.getoption("--examples"):
        for item in items:
            if is_hypothesis_test(test := getattr(item, "function", None)):
                own = test._hypothesis_internal_use_settings
                test._hypothesis_internal_use_settings = settings(
                    own, max_examples=min(most, own.max_examples)
                )


@pytest.fixture
def geng():
    """A function that returns what nauty's geng writes for some arguments."""
    program = shutil.which("geng") or shutil.which("nauty-geng")
    if program is None:
        pytest.skip("nauty's geng is not installed")
    return lambda arguments: (
        subprocess.run([program, "-q", *arguments.split()], capture_output=True, check=True).stdout
    )
