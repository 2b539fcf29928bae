"""How many links a row stands for: none if it is out of service, and several if it counts parallel ones.

A column is used only when the caller names it. One that looks as if it should be named gets a warning.
"""

import re

from symrel.formats import headings, limits
from symrel.formats.draft import Draft, Link
from symrel.formats.scalars import is_marked
from symrel.formats.source import excerpt, option
from symrel.numerals import rational

_STATUS = re.compile(
    r".*status|(?:is|normally)?(?:(?:in|outof)(?:service|use|operation)|(?:in)?active|(?:en|dis)abled|open|closed"
    r"|state|operational|planned|underconstruction|decommissioned)"
)
_COUNT = re.compile(
    r".*(?:parallel|circuits|multiplicity).*|(?:circuit|link|line|edge)?count"
    r"|(?:n|no|nr|num|number)(?:of)?(?:links|lines|edges|cables|pipes)"
)


def apply(draft: Draft) -> None:
    """Follow the options `in_service` and `parallel`."""
    options = draft.source.options
    if options.in_service:
        _switch_off(draft, options.in_service)
    if options.parallel:
        multiply(draft, _column(draft, options.parallel, "parallel"))
    for name in draft.columns():
        form = headings.plain(name)
        if not options.in_service and _STATUS.fullmatch(form) and len(_values(draft, name)) > 1:
            draft.source.warn(
                f"The column {name!r} may give the status of each link, but is not used: every row counts. "
                f"{option('in_service')} keeps the rows that a column marks, or those with COLUMN=VALUE."
            )
        counts = set(map(rational, _values(draft, name))) if _COUNT.fullmatch(form) else set()
        if not options.parallel and counts - {None, 1}:
            draft.source.warn(
                f"The column {name!r} may count parallel links, but is not used: each row is one link. "
                f"Name it with {option('parallel')}."
            )


def multiply(draft: Draft, name: str) -> None:
    """Make as many links of each as its attribute says. A link without the attribute is one."""
    counts = []
    for link in draft.links:
        count = rational(written := link.data.get(name, 1))
        if count is None or count < 0 or count.denominator != 1:
            raise draft.source.fault(f"{name} is {excerpt(written)}, not a number of links.", link.line)
        counts.append(int(count))
    draft.source.check_count(min(sum(counts), 10**18), limits.EDGES, "edges")
    draft.links = [
        Link(link.tail, link.head, dict(link.data), link.line, link.key)
        for link, count in zip(draft.links, counts, strict=True)
        for _ in range(count)
    ]


def _switch_off(draft: Draft, typed: str) -> None:
    column, equals, wanted = typed.partition("=")
    name = _column(draft, column, "in_service")
    kept = []
    for link in draft.links:
        cell = link.data.get(name, "")
        if (is_on := is_marked(cell, wanted if equals else None)) is None:
            message = f"{name} is {excerpt(cell)}, not yes or no. Choose the links as in {name}=VALUE."
            raise draft.source.fault(message, link.line)
        kept += [link] * is_on
    if not kept:
        values = ", ".join(sorted(_values(draft, name))[:10])
        raise draft.source.fault(f"{typed!r} leaves no link in service. The column holds {values}.")
    draft.source.note(f"Links that are out of service are left out: {len(draft.links) - len(kept)}.")
    draft.links = kept


def _column(draft: Draft, typed: str, name: str) -> str:
    with draft.source.at(lead=f"{option(name)} needs a column of the links. "):
        return headings.find(draft.columns(), typed, "edge")


def _values(draft: Draft, name: str) -> set[str]:
    return {str(link.data.get(name, "")).casefold() for link in draft.links}
