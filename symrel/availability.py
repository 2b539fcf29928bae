"""An unreliability in the terms of planners: its nines, and the time that the network is down in a year."""

import gmpy2

from symrel.errors import InputError
from symrel.formats.units import HOURS_PER_YEAR
from symrel.notation import Real
from symrel.numerals import rational


def nines(unreliability: Real) -> float:
    """-log₁₀ of an unreliability, which may be too small for a float. It is infinite for 0.

    >>> nines(1e-5)
    5.0
    """
    return abs(float(gmpy2.log10(gmpy2.mpfr(_number(unreliability)))))


def downtime(unreliability: Real) -> float:
    """The minutes of a 365-day year that a network with this unreliability is down.

    >>> downtime(0.001)
    525.6
    """
    return float(_number(unreliability) * (HOURS_PER_YEAR * 3600) / 60)


def _number(value: Real) -> Real:
    if isinstance(value, float | gmpy2.mpq) and not value < 0:
        return value
    if (exact := rational(value)) is None or exact < 0:
        raise InputError(f"The unreliability is {value!r}, not a real number of 0 or more.")
    return exact
