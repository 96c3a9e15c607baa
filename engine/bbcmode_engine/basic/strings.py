"""String functions. As in BASIC II, only the low byte of a count or a position is used."""

from bbcmode_engine.basic.instructions import CELLS, INTEGER, STRING, Op
from bbcmode_engine.basic.numerals import format_number
from bbcmode_engine.basic.stack import move_string_bytes, pop, push, set_top, top_kind, top_value
from bbcmode_engine.basic.state import STRING_BYTE, Basic
from bbcmode_engine.basic.workspace import PRINT_FORMAT, peek
from bbcmode_engine.beeb.errors import Fault, MachineError
from bbcmode_engine.jit import kernel

OPS = (
    Op.TEXT, Op.CHECK_STRING, Op.LEN, Op.ASC, Op.CHR, Op.LEFT, Op.RIGHT, Op.MID, Op.INSTR,
    Op.STRING, Op.STR,
)  # fmt: skip


@kernel
def _substring(basic: Basic, skipped: int, wanted: int) -> None:
    """Cut the top string down to at most `wanted` characters, after the first `skipped`."""
    length = int(top_value(basic))
    start, kept = basic.string_end - length, max(min(wanted, length - skipped), 0)
    move_string_bytes(basic, start + skipped, start, kept)
    set_top(basic, float(kept), STRING)


@kernel
def _instr(basic: Basic, skipped: int) -> None:
    """Evaluate INSTR: find the top string in the one below, after `skipped` characters."""
    needle_length = int(pop(basic))
    length = int(top_value(basic))
    basic.string_end -= length + needle_length
    start = basic.string_end
    needle = start + length
    position = 0
    for offset in range(skipped, length - needle_length + 1):
        matched = 0
        while (
            matched < needle_length
            and basic.string_stack[start + offset + matched] == basic.string_stack[needle + matched]
        ):
            matched += 1
        basic.work[STRING_BYTE] += 3 + matched
        if matched == needle_length:
            position = offset + 1
            break
    set_top(basic, float(position & 0xFF), INTEGER)


@kernel
def _repeat(basic: Basic) -> None:
    """Evaluate STRING$: repeat the top string by the count below it."""
    length = int(pop(basic))
    start, total = basic.string_end - length, length * (int(top_value(basic)) & 0xFF)
    if total > 255:
        raise MachineError(Fault.STRING_TOO_LONG)
    # The copy overlaps its source, and so repeats it.
    move_string_bytes(basic, start, start + length, max(total - length, 0))
    basic.string_end = start + total
    set_top(basic, float(total), STRING)


@kernel
def _pop_byte(basic: Basic) -> int:
    return int(pop(basic)) & 0xFF


@kernel
def _left_right_or_mid(basic: Basic, op: int) -> None:
    wanted = _pop_byte(basic)
    skipped = 0
    if op == Op.MID:
        skipped = max(_pop_byte(basic) - 1, 0)
    elif op == Op.RIGHT:
        skipped = max(int(top_value(basic)) - wanted, 0)
    _substring(basic, skipped, wanted)


@kernel
def execute_string_op(basic: Basic, op: int, first: int) -> None:
    """Execute one of `OPS`."""
    if op == Op.TEXT:
        push(basic, float(first), STRING)
        for index in range(first):
            basic.string_stack[basic.string_end + index] = basic.code[basic.pc + CELLS + index]
        basic.string_end += first
        basic.work[STRING_BYTE] += first
        basic.pc += first
    elif op == Op.CHECK_STRING:
        if top_kind(basic) != STRING:
            raise MachineError(Fault.TYPE_MISMATCH)
    elif op == Op.LEN or op == Op.ASC:
        length = top_value(basic)
        basic.string_end -= int(length)
        character = float(basic.string_stack[basic.string_end]) if length else -1.0
        set_top(basic, length if op == Op.LEN else character, INTEGER)
    elif op == Op.CHR:
        basic.string_stack[basic.string_end] = int(top_value(basic)) & 0xFF
        basic.string_end += 1
        set_top(basic, 1.0, STRING)
    elif op == Op.LEFT or op == Op.RIGHT or op == Op.MID:
        _left_right_or_mid(basic, op)
    elif op == Op.INSTR:
        _instr(basic, max(_pop_byte(basic) - 1, 0) if first else 0)
    elif op == Op.STRING:
        _repeat(basic)
    else:  # Op.STR, which follows @% only if its top byte is set.
        print_format = peek(basic, PRINT_FORMAT, 4)
        format_number(basic, first, print_format if print_format >> 24 else 0)
