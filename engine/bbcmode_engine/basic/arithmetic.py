"""Numeric operators and functions, which act on the top of the value stack.

Each also counts, in `basic.work`, the steps that the ROM would take, from which the time follows.
"""

import math

from bbcmode_engine.basic.instructions import EQUAL, GREATER, INTEGER, LESS, REAL, STRING, Op
from bbcmode_engine.basic.stack import (
    pop,
    push,
    set_top,
    top_kind,
    top_value,
    touch_stack,
    wrap_int32,
)
from bbcmode_engine.basic.state import (
    ANGLE_REDUCED,
    FLOATED,
    PRODUCT,
    PRODUCT_BIT,
    QUOTIENT,
    REAL_STACKED,
    ROOT,
    SERIES_TERM,
    STRING_BYTE,
    SUM,
    Basic,
)
from bbcmode_engine.basic.workspace import RANDOM_REGISTER, RANDOM_REGISTER_BYTES, peek, poke
from bbcmode_engine.beeb import functions, real, rnd
from bbcmode_engine.beeb.errors import Fault, MachineError
from bbcmode_engine.jit import inlined_kernel, kernel

REAL_FUNCTIONS = (
    Op.SQR, Op.SIN, Op.COS, Op.TAN, Op.ASN, Op.ACS, Op.ATN, Op.EXP, Op.LN, Op.LOG, Op.DEG, Op.RAD,
)  # fmt: skip
INTEGER_OPERATORS = Op.DIV, Op.MOD, Op.AND, Op.OR, Op.EOR
OTHER_OPS = Op.CHECK_NUMBER, Op.NEGATE, Op.POWER, Op.NOT, Op.ABS, Op.SGN, Op.INT, Op.RND

_SEEDED_TOP_BYTE = 0x40 << 32  # RND(-n) leaves this in its register, where it has no effect.
# Figures for the cost of the ROM's routines.
_TYPICAL_SET_BITS = 16  # in a mantissa, each of which costs an addition in a product
_SINE_TERMS, _ARCTANGENT_TERMS, _EXP_TERMS, _LN_TERMS = 6, 9, 7, 8  # in each one's series
_SERIES_RANGE = 2**14  # ATN needs no series for an argument above this, or below its inverse.
_MAX_EXP_ARGUMENT = 90
_MAX_MULTIPLIED_POWER = 64  # `^` uses LN and EXP for a whole power from this upwards.


@inlined_kernel
def top_number(basic: Basic) -> float:
    """Return the top value, or raise "Type mismatch" if it is a string."""
    if top_kind(basic) == STRING:
        raise MachineError(Fault.TYPE_MISMATCH)
    return top_value(basic)


@inlined_kernel
def to_integer(basic: Basic) -> int:
    """Truncate the top value to an integer, and return it."""
    value = top_number(basic)
    if top_kind(basic) == REAL:
        basic.work[FLOATED] += 1
        set_top(basic, float(real.truncate(value)), INTEGER)
    return int(top_value(basic))


@inlined_kernel
def to_real(basic: Basic) -> None:
    basic.work[FLOATED] += top_kind(basic) == INTEGER
    set_top(basic, top_number(basic), REAL)


@inlined_kernel
def to_factor(basic: Basic) -> None:
    """Prepare the top value for multiplying: an integer of over 16 bits becomes a real."""
    if not -0x8000 <= top_number(basic) < 0x8000:
        to_real(basic)


@inlined_kernel
def _both_integers(basic: Basic, right_kind: int) -> bool:
    """Return whether two numeric operands are integers. The right one is already popped.

    If only one is an integer, it is converted, and BASIC's stack needs room for a real.
    """
    left_kind = top_kind(basic)
    if left_kind == STRING or right_kind == STRING:
        raise MachineError(Fault.TYPE_MISMATCH)
    if left_kind != right_kind:
        basic.work[FLOATED] += 1
        touch_stack(basic, basic.stack_pointers[basic.top - 1] - REAL)
    return left_kind == INTEGER and right_kind == INTEGER


@inlined_kernel
def add(basic: Basic, sign: int) -> None:
    """Add the top two values, or subtract if `sign` is -1. Strings are joined."""
    kind, right = top_kind(basic), pop(basic)
    left = top_value(basic)
    if kind == STRING and top_kind(basic) == STRING:
        if left + right > 255:
            raise MachineError(Fault.STRING_TOO_LONG)
        basic.work[STRING_BYTE] += int(left + right)
        set_top(basic, left + right, STRING)
    elif _both_integers(basic, kind):
        set_top(basic, wrap_int32(int(left + sign * right)), INTEGER)
    else:
        basic.work[REAL_STACKED] += 1
        basic.work[SUM] += left * right != 0
        set_top(basic, real.add(left, sign * right), REAL)


