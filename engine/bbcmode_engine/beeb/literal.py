"""Decimal constants: how a listing writes them, and what BASIC II reads them as."""

import functools
import math
import re

from bbcmode_engine.beeb.real import rounded

_NUMBER = re.compile(r"(\d*)\.?(\d*)(?:E([+-]?\d\d?))?")
_WORKING_BITS = 40
_TENTH_SHIFTS = 1, 4, 8, 16, 32


def write_literal(value: float) -> str:
    """Format a number for a listing, to the ten digits that a five-byte real can hold.

    >>> write_literal(0.0074), write_literal(-20.0), write_literal(0.00001)
    ('0.0074', '-20', '1E-05')
    """
    return f"{value + 0.0:.10G}" if abs(value) >= 1e-38 else "0"


def by_ten(mantissa: int, exponent: int, upwards: bool) -> tuple[int, int]:
    """Multiply `mantissa × 2**exponent` by ten, or divide it if not `upwards`.

    The mantissa has 40 bits, and is rounded as BASIC rounds it. Returns the new mantissa and
    exponent.
    """
    # Ten is 8 (1 + 1/4), and a tenth is 1/16 (1 + 1/2) (1 + 1/2^4) (1 + 1/2^8) and so on.
    for factor in range(1 if upwards else len(_TENTH_SHIFTS)):
        shift = 2 if upwards else _TENTH_SHIFTS[factor]
        mantissa += (mantissa + (1 << (shift - 1))) >> shift
        if mantissa >> _WORKING_BITS:
            mantissa >>= 1
            exponent += 1
    return mantissa, exponent + (3 if upwards else -4)


def read_literal(text: str) -> float:
    """Return the real that BASIC makes of an unsigned constant. It is not always the nearest."""
    match = _NUMBER.fullmatch(text)
    if not match:
        raise ValueError(f"{text!r} is not a BASIC number")
    integer_part, fraction, decimal_exponent = match[1], match[2], int(match[3] or 0)

    mantissa = 0
    for place, digit in enumerate(integer_part + fraction):
        if mantissa >> 32 < 24:  # Further digits are ignored once one more might not fit.
            mantissa = 10 * mantissa + int(digit)
            if place >= len(integer_part):
                decimal_exponent -= 1
        elif place < len(integer_part):
            decimal_exponent += 1
    if mantissa == 0:
        return 0.0

    exponent = mantissa.bit_length() - _WORKING_BITS
    mantissa <<= -exponent
    for _ in range(abs(decimal_exponent)):
        mantissa, exponent = by_ten(mantissa, exponent, decimal_exponent > 0)
    return rounded(math.ldexp(mantissa, exponent))


@functools.lru_cache(maxsize=1024)
def constant(value: float) -> float:
    """Return the value that BASIC reads back when this number is written in a listing."""
    return math.copysign(read_literal(write_literal(abs(value))), value)
