"""Mathematical functions that give the same bits on every platform, unlike the C library's."""

import math

from bbcmode_engine.beeb.real import power_of_two
from bbcmode_engine.jit import kernel

_LN_2 = 0.6931471805599453


@kernel
def exp(value: float) -> float:
    """Return e to the power `value`, to 1 part in 10^13, for values up to 700."""
    if value < -700:
        return 0.0
    binary_exponent = math.floor(value / _LN_2 + 0.5)
    remainder = value - binary_exponent * _LN_2
    series = 1.0  # the Taylor series of exp(remainder), by Horner's rule
    for term in range(12, 0, -1):
        series = 1 + series * remainder * (1 / term)
    return series * power_of_two(binary_exponent)


def unit_vector(degrees: float) -> complex:
    """Return the unit vector at this angle anticlockwise from the x axis.

    It is rounded, to drop the digits on which C libraries disagree.
    """
    angle = math.radians(degrees % 360)
    # Adding 0.0 turns a negative zero into a positive one.
    return complex(round(math.cos(angle), 13) + 0.0, round(math.sin(angle), 13) + 0.0)


@kernel
def log(value: float) -> float:
    """Return the natural logarithm of a positive number, to 1 part in 10^14."""
    mantissa, binary_exponent = math.frexp(value)
    if mantissa < 0.7:
        mantissa, binary_exponent = 2 * mantissa, binary_exponent - 1
    # The logarithm of the mantissa is 2 artanh(ratio), whose series converges quickly.
    ratio = (mantissa - 1) / (mantissa + 1)
    series = 0.0
    for term in range(19, 0, -2):
        series = 1 / term + series * ratio * ratio
    return binary_exponent * _LN_2 + 2 * ratio * series


@kernel
def power(base: float, exponent: float) -> float:
    """Raise a positive base to any power."""
    return exp(exponent * log(base))
