from symrel.kernel.buffer cimport Buffer, Words, ensure
from symrel.kernel.sweep.columns cimport COLUMN_BYTES, LOAD, Instruction, Length, Machine, Operation
from symrel.kernel.sweep.spec cimport Spec

cdef enum:
    ZERO, NEVER, SPARE, FIRST_FREE

cdef enum:
    DOWN, UP, SETTLE  # the sections of a program

ctypedef struct Field:
    Length top
    int column, place, shift, bits

ctypedef Field* Fields


cdef class ProgramSpec(Spec):
    cdef Buffer program, layout, fill
    cdef int width, first_key, instructions, latest, fields, key_columns, parent_words
    cdef int[3] sections
    cdef bint scrambled, same_children
    cdef Length never
    cdef Machine machine

    cdef int size_up(self, Length largest, Py_ssize_t columns) except? -1

    cdef inline int emit(self, Operation operation, int a, int b, Length k) except? -1 nogil:
        cdef size_t size = (self.instructions + 1) * sizeof(Instruction)
        if size > self.program.size:
            ensure(&self.program, size + 256 * sizeof(Instruction), self.budget)
        cdef Instruction* instruction = <Instruction*>self.program.data + self.instructions
        instruction.operation, instruction.k = operation, k
        instruction.first, instruction.second = a * COLUMN_BYTES, b * COLUMN_BYTES
        self.instructions += 1
        return 0

    cdef inline int apply(self, Operation operation, int value, int a, int b, Length k) except? -1 nogil:
        """Emit an operation on a value. Each result has a negative name, so that a stale one is noticed."""
        if value >= 0:
            self.emit(LOAD, value, 0, 0)
        if a < 0 or b < 0 or (value < 0 and value != self.latest):
            with gil:
                raise AssertionError("a result was used after another operation, and must be stored first")
        self.emit(operation, a, b, k)
        self.latest = -1 - self.instructions
        return self.latest

    cdef int constant(self, Length k) except? -1 nogil
    cdef int store(self, int column, int value) except? -1 nogil
    cdef int plus(self, int value, int column) except? -1 nogil
    cdef int shortfall(self, int value, int column) except? -1 nogil
    cdef int minimum(self, int value, int column) except? -1 nogil
    cdef int minimum_with_sum(self, int value, int a, int b) except? -1 nogil
    cdef int minimum_with_offset(self, int value, int column, Length k) except? -1 nogil
    cdef int finite_maximum(self, int value, int column) except? -1 nogil
    cdef int where(self, int truth, int value) except? -1 nogil
    cdef int where_sum_is_below(self, int value, int column, int limit) except? -1 nogil
    cdef int is_below(self, int a, int b) except? -1 nogil
    cdef int equals(self, int value, int column) except? -1 nogil
    cdef int both(self, int truth, int column) except? -1 nogil
    cdef int either(self, int truth, int column) except? -1 nogil
    cdef int negation(self, int truth) except? -1 nogil
    cdef int add_case(self, int column, int truth) except? -1 nogil
    cdef int update(self, int column, int value) except? -1 nogil
    cdef int repeat_while_updated(self, int first) except? -1 nogil

    cdef int begin_program(self, int step) except? -1 nogil
    cdef int begin_section(self, int section) except? -1 nogil
    cdef int pack(self, int column, int value, Length low, Length top) except? -1 nogil
    cdef int end_program(self) except? -1 nogil
    cdef Length code_of(self, Words key, int field) noexcept nogil
    cdef void forget(self, Words key, int field) noexcept nogil
