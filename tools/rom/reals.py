"""Real arithmetic, decimal constants and RND, on the ROMs and in the engine.

A case is text, and so is its answer: five bytes in hexadecimal, or the name of BASIC's error.
"""

import math
import random
from collections.abc import Callable

from bbcmode_engine.beeb import functions, real, rnd
from bbcmode_engine.beeb.errors import MachineError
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
_BATCH = 400  # cases for each pass of the program on the ROMs
_TEXT_BYTES = 32  # the room for each constant's text
_OPERAND_A, _OPERAND_B, _RESULT = 0x4C2, 0x4C4, 0x4C6  # BASIC's pointers to the arrays a, b and c
_ARRAY_START = 7  # the bytes of link, name and header before an array's elements
_TEXTS, _ERROR_NUMBERS = 0x4000, 0x7400  # free memory for the constants, and each case's ERR


def _seeded_rnd(seed: float, highest: float) -> float:
    """Return RND(highest), after RND(-seed) and one further draw."""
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
    "rnd": ("T%=RND(-a(I%)):T%=RND:c(I%)=RND(b(I%))", _seeded_rnd),
}


def five_bytes(value: float) -> str:
    """Return a real as BASIC stores it, in hexadecimal. `from_five_bytes` is the inverse."""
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
    except MachineError as error:
        return str(error)


def rom_answers(operation: str, cases: list[str]) -> list[str]:
    """Return the ROMs' answers, by poking batches of operands into a running program."""
    answers: list[str] = []
    with RealMachine() as beeb:
        beeb.start(f"""
            DIM a({_BATCH}),b({_BATCH}),c({_BATCH})
            ON ERROR I%?{_ERROR_NUMBERS}=ERR:GOTO 50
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
            beeb.poke(_ERROR_NUMBERS, bytes(_BATCH))
            beeb.press(" ")
            results = beeb.peek(beeb.word(_RESULT) + _ARRAY_START, 5 * len(batch)).hex(" ", 5)
            error_numbers = beeb.peek(_ERROR_NUMBERS, len(batch))
            for error_number, result in zip(error_numbers, results.split(), strict=True):
                answers.append(_ERRORS.get(error_number, result))
    return answers


def make_cases(operation: str, count: int, seed: int) -> list[str]:
    rng = random.Random(f"{operation} {seed}")
    return [_random_case(operation, rng) for _ in range(count)]


def _random_real(rng: random.Random, low: int, high: int) -> float:
    """Return a real whose exponent is in this range, or now and then an extreme one."""
    if rng.random() < 0.02:
        return 0.0
    exponent = rng.randint(low, high)
    if rng.random() < 0.08:
        exponent = rng.choice([-128, -127, -64, -63, 31, 32, 63, 64, 126, 127])
    bits = rng.getrandbits(32)
    # Short mantissas and long runs of one digit are what reach ties and carries.
    kept = -1 << rng.randrange(32)
    mantissa = rng.choice([bits, bits, bits, bits & kept, bits | ~kept, bits & ~kept, kept])
    return from_five_bytes(f"{exponent + 128:02x}{mantissa & 0xFFFF_FFFF:08x}")


def _random_digits(rng: random.Random, max_length: int) -> str:
    alphabet = rng.choice(["0123456789", "0123456789", "09", "0001"])
    return "".join(rng.choices(alphabet, k=rng.randint(1, max_length)))


def _random_literal(rng: random.Random) -> str:
    text = rng.choice(["", "0", _random_digits(rng, 3), _random_digits(rng, 13)])
    if not text or rng.random() < 0.8:
        text += "." + _random_digits(rng, 13)
    if rng.random() < 0.3:
        text += f"E{rng.randint(-45, 40)}"
    return text


def _random_angle(rng: random.Random) -> float:
    """Return an angle, sometimes very near a multiple of π/4, where BASIC changes its method."""
    near_an_eighth = rng.randint(-40, 40) * math.pi / 4 + _random_real(rng, -34, -20) % 1
    angle = _random_real(rng, *rng.choice([(-8, 4), (-40, 25)]))
    return near_an_eighth if rng.random() < 0.15 else angle


def _random_pair(rng: random.Random) -> list[float]:
    """Return two operands, which sometimes almost cancel."""
    left = _random_real(rng, -10, 12)
    nearby = rng.choice([left, -left]) * (1 - rng.randrange(4) * 2.0**-31)
    spread = rng.choice([4, 42])
    right = nearby if rng.random() < 0.1 else _random_real(rng, -spread, spread)
    return [left, right if abs(right) >= 2.0**-129 else 0.0]


def _random_case(operation: str, rng: random.Random) -> str:
    """Return random operands for an operation, favouring those that are hard to get right."""
    match operation:
        case "literal":
            return _random_literal(rng)
        case "rnd":
            highest = rng.choice([1, 1000, rng.randint(2, 2 ** rng.randint(2, 31) - 1)])
            operands = [rng.randint(1, 2 ** rng.randint(1, 31) - 1), float(highest)]
        case "sin" | "cos" | "tan":
            operands = [_random_angle(rng)]
        case "exp":
            near_a_half = rng.randint(-182, 182) / 2 + rng.choice([0, 2**-26, -(2**-26)])
            operands = [near_a_half if rng.random() < 0.1 else _random_real(rng, -12, 7)]
        case "sqr" | "ln":
            operands = [abs(_random_real(rng, -127, 127)) * (-1 if rng.random() < 0.01 else 1)]
        case "atn" | "asn":
            operands = [_random_real(rng, -18, 1 if operation == "asn" else 18)]
        case "power":
            exponent = rng.choice([_random_real(rng, -6, 7), rng.randint(-140, 140) / 2])
            operands = [abs(_random_real(rng, -4, 5)) * rng.choice([1, 1, 1, -1]), exponent]
        case "truncate":
            operands = [_random_real(rng, -3, 33)]
        case _:
            operands = _random_pair(rng)
    return " ".join(map(five_bytes, operands))
