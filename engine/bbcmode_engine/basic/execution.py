"""The virtual machine's main loop."""

from enum import IntEnum, auto

import numpy as np

from bbcmode_engine.basic import arithmetic, control, devices, storage, strings
from bbcmode_engine.basic.instructions import CELLS, INTEGER, STRING, Op
from bbcmode_engine.basic.stack import pop, push, spill_top, top_value
from bbcmode_engine.basic.state import BYTE_SKIPPED, CYCLE, NAME_PASSED, Basic
from bbcmode_engine.basic.workspace import ASSEMBLER_OPTION, P_ADDRESS, REPORTS_ERRORS, peek
from bbcmode_engine.beeb.clock import now
from bbcmode_engine.beeb.errors import Fault, MachineError
from bbcmode_engine.beeb.real import float_of
from bbcmode_engine.jit import inlined_kernel, kernel, rare_kernel

_STATEMENTS_PER_CLOCK_CHECK = 32


class _Handler(IntEnum):
    """What executes an instruction that the main loop does not."""

    PYTHON = 0
    STORAGE = auto()
    CONTROL = auto()
    REAL_FUNCTION = auto()
    INTEGER_OPERATOR = auto()
    NUMERIC = auto()
    STRING = auto()
    OUTPUT = auto()
    DEVICE = auto()


_HANDLERS = np.full(max(Op) + 1, _Handler.PYTHON, np.int64)  # by opcode
for _handler, _ops in {
    _Handler.STORAGE: storage.OPS,
    _Handler.CONTROL: control.OPS,
    _Handler.REAL_FUNCTION: arithmetic.REAL_FUNCTIONS,
    _Handler.INTEGER_OPERATOR: arithmetic.INTEGER_OPERATORS,
    _Handler.NUMERIC: arithmetic.OTHER_OPS,
    _Handler.STRING: strings.OPS,
    _Handler.OUTPUT: devices.OUTPUT_OPS,
    _Handler.DEVICE: devices.OTHER_OPS,
}.items():
    _HANDLERS[list(_ops)] = _handler


@kernel
def _must_stop(basic: Basic) -> bool:
    """Return whether time is up or Python is needed. If not, set the next check."""
    if basic.needs_attention or now(basic) >= basic.cycle_limit:
        return True
    basic.steps_to_check = _STATEMENTS_PER_CLOCK_CHECK
    return False


@rare_kernel
def _load_missing(basic: Basic, kind: int) -> None:
    """Push the value of a variable that does not exist. In the assembler's first pass, it is P%."""
    if peek(basic, ASSEMBLER_OPTION, 1) & REPORTS_ERRORS:
        raise MachineError(Fault.NO_SUCH_VARIABLE)
    if kind == STRING:
        raise MachineError(Fault.TYPE_MISMATCH)
    push(basic, float(peek(basic, P_ADDRESS, 2)), kind)


@inlined_kernel
def _execute_other(basic: Basic, op: int, first: int, second: int, third: int) -> int:
    """Execute one of the less common instructions, and return the next pc or FOR_PYTHON."""
    handler = _HANDLERS[np.uint64(op)]
    if handler == _Handler.CONTROL:
        return control.execute_control_flow(basic, op, first, second)
    if handler == _Handler.STORAGE:
        storage.execute_address_op(basic, op, first, second, third)
    elif handler == _Handler.REAL_FUNCTION:
        arithmetic.execute_real_function(basic, op)
    elif handler == _Handler.INTEGER_OPERATOR:
        arithmetic.execute_integer_operator(basic, op)
    elif handler == _Handler.NUMERIC:
        arithmetic.execute_numeric_op(basic, op, first)
    elif handler == _Handler.STRING:
        strings.execute_string_op(basic, op, first)
    elif handler == _Handler.OUTPUT:
        devices.execute_output_op(basic, op, first, second, third)
    elif handler == _Handler.PYTHON or not devices.execute_device_op(basic, op, first, second):
        return control.FOR_PYTHON
    return basic.pc + CELLS


@kernel
def execute(basic: Basic, until: int) -> None:  # noqa: C901 (instruction dispatch)
    """Run until `until` steps have begun in all, or until Python is needed.

    On return, `basic.pc` is the instruction that has not been executed.
    """
    code = basic.code
    while True:
        pc = basic.pc
        op, first = code[np.uint64(pc)], code[np.uint64(pc + 1)]
        second, third = code[np.uint64(pc + 2)], code[np.uint64(pc + 3)]
        next_pc = pc + CELLS
        if op == Op.LOAD:
            address = basic.addresses[np.uint64(first)]
            if address:
                basic.work[NAME_PASSED] += basic.names_before[np.uint64(first)]
                spill_top(basic)
                basic.top += 1
                storage.fetch(basic, address, second)
            else:
                _load_missing(basic, second)
        elif op == Op.NUMBER:
            push(basic, float_of(first), second)
        elif op == Op.STATEMENT or op == Op.CHARGE:
            if op == Op.STATEMENT:
                if basic.steps >= until or (basic.steps_to_check <= 0 and _must_stop(basic)):
                    return
                basic.steps += 1
                basic.steps_to_check -= 1
                basic.statement_pc = pc
            basic.work[CYCLE] += first
            code[np.uint64(pc + 3)] = third + 1
        elif op == Op.ADDRESS:
            address = basic.addresses[np.uint64(first)]
            if address == 0:
                return  # Python creates the variable.
            basic.work[NAME_PASSED] += basic.names_before[np.uint64(first)]
            push(basic, float(address), INTEGER)
        elif op == Op.STORE:
            if not second:
                address = int(basic.values[np.uint64(basic.top - 1)])
                storage.store(basic, address, first, basic.stack_pointers[np.uint64(basic.top - 2)])
            elif not storage.store_indirect(basic, first):
                return
            basic.top -= 1 - third
        elif op == Op.FETCH:
            if not second:
                storage.fetch(basic, int(top_value(basic)), first)
            elif not storage.fetch_indirect(basic, first):
                return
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
        else:
            next_pc = _execute_other(basic, op, first, second, third)
            if next_pc == control.FOR_PYTHON:
                return
        basic.pc = next_pc
