"""Random VDU streams, on the ROMs and in the engine.

A case is a list of pieces in hexadecimal. After each piece, POINT is asked about the place that
its last four bytes spell.
"""

import hashlib
import random
import struct
from typing import NamedTuple

import bbcmode
from bbcmode_engine.beeb.modes import MODES, TELETEXT
from tools.rom.machine import RealMachine

_BUFFER, _MODE, _PALETTE = 0x2000, 0x355, 0x36F
_LENGTH, _FOUND = 0x70, 0x72
# How often each comes. 32 stands for some text, and 10 for any move of the cursor.
_CODES = {16: 1, 18: 20, 19: 2, 20: 1, 22: 4, 24: 4, 25: 90, 26: 2, 29: 3}
_CODES |= {
    1: 1,
    4: 3,
    5: 5,
    10: 8,
    12: 1,
    13: 2,
    17: 5,
    21: 1,
    23: 3,
    28: 3,
    30: 1,
    31: 3,
    32: 20,
    127: 2,
}


class Outcome(NamedTuple):
    memory: bytes
    palette: list[int]
    points: list[int]

    def summary(self) -> list[object]:
        return [hashlib.sha256(self.memory).hexdigest(), self.palette, self.points]


def engine_outcome(case: list[str]) -> Outcome:
    screen, points = bbcmode.Screen(), []
    for piece in map(bytes.fromhex, case):
        screen.vdu(piece[:-4])
        points.append(screen.point(*struct.unpack("<2h", piece[-4:])))
    return Outcome(
        screen.memory,
        list(screen.palette)[: (screen.mode != TELETEXT) << MODES[screen.mode].bits],
        points,
    )


def rom_outcomes(cases: list[list[str]]) -> list[Outcome]:
    outcomes = []
    with RealMachine() as beeb:
        beeb.start(f"""
            IF GET$="M" THEN MODE 2:GOTO 10
            E%={_BUFFER}+(!{_LENGTH} AND &FFFF)-4
            FOR I%={_BUFFER} TO E%-1:VDU ?I%:NEXT
            ?{_FOUND}=POINT(!E%,E%!2):GOTO 10""")
        for case in cases:
            beeb.use_our_font()
            beeb.press("M")
            points = []
            for piece in map(bytes.fromhex, case):
                beeb.poke(_BUFFER, piece)
                beeb.poke(_LENGTH, struct.pack("<H", len(piece)))
                beeb.press(" ")
                found = int.from_bytes(beeb.peek(_FOUND, 1), signed=True)
                # With no graphics, POINT may read beyond the screen. Only "outside" is compared.
                points.append(min(found, 0) if beeb.peek(_MODE, 1)[0] in (3, 6, 7) else found)
            mode = MODES[beeb.peek(_MODE, 1)[0]]
            palette = list(beeb.peek(_PALETTE, 1 << mode.bits)) * (mode != MODES[TELETEXT])
            outcomes.append(Outcome(beeb.screen()[-mode.size :], palette, points))
    return outcomes


def make_cases(count: int, seed: int) -> list[list[str]]:
    chance = random.Random(seed)
    return [[_piece(chance).hex() for _ in range(4)] for _ in range(count)]


def _words(*values: int) -> bytes:
    return b"".join((value & 0xFFFF).to_bytes(2, "little") for value in values)


def _place(chance: random.Random) -> tuple[int, int]:
    match chance.choices(["on", "near", "far", "small", "grid"], [8, 3, 1, 3, 4])[0]:
        case "on":
            return chance.randrange(1280), chance.randrange(1024)
        case "near":
            return chance.randint(-1500, 2800), chance.randint(-1500, 2500)
        case "far":
            return chance.randint(-32768, 32767), chance.randint(-32768, 32767)
        case "small":
            return chance.randint(-40, 40), chance.randint(-20, 20)
    # A coarse grid gives level, upright and diagonal lines, and flat triangles.
    return 320 * chance.randint(-1, 4), 160 * chance.randint(-1, 3)


def _command(chance: random.Random) -> bytes:
    code = chance.choices([*_CODES], [*_CODES.values()])[0]
    match code:
        case 18:
            # EOR hides nothing that came before, so it is the most searching.
            parameters = bytes([chance.choice([0, 1, 2, 3, 3, 3, 4]), chance.randrange(256)])
        case 19:
            parameters = chance.randbytes(5)
        case 24:
            xs, ys = zip(_place(chance), _place(chance), strict=True)
            order = sorted if chance.random() < 0.8 else list
            (left, right), (bottom, top) = order(xs), order(ys)
            parameters = _words(left, bottom, right, top)
        case 22:
            parameters = bytes([chance.choice([0, 0, 1, 1, 2, 4, 4, 5, 5, 3, 6, 7])])
        case 23:
            defined = chance.choice([224, 225, 255, chance.randrange(32, 256)])
            parameters = bytes([defined]) + chance.randbytes(8)
        case 25:
            numbers = chance.choice([range(32), range(64, 96), range(80, 88), range(256)])
            parameters = bytes([chance.choice(numbers)]) + _words(*_place(chance))
        case 29:
            parameters = _words(*_place(chance))
        case 1 | 17:
            parameters = chance.randbytes(1)
        case 28 | 31:
            parameters = bytes(chance.randrange(most) for most in (12, 36, 45, 20))[
                : 4 - code % 2 * 2
            ]
        case 32:
            count = chance.choice([1, 3, 30])
            return bytes(chance.choice([224, 225, chance.randrange(32, 256)]) for _ in range(count))
        case 21:
            return bytes([21, 65, 17, 6, 6])
        case 10:
            return bytes([chance.randint(8, 11)]) * chance.choice([1, 2, 40])
        case _:
            parameters = b""
    return bytes([code]) + parameters


def _piece(chance: random.Random) -> bytes:
    commands = b"".join(_command(chance) for _ in range(chance.randint(1, 12)))
    return commands + _words(*_place(chance))
