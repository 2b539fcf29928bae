# The C types of the two kernels for dense graphs. `Chance` mirrors symrel.rings.ring.Chance.

ctypedef unsigned int Code

cdef enum:
    MAX_CLASSES = 32

ctypedef struct Chance:
    double works
    double fails

ctypedef Code *Codes
ctypedef Chance *Chances


cdef inline Chance both(Chance first, Chance second) noexcept nogil:
    return Chance(first.works * second.works, first.fails + first.works * second.fails)


cdef inline Chance either(Chance first, Chance second) noexcept nogil:
    return Chance(first.works + first.fails * second.works, first.fails * second.fails)


cdef inline Chance opposite(Chance chance) noexcept nogil:
    return Chance(chance.fails, chance.works)


cdef inline Chance any_of(Chance chance, int count) noexcept nogil:
    """At least one of `count` independent copies, for a count of 1 or more."""
    cdef Chance found = chance
    count -= 1
    while count:
        if count & 1:
            found = either(found, chance)
        chance = either(chance, chance)
        count >>= 1
    return found
