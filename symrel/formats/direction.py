"""Whether a file's links are arcs or two-way links, and what "a b" and "b a" mean together.

The caller's word goes before the file's. A list of all links in both directions is never read by a guess:
taken as parallel links, it makes a network look far more reliable than it is.
"""

import re
from collections import defaultdict, deque
from collections.abc import Hashable
from itertools import starmap
from operator import ne

from symrel.formats import headings
from symrel.formats.draft import Draft, Link
from symrel.formats.scalars import truth
from symrel.formats.source import advice, option

# With this many opposite pairs, and most rows among them, a list is two-way but for some slips.
_MANY_PAIRS = 4
_ONE_WAY = dict.fromkeys(("directed", "oneway", "unidirectional"), True) | dict.fromkeys(
    ("undirected", "twoway", "bidirectional", "both", "mutual"), False
)
# Attributes that are true of an arc, and those that are false of it.
_FLAGS = {"directed": True, "isdirected": True, "isdirect": True, "undirected": False}
# The names of other attributes that may speak of direction, and "directed" in the languages of Europe.
_OF_DIRECTION = re.compile(r"(?:is)?(?:direction|oneway|twoway|(?:bi|uni|un)?directed|(?:bi|uni)directional)")
_TRANSLATED = re.compile(r"dirig|dire[ct]t?[ei]|gericht|orient|skierow")


def settle_declared(draft: Draft, fewest_pairs: int = 3) -> Draft:
    """Settle a file that declares `draft.directed`, or whose links each declare `one_way`.

    Such a format has parallel edges, so fewer than `fewest_pairs` opposite pairs are taken for them.
    """
    options = draft.source.options
    _follow_links(draft)
    if options.arcs and not draft.directed and 2 * len(_opposites(draft)) < _without_loops(draft):
        raise draft.source.fault(
            f"the file says that it is undirected. Leave out {option('directed')} and {option('both_ways')}."
        )
    return draft if draft.directed and not options.both_ways else settle_both_ways(draft, fewest_pairs)


def settle_open(draft: Draft) -> Draft:
    """Settle a file whose format has no word for direction: by the caller, or else by the links."""
    if not (draft.source.options.directed or draft.source.options.both_ways):
        _read_column(draft)
        _follow_links(draft)
    return draft if draft.directed else settle_both_ways(draft)


def settle_both_ways(draft: Draft, fewest_pairs: int = 1) -> Draft:
    """Make the links arcs if the caller says so, and else two-way links."""
    options = draft.source.options
    draft.directed = options.arcs
    if options.both_ways == "link":
        merge_opposites(draft)
    elif not (options.arcs or options.both_ways) and (pairs := len(_opposites(draft))):
        rows = _without_loops(draft)
        if pairs >= fewest_pairs and (2 * pairs == rows or (pairs >= _MANY_PAIRS and 4 * pairs > rows)):
            share = "each link is" if 2 * pairs == rows else "most links are"
            count = f"{rows} rows, {rows - pairs} {'link' if rows == 2 else 'links'}"
            message = f"{share} listed in both directions ({count}), which is ambiguous."
            raise draft.source.fault(f"{message} {advice('pairs')}")
        if fewest_pairs == 1 or 2 * pairs == rows:
            draft.source.note(
                f"Links listed in both directions are read as parallel links. {advice('pairs')}"
            )
    return draft


def settle_matrix(draft: Draft) -> Draft:
    """A symmetric matrix is an undirected graph. Any other lists arcs from its rows to its columns."""
    source, arcs = draft.source, {(link.tail, link.head): link.data for link in draft.links}
    if source.options.arcs or source.options.both_ways:
        return settle_both_ways(draft)
    draft.directed = any(arcs.get((head, tail)) != data for (tail, head), data in arcs.items())
    if draft.directed:
        source.note(f"The matrix is not symmetric, so it lists arcs from rows to columns. {advice('arcs')}")
    else:
        merge_opposites(draft)
    return draft


def settle_unordered(draft: Draft) -> Draft:
    """Settle a format that lists each edge once, with its ends in no order. As arcs, an edge is two."""
    options = draft.source.options
    if options.arcs or options.both_ways == "parallel":
        draft.links += [Link(x.head, x.tail, dict(x.data), x.line) for x in draft.links if x.tail != x.head]
        draft.directed = options.arcs
        draft.source.note(f"Each edge is read as two {'arcs' if options.arcs else 'parallel links'}.")
    return draft


