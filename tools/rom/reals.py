"""Real arithmetic, decimal constants and RND, on the ROMs and in the engine.

A case is text, and so is its answer: five bytes in hexadecimal, or the name of BASIC's error.
"""

import math
import random
from collections.abc import Callable

from bbcmode_engine.beeb import functions, real, rnd
from bbcmode_engine.beeb.literal import read_literal
from bbcmode_engine.beeb.machine import switched_on
from tools.rom.machine import RealMachine

_ERRORS = {
    18: "Division by zero",
    20: "Too big",
    21: "-ve root",
    22: "Log range",
    23: "Accuracy lost",
    24: "Exp range",
}
_BATCH, _TEXT_BYTES = 400, 32
_OPERAND_A, _OPERAND_B, _RESULT = 0x4C2, 0x4C4, 0x4C6  # where BASIC keeps its a, b and c lists
_ARRAY_START = 7
_TEXTS, _FAULTS = 0x4000, 0x7400


def _seeded(seed: float, highest: float) -> float:
    machine = switched_on()
    rnd.seed_rnd(machine, -int(seed))
    rnd.rnd_fraction(machine)
    return rnd.rnd_integer(machine, int(highest)) if highest > 1 else rnd.rnd_fraction(machine)


# The statement that the ROMs run, and the engine's equivalent.
OPERATIONS: dict[str, tuple[str, Callable[..., float]]] = {
    "add": ("c(I%)=a(I%)+b(I%)", real.add),
    "subtract": ("c(I%)=a(I%)-b(I%)", real.subtract),
    "multiply": ("c(I%)=a(I%)*b(I%)", real.multiply),
    "divide": ("c(I%)=a(I%)/b(I%)", real.divide),
    "compare": ("c(I%)=(a(I%)<b(I%))-(a(I%)>b(I%))", lambda a, b: (a > b) - (a < b)),
    "truncate": ("T%=a(I%):c(I%)=T%", real.truncate),
    "sqr": ("c(I%)=SQR(a(I%))", functions.sqr),
    "sin": ("c(I%)=SIN(a(I%))", lambda angle: functions.sin_cos(angle)[0]),
    "cos": ("c(I%)=COS(a(I%))", lambda angle: functions.sin_cos(angle)[1]),
    "exp": ("c(I%)=EXP(a(I%))", functions.exp),
    "tan": ("c(I%)=TAN(a(I%))", lambda angle: real.divide(*functions.sin_cos(angle))),
    "atn": ("c(I%)=ATN(a(I%))", functions.atn),
    "asn": ("c(I%)=ASN(a(I%))", functions.asn),
    "ln": ("c(I%)=LN(a(I%))", functions.ln),
    "power": ("c(I%)=a(I%)^b(I%)", functions.power),
    "literal": (f"c(I%)=EVAL($({_TEXTS}+{_TEXT_BYTES}*I%))", read_literal),
    "rnd": ("T%=RND(-a(I%)):T%=RND:c(I%)=RND(b(I%))", _seeded),
}


def five_bytes(value: float) -> str:
    if value == 0:
        return "00" * 5
    fraction, exponent = math.frexp(abs(value))
    mantissa = int(fraction * 2**32) & 0x7FFF_FFFF | (value < 0) << 31
    return f"{exponent + 128:02x}{mantissa:08x}"


def from_five_bytes(text: str) -> float:
    exponent, mantissa = divmod(int(text, 16), 2**32)
    if exponent == mantissa == 0:
        return 0.0
    return math.ldexp(mantissa | 2**31, exponent - 160) * (-1 if mantissa >> 31 else 1)


def engine_answer(operation: str, case: str) -> str:
    operands = [case] if operation == "literal" else map(from_five_bytes, case.split())
    try:
        return five_bytes(OPERATIONS[operation][1](*operands))
    except (ArithmeticError, ValueError) as error:
        return str(error)


