# cython: language_level=3, infer_types=True, boundscheck=False, wraparound=False, cdivision=True
# cython: auto_pickle=False
"""The counts of a small graph under a bound, or with failing vertices, from all its states, 512 at a time.

A *block* holds one bit for each of 512 states, so a breadth-first search runs in all of them at once, with
AND and OR. Within a block the first nine parts take every combination. The other, *outer* parts are decided
one by one. Where a failure cannot mend the network, the verdicts with all undecided parts down and with all
of them up enclose the rest: if these two agree, the undecided parts do not matter, and are not enumerated.

A sparse graph has too many states for that, and two things save it. For two terminals, each pair keeps only
the edges on its short walks. For all terminals, few states work, and these are listed: a set of failed edges
is tried only if the graph works without either of its last two.
"""

import cython
from cython.cimports.libc.string import memcmp, memcpy, memset
from cython.cimports.symrel.kernel.buffer import Word, Words
from cython.cimports.symrel.kernel.census.counter import (
    EDGES_FAIL,
    GATES,
    MAX_COUNTS,
    MAX_VERTICES,
    STATE_WORDS,
    SURVIVORS,
    VERTICES_FAIL,
    Counter,
    PerVertex,
    SmallGraphs,
    VertexSet,
    at_least,
    lowest_of,
    pair_number,
    size_of,
)
from cython.cimports.symrel.kernel.census.states import (
    BLOCK_STATES,
    INNER_PARTS,
    MAX_PARTS,
    Block,
    BlockOfFailures,
    Failures,
    InnerCounts,
)

from symrel.runtime.budget import Budget

_BLOCK_BYTES = cython.declare(cython.size_t, 8 * STATE_WORDS)
_FEWEST_SPARSE = cython.declare(cython.int, 15)  # edges
_MOST_ENUMERATED = cython.declare(cython.int, 20)  # parts; with more, the plan is quicker
_MOST_UNDER_A_BOUND = cython.declare(cython.int, 23)


