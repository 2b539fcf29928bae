"""`verify`: the papers' results, or a table of the user's own, recomputed."""

import itertools
from collections.abc import Iterator, Sequence

import click

import symrel
from symrel.cli import figures
from symrel.cli.exits import AT_LIMIT, BAD_INPUT, DIFFERENT
from symrel.cli.messages import note, say
from symrel.cli.options import LIMITS, STYLES, Flags, number, own, subcommand
from symrel.cli.output import bold, show, table_lines
from symrel.cli.reading import file_or_stdin
from symrel.notation import DIGITS, rounded
from symrel.table import Record, Table

_OWN = (
    click.Argument(["table"], required=False),
    own("--rtol NUMBER", "A row also agrees if its relative error is at most this.", type=number),
)


@subcommand(_OWN, LIMITS, STYLES)
def verify(flags: Flags) -> None:
    """Recompute the rows of TABLE exactly, or else the four papers' results. Exit with 1 if any differs.

    TABLE is a CSV file with the columns network (a built-in name, or a file beside the table), terminals
    (separated by ; or empty for all), diameter, p or q, and reliability or unreliability as printed. A row
    agrees if the exact value, rounded or cut off, gives the printed digits. The limits hold for each row.
    """
    result = symrel.verify(**{**flags, "table": file_or_stdin(flags["table"])})
    checks = [dict(vars(check)) for check in result.checks]
    codes = set()
    for row in checks:
        at_limit = row.pop("at_limit", False)
        if row.get("error"):
            say("error", f"{result.file}, line {row['line']}: {row['error']}")
            codes.add(AT_LIMIT if at_limit else BAD_INPUT)
        elif not row["agrees"]:
            codes.add(DIFFERENT)
    for message in result.notes:
        note(message)
    seconds = sum(check.seconds for check in result.checks)
    try:
        show(
            {"agrees": result.agrees, "kernel": "compiled", "seconds": seconds, "checks": checks},
            Table(checks[0], checks),
            text=_papers(checks, seconds) if result.file is None else _own_table(checks),
        )
    finally:  # the code counts even if nobody reads the output
        if codes:  # a difference goes before a bad row, and that before a limit
            raise click.exceptions.Exit(min(codes))


def _papers(checks: Sequence[Record], seconds: float) -> Iterator[str]:
    for paper, rows in itertools.groupby(checks, lambda row: row["paper"]):
        yield bold(paper)
        yield from table_lines(Table(("case", "printed", "exact", "time", "agrees"), map(_paper_cells, rows)))
        yield ""
    yield f"{_outcome(checks)} They took {figures.duration(seconds)} on the compiled kernel."


def _paper_cells(row: Record) -> list[str]:
    fraction = str(row["exact"])
    exact = fraction if len(fraction) <= 12 and not row["printed"] else rounded(row["exact"])
    agrees = "yes" if row["agrees"] else f"NO: it is {fraction}, and {row['expected']} is expected"
    return [row["case"], row["printed"] or "-", exact, figures.duration(row["seconds"]), agrees]


def _own_table(checks: Sequence[Record]) -> Iterator[str]:
    headings = ("line", "network", "terminals", "D", "probability", "printed", "exact", "agrees")
    yield from table_lines(Table(headings, map(_own_cells, checks)))
    yield ""
    if checked := [row for row in checks if not row["error"]]:
        yield _outcome(checked)
    if unchecked := len(checks) - len(checked):
        yield f"{figures.counted(unchecked, 'row')} could not be checked."


def _own_cells(row: Record) -> list[str]:
    question = row["network"] or "", row["terminals"] or "all", row["diameter"] or "-"
    asked = row["line"], *question, next((f"{name} = {row[name]}" for name in "pq" if row[name]), "")
    if row["error"]:
        return [*asked, "", "", "not checked"]
    letter, digits = "R" if row["quantity"] == "reliability" else "U", max(DIGITS, len(row["printed"]))
    exact = rounded(row["value"]) if row["exact"] is None else rounded(row["exact"], digits)
    return [*asked, f"{letter} = {row['printed']}", exact, "yes" if row["agrees"] else "NO"]


def _outcome(checks: Sequence[Record]) -> str:
    if differing := sum(not row["agrees"] for row in checks):
        return f"{differing} of {len(checks)} values DIFFER."
    return f"All {len(checks)} values agree." if len(checks) > 1 else "The value agrees."
