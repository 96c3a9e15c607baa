"""Generates random programs that use the whole of BASIC. All end, some with an error."""

import itertools
import random
import re

_INTEGERS, _REALS = ("A%", "B%", "n%", "count%"), ("x", "y", "size", "s_2")
_STRINGS = "a$", "b$", "name$"
_SETUP_LINES = (
    'n%=3:count%=-70000:x=1.5:y=-.003:size=640:s_2=1E6:a$="Ab":b$="":name$="12.5E1 km"',
    # FNk is called early, because a routine's first call inside a DIM corrupts the real heap.
    "x=x*FNk/7:DIM v(5),w%(2,3),t$(3),m% 40",
)
_ROUTINES = """DEF FNf(x)=x*2+n%
DEF FNs(a$,n%) LOCAL b$:b$=a$+"-":IF n%>0 THEN =FNs(LEFT$(b$,9),n%-1)+"." ELSE =b$
DEF FNk:=7
DEF PROCr(n%,y):LOCAL size,A%:IF n%>0 THEN PROCr(n%-1,y/2):PROCr(n%-2,y+1)
DRAW y*9,n%*99:ENDPROC
DATA 1,-2.5, x+1,&FF,3E2
 DATA 7, 8 ,9,10,11,12,"a, b",  c d ,,e"""
_INTEGER_CONSTANTS = 0, 1, 2, 3, 7, 10, 100, 255, 256, 1000, 32767, 32768, 65536, 2**31 - 1, 2**31
# Values for @%.
_FORMATS = "&90A", "10", "&20209", "&2000A", "&1030C", "&1020508", "&1010400", "&305", "0", "&20A00"
# Statements that raise an error.
_MISTAKES = (
    "NEXT", "UNTIL 0", "RETURN", "ENDPROC", "=1", "LOCAL q", "GOTO 9", "PROCnone", "PROCr(1)",
    'PROCr("",1)', "PROCr", "x", "x=", "x=(1", 'a$="', "x=&", "x=1 2", "x=a$", "a$=x", "x=none",
    "v(9)=1", "x=w%(1)", "x=v(1,1)", "x=u(1)", "DIM v(2)", "DIM u(-1)", "DIM u(9000)", "DIM 3",
    "DIM q% 30000", "FOR a$=1 TO 2", "FOR q=1", "FOR q=1 TO 2:NEXT x", "ON 5 GOTO 10", "ON 1 PRINT",
    "MOVE 1", "$1=a$", "x=FN", "STOP", "LIST", "x=LEN 1", "x=MID$(a$)", "x=1=1=1", "PRINT TAB(1",
    "a$=STRING$(200,name$)", "x=1/0", "x=LN 0", "x=SQR-1", "x=EXP 99", "x=1E38*9", "x=SIN 1E9",
    "RESTORE 5", "FOR q=1 TO 30:READ a$:NEXT", "x=EVAL(a$+b$)", "x=BGET 1", "CLS 1", "LET 1",
    "PROCr(3000,1)", "x=FNf(FNf(1,2))", "x=FNf(none)", "x=FNs(1,1)", "x=FNk(1)", "THEN",
)  # fmt: skip


