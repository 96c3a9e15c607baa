"""The virtual machine's main loop."""

import numpy as np

from bbcmode_engine.basic import arithmetic, control, storage
from bbcmode_engine.basic.clock import now
from bbcmode_engine.basic.devices import execute_device_op
from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.instructions import CELLS, INTEGER, Op
from bbcmode_engine.basic.stack import pop, push, spill_top
from bbcmode_engine.basic.state import BYTE_SKIPPED, CYCLE, MAX_TRANSCRIPT_BYTES, NAME_PASSED, Basic
from bbcmode_engine.basic.strings import execute_string_op
from bbcmode_engine.beeb.real import float_of
from bbcmode_engine.jit import inlined_kernel, kernel

_STATEMENTS_PER_CLOCK_CHECK = 32
_DISCARD_ADDRESS = 0xFC00  # Writes to a ROM or a chip are sent here.


@kernel
def _must_stop(basic: Basic) -> bool:
    """Return whether time is up or the transcript needs emptying. If not, set the next check."""
    if now(basic) >= basic.cycle_limit or basic.transcript_length > MAX_TRANSCRIPT_BYTES // 2:
        return True
    basic.next_clock_check = basic.statements + _STATEMENTS_PER_CLOCK_CHECK
    return False


@inlined_kernel
def _assign(basic: Basic, kind: int, is_indirect: int, keeps_address: int) -> None:
    """Pop the top value, and store it at the address below it."""
    address = int(basic.values[np.uint64(basic.top - 1)])
    if is_indirect and not storage.may_poke(basic, address):
        address = _DISCARD_ADDRESS
    storage.store(basic, address, kind, basic.stack_pointers[np.uint64(basic.top - 2)])
    basic.top -= 1 - keeps_address


@kernel
def execute(basic: Basic, until: int) -> None:  # noqa: C901 (instruction dispatch)
    """Run until `until` statements have begun in all, or until Python is needed.

    On return, `basic.pc` is the instruction that has not been executed. The commonest instructions
    are handled here, and the rest by a kernel for each range of opcodes.
    """
    code = basic.code
    while True:
        pc = basic.pc
        op, first = code[np.uint64(pc)], code[np.uint64(pc + 1)]
        second, third = code[np.uint64(pc + 2)], code[np.uint64(pc + 3)]
        next_pc = pc + CELLS
        if op == Op.LOAD:
            address = basic.addresses[np.uint64(first)]
            if address == 0:
                raise BasicError("No such variable")
            basic.work[NAME_PASSED] += basic.names_before[np.uint64(first)]
            spill_top(basic)
            basic.top += 1
            storage.fetch(basic, address, second)
        elif op == Op.NUMBER:
            push(basic, float_of(first), second)
        elif op == Op.STATEMENT or op == Op.CHARGE:
            if op == Op.STATEMENT:
                is_due = basic.statements >= basic.next_clock_check
                if basic.statements >= until or (is_due and _must_stop(basic)):
                    return
                basic.statements += 1
            basic.work[CYCLE] += first
            code[np.uint64(pc + 3)] = third + 1
        elif op == Op.ADDRESS:
            address = basic.addresses[np.uint64(first)]
            if address == 0:
                return  # Python creates the variable.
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
                next_pc = first
        elif op == Op.SAVE:
            address = basic.addresses[np.uint64(first)] if first >= 0 else int(pop(basic))
            if first >= 0 and not address:
                return
            basic.work[NAME_PASSED] += basic.names_before[np.uint64(max(first, 0))]
            control.save(basic, address, second, third)
        elif op == Op.ARGUMENT:
            # BASIC stacks an argument's type with it, as an integer.
            basic.stack_pointers[np.uint64(basic.top)] -= INTEGER
            spill_top(basic)
        elif op == Op.CALL:
            control.call(basic, second, third)
            if not basic.addresses[first]:
                return
            basic.work[NAME_PASSED] += basic.names_before[first]
        elif op == Op.ENTER:
            control.enter(basic, second, third)
            next_pc = first
        elif op == Op.CHECK_FRAME:
            control.check_frame(basic, first)
        elif op == Op.LEAVE:
            next_pc = control.leave(basic, first)
        elif op <= Op.OFFSET:
            storage.execute_address_op(basic, op, first, second, third)
        elif op <= Op.RESUME:
            next_pc = control.execute_control_flow(basic, op, first, second)
            if next_pc < 0:
                return
        elif op <= Op.RAD:
            arithmetic.execute_numeric_op(basic, op, first)
        elif op <= Op.STR:
            execute_string_op(basic, op, first)
            next_pc = basic.pc + CELLS
        elif op >= Op.FAIL or not execute_device_op(basic, op, first, second, third):
            return
        basic.pc = next_pc
