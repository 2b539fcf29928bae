"""The graphs of the DIMACS and PACE challenges, and of the competition on graph counting algorithms."""

from symrel.formats import direction, limits
from symrel.formats.draft import Draft
from symrel.formats.link_list import Link
from symrel.formats.options import Options
from symrel.formats.scalars import natural, scalar
from symrel.formats.source import Source, excerpt

# For each problem, the letter that starts a link, and the names of the link's values.
_PROBLEMS = {
    **dict.fromkeys(("edge", "edges", "col"), ("e", ("weight",))),
    "sp": ("a", ("length",)),
    "max": ("a", ("capacity",)),
    "min": ("a", ("lower", "capacity", "cost")),
    # PACE writes an edge without a letter.
    **dict.fromkeys(("tw", "td", "tdp", "tww", "vc", "ds", "cep"), ("", ("weight",))),
}
# Geometry and generators' parameters, which do not change the graph.
_IGNORED = ("d", "v", "x")


def read(source: Source, options: Options) -> Draft:
    """The graph on the vertices 1 to n, with the "terminals" of the lines `t` and the "diameter" of `l`."""
    lines = ((number, line.split()) for number, line in source.lines() if line[0] not in "cC")
    start, words = next(lines, (1, []))
    counts = [count for word in words[2:] if (count := natural(word)) is not None]
    if len(words) != 4 or words[0].lower() != "p" or words[1].lower() not in _PROBLEMS or len(counts) != 2:
        raise source.unknown(f"DIMACS starts `p KIND VERTICES EDGES`, KIND in {', '.join(_PROBLEMS)}.", start)
    letter, names = _PROBLEMS[words[1].lower()]
    source.check_count(counts[1], limits.EDGES, "edges", start)
    source.check_matches(r"\n[ \t]*[eEaA0-9]", limits.EDGES, "edges")
    draft = Draft(source, directed=letter == "a")
    draft.declare_range(counts[0], start)
    for number, written in lines:
        kind, *words = ("", *written) if written[0].isdigit() and letter != "a" else written
        kind = kind.lower()
        if kind in (letter, "") and 2 <= len(words) <= 2 + len(names):
            data = dict(zip(names, map(scalar, words[2:]), strict=False))
            draft.links.append(
                Link(draft.numbered(words[0], number), draft.numbered(words[1], number), data, number)
            )
        elif kind == "n" and len(words) == 2:
            draft.vertices[draft.numbered(words[0], number)]["value"] = scalar(words[1])
        elif kind in ("t", "l"):
            _read_question(draft, kind, words, number)
        elif kind not in _IGNORED:
            form = f"{letter} FROM TO".strip()
            raise source.fault(f"a link is written `{form}`, not {excerpt(' '.join(written))}.", number)
    listed = len(draft.links)
    if options.both_ways or (options.directed and not draft.directed):
        direction.settle_both_ways(draft, options)
    elif not draft.directed:
        direction.merge_opposites(draft)
        if len(draft.links) < listed:
            source.notes.append("An edge listed in both directions is read as one edge, as DIMACS means it.")
    # Published files that list each edge twice count it either once or twice.
    if counts[1] != len(draft.links):
        draft.check_declared(counts[1], listed, "edges", start)
    return draft


def _read_question(draft: Draft, kind: str, words: list[str], line: int) -> None:
    if kind == "t" and words:
        draft.attributes.setdefault("terminals", []).extend(draft.numbered(word, line) for word in words)
    elif kind == "t":
        raise draft.source.fault("`t` must be followed by the terminals.", line)
    elif len(words) != 1 or (hops := natural(words[0])) is None:
        raise draft.source.fault("`l` must be followed by the most hops that a path may have.", line)
    elif draft.attributes.setdefault("diameter", hops) != hops:
        raise draft.source.fault("a second line `l` gives another limit. Remove one.", line)
