"""`symrel pairwise`: a row for every two terminals."""

from typing import Any

import symrel
from symrel.cli import figures, verdict
from symrel.cli.messages import note
from symrel.cli.options import (
    EXACT,
    LIMITS,
    METHOD,
    QUESTION,
    STYLES,
    SYMBOLS,
    TOP,
    WORKERS,
    Flags,
    subcommand,
)
from symrel.cli.output import show
from symrel.cli.request import Request, read_request
from symrel.errors import InputError, LimitError
from symrel.table import Table


@subcommand(QUESTION, SYMBOLS, METHOD, LIMITS, WORKERS, TOP, EXACT, STYLES)
def command(flags: Flags) -> None:
    """The reliability between every two terminals of NETWORK, the worst pairs first.

    At a limit the finished pairs are printed, and the exit code is 3.
    """
    request = read_request(flags)
    try:
        works, seconds = request.ask(symrel.pairwise, "method")
    except LimitError as limit:
        if limit.partial:
            note(f"Only {figures.counted(len(limit.partial), 'pair')} finished. A worse one may be missing.")
            _show(request, limit.partial, None, flags)
        raise
    if not works:
        raise InputError("There is no pair of terminals. Give -t at least twice, or not at all.")
    _show(request, works, seconds, flags)


def _show(request: Request, works: Any, seconds: float | None, flags: Flags) -> None:
    """Without `seconds`, these are the pairs that were finished at a limit."""
    fails, pairs = works.unreliability, list(works)
    if not request.is_symbolic:
        pairs.sort(key=lambda pair: (-fails[pair], works[pair]))
    rows = [
        {"from": request.names[s], "to": request.names[t], **verdict.record(works[s, t], fails[s, t])}
        for s, t in pairs[: flags["top"]]
    ]
    data = {**rows[0], "complete": seconds is not None, "seconds": seconds, "pairs": rows}
    show(data, Table(("from", "to", *verdict.COLUMNS), rows, shown=("from", "to", *verdict.SHOWN)))
