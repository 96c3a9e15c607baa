"""Functions that give the same bits on every platform, as the C library's need not."""

import math

from bbcmode_engine.beeb.real import power_of_two
from bbcmode_engine.jit import kernel

_LN_2 = 0.6931471805599453


@kernel
def exp(value: float) -> float:
    """To 1 part in 10^13, for arguments up to 700."""
    if value < -700:
        return 0.0
    halvings = math.floor(value / _LN_2 + 0.5)
    rest = value - halvings * _LN_2
    series = 1.0
    for term in range(12, 0, -1):
        series = 1 + series * rest * (1 / term)
    return series * power_of_two(halvings)


def unit_vector(degrees: float) -> complex:
    """The unit vector, rounded to leave out the digits on which libraries disagree."""
    angle = math.radians(degrees % 360)
    return complex(round(math.cos(angle), 13) + 0.0, round(math.sin(angle), 13) + 0.0)


@kernel
def log(value: float) -> float:
    """To 1 part in 10^14, for a positive argument."""
    mantissa, twos = math.frexp(value)
    if mantissa < 0.7:
        mantissa, twos = 2 * mantissa, twos - 1
    ratio, series = (mantissa - 1) / (mantissa + 1), 0.0
    for term in range(19, 0, -2):
        series = 1 / term + series * ratio * ratio
    return twos * _LN_2 + 2 * ratio * series


@kernel
def power(base: float, exponent: float) -> float:
    return exp(exponent * log(base))
