"""BASIC II's mathematical functions, with the same approximations and so the same bits.

Errors are raised as Python's own exceptions, with BASIC's messages.
"""

import math

from bbcmode_engine.beeb.errors import Fault, MachineError
from bbcmode_engine.beeb.real import (
    add,
    divide,
    exponent,
    multiply,
    near_half,
    power_of_two,
    rounded,
    subtract,
)
from bbcmode_engine.jit import kernel, rare_kernel

PI = 3.1415926534682512
DEGREE, RADIAN = 0.017453292515710928, 57.29577951133251  # a degree in radians; the reverse
LOG_E = 0.4342944819945842
_E, _LN_2 = 2.718281827867031, 0.6931471806019545

# A quarter turn in two parts, so that taking off whole quarters loses little.
_QUARTER_TURN_HIGH = 1.57080078125
_QUARTER_TURN_LOW = -4.454455110547428e-06

# Terms of the continued fractions for sin(x)/x in x squared, and for exp(x), innermost first.
_SINE_TERMS = (
    -8.682140450924635,
    9.67156521603465,
    11.454427402466536,
    -3.333333846181631,
    -6.000000009313226,
    1.0,
)
_EXP_TERMS = (
    -7.003970315679908,
    -2.0051011368632317,
    5.000003160908818,
    2.0000079600140452,
    -3.000000001862645,
    -2.000000011175871,
    1.0,
    1.0,
)
# The same for (ln(1 + x) - x) / x squared, and atn(x)/x in x - 1/2.
_LN_TERMS = (
    0.008924637961172266,
    249.05712813138962,
    0.041668175559607334,
    45.0015963613987,
    0.4444444156251848,
    2.999999941326678,
    -0.4999999998835847,
)
_ATN_TERMS = (
    -20.418900303542614,
    0.6117710596881807,
    0.8427043480332941,
    -0.7914132184814662,
    -8.795847348868847,
    -1.168640955351293,
    1.084210910834372,
    0.4954648205311969,
    -3.927877231501043,
    0.9272952182218432,
)


@rare_kernel
def newton_root(value: float) -> float:
    """Return a square root by BASIC's method: five Newton steps from half the exponent."""
    root = value * power_of_two(-(exponent(value) >> 1))
    for _ in range(5):
        root = add(divide(value, root), root) * 0.5
    return root


@kernel
def sqr(value: float) -> float:
    """Return SQR(value). It equals `newton_root`, but is usually found more quickly."""
    if value < 0:
        raise MachineError(Fault.NEGATIVE_ROOT)
    if value == 0:
        return 0.0
    # Four steps bring Newton's guess within a few last places of the true root. In the fifth its
    # error cancels the quotient's, so their sum is twice the true root, rounded to a whole place.
    # That fails only near a tie, or near a power of two, where places change their size.
    root = math.sqrt(value)
    scale = power_of_two(33 - exponent(root))
    twice = root * scale
    nearest = math.floor(twice + 0.5)
    if abs(twice - nearest) > 0.5 - 5 / 256 or not 2**32 + 64 < nearest < 2**33 - 64:
        return newton_root(value)
    return rounded(nearest / scale)


@kernel
def _continued_fraction(value: float, terms: tuple[float, ...]) -> float:
    total = terms[0]
    for index in range(1, len(terms)):
        total = add(divide(value, total), terms[index])
    return total


@rare_kernel
def sine_ratio(square: float) -> float:
    """Return sin(x)/x, given x squared, by BASIC's continued fraction."""
    return _continued_fraction(square, _SINE_TERMS)


@kernel
def quick_sine_ratio(square: float) -> float:
    """Return the same as `sine_ratio`, in float64 where that is sure to round alike."""
    if square < 2.0**-6:
        # The last quotient is under 2^-8 and right to 1 part in 2^30, and adding it to 1 drops
        # under 2^-39 more. So all the rounding before the last comes to under 6 guard bits.
        estimate = _SINE_TERMS[0]
        for index in range(1, len(_SINE_TERMS)):
            estimate = square / estimate + _SINE_TERMS[index]
        if not near_half(estimate, 6, 7):
            return rounded(estimate)
    return sine_ratio(square)


@kernel
def sin_cos(angle: float) -> tuple[float, float]:
    """Return SIN and COS of an angle in radians. BASIC derives one from the other."""
    if abs(angle) >= 2.0**23:
        raise MachineError(Fault.ACCURACY_LOST)
    quarters = 0
    if abs(angle) > 0.75:  # Anything less is well inside the first eighth of a turn.
        quarters = int(divide(add(angle, PI / 4 if angle > 0 else -PI / 4), PI / 2))
        angle = subtract(angle, multiply(_QUARTER_TURN_HIGH, float(quarters)))
        angle = subtract(angle, multiply(_QUARTER_TURN_LOW, float(quarters)))
    sine = multiply(angle, quick_sine_ratio(multiply(angle, angle)))
    cosine = sqr(subtract(1.0, multiply(sine, sine)))
    if quarters & 1:
        sine, cosine = cosine, -sine
    return (-sine, -cosine) if quarters & 2 else (sine, cosine)


@kernel
def _nearest_integer(value: float) -> int:
    return int(value + (0.5 if value > 0 else -0.5))


@kernel
def _integer_power(base: float, times: int) -> float:
    """Raise to an integer power by repeated multiplication, rounding at each step."""
    if times < 0:
        base = divide(1.0, base)
    result = 1.0
    for _ in range(abs(times)):
        result = multiply(base, result)
    return result


@kernel
def exp(value: float) -> float:
    if value <= -89.5:
        return 0.0
    if value >= 89.5:
        raise MachineError(Fault.EXP_RANGE)
    nearest = _nearest_integer(value)
    return multiply(_continued_fraction(value - nearest, _EXP_TERMS), _integer_power(_E, nearest))


@kernel
def ln(value: float) -> float:
    if value <= 0:
        raise MachineError(Fault.LOG_RANGE)
    power_of_2 = exponent(value)
    # Scale the value to between the square roots of 1/2 and 2. 0xB5 / 256 is about the first.
    if power_of_2 > -128 and value * power_of_two(-power_of_2) < 0xB5 / 256:
        power_of_2 -= 1
    small = add(value * power_of_two(-power_of_2), -1.0)
    rest = multiply(small, multiply(small, _continued_fraction(small, _LN_TERMS)))
    return add(add(rest, small), multiply(_LN_2, float(power_of_2)))


@kernel
def power(base: float, raised_to: float) -> float:
    """Return `base^raised_to`, as an integer power times EXP and LN of what is left."""
    nearest = _nearest_integer(raised_to) if abs(raised_to) < 64 else 0
    result = _integer_power(base, nearest)
    if raised_to == nearest:
        return result
    return multiply(result, exp(multiply(raised_to - nearest, ln(base))))


@kernel
def complement(angle: float) -> float:
    """Return π/2 minus an angle."""
    return -subtract(subtract(angle, _QUARTER_TURN_HIGH), _QUARTER_TURN_LOW)


@kernel
def atn(value: float) -> float:
    magnitude = abs(value)
    angle = magnitude if magnitude < 1 else divide(1.0, magnitude)
    if angle >= 2.0**-14:
        angle = multiply(angle, _continued_fraction(add(angle, -0.5), _ATN_TERMS))
    if magnitude >= 1:
        angle = complement(angle)
    return -angle if value < 0 else angle


@kernel
def asn(value: float) -> float:
    cosine = sqr(subtract(1.0, multiply(value, value)))
    angle = atn(divide(abs(value), cosine)) if cosine else PI / 2
    return -angle if value < 0 else angle
