"""Results on standard output, as text for people or as JSON, CSV or LaTeX, and pictures in files."""

import sys
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

import click

from symrel import extras
from symrel.cli import figures
from symrel.cli.limits import seconds
from symrel.cli.messages import note
from symrel.notation import any_digits
from symrel.printable import printable
from symrel.table import Record, Table, as_json

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def show(
    data: Record,
    *tables: Table,
    facts: Record | None = None,
    text: Iterable[str] | None = None,
    latex: Callable[[], str] | None = None,
) -> None:
    """Print a result in the style that the flags ask for. A formula is written out in that style only.

    | style | what is printed |
    | text  | the `facts` and the time, then the tables; or else the lines of `text` |
    | JSON  | `data` and the seconds |
    | CSV   | the first table, or else the same as one row |
    | LaTeX | the formula of `latex`, or else the same as a `tabular` |
    """
    data = {**data, "seconds": data.get("seconds", seconds())}
    exported = tables[0] if tables else Table(data, [data])
    with any_digits():
        if style() == "json":
            written = as_json(data)
        elif style() == "csv":
            written = exported.csv().removesuffix("\n")
        elif style() == "latex":
            written = latex() if latex else exported.latex()
        elif text is not None:
            written = "\n".join(text)
        else:
            blocks = [fact_lines({**facts, "time": figures.duration(data["seconds"])})] if facts else []
            blocks += [table_lines(table) for table in tables if table.shown]
            written = "\n\n".join(map("\n".join, blocks))
    if written:
        click.echo(written, file=sys.stdout)


def style() -> str:
    """One of "text", "json", "csv" and "latex"."""
    return str(click.get_current_context().meta.get("style", "text"))


def fact_lines(facts: Record) -> list[str]:
    """A line for each name and its text, number or formula. An empty text and None are left out."""
    width = max(map(len, facts))
    texts = {name: figures.with_decimal(value) for name, value in facts.items() if value is not None}
    return [f"{bold(name.ljust(width))}  {printable(text)}" for name, text in texts.items() if text]


def table_lines(table: Table) -> list[str]:
    headings, *rows = table.lines()
    return [bold(headings), *rows]


def bold(text: str) -> str:
    """Bold in a terminal, and plain elsewhere."""
    return click.style(text, bold=True)


def prepare_picture(path: str) -> None:
    """Refuse a picture that cannot be made before any work is done, and let it open no window."""
    from symrel.plot.canvas import file_type

    file_type(path)
    extras.require("matplotlib", "plot").use("agg")


def save_picture(ax: "Axes", path: str) -> None:
    from symrel.plot.canvas import library, save

    save(ax, path)
    library("pyplot").close(ax.figure)
    note(f"Wrote {path}.")
