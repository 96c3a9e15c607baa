"""Sends random VDU streams to the ROMs and to the engine.

A case is a list of pieces in hexadecimal. The last four bytes of a piece are not sent: they are the
x and y at which POINT is read after it.
"""

import hashlib
import random
import struct
from typing import NamedTuple

import bbcmode
from bbcmode_engine.beeb.modes import MODES, TELETEXT
from tools.rom.machine import RealMachine

_MODE, _PALETTE = 0x355, 0x36F  # the addresses of the OS's variables
_BUFFER, _LENGTH, _POINT_RESULT = 0x2000, 0x70, 0x72  # free memory, shared with the program below

# The relative frequency of each VDU code. 32 stands for any text, and 10 for any cursor move.
_CODE_WEIGHTS = {
    16: 1, 18: 20, 19: 2, 20: 1, 22: 4, 24: 4, 25: 90, 26: 2, 29: 3, 1: 1, 4: 3, 5: 5, 10: 8,
    12: 1, 13: 2, 17: 5, 21: 1, 23: 3, 28: 3, 30: 1, 31: 3, 32: 20, 127: 2,
}  # fmt: skip


class Outcome(NamedTuple):
    """The screen memory and palette after a case, and the answer to each of its POINTs."""

    memory: bytes
    palette: list[int]
    points: list[int]

    def summary(self) -> list[object]:
        """Return the form that is stored, with the memory as a hash."""
        return [hashlib.sha256(self.memory).hexdigest(), self.palette, self.points]


def _palette_size(mode: int) -> int:
    return 0 if mode == TELETEXT else 1 << MODES[mode].bits


def engine_outcome(case: list[str]) -> Outcome:
    screen, points = bbcmode.Screen(), []
    for piece in map(bytes.fromhex, case):
        screen.vdu(piece[:-4])
        points.append(screen.point(*struct.unpack("<2h", piece[-4:])))
    return Outcome(screen.memory, list(screen.palette)[: _palette_size(screen.mode)], points)


def rom_outcomes(cases: list[list[str]]) -> list[Outcome]:
    outcomes = []
    with RealMachine() as beeb:
        beeb.start(f"""
            IF GET$="M" THEN MODE 2:GOTO 10
            E%={_BUFFER}+(!{_LENGTH} AND &FFFF)-4
            FOR I%={_BUFFER} TO E%-1:VDU ?I%:NEXT
            ?{_POINT_RESULT}=POINT(!E%,E%!2):GOTO 10""")
        for case in cases:
            beeb.use_our_font()
            beeb.press("M")
            points = []
            for piece in map(bytes.fromhex, case):
                beeb.poke(_BUFFER, piece)
                beeb.poke(_LENGTH, struct.pack("<H", len(piece)))
                beeb.press(" ")
                colour = int.from_bytes(beeb.peek(_POINT_RESULT, 1), signed=True)
                # With no graphics, POINT may read beyond the screen. Only "outside" is compared.
                points.append(min(colour, 0) if beeb.peek(_MODE, 1)[0] in (3, 6, 7) else colour)
            mode = beeb.peek(_MODE, 1)[0]
            palette = list(beeb.peek(_PALETTE, _palette_size(mode)))
            outcomes.append(Outcome(beeb.screen()[-MODES[mode].size :], palette, points))
    return outcomes


def make_cases(count: int, seed: int) -> list[list[str]]:
    rng = random.Random(seed)
    return [[_random_piece(rng).hex() for _ in range(4)] for _ in range(count)]


def _words(*values: int) -> bytes:
    """Return values as the 16-bit little-endian words that VDU codes take."""
    return b"".join((value & 0xFFFF).to_bytes(2, "little") for value in values)


def _random_position(rng: random.Random) -> tuple[int, int]:
    match rng.choices(["on", "near", "far", "small", "grid"], [8, 3, 1, 3, 4])[0]:
        case "on":
            return rng.randrange(1280), rng.randrange(1024)
        case "near":
            return rng.randint(-1500, 2800), rng.randint(-1500, 2500)
        case "far":
            return rng.randint(-32768, 32767), rng.randint(-32768, 32767)
        case "small":
            return rng.randint(-40, 40), rng.randint(-20, 20)
    # A coarse grid gives level, upright and diagonal lines, and flat triangles.
    return 320 * rng.randint(-1, 4), 160 * rng.randint(-1, 3)


def _random_parameters(code: int, rng: random.Random) -> bytes:
    """Return the bytes that follow a VDU code."""
    match code:
        case 18:
            # EOR (3) hides nothing that was drawn before, so it shows the most mistakes.
            return bytes(
                [rng.choice([0, 1, 2, 3, 3, 3, 4, rng.randrange(256)]), rng.randrange(256)]
            )
        case 19:
            return rng.randbytes(5)
        case 24:
            xs, ys = zip(_random_position(rng), _random_position(rng), strict=True)
            order = sorted if rng.random() < 0.8 else list
            (left, right), (bottom, top) = order(xs), order(ys)
            return _words(left, bottom, right, top)
        case 22:
            return bytes([rng.choice([0, 0, 1, 1, 2, 4, 4, 5, 5, 3, 6, 7])])
        case 23:
            character = rng.choice([224, 225, 255, rng.randrange(32, 256)])
            return bytes([character]) + rng.randbytes(8)
        case 25:
            numbers = rng.choice([range(32), range(64, 96), range(80, 88), range(256)])
            return bytes([rng.choice(numbers)]) + _words(*_random_position(rng))
        case 29:
            return _words(*_random_position(rng))
        case 1 | 17:
            return rng.randbytes(1)
        case 28 | 31:
            edges = bytes(rng.randrange(limit) for limit in (12, 36, 45, 20))
            return edges if code == 28 else edges[:2]
    return b""


def _random_command(rng: random.Random) -> bytes:
    code = rng.choices([*_CODE_WEIGHTS], [*_CODE_WEIGHTS.values()])[0]
    match code:
        case 32:
            count = rng.choice([1, 3, 30])
            return bytes(rng.choice([224, 225, rng.randrange(32, 256)]) for _ in range(count))
        case 21:
            # Disable the driver, send a letter and COLOUR 6 for it to ignore, and enable it.
            return bytes([21, 65, 17, 6, 6])
        case 10:
            return bytes([rng.randint(8, 11)]) * rng.choice([1, 2, 40])
    return bytes([code]) + _random_parameters(code, rng)


def _random_piece(rng: random.Random) -> bytes:
    commands = b"".join(_random_command(rng) for _ in range(rng.randint(1, 12)))
    return commands + _words(*_random_position(rng))
