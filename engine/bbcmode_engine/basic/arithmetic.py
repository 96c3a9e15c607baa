"""Operators and functions of numbers."""

from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.instructions import EQUAL, GREATER, INTEGER, LESS, REAL, STRING, Op
from bbcmode_engine.basic.stack import pop, push, put, reach, top_kind, top_value, wrapped
from bbcmode_engine.basic.state import (
    ANGLE_REDUCED,
    FLOATED,
    LETTER,
    PRODUCT,
    PRODUCT_BIT,
    QUOTIENT,
    REAL_STACKED,
    ROOT,
    SERIES_TERM,
    SUM,
    Basic,
)
from bbcmode_engine.beeb import functions, real, rnd
from bbcmode_engine.jit import inlined_kernel, kernel


@inlined_kernel
def numeric(basic: Basic) -> float:
    if top_kind(basic) == STRING:
        raise BasicError("Type mismatch")
    return top_value(basic)


@inlined_kernel
def to_integer(basic: Basic) -> int:
    value = numeric(basic)
    if top_kind(basic) == REAL:
        basic.work[FLOATED] += 1
        put(basic, float(real.truncate(value)), INTEGER)
    return int(top_value(basic))


@inlined_kernel
def to_real(basic: Basic) -> None:
    basic.work[FLOATED] += top_kind(basic) == INTEGER
    put(basic, numeric(basic), REAL)


@inlined_kernel
def to_factor(basic: Basic) -> None:
    """Only integers of 16 bits are multiplied as integers."""
    if not -0x8000 <= numeric(basic) < 0x8000:
        to_real(basic)


@inlined_kernel
def _are_whole(basic: Basic, right_kind: int) -> bool:
    """With the left operand on top. A real on the right takes an integer's place on the stack."""
    left_kind = top_kind(basic)
    if left_kind == STRING or right_kind == STRING:
        raise BasicError("Type mismatch")
    if left_kind != right_kind:
        basic.work[FLOATED] += 1
        reach(basic, basic.below[basic.top - 1] - REAL)
    return left_kind == INTEGER and right_kind == INTEGER


@inlined_kernel
def add(basic: Basic, sign: int) -> None:
    kind, right = top_kind(basic), pop(basic)
    left = top_value(basic)
    if kind == STRING and top_kind(basic) == STRING:
        if left + right > 255:
            raise BasicError("String too long")
        basic.work[LETTER] += int(left + right)
        put(basic, left + right, STRING)
    elif _are_whole(basic, kind):
        put(basic, wrapped(int(left + sign * right)), INTEGER)
    else:
        basic.work[REAL_STACKED] += 1
        basic.work[SUM] += left * right != 0
        put(basic, real.add(left, sign * right), REAL)


@inlined_kernel
def _ones(word: int) -> int:
    word -= word >> 1 & 0x5555_5555
    word = (word & 0x3333_3333) + (word >> 2 & 0x3333_3333)
    return (word + (word >> 4) & 0x0F0F_0F0F) * 0x0101_0101 >> 24 & 0xFF


@inlined_kernel
def multiply(basic: Basic) -> None:
    to_factor(basic)
    kind, right = top_kind(basic), pop(basic)
    left = top_value(basic)
    if _are_whole(basic, kind):
        put(basic, left * right + 0.0, INTEGER)
        return
    if top_kind(basic) == INTEGER:
        left, right = right, left
    basic.work[REAL_STACKED] += 1
    if left and right:
        basic.work[PRODUCT] += 1
        basic.work[PRODUCT_BIT] += _ones(real.mantissa_of(right))
    put(basic, real.multiply(left, right), REAL)


@inlined_kernel
def divide(basic: Basic) -> None:
    to_real(basic)
    right = pop(basic)
    basic.work[QUOTIENT] += top_value(basic) != 0
    put(basic, real.divide(top_value(basic), right), REAL)


@kernel
def _order_of_strings(basic: Basic, left: int, right: int) -> float:
    basic.letters_used -= left + right
    for at in range(basic.letters_used, basic.letters_used + min(left, right)):
        if basic.letters[at] != basic.letters[at + left]:
            return float(basic.letters[at]) - float(basic.letters[at + left])
    return left - right


@inlined_kernel
def compare(basic: Basic, outcomes: int) -> None:
    kind, right = top_kind(basic), pop(basic)
    order = top_value(basic) - right
    if kind == STRING and top_kind(basic) == STRING:
        order = _order_of_strings(basic, int(top_value(basic)), int(right))
    elif not _are_whole(basic, kind):
        basic.work[REAL_STACKED] += 1
    outcome = LESS if order < 0 else GREATER if order > 0 else EQUAL
    put(basic, -1.0 if outcomes & outcome else 0.0, INTEGER)


