from symrel.kernel.buffer cimport Words

cdef enum:
    WORKING = 1
    UNDECIDED = 2
    VERDICT = 3


cdef class Spec:
    cdef readonly list layers
    cdef object budget
    cdef list owned  # its arrays of a fixed size
    cdef int words
    cdef size_t scratch_bytes
    cdef unsigned long long start

    cdef int advance(self, int step) except? -1 nogil
    cdef void expand(self, Words parents, int stride, int count, Words children, char* scratch) noexcept nogil
    cdef void weaken(self, Words key, int keep) noexcept nogil