class _ProgramWriter:
    """Writes one random program from templates.

    Each method returns the text of one part of the grammar. `depth` limits how deeply parts nest.
    """

    def __init__(self, rng: random.Random) -> None:
        self._rng = rng
        self._is_abbreviated = rng.random() < 0.3
        self._serial = itertools.count()

    def pick(self, *choices: str) -> str:
        return self._rng.choice(choices)

    def fill(self, template: str, depth: int = 2) -> str:
        """Replace each [letter] in a template by a random example of that part of the grammar."""
        parts = {
            "n": self.number, "s": self.string, "f": self.factor, "i": self.small_number,
            "p": self.variable, "c": self.coordinate, "S": self.simple_statement,
            "I": self.print_items,
        }  # fmt: skip
        return re.sub(r"\[(\w)\]", lambda match: parts[match[1]](depth - 1), template)

    def literal(self) -> str:
        rng = self._rng
        return self.pick(
            str(rng.choice(_INTEGER_CONSTANTS)), str(rng.randrange(20)), str(rng.randrange(2000)),
            f"{rng.uniform(0, 10):.{rng.randint(1, 10)}f}", f"{rng.random():.3f}"[1:],
            f"{rng.uniform(1, 10):.4f}E{rng.randint(-12, 12)}",
            f"&{rng.getrandbits(12):X} ",
            self.pick("PI ", "TRUE ", "FALSE ", "9.9999999999", "0.1", "0.5", "&FFFFFFFF ",
            "99.995"),
        )  # fmt: skip

    def small_number(self, depth: int) -> str:
        return self.fill(
            self.pick("0", "1", "2", "3", "RND(3)", "(n%AND 3)", "1.9", "(FNk-5)"), depth
        )

    def coordinate(self, depth: int) -> str:
        plain = str(self._rng.randint(-100, 1300))
        return self.fill(
            self.pick(plain, plain, "RND(1280)", "RND(1)*999", "[i]*70", "500+300*SIN([i])"), depth
        )

    def variable(self, depth: int) -> str:
        others = "v([i])", "w%(RND(2),[i])", "m%?[i]", "m%!8", "?(m%+[i])", "!&70"
        return self.fill(self.pick(*_INTEGERS, *_REALS * 2, *others), depth)

    def factor(self, depth: int) -> str:
        if depth <= 0:
            return self.pick(self.literal(), self.pick(*_INTEGERS, *_REALS) + " ")
        return self.fill(self.pick(
            self.literal(), self.literal(), "[p] ", "[p] ", "([n])", "-[f]", "+[f]", "NOT [i]",
            "ABS[f]", "SGN[f]", "INT([f]/7)", "SQR(ABS[f])", "SIN([f]MOD 999/7)", "COS([i]/3)",
            "TAN[i]", "ATN[f]", "ASN(RND(1)*2-1)", "ACS(RND(1))", "LN(ABS[f]+.1)", "LOG(ABS[f]+1)",
            "EXP([i]-RND(1))", "DEG[f]", "RAD[f]", "RND ", "RND(1)", "RND(0)", "RND(-[i]-1)",
            "RND(1000)", "LEN([s])", "ASC([s])", "VAL([s])", "INSTR([s],[s])", "INSTR([s],[s],[i])",
            'EVAL("x+"+STR$[f])', 'EVAL"FNf(SIN 2)"', "FNf([n])", "FNk ", "POINT([c],[c])",
            "([s]<[s])", "([s]=[s])", "([n]>=[n])", "([n]<>[n])", "([n]<[n])", "POS ", "VPOS ",
            "COUNT ", "(HIMEM-TOP)", "PAGE ", "LOMEM ", "ERR ", "ERL ", "(ABS[f]+1)^(RND(1)-.3)",
            "[f]^[i]", "2^-[i]", "(!4 AND &FFFF)", "(!2 AND &FFFF)",
        ), depth)  # fmt: skip

    def number(self, depth: int) -> str:
        return self.fill(self.pick(
            "[f]", "[f]", "[f]+[f]", "[f]-[f]", "[f]*[f]", "[f]/(ABS[f]+1)", "[f]+[f]*[f]",
            "[i]*[i]-[f]", "[c] DIV 7", "count% MOD([i]+1)", "[c] AND [c]", "[i] OR [c] EOR n%",
        ), depth + 1)  # fmt: skip

    def string(self, depth: int) -> str:
        plain = *_STRINGS, '"Hello"', '""', '"a ""b"":c"', '" -1.5E2x"', '"l"', "t$(1)"
        return self.fill(self.pick(*plain) if depth <= 0 else self.pick(
            *plain, "[s]+[s]", "LEFT$([s],[i])", "RIGHT$([s],[i])", "MID$([s],[i])", "STR$[f]",
            "MID$([s],[i],[i])", "STR$~[i]", "CHR$(64+RND(50))", "STRING$([i],[s])", "FNs([s],[i])",
            "FNs([s],1)+FNs([s],0)", 'EVAL"a$+CHR$65"', "t$([i])",
        ), depth)  # fmt: skip

    def print_items(self, depth: int) -> str:
        kinds = "([n])", "([n])", "[s]", "~([c])", "TAB([i]*4)", "TAB([i],[i]*3)", "SPC([i])", "'"
        count = self._rng.randint(0, 4)
        return "".join(
            self.fill(self.pick(*kinds), 2) + self.pick(";", ",", " ") for _ in range(count)
        )

    def simple_statement(self, depth: int) -> str:
        rng = self._rng
        plot = rng.choice([*range(32), *range(64, 96), *[85] * 20])
        return self.fill(self.pick(
            "[p]=[n]", "[p]=[n]", "x=[n]", "LET y=[n]", f"new{rng.randrange(9)}=[n]",
            f"{self.pick(*_STRINGS)}=LEFT$([s],60)", "t$([i])=LEFT$([s],30)", "PRINT[I]",
            "PRINT[I]",
            "$(m%+16)=LEFT$([s],20):PRINT $(m%+16)", f"@%={self.pick(*_FORMATS)}", "PRINT [n]",
            "MOVE [c],[c]", "DRAW [c],[c]", f"PLOT {plot},[c],[c]", f"PLOT {plot},[c],[c]",
            "GCOL [i],RND(255)", "COLOUR RND(255)", "VDU 19,[i],[i];0;", "VDU 29,[c];[c];",
            self.pick("VDU 5", "VDU 4", "VDU 28,1,20,15,3", "VDU 24,99;99;999;799;", "VDU 26",
            "CLS"),
            "VDU 23,224,[c],[c],3,4,5,6,7,[c],224,65", "?(HIMEM+RND(999))=[c]", "PROCr([i],[c])",
            self.pick("READ x,A%", "READ a$", "RESTORE", "RESTORE 9060", "READ v([i])", "CLG"),
            self.pick("A%=GET", "a$=GET$", "INPUT x", 'INPUT "Two",a$,y', "INPUT LINE b$",
            "WIDTH 17"),
            self.pick("SOUND 1,-9,[c],0", "GOSUB 8000", "ON [i] GOSUB 8000,8010 ELSE x=2",
            "TIME=0"),
        ), 3)  # fmt: skip

    def line(self, number: int) -> str:
        """Return the statements for the line with this number. They jump only forwards."""
        serial, later_line = next(self._serial), number + 20
        mistake = self.pick(*_MISTAKES) if self._rng.random() < 0.3 else "[S]"
        text = self.fill(self.pick(
            "[S]", "[S]:[S]", "[S] : [S]:REM [S]", "IF [n]>1 THEN [S] ELSE [S]",
            "IF [s]>[s] [S]:[S]",
            f"IF [i] THEN {later_line} ELSE [S]", f"IF [i]<2 THEN [S] ELSE {later_line}",
            f"GOTO {later_line}",
            f"ON [i] GOTO {number + 10},{later_line} ELSE [S]", f"GOTO ({number}+10)", mistake,
            "FOR I%=1 TO [i]+3:[S]:NEXT", "FOR t=[i] TO -1 STEP -.7:[S]:NEXT t",
            "FOR J%=0 TO 2:FOR k%=4 TO [i] STEP-2:[S]:NEXT k%,J%",
            "R%=0:REPEAT [S]:R%=R%+1:UNTIL R%>[i]", f"DIM d{serial}([i],2),e{serial}% [i]",
            f"ON ERROR PRINT ERR,ERL:REPORT:ON ERROR OFF:GOTO {later_line}",
        ))  # fmt: skip
        if self._is_abbreviated:
            text = re.sub(r"\b(MOVE|DRAW|PLOT|GCOL|VDU|FOR|IF|THEN|GOTO|UNTIL|DIM) ", r"\1", text)
            text = text.replace("PRINT", "P.").replace("NEXT", "N.").replace("REPEAT", "REP.")
        return text if len(text) < 230 else self.line(number)

    def program(self) -> str:
        lines = [f"MODE {self.pick(*'0112224455367')}", *_SETUP_LINES]
        for _ in range(self._rng.randint(4, 16)):
            lines.append(self.line(10 * len(lines) + 10))
        return self._number_lines([*lines, "REM"])

    def loop(self) -> str:
        """Return a program that repeats one line 12 times."""
        padding = [f"s{index}=0:REM" for index in range(self._rng.choice([0, 0, 9, 40]))]
        lines = [f"MODE {self.pick(*'0124557')}", *padding, *_SETUP_LINES, "FOR L%=1 TO 12:RESTORE"]
        value = self.fill(self.pick("x=[f]", "A%=[f]", "size=[n]", "b$=[s]", "y=x*y+size/7"))
        lines[-1] += self.pick("", "", "", "", ":VDU 5", ":VDU 28,1,9,15,3", ":VDU 31,0,24,10")
        body = self.pick(value, self.fill("[S]"), self.line(10 * len(lines) + 10))
        return self._number_lines([*lines, body, "", "NEXT"])

    def _number_lines(self, lines: list[str]) -> str:
        """Number the lines in tens, and add the subroutine, routines and DATA that they use."""
        numbered = [*enumerate([*lines, "END"], 1), (800, self.fill("x=[n]")), (801, "RETURN")]
        numbered += enumerate(_ROUTINES.splitlines(), 900)
        return "".join(f"{10 * number}{text or ':'}\n" for number, text in numbered)


def make_programs(count: int, seed: int) -> list[str]:
    return [_ProgramWriter(random.Random(f"{seed} {index}")).program() for index in range(count)]


def make_loops(count: int, seed: int) -> list[str]:
    """Return programs for timing. Each repeats one thing, so that its cost stands out."""
    return [_ProgramWriter(random.Random(f"loop {seed} {index}")).loop() for index in range(count)]
