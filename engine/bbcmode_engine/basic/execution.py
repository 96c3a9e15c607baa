"""The loop that obeys a translated program."""

import numpy as np

from bbcmode_engine.basic import arithmetic, control, storage
from bbcmode_engine.basic.clock import now
from bbcmode_engine.basic.devices import use_device
from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.instructions import CELLS, INTEGER, Op
from bbcmode_engine.basic.stack import hold, pop, push
from bbcmode_engine.basic.state import BYTE_SKIPPED, CYCLE, MOST_TRANSCRIBED, NAME_PASSED, Basic
from bbcmode_engine.basic.strings import work_on_strings
from bbcmode_engine.beeb.real import float_of
from bbcmode_engine.jit import inlined_kernel, kernel

_BETWEEN_LOOKS = 32  # statements
_NOWHERE = 0xFC00  # takes what is written to a ROM or a chip


@kernel
def _must_stop(basic: Basic) -> bool:
    if now(basic) >= basic.last_cycle or basic.transcribed > MOST_TRANSCRIBED // 2:
        return True
    basic.next_look = basic.statements + _BETWEEN_LOOKS
    return False


@inlined_kernel
def _assign(basic: Basic, kind: int, is_indirect: int, keeps_address: int) -> None:
    address = int(basic.values[np.uint64(basic.top - 1)])
    if is_indirect and not storage.may_poke(basic, address):
        address = _NOWHERE
    storage.store(basic, address, kind, basic.below[np.uint64(basic.top - 2)])
    basic.top -= 1 - keeps_address


@kernel
def execute(basic: Basic, until: int) -> None:
    """Until so many statements have begun, or `basic.at` is an instruction for Python."""
    code = basic.code
    while True:
        at = basic.at
        op, first = code[np.uint64(at)], code[np.uint64(at + 1)]
        second, third = code[np.uint64(at + 2)], code[np.uint64(at + 3)]
        after = at + CELLS
        if op == Op.LOAD:
            address = basic.addresses[np.uint64(first)]
            if address == 0:
                raise BasicError("No such variable")
            basic.work[NAME_PASSED] += basic.names_before[np.uint64(first)]
            hold(basic)
            basic.top += 1
            storage.fetch(basic, address, second)
        elif op == Op.NUMBER:
            push(basic, float_of(first), second)
        elif op == Op.STATEMENT or op == Op.CHARGE:
            if op == Op.STATEMENT:
                is_due = basic.statements >= basic.next_look
                if basic.statements >= until or (is_due and _must_stop(basic)):
                    return
                basic.statements += 1
            basic.work[CYCLE] += first
            code[np.uint64(at + 3)] = third + 1
        elif op == Op.ADDRESS:
            address = basic.addresses[np.uint64(first)]
            if address == 0:
                return
            basic.work[NAME_PASSED] += basic.names_before[np.uint64(first)]
            push(basic, float(address), INTEGER)
        elif op == Op.STORE:
            _assign(basic, first, second, third)
        elif op == Op.ADD or op == Op.SUBTRACT:
            arithmetic.add(basic, 1 if op == Op.ADD else -1)
        elif op == Op.MULTIPLY:
            arithmetic.multiply(basic)
        elif op == Op.DIVIDE:
            arithmetic.divide(basic)
        elif op == Op.COMPARE:
            arithmetic.compare(basic, first)
        elif op == Op.TO_INTEGER:
            arithmetic.to_integer(basic)
        elif op == Op.TO_REAL:
            arithmetic.to_real(basic)
        elif op == Op.TO_FACTOR:
            arithmetic.to_factor(basic)
        elif op == Op.JUMP or op == Op.JUMP_UNLESS:
            if op == Op.JUMP or not pop(basic):
                basic.work[BYTE_SKIPPED] += second
                after = first
        elif op == Op.SAVE:
            address = basic.addresses[np.uint64(first)] if first >= 0 else int(pop(basic))
            if first >= 0 and not address:
                return
            basic.work[NAME_PASSED] += basic.names_before[np.uint64(max(first, 0))]
            control.save(basic, address, second, third)
        elif op == Op.ARGUMENT:
            basic.below[np.uint64(basic.top)] -= INTEGER
            hold(basic)
        elif op == Op.CALL:
            control.call(basic, second, third)
            if not basic.addresses[first]:
                return
            basic.work[NAME_PASSED] += basic.names_before[first]
        elif op == Op.ENTER:
            control.enter(basic, second, third)
            after = first
        elif op == Op.WITHIN:
            control.check_within(basic, first)
        elif op == Op.LEAVE:
            after = control.leave(basic, first)
        elif op <= Op.OFFSET:
            storage.locate(basic, op, first, second, third)
        elif op <= Op.RESUME:
            after = control.steer(basic, op, first, second)
            if after < 0:
                return
        elif op <= Op.RAD:
            arithmetic.calculate(basic, op, first)
        elif op <= Op.STR:
            work_on_strings(basic, op, first)
            after = basic.at + CELLS
        elif op >= Op.FAIL or not use_device(basic, op, first, second, third):
            return
        basic.at = after