@kernel
def _of_two_integers(op: int, left: int, right: int) -> int:
    if op == Op.AND:
        return left & right
    if op == Op.OR:
        return left | right
    if op == Op.EOR:
        return left ^ right
    if right == 0:
        raise BasicError("Division by zero")
    quotient = int(left / right)
    return quotient if op == Op.DIV else left - quotient * right


@kernel
def _random(basic: Basic, has_argument: int) -> None:
    highest = int(top_value(basic))
    if not has_argument:
        rnd.rnd_fraction(basic)
        push(basic, wrapped(basic.random_register), INTEGER)
    elif highest < 0:
        basic.random_register = highest & 0xFFFF_FFFF
    elif highest < 2:
        put(basic, rnd.rnd_fraction(basic) if highest else rnd.last_fraction(basic), REAL)
    else:
        reach(basic, basic.below[basic.top - 1] - REAL)
        basic.work[PRODUCT] += 1
        basic.work[PRODUCT_BIT] += 16
        put(basic, float(rnd.rnd_integer(basic, highest)), INTEGER)


@kernel
def _circular(basic: Basic, op: int, angle: float) -> float:
    known = basic.last_angle
    if angle != known[0] or not angle:
        known[1], known[2] = functions.sin_cos(angle)
        known[0] = angle
    sine, cosine = float(known[1]), float(known[2])
    basic.work[ANGLE_REDUCED] += abs(angle) > functions.PI / 4
    basic.work[SERIES_TERM] += (angle != 0) * (12 if op == Op.TAN else 6)
    basic.work[ROOT] += op == Op.TAN or (op == Op.SIN) == (abs(sine) > abs(cosine))
    return sine if op == Op.SIN else cosine if op == Op.COS else real.divide(sine, cosine)


@kernel
def _terms_of_ln(value: float) -> int:
    return 1 if real.mantissa_of(value) == 2**31 else 8


@kernel
def _of_a_real(basic: Basic, op: int, value: float) -> float:
    if op == Op.SQR:
        basic.work[ROOT] += value != 0
        return functions.sqr(value)
    if op <= Op.TAN:
        return _circular(basic, op, value)
    if op == Op.ASN or op == Op.ACS:
        angle = functions.asn(value)
        return angle if op == Op.ASN else functions.complement(angle)
    if op == Op.ATN:
        basic.work[SERIES_TERM] += 9 * (2**-14 < abs(value) < 2**14) + (abs(value) >= 1)
        return functions.atn(value)
    if op == Op.EXP:
        basic.work[SERIES_TERM] += 7 * (value % 1 != 0)
        basic.work[PRODUCT] += int(min(abs(value), 90))
        basic.work[PRODUCT_BIT] += 16 * int(min(abs(value), 90))
        return functions.exp(value)
    if op == Op.LN or op == Op.LOG:
        basic.work[SERIES_TERM] += _terms_of_ln(value)
        value = functions.ln(value)
        return value if op == Op.LN else real.multiply(functions.LOG_E, value)
    return real.multiply(functions.RADIAN if op == Op.DEG else functions.DEGREE, value)


@kernel
def calculate(basic: Basic, op: int, first: int) -> None:
    if op >= Op.SQR:
        put(basic, _of_a_real(basic, op, top_value(basic)), REAL)
    elif op == Op.RND:
        _random(basic, first)
    elif op == Op.POWER:
        index = pop(basic)
        if index % 1 != 0 or abs(index) >= 64:
            basic.work[SERIES_TERM] += _terms_of_ln(top_value(basic)) + 9 * (top_value(basic) != 1)
            basic.work[PRODUCT] += 2
        basic.work[PRODUCT] += int(abs(index)) if abs(index) < 64 else 0
        put(basic, functions.power(top_value(basic), index), REAL)
    elif Op.DIV <= op <= Op.EOR:
        right = int(pop(basic))
        put(basic, wrapped(_of_two_integers(op, int(top_value(basic)), right)), INTEGER)
    else:
        value, kind = numeric(basic), top_kind(basic)
        if op == Op.NEGATE or (op == Op.ABS and value < 0):
            put(basic, 0.0 - value if kind == REAL else wrapped(-int(value)), kind)
        elif op == Op.NOT:
            put(basic, -1 - value, INTEGER)
        elif op == Op.SGN:
            put(basic, 1.0 if value > 0 else -1.0 if value < 0 else 0.0, INTEGER)
        elif op == Op.INT and kind == REAL:
            whole = real.truncate(value)
            put(basic, float(whole - (whole > value)), INTEGER)
