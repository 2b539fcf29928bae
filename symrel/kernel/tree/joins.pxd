from symrel.kernel.buffer cimport Buffer, Word
from symrel.kernel.folds.vectors cimport Indices
from symrel.kernel.table cimport Table
from symrel.kernel.thread_pool cimport ThreadPool
from symrel.kernel.tree.pairs cimport Batch, Buffers, Rows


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
    cdef Py_ssize_t spread(self, States states, Buffers buffer, Word gaps, Word need_gaps, Word shared) except -1
    cdef int sort(self, Rows rows, Py_ssize_t count, Word shared) except -1
    cdef int reserve(self, int capacity) except -1
    cdef bint next_group(self) noexcept nogil
    cdef void cut_strips(self) noexcept nogil
    cdef int advance(self) except -1
