from symrel.kernel.folds.vectors cimport Indices

from symrel.kernel.buffer cimport Buffer, Hash, Word, Words
from symrel.kernel.table cimport Table
from symrel.kernel.thread_pool cimport ThreadPool
from symrel.kernel.tree.states cimport Leaving, State

# A state of a child, at the positions of the union of both boundaries.
ctypedef struct Row:
    State state
    Word shared  # what both children must agree on: their common blockers, and the colours of lost sites
    Py_ssize_t index

# Rows of the larger child that follow one another, each to be paired with one row of the smaller.
ctypedef struct Strip:
    Row* rows
    Row* partner
    int count, offset

ctypedef struct Batch:
    Leaving leaving
    Table* table
    Strip* strips
    int strip_count, tasks, count
    State* keys
    Hash* codes
    Words merged  # for each pair: the labels before any vertex leaves,
    Indices larger, smaller, targets  # the index of each child's state, and of the result
    Indices rises  # and the components that end, where those are counted

ctypedef Buffer* Buffers
ctypedef Row* Rows
ctypedef Strip* Strips
ctypedef State* Keys
ctypedef Hash* Codes
ctypedef Batch* Batches


cdef class States:
    cdef Table table
    cdef readonly int vertices


cdef class Joiner:
    cdef Batch batch
    cdef Buffer larger_rows, smaller_rows, spare_rows, memory
    cdef ThreadPool* pool
    cdef int threads, capacity
    cdef Rows chunk, larger_end, group_end, partner, partners, partners_end, smaller_end
    cdef object budget
    cdef Py_ssize_t unchecked
    cdef readonly double pairs
    cdef States parent
    cdef States left, right
    cdef Word left_gaps, right_gaps
    cdef Indices lefts, rights

    cdef Word prepare(self, object join) except? 0
    cdef Py_ssize_t spread(self, States states, Buffers buffer, Word gaps, Word blocker_gaps, Word shared) except -1
    cdef int sort(self, Rows rows, Py_ssize_t count, Word shared) except -1
    cdef int reserve(self, int capacity) except -1
    cdef bint next_group(self) noexcept nogil
    cdef void cut_strips(self) noexcept nogil
    cdef int advance(self) except -1
