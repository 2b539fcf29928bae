# The numpy arrays that the searches take from Python, and the bounds that they give back.

ctypedef int[::1] Numbers
ctypedef double[::1] Reals
ctypedef const int[::1] Given
ctypedef const double[::1] GivenReals
ctypedef unsigned char[::1] Flags
ctypedef unsigned char[:, ::1] States
ctypedef unsigned long long[:, ::1] Limbs

ctypedef struct Interval:
    double low, high
