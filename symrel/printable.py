"""Users' names as text that a terminal or a picture shows, and does not act on; and results as tables."""

import re
from collections.abc import Iterable, Sequence

# Controls, line separators, the marks that reverse the direction of writing, and undecodable bytes.
_HIDDEN = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(name: object) -> str:
    """A name on one line, with each control character spelt as its escape."""
    return _HIDDEN.sub(lambda hidden: ascii(hidden[0])[1:-1], str(name))


class Tabular:
    """A base for a result that prints as a table, in a terminal and in a notebook."""

    def _cells(self) -> Iterable[Sequence[str]]:
        """The headings, and then the rows."""
        raise NotImplementedError

    def __repr__(self) -> str:
        rows = [[printable(cell) for cell in row] for row in self._cells()]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)

    def _repr_html_(self) -> str:
        import html

        headings, *rows = ([html.escape(printable(cell)) for cell in row] for row in self._cells())
        head = "".join(f"<th>{heading}</th>" for heading in headings)
        # MathJax reads $ in a page's text even when it is an entity, but leaves code alone.
        lines = ("".join(f"<td><code>{cell}</code></td>" for cell in row) for row in rows)
        body = "\n".join(f"<tr>{line}</tr>" for line in lines)
        return f"<table><thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table>"


def some(names: Sequence[str], most: int = 8) -> str:
    """The first few of some names."""
    rest = len(names) - most
    return ", ".join(names[:most]) + (f" and {rest:,} more" if rest > 0 else "")
