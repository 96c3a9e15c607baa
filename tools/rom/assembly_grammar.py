"""Generates random programs that try BASIC's assembler, and random 6502 code to run."""

import random

from bbcmode_engine.beeb.opcodes import OPCODES, Mode

_TRAP_ERRORS = 'ON ERROR REPORT:PRINT " ";ERR;" ";ERL:GOTO ERL+10'

_OPERAND_FORMS = {
    Mode.IMPLIED: "", Mode.IMMEDIATE: "#{}", Mode.ZERO_PAGE: "{}", Mode.ZERO_PAGE_X: "{},X",
    Mode.ZERO_PAGE_Y: "{},Y", Mode.ABSOLUTE: "{}", Mode.ABSOLUTE_X: "{},X", Mode.ABSOLUTE_Y: "{},Y",
    Mode.INDIRECT_X: "({},X)", Mode.INDIRECT_Y: "({}),Y", Mode.INDIRECT: "({})",
    Mode.RELATIVE: "{}",
}  # fmt: skip
_SHIFTS = "ASL", "LSR", "ROL", "ROR"
_OPERANDS = (
    "0", "7", "&70", "255", "256", "&FFEE", "-1", "&12345", "P%", "P%+129", "P%+130", "P%-126",
    "P%-127", "n%", "n%*99", "x", "later", "here", "ASC\":\"", "here MOD 256", "here DIV 256",
    "(n%+1)*2", "FNk", " FNk", "a$", "v(1)", "?&70", "",
)  # fmt: skip
_OTHER_STATEMENTS = (
    ".here", ".later", ".v(1)", ".n2% NOP", ".a$", ".", "", "\\ a comment", 'EQUS "a:b"', "EQUS a$",
    'EQUS STRING$(7,"x")', 'EQUS ""', "EQUB {}", "EQUW {}", "EQUD {}", "EQUS {}", "EQUX 1",
    "equb 1", "OPT FNmacro", "OPT {option}", "LDA", "XYZ 1", "LD", "LDA 1,Z",
    "LDA (1,Y)", "LDA (1),X",
    "LDA (1", "STA #1", "LDX 1,X", "LDY 1,y", "lda 1,x", "ASL a", "INC A", "JMP (1),Y", "NOP 1",
    "LDA 1 , X", "LDA ( 1 ) , Y", "LDA #1 \\ load", "RTS the end", "PRINT 1", "OR A", "CPX 1,X",
    "BIT #1", "BIT 1,X", "STX 300,Y", "STY 300,X", "JSR (1)", "BNE #1", "JMP 1,X",
)  # fmt: skip


def number_lines(lines: list[str]) -> str:
    return "".join(f"{10 * number}{line}\n" for number, line in enumerate(lines, 1))


def _source_statement(rng: random.Random, option: int) -> str:
    """Return a statement of assembly language, which may well be wrong."""
    if rng.random() < 0.3:
        return rng.choice(_OTHER_STATEMENTS).format(rng.choice(_OPERANDS), option=option ^ 1)
    mnemonic = rng.choice([*OPCODES])
    mode = rng.choice([*OPCODES[mnemonic]] if rng.random() < 0.9 else [*Mode])
    operand = _OPERAND_FORMS[mode].format(
        rng.choice(_OPERANDS[:3] if rng.random() < 0.4 else _OPERANDS)
    )
    if mode == Mode.IMPLIED and mnemonic in _SHIFTS:
        operand = "A"
    return (mnemonic.lower() if rng.random() < 0.1 else mnemonic) + rng.choice(["", " "]) + operand


def assembler_program(rng: random.Random) -> str:
    """Return a program that assembles random statements, but does not run them."""
    lines = ['MODE 4:n%=3:x=9.7:a$="hi":DIM v(2),code% 999:x=x+FNk:P%=code%:O%=&900', _TRAP_ERRORS]
    for _ in range(rng.randint(6, 14)):
        option = rng.choice([0, 1, 2, 3, 3, 3, 4, 6, 7])
        statements = [_source_statement(rng, option) for _ in range(rng.randint(1, 4))]
        lines.append(f"Q%={option}:[OPT Q%:{':'.join(statements)}:]:PRINT ~P%,~O%")
    lines += [f"[{_source_statement(rng, 3)}", f"{_source_statement(rng, 3)}", "]", "END"]
    return number_lines([*lines, "DEF FNk=7", "DEF FNmacro:[OPT Q%:INX:]:=Q%"])


