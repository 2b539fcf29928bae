# Sets of vertices, as a count for each class of twins. A set's code has two halves, each a number in mixed
# radix, and each with a table that describes all of its subsets:
#
#     code = | source, later classes | earlier classes |
#                                     `-- shift bits --'
#
# Taking a subset away is subtraction.

from symrel.kernel.buffer cimport Doubles
from symrel.kernel.dense.types cimport MAX_CLASSES, Chance, Code, Codes, either

ctypedef struct Subset:
    Code classes  # a bit for each class that has a member here
    Code neighbours  # a bit for each class that those have an edge to
    int counts[MAX_CLASSES]
    int listed
    unsigned char listing[MAX_CLASSES]  # the classes that have a member here
    Chance links[MAX_CLASSES]  # some edge from here to one given vertex of a class

ctypedef Subset* Subsets

ctypedef struct Halves:
    Subsets low
    Subsets high
    int shift
    Code strides[MAX_CLASSES]


cdef inline Subsets lower(Halves* halves, Code code) noexcept nogil:
    return halves.low + (code & ((1 << halves.shift) - 1))


cdef inline Subsets upper(Halves* halves, Code code) noexcept nogil:
    return halves.high + (code >> halves.shift)


cdef inline Chance link(Halves* halves, Code code, int i) noexcept nogil:
    """Some edge from a set to one given vertex of class i."""
    return either(lower(halves, code).links[i], upper(halves, code).links[i])


cdef inline void binomial(Chance chance, int count, Doubles row) noexcept nogil:
    """Set row[k] to the probability that k of `count` copies work.

    It goes outward from the mode by ratios and scales at the end, so nothing overflows.
    """
    cdef int k, mode = min(count, <int>((count + 1) * chance.works))
    cdef double total = 1
    row[mode] = 1
    for k in range(mode, count):
        row[k + 1] = row[k] * (chance.works * (count - k) / (chance.fails * (k + 1)))
        total += row[k + 1]
    for k in range(mode, 0, -1):
        row[k - 1] = row[k] * (chance.fails * k / (chance.works * (count - k + 1)))
        total += row[k - 1]
    total = 1 / total
    for k in range(count + 1):
        row[k] *= total


cdef inline int list_parts(Halves* halves, Subsets half, Code classes, Codes codes) noexcept nogil:
    """List and count the parts of half a set that lie within some classes."""
    cdef int place, i, x, length = 1
    codes[0] = 0
    for place in range(half.listed):
        i = half.listing[place]
        if classes >> i & 1:
            for x in range(length * half.counts[i]):
                codes[length + x] = codes[x] + halves.strides[i]
            length *= half.counts[i] + 1
    return length


cdef inline void share(
    Halves* halves, Subsets half, Code classes, Code layer, double mass, Doubles shares, Doubles scratch
) noexcept nogil:
    """Share a mass among the parts that `list_parts` lists, by their chance to be what `layer` reaches."""
    cdef int place, i, k, x, length = 1
    cdef Chance reached
    shares[0] = mass
    for place in range(half.listed):
        i = half.listing[place]
        if not classes >> i & 1:
            continue
        reached = link(halves, layer, i)
        if half.counts[i] == 1:
            for x in range(length):
                shares[length + x] = shares[x] * reached.works
                shares[x] *= reached.fails
        else:
            binomial(reached, half.counts[i], scratch)
            for k in range(half.counts[i], -1, -1):
                for x in range(length):
                    shares[k * length + x] = shares[x] * scratch[k]
        length *= half.counts[i] + 1
