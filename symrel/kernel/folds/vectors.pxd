from symrel.kernel.buffer cimport Buffer, Word

cdef enum:
    MOST_LIMBS = 18
    BATCH = 1024

ctypedef int* Indices
ctypedef int[BATCH] Entries
ctypedef Word[MOST_LIMBS] Limbs
ctypedef double[MOST_LIMBS] Units

# The terms out[targets[i]] += x[firsts[i]] * y[seconds[i]], for i below count.
ctypedef struct Terms:
    Indices targets, firsts, seconds
    int count

# Some nodes of a diagram's layer, from start to stop, and the children of all its nodes.
ctypedef struct Nodes:
    Indices down, up
    Py_ssize_t start, stop


cdef class Vector:
    cdef object budget, context
    cdef Buffer memory
    cdef Py_ssize_t size, words

    cdef Vector blank(self)
    cdef int grow(self, Py_ssize_t size) except? -1
    cdef int add(self, Vector x, Vector y, Terms terms) except? -1
    cdef int mix(self, Vector below, Nodes nodes, object works, object fails) except? -1
    cdef object weigh(self, Vector mass, Nodes nodes)
