from symrel.kernel.buffer cimport Buffer, Doubles, Word
from symrel.kernel.folds.lanes cimport Terms

cdef enum:
    MOST_LIMBS = 18
    BATCH = 1024

ctypedef int* Indices
ctypedef int[BATCH] Entries
ctypedef Word[MOST_LIMBS] Limbs
ctypedef double[MOST_LIMBS] Units

cdef inline Terms terms_of(Indices targets, Indices firsts, Indices seconds, int count) noexcept:
    return Terms(targets, firsts, seconds, count)

# Some nodes of a diagram's layer, from start to stop, and the children of all its nodes.
ctypedef struct Nodes:
    Indices down, up
    Py_ssize_t start, stop


cdef class Vector:
    cdef object budget, context
    cdef Buffer memory
    cdef char* data  # in the memory, at the start of a line of the cache
    cdef Py_ssize_t size, words

    cdef Vector blank(self)
    cdef void grow(self, Py_ssize_t size) except *
    cdef void add(self, Vector x, Vector y, Terms terms) except *
    cdef Py_ssize_t add_product(self, Doubles out, Doubles a, Doubles b) except? -1
    cdef void mix(self, Vector below, Nodes nodes, object works, object fails) except *
    cdef object weigh(self, Vector below, Nodes nodes, object works, object fails, Vector mass)
