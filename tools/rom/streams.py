"""Random VDU streams, on the ROMs and in the engine.

A case is a list of pieces in hexadecimal. After each piece, POINT is asked about the place that
its last four bytes spell.
"""

import hashlib
import random
import struct
from typing import NamedTuple

import bbcmode
from bbcmode_engine.beeb.graphics import PLOT_NUMBERS
from tools.rom.machine import RealMachine

_BUFFER, _PALETTE = 0x2000, 0x36F
_LENGTH, _FOUND = 0x70, 0x72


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
    return Outcome(screen.memory, list(screen.palette), points)


def rom_outcomes(cases: list[list[str]]) -> list[Outcome]:
    outcomes = []
    with RealMachine() as beeb:
        beeb.start(f"""
            IF GET$="M" THEN MODE 2:GOTO 10
            E%={_BUFFER}+(!{_LENGTH} AND &FFFF)-4
            FOR I%={_BUFFER} TO E%-1:VDU ?I%:NEXT
            ?{_FOUND}=POINT(!E%,E%!2):GOTO 10""")
        for case in cases:
            beeb.press("M")
            points = []
            for piece in map(bytes.fromhex, case):
                beeb.poke(_BUFFER, piece)
                beeb.poke(_LENGTH, struct.pack("<H", len(piece)))
                beeb.press(" ")
                points.append(int.from_bytes(beeb.peek(_FOUND, 1), signed=True))
            outcomes.append(Outcome(beeb.screen(), list(beeb.peek(_PALETTE, 16)), points))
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
    code = chance.choices([16, 18, 19, 20, 24, 25, 26, 29], [1, 20, 2, 1, 4, 90, 2, 3])[0]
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
        case 25:
            numbers = chance.choice([sorted(PLOT_NUMBERS), range(80, 88)])
            parameters = bytes([chance.choice(numbers)]) + _words(*_place(chance))
        case 29:
            parameters = _words(*_place(chance))
        case _:
            parameters = b""
    return bytes([code]) + parameters


def _piece(chance: random.Random) -> bytes:
    commands = b"".join(_command(chance) for _ in range(chance.randint(1, 12)))
    return commands + _words(*_place(chance))
