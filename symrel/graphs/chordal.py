"""Clique trees: of a chordal graph, and rooted so that each vertex's cliques form a downward path.

The first comes from a maximum cardinality search (Blair and Peyton 1993). A set of vertices is a bit mask,
with the bits in the order of the search.

The second recognises rooted directed path graphs.
A *piece* is a component B of the graph without some clique, given by the cliques that meet B and by its
boundary N(B). In a valid tree whose root is outside B, those cliques form a subtree, and the boundary
enters at its top. So each piece is rooted once, by itself: try a clique that holds the boundary, root
the pieces that it leaves, and hang each where the paths of its boundary end so far. There are at most
two pieces for each clique.
"""

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from symrel.model.problem import Problem
from symrel.runtime.budget import Budget


@dataclass(frozen=True)
class CliqueTree:
    """The maximal cliques, each after its parent. Those that hold any one vertex form a subtree.

    The first is the root and its own parent. Components hang together by empty separators.
    """

    vertices: list[int]  # by bit
    cliques: list[int]
    parents: list[int]

    def separators(self) -> list[int]:
        """What each clique shares with its parent."""
        return [mask & self.cliques[self.parents[c]] if c else 0 for c, mask in enumerate(self.cliques)]


def bits(mask: int) -> Iterator[int]:
    """The positions of a mask's bits, from the highest."""
    while mask:
        position = mask.bit_length() - 1
        yield position
        mask ^= 1 << position


def clique_tree(problem: Problem, budget: Budget) -> CliqueTree | None:
    """A clique tree of the problem's graph; None if the graph is not chordal."""
    tree = CliqueTree([], [], [])
    home: list[int] = []  # the first clique of each bit
    for vertex, earlier in _search(problem, budget):
        if not tree.cliques or earlier != tree.cliques[-1]:
            parent = home[earlier.bit_length() - 1] if earlier else 0
            if earlier and earlier & ~tree.cliques[parent]:
                return None
            tree.cliques.append(earlier)
            tree.parents.append(parent)
        tree.cliques[-1] |= 1 << len(home)
        home.append(len(tree.cliques) - 1)
        tree.vertices.append(vertex)
    return tree


def _search(problem: Problem, budget: Budget) -> Iterator[tuple[int, int]]:
    """Each vertex and its earlier neighbours. The next vertex is always one with the most of them."""
    n = problem.vertex_count
    neighbours: list[list[int]] = [[] for _ in range(n)]
    for u, v, _ in problem.edges:
        neighbours[u].append(v)
        neighbours[v].append(u)
    earlier, counts = [0] * n, [0] * n
    waiting, unvisited = [list(range(n))], set(range(n))  # by count; an entry may be out of date
    while unvisited:
        while not waiting[-1]:
            waiting.pop()
        vertex = waiting[-1].pop()
        if vertex not in unvisited:
            continue
        budget.check()
        bit = 1 << n - len(unvisited)
        unvisited.remove(vertex)
        yield vertex, earlier[vertex]
        waiting.append([])
        for v in unvisited.intersection(neighbours[vertex]):
            earlier[v] |= bit
            counts[v] += 1
            waiting[counts[v]].append(v)


class _Piece(NamedTuple):
    cliques: list[int]  # a subtree of the given tree, in its order
    boundary: int

    @property
    def key(self) -> tuple[int, int]:
        return self.cliques[0], self.boundary


class _Rooted(NamedTuple):
    root: int
    tails: dict[int, int]  # the boundary's vertices, by the clique at which their paths end
    hung: list[tuple[int, "_Rooted"]]  # the smaller pieces and their parent cliques, from the top down


def rooted(tree: CliqueTree, budget: Budget) -> CliqueTree | None:
    """The same cliques in a tree where those of each vertex form a downward path; None if there is none."""
    if not tree.cliques:
        return tree
    found = _Rooting(tree, budget).run()
    if found is None:
        return None
    place: dict[int, int] = {}
    parents = []
    pending = [(found.root, found)]
    while pending:
        parent, piece = pending.pop()
        place[piece.root] = len(place)
        parents.append(place[parent])
        pending += reversed(piece.hung)
    return CliqueTree(tree.vertices, [tree.cliques[c] for c in place], parents)


