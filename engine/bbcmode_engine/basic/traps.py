"""The instructions that the kernel leaves to Python, such as DIM, EVAL and CALL.

A handler either supplies what was missing, so that the kernel can try again, or executes the
instruction and moves on.
"""

import itertools
import struct
from collections.abc import Callable
from typing import NamedTuple

from bbcmode_engine.basic import program_text, stack_image, workspace
from bbcmode_engine.basic.assembly import assemble
from bbcmode_engine.basic.control import push_return_frame
from bbcmode_engine.basic.data_files import execute_file_op
from bbcmode_engine.basic.devices import new_line, print_text, push_key
from bbcmode_engine.basic.expressions import kind_of
from bbcmode_engine.basic.instructions import (
    CELLS,
    EDITING_WORDS,
    EVAL_FRAME,
    FILE_WORDS,
    FOR_CALL,
    FOR_NEXT,
    INTEGER,
    MEMORY_BOUNDS,
    PROGRAM_END,
    Op,
)
from bbcmode_engine.basic.language import Language
from bbcmode_engine.basic.operands import pop_value, push_value
from bbcmode_engine.basic.stack import spill_top, update_watermark
from bbcmode_engine.basic.state import LINE_SEARCHED, STRING_BYTE
from bbcmode_engine.basic.text import Cursor, expand_keywords
from bbcmode_engine.beeb.cpu6502 import CARRY, NEGATIVE, ZERO
from bbcmode_engine.beeb.errors import Fault, MachineError, UnsupportedError
from bbcmode_engine.beeb.machine import SCREEN_END, Note, note
from bbcmode_engine.beeb.memory import ADDRESS_MASK, UNKNOWN, Memory
from bbcmode_engine.beeb.os.addresses import Entry

_EMPTY_CPU_STACK = 0xFF
_BYTES_PER_DIGIT_READ = 8  # VAL costs as much as copying this many bytes for each character.
_SAVED_PROGRAM_ADDRESSES = 0xFFFF_0000, 0xFFFF_8023  # added to PAGE, and to run it


class Instruction(NamedTuple):
    """An instruction's place in the code, and its operands."""

    pc: int
    first: int
    second: int
    third: int


def handle(language: Language, op: Op, instruction: Instruction) -> None:
    """Handle the instruction at which the kernel has stopped, which is not STATEMENT or END."""
    if op in _WITH_OWN_PC:
        _WITH_OWN_PC[op](language, instruction)
    else:
        _THEN_NEXT[op](language, instruction)
        language.basic.pc += CELLS


def _stack_pointer(language: Language) -> int:
    return int(language.basic.stack_pointers[language.basic.top])


def _name_at(language: Language, index: int) -> str:
    return next(itertools.islice(language.cache.code.names, index, None))


def _create_name(language: Language, index: int, value: bytes) -> None:
    language.heap.create(_name_at(language, index), index, value, _stack_pointer(language))


# Variables and memory.


def _create_variable(language: Language, instruction: Instruction) -> None:
    size = max(kind_of(_name_at(language, instruction.first)), INTEGER)
    _create_name(language, instruction.first, bytes(size))


def _missing_address(language: Language, instruction: Instruction) -> None:
    if instruction.second == FOR_NEXT:
        has_loop = language.workspace.raw[workspace.FOR_STACK_BYTES]
        raise MachineError(Fault.SYNTAX if has_loop else Fault.NO_FOR)
    if instruction.second == FOR_CALL:
        raise MachineError(Fault.NO_SUCH_VARIABLE)
    _create_variable(language, instruction)


def _first_call(language: Language, instruction: Instruction) -> None:
    """Record where a routine is defined, as BASIC does when it has searched for the DEF."""
    routine = language.cache.translation.routines.get(_name_at(language, instruction.first))
    if not routine:
        raise MachineError(Fault.NO_SUCH_ROUTINE)
    language.basic.work[LINE_SEARCHED] += routine.lines_before
    _create_name(language, instruction.first, routine.position.to_bytes(2, "little"))


def _dimension(language: Language, instruction: Instruction) -> None:
    """Create an array from its stacked bounds. With none, only check that it is new."""
    _, name, count, kind = instruction
    if language.basic.addresses[name]:
        raise MachineError(Fault.BAD_DIM)
    if count:
        bounds = [pop_value(language.basic) for _ in range(count)][::-1]
        _create_name(language, name, b"")
        language.heap.dimension(bounds, kind, _stack_pointer(language))


def _reserve(language: Language, instruction: Instruction) -> None:
    size = pop_value(language.basic) + 1
    if not 0 <= size <= ADDRESS_MASK:
        raise MachineError(Fault.BAD_DIM)
    start = language.heap.reserve(size, _stack_pointer(language), Fault.DIM_SPACE)
    push_value(language.basic, start)


def _clear(language: Language, instruction: Instruction) -> None:
    was_in_routine = bool(language.basic.frame) or language.has_lost_calls
    language.clear()
    language.has_lost_calls = was_in_routine


