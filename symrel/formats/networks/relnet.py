"""RelNet's graphs (Paredes et al., Reliability Engineering and System Safety 191, 2019)."""

import re
from itertools import chain

from symrel.formats import direction, limits
from symrel.formats.draft import Draft
from symrel.formats.link_list import Link
from symrel.formats.options import Options
from symrel.formats.scalars import natural, scalar
from symrel.formats.source import Source, excerpt
from symrel.numerals import parse_number

_ENDS = re.compile(r"e ([0-9]+) ([0-9]+)")


def read(source: Source, options: Options) -> Draft:
    """The graph, with its "terminals", and on each edge the probability "p" that it works."""
    source.check_matches(r"\n[ \t]*[eE][ \t]", limits.EDGES, "edges")
    source.check_names(chain.from_iterable(_ENDS.findall(chunk)) for chunk in source.chunks())
    draft = Draft(source)
    terminals: list[int] = []

    def vertex(word: str, line: int) -> int:
        if (number := natural(word)) is None:
            raise source.fault(f"RelNet numbers its vertices, and {excerpt(word)} is no number.", line)
        draft.vertices.setdefault(number, {})
        return number

    for number, line in source.lines():
        kind, *words = line.lower().split()
        if kind == "t":
            terminals += [vertex(word, number) for word in words]
        elif kind == "e" and len(words) == 3 and parse_number(words[2]) is not None:
            tail, head = vertex(words[0], number), vertex(words[1], number)
            draft.links.append(Link(tail, head, {"p": scalar(words[2])}, number))
        elif not kind.startswith("c") and [kind, *words] != ["p", "g"]:
            forms = "`p g`, `T TERMINALS` or `e FROM TO PROBABILITY`"
            raise source.fault(f"a line of RelNet is {forms}, not {excerpt(line)}.", number)
    if not terminals:
        raise source.fault("RelNet needs a line `T` with the terminals.")
    draft.attributes = {"terminals": list(dict.fromkeys(terminals)), "p": "p"}
    direction.settle_declared(draft, options)
    return draft
