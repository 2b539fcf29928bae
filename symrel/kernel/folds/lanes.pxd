# The arithmetic of lanes.h.

from libc.stdint cimport int32_t, int64_t

ctypedef int64_t Residue

cdef extern from "folds/lanes.h" nogil:
    enum: LANES, PRIME_BITS, STEPS_AHEAD

    ctypedef struct Step:
        int32_t result, down, up

    ctypedef struct Terms:
        int* targets
        int* firsts
        int* seconds
        int count

    ctypedef struct Prime:
        int64_t value
        double inverse

    ctypedef struct Primes:
        double value[LANES]
        double inverse[LANES]

    Prime prime_of(Residue value)
    Residue residue_of(double lane, Prime p)
    Residue times(Residue a, Residue b, Prime p)
    Residue plus(Residue a, Residue b, Prime p)
    Residue minus(Residue a, Residue b, Prime p)
    Residue power(Residue base, int64_t exponent, Prime p)
    int widest_vector()
    void run_steps(int bits, const Step* step, const Step* end, double* slots, const double* weights, const Primes* p)
    void add_residues(int bits, double* out, const double* x, const double* y, Terms terms, const Primes* p, size_t width)
    void* new_lines(size_t size)

ctypedef Step* Steps
