/* Arithmetic modulo primes below 2^50, on eight residues at once.
 *
 * A lane holds a residue as a whole number in a double, at most its prime p in size. A step computes
 * down + weight * (up - down), where the weight is at most p / 2 in size, and takes away the multiple of p
 * that three rounded operations find nearest. The quotient is below 2^50, so those roundings move it by
 * at most 3/8, and the remainder is again at most 7/8 p in size. The remainder itself is exact: a fused
 * multiply-add recovers the low half of the product, and every sum is a whole number below 2^53.
 * The same holds for sum + a * b with any three residues, whose quotient is below 2^50 too.
 */
#ifndef SYMREL_LANES_H
#define SYMREL_LANES_H

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#ifdef __x86_64__
#include <immintrin.h>
#endif

enum { LANES = 8, PRIME_BITS = 50, STEPS_AHEAD = 64, HUGE_PAGE = 1 << 21 };

#define ROUNDER 0x1.8p52 /* adding it and taking it away rounds to a whole number */

typedef struct { int32_t result, down, up; } Step; /* three slots, of LANES residues each */
typedef struct { int *targets, *firsts, *seconds, count; } Terms; /* out[targets[i]] += x[firsts[i]] * y[seconds[i]] */
typedef struct { int64_t value; double inverse; } Prime;
typedef struct { double value[LANES], inverse[LANES]; } Primes;

static inline Prime prime_of(int64_t value) { return (Prime){value, 1.0 / value}; }
static inline int64_t residue_of(double lane, Prime p) { return ((int64_t)lane + p.value) % p.value; }

/* The product of two residues from 0 to p - 1. */
static inline int64_t times(int64_t a, int64_t b, Prime p) {
    uint64_t quotient = (int64_t)((double)a * (double)b * p.inverse);
    int64_t rest = (int64_t)((uint64_t)a * b - quotient * p.value);
    rest += rest < 0 ? p.value : 0;
    return rest - (rest >= p.value ? p.value : 0);
}

static inline int64_t plus(int64_t a, int64_t b, Prime p) { return a + b - (a + b >= p.value ? p.value : 0); }
static inline int64_t minus(int64_t a, int64_t b, Prime p) { return a - b + (a < b ? p.value : 0); }

static inline int64_t power(int64_t base, int64_t exponent, Prime p) {
    int64_t result = 1;
    for (; exponent > 1; exponent >>= 1, base = times(base, base, p))
        if (exponent & 1) result = times(result, base, p);
    return exponent ? times(result, base, p) : result;
}

/* Each variant looks STEPS_AHEAD steps past the last, to ask for their slots in the second cache. */
static inline void fetch_ahead(const Step *step, const double *slots) {
    __builtin_prefetch(slots + (size_t)LANES * step[STEPS_AHEAD].down, 0, 2);
    __builtin_prefetch(slots + (size_t)LANES * step[STEPS_AHEAD].up, 0, 2);
}

/* sum + a * b. Without a fused multiply-add, the remainder comes from integers that wrap around. */
static inline double step_portable(double sum, double a, double b, double prime, double inverse) {
    uint64_t quotient = (int64_t)((a * b + sum) * inverse + ROUNDER - ROUNDER);
    uint64_t whole = (uint64_t)(int64_t)a * (int64_t)b + (int64_t)sum;
    return (double)(int64_t)(whole - quotient * (int64_t)prime);
}

static inline void run_portable(
    const Step *step, const Step *end, double *slots, const double *weight, const Primes *p) {
    for (; step < end; step++) {
        fetch_ahead(step, slots);
        const double *down = slots + (size_t)LANES * step->down, *up = slots + (size_t)LANES * step->up;
        double *result = slots + (size_t)LANES * step->result;
        for (int i = 0; i < LANES; i++)
            result[i] = step_portable(down[i], up[i] - down[i], weight[i], p->value[i], p->inverse[i]);
    }
}

/* A loop over the terms, whose `sum`, `a` and `b` have `width` residues each, and over every `step`-th of those. */
#define EACH_RESIDUE(step)                                                                              \
    for (int t = 0; t < terms.count; t++)                                                               \
        for (size_t i = 0, sum = width * terms.targets[t], a = width * terms.firsts[t],                 \
                    b = width * terms.seconds[t]; i < width; i += step, sum += step, a += step, b += step)

static inline void add_portable(
    double *out, const double *x, const double *y, Terms terms, const Primes *p, size_t width) {
    EACH_RESIDUE(1)
        out[sum] = step_portable(out[sum], x[a], y[b], p[i / LANES].value[i % LANES], p[i / LANES].inverse[i % LANES]);
}

#ifdef __x86_64__
/* A batch of steps reads all its slots before it writes any, so that no load waits for a store. That is
 * safe within a layer: no step reads a slot that an earlier one has written. */
