"""Every example in the manual and in the docstrings runs."""

import doctest
import importlib
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PUBLIC_MODULES = ["catalog", "complete", "formats", "formulas", "plot", "reductions"]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
TIMING = re.compile(r"[0-9.,]+ (?:ms|s)\b")


class AnyOrderOfTerms(doctest.OutputChecker):
    """Versions of sympy print the terms of a sum in different orders."""

    def check_output(self, want, got, optionflags):
        def terms(text):
            return sorted(re.sub(r" - ", " + -", text.strip()).split(" + "))

        return super().check_output(want, got, optionflags) or terms(want) == terms(got)


def failures(tests):
    runner = doctest.DocTestRunner(AnyOrderOfTerms(), optionflags=FLAGS)
    with np.printoptions(precision=8, linewidth=75):  # numpy's own, which other tests' libraries change
        results = [runner.run(test) for test in tests]
    assert sum(result.attempted for result in results)
    return sum(result.failed for result in results)


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    )


def pages_with(language):
    return [pytest.param(page, id=str(page.relative_to(ROOT))) for page in PAGES if blocks(page, language)]


def modules_with_examples():
    files = [
        file for file in sorted(ROOT.glob("symrel/**/*.py")) if ">>> " in file.read_text(encoding="utf-8")
    ]
    return [
        ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__") for file in files
    ]


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")


@pytest.mark.parametrize("name", modules_with_examples())
def test_docstring_examples_print_what_they_show(name):
    assert not failures(doctest.DocTestFinder().find(importlib.import_module(name)))


@pytest.mark.parametrize("page", pages_with("pycon"))
def test_python_examples_print_what_they_show(page):
    test = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, str(page), 0)
    assert not failures([test])


def commands(block):
    """Each command of a console block, here-documents included, with the output shown for it."""
    pattern = r"^\$ ((?:.*\\\n)*.*<<'?(\w+)'?.*\n(?:.*\n)*?\2|(?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)"
    return [(command, shown) for command, _, shown in re.findall(pattern, block, re.MULTILINE)]


@pytest.mark.parametrize("page", pages_with("console"))
def test_shell_examples_work_as_typed_and_print_what_they_show(page):
    environment = os.environ | {
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    }
    for command, shown in (pair for block in blocks(page, "console") for pair in commands(block)):
        done = subprocess.run(["bash", "-c", command], env=environment, capture_output=True, text=True)
        assert done.returncode == 0 or (done.returncode in (2, 3) and shown), f"{command}\n{done.stderr}"
        printed = done.stderr if done.returncode else done.stdout
        wanted = TIMING.sub("...", shown)
        assert not shown or doctest.OutputChecker().check_output(wanted, printed, FLAGS), (
            f"{command}\n{printed}"
        )


def test_the_manual_has_no_example_that_is_not_run():
    assert not [page.name for page in PAGES if blocks(page, "python")]


@pytest.mark.parametrize("name", ["", *PUBLIC_MODULES])
def test_every_public_name_has_an_example_in_the_reference(name):
    module = importlib.import_module(f"symrel.{name}".rstrip("."))
    examples = "\n".join(blocks(ROOT / "docs/reference/python.md", "pycon"))
    used = set(re.findall(rf"\b(?:symrel|{name or 'symrel'})\.(\w+)", examples))
    assert set(module.__all__) <= used


@pytest.mark.parametrize(
    "page", [*PAGES, *sorted(ROOT.glob("notebooks/*.ipynb"))], ids=lambda page: page.name
)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for file, anchor in re.findall(r"\]\(([^)#: ]*)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings}