def rom_answers(operation: str, cases: list[str]) -> list[str]:
    answers: list[str] = []
    with RealMachine() as beeb:
        beeb.start(f"""
            DIM a({_BATCH}),b({_BATCH}),c({_BATCH})
            ON ERROR I%?{_FAULTS}=ERR:GOTO 50
            K%=GET:I%=0
            {OPERATIONS[operation][0]}
            I%=I%+1:IF I%<{_BATCH} THEN 40 ELSE 30""")
        for start in range(0, len(cases), _BATCH):
            batch = cases[start : start + _BATCH]
            if operation == "literal":
                texts = [f"{case}\r".ljust(_TEXT_BYTES) for case in (batch * _BATCH)[:_BATCH]]
                beeb.poke(_TEXTS, "".join(texts).encode())
            else:
                columns = zip(*map(str.split, batch), strict=True)
                for array, column in zip((_OPERAND_A, _OPERAND_B), columns, strict=False):
                    beeb.poke(beeb.word(array) + _ARRAY_START, bytes.fromhex("".join(column)))
            beeb.poke(_FAULTS, bytes(_BATCH))
            beeb.press(" ")
            results = beeb.peek(beeb.word(_RESULT) + _ARRAY_START, 5 * len(batch)).hex(" ", 5)
            faults = beeb.peek(_FAULTS, len(batch))
            answers += map(_ERRORS.get, faults, results.split())
    return answers


def make_cases(operation: str, count: int, seed: int) -> list[str]:
    chance = random.Random(f"{operation} {seed}")
    return [_case(operation, chance) for _ in range(count)]


def _operand(chance: random.Random, low: int, high: int) -> float:
    """A real with an exponent in this range, or now and then at the very edge of the format."""
    if chance.random() < 0.02:
        return 0.0
    exponent = chance.randint(low, high)
    if chance.random() < 0.08:
        exponent = chance.choice([-128, -127, -64, -63, 31, 32, 63, 64, 126, 127])
    bits = chance.getrandbits(32)
    # Short mantissas and long runs of one digit are what reach ties and carries.
    kept = -1 << chance.randrange(32)
    mantissa = chance.choice([bits, bits, bits, bits & kept, bits | ~kept, bits & ~kept, kept])
    return from_five_bytes(f"{exponent + 128:02x}{mantissa & 0xFFFF_FFFF:08x}")


def _digits(chance: random.Random, most: int) -> str:
    alphabet = chance.choice(["0123456789", "0123456789", "09", "0001"])
    return "".join(chance.choices(alphabet, k=chance.randint(1, most)))


def _case(operation: str, chance: random.Random) -> str:
    match operation:
        case "literal":
            whole = chance.choice(["", "0", _digits(chance, 3), _digits(chance, 13)])
            fraction = "." + _digits(chance, 13) if not whole or chance.random() < 0.8 else ""
            tens = f"E{chance.randint(-45, 40)}" if chance.random() < 0.3 else ""
            return whole + fraction + tens
        case "rnd":
            highest = chance.choice([1, 1000, chance.randint(2, 2 ** chance.randint(2, 31) - 1)])
            operands = [chance.randint(1, 2 ** chance.randint(1, 31) - 1), float(highest)]
        case "sin" | "cos" | "tan":
            near_an_eighth = chance.randint(-40, 40) * math.pi / 4 + _operand(chance, -34, -20) % 1
            operands = [_operand(chance, *chance.choice([(-8, 4), (-40, 25)]))]
            operands = [near_an_eighth] if chance.random() < 0.15 else operands
        case "exp":
            near_a_half = chance.randint(-182, 182) / 2 + chance.choice([0, 2**-26, -(2**-26)])
            operands = [near_a_half if chance.random() < 0.1 else _operand(chance, -12, 7)]
        case "sqr" | "ln":
            operands = [abs(_operand(chance, -127, 127)) * (-1 if chance.random() < 0.01 else 1)]
        case "atn" | "asn":
            operands = [_operand(chance, -18, 1 if operation == "asn" else 18)]
        case "power":
            index = chance.choice([_operand(chance, -6, 7), chance.randint(-140, 140) / 2])
            operands = [abs(_operand(chance, -4, 5)) * chance.choice([1, 1, 1, -1]), index]
        case "truncate":
            operands = [_operand(chance, -3, 33)]
        case _:
            left = _operand(chance, -10, 12)
            nearby = chance.choice([left, -left]) * (1 - chance.randrange(4) * 2.0**-31)
            spread = chance.choice([4, 42])
            right = nearby if chance.random() < 0.1 else _operand(chance, -spread, spread)
            operands = [left, right if abs(right) >= 2.0**-129 else 0.0]
    return " ".join(map(five_bytes, operands))
