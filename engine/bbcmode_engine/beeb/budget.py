"""The memory that a BASIC II program needs, worked out from its tokens.

It covers the BASIC that our listings use: numbers but no string variables, DIM with one
constant bound, every routine called, and no FN among another routine's arguments.
"""

import functools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from oaknut.basic import TokenKind, scan

_LINE_HEADER = 4  # a carriage return, two bytes of number and one of length
_END_MARKER = 2
_REAL, _INTEGER = 5, 4
_ADDRESS = 4  # a variable's address and type, stacked as an integer
_LINK, _NAME_END = 2, 1
_ARRAY_HEADER = 3
_ROUTINE_ADDRESS = 2

# A call moves the 6502's own stack to BASIC's. What that holds depends on where the call is.
_ANY_CALL = 3
_WITHIN_A_ROUTINE = 10
_WITHIN_AN_EXPRESSION = 14

_PRECEDENCE = {"=": 1, "<": 1, ">": 1, "<=": 1, ">=": 1, "<>": 1, "+": 2, "-": 2, "*": 3, "/": 3}
_ATOM = re.compile(r"[A-Za-z_]\w*%?|[\d.]+(?:E[+-]?\d+)?|&[\dA-F]+|[<>]=|<>|\S")
_STATEMENT_ENDS = ":", "THEN", "ELSE"


@dataclass(frozen=True)
class MemoryUse:
    """Bytes. `stack` is the peak."""

    program: int
    variables: int
    stack: int

    @property
    def total(self) -> int:
        return self.program + self.variables + self.stack


@dataclass
class _Line:
    """What one line adds to the heap, and asks of the stack."""

    heap: dict[str, int] = field(default_factory=dict)
    defines: str = ""
    saved: int = 0  # old values of parameters and LOCALs, stacked until the routine ends
    temporaries: int = 0
    # The routine, the bytes stacked below its frame, and the most that its arguments take.
    calls: list[tuple[str, int, int]] = field(default_factory=list)


def _routines(lines: Sequence[bytes]) -> dict[str, list[_Line]]:
    """The main program has no name."""
    routines: dict[str, list[_Line]] = {"": []}
    current = routines[""]
    for line in map(_read_line, lines):
        if line.defines:
            current = routines[line.defines] = []
        current.append(line)
    return routines


def stack_within(lines: Sequence[bytes], procedures: Sequence[str]) -> int:
    """The bytes stacked inside the last of these, when each was called by the one before."""
    routines = _routines(lines)
    saved = sum(line.saved for name in procedures for line in routines[name])
    return saved + sum(_ANY_CALL + _WITHIN_A_ROUTINE * bool(n) for n in range(len(procedures)))


def memory_use(lines: Sequence[bytes], nesting: Mapping[str, int]) -> MemoryUse:
    """`lines` are tokenised bodies; `nesting` says how deep each recursive routine goes."""
    routines = _routines(lines)
    heap = {name: size for line in map(_read_line, lines) for name, size in line.heap.items()}

    @functools.cache
    def peak(routine: str, active: tuple[str, ...]) -> int:
        most = stacked = 0
        for line in routines[routine]:
            stacked += line.saved
            most = max(most, stacked + line.temporaries)
            for callee, held, arguments in line.calls:
                if active.count(callee) < nesting.get(callee, len(active) + 1):
                    frame = held + _ANY_CALL + (_WITHIN_A_ROUTINE if routine else 0)
                    entry = routines[callee][0].saved + arguments
                    most = max(most, stacked + frame + max(entry, peak(callee, (*active, callee))))
        return most

    program = sum(_LINE_HEADER + len(line) for line in lines) + _END_MARKER
    return MemoryUse(program, sum(heap.values()), peak("", ()))


def _atoms(body: bytes) -> list[tuple[str, bool]]:
    """Each word or sign that BASIC evaluates, and whether it is a variable's name."""
    atoms: list[tuple[str, bool]] = []
    for token in scan(body):
        if token.kind is not TokenKind.TEXT:
            if token.value in ("REM", "DATA"):
                break
            atoms.append((token.value, False))
            continue
        for word in _ATOM.findall(token.value):
            last = atoms[-1][0] if atoms else ":"
            if word == "*" and last in _STATEMENT_ENDS:
                return atoms  # The rest is a command for the OS.
            if last in ("PROC", "FN"):
                atoms[-1] = last + word, False
            else:
                atoms.append((word, word[0].isalpha() or word[0] == "_"))
    return atoms


def _value_size(name: str) -> int:
    return _INTEGER if name.endswith("%") else _REAL


@functools.lru_cache(maxsize=1024)
def _read_line(body: bytes) -> _Line:
    atoms = _atoms(body)
    words = [word for word, _ in atoms] + ["", ""]
    line = _Line()
    # A variable's first letter picks its list, so the heap holds only the rest of its name.
    for index, (name, is_variable) in enumerate(atoms):
        if is_variable and words[index + 1] != "(":
            line.heap[name] = _LINK + len(name) - 1 + _NAME_END + _value_size(name)
        elif is_variable and words[0] == "DIM":
            elements = (int(words[index + 2]) + 1) * _value_size(name)
            line.heap[name + "("] = _LINK + len(name) + _NAME_END + _ARRAY_HEADER + elements

    if words[0] in ("DEF", "LOCAL"):
        line.saved = sum(_value_size(name) + _ADDRESS for name, is_variable in atoms if is_variable)
    else:
        _follow_expressions(words, line)
    if words[0] == "DEF":
        line.defines = words[1]
        name = re.sub("^(PROC|FN)", "", line.defines)
        line.heap[line.defines] = _LINK + len(name) + _NAME_END + _ROUTINE_ADDRESS
    return line


def _follow_expressions(words: list[str], line: _Line) -> None:
    """Each operator stacks its left side until its right is known; so does each argument."""
    held: list[tuple[int, int]] = []  # precedence and bytes; 0 is an argument, -1 a bracket
    callee, below, brackets_outside, most = "", 0, 0, 0

    def release(precedence: int) -> None:
        while held and held[-1][0] >= precedence:
            held.pop()

    for last, word in zip([":", *words], words, strict=False):
        stacked = sum(size for _, size in held)
        brackets = sum(precedence < 0 for precedence, _ in held)
        if callee and brackets == brackets_outside and word != "(":
            evaluator = _WITHIN_AN_EXPRESSION if callee.startswith("FN") else 0
            line.calls.append((callee, below + evaluator, most - below))
            callee = ""
        most = max(most, stacked)
        if not callee:
            line.temporaries = max(line.temporaries, stacked)

        if word in _STATEMENT_ENDS:
            held.clear()
        elif word.startswith(("PROC", "FN")):
            callee, below, brackets_outside, most = word, stacked, brackets, stacked
        elif word.endswith("("):
            held.append((-1, 0))
        elif word in (",", ")"):
            release(1)
            if callee and brackets == brackets_outside + 1:
                held.append((0, _REAL + _ADDRESS))
                most = max(most, sum(size for _, size in held))
            if word == ")":
                release(0)
                held.pop()
        elif word in _PRECEDENCE and last not in (*_PRECEDENCE, *_STATEMENT_ENDS, "(", ","):
            release(_PRECEDENCE[word])
            held.append((_PRECEDENCE[word], _REAL))
