"""Results on standard output: as text for people, or as JSON, CSV or LaTeX."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping

import click

from symrel.cli import figures
from symrel.notation import any_digits
from symrel.printable import printable
from symrel.table import Record, Table, as_json

Facts = Callable[[], Mapping[str, str]]


def show(
    data: Record,
    *tables: Table,
    facts: Facts | None = None,
    text: Callable[[], Iterable[str]] | None = None,
    latex: Callable[[], str] | None = None,
) -> None:
    """Print a result in the style that the flags ask for. Only that style is worked out.

    | style | what is printed |
    | text  | the `facts` with the time in `data["seconds"]`, then the tables; or else the lines of `text` |
    | JSON  | `data` |
    | CSV   | the first table, or else `data` as one row |
    | LaTeX | the formula of `latex`, or else the same as a `tabular` |
    """
    exported = tables[0] if tables else Table(data, [data])
    with any_digits():
        match style():
            case "json":
                written = as_json(data)
            case "csv":
                written = exported.csv().removesuffix("\n")
            case "latex":
                written = latex() if latex else exported.latex()
            case _:
                written = "\n".join(text()) if text else "\n\n".join(_paragraphs(data, facts, tables))
    if written:
        click.echo(written, file=sys.stdout)


def style() -> str:
    """One of "text", "json", "csv" and "latex"."""
    return str(click.get_current_context().meta.get("style", "text"))


def fact_lines(entries: Mapping[str, str]) -> list[str]:
    """A line for each name and value. Empty values are left out."""
    width = max(map(len, entries))
    return [f"{bold(name.ljust(width))}  {printable(value)}" for name, value in entries.items() if value]


def table_lines(table: Table) -> list[str]:
    headings, *rows = table.lines()
    return [bold(headings), *rows]


def bold(text: str) -> str:
    """Bold in a terminal, and plain elsewhere."""
    return click.style(text, bold=True)


def _paragraphs(data: Record, facts: Facts | None, tables: Iterable[Table]) -> Iterator[str]:
    if facts:
        seconds = data.get("seconds")
        yield "\n".join(fact_lines({**facts(), "time": "" if seconds is None else figures.duration(seconds)}))
    yield from ("\n".join(table_lines(table)) for table in tables if table.shown)