@cython.cclass
class States(Counter):  # type: ignore[misc]
    """The enumeration. It gives a graph up after `most_judged` searches. `hops` is the bound, or None.

    `ceiling` counts without the bound. A pair is skipped if even then another of its graph beats it.
    *Verdicts* are a block for each target t of the present source. For all terminals there is one, at t = 0.
    """

    def __init__(
        self,
        two_terminal: bool,
        budget: Budget,
        *,
        hops: int | None,
        vertices_fail: bool,
        survivors: bool,
        most_judged: int,
        ceiling: Counter,
    ) -> None:
        state: Word
        super().__init__(two_terminal, budget)
        self.hops = MAX_VERTICES if hops is None or hops > MAX_VERTICES else hops
        self.failing = (SURVIVORS if survivors else VERTICES_FAIL) if vertices_fail else EDGES_FAIL
        self.most_judged, self.ceiling = most_judged, ceiling
        start: Words = self.room
        self.up = start + -cython.cast(cython.size_t, start) % _BLOCK_BYTES // 8  # on a line of the cache
        self.reached = self.up + MAX_PARTS * STATE_WORDS
        for part in range(INNER_PARTS):
            for state in range(BLOCK_STATES):
                self.inner_up[part * STATE_WORDS + state // 64] |= (state >> part & 1) << state % 64

    def parts(self, graph: SmallGraphs) -> cython.int:
        parts: cython.int = graph.edges if self.failing == EDGES_FAIL else graph.vertices
        return parts

    def count(self, graph: SmallGraphs) -> cython.int:
        n: cython.int = graph.vertices
        is_sparse: cython.bint = self.failing == EDGES_FAIL and _FEWEST_SPARSE <= graph.edges < 2 * n
        most: cython.int = _MOST_UNDER_A_BOUND if self.hops < n - 1 else _MOST_ENUMERATED
        if self.parts(graph) > MAX_PARTS or (self.parts(graph) > most and not is_sparse):
            return False
        self.judged = 0
        self.clear(graph)
        self.number_parts(graph)
        if not self.two_terminal:
            return self.list_working() if is_sparse else self.enumerate(1)
        if is_sparse:
            return self.count_pairs_in_turn(graph)
        for s in range(n - 1):
            self.source = s
            if not self.enumerate((1 << n) - (2 << s)):
                return False
        return True

    def count_pairs_in_turn(self, graph: SmallGraphs) -> cython.int:
        """Count the adjacent pairs, and then the others. One that cannot lead keeps a row of zeros."""
        has_ceiling: cython.bint = self.ceiling.count(graph)
        for adjacent in range(1, -1, -1):
            for t in range(graph.vertices):
                for s in range(t):
                    if graph.neighbours[t] >> s & 1 != adjacent:
                        continue
                    row = pair_number(s, t) * MAX_COUNTS
                    if has_ceiling and self.is_beaten(graph, self.ceiling.counts + row):
                        continue
                    self.source = s
                    self.number_for_pair(graph, s, t)
                    if not self.enumerate(1 << t):
                        return False
        return True

    def is_beaten(self, graph: SmallGraphs, counts: Words) -> cython.bint:
        """Whether a pair that has been counted dominates these counts."""
        for pair in range(self.choices(graph)):
            row: Words = self.counts + pair * MAX_COUNTS
            if at_least(row, counts, graph.edges + 1) and not at_least(counts, row, graph.edges + 1):
                return True
        return False

    def number_parts(self, graph: SmallGraphs) -> cython.void:
        """Use all parts of a graph."""
        edge: cython.int = 0
        self.graph, self.used, self.unused = graph[0], self.parts(graph), 0
        for v in range(graph.vertices):
            for u in range(v):
                if graph.neighbours[v] >> u & 1:
                    self.gate[v * GATES + u] = edge if self.failing == EDGES_FAIL else v
                    self.gate[u * GATES + v] = edge if self.failing == EDGES_FAIL else u
                    edge += 1

    def number_for_pair(self, graph: SmallGraphs, s: cython.int, t: cython.int) -> cython.void:
        """Use the edges on short walks from s to t. Those nearest to a terminal are decided first."""
        u: cython.int
        from_s, from_t = cython.declare(PerVertex), cython.declare(PerVertex)
        find_distances(graph, s, t, from_s)
        find_distances(graph, t, s, from_t)
        memset(self.graph.neighbours, 0, cython.sizeof(self.graph.neighbours))
        self.used = 0
        for depth in range(min(self.hops, graph.vertices) - 1, -1, -1):
            for v in range(graph.vertices):
                rest: VertexSet = graph.neighbours[v] if min(from_s[v], from_t[v]) == depth else 0
                while rest:
                    u = lowest_of(rest)
                    rest &= rest - 1
                    is_short: cython.bint = min(from_s[u] + from_t[v], from_s[v] + from_t[u]) < self.hops
                    is_new: cython.bint = not self.graph.neighbours[v] >> u & 1
                    if is_short and is_new and min(from_s[u], from_t[u]) >= depth:
                        self.graph.neighbours[v] |= 1 << u
                        self.graph.neighbours[u] |= 1 << v
                        self.gate[v * GATES + u] = self.gate[u * GATES + v] = self.used
                        self.used += 1
        self.unused = graph.edges - self.used

    def list_working(self) -> cython.int:
        """Count the states that work by listing their failed edges. Return whether that came to an end."""
        tried, verdict = cython.declare(BlockOfFailures), cython.declare(Block)
        memset(self.real, 0xFF, _BLOCK_BYTES)
        memset(self.up, 0xFF, self.used * _BLOCK_BYTES)
        self.judge_all(verdict)
        self.stack[0] = Failures(0, (cython.cast(Word, 1) << self.used) - 1, 0)
        waiting: cython.int = verdict[0] & 1
        self.counts[self.used] = waiting
        while waiting and self.judged <= self.most_judged:
            memset(self.up, 0xFF, self.used * _BLOCK_BYTES)
            count: cython.int = 0
            place: cython.int = 0
            while waiting:
                size: cython.int = size_of(self.stack[waiting - 1].further)
                if place % 64 + size > 64:  # the states of one set share a word
                    place += 64 - place % 64
                if place == BLOCK_STATES:
                    break
                waiting -= 1
                tried[count] = Failures(self.stack[waiting].failed, self.stack[waiting].further, place)
                take_down(self.up + place // 64, tried[count], size)
                count, place = count + 1, place + size
            self.judge_all(verdict)
            for i in range(count - 1, -1, -1):  # larger sets stay on top, so each size has one block at most
                able: Word = able_to_fail(tried[i], verdict[tried[i].first // 64])
                self.counts[self.used - size_of(tried[i].failed) - 1] += size_of(able)
                while able & able - 1:
                    self.stack[waiting] = Failures(tried[i].failed | able & -able, able & able - 1, 0)
                    waiting, able = waiting + 1, able & able - 1
        return not waiting

    def enumerate(self, targets: VertexSet) -> cython.int:
        """Count all states of the parts in use, for these targets. Return whether that came to an end."""
        outer: cython.int = max(self.used - INNER_PARTS, 0)
        low: Words = self.verdicts
        high: Words = self.verdicts + MAX_VERTICES * STATE_WORDS
        memcpy(self.up, self.inner_up, INNER_PARTS * _BLOCK_BYTES)
        memset(self.up + INNER_PARTS * STATE_WORDS, 0, outer * _BLOCK_BYTES)
        self.outer_up = 0
        memset(self.real, 0xFF, _BLOCK_BYTES)
        for part in range(self.used, INNER_PARTS):
            for word in range(STATE_WORDS):
                self.real[word] &= ~self.up[part * STATE_WORDS + word]
        self.judge(0, low)
        if outer:
            self.judge((1 << outer) - 1, high)
        self.branch(outer, 0, targets, low, high)
        return self.judged <= self.most_judged

    def branch(
        self, undecided: cython.int, working: Word, targets: VertexSet, low: Words, high: Words
    ) -> cython.int:
        """Count the states that leave the first outer parts undecided, and of the rest have `working` up.

        `low` has the verdicts with the undecided parts down, and `high` those with them up.
        """
        rest: VertexSet = targets
        while rest:
            t: cython.int = lowest_of(rest)
            rest -= 1 << t
            lower: Words = low + t * STATE_WORDS
            higher: Words = high + t * STATE_WORDS
            if not undecided or not (self.failing == SURVIVORS or memcmp(lower, higher, _BLOCK_BYTES)):
                self.tally(t, lower, size_of(working), undecided + self.unused)
                targets -= 1 << t
        if not targets or self.judged > self.most_judged:
            return 0
        part: Word = 1 << undecided - 1
        if undecided == 1:
            self.branch(0, working, targets, low, low)
            return self.branch(0, working | part, targets, high, high)
        middle: Words = self.verdicts + undecided * MAX_VERTICES * STATE_WORDS
        self.judge(working | part - 1, middle)
        self.branch(undecided - 1, working, targets, low, middle)
        self.judge(working | part, middle)
        return self.branch(undecided - 1, working | part, targets, middle, high)

    def tally(self, t: cython.int, states: Words, working: cython.int, undecided: cython.int) -> cython.void:
        """Count a block, with so many outer parts that work, and so many that may do either."""
        row: Words = self.counts + (pair_number(self.source, t) if self.two_terminal else 0) * MAX_COUNTS
        if not undecided:
            self.loops.tally(row + working, states)
            return
        inner = cython.declare(InnerCounts)
        memset(inner, 0, cython.sizeof(inner))
        self.loops.tally(inner, states)
        ways: Word = 1
        for more in range(undecided + 1):
            for k in range(INNER_PARTS + 1):
                row[working + more + k] += ways * inner[k]
            ways = ways * (undecided - more) // (more + 1)

    def judge(self, working: Word, verdicts: Words) -> cython.int:
        """Find the verdicts of the block in which just these outer parts work."""
        while working != self.outer_up:
            part: cython.int = lowest_of(working ^ self.outer_up)
            self.outer_up ^= 1 << part
            memset(self.up + (INNER_PARTS + part) * STATE_WORDS, 0xFF * (working >> part & 1), _BLOCK_BYTES)
        if self.two_terminal:
            self.judge_pairs(verdicts)
            self.judged += 1
            return self.spend(self.graph.vertices)  # type: ignore[no-any-return]
        return self.judge_all(verdicts)

    def judge_pairs(self, verdicts: Words) -> cython.void:
        """The source reaches the target. Among survivors it is enough that just one of the two works."""
        reached: Words = self.search(self.source)
        for t in range(self.source + 1, self.graph.vertices):
            for word in range(STATE_WORDS):
                at: cython.int = t * STATE_WORDS + word
                alone = self.up[at] ^ self.up[self.source * STATE_WORDS + word]
                verdicts[at] = (reached[at] | (alone if self.failing == SURVIVORS else 0)) & self.real[word]

    def judge_all(self, verdict: Words) -> cython.int:
        """All pairs are joined. Among survivors, some vertex works, and the pairs that work are joined."""
        n: cython.int = self.graph.vertices
        memcpy(verdict, self.real, _BLOCK_BYTES)
        for word in range(STATE_WORDS if self.failing == SURVIVORS else 0):
            some: Word = 0
            for v in range(n):
                some |= self.up[v * STATE_WORDS + word]
            verdict[word] &= some
        hops: cython.int = min(self.hops, n - 1)
        self.loops.all_within(
            verdict, self.reached, self.up, self.graph.neighbours, n, self.gate, hops, self.failing
        )
        self.judged += n // 2
        return self.spend(n * hops * self.graph.edges)  # type: ignore[no-any-return]

    def search(self, source: cython.int) -> Words:
        """For each vertex, the states in which a working path within the bound leads to it."""
        n: cython.int = self.graph.vertices
        before: Words = self.reached
        # Without a bound, a search may overwrite its input, and so go several hops in one pass.
        after: Words = before + MAX_VERTICES * STATE_WORDS if self.hops < n - 1 else before
        memset(before, 0, n * _BLOCK_BYTES)
        start: Words = self.real
        if self.failing != EDGES_FAIL:
            start = self.up + source * STATE_WORDS
        memcpy(before + source * STATE_WORDS, start, _BLOCK_BYTES)
        for _hop in range(self.hops):
            self.work += self.graph.edges
            if not self.loops.hop(after, before, self.up, self.graph.neighbours, n, self.gate):
                break
            before, after = after, before
        return before


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def find_distances(graph: SmallGraphs, start: cython.int, end: cython.int, hops: cython.p_int) -> cython.void:
    """The hops from `start` on paths that go no further than `end`; MAX_VERTICES where there is none."""
    layer: VertexSet = 1 << start
    seen: VertexSet = layer
    depth: cython.int = 0
    for v in range(graph.vertices):
        hops[v] = MAX_VERTICES
    while layer:
        beside: VertexSet = 0
        while layer:
            v = lowest_of(layer)
            layer &= layer - 1
            hops[v] = depth
            beside |= 0 if v == end else graph.neighbours[v]
        layer, seen, depth = beside & ~seen, beside | seen, depth + 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def take_down(up: Words, failures: Failures, size: cython.int) -> cython.void:
    """Lay out `size` states within one word: in each, the failed edges are down, and one further edge."""
    state: Word = cython.cast(Word, 1) << failures.first % 64
    while failures.failed:
        up[lowest_of(failures.failed) * STATE_WORDS] ^= (state << size) - state
        failures.failed &= failures.failed - 1
    while failures.further:
        up[lowest_of(failures.further) * STATE_WORDS] ^= state
        failures.further, state = failures.further & failures.further - 1, state << 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def able_to_fail(failures: Failures, verdicts: Word) -> Word:
    """The further edges whose states work, from the word of verdicts that holds those."""
    able: Word = 0
    verdicts >>= failures.first % 64
    while failures.further:
        able |= failures.further & -failures.further & -(verdicts & 1)
        failures.further, verdicts = failures.further & failures.further - 1, verdicts >> 1
    return able
