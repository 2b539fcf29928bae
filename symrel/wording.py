"""How a message names a keyword or a call: as Python spells it, or as the command does.

A message asks for the name while it is put together, so a finished one is never rewritten, and the user's
own names in it stay as they are.
"""

from contextvars import ContextVar


class Spelling:
    """Python's names. The command has a subclass, which gives its flags."""

    def keyword(self, name: str, value: str | None) -> str:
        return name if value is None else f"{name}={value}"

    def call(self, name: str) -> str:
        return f"{name}()"


SPELLING = ContextVar("spelling", default=Spelling())  # noqa: B039 (it has no state)


def keyword(name: str, value: str | None = None) -> str:
    """A keyword, alone or with the text of a value.

    >>> print(keyword("node_p"), keyword("method", "'sweep'"), keyword("ends", ""))
    node_p method='sweep' ends=

    In the command these are `--node-p`, `--method sweep` and `--ends`.
    """
    return SPELLING.get().keyword(name, value)


def call(name: str) -> str:
    """A public function: `bounds()`, or in the command `'symrel bounds'`."""
    return SPELLING.get().call(name)