@inlined_kernel
def _count_set_bits(word: int) -> int:
    """Return the number of ones in a 32-bit word."""
    word -= word >> 1 & 0x5555_5555
    word = (word & 0x3333_3333) + (word >> 2 & 0x3333_3333)
    return (word + (word >> 4) & 0x0F0F_0F0F) * 0x0101_0101 >> 24 & 0xFF


@inlined_kernel
def multiply(basic: Basic) -> None:
    to_factor(basic)
    kind, right = top_kind(basic), pop(basic)
    left = top_value(basic)
    if _both_integers(basic, kind):
        set_top(basic, left * right + 0.0, INTEGER)  # Adding 0.0 turns -0.0 into 0.0.
        return
    if top_kind(basic) == INTEGER:
        left, right = right, left  # BASIC does this too, and it affects the rounding.
    basic.work[REAL_STACKED] += 1
    if left and right:
        basic.work[PRODUCT] += 1
        basic.work[PRODUCT_BIT] += _count_set_bits(real.mantissa_of(right))
    set_top(basic, real.multiply(left, right), REAL)


@inlined_kernel
def divide(basic: Basic) -> None:
    to_real(basic)
    right = pop(basic)
    basic.work[QUOTIENT] += top_value(basic) != 0
    set_top(basic, real.divide(top_value(basic), right), REAL)


@kernel
def _compare_strings(basic: Basic, left: int, right: int) -> float:
    """Remove two strings, given their lengths. Return a number signed like left minus right."""
    basic.string_end -= left + right
    for index in range(basic.string_end, basic.string_end + min(left, right)):
        if basic.string_stack[index] != basic.string_stack[index + left]:
            return float(basic.string_stack[index]) - float(basic.string_stack[index + left])
    return left - right


@inlined_kernel
def compare(basic: Basic, outcomes: int) -> None:
    """Compare the top two values. `outcomes` has the flags for which the result is TRUE."""
    kind, right = top_kind(basic), pop(basic)
    order = top_value(basic) - right
    if kind == STRING and top_kind(basic) == STRING:
        order = _compare_strings(basic, int(top_value(basic)), int(right))
    elif not _both_integers(basic, kind):
        basic.work[REAL_STACKED] += 1
    if order < 0:
        outcome = LESS
    elif order > 0:
        outcome = GREATER
    else:
        outcome = EQUAL
    set_top(basic, -1.0 if outcomes & outcome else 0.0, INTEGER)


@kernel
def _integer_operation(op: int, left: int, right: int) -> int:
    """Apply AND, OR, EOR, DIV or MOD. Division truncates towards zero."""
    if op == Op.AND:
        return left & right
    if op == Op.OR:
        return left | right
    if op == Op.EOR:
        return left ^ right
    if right == 0:
        raise MachineError(Fault.DIVISION_BY_ZERO)
    quotient = int(left / right)
    return quotient if op == Op.DIV else left - quotient * right


@kernel
def _random(basic: Basic, has_argument: int) -> None:
    """Evaluate RND, or RND(n): a negative n seeds it, 0 repeats, and 1 gives a fraction."""
    highest = int(top_value(basic))
    register = peek(basic, RANDOM_REGISTER, RANDOM_REGISTER_BYTES)
    if not has_argument:
        register = rnd.next_register(register)
        push(basic, wrap_int32(register), INTEGER)
    elif highest < 0:
        register = _SEEDED_TOP_BYTE | highest & 0xFFFF_FFFF
    elif highest < 2:
        register = rnd.next_register(register) if highest else register
        set_top(basic, rnd.fraction_of(register), REAL)
    else:
        touch_stack(basic, basic.stack_pointers[basic.top - 1] - REAL)
        basic.work[PRODUCT] += 1
        basic.work[PRODUCT_BIT] += _TYPICAL_SET_BITS
        register = rnd.next_register(register)
        set_top(basic, float(rnd.scale_fraction(rnd.fraction_of(register), highest)), INTEGER)
    poke(basic, RANDOM_REGISTER, RANDOM_REGISTER_BYTES, register)