class _Rooting:
    def __init__(self, tree: CliqueTree, budget: Budget) -> None:
        self.tree, self.budget = tree, budget
        self.separators = tree.separators()
        self.distinct_separators = set(self.separators)

    def run(self) -> _Rooted | None:
        """Drive `root` with a stack of its own, since pieces nest as deep as the tree is."""
        whole = _Piece(list(range(len(self.tree.cliques))), 0)
        known: dict[tuple[int, int], _Rooted | None] = {}
        stack = [((-1, 0), self.root(whole))]
        answer = None
        while stack:
            self.budget.check()
            try:
                piece = stack[-1][1].send(answer)
            except StopIteration as stop:
                known[stack.pop()[0]] = answer = stop.value
            else:
                answer = known.get(piece.key)
                if piece.key not in known:
                    stack.append((piece.key, self.root(piece)))
        return answer

    def root(self, piece: _Piece) -> Generator[_Piece, _Rooted | None, _Rooted | None]:
        """Root a piece. It yields each smaller piece, and is sent how that is rooted."""
        candidates = self.candidates(piece)
        while candidates:
            root = candidates.pop()
            below = []
            for smaller in self.split(piece, root):
                found = yield smaller
                if found is None:  # it cannot hang from its boundary, so the root is inside it
                    inside = set(smaller.cliques)
                    candidates = [c for c in candidates if c in inside]
                    break
                below.append((smaller.boundary, found))
            else:
                if whole := self.hang(root, piece.boundary, below):
                    return whole
        return None

    def candidates(self, piece: _Piece) -> list[int]:
        """The cliques that might be the root, with the likeliest last."""
        masks, boundary = self.tree.cliques, piece.boundary
        holders = [c for c in piece.cliques if masks[c] & boundary == boundary]
        if not boundary or len(holders) == 1:
            return holders
        # They must form one path from the root, so the next holds all that the root shares with any.
        seen = shared = 0
        for c in holders:
            shared |= seen & masks[c]
            seen |= masks[c]
        ends = [c for c in holders if masks[c] & shared in self.distinct_separators]
        return sorted(ends, key=lambda c: -(masks[c] & shared).bit_count())

    def split(self, piece: _Piece, root: int) -> list[_Piece]:
        """The pieces that are left without a clique: cut the tree at each separator inside it."""
        separators, parents, mask = self.separators, self.tree.parents, self.tree.cliques[root]
        top, *rest = piece.cliques
        groups, boundaries, group_of = [[top]], [0], {top: 0}
        for c in rest:
            separator, group = separators[c], group_of[parents[c]]
            if separator & mask == separator:
                boundaries[group] |= separator
                group = len(groups)
                groups.append([])
                boundaries.append(separator)
            groups[group].append(c)
            group_of[c] = group
        return [_Piece(*pair) for pair in zip(groups, boundaries, strict=True) if pair[0][0] != root]

    def hang(self, root: int, boundary: int, below: list[tuple[int, _Rooted]]) -> _Rooted | None:
        """Hang the pieces under a root. A piece can go under another only if that has no smaller boundary."""
        tails = {root: self.tree.cliques[root]}
        hung = []
        for entering, piece in sorted(below, key=lambda pair: (-pair[0].bit_count(), len(pair[1].tails))):
            self.budget.check()
            parent = next((c for c, ending in tails.items() if ending & entering == entering), None)
            if parent is None:
                return None
            tails[parent] ^= entering
            if not tails[parent] and parent != root:
                del tails[parent]
            tails.update(piece.tails)
            hung.append((parent, piece))
        return _Rooted(root, {c: x & boundary for c, x in tails.items() if x & boundary}, hung)
