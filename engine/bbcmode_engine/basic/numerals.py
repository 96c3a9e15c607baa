"""Numbers as PRINT and STR$ spell them, with the rounding of BASIC's 40-bit arithmetic."""

from bbcmode_engine.basic.arithmetic import numeric, to_integer
from bbcmode_engine.basic.instructions import HEXADECIMAL, STRING
from bbcmode_engine.basic.stack import put
from bbcmode_engine.basic.state import DECADE, DIGIT, Basic
from bbcmode_engine.beeb import literal, real
from bbcmode_engine.jit import kernel

GENERAL, EXPONENTIAL, FIXED = range(3)
_MOST_DIGITS = 10
_UNIT = 36  # the power of two at which digits are taken off a mantissa
_ZERO, _POINT, _MINUS, _E, _SPACE = b"0.-E "
_by_ten = kernel(literal.by_ten)


@kernel
def _add(basic: Basic, letter: int) -> None:
    basic.letters[basic.letters_used] = letter
    basic.letters_used += 1


@kernel
def _hexadecimal(basic: Basic, whole: int) -> None:
    for shift in range(28, -1, -4):
        if whole >> shift or not shift:
            digit = whole >> shift & 15
            _add(basic, _ZERO + digit + 7 * (digit > 9))


@kernel
def _from_one_to_ten(basic: Basic, size: float) -> tuple[int, int, int]:
    """A mantissa, its power of two, and the power of ten that was taken out."""
    mantissa, twos, tens = real.mantissa_of(size) << 8, real.exponent(size) - 40, 0
    while twos < -39 or twos > -_UNIT or mantissa >> -twos >= 10:
        upwards = twos < -39
        mantissa, twos = _by_ten(mantissa, twos, upwards)
        tens += -1 if upwards else 1
        basic.work[DECADE] += 1
    return mantissa, twos, tens


@kernel
def _rounded_up(mantissa: int, twos: int, digits: int) -> int:
    """With a half of the last digit added, in units."""
    half, its_twos = 5 << 37, -37
    for _ in range(digits):
        half, its_twos = _by_ten(half, its_twos, False)
    common = max(twos, its_twos)
    half = half >> common - its_twos if common - its_twos < 37 else 0
    return (mantissa >> common - twos) + half >> -_UNIT - common


@kernel
def _digits(basic: Basic, size: float, form: int, wanted: int) -> tuple[int, int, int, int]:
    """A mantissa in units, its power of ten, how many digits to show, and in which form."""
    if size == 0:
        return 0, 0, wanted + (form == FIXED), form
    mantissa, twos, tens = _from_one_to_ten(basic, size)
    while True:
        digits = wanted + tens + 1 if form == FIXED else wanted
        if digits > _MOST_DIGITS:
            digits, form = _MOST_DIGITS, GENERAL
        units = _rounded_up(mantissa, twos, digits) if digits >= 0 else 0
        basic.work[DIGIT] += max(digits, 0)
        if units >> _UNIT < 10:
            return (units, tens, digits, form) if digits > 0 else (0, 0, wanted + 1, form)
        mantissa, twos, tens = 1 << 39, -39, tens + 1


@kernel
def _decimal(basic: Basic, value: float, form: int, wanted: int) -> None:
    if value < 0:
        _add(basic, _MINUS)
    units, tens, digits, form = _digits(basic, abs(value), form, wanted)
    before_point = 1
    if form != EXPONENTIAL and 0 <= tens < digits:
        before_point, tens = tens + 1, 0
    elif tens < 0 and (form == FIXED or (form == GENERAL and tens == -1)):
        for place in range(1 - tens):
            _add(basic, _POINT if place == 1 else _ZERO)
        before_point = tens = 0
    for place in range(1, digits + 1):
        _add(basic, _ZERO + (units >> _UNIT))
        units = 10 * (units & (1 << _UNIT) - 1)
        if place == before_point:
            _add(basic, _POINT)
    if form == GENERAL:
        while basic.letters[basic.letters_used - 1] == _ZERO:
            basic.letters_used -= 1
        basic.letters_used -= basic.letters[basic.letters_used - 1] == _POINT
    if tens or form == EXPONENTIAL:
        end = basic.letters_used + 4
        _add(basic, _E)
        if tens < 0:
            _add(basic, _MINUS)
        if abs(tens) > 9:
            _add(basic, _ZERO + abs(tens) // 10)
        _add(basic, _ZERO + abs(tens) % 10)
        while form != GENERAL and basic.letters_used < end:
            _add(basic, _SPACE)


@kernel
def spell(basic: Basic, style: int, layout: int) -> None:
    """The top value becomes a string. `layout` is as in @%."""
    start = basic.letters_used
    if style & HEXADECIMAL:
        _hexadecimal(basic, to_integer(basic) & 0xFFFF_FFFF)
    else:
        form, digits = layout >> 16 & 0xFF, layout >> 8 & 0xFF
        form = form if form <= FIXED else GENERAL
        if digits > _MOST_DIGITS or (digits == 0 and form != FIXED):
            digits = _MOST_DIGITS
        _decimal(basic, numeric(basic), form, digits)
    put(basic, float(basic.letters_used - start), STRING)
