from symrel.kernel.buffer cimport Doubles, Integers
from symrel.kernel.sweep.columns cimport Length, Lengths
from symrel.kernel.sweep.frontier cimport FrontierSpec, Steps

cdef enum:
    SOURCE = 1  # the roles of s and t
    TARGET = 2

cdef enum:
    FROM_S, FROM_T  # the two sides: every rule from s has a mirror image from t


cdef class DistanceBounds(FrontierSpec):
    cdef Length bound
    cdef int directions
    cdef char* futures  # for each step, the matrix of the shortest runs after it
    cdef Lengths longest_runs  # for each step, a length that no path's runs after it exceed together
    cdef Lengths best  # the shortest that each segment can be
    cdef Lengths runs
    cdef Doubles paths  # in a dry run, about how many paths could be each segment
    cdef Lengths by_run  # for each side, the least in(x)
    cdef Lengths by_segment  # for each side, the least distance that arrives by a segment
    cdef Lengths ends  # for each direction of the edge, the paths up to it and the paths onward
    cdef Integers stored  # whether the parents' keys hold an entry
    cdef Integers live  # slot 0 and the slots that stay

    cdef inline int at(self, int side, int x, int y) noexcept nogil:
        """The place of the entry x→y as one side sees it: from t, every path is reversed."""
        return x * self.slots + y if side == FROM_S else y * self.slots + x

    cdef inline Length detour(self, int x, int y) noexcept nogil:
        """The least that in(x) + out(y) can be."""
        return min(self.by_run[x] + self.by_run[self.slots + y], self.never)

    cdef int look_ahead(self) except? -1
    cdef void clear(self, Lengths matrix, int slot) noexcept nogil
    cdef void add_edge(self, Lengths matrix, Steps step) noexcept nogil
    cdef void bound_entries(self, int step) noexcept nogil
    cdef void least_distances(self, int side) noexcept nogil
    cdef double choices(self, int x, int y) noexcept nogil
    cdef void count_paths(self) noexcept nogil
    cdef double survey(self, int step, Doubles features) noexcept nogil
