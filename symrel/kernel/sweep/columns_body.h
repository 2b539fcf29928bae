/* The machine of columns.h for one family of vectors. It includes itself once for each entry width. */
#ifndef BITS

#define BITS 8
#include "columns_body.h"
#define BITS 16
#include "columns_body.h"
#define BITS 32
#include "columns_body.h"
#define BITS 64
#include "columns_body.h"
#define BITS 128
#include "columns_body.h"

#define MACHINE(bits) {JOIN(run_##bits, FAMILY), JOIN(spread_##bits, FAMILY), JOIN(gather_##bits, FAMILY)}
static const Machine JOIN(machines, FAMILY)[] = {MACHINE(8), MACHINE(16), MACHINE(32), MACHINE(64), MACHINE(128)};
#undef MACHINE
#undef FAMILY
#undef TARGET
#undef VECTOR_BYTES

#else

#define NAME(name) JOIN(JOIN(name, BITS), FAMILY)
#define Entry NAME(Entry)
#define Vector NAME(Vector)
#define Bits NAME(Bits) /* a vector as words: bytes have no shift, and fields never cross an entry's end */

#if BITS == 128
typedef Length __attribute__((may_alias)) Entry;
typedef Entry Vector, Bits;
#define WHERE(condition) (-(Vector)(condition))
#else
#define UINT_(bits) uint##bits##_t
#define UINT(bits) UINT_(bits)
typedef UINT(BITS) __attribute__((may_alias)) Entry;
typedef UINT(BITS) __attribute__((vector_size(VECTOR_BYTES), may_alias)) Vector;
typedef uint64_t __attribute__((vector_size(VECTOR_BYTES))) Bits;
#define WHERE(condition) ((Vector)(condition))
#endif

static inline TARGET Vector NAME(least)(Vector a, Vector b) {
#if VECTOR_BYTES == 32 && BITS <= 32
    return (Vector)AVX2_MIN(BITS)((__m256i)a, (__m256i)b);
#elif defined(__x86_64__) && BITS == 8
    return (Vector)_mm_min_epu8((__m128i)a, (__m128i)b);
#else
    Vector first = WHERE(a < b);
    return (a & first) | (b & ~first);
#endif
}

#define MIN NAME(least)
#define ALL(value) ((Vector){0} + (Entry)(value))
#define VECTORS ((int)(COLUMN_BYTES / sizeof(Vector)))
/* Without the empty statement, Clang moves work out of the handlers into one jump that they all share. */
#define EACH __asm__ volatile(""); _Pragma("GCC unroll 16") for (int j = 0; j < VECTORS; j++)

/* Each instruction jumps to the next by itself, which processors predict far better than one switch. */
#define NEXT goto *handlers[(++at)->operation]
#define a ((Vector *)(columns + at->first))
#define b ((Vector *)(columns + at->second))

static TARGET void NAME(run)(const Instruction *restrict at, char *restrict columns) {
    static const void *const handlers[] = {
        &&set,      &&load,    &&store,  &&add,   &&min_sum, &&min_plus, &&keep, &&equals,
        &&short_of, &&longest, &&update, &&again, &&pack,    &&unpack,   &&halt,
    };
    const Vector never = ALL((Entry)-1 >> 1);
    Vector A[VECTORS], changed = ALL(0);
    EACH A[j] = never;
    goto *handlers[at->operation];

set:      EACH A[j] = ALL(at->k); NEXT;
load:     EACH A[j] = a[j]; NEXT;
store:    EACH a[j] = A[j]; NEXT;
add:      EACH A[j] = MIN(A[j] + a[j], never); NEXT;
min_sum:  EACH A[j] = MIN(A[j], a[j] + b[j]); NEXT;
min_plus: EACH A[j] = MIN(A[j], a[j] + ALL(at->k)); NEXT;
keep:     EACH A[j] |= never & WHERE(MIN(A[j] + a[j], b[j]) == b[j]); NEXT;
equals:   EACH A[j] = never & ~WHERE(A[j] == a[j]); NEXT;
short_of: EACH A[j] = a[j] - MIN(A[j], a[j]); NEXT;
longest:  EACH A[j] += (a[j] - MIN(A[j], a[j])) & ~WHERE(a[j] == never); NEXT;
update:   EACH changed |= a[j] ^ A[j], a[j] = A[j]; NEXT;
again: {
    uint64_t words[sizeof(Vector) / 8], any = 0;
    Vector noted = changed;
    memcpy(words, &noted, sizeof words);
    for (size_t i = 0; i < sizeof words / 8; i++) any |= words[i];
    if (any) at -= (size_t)at->k + 1;
    changed = ALL(0);
    NEXT;
}
pack: {
    const Vector top = ALL(at->k), earlier = ALL(at->shift ? -1 : 0);
    EACH a[j] = (a[j] & earlier) | (Vector)((Bits)(top - MIN(A[j], top)) << at->shift);
    NEXT;
}
unpack: {
    const Vector top = ALL(at->k), mask = ALL(((Entry)1 << at->bits) - 1);
    EACH {
        Vector code = (Vector)((Bits)a[j] >> at->shift) & mask;
        b[j] = (top - code) | (never & WHERE(code == ALL(0)));
    }
    NEXT;
}
halt: return;
}

#undef a
#undef b

/* Keys move a unit at a time: a word, or an entry if that is larger. */
#define LANES (COLUMN_BYTES * 8 / BITS)
#define UNIT_WORDS (BITS == 128 ? 2 : 1)
#define UNIT_ENTRIES (UNIT_WORDS * 64 / BITS)

static TARGET void NAME(spread)(const uint64_t *keys, size_t stride, int words, int count, char *columns) {
    Entry units[LANES * UNIT_ENTRIES] = {0}, *restrict column = (Entry *)columns;
    for (int word = 0; word < words; word += UNIT_WORDS, column += UNIT_ENTRIES * LANES) {
        for (int i = 0; i < count; i++) memcpy(units + i * UNIT_ENTRIES, keys + i * stride + word, UNIT_WORDS * 8);
        for (int i = 0; i < LANES; i++)
            for (int j = 0; j < UNIT_ENTRIES; j++) column[j * LANES + i] = units[i * UNIT_ENTRIES + j];
    }
}

static TARGET void NAME(gather)(uint64_t *keys, size_t stride, int words, int count, const char *columns) {
    Entry units[LANES * UNIT_ENTRIES];
    const Entry *restrict column = (const Entry *)columns;
    for (int word = 0; word < words; word += UNIT_WORDS, column += UNIT_ENTRIES * LANES) {
        for (int i = 0; i < LANES; i++)
            for (int j = 0; j < UNIT_ENTRIES; j++) units[i * UNIT_ENTRIES + j] = column[j * LANES + i];
        for (int i = 0; i < count; i++) memcpy(keys + i * stride + word, units + i * UNIT_ENTRIES, UNIT_WORDS * 8);
    }
}

#undef WHERE
#undef MIN
#undef BITS

#endif
