"""Functions of strings. Counts and positions are taken by their low byte."""

from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.instructions import CELLS, INTEGER, STRING, Op
from bbcmode_engine.basic.numerals import spell
from bbcmode_engine.basic.stack import move_letters, pop, push, put, top_kind, top_value
from bbcmode_engine.basic.state import LETTER, Basic
from bbcmode_engine.basic.storage import peek
from bbcmode_engine.jit import kernel

LAYOUT = 0x400  # the address of @%


@kernel
def _keep(basic: Basic, skipped: int, wanted: int) -> None:
    length = int(top_value(basic))
    start, kept = basic.letters_used - length, max(min(wanted, length - skipped), 0)
    move_letters(basic, start + skipped, start, kept)
    put(basic, float(kept), STRING)


@kernel
def _find(basic: Basic, skipped: int) -> None:
    needle = int(pop(basic))
    length = int(top_value(basic))
    basic.letters_used -= length + needle
    start, found = basic.letters_used, 0
    for at in range(skipped, length - needle + 1):
        same = 0
        while (
            same < needle
            and basic.letters[start + at + same] == basic.letters[start + length + same]
        ):
            same += 1
        basic.work[LETTER] += 3 + same
        if same == needle:
            found = at + 1
            break
    put(basic, float(found & 0xFF), INTEGER)


@kernel
def _repeat(basic: Basic) -> None:
    length = int(pop(basic))
    start, total = basic.letters_used - length, length * (int(top_value(basic)) & 0xFF)
    if total > 255:
        raise BasicError("String too long")
    move_letters(basic, start, start + length, max(total - length, 0))
    basic.letters_used = start + total
    put(basic, float(total), STRING)


@kernel
def _low_byte(basic: Basic) -> int:
    return int(pop(basic)) & 0xFF


@kernel
def work_on_strings(basic: Basic, op: int, first: int) -> None:
    if op == Op.TEXT:
        push(basic, float(first), STRING)
        for index in range(first):
            basic.letters[basic.letters_used + index] = basic.code[basic.at + CELLS + index]
        basic.letters_used += first
        basic.work[LETTER] += first
        basic.at += first
    elif op == Op.TEXTUAL:
        if top_kind(basic) != STRING:
            raise BasicError("Type mismatch")
    elif op == Op.LEN or op == Op.ASC:
        length = top_value(basic)
        basic.letters_used -= int(length)
        letter = float(basic.letters[basic.letters_used]) if length else -1.0
        put(basic, length if op == Op.LEN else letter, INTEGER)
    elif op == Op.CHR:
        basic.letters[basic.letters_used] = int(top_value(basic)) & 0xFF
        basic.letters_used += 1
        put(basic, 1.0, STRING)
    elif op <= Op.MID:
        wanted, skipped = _low_byte(basic), 0
        if op == Op.MID:
            skipped = max(_low_byte(basic) - 1, 0)
        elif op == Op.RIGHT:
            skipped = max(int(top_value(basic)) - wanted, 0)
        _keep(basic, skipped, wanted)
    elif op == Op.INSTR:
        _find(basic, max(_low_byte(basic) - 1, 0) if first else 0)
    elif op == Op.STRING:
        _repeat(basic)
    else:
        layout = peek(basic, LAYOUT, 4)
        spell(basic, first, layout if layout >> 24 else 0)
