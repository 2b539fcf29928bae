"""`symrel pairwise`: a row for every two terminals, or for each demand."""

import symrel
from symrel import formats
from symrel.cli import figures, sites
from symrel.cli.limits import reading_within_limits
from symrel.cli.messages import note, warn
from symrel.cli.options import SOLVE, TOP, WORKERS, Flags, own, subcommand
from symrel.cli.output import show
from symrel.cli.reading import tell_assumptions
from symrel.cli.request import Request, read_request
from symrel.errors import InputError, LimitError
from symrel.table import Column, Record, Table

_DEMANDS = (
    own(
        "--demands FILE",
        "Only these pairs, weighted by their traffic: a table, or without FILE those in NETWORK itself.",
        is_flag=False,
        flag_value="",
    ),
    own("--traffic COLUMN", "The column of --demands that holds the traffic."),
    own("--demand-sheet NAME", "The sheet of --demands, or of the network's workbook."),
)


@subcommand(SOLVE, _DEMANDS, sites.EACH, WORKERS, TOP)
def command(flags: Flags) -> None:
    """The reliability between every two terminals of NETWORK, or of each demand, the worst pairs first.

    Demands add the expected loss of traffic, and the parts to upgrade first. At a limit the finished pairs
    are printed, and the exit code is 3.
    """
    has_demands = flags["demands"] is not None or flags["demand_sheet"] is not None
    request = read_request(flags, separately=has_demands)
    demands = result = seconds = None
    if has_demands:
        with reading_within_limits(flags):
            demands = formats.read_demands(
                request.graph,
                flags["demands"] or flags["network"],
                column=flags["traffic"],
                decimal=flags["decimal"],
                sheet=flags["demand_sheet"],
            )
        tell_assumptions(request.graph)
    elif flags["traffic"] is not None:
        warn("--traffic applies to --demands, and is ignored.")
    try:
        result, seconds = request.ask(symrel.pairwise, demands=demands, **sites.each_keywords(flags, "pair"))
        if not result:
            raise InputError("There is no pair of terminals. Give -t at least twice, or not at all.")
        upgrades = sites.upgrades(request, result, seconds) if has_demands or flags["upgrades"] else []
    except LimitError as limit:
        if limit.partial and not result:
            note(f"Only {figures.counted(len(limit.partial), 'pair')} finished. A worse one may be missing.")
        if finished := result or limit.partial:
            _show(request, finished, has_demands, seconds, None)
        raise
    _show(request, result, has_demands, seconds, upgrades)


def _show(
    request: Request,
    result: symrel.Pairs,
    has_demands: bool,
    seconds: float | None,
    upgrades: list[Record] | None,
) -> None:
    """Without `upgrades`, a limit has ended the work."""
    flags, names, pairs = request.flags, request.names, list(result)
    if not request.is_symbolic:
        pairs.sort(key=lambda pair: (-result.unreliability[pair], result[pair]))
    rows = [
        {"from": names[s], "to": names[t], **sites.record(result, (s, t), flags, has_demands)}
        | ({"target": result.verdicts[s, t]} if result.verdicts else {})
        for s, t in pairs[: flags["top"]]
    ]
    data = {"complete": upgrades is not None, "seconds": seconds, "pairs": rows}
    shown: list[str | Column] = ["from", "to", *sites.shown(rows[0], figures.DIGITS)]
    table = Table(rows[0], rows, shown=shown + ["target"] * bool(result.verdicts))
    if not (has_demands or result.verdicts or upgrades):
        show(rows[0] | data, table)
        return
    totals, facts = sites.summary(result, flags, "pairs")
    show(
        totals | data | {"upgrades": upgrades or []},
        table,
        *sites.upgrade_tables(upgrades or [], result.expected_loss),
        facts=lambda: {"demands" if has_demands else "pairs": f"{len(result):,}", **facts},
    )
