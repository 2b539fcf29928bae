# Memory within the call's budget: buffers that grow on request, and arrays of a fixed size.

from cpython.pycapsule cimport PyCapsule_GetPointer, PyCapsule_New
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free, realloc

cdef extern from *:
    """
    #include <stdint.h>
    #include <sys/mman.h>
    /* Tables are read at random, so a large one spends much of its time on the translation of addresses. */
    static inline void prefer_huge_pages(char *data, size_t size) {
    #ifdef MADV_HUGEPAGE
        size_t offset = (uintptr_t)data % 4096;
        if (size >= 4 << 20) madvise(data - offset, offset + size, MADV_HUGEPAGE);
    #endif
    }
    """
    void prefer_huge_pages(char* data, size_t size) noexcept nogil

ctypedef uint64_t Word
ctypedef Word* Words
ctypedef uint32_t Hash
ctypedef int32_t* Integers
ctypedef double* Doubles

ctypedef struct Buffer:
    char* data
    size_t size

cdef enum:
    NOTICEABLE_BYTES = 1 << 20


cdef inline char* ensure(Buffer* buffer, size_t size, object budget) except NULL nogil:
    """The buffer's memory, grown to at least `size` bytes with its contents kept."""
    if size > buffer.size or buffer.data == NULL:
        size = max(size, buffer.size + buffer.size // 2, <size_t>64)
        if size - buffer.size > NOTICEABLE_BYTES:
            with gil:
                budget.reserve(size - buffer.size)
        grown = <char*>realloc(buffer.data, size)
        if grown == NULL:
            with gil:
                raise MemoryError
        buffer.data, buffer.size = grown, size
        prefer_huge_pages(grown, size)
    return buffer.data


cdef inline void release(Buffer* buffer) noexcept nogil:
    free(buffer.data)
    buffer.data, buffer.size = NULL, 0


cdef inline void free_capsule(object capsule) noexcept:
    free(PyCapsule_GetPointer(capsule, NULL))


cdef inline char* zeros(list owner, size_t size, object budget) except NULL:
    """`size` bytes of zeros that last as long as the list. Without a budget they count only once written."""
    if size > NOTICEABLE_BYTES and budget is not None:
        budget.reserve(size)
    cdef void* data = calloc(size + 1, 1)
    if data == NULL:
        raise MemoryError
    owner.append(PyCapsule_New(data, NULL, free_capsule))
    return <char*>data
