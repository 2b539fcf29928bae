# cython: language_level=3, infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""States whose rules are written out once a step, as a program that runs on a batch of states at a time.

The machine of columns.h keeps each variable of the batch in a *column*. A program has these sections:

    unpack the parents' keys | DOWN: the part fails | UP: it works | SETTLE, after either: pack the keys

    columns   | ZERO NEVER SPARE | the subclass's own | the key |
    key       | verdict | fields, each just wide enough for its range; all zero is "nothing known" |

Rules are written in the operations below, which compute nothing: each emits an instruction. A *value* is a
column, or the result of the operation just before, which the machine holds in its one register. So results
nest, as in `store(a, minimum(plus(b, c), a))`, and one that is needed later must be stored. NEVER stands
for infinity. A truth is 0 if true and NEVER if false, so "and" is a sum and "or" is a minimum.

A program must write every column before it reads it. The tests set SYMREL_SCRAMBLE, which fills the columns
with rubbish before each batch, so that a breach gives a wrong number every time and not once in a while.
"""

import cython
from cython.cimports.libc.stdlib import getenv
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.symrel.kernel.buffer import Integers, Word, Words, ensure, release
from cython.cimports.symrel.kernel.sweep import columns as op
from cython.cimports.symrel.kernel.sweep.columns import Instructions, Length

if cython.compiled:
    from cython.cimports.symrel.kernel.sweep.spec import Spec
else:
    from collections.abc import Callable
    from typing import Any
    from typing import Any as Field
    from typing import Any as Fields

    from symrel.kernel.sweep.spec import Spec

    DOWN = NEVER = SETTLE = ZERO = 0

COLUMNS_TRIED = cython.declare(cython.int, 8)  # for room in the key, before a field opens a new one
VERDICT_FIELDS = cython.declare(cython.int, 2)


class ProgramSpec(Spec):
    """The operations, and the keys. A subclass calls `size_up` once, and writes a program in `advance`."""

    if not cython.compiled:  # the true declarations are in program.pxd
        program = layout = fill = sections = same_children = cython.declare(Any)
        emit: Callable[..., int]
        apply: Callable[..., int]
        fields = key_columns = instructions = latest = words = 0

    def __dealloc__(self) -> None:
        release(cython.address(self.program))
        release(cython.address(self.layout))
        release(cython.address(self.fill))

    def size_up(self, largest: Length, columns: cython.Py_ssize_t) -> cython.int:
        """Choose the narrowest entries whose NEVER is above `largest`. The key follows the `columns`."""
        if columns * op.COLUMN_BYTES >= 1 << 30:
            raise self.budget.limit_error("The frontier is too large: a state has over 4 million entries.")
        self.width, self.never = 1, 127
        while largest >= self.never:
            self.width *= 2
            self.never = (cython.cast(Length, 1) << (8 * self.width - 1)) - 1
        self.machine = op.machine_for(self.width)
        self.first_key = columns
        scramble = getenv("SYMREL_SCRAMBLE")
        self.scrambled = scramble != cython.NULL and scramble[0]
        return 0

    def constant(self, k: Length) -> cython.int:
        self.latest = -2
        return self.apply(op.SET, self.latest, 0, 0, k)

    def store(self, column: cython.int, value: cython.int) -> cython.int:
        """Write a value to a column. The result is the value again."""
        return self.apply(op.STORE, value, column, 0, 0)

    def plus(self, value: cython.int, column: cython.int) -> cython.int:
        return self.apply(op.ADD, value, column, 0, 0)

    def shortfall(self, value: cython.int, column: cython.int) -> cython.int:
        """max(column - value, 0)"""
        return self.apply(op.SHORT_OF, value, column, 0, 0)

    def minimum(self, value: cython.int, column: cython.int) -> cython.int:
        return self.apply(op.MIN_PLUS, value, column, 0, 0)

    def minimum_with_sum(self, value: cython.int, a: cython.int, b: cython.int) -> cython.int:
        """min(value, a + b)"""
        return self.apply(op.MIN_SUM, value, a, b, 0)

    def minimum_with_offset(self, value: cython.int, column: cython.int, k: Length) -> cython.int:
        """min(value, column + k)"""
        return self.apply(op.MIN_PLUS, value, column, 0, k)

    def finite_maximum(self, value: cython.int, column: cython.int) -> cython.int:
        """max(value, column), but the value where the column is NEVER."""
        return self.apply(op.LONGEST, value, column, 0, 0)

    def where(self, truth: cython.int, value: cython.int) -> cython.int:
        """The value where the truth holds, and NEVER elsewhere. One of the two is a column."""
        return self.plus(truth, value) if truth < 0 else self.plus(value, truth)

    def where_sum_is_below(self, value: cython.int, column: cython.int, limit: cython.int) -> cython.int:
        """The value where value + column < limit, and NEVER elsewhere."""
        return self.apply(op.KEEP, value, column, limit, 0)

    def is_below(self, a: cython.int, b: cython.int) -> cython.int:
        return self.where_sum_is_below(self.constant(0), a, b)

    def equals(self, value: cython.int, column: cython.int) -> cython.int:
        return self.apply(op.EQUALS, value, column, 0, 0)

    def both(self, truth: cython.int, column: cython.int) -> cython.int:
        return self.plus(truth, column)

    def either(self, truth: cython.int, column: cython.int) -> cython.int:
        return self.minimum(truth, column)

    def negation(self, truth: cython.int) -> cython.int:
        return self.shortfall(truth, NEVER)

    def add_case(self, column: cython.int, truth: cython.int) -> cython.int:
        """Make a column true also where this truth holds."""
        return self.store(column, self.either(truth, column))

    def update(self, column: cython.int, value: cython.int) -> cython.int:
        """Store a value, and note for `repeat_while_updated` whether that changed the column."""
        return self.apply(op.UPDATE, value, column, 0, 0)

    def repeat_while_updated(self, first: cython.int) -> cython.int:
        """Close a loop that began when there were `first` instructions."""
        return self.emit(op.AGAIN, 0, 0, self.instructions - first)

    def begin_program(self, step: cython.int) -> cython.int:
        """Unpack each field of the parents' keys into its column. The DOWN section continues from here."""
        self.instructions = 0
        self.store(ZERO, self.constant(0))
        self.store(NEVER, self.constant(self.never))
        for i in range(VERDICT_FIELDS, self.fields):
            field = cython.cast(Fields, self.layout.data) + i
            self.emit(op.UNPACK, self.first_key + field.place, field.column, field.top)
            unpack = cython.cast(Instructions, self.program.data) + self.instructions - 1
            unpack.shift, unpack.bits = field.shift, field.bits
        self.parent_words = self.words if step else 0
        self.fields = self.key_columns = 0
        return 0

    def begin_section(self, section: cython.int) -> cython.int:
        """UP finds the columns as DOWN and SETTLE left them."""
        self.emit(op.HALT, 0, 0, 0)
        self.sections[section], self.latest = self.instructions, 0
        return 0

    def pack(self, column: cython.int, value: cython.int, low: Length, top: Length) -> cython.int:
        """Put a value, which is at least `low`, in the key; the next step finds it in `column`.

        Any value from `top` on comes back as NEVER. The first two values packed are the verdict's truths.
        """
        bits: cython.int = 1
        while (top - low) >> bits:
            bits += 1
        size = 4 * (self.key_columns + 1)
        used = cython.cast(Integers, ensure(cython.address(self.fill), size, self.budget))
        used[self.key_columns] = 0
        place: cython.int = max(0, self.key_columns - COLUMNS_TRIED)
        while used[place] + bits > 8 * self.width:
            place += 1
        self.key_columns = max(self.key_columns, place + 1)
        size = (self.fields + 1) * cython.sizeof(Field)
        field = cython.cast(Fields, ensure(cython.address(self.layout), size, self.budget)) + self.fields
        field.top, field.column, field.place, field.shift, field.bits = top, column, place, used[place], bits
        self.fields += 1
        used[place] += bits
        self.apply(op.PACK, value, self.first_key + place, 0, top)
        cython.cast(Instructions, self.program.data)[self.instructions - 1].shift = field.shift
        return 0

    def end_program(self) -> cython.int:
        """Pad the key with zeros to whole words."""
        self.words = (self.key_columns * self.width + 7) // 8
        zero = self.constant(0)
        for place in range(self.key_columns, 8 * self.words // self.width):
            zero = self.store(self.first_key + place, zero)
        self.scratch_bytes = (self.first_key + 8 * max(self.words, self.parent_words)) * op.COLUMN_BYTES
        return self.emit(op.HALT, 0, 0, 0)

    def code_of(self, key: Words, field: cython.int) -> Length:
        """How far below its top a field of a key lies; 0 for NEVER."""
        at = cython.cast(Fields, self.layout.data) + field
        entry: Length = 0
        memcpy(cython.address(entry), cython.cast(cython.p_char, key) + at.place * self.width, self.width)
        return (entry >> at.shift) & ((cython.cast(Length, 1) << at.bits) - 1)

    def forget(self, key: Words, field: cython.int) -> cython.void:
        """Set a field of a key to NEVER."""
        at = cython.cast(Fields, self.layout.data) + field
        first: cython.int = 8 * self.width * at.place + at.shift
        for bit in range(first, first + at.bits):
            key[bit >> 6] &= ~(cython.cast(Word, 1) << (bit & 63))

    def expand(
        self, parents: Words, stride: cython.int, count: cython.int, children: Words, scratch: cython.p_char
    ) -> cython.void:
        program = cython.cast(Instructions, self.program.data)
        key = scratch + self.first_key * op.COLUMN_BYTES
        while count:
            batch: cython.int = min(count, op.COLUMN_BYTES // self.width)
            if self.scrambled:
                memset(scratch, self.instructions % 3 - 1, self.scratch_bytes)
            self.machine.spread(parents, stride, self.parent_words, batch, key)
            for section in range(DOWN, SETTLE):
                if section == DOWN or not self.same_children:
                    self.machine.run(program + self.sections[section], scratch)
                    self.machine.run(program + self.sections[SETTLE], scratch)
                self.machine.gather(children + section * self.words, 2 * self.words, self.words, batch, key)
            parents += batch * stride
            children += 2 * batch * self.words
            count -= batch
