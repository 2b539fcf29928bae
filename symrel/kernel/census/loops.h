/* The inner loops of a census. Each is compiled for the vectors that every processor has, and on x86-64
 * once more for AVX2, which is chosen at run time. */
#ifndef SYMREL_CENSUS_LOOPS_H
#define SYMREL_CENSUS_LOOPS_H

#include <stdint.h>
#include <stdlib.h>

enum {
    BLOCK_TERMS = 16, /* the coefficients that are summed at once */
    ROW_TERMS = 144,  /* a polynomial, and the zeros that shifted reads of it or of the next row may meet */
    STATE_WORDS = 8,  /* a block of states has a bit for each state, in this many words */
    GATES = 32        /* gate[v * GATES + u] is the part that lets a search step from u to v */
};

enum { EDGES_FAIL, VERTICES_FAIL, SURVIVORS };

typedef uint64_t HalfBlock __attribute__((vector_size(4 * STATE_WORDS), aligned(8), may_alias));

/* The sum, over the subsets T of `set`, of row (set - T) shifted up by shifts[T]. */
static inline __attribute__((always_inline)) void sum_shifted_body(
    uint32_t *sum, int length, const uint32_t *rows, const uint8_t *shifts, uint32_t set) {
    typedef uint32_t Terms __attribute__((vector_size(2 * BLOCK_TERMS), aligned(4), may_alias));
    for (int first = 0; first < length; first += BLOCK_TERMS) {
        Terms low = {0}, high = {0};
        uint32_t part = set;
        do {
            const Terms *terms = (const Terms *)(rows + (size_t)(set ^ part) * ROW_TERMS + first - shifts[part]);
            low += terms[0], high += terms[1];
            part = (part - 1) & set;
        } while (part != set);
        ((Terms *)(sum + first))[0] = low, ((Terms *)(sum + first))[1] = high;
    }
}

/* One hop in a block of states: after[v] = before[v], or before[u] and up[e] for an edge e between u and v.
 * The two may be the same array, and then a call can go several hops. Returns whether any bit is new. */
static inline __attribute__((always_inline)) int hop_body(
    uint64_t *after, const uint64_t *before, const uint64_t *up, const uint32_t *neighbours, int vertices,
    const uint8_t *gate) {
    const HalfBlock *from = (const HalfBlock *)before, *works = (const HalfBlock *)up;
    HalfBlock news = {0}, *to = (HalfBlock *)after;
    for (int v = 0; v < vertices; v++) {
        HalfBlock low = from[2 * v], high = from[2 * v + 1];
        for (uint32_t rest = neighbours[v]; rest; rest &= rest - 1) {
            int u = __builtin_ctz(rest), edge = gate[v * GATES + u];
            low |= from[2 * u] & works[2 * edge], high |= from[2 * u + 1] & works[2 * edge + 1];
        }
        news |= (low ^ from[2 * v]) | (high ^ from[2 * v + 1]);
        to[2 * v] = low, to[2 * v + 1] = high;
    }
    return (news[0] | news[1] | news[2] | news[3]) != 0;
}

/* Keep in `verdict` the states in which all pairs are within so many hops; among SURVIVORS, those that work.
 * `room` holds two matrices of blocks. They are symmetric, so a hop finds only the entries with s < t. */