#define DEFINE_RUN(bits, features)                                                                      \
    __attribute__((target(features), always_inline)) static inline __m##bits##d step_##bits(            \
        __m##bits##d sum, __m##bits##d a, __m##bits##d b, __m##bits##d prime, __m##bits##d inverse) {   \
        __m##bits##d high = a * b, low = _mm##bits##_fmsub_pd(a, b, high);                              \
        __m##bits##d rounder = _mm##bits##_set1_pd(ROUNDER);                                            \
        __m##bits##d quotient = _mm##bits##_fmadd_pd(high + sum, inverse, rounder) - rounder;           \
        return _mm##bits##_fnmadd_pd(quotient, prime, high) + (low + sum);                              \
    }                                                                                                   \
    __attribute__((target(features))) static inline void add_##bits(                                    \
        double *out, const double *x, const double *y, Terms terms, const Primes *p, size_t width) {    \
        EACH_RESIDUE(bits / 64)                                                                         \
            _mm##bits##_store_pd(out + sum, step_##bits(                                                \
                _mm##bits##_load_pd(out + sum), _mm##bits##_load_pd(x + a), _mm##bits##_load_pd(y + b), \
                _mm##bits##_load_pd(p[i / LANES].value + i % LANES),                                    \
                _mm##bits##_load_pd(p[i / LANES].inverse + i % LANES)));                                \
    }                                                                                                   \
    __attribute__((target(features), always_inline)) static inline void batch_##bits(                   \
        const Step *step, int count, __m##bits##d *slots, __m##bits##d (*constants)[512 / bits]) {      \
        enum { PARTS = 512 / bits };                                                                    \
        const __m##bits##d *weight = constants[0], *prime = constants[1], *inverse = constants[2];      \
        __m##bits##d results[8];                                                                        \
        size_t places[8];                                                                               \
        _Pragma("GCC unroll 8") for (int k = 0; k < count * PARTS; k++) {                               \
            int i = k % PARTS;                                                                          \
            const Step *at = step + k / PARTS;                                                          \
            if (!i) fetch_ahead(at, (double *)slots);                                                   \
            __m##bits##d down = slots[(size_t)PARTS * at->down + i];                                    \
            __m##bits##d gain = slots[(size_t)PARTS * at->up + i] - down;                               \
            results[k] = step_##bits(down, gain, weight[i], prime[i], inverse[i]);                      \
            places[k] = (size_t)PARTS * at->result + i;                                                 \
        }                                                                                               \
        _Pragma("GCC unroll 8") for (int k = 0; k < count * PARTS; k++) slots[places[k]] = results[k];  \
    }                                                                                                   \
    __attribute__((target(features))) static inline void run_##bits(                                    \
        const Step *step, const Step *end, double *slots, const double *weights, const Primes *p) {     \
        enum { BATCH = bits / 64 };                                                                     \
        __m##bits##d constants[3][512 / bits], *vectors = (__m##bits##d *)slots;                        \
        memcpy(constants[0], weights, sizeof constants[0]);                                             \
        memcpy(constants[1], p->value, sizeof constants[1]);                                            \
        memcpy(constants[2], p->inverse, sizeof constants[2]);                                          \
        for (; end - step >= BATCH; step += BATCH) batch_##bits(step, BATCH, vectors, constants);       \
        for (; step < end; step++) batch_##bits(step, 1, vectors, constants);                           \
    }
DEFINE_RUN(256, "avx2,fma")
DEFINE_RUN(512, "avx512f")
#endif

/* The widest vectors that this processor has, in bits; 0 for the portable code. */
static inline int widest_vector(void) {
#ifdef __x86_64__
    const char *portable = getenv("SYMREL_PORTABLE");
    if (portable && *portable) return 0;
    if (__builtin_cpu_supports("avx512f")) return 512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return 256;
#endif
    return 0;
}

static inline void run_steps(
    int bits, const Step *step, const Step *end, double *slots, const double *weights, const Primes *p) {
#ifdef __x86_64__
    if (bits)
        (bits == 512 ? run_512 : run_256)(step, end, slots, weights, p);
    else
#endif
        run_portable(step, end, slots, weights, p);
}

/* The `width` is a multiple of LANES, and every array starts on a cache line. */
static inline void add_residues(
    int bits, double *out, const double *x, const double *y, Terms terms, const Primes *p, size_t width) {
#ifdef __x86_64__
    if (bits)
        (bits == 512 ? add_512 : add_256)(out, x, y, terms, p, width);
    else
#endif
        add_portable(out, x, y, terms, p, width);
}

/* Memory that starts on a cache line. Much of it gets huge pages, which are cheaper to obtain and to find. */
static inline void *new_lines(size_t bytes) {
    size_t unit = bytes < HUGE_PAGE / 2 ? LANES * sizeof(double) : HUGE_PAGE;
    size_t size = (bytes + unit - 1) / unit * unit;
    void *lines;
    if (posix_memalign(&lines, unit, size)) return NULL;
#ifdef MADV_HUGEPAGE
    if (unit == HUGE_PAGE) madvise(lines, size, MADV_HUGEPAGE);
#endif
    return lines;
}

#endif
