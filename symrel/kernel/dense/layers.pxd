cimport cython

from symrel.kernel.buffer cimport Buffer, Doubles
from symrel.kernel.dense.subsets cimport Halves, Subsets
from symrel.kernel.dense.types cimport MAX_CLASSES, Chance, Code, Codes

ctypedef struct State:
    Code layer
    Code next
    double mass

ctypedef State* States


@cython.final
cdef class Search:
    cdef object budget
    cdef list owned
    cdef long long work
    cdef double done  # the share of this layer, for the progress bar

    cdef int class_count
    cdef int target  # -1 if there are several
    cdef Code needed, failing  # a bit for each class
    cdef Chance vertices[MAX_CLASSES]
    cdef Chance relays[MAX_CLASSES]  # a vertex works, and so does its edge to the lone target
    cdef Halves tables
    cdef Halves* halves
    cdef Code everyone

    cdef int hops  # left to the states being spread; negative without a bound
    cdef Buffer pool
    cdef States states  # number 0 ends a list
    cdef Code used, vacant
    cdef Codes heads, later  # the lists of this layer and of the next, by unreached set

    cdef Codes layers  # the states in hand
    cdef Doubles masses
    cdef Doubles merged  # by the code of a layer; zero between uses
    cdef Codes codes
    cdef Doubles row, binomials
    cdef Buffer factors

    cdef Chance recent  # summed apart from `total`, so that small terms are not lost beside a large sum
    cdef Chance total

    cdef void* zeroed(self, size_t count, size_t size) except NULL
    cdef tabulate(self, object sizes, object links)
    cdef describe(self, Subsets table, object classes, object sizes, object links)
    cdef int advance_all(self) except -1 nogil
    cdef int take(self, Codes head) except -1 nogil
    cdef int drop_failed(self, int count) except -1 nogil
    cdef int advance(self, Code unreached, int count) except -1 nogil
    cdef int spread(self, Code unreached, int count, Code open_classes) except -1 nogil
    cdef int arrive(self, Code unreached, Code layer, double mass) except -1 nogil
    cdef bint ends(self, int hops) noexcept nogil
    cdef void finish(self, Code unreached, Code layer, double mass, int hops) noexcept nogil
    cdef int spend(self, long long work) except -1 nogil
    cdef int pause(self) except -1 nogil
