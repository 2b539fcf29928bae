from cpython cimport array as arrays

from symrel.kernel.folds.lanes cimport Steps

cdef enum:
    WORK_BETWEEN_CHECKS = 1 << 20  # steps, blocks or products: a few milliseconds


cdef class Watched:
    cdef object budget
    cdef Py_ssize_t unchecked

    cdef int spend(self, Py_ssize_t work) except? -1 nogil


cdef class Program:
    cdef Steps steps
    cdef readonly arrays.array ends
    cdef readonly list used
    cdef readonly int slots, root

    cdef void allocate(self, Py_ssize_t count) except *
