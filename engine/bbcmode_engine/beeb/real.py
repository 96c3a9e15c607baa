"""BASIC II's five-byte reals: the four operations and truncation, bit for bit.

A real has a 32-bit mantissa, and BASIC works with eight bits more before it rounds. Both fit
in a float64, so reals travel as floats and comparing or negating them needs nothing special.
Only IEEE 754's exactly specified operations are used, so every platform gives the same bits.
"""

import numpy as np

from bbcmode_engine.beeb.errors import Fault, MachineError
from bbcmode_engine.jit import kernel, rare_kernel

# Places in a float64's 52-bit fraction.
_LAST_BIT = 1 << 21  # of the 32-bit mantissa
_HALF = _LAST_BIT >> 1
_GUARD_BIT = _LAST_BIT >> 8  # the last of the eight extra bits

# This value's five bytes would all be 0, which means zero, so only its negative exists.
_SMALLEST = 2.0**-129
_TOO_BIG = 2.0**127


@kernel
def bits_of(value: float) -> int:
    """Return the bits of a float64 as an integer. `float_of` is the inverse."""
    return int(np.float64(value).view(np.int64))


@kernel
def float_of(bits: int) -> float:
    return float(np.int64(bits).view(np.float64))


@kernel
def exponent(value: float) -> int:
    """Return the power of two that scales a mantissa in [0.5, 1) to this value."""
    return ((bits_of(value) >> 52) & 0x7FF) - 1022


@kernel
def power_of_two(power: int) -> float:
    return float_of((power + 1023) << 52)


@kernel
def mantissa_of(value: float) -> int:
    """Return a real's 32-bit mantissa, with its leading 1 and without its sign."""
    return ((bits_of(value) >> 21) & 0x7FFF_FFFF) | 0x8000_0000


@kernel
def rounded(value: float) -> float:
    """Round to 32 bits by the eight that follow. A tie sets the last bit and never carries."""
    bits = bits_of(value)
    tie = _LAST_BIT if bits & (_LAST_BIT - _GUARD_BIT) == _HALF else 0
    result = float_of(((bits + _HALF - _GUARD_BIT) & -_LAST_BIT) | tie)
    if abs(result) >= _TOO_BIG:
        raise MachineError(Fault.TOO_BIG)
    return result if result > _SMALLEST or result <= -_SMALLEST else 0.0


@kernel
def near_half(value: float, below: int, above: int) -> bool:
    """Return whether a value is this close to a tie, in units of the last guard bit.

    If an estimate is further from a tie than its error, it rounds as the exact value does.
    """
    beyond_tie = (bits_of(value) & (_LAST_BIT - 1)) - _HALF
    return -below * _GUARD_BIT <= beyond_tie <= above * _GUARD_BIT


@kernel
def _lined_up(value: float, other: float) -> float:
    """Return a value without the bits that it loses when aligned with a larger one to be added."""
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
    """Multiply by shifting and adding in 40 bits. Each shifted copy of `left` loses its tail."""
    multiplicand, multiplier = mantissa_of(left) << 8, mantissa_of(right)
    total = 0
    for place in range(32):
        total += (multiplicand >> (32 - place)) & -((multiplier >> place) & 1)
    magnitude = total * power_of_two(exponent(left) + exponent(right) - 40)
    return -magnitude if (left < 0) != (right < 0) else magnitude


@kernel
def multiply(left: float, right: float) -> float:
    """Return `left*right`, whose rounding depends on the order of the operands.

    When only the left operand is an integer, BASIC swaps them, and so must the caller.
    """
    product = left * right
    # 24 copies lose under one guard bit each, doubled by normalising; one more makes a tie.
    if near_half(product, 0, 50):
        product = unrounded_product(left, right)
    return rounded(product)


@kernel
def divide(left: float, right: float) -> float:
    if right == 0:
        raise MachineError(Fault.DIVISION_BY_ZERO)
    quotient = left / right
    # BASIC stops after 39 bits, of which the first may be 0, and so loses under 4 guard bits.
    if near_half(quotient, 0, 4):
        high, remainder = divmod(mantissa_of(left) << 30, mantissa_of(right))
        digits = (high << 8) + (remainder << 8) // mantissa_of(right)
        magnitude = digits * power_of_two(exponent(left) - exponent(right) - 38)
        quotient = -magnitude if quotient < 0 else magnitude
    return rounded(quotient)


@kernel
def truncate(value: float) -> int:
    """Convert to an integer as BASIC does where it needs one: towards zero, unlike INT."""
    if abs(value) >= 2.0**31:
        raise MachineError(Fault.TOO_BIG)
    return int(value)
