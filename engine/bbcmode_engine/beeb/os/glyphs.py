"""The shapes of characters: in the ROM, or in RAM once a program has redefined them."""

import numpy as np

from bbcmode_engine.beeb.machine import FONT_ADDRESS, RAM_MASK, Machine, peek, reset_fonts
from bbcmode_engine.beeb.modes import PIXEL_MASKS, TELETEXT, TELETEXT_CODES
from bbcmode_engine.jit import kernel, rare_kernel

_SPACE, _DELETE = 32, 127
_GROUP_SIZE = 32  # characters, whose shapes fill one page
_ROM_FONT = FONT_ADDRESS - 8 * _SPACE  # where character 0 would be
# *FX 20 gives pages to the groups in this order. Characters 128 to 159 always have their own.
_GROUPS_TO_EXPLODE = 5, 6, 7, 1, 2, 3


@kernel
def _is_in_ram(machine: Machine, code: int) -> bool:
    return bool(machine.fonts_in_ram & 0x80 >> code // _GROUP_SIZE)


@kernel
def _ram_address(machine: Machine, code: int) -> int:
    """Return where a character's shape is kept once its group has been redefined."""
    page = int(np.int64(machine.font_pages[max(code // _GROUP_SIZE - 1, 0)]))
    return 256 * page + 8 * (code % _GROUP_SIZE) & RAM_MASK


@kernel
def _address(machine: Machine, code: int) -> int:
    return _ram_address(machine, code) if _is_in_ram(machine, code) else _ROM_FONT + 8 * code


@kernel
def glyph_row(machine: Machine, code: int, row: int) -> int:
    """Return one row of a character's 8 × 8 pattern, with its leftmost pixel in the top bit."""
    if code != _SPACE and not _is_in_ram(machine, code):
        machine.shows_the_font = True
    return peek(machine, _address(machine, code) + row)


@rare_kernel
def define_character(machine: Machine, code: int) -> None:
    """Redefine a character from the last eight parameters of VDU 23.

    The first time that one of a group of 32 is redefined, the whole group is copied from the ROM.
    """
    if not _is_in_ram(machine, code):
        first = code - code % _GROUP_SIZE
        for offset in range(8 * _GROUP_SIZE):
            rom_byte = machine.ram[_ROM_FONT + 8 * first + offset]
            machine.ram[_ram_address(machine, first) + offset] = rom_byte
        machine.fonts_in_ram |= 0x80 >> code // _GROUP_SIZE
    for row in range(8):
        machine.ram[_ram_address(machine, code) + row] = machine.queue[1 + row]


@rare_kernel
def explode_fonts(machine: Machine, page_count: int, first_page: int) -> int:
    """Give some groups of characters a page each, as *FX 20 does. Return the next free page."""
    reset_fonts(machine)
    used = min(page_count, len(_GROUPS_TO_EXPLODE))
    for index in range(used):
        machine.font_pages[_GROUPS_TO_EXPLODE[index] - 1] = first_page + index & 0xFF
    return first_page + used


@kernel
def _row_on_screen(machine: Machine, row: int) -> int:
    """Return one row of the pattern at the text cursor, where the background counts as 0."""
    pattern = 0
    for byte in range(machine.bits):
        address = machine.text_address + 8 * byte + row & RAM_MASK
        ink = peek(machine, address) ^ machine.text_background
        for pixel in range(1 << machine.byte_shift):
            pattern = pattern << 1 | int(ink & PIXEL_MASKS[machine.bits, pixel] != 0)
    return pattern


@rare_kernel
def character_at_cursor(machine: Machine) -> int:
    """Return the first character whose shape is at the text cursor, or 0 if there is none."""
    if machine.mode == TELETEXT:
        stored = peek(machine, machine.text_address & RAM_MASK)
        for code in range(256):
            if TELETEXT_CODES[code] == stored:
                return code
    for code in range(_SPACE, 256):
        address, row = _address(machine, code), 0
        while row < 8 and peek(machine, address + row) == _row_on_screen(machine, row):
            row += 1
        if row == 8 and code != _DELETE:
            return code
    return 0
