"""Notes, warnings and errors: one line each on standard error, in the command's own words."""

import contextlib
import re
import sys

import click

from symrel.printable import printable
from symrel.wording import Spelling

_KEYWORDS = (
    "node_p|node_q|node_mttr|mttr|weight|length|source|risks|method|failing|timeout|max_memory|threads|rtol|confidence|seed|"
    "format|decimal|both_ways|diameter|p|q"
)
_PYTHON = re.compile(
    rf"""
      (?<!\w)(?:'[^']*'|"[^"]*")                                 # a user's own name, which stays as it is
    | (?P<exact>ring=['"]exact['"](?:\ \(--exact\))?)
    | (?P<aside>\ \(\w+=\))                                      # --ends (ends=)
    | (?:minimal_)?(?P<call>bounds|estimate|expansion|cuts|paths|supply)\(\)
    | (?<![\w/-])(?P<given>{_KEYWORDS})=['"]?(?P<value>[\w-]*)['"]?  # method="sweep"
    | ^(?P<subject>{_KEYWORDS})(?=\ is\ |\ has\ |\ of\ the\ )        # rtol is -1
    | (?<![\w/-])(?P<word>node_p|node_q|max_memory|rtol|(?<=higher\ )timeout)(?!\.?[\w/])
    """,
    re.VERBOSE,
)


def spelt(keyword: str) -> str:
    """The flag that stands for a keyword."""
    return f"-{keyword}" if len(keyword) == 1 else "--" + keyword.replace("_", "-")


class FlagSpelling(Spelling):
    """The command's names, for the library's messages."""

    def keyword(self, name: str, value: str | None) -> str:
        word = (value or "").strip("'\"")
        if value in ("True", "False"):
            return spelt(name if value == "True" else f"no_{name}")
        if (name, word) == ("ring", "exact"):
            context = click.get_current_context(silent=True)
            return "'symrel reliability --exact'" if context and "exact" not in context.params else "--exact"
        if value in ("True", "False"):
            return spelt(name if value == "True" else f"no_{name}")
        return super().keyword(name, value) if name == "ring" else f"{spelt(name)} {word}".rstrip()

    def call(self, name: str) -> str:
        return f"'symrel {name.removeprefix('minimal_').replace('_', '-')}'"


def in_flags(message: str) -> str:
    """A library's message, with the command's flags in place of Python's keywords."""

    def flag(found: re.Match[str]) -> str:
        if found["exact"]:
            context = click.get_current_context(silent=True)
            return "'symrel reliability --exact'" if context and "exact" not in context.params else "--exact"
        if keyword := found["given"] or found["subject"] or found["word"]:
            return f"{spelt(keyword)} {found['value'] or ''}".rstrip()
        return f"'symrel {found['call']}'" if found["call"] else "" if found["aside"] else found[0]

    return _PYTHON.sub(flag, message)


def say(kind: str, message: str) -> None:
    """Write a message. Results still count when nobody reads standard error."""
    with contextlib.suppress(OSError):
        print(f"{kind}: {printable(in_flags(message))}", file=sys.stderr, flush=True)


def note(message: str) -> None:
    """Say what was assumed."""
    say("note", message)


def warn(message: str) -> None:
    """Say what is probably not meant."""
    say("warning", message)
