"""BASIC II's five-byte reals: the four operations and truncation, bit for bit.

A real has a 32-bit mantissa, and BASIC works with eight bits more before it rounds. Both fit
in a float64, so reals travel as floats and comparing or negating them needs nothing special.
Only IEEE 754's exactly specified operations are used, so every platform gives the same bits.
"""

import numpy as np

from bbcmode_engine.jit import kernel, rare_kernel

# Places in a float64's 52-bit fraction.
_LAST_BIT = 1 << 21  # of the 32-bit mantissa
_HALF = _LAST_BIT >> 1
_GUARD_BIT = _LAST_BIT >> 8  # the last of the eight extra bits

_SMALLEST = 2.0**-129  # its five bytes would all be 0, which means zero, but its negative exists
_TOO_BIG = 2.0**127


@kernel
def bits_of(value: float) -> int:
    return int(np.float64(value).view(np.int64))


@kernel
def float_of(bits: int) -> float:
    return float(np.int64(bits).view(np.float64))


@kernel
def exponent(value: float) -> int:
    """The power of two that scales a mantissa in [0.5, 1) to this value."""
    return ((bits_of(value) >> 52) & 0x7FF) - 1022


@kernel
def power_of_two(power: int) -> float:
    return float_of((power + 1023) << 52)


@kernel
def mantissa_of(value: float) -> int:
    return ((bits_of(value) >> 21) & 0x7FFF_FFFF) | 0x8000_0000


@kernel
def rounded(value: float) -> float:
    """Round to 32 bits by the eight that follow. A tie sets the last bit and never carries."""
    bits = bits_of(value)
    tie = _LAST_BIT if bits & (_LAST_BIT - _GUARD_BIT) == _HALF else 0
    result = float_of(((bits + _HALF - _GUARD_BIT) & -_LAST_BIT) | tie)
    if abs(result) >= _TOO_BIG:
        raise OverflowError("Too big")
    return result if result > _SMALLEST or result <= -_SMALLEST else 0.0


@kernel
def near_half(value: float, below: int, above: int) -> bool:
    """Whether the value is this close to a tie, in units of the last guard bit.

    If an estimate is further from a tie than its error, it rounds as the exact value does.
    """
    beyond_tie = (bits_of(value) & (_LAST_BIT - 1)) - _HALF
    return -below * _GUARD_BIT <= beyond_tie <= above * _GUARD_BIT


@kernel
def _lined_up(value: float, other: float) -> float:
    """Shifting a value to meet a larger one drops whatever falls below the guard bits."""
    gap = min(max(exponent(other) - exponent(value), 0), 39)
    return float_of(bits_of(value) & -(_GUARD_BIT << gap))


@kernel
def add(left: float, right: float) -> float:
    return rounded(_lined_up(left, right) + _lined_up(right, left))


@kernel
def subtract(left: float, right: float) -> float:
    return add(left, -right)


@rare_kernel
def unrounded_product(left: float, right: float) -> float:
    """Long multiplication in 40 bits: each shifted copy of `left` loses its tail."""
    multiplicand, multiplier = mantissa_of(left) << 8, mantissa_of(right)
    total = 0
    for place in range(32):
        total += (multiplicand >> (32 - place)) & -((multiplier >> place) & 1)
    size = total * power_of_two(exponent(left) + exponent(right) - 40)
    return -size if (left < 0) != (right < 0) else size


@kernel
def multiply(left: float, right: float) -> float:
    """`left*right`. The order matters, except that BASIC swaps an integer on the left."""
    product = left * right
    # 24 copies lose under one guard bit each, doubled by normalising; one more makes a tie.
    if near_half(product, 0, 50):
        product = unrounded_product(left, right)
    return rounded(product)


@kernel
def divide(left: float, right: float) -> float:
    if right == 0:
        raise ZeroDivisionError("Division by zero")
    quotient = left / right
    # BASIC stops after 39 bits, of which the first may be 0, and so loses under 4 guard bits.
    if near_half(quotient, 0, 4):
        high, remainder = divmod(mantissa_of(left) << 30, mantissa_of(right))
        digits = (high << 8) + (remainder << 8) // mantissa_of(right)
        size = digits * power_of_two(exponent(left) - exponent(right) - 38)
        quotient = -size if quotient < 0 else size
    return rounded(quotient)


@kernel
def truncate(value: float) -> int:
    """The integer that BASIC takes where it needs one: toward zero, unlike INT."""
    if abs(value) >= 2.0**31:
        raise OverflowError("Too big")
    return int(value)
