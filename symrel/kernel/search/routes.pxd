from symrel.kernel.sweep.columns cimport Length, Lengths


cdef class Router:
    cdef const int[::1] first_arc, tail, head, goals, rank
    cdef int mirror
    cdef int[::1] closed, price
    cdef int origin, first_goal, last_goal
    cdef Length bound, beyond
    cdef long long work

    cdef list owned
    cdef Lengths length, label, far
    cdef int[::1] via, heap, place
    cdef long long[::1] seen, guided
    cdef double[::1] paid, ahead, keys
    cdef long long stamp, guide_stamp
    cdef double radius
    cdef int waiting
    cdef bint too_long

    cdef void aim(self, int origin, int first_goal, int last_goal, Length bound) noexcept nogil
    cdef void guide(self) noexcept nogil
    cdef int route(self) noexcept nogil
    cdef int shortest(self) noexcept nogil
    cdef bint reached(self, int vertex, Length rest) noexcept nogil
    cdef int _cheapest(self) noexcept nogil
    cdef int _twin(self, int vertex) noexcept nogil
    cdef double _ahead(self, int vertex) noexcept nogil
    cdef void _begin(self) noexcept nogil
    cdef void _start_at(self, int vertex) noexcept nogil
    cdef void _queue(self, int vertex, double key) noexcept nogil
    cdef int _next(self) noexcept nogil
