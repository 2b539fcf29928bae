from symrel.kernel.buffer cimport Integers, Word

ctypedef struct Ranked:
    Word rank
    int edge

cdef enum:
    UNSEEN = -1
    HUB = -2


cdef class Graph:
    cdef list owned
    cdef object edges, budget
    cdef readonly list vertices
    cdef readonly int size, largest_degree
    cdef int edge_count, vertex_count, component_count, visit
    cdef Integers numbers  # of the problem's vertices
    cdef Integers links  # the two ends of each edge, then of each tie
    cdef Integers starts, ends  # the neighbours of v are ends[starts[v] : starts[v + 1]]
    cdef Integers roots  # a far end of each component, the largest first
    cdef Integers seen, queue

    cdef int number(self, int vertex) except? -1
    cdef void list_neighbours(self, int links) noexcept
    cdef void find_roots(self) noexcept
    cdef int explore(self, int count, int* reached) noexcept