@kernel
def _sin_cos_or_tan(basic: Basic, op: int, angle: float) -> float:
    cache = basic.last_angle
    if angle != cache[0] or not angle:
        cache[1], cache[2] = functions.sin_cos(angle)
        cache[0] = angle
    sine, cosine = float(cache[1]), float(cache[2])
    basic.work[ANGLE_REDUCED] += abs(angle) > functions.PI / 4
    basic.work[SERIES_TERM] += (angle != 0) * _SINE_TERMS * (2 if op == Op.TAN else 1)
    # BASIC finds the smaller of the two by a series, and the larger from it by a square root.
    basic.work[ROOT] += op == Op.TAN or (op == Op.SIN) == (abs(sine) > abs(cosine))
    if op == Op.SIN:
        return sine
    if op == Op.COS:
        return cosine
    return real.divide(sine, cosine)


@kernel
def _terms_of_ln(value: float) -> int:
    """Return the cost of LN in series terms. It is small for a power of two."""
    return 1 if real.mantissa_of(value) == 2**31 else _LN_TERMS


@kernel
def _real_function(basic: Basic, op: int, value: float) -> float:
    """Apply one of `REAL_FUNCTIONS`."""
    if op == Op.SQR:
        basic.work[ROOT] += value != 0
        return functions.sqr(value)
    if op == Op.SIN or op == Op.COS or op == Op.TAN:
        return _sin_cos_or_tan(basic, op, value)
    if op == Op.ASN or op == Op.ACS:
        angle = functions.asn(value)
        return angle if op == Op.ASN else functions.complement(angle)
    if op == Op.ATN:
        needs_series = 1 / _SERIES_RANGE < abs(value) < _SERIES_RANGE
        basic.work[SERIES_TERM] += _ARCTANGENT_TERMS * needs_series + (abs(value) >= 1)
        return functions.atn(value)
    if op == Op.EXP:
        products = int(min(abs(value), _MAX_EXP_ARGUMENT))
        basic.work[SERIES_TERM] += _EXP_TERMS * (value % 1 != 0)
        basic.work[PRODUCT] += products
        basic.work[PRODUCT_BIT] += _TYPICAL_SET_BITS * products
        return functions.exp(value)
    if op == Op.LN or op == Op.LOG:
        basic.work[SERIES_TERM] += _terms_of_ln(value)
        value = functions.ln(value)
        return value if op == Op.LN else real.multiply(functions.LOG_E, value)
    return real.multiply(functions.RADIAN if op == Op.DEG else functions.DEGREE, value)


@kernel
def _power(basic: Basic) -> None:
    """Evaluate `^`. BASIC multiplies for a small whole power, and otherwise uses LN and EXP too."""
    exponent = pop(basic)
    base = top_value(basic)
    if exponent % 1 != 0 or abs(exponent) >= _MAX_MULTIPLIED_POWER:
        basic.work[SERIES_TERM] += _terms_of_ln(base) + (_EXP_TERMS + 2) * (base != 1)
        basic.work[PRODUCT] += 2
    if abs(exponent) < _MAX_MULTIPLIED_POWER:
        basic.work[PRODUCT] += int(abs(exponent))
    set_top(basic, functions.power(base, exponent), REAL)


@kernel
def execute_real_function(basic: Basic, op: int) -> None:
    """Execute one of `REAL_FUNCTIONS`."""
    set_top(basic, _real_function(basic, op, top_value(basic)), REAL)


@kernel
def execute_integer_operator(basic: Basic, op: int) -> None:
    """Execute one of `INTEGER_OPERATORS`."""
    right = int(pop(basic))
    set_top(basic, wrap_int32(_integer_operation(op, int(top_value(basic)), right)), INTEGER)


@kernel
def execute_numeric_op(basic: Basic, op: int, first: int) -> None:
    """Execute one of `OTHER_OPS`."""
    if op == Op.RND:
        _random(basic, first)
    elif op == Op.POWER:
        _power(basic)
    else:
        value, kind = top_number(basic), top_kind(basic)
        if op == Op.NEGATE or (op == Op.ABS and value < 0):
            set_top(basic, 0.0 - value if kind == REAL else wrap_int32(-int(value)), kind)
        elif op == Op.NOT:
            set_top(basic, -1 - value, INTEGER)
        elif op == Op.SGN:
            set_top(basic, math.copysign(1.0, value) if value else 0.0, INTEGER)
        elif op == Op.INT and kind == REAL:
            truncated = real.truncate(value)
            set_top(basic, float(truncated - 1 if truncated > value else truncated), INTEGER)
