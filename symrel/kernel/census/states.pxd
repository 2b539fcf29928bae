from libc.stdint cimport uint8_t, uint64_t
from symrel.kernel.buffer cimport Word, Words
from symrel.kernel.census.counter cimport MAX_VERTICES, STATE_WORDS, Counter, SmallGraph, SmallGraphs, VertexSet

cdef enum:
    INNER_PARTS = 9  # whose combinations fill a block
    MAX_PARTS = 36
    BLOCK_STATES = 512

ctypedef uint64_t[STATE_WORDS] Block
ctypedef uint64_t[INNER_PARTS + 1] InnerCounts

ctypedef struct Failures:
    Word failed  # edges without which the graph still works
    Word further  # those that may be able to fail as well
    int first  # the place in the block of the state with the first of those

ctypedef Failures[BLOCK_STATES] BlockOfFailures


cdef class States(Counter):
    cdef Counter ceiling
    cdef int hops, failing, source, used, unused
    cdef long long judged, most_judged  # blocks, for this graph
    cdef SmallGraph graph  # with the `used` parts only
    cdef Word outer_up  # the outer parts that work in `up`
    cdef uint8_t gate[MAX_VERTICES * 32]  # see GATES
    cdef Words up  # for each part, the states in which it works
    cdef Words reached  # for each vertex or each pair, before a hop and after it
    cdef uint64_t room[(MAX_PARTS + 2 * MAX_VERTICES * MAX_VERTICES + 1) * STATE_WORDS]  # of those two
    cdef uint64_t inner_up[INNER_PARTS * STATE_WORDS]
    cdef uint64_t real[STATE_WORDS]  # the states that exist: all, unless there are fewer than nine parts
    cdef uint64_t verdicts[MAX_PARTS * MAX_VERTICES * STATE_WORDS]  # for each depth of `branch`
    cdef Failures stack[MAX_PARTS * BLOCK_STATES]

    cdef int parts(self, SmallGraphs graph) noexcept nogil
    cdef int count(self, SmallGraphs graph) except -1 nogil
    cdef int count_pairs_in_turn(self, SmallGraphs graph) except -1 nogil
    cdef bint is_beaten(self, SmallGraphs graph, Words counts) noexcept nogil
    cdef void number_parts(self, SmallGraphs graph) noexcept nogil
    cdef void number_for_pair(self, SmallGraphs graph, int s, int t) noexcept nogil
    cdef int list_working(self) except -1 nogil
    cdef int enumerate(self, VertexSet targets) except -1 nogil
    cdef int branch(self, int undecided, Word working, VertexSet targets, Words low, Words high) except -1 nogil
    cdef void tally(self, int t, Words states, int working, int undecided) noexcept nogil
    cdef int judge(self, Word working, Words verdicts) except -1 nogil
    cdef void judge_pairs(self, Words verdicts) noexcept nogil
    cdef int judge_all(self, Words verdict) except -1 nogil
    cdef Words search(self, int source) noexcept nogil
