"""Formats numbers as PRINT and STR$ do, with the rounding of BASIC's 40-bit arithmetic."""

from bbcmode_engine.basic.arithmetic import to_integer, top_number
from bbcmode_engine.basic.instructions import HEXADECIMAL, STRING
from bbcmode_engine.basic.stack import set_top
from bbcmode_engine.basic.state import DECADE, DIGIT, Basic
from bbcmode_engine.beeb import literal, real
from bbcmode_engine.jit import kernel

GENERAL, EXPONENTIAL, FIXED = range(3)  # the formats that @% can choose
_MAX_DIGITS = 10
_FRACTION_BITS = 36  # Digits are taken from a fixed-point number with this many.
_ZERO, _POINT, _MINUS, _A, _E, _SPACE = b"0.-AE "
_by_ten = kernel(literal.by_ten)


@kernel
def _append(basic: Basic, character: int) -> None:
    basic.string_stack[basic.string_end] = character
    basic.string_end += 1


@kernel
def _append_hexadecimal(basic: Basic, integer: int) -> None:
    for shift in range(28, -1, -4):
        if integer >> shift or not shift:
            digit = integer >> shift & 15
            _append(basic, _ZERO + digit if digit < 10 else _A + digit - 10)


@kernel
def _normalise(basic: Basic, magnitude: float) -> tuple[int, int, int]:
    """Scale a number into [1, 10). Return its mantissa, and its powers of two and of ten."""
    mantissa = real.mantissa_of(magnitude) << 8  # 40 bits
    exponent = real.exponent(magnitude) - 40
    decimal_exponent = 0
    while exponent < -39 or exponent > -_FRACTION_BITS or mantissa >> -exponent >= 10:
        upwards = exponent < -39
        mantissa, exponent = _by_ten(mantissa, exponent, upwards)
        decimal_exponent += -1 if upwards else 1
        basic.work[DECADE] += 1
    return mantissa, exponent, decimal_exponent


@kernel
def _add_half_digit(mantissa: int, exponent: int, digits: int) -> int:
    """Add half a unit of the last digit to be shown, and return the sum in fixed point."""
    half, half_exponent = 5 << 37, -37  # 5.0, which is then divided by ten for each digit
    for _ in range(digits):
        half, half_exponent = _by_ten(half, half_exponent, False)
    common = max(exponent, half_exponent)
    half = half >> common - half_exponent if common - half_exponent < 37 else 0
    return (mantissa >> common - exponent) + half >> -_FRACTION_BITS - common


@kernel
def _round_to_digits(
    basic: Basic, magnitude: float, form: int, precision: int
) -> tuple[int, int, int, int]:
    """Round a positive number or zero for printing.

    Returns its digits in fixed point, its power of ten, how many digits to show, and the format,
    which becomes GENERAL if FIXED would need too many digits.
    """
    if magnitude == 0:
        return 0, 0, precision + 1 if form == FIXED else precision, form
    mantissa, exponent, decimal_exponent = _normalise(basic, magnitude)
    while True:
        digits = precision + decimal_exponent + 1 if form == FIXED else precision
        if digits > _MAX_DIGITS:
            digits, form = _MAX_DIGITS, GENERAL
        fixed_point = _add_half_digit(mantissa, exponent, digits) if digits >= 0 else 0
        basic.work[DIGIT] += max(digits, 0)
        if fixed_point >> _FRACTION_BITS < 10:
            if digits > 0:
                return fixed_point, decimal_exponent, digits, form
            return 0, 0, precision + 1, form
        # Rounding carried into a new digit, so start again from 1.0 at the next power of ten.
        mantissa, exponent, decimal_exponent = 1 << 39, -39, decimal_exponent + 1


@kernel
def _strip_trailing_zeros(basic: Basic) -> None:
    """Remove the zeros at the end of a fraction, and the point too if nothing follows it."""
    while basic.string_stack[basic.string_end - 1] == _ZERO:
        basic.string_end -= 1
    if basic.string_stack[basic.string_end - 1] == _POINT:
        basic.string_end -= 1


@kernel
def _append_exponent(basic: Basic, decimal_exponent: int, form: int) -> None:
    """Append E and a power of ten, padded to four characters except in the general format."""
    end = basic.string_end + 4
    _append(basic, _E)
    if decimal_exponent < 0:
        _append(basic, _MINUS)
    if abs(decimal_exponent) > 9:
        _append(basic, _ZERO + abs(decimal_exponent) // 10)
    _append(basic, _ZERO + abs(decimal_exponent) % 10)
    while form != GENERAL and basic.string_end < end:
        _append(basic, _SPACE)


@kernel
def _append_decimal(basic: Basic, value: float, form: int, precision: int) -> None:
    """Append a number. `precision` counts decimal places if FIXED, and otherwise digits."""
    if value < 0:
        _append(basic, _MINUS)
    fixed_point, decimal_exponent, digits, form = _round_to_digits(
        basic, abs(value), form, precision
    )
    before_point = 1
    if form != EXPONENTIAL and 0 <= decimal_exponent < digits:
        before_point, decimal_exponent = decimal_exponent + 1, 0
    elif decimal_exponent < 0 and (form == FIXED or (form == GENERAL and decimal_exponent == -1)):
        for place in range(1 - decimal_exponent):
            _append(basic, _POINT if place == 1 else _ZERO)
        before_point = decimal_exponent = 0
    for place in range(1, digits + 1):
        _append(basic, _ZERO + (fixed_point >> _FRACTION_BITS))
        fixed_point = 10 * (fixed_point & (1 << _FRACTION_BITS) - 1)
        if place == before_point:
            _append(basic, _POINT)
    if form == GENERAL:
        _strip_trailing_zeros(basic)
    if decimal_exponent or form == EXPONENTIAL:
        _append_exponent(basic, decimal_exponent, form)


@kernel
def format_number(basic: Basic, style: int, print_format: int) -> None:
    """Replace the number on top of the stack by its text. `print_format` is a value of @%."""
    start = basic.string_end
    if style & HEXADECIMAL:
        _append_hexadecimal(basic, to_integer(basic) & 0xFFFF_FFFF)
    else:
        form, digits = print_format >> 16 & 0xFF, print_format >> 8 & 0xFF
        if form > FIXED:
            form = GENERAL
        if digits > _MAX_DIGITS or (digits == 0 and form != FIXED):
            digits = _MAX_DIGITS
        _append_decimal(basic, top_number(basic), form, digits)
    set_top(basic, float(basic.string_end - start), STRING)
