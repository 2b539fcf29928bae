from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memset

cdef extern from "census/loops.h" nogil:
    enum: BLOCK_TERMS, ROW_TERMS, STATE_WORDS, GATES
    enum: EDGES_FAIL, VERTICES_FAIL, SURVIVORS

    ctypedef struct Loops:
        void (*sum_shifted)(uint32_t*, int, const uint32_t*, const uint8_t*, uint32_t) noexcept nogil
        bint (*hop)(uint64_t*, const uint64_t*, const uint64_t*, const uint32_t*, int, const uint8_t*) noexcept nogil
        void (*all_within)(uint64_t*, uint64_t*, const uint64_t*, const uint32_t*, int, const uint8_t*, int, int) noexcept nogil
        void (*add_terms)(uint64_t*, const uint64_t*, size_t) noexcept nogil
        void (*tally)(uint64_t*, const uint64_t*) noexcept nogil

    Loops chosen_loops()
    int size_of "__builtin_popcountll"(uint64_t)
    int leading_zeros "__builtin_clz"(uint32_t)
    int lowest_of "__builtin_ctzll"(uint64_t)

cdef enum:
    GRAPH6_ZERO = 63  # a character holds six bits, plus this
    MAX_VERTICES = 24
    MAX_PAIRS = MAX_VERTICES * (MAX_VERTICES - 1) // 2
    MAX_COUNTS = 67  # for up to 66 parts, whose counts all fit one word

ctypedef uint32_t VertexSet  # a bit for each vertex
ctypedef uint32_t* Terms
ctypedef uint8_t* Bytes
ctypedef int[MAX_VERTICES] PerVertex

ctypedef struct SmallGraph:
    int vertices
    int edges
    VertexSet neighbours[MAX_VERTICES]

ctypedef SmallGraph* SmallGraphs


cdef inline int pair_number(int s, int t) noexcept nogil:
    """The place of s < t in graph6's order: (0, 1), (0, 2), (1, 2), (0, 3), ..."""
    return t * (t - 1) // 2 + s


cdef inline bint at_least(const uint64_t* first, const uint64_t* second, int length) noexcept nogil:
    """Whether some counts match or exceed others in every place."""
    cdef int k = 0
    while k < length and first[k] >= second[k]:
        k += 1
    return k == length


cdef inline bint decode(const uint8_t* line, size_t length, SmallGraphs graph) noexcept nogil:
    """Read a line of plain graph6 on 2 to MAX_VERTICES vertices. Any other line gives False."""
    cdef int s = 0, t = 1, bit
    cdef size_t i
    cdef VertexSet adjacent
    cdef int n = line[0] - GRAPH6_ZERO if length else 0
    if not 2 <= n <= MAX_VERTICES or length != <size_t>(1 + (pair_number(0, n) + 5) // 6):
        return False
    graph.vertices, graph.edges = n, 0
    memset(graph.neighbours, 0, sizeof(graph.neighbours))
    for i in range(1, length):
        if not 0 <= line[i] - GRAPH6_ZERO < 64:
            return False
        for bit in range(5, -1, -1):
            adjacent = line[i] - GRAPH6_ZERO >> bit & 1
            if t == n:
                if adjacent:
                    return False  # the padding must be zero
                continue
            graph.neighbours[s] |= adjacent << t
            graph.neighbours[t] |= adjacent << s
            graph.edges += adjacent
            s += 1
            if s == t:
                s, t = 0, t + 1
    return True


cdef class Counter:
    cdef object budget
    cdef Loops loops
    cdef bint two_terminal
    cdef long long work
    cdef uint64_t counts[MAX_PAIRS * MAX_COUNTS]

    cdef int parts(self, SmallGraphs graph) noexcept nogil
    cdef int count(self, SmallGraphs graph) except -1 nogil
    cdef int choices(self, SmallGraphs graph) noexcept nogil
    cdef void clear(self, SmallGraphs graph) noexcept nogil
    cdef int spend(self, long long work) except -1 nogil
