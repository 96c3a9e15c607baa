"""Puts memory in the state in which a Model B's OS leaves it when it is switched on."""

from bbcmode_engine.beeb.computer import Computer
from bbcmode_engine.beeb.cpu6502 import BREAK_VECTOR
from bbcmode_engine.beeb.font import FONT
from bbcmode_engine.beeb.machine import FONT_ADDRESS, SECOND_PROCESSOR, switch_on
from bbcmode_engine.beeb.memory import FONT as IN_FONT
from bbcmode_engine.beeb.memory import (
    LANGUAGE_STATE,
    READ_ONLY,
    UNEMULATED,
    UNKNOWN,
    VECTOR,
    Memory,
)
from bbcmode_engine.beeb.modes import TELETEXT
from bbcmode_engine.beeb.os.addresses import (
    BREAK_ROUTINE,
    DEFAULTS,
    ERROR_BLOCK,
    ESCAPE_FLAG,
    FILING_WORKSPACE,
    RESET_ROUTINE,
    SOFT_KEYS,
    Vector,
)
from bbcmode_engine.beeb.os.key_buffer import SOFT_KEY_COUNT
from bbcmode_engine.record import Bytes

DISC_HIGH_WATER_MARK, TAPE_HIGH_WATER_MARK, SECOND_PROCESSOR_PAGE = 0x1900, 0xE00, 0x800

# The values that OSBYTE 166 to 255 read after switching on, by the call's number. The rest are 0.
_FIRST_VALUES = {
    166: 0x90, 167: 0x01, 168: 0x9F, 169: 0x0D, 170: 0xA1, 171: 0x02, 172: 0x2B, 173: 0xF0,
    175: 3, 181: 1, 184: 0x4B, 187: 15, 188: 4, 189: 4, 191: 0xFF, 192: 0x56, 193: 25, 194: 25,
    195: 25, 196: 50, 197: 8, 202: 0x20, 203: 9, 209: 0x50, 211: 3, 212: 0x90, 213: 100, 214: 6,
    215: 0x81, 219: 9, 220: 27, 221: 1, 222: 0xD0, 223: 0xE0, 224: 0xF0, 225: 1, 226: 0x80,
    227: 0x90, 231: 0xFF, 232: 0xFF, 233: 0xFF, 242: 0x64, 243: 5, 245: 1, 246: 10, 252: 15,
    253: 1, 254: 0x80, 255: 0xFF,
}  # fmt: skip
_VARIABLE_ORIGIN = 0x190
_EMPTY_KEY_BUFFER = 0xFF
_RESET_VECTOR = 0xFFFC
_SECOND_PROCESSOR_FLAG = 0x27A

# Ranges of addresses, from the first to just past the last.
_ROMS = 0x8000, 0x10000
_CHIPS = 0xFC00, 0xFF00
_SECOND_PROCESSOR_FREE_RAM = 0xC000, 0xF800
# The OS's and the filing system's workspace, apart from what is emulated.
_NOT_EMULATED = (
    (0xA0, 0xD0), (0xD1, 0xD2), (0xD4, 0xD8), (0xDA, 0xF2), (0xF4, 0xFD),
    (0x240, 0x241),  # a count of frames
    (0x248, 0x24A),  # copies of the video ULA's registers
    (0x251, 0x252),  # the time to the next flash
    (0x283, 0x284),  # which of the clock's two copies is current
    (0x292, 0x2BF), (0x2CA, 0x2D8), (0x2D9, 0x2E1), (0x2E2, 0x300),
    (0x31A, 0x31B), (0x328, 0x34C), (0x35D, 0x360), (0x364, 0x367), (0x37F, 0x380),
    (0x800, 0x900),  # the sound queues and the envelopes
)  # fmt: skip
# These have their real values, but the VDU driver does not follow a change to them.
_NOT_FOLLOWED = (0x34C, 0x350), (0x352, 0x354), (0x355, 0x357), (0x360, 0x364), (0x36F, 0x37F)


def start_computer(
    computer: Computer, high_water_mark: int, has_second_processor: bool, font: Bytes = FONT
) -> None:
    """Switch on a zeroed computer. `high_water_mark` is the address where a language may start."""
    switch_on(computer, TELETEXT, font)
    host = Memory(computer, bank=0)
    for call, value in _FIRST_VALUES.items():
        host.raw[_VARIABLE_ORIGIN + call] = value
    host.raw[SOFT_KEYS : SOFT_KEYS + 256] = bytes([SOFT_KEY_COUNT]) * 256
    computer.key_buffer_start = computer.key_buffer_end = _EMPTY_KEY_BUFFER
    computer.first_free_page = computer.high_water_page = high_water_mark >> 8

    for start, end in _NOT_EMULATED:
        host.watch(start, end, UNKNOWN | UNEMULATED)
    for start, end in _NOT_FOLLOWED:
        host.watch(start, end, UNEMULATED)
    if high_water_mark != TAPE_HIGH_WATER_MARK:
        host.watch(*FILING_WORKSPACE, UNKNOWN)
    host.watch(*_CHIPS, UNEMULATED)
    host.watch(FONT_ADDRESS, FONT_ADDRESS + len(font), IN_FONT)
    _start_processor(host)

    if has_second_processor:
        computer.bank = SECOND_PROCESSOR
        host.raw[_SECOND_PROCESSOR_FLAG] = 0xFF
        parasite = Memory(computer)
        _start_processor(parasite)
        parasite.unwatch(*_SECOND_PROCESSOR_FREE_RAM, READ_ONLY | UNKNOWN)
        # The OS's routines keep their addresses, which are RAM here. A write to one gives a note.
        for address in BREAK_ROUTINE, *DEFAULTS.values():
            parasite.watch(address, address + 1, READ_ONLY | UNEMULATED)


def _start_processor(memory: Memory) -> None:
    """Set up what both processors have: vectors, a stack whose contents are unknown, and ROMs."""
    words: dict[int, int] = {_RESET_VECTOR: RESET_ROUTINE, BREAK_VECTOR: BREAK_ROUTINE}
    words.update(DEFAULTS.items())
    for address, value in words.items():
        memory.raw[address : address + 2] = value.to_bytes(2, "little")
    memory.watch(min(Vector), max(Vector) + 2, VECTOR)
    memory.watch(ESCAPE_FLAG, ESCAPE_FLAG + 1, LANGUAGE_STATE)
    memory.watch(0x100, 0x200, UNKNOWN)
    memory.watch(*_ROMS, READ_ONLY | UNKNOWN)
    memory.unwatch(ERROR_BLOCK, ERROR_BLOCK + 256, UNKNOWN)
    memory.unwatch(_RESET_VECTOR, _ROMS[1], UNKNOWN)