def _move_memory(language: Language, instruction: Instruction) -> None:
    """Set PAGE, LOMEM or HIMEM to the address on top of the stack."""
    bound = MEMORY_BOUNDS[instruction.first]
    address = pop_value(language.basic) & ADDRESS_MASK
    if not workspace.VARIABLE_PAGE <= address <= SCREEN_END:
        raise UnsupportedError(f"{bound} outside the RAM")
    if bound == "PAGE":
        language.workspace.raw[workspace.PAGE] = address >> 8
        language.follow_changes()
    elif bound == "HIMEM":
        language.abandon_calls()
        language.move_stack(address)
    else:
        language.heap.clear(address)
        Memory(language.basic).unwatch(
            max(address, workspace.BUFFERS[1] + 0x100), SCREEN_END, UNKNOWN
        )
    update_watermark(language.basic)


def _peek_at_stack(language: Language, instruction: Instruction) -> None:
    _expose_stack(language, address_slot=int(language.basic.top), kind=Note.PEEK)
    language.forget_stack_image()


def _poke_into_stack(language: Language, instruction: Instruction) -> None:
    _expose_stack(language, address_slot=int(language.basic.top) - 1, kind=Note.POKE)


def _expose_stack(language: Language, address_slot: int, kind: Note) -> None:
    basic = language.basic
    address = int(basic.values[address_slot])
    language.expose_stack(address_slot - 1)
    basic.is_stack_in_ram = True
    if not stack_image.is_emulated(basic, address_slot - 1, address, kind == Note.POKE):
        note(basic, kind.value, address)


# Code that is not translated yet.


def _fail(language: Language, instruction: Instruction) -> None:
    raise language.cache.code.faults[instruction.pc].with_traceback(None)


def _untranslated(language: Language, instruction: Instruction) -> None:
    language.cache.resolve_trap(instruction.first)


def _goto(language: Language, instruction: Instruction) -> None:
    language.cache.resolve_line(int(language.basic.values[language.basic.top]))


def _read(language: Language, instruction: Instruction) -> None:
    data_pointer = language.workspace.word(workspace.DATA_POINTER)
    language.cache.resolve_data(data_pointer, bool(instruction.first))


def _evaluate(language: Language, instruction: Instruction) -> None:
    """Execute EVAL, by calling the code for the string on top of the stack."""
    basic = language.basic
    text = pop_value(basic)
    target = language.cache.pc_of_expression(text)
    push_return_frame(basic, EVAL_FRAME, len(text) + 2)
    spill_top(basic)
    basic.cpu_stack_bytes += instruction.first
    basic.pc = target


# Programs, errors and tracing.


def _run(language: Language, instruction: Instruction) -> None:
    language.run()


def _chain(language: Language, instruction: Instruction) -> None:
    language.load(pop_value(language.basic))
    language.run()


def _edit(language: Language, instruction: Instruction) -> None:
    """Execute one of the prompt's commands that change or save the program."""
    basic, word = language.basic, EDITING_WORDS[instruction.first]
    if word == "LOAD":
        language.load(pop_value(basic))
    elif word == "SAVE":
        program_text.find_top(language.workspace)
        filing, page = language.system.filing, language.workspace.page
        high_bits, entry = (
            (0 if basic.bank else _SAVED_PROGRAM_ADDRESSES[0]),
            _SAVED_PROGRAM_ADDRESSES[1],
        )
        top = language.workspace.word(workspace.TOP)
        name = filing.name_in(pop_value(basic).partition("\r")[0])
        filing.save_memory(name, page, top, high_bits | page, high_bits | entry & ADDRESS_MASK)
    else:
        if word == "NEW":
            program_text.new_program(language.workspace)
        elif word == "OLD":
            program_text.restore_program(language.workspace)
        else:
            last = pop_value(basic)
            program_text.replace_lines(language.workspace, pop_value(basic), last)
        language.accept_program()
    basic.pc = language.cache.pc_at(PROGRAM_END)


def _on_error(language: Language, instruction: Instruction) -> None:
    language.workspace.set_word(workspace.ERROR_HANDLER, instruction.first)


def _report(language: Language, instruction: Instruction) -> None:
    new_line(language.basic)
    print_text(language.basic, expand_keywords(language.system.last_error.message))


def _set_trace(language: Language, instruction: Instruction) -> None:
    raw = language.workspace.raw
    raw[workspace.IS_TRACING] = 0xFF if instruction.first else 0
    if instruction.second:
        language.workspace.set_word(workspace.TRACE_LIMIT, pop_value(language.basic))
    elif instruction.first:
        raw[workspace.TRACE_LIMIT + 1] = 0xFF  # This is above every line number.
    language.follow_changes()


def _trace(language: Language, instruction: Instruction) -> None:
    basic, number = language.basic, instruction.first
    if number < 0:
        number = int(basic.lines[int(basic.values[basic.top]), 0])
    if number < language.workspace.word(workspace.TRACE_LIMIT):
        print_text(basic, f"[{number}] ")


# Input and files.


