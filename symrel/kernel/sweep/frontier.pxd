from symrel.kernel.buffer cimport Doubles, Integers
from symrel.kernel.sweep.columns cimport Length
from symrel.kernel.sweep.program cimport FIRST_FREE, ProgramSpec

cdef enum:
    LINK = FIRST_FREE
    FIRST_NEED

ctypedef struct Stretch:  # of `need_slots`
    int first, count

ctypedef struct Step:
    Length length
    int u, v  # slots; u is NO_EDGE where the step decides a needed part
    Stretch needs  # the edge's, or the one that is decided
    int closing  # how many of those, the last ones, are needed no more
    Stretch u_excuses, v_excuses  # of each end, if it enters here
    int u_until, v_until  # the last step of each end, if it enters here; else -1
    int u_role, v_role
    bint perfect

ctypedef Step* Steps

cdef enum:
    NO_EDGE = -1
    PLAIN = 0
    MOST_FEATURES = 12

ctypedef double[MOST_FEATURES] Features


cdef class FrontierSpec(ProgramSpec):
    cdef Steps steps
    cdef Step* now
    cdef Integers need_slots, frontier, until, role, need_open
    cdef int step_count, slots, need_count, size, staying, first_own
    cdef double uncertain_share  # of the edges: those that are not perfect

    cdef int seat_vertices(self, object order, object roles, bint pinned) except? -1
    cdef int seat_needs(self, object order) except? -1
    cdef int all_work(self, Stretch needs) except? -1 nogil
    cdef int pack_verdict(self, int works, int hopes) except? -1 nogil
    cdef int move_frontier(self, int step) except? -1 nogil
    cdef int admit(self, int slot, int until, int role) except? -1 nogil
    cdef int decide(self, bint works) except? -1 nogil

    cdef int enter(self, int rank) except? -1 nogil
    cdef double survey(self, int step, Doubles features) noexcept nogil
    cdef int prepare(self, int step) except? -1 nogil
    cdef int join(self) except? -1 nogil
    cdef int settle(self) except? -1 nogil


cdef class Blocks(FrontierSpec):
    cdef int labels

    cdef int enter(self, int rank) except? -1 nogil
    cdef int prepare(self, int step) except? -1 nogil
    cdef int join(self) except? -1 nogil
    cdef int share(self, int slot, int is_member) except? -1 nogil
    cdef int heads(self, int rank) except? -1 nogil
    cdef int pack_labels(self) except? -1 nogil