static inline __attribute__((always_inline)) void all_within_body(
    uint64_t *verdict, uint64_t *room, const uint64_t *up, const uint32_t *neighbours, int n, const uint8_t *gate,
    int hops, int failing) {
    const HalfBlock *works = (const HalfBlock *)up, none = {0};
    HalfBlock *near = (HalfBlock *)room, *next = near + 2 * n * n, *all = (HalfBlock *)verdict;
    for (int t = 0; t < n; t++)
        for (int half = 0; half < 2; half++) {
            next[2 * (t * n + t) + half] = near[2 * (t * n + t) + half] = failing ? works[2 * t + half] : ~none;
            for (int s = 0; s < t; s++) {
                HalfBlock link = none;
                if (hops && neighbours[t] >> s & 1)
                    link = works[2 * gate[t * GATES + s] + half] & works[2 * gate[s * GATES + t] + half];
                near[2 * (s * n + t) + half] = near[2 * (t * n + s) + half] = link;
            }
        }
    HalfBlock all_low = all[0], all_high = all[1];
    for (int hop = 1; hop < hops || hop == 1; hop++) {
        for (int t = 1; t < n; t++) {
            int degree = 0, ends[GATES], gates[GATES];
            for (uint32_t rest = hops > 1 ? neighbours[t] : 0; rest; rest &= rest - 1, degree++)
                ends[degree] = 2 * __builtin_ctz(rest), gates[degree] = 2 * gate[t * GATES + __builtin_ctz(rest)];
            for (int s = 0; s < t; s++) {
                const HalfBlock *from = near + 2 * s * n;
                HalfBlock low = from[2 * t], high = from[2 * t + 1];
                for (int i = 0; i < degree; i++)
                    low |= from[ends[i]] & works[gates[i]], high |= from[ends[i] + 1] & works[gates[i] + 1];
                if (hop + 1 < hops) {
                    next[2 * (s * n + t)] = next[2 * (t * n + s)] = low;
                    next[2 * (s * n + t) + 1] = next[2 * (t * n + s) + 1] = high;
                    continue;
                }
                if (failing == SURVIVORS)
                    low |= ~(works[2 * s] & works[2 * t]), high |= ~(works[2 * s + 1] & works[2 * t + 1]);
                all_low &= low, all_high &= high;
            }
        }
        HalfBlock *old = near;
        near = next, next = old;
    }
    all[0] = all_low, all[1] = all_high;
}

/* Add a block's states to counts[k], where k is the number of ones in a state's place within the block. */
static inline __attribute__((always_inline)) void tally_body(uint64_t *counts, const uint64_t *states) {
    static const uint64_t with_ones[] = {0x1, 0x100010116, 0x1011601161668, 0x116166816686880,
                                         0x1668688068808000, 0x6880800080000000, 0x8000000000000000};
    for (int word = 0; word < STATE_WORDS; word++)
        for (int ones = 0; ones <= 6 && states[word]; ones++)
            counts[__builtin_popcount(word) + ones] += __builtin_popcountll(states[word] & with_ones[ones]);
}

typedef struct {
    void (*sum_shifted)(uint32_t *, int, const uint32_t *, const uint8_t *, uint32_t);
    int (*hop)(uint64_t *, const uint64_t *, const uint64_t *, const uint32_t *, int, const uint8_t *);
    void (*all_within)(uint64_t *, uint64_t *, const uint64_t *, const uint32_t *, int, const uint8_t *, int, int);
    void (*add_terms)(uint64_t *, const uint64_t *, size_t);
    void (*tally)(uint64_t *, const uint64_t *);
} Loops;

#define DEFINE_LOOPS(family, target)                                                                          \
    target static void sum_shifted_##family(uint32_t *sum, int length, const uint32_t *rows,                  \
                                            const uint8_t *shifts, uint32_t set) {                            \
        sum_shifted_body(sum, length, rows, shifts, set);                                                     \
    }                                                                                                         \
    target static int hop_##family(uint64_t *after, const uint64_t *before, const uint64_t *up,               \
                                   const uint32_t *neighbours, int vertices, const uint8_t *gate) {           \
        return hop_body(after, before, up, neighbours, vertices, gate);                                       \
    }                                                                                                         \
    target static void all_within_##family(uint64_t *verdict, uint64_t *room, const uint64_t *up,             \
                                           const uint32_t *neighbours, int vertices, const uint8_t *gate,     \
                                           int hops, int failing) {                                           \
        all_within_body(verdict, room, up, neighbours, vertices, gate, hops, failing);                        \
    }                                                                                                         \
    target static void add_terms_##family(uint64_t *restrict sum, const uint64_t *restrict terms, size_t n) { \
        for (size_t i = 0; i < n; i++) sum[i] += terms[i];                                                    \
    }                                                                                                         \
    target static void tally_##family(uint64_t *counts, const uint64_t *states) {                             \
        tally_body(counts, states);                                                                           \
    }                                                                                                         \
    static const Loops loops_##family = {sum_shifted_##family, hop_##family, all_within_##family,             \
                                         add_terms_##family, tally_##family};

DEFINE_LOOPS(portable, )
#ifdef __x86_64__
DEFINE_LOOPS(avx2, __attribute__((target("avx2,popcnt"))))
#endif

static inline Loops chosen_loops(void) {
#ifdef __x86_64__
    const char *portable = getenv("SYMREL_PORTABLE");
    if (__builtin_cpu_supports("avx2") && !(portable && *portable)) return loops_avx2;
#endif
    return loops_portable;
}

#endif