class _CodeWriter:
    """Writes 6502 code that is safe to run. It writes only to &78 to &8E, and &900 to &AFF.

    The four words from &70 point into that, and &8F counts the rows of the log of registers.
    """

    def __init__(self, rng: random.Random) -> None:
        self._rng = rng
        self._label_count = 0

    def _label(self) -> str:
        self._label_count += 1
        return f"l{self._label_count}"

    def _byte(self) -> int:
        return self._rng.choice([0, 1, 9, 0x7F, 0x80, 0x99, 0xFF, *self._rng.randbytes(7)])

    def _addressed(self, mnemonic: str, mode: Mode) -> str:
        """Return an instruction, after any that loads its index register with a safe value."""
        rng, index = self._rng, self._byte()
        setup, zero_page = "", rng.randint(0x78, 0x8E)
        pointer = rng.choice([0x70, 0x72, 0x74, 0x76])
        if mode in (Mode.ZERO_PAGE_X, Mode.ZERO_PAGE_Y, Mode.INDIRECT_X):
            setup = f"LD{'Y' if mode == Mode.ZERO_PAGE_Y else 'X'}#{index}:"
            operand = (pointer if mode == Mode.INDIRECT_X else zero_page) - index & 0xFF
        else:
            operand = {
                Mode.IMMEDIATE: self._byte(), Mode.ZERO_PAGE: zero_page, Mode.INDIRECT_Y: pointer,
            }.get(mode, 0x900 + self._byte())  # fmt: skip
        is_shift_of_a = mode == Mode.IMPLIED and mnemonic in _SHIFTS
        return f"{setup}{mnemonic} {'A' if is_shift_of_a else _OPERAND_FORMS[mode].format(operand)}"

    def instruction(self) -> str:
        """Return one random instruction, with whatever it needs around it."""
        rng = self._rng
        mnemonic = rng.choice([*OPCODES, *["ADC", "SBC", "SED", "LDA"] * 3])
        mode, label = rng.choice([*OPCODES[mnemonic]]), self._label()
        if mode == Mode.RELATIVE:
            padding = f"EQUS STRING$({rng.choice([1, 100])},CHR$&E8)"
            return f"{mnemonic} {label}:{padding}:.{label}"
        if (
            mode == Mode.INDIRECT
        ):  # A pointer at the end of a page takes its high byte from its start.
            low, high = rng.choice([(0xAFF, 0xA00), (0xA10, 0xA11)])
            store = f"LDA#{label} MOD 256:STA {low}:LDA#{label} DIV 256:STA {high}"
            return f"{store}:JMP({low}):INX:.{label}"
        return {
            "PHA": "PHA:INX:PLP", "PHP": "PHP:PLA", "PLA": "PHA:TXA:PLA", "PLP": "PHP:INY:PLP",
            "JMP": f"JMP {label}:INX:.{label}", "JSR": "JSR leaf", "RTS": "JSR leaf",
            "TXS": "TSX:DEX:TXS:PLA:LDA#0", "BRK": f"LDX#3:.{label} ROL &78:DEX:BNE {label}",
            "RTI": f"LDA#{label} DIV 256:PHA:LDA#{label} MOD 256:PHA:TYA:PHA:RTI:.{label}",
        }.get(mnemonic) or self._addressed(mnemonic, mode)  # fmt: skip

    def program(self) -> str:
        rng = self._rng
        pointers = ":".join(f"!{0x70 + 2 * n}={0x900 + self._byte()}" for n in range(4))
        lines = [
            f"MODE 6:DIM log 255,code 6000:{pointers}:?&8F=0:A%=RND(-{rng.getrandbits(30) + 1})",
            "FOR I%=&900 TO &AFC STEP 4:!I%=RND:NEXT:FOR I%=&78 TO &8B:!I%=RND:NEXT:?&8F=0",
            f"FOR pass=0 TO 2 STEP 2:P%=code+{rng.randrange(256)}:[OPT pass",
            ".leaf RTS",
            ".note PHP:PHA:TXA:PHA:LDX &8F:STA log+64,X:TYA:STA log+128,X:STX &8F:TSX:LDA &103,X",
            "LDX &8F:STA log+192,X:PLA:TAX:PLA:PHA:STX &8E:LDX &8F:STA log,X:LDX &8E:INC &8F",
            "PLA:PLP:RTS:.start",
            *(f"{self.instruction()}:JSR note" for _ in range(rng.randint(10, 40))),
            rng.choice(["CLD:CLI:RTS"] * 5 + [f'CLD:BRK:EQUB {self._byte()}:EQUS "Oops":BRK']),
            "]:NEXT",
            _TRAP_ERRORS,
            ":".join(f"{name}%={self._byte()}" for name in "AXYC"),
            rng.choice(["PRINT ~USR start", "R%=1+USR(start)", "CALL start", "CALL start,pass,A%"]),
            "END",
        ]
        return number_lines(lines)


def machine_code_program(rng: random.Random) -> str:
    """Return a program that runs random instructions, and logs the registers after each."""
    return _CodeWriter(rng).program()
