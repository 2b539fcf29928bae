"""The benchmark: `python -m benchmarks [SECTION or CASE ...]`. docs/reference/performance.md has its method.

A section is a module that `__main__.SECTIONS` names. Its `CASES` maps each case's name to a `Timed` or a
`Ratio` (see figures.py). A section that prints a table of its own also has `run(names, missed)`, and its
`CASES` may be any collection of names.
"""
