# The state of a subtree, in two words: which vertices of its boundary are joined, and which parts are down.
#
#     labels   | 15 | ... | 1 | 0 |   four bits for each position: the first position of its block
#     flags    | FAILED | WORKED | 46 bits: the needed parts that are down | 16 bits: the marked blocks |
#
# Positions are in the order in which vertices leave, the last first. So the vertices that a join drops are
# at the end, a block ends exactly when its first position does, and dropping them renames no block.
# A position that is not in use is a block by itself. A block is marked, at its first position, if it holds
# a terminal that has left and none that is still on the boundary. A verdict keeps only the needed parts.
#
# A tree that counts has no terminals. There a mark belongs to one vertex, which is lost or has failed.

from symrel.kernel.buffer cimport Word

cdef extern from *:
    """
    #define ONES 0x1111111111111111ULL
    #define SINGLETONS 0xFEDCBA9876543210ULL
    #define MARKS 0xFFFFULL
    #define WORKED (1ULL << 62)
    #define FAILED (1ULL << 63)
    #define NEEDS (WORKED - 1 - MARKS)
    """
    const Word ONES, SINGLETONS, MARKS, WORKED, FAILED, NEEDS
    int lowest_bit "__builtin_ctzll" (Word) noexcept nogil

cdef enum:
    POSITIONS = 16
    NEED_POSITIONS = 46

cdef enum:
    NOTHING
    LOST_SITES  # both children agree on the marks, and a block without one must not end
    COMPONENTS  # each block that ends without a mark is counted

ctypedef struct State:
    Word labels, flags

# What a join drops from the union of its two boundaries, and what it keeps.
ctypedef struct Leaving:
    int counting
    int vertices, staying
    Word staying_labels  # their bits in the first word
    Word labels  # the lowest bit of each label that leaves
    Word terminals  # a bit for each position
    Word staying_needs  # their bits in the second word
    bint only_terminals  # every position holds one, and some terminal is still to come
    bint complete  # there are terminals, and each is in the subtree


cdef inline int label_at(Word labels, int position) noexcept nogil:
    return (labels >> 4 * position) & 15


cdef inline Word labels_below(int position) noexcept nogil:
    """The bits of all labels before a position. Two shifts, since one by 64 is undefined."""
    return (<Word>1 << 2 * position << 2 * position) - 1


cdef inline Word where_nonzero(Word labels) noexcept nogil:
    """The lowest bit of each label that is not zero."""
    return ((((labels & 7 * ONES) + 7 * ONES) | labels) >> 3) & ONES


cdef inline Word followers(Word labels) noexcept nogil:
    """The lowest bit of the label of each position that is not the first of its block."""
    return where_nonzero(labels ^ SINGLETONS)


cdef inline Word merged(Word labels, int first, int second) noexcept nogil:
    """The labels once the blocks of two positions are one."""
    cdef Word one = label_at(labels, first), other = label_at(labels, second)
    cdef Word later = one if one > other else other
    return labels ^ (where_nonzero(labels ^ later * ONES) ^ ONES) * (one ^ other)


cdef inline Word with_gap(Word bits, int place, int size) noexcept nogil:
    cdef Word below = (<Word>1 << place) - 1
    return (bits & below) | (bits & ~below) << size


cdef inline State with_vertex(State state, int position) noexcept nogil:
    """The state with a lone vertex put in at a position. The last position must be unused."""
    cdef Word labels = with_gap(state.labels, 4 * position, 4)
    cdef Word low_reaches = (labels & 7 * ONES) + (8 - (position & 7)) * ONES
    cdef Word moves = (low_reaches | labels if position < 8 else low_reaches & labels) >> 3 & ONES
    state.labels = ((labels + moves) & ~(<Word>15 << 4 * position)) | <Word>position << 4 * position
    state.flags = (state.flags & ~MARKS) | with_gap(state.flags & MARKS, position, 1)
    return state


cdef inline State with_need(State state, int position) noexcept nogil:
    state.flags = (state.flags & ~NEEDS) | with_gap(state.flags & NEEDS, POSITIONS + position, 1)
    return state


cdef inline Word blocks_of(Word labels, Word positions) noexcept nogil:
    """A bit at the first position of each block that holds one of the positions."""
    cdef Word found = 0
    while positions:
        found |= <Word>1 << label_at(labels, lowest_bit(positions))
        positions &= positions - 1
    return found


cdef inline State settled(Word labels, Word flags, const Leaving* leaving) noexcept nogil:
    """The state once the leaving vertices and needed parts are dropped.

    The network works when all terminals are in one block. It fails when a block with one ends before that.
    """
    cdef Word staying = (<Word>1 << leaving.staying) - 1, marks = 0, verdict = flags & (FAILED | WORKED), held
    cdef State state
    if leaving.only_terminals:
        verdict |= FAILED * (~followers(labels) & leaving.labels != 0)
    elif leaving.terminals | (flags & MARKS):
        marks = blocks_of(labels, (flags & MARKS) | (leaving.terminals & ~staying))
        held = blocks_of(labels, leaving.terminals & staying)
        if leaving.complete and not ((marks | held) & ((marks | held) - 1)):
            verdict |= WORKED
        elif marks & ~staying and not verdict:
            verdict = FAILED
        marks &= ~held
    cdef Word undecided = -<Word>(verdict == 0), kept = leaving.staying_labels & undecided
    state.labels = (labels & kept) | (SINGLETONS & ~kept)
    state.flags = (flags & leaving.staying_needs) | (marks & undecided) | (verdict & ~((verdict & FAILED) >> 1))
    return state


cdef inline int unmarked_ends(Word labels, Word flags, const Leaving* leaving) noexcept nogil:
    """The number of blocks that end in a vertex without a mark."""
    cdef int position, count = 0
    for position in range(leaving.staying, leaving.vertices):
        count += (label_at(labels, position) == position) & ~(flags >> position) & 1
    return count


cdef inline State counted(Word labels, Word flags, bint wrong, const Leaving* leaving) noexcept nogil:
    """What `settled` is to a tree that counts. All that is `wrong` ends in one state, which has failed."""
    cdef Word right = <Word>wrong - 1, kept = leaving.staying_labels & right
    cdef State state
    state.labels = (labels & kept) | (SINGLETONS & ~kept)
    state.flags = flags & (leaving.staying_needs | (<Word>1 << leaving.staying) - 1) & right | FAILED & ~right
    return state
