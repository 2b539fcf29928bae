# A set of states in order of arrival, each with a mass. States are compared whole.
#
#     states   | mass | key word 0 | key word 1 | ... |   one such row a state
#     slots    open addressing: 0 if free, else the hash's high bits above (the state's index + 1)

from libc.stdlib cimport realloc
from libc.string cimport memcmp, memset

from symrel.kernel.buffer cimport Buffer, Hash, Word, Words, ensure, release

cdef extern from *:
    """
    #ifdef __x86_64__
    #define claim(address) __asm__("prefetchw %0" : : "m"(*(const char *)(address)))
    #else
    #define claim(address) __builtin_prefetch(address, 1)
    #endif
    """
    ctypedef unsigned long long Product "unsigned __int128"
    void prefetch "__builtin_prefetch" (const void*) noexcept nogil
    void claim(const void*) noexcept nogil  # a prefetch for writing

ctypedef struct Table:
    Buffer states, slots
    Py_ssize_t count
    Hash mask
    int words

ctypedef Table* Tables

cdef enum:
    MOST_STATES = 1 << 26  # so that an index fits 32 bits beside the number of its table


cdef inline Word hash_of(const Word* key, int words) noexcept nogil:
    cdef Word mixed = 0xD6E8FEB86659FD93ULL
    cdef Product product
    cdef int i
    for i in range(words):
        product = <Product>(mixed ^ key[i]) * 0x9E3779B97F4A7C15ULL
        mixed = <Word>product ^ <Word>(product >> 64)
    return mixed


cdef inline Words key_at(Table* table, Py_ssize_t index) noexcept nogil:
    return <Words>table.states.data + index * (table.words + 1) + 1


cdef inline double* mass_of(Words key) noexcept nogil:
    return <double*>(key - 1)


cdef inline void empty(Table* table, int words) noexcept nogil:
    table.count, table.mask, table.words = 0, 0, words


cdef inline int make_room(Table* table, Py_ssize_t states, object budget) except -1 nogil:
    """Find memory for this many states in all. `index_for` must follow; it needs no GIL and cannot fail."""
    if states > MOST_STATES:
        with gil:
            raise budget.limit_error(f"A table of states is full: it holds at most {<int>MOST_STATES:,} of them.")
    ensure(&table.states, (states + 1) * (table.words + 1) * sizeof(Word), budget)
    ensure(&table.slots, slots_for(states) * sizeof(Hash), budget)
    return 0


cdef inline size_t slots_for(Py_ssize_t states) noexcept nogil:
    cdef Py_ssize_t slots = 16
    while slots < states + states // 2:
        slots *= 2
    return slots


cdef inline void index_for(Table* table, Py_ssize_t states) noexcept nogil:
    """Spread the states present over enough slots for this many in all."""
    cdef Hash* slots = <Hash*>table.slots.data
    cdef Hash code, place, mask = slots_for(states) - 1
    cdef Py_ssize_t i
    if mask <= table.mask:
        return
    table.mask = mask
    memset(slots, 0, (mask + 1) * sizeof(Hash))
    for i in range(table.count):
        code = <Hash>hash_of(key_at(table, i), table.words)
        place = code & mask
        while slots[place]:
            place = (place + 1) & mask
        slots[place] = (code & ~mask) | (i + 1)


cdef inline void expect(Table* table, Hash code) noexcept nogil:
    prefetch(<Hash*>table.slots.data + (code & table.mask))


cdef inline void expect_state(Table* table, int words, Hash code) noexcept nogil:
    """Once its slot has arrived, ask for the state that a key is likely to be."""
    prefetch(<Words>table.states.data + ((<Hash*>table.slots.data)[code & table.mask] & table.mask) * (words + 1) - 1)


cdef inline Py_ssize_t add(Table* table, const Word* key, int words, Hash code, double mass) noexcept nogil:
    """Add the mass to the state with this key, which is made if it is new, and return its index.

    Whether it is new cannot be predicted, so there is no branch on it: the key is always written to the
    first free row, and a free slot is taken to point there.
    """
    cdef Hash* slots = <Hash*>table.slots.data
    cdef Hash slot, mask = table.mask, place = code & mask, fresh = (code & ~mask) | (table.count + 1)
    cdef Words first = <Words>table.states.data + 1, known = first + table.count * (words + 1)
    cdef Word difference
    cdef int i
    for i in range(words):
        known[i] = key[i]
    mass_of(known)[0] = 0
    while True:
        slot = slots[place]
        slot |= fresh & -<Hash>(slot == 0)
        if (slot ^ code) <= mask:
            known = first + ((slot & mask) - 1) * (words + 1)
            difference = 0
            for i in range(words):
                difference |= known[i] ^ key[i]
            if not difference:
                break
        place = (place + 1) & mask
    slots[place] = slot
    table.count += slot == fresh
    mass_of(known)[0] += mass
    return (slot & mask) - 1


cdef inline Py_ssize_t find(Table* table, const Word* key, int words, Hash code) noexcept nogil:
    """The index of the state with this key, or -1. It writes nothing, so threads may call it at once."""
    cdef Hash* slots = <Hash*>table.slots.data
    cdef Hash mask = table.mask, place = code & mask
    while slots[place]:
        if (slots[place] ^ code) <= mask and not memcmp(key_at(table, (slots[place] & mask) - 1), key, words * sizeof(Word)):
            return (slots[place] & mask) - 1
        place = (place + 1) & mask
    return -1


cdef inline int grow(Table* table, Py_ssize_t states, object budget) except -1 nogil:
    """Get ready to `add` up to this many states in all."""
    make_room(table, states, budget)
    index_for(table, states)
    return 0


cdef inline Py_ssize_t add_word(Table* table, Word key, double mass) noexcept nogil:
    return add(table, &key, 1, hash_of(&key, 1), mass)


cdef inline Py_ssize_t find_word(Table* table, Word key) noexcept nogil:
    return find(table, &key, 1, hash_of(&key, 1))


cdef inline void seal(Table* table) noexcept nogil:
    """Give back all memory but that of the states. `grow` opens the table again."""
    cdef size_t size = (table.count + 1) * (table.words + 1) * sizeof(Word)
    cdef char* smaller = <char*>realloc(table.states.data, size)
    if smaller != NULL:
        table.states.data, table.states.size = smaller, size
    release(&table.slots)
    table.mask = 0


cdef inline void discard(Table* table) noexcept nogil:
    release(&table.states)
    release(&table.slots)
    table.count = 0
