from symrel.kernel.buffer cimport Buffer

cpdef enum:
    FAILS = 0
    WORKS = 1
    SINKS = 2

ctypedef struct Level:
    Buffer arcs
    Py_ssize_t size

ctypedef Level* Levels


cdef class Nodes:
    cdef readonly list layers
    cdef readonly int root
    cdef int count
    cdef Levels levels
    cdef object budget

    cdef int open_level(self, int level, Py_ssize_t size) except? -1 nogil
