"""Users' names as text that a terminal or a picture shows, and does not act on."""

import re
from collections.abc import Sequence

# Controls, line separators, the marks that reverse the direction of writing, and undecodable bytes.
_HIDDEN = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(name: object) -> str:
    """A name on one line, with each control character spelt as its escape."""
    text = str(name)
    return text if text.isprintable() else _HIDDEN.sub(lambda hidden: ascii(hidden[0])[1:-1], text)


def some(names: Sequence[str], most: int = 8) -> str:
    """The first few of some names."""
    rest = len(names) - most
    return ", ".join(names[:most]) + (f" and {rest:,} more" if rest > 0 else "")
