"""Notes, warnings and errors: one line each on standard error, in the command's own words."""

import contextlib
import sys

import click

from symrel.printable import printable
from symrel.wording import Spelling


def spelt(keyword: str) -> str:
    """The flag that stands for a keyword."""
    return f"-{keyword}" if len(keyword) == 1 else "--" + keyword.replace("_", "-")


class FlagSpelling(Spelling):
    """The command's names, for the library's messages."""

    def keyword(self, name: str, value: str | None) -> str:
        word = (value or "").strip("'\"")
        if value in ("True", "False"):
            return spelt(name if value == "True" else f"no_{name}")
        if name != "ring":
            return f"{spelt(name)} {word}".rstrip()
        if word != "exact":  # no flag names another ring: it follows from the probabilities
            return "a number for each probability"
        context = click.get_current_context(silent=True)
        return "'symrel reliability --exact'" if context and "exact" not in context.params else "--exact"

    def call(self, name: str) -> str:
        name = "draw --kind distances" if name == "distances" else name
        return f"'symrel {name.removeprefix('minimal_').replace('_', '-')}'"


def say(kind: str, message: str) -> None:
    """Write a message. Results still count when nobody reads standard error."""
    with contextlib.suppress(OSError):
        print(f"{kind}: {printable(message)}", file=sys.stderr, flush=True)


def note(message: str) -> None:
    """Say what was assumed."""
    say("note", message)


def warn(message: str) -> None:
    """Say what is probably not meant."""
    say("warning", message)