def merge_opposites(draft: Draft) -> None:
    """Make one link of "a b" and "b a". Where their values differ, neither is chosen."""
    pairs = _opposites(draft)
    for second, first in pairs.items():
        data = first.data
        for name, value in second.data.items():
            if data.setdefault(name, value) != value:
                data[name] = f"{data[name]} one way and {value} the other"
    draft.links = [link for link in draft.links if link not in pairs]


def own_direction(data: dict[str, object]) -> bool | None:
    """Whether a link is an arc, if an attribute such as "directed" says so."""
    flags = (_is_arc(name, data[name]) for name in _FLAGS if name in data)
    return next(flags, None)


def follow_arrowheads(draft: Draft, link: Link, at_tail: bool, at_head: bool) -> None:
    """yEd calls every edge directed. One that it draws with no arrowhead, or with two, is a two-way link."""
    if draft.source.options.arcs or draft.source.options.both_ways:
        return
    link.one_way = at_tail != at_head
    if not link.one_way:
        draft.source.note(
            "An edge that is drawn with no arrowhead, or with two, is read as a two-way link. "
            f"{option('directed')} makes it an arc, as the file declares."
        )
    elif at_tail:
        draft.source.note("An edge whose only arrowhead is at its source is read as an arc to there.")
        link.tail, link.head = link.head, link.tail


def _follow_links(draft: Draft) -> None:
    """Take the direction from those links that state their own. All must agree."""
    one_way = [draft.directed if link.one_way is None else link.one_way for link in draft.links]
    if len(set(one_way)) > 1 and draft.source.options.both_ways not in ("link", "parallel"):
        raise draft.source.fault(
            "the file mixes one-way arcs and two-way edges: only some links are directed. A two-way link "
            "fails as a whole, so it is not two arcs. List all links as arcs, and put the two of each "
            f"two-way link in one risk. If all are two-way, {advice('arcs')}",
            draft.links[one_way.index(not one_way[0])].line,
        )
    draft.directed = one_way[0] if one_way else draft.directed


def _read_column(draft: Draft) -> None:
    """Follow an attribute that gives each link's direction. Warn of one that may do so in unknown words."""
    names = draft.columns()
    forms = [*map(headings.plain, names), ""]
    for i, (name, form) in enumerate(zip(names, forms, strict=False)):
        is_gephis = i == 0 and forms[1] == "id"  # it writes Source, Target, Type, Id, in the user's language
        if not (is_gephis or form in ("type", "typ", "tipo", *_FLAGS) or _OF_DIRECTION.fullmatch(form)):
            continue
        stated = [str(link.data.get(name)) for link in draft.links]
        meanings = {word: _is_arc(form, headings.plain(word)) for word in dict.fromkeys(stated)}
        if form in ("type", "direction", *_FLAGS) and None not in meanings.values():
            draft.source.note(f"The column {name!r} says whether the links are directed.")
            for link, word in zip(draft.links, stated, strict=True):
                link.one_way = meanings[word]
            return
        words = [word for word in meanings if word != "None"]
        is_verbal = 0 < len(words) <= 2 and all(word[:1].isalpha() for word in words)
        if _OF_DIRECTION.fullmatch(form) or (
            is_verbal and (is_gephis or _TRANSLATED.search(str(words).lower()))
        ):
            draft.source.warn(
                f"The column {name!r} may give the direction of each link, as Gephi's Type does, but is not "
                f"used. {option('directed')} reads the rows as arcs. {advice('arcs')}"
            )


def _is_arc(attribute: str, word: object) -> bool | None:
    if attribute not in _FLAGS:
        return _ONE_WAY.get(str(word))
    return None if (flag := truth(word)) is None else flag == _FLAGS[attribute]


def _without_loops(draft: Draft) -> int:
    return sum(starmap(ne, draft.pairs()))


def _opposites(draft: Draft) -> dict[Link, Link]:
    """For each link that reverses an earlier one, that one."""
    waiting: defaultdict[Hashable, deque[Link]] = defaultdict(deque)
    pairs = {}
    for link in draft.may_be_parallel():
        if earlier := waiting.get((link.head, link.tail)):
            pairs[link] = earlier.popleft()
        elif link.tail != link.head:
            waiting[link.tail, link.head].append(link)
    return pairs
