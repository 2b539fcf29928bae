from symrel.kernel.buffer cimport Buffer, Integers
from symrel.kernel.sweep.nodes cimport Nodes
from symrel.kernel.sweep.records cimport MOST_SHARDS, Task
from symrel.kernel.sweep.spec cimport Spec
from symrel.kernel.table cimport Table, Tables
from symrel.kernel.thread_pool cimport ThreadPool

cdef enum:
    ROUND_TASKS = 32

ctypedef struct Shard:
    Table table
    char[64] padding  # threads write to neighbouring shards

ctypedef struct Layer:
    Shard[MOST_SHARDS] shard
    int shards
    Py_ssize_t size

ctypedef struct Workspace:
    Layer[2] layers
    Task[ROUND_TASKS] tasks
    Buffer records, scratch, weights


cdef class Builder:
    cdef Spec spec
    cdef object budget
    cdef readonly Nodes nodes
    cdef readonly int step
    cdef readonly Py_ssize_t states  # expanded so far
    cdef readonly double works, fails
    cdef public Py_ssize_t capacity  # the states that one shard can hold
    cdef int steps, threads, most_shards, tasks
    cdef ThreadPool* pool
    cdef Workspace space
    cdef Layer* parents
    cdef Layer* children
    cdef Integers arcs  # of the layer in the making, if they are recorded
    cdef Py_ssize_t taken, rounds  # of this layer so far: its parents, and its rounds
    cdef size_t scratch_bytes

    cdef void free(self) noexcept
    cdef int begin_layer(self) except? -1 nogil
    cdef Py_ssize_t make_round(self) except? -1 nogil
    cdef int share_out(self) except? -1 nogil
    cdef Py_ssize_t expected(self, int shard) noexcept nogil
    cdef void expand_task(self, int number, int member) noexcept nogil
    cdef void absorb_shard(self, int shard) noexcept nogil
    cdef inline void expand(self, Task* task, char* scratch, int words) noexcept nogil
    cdef inline void absorb(self, int shard, int words) noexcept nogil
    cdef void end_layer(self) noexcept nogil
    cdef Tables one_table(self, Layer* layer, int words, Py_ssize_t states) except *