def _key(language: Language, instruction: Instruction) -> None:
    """Evaluate GET or INKEY while there is an *EXEC file, or when the kernel has found no key."""
    basic, keyboard = language.basic, language.system.input
    key = keyboard.inkey(pop_value(basic)) if instruction.second else keyboard.read_character()
    push_key(basic, key, instruction.first)


def _input(language: Language, instruction: Instruction) -> None:
    push_value(language.basic, language.input_items.next_item(*map(bool, instruction[1:])))


def _val(language: Language, instruction: Instruction) -> None:
    text = pop_value(language.basic)
    language.basic.work[STRING_BYTE] += _BYTES_PER_DIGIT_READ * len(text)
    push_value(language.basic, Cursor(text + "\r").signed_number())


def _file(language: Language, instruction: Instruction) -> None:
    execute_file_op(language.basic, language.system.filing, FILE_WORDS[instruction.first])


# The assembler, machine code and the OS. The interpreter runs a call once it has begun.


def _set_option(language: Language, instruction: Instruction) -> None:
    language.workspace.raw[workspace.ASSEMBLER_OPTION] = instruction.first


def _assemble(language: Language, instruction: Instruction) -> None:
    assemble(language.basic, language.cache.code.assembly[instruction.pc])


def begin_call(language: Language, address: int, depth: int = 0, flags: int = 0) -> None:
    """Call an address. The current statement has put `depth` bytes on the 6502's stack."""
    basic = language.basic
    language.expose_stack(int(basic.top))
    stack_register = _EMPTY_CPU_STACK - int(basic.cpu_stack_bytes) - depth
    language.system.begin_call(address, stack_register, flags)


def _call_oscli(language: Language, address: int) -> None:
    language.basic.x, language.basic.y = address & 0xFF, address >> 8
    begin_call(language, Entry.OSCLI)


def _command(language: Language, instruction: Instruction) -> None:
    _call_oscli(language, instruction.first)


def _oscli(language: Language, instruction: Instruction) -> None:
    command = pop_value(language.basic).encode("latin-1")
    Memory(language.basic).write(workspace.STRING_BUFFER, command + b"\r")
    _call_oscli(language, workspace.STRING_BUFFER)


def _machine_code(language: Language, instruction: Instruction) -> None:
    """Begin CALL or USR, with the registers and the carry from A%, X%, Y% and C%."""
    basic, raw = language.basic, language.workspace.raw
    _, is_usr, depth, count = instruction
    block = b""
    for _ in range(count):
        type_byte = stack_image.TYPE_BYTES[pop_value(basic)]
        block = struct.pack("<HB", pop_value(basic), type_byte) + block
    if not is_usr:
        spill_top(basic)
        Memory(basic).write(workspace.STRING_BUFFER, bytes([count]) + block)
    basic.a, basic.x, basic.y, carry = (raw[workspace.resident_address(name)] for name in "AXYC")
    # BASIC loads Y last, so the other two flags are Y's.
    flags = carry & CARRY | int(basic.y) & NEGATIVE | (0 if basic.y else ZERO)
    begin_call(language, pop_value(basic), depth, flags)


def finish_call(language: Language) -> None:
    """Complete the instruction whose call has returned. USR gives P, Y, X and A as one integer."""
    basic = language.basic
    op, is_usr = basic.code[basic.pc : basic.pc + 2].tolist()
    if op == Op.MACHINE_CODE and is_usr:
        registers = bytes([basic.a, basic.x, basic.y, basic.flags])
        push_value(basic, int.from_bytes(registers, "little", signed=True))
    basic.pc += CELLS


_Handler = Callable[[Language, Instruction], None]
# These leave the pc where it should be: on the same instruction, or wherever the run goes next.
_WITH_OWN_PC: dict[Op, _Handler] = {
    Op.ADDRESS: _missing_address, Op.SAVE: _create_variable, Op.FETCH: _peek_at_stack,
    Op.STORE: _poke_into_stack, Op.FAIL: _fail, Op.UNTRANSLATED: _untranslated, Op.GOTO: _goto,
    Op.READ: _read, Op.EVAL: _evaluate, Op.RUN: _run, Op.CHAIN: _chain, Op.EDIT: _edit,
    Op.COMMAND: _command, Op.OSCLI: _oscli, Op.MACHINE_CODE: _machine_code,
}  # fmt: skip
# After these, the run goes on to the next instruction.
_THEN_NEXT: dict[Op, _Handler] = {
    Op.CALL: _first_call, Op.DIM: _dimension, Op.RESERVE: _reserve, Op.CLEAR: _clear,
    Op.MOVE_MEMORY: _move_memory, Op.ON_ERROR: _on_error, Op.REPORT: _report,
    Op.SET_TRACE: _set_trace, Op.TRACE: _trace, Op.KEY: _key, Op.INPUT: _input, Op.VAL: _val,
    Op.FILE: _file, Op.SET_OPTION: _set_option, Op.ASSEMBLE: _assemble,
}  # fmt: skip
