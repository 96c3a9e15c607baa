"""The memory that a BASIC II program needs, worked out from its tokens.

It covers the BASIC that our listings use: numbers but no string variables, DIM with one
constant bound, every routine called, and no FN among another routine's arguments.
"""

import functools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from oaknut.basic import TokenKind, scan

# Sizes in bytes.
_LINE_HEADER = 4  # a carriage return, two bytes of number and one of length
_END_MARKER = 2
_REAL, _INTEGER = 5, 4
_ADDRESS = 4  # a variable's address and type, stacked as an integer
_LINK, _NAME_END = 2, 1
_ARRAY_HEADER = 3
_ROUTINE_ADDRESS = 2

# A call copies the 6502's own stack to BASIC's, so its size depends on where the call is.
# Bytes for any call, and the extra bytes for one inside a routine or inside an expression.
_ANY_CALL = 3
_WITHIN_A_ROUTINE = 10
_WITHIN_AN_EXPRESSION = 14

_PRECEDENCE = {"=": 1, "<": 1, ">": 1, "<=": 1, ">=": 1, "<>": 1, "+": 2, "-": 2, "*": 3, "/": 3}
_ATOM = re.compile(r"[A-Za-z_]\w*%?|[\d.]+(?:E[+-]?\d+)?|&[\dA-F]+|[<>]=|<>|\S")
_STATEMENT_ENDS = ":", "THEN", "ELSE"
_BEFORE_A_SIGN = *_PRECEDENCE, *_STATEMENT_ENDS, "(", ","  # After these, an operator is unary.


@dataclass(frozen=True)
class MemoryUse:
    """The bytes taken by a program's text, its variables, and its stack at its deepest."""

    program: int
    variables: int
    stack: int

    @property
    def total(self) -> int:
        return self.program + self.variables + self.stack


@dataclass
class _Line:
    """What one line adds to the heap, and what it needs on the stack, in bytes."""

    heap: dict[str, int] = field(default_factory=dict)  # by name
    defines: str = ""  # the routine whose DEF this is
    saved: int = 0  # old values of parameters and LOCALs, stacked until the routine ends
    temporaries: int = 0  # the most that its expressions stack at once
    # For each call: the routine, what is stacked below its frame, and its arguments' peak.
    calls: list[tuple[str, int, int]] = field(default_factory=list)


def _routines(lines: Sequence[bytes]) -> dict[str, list[_Line]]:
    """Group lines by the routine that they belong to. The main program's name is ""."""
    routines: dict[str, list[_Line]] = {"": []}
    current = routines[""]
    for line in map(_read_line, lines):
        if line.defines:
            current = routines[line.defines] = []
        current.append(line)
    return routines


def stack_within(lines: Sequence[bytes], procedures: Sequence[str]) -> int:
    """Return the bytes on the stack when each of these procedures has called the next."""
    routines = _routines(lines)
    saved = sum(line.saved for name in procedures for line in routines[name])
    nested_calls = max(len(procedures) - 1, 0)
    return saved + _ANY_CALL * len(procedures) + _WITHIN_A_ROUTINE * nested_calls


def memory_use(lines: Sequence[bytes], nesting: Mapping[str, int]) -> MemoryUse:
    """Work out the memory that a program needs.

    `lines` are tokenised, without their headers. `nesting` gives the greatest depth of each
    recursive routine.
    """
    routines = _routines(lines)
    heap = {name: size for line in map(_read_line, lines) for name, size in line.heap.items()}

    @functools.cache
    def peak(routine: str, active: tuple[str, ...]) -> int:
        """Return the most bytes that a routine stacks, when those in `active` are running."""
        deepest = stacked = 0
        for line in routines[routine]:
            stacked += line.saved
            deepest = max(deepest, stacked + line.temporaries)
            for callee, below_frame, arguments in line.calls:
                if active.count(callee) < nesting.get(callee, len(active) + 1):
                    frame = below_frame + _ANY_CALL + (_WITHIN_A_ROUTINE if routine else 0)
                    entry = routines[callee][0].saved + arguments
                    deepest = max(
                        deepest, stacked + frame + max(entry, peak(callee, (*active, callee)))
                    )
        return deepest

    program = sum(_LINE_HEADER + len(line) for line in lines) + _END_MARKER
    return MemoryUse(program, sum(heap.values()), peak("", ()))


def _atoms(body: bytes) -> list[tuple[str, bool]]:
    """Return each word or symbol that BASIC evaluates, and whether it is a variable's name."""
    atoms: list[tuple[str, bool]] = []
    for token in scan(body):
        if token.kind is not TokenKind.TEXT:
            if token.value in ("REM", "DATA"):
                break
            atoms.append((token.value, False))
            continue
        for word in _ATOM.findall(token.value):
            previous = atoms[-1][0] if atoms else ":"
            if word == "*" and previous in _STATEMENT_ENDS:
                return atoms  # The rest is a command for the OS.
            if previous in ("PROC", "FN"):
                atoms[-1] = previous + word, False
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


class _OperandStack:
    """A model of what BASIC stacks while it evaluates an expression. Every value is a real."""

    _BRACKET, _ARGUMENT = -1, 0  # These rank below the precedence of every operator.

    def __init__(self) -> None:
        self._entries: list[tuple[int, int]] = []  # each one's precedence and size

    @property
    def size(self) -> int:
        return sum(size for _, size in self._entries)

    @property
    def open_brackets(self) -> int:
        return sum(precedence == self._BRACKET for precedence, _ in self._entries)

    def clear(self) -> None:
        self._entries.clear()

    def open_bracket(self) -> None:
        self._entries.append((self._BRACKET, 0))

    def close_bracket(self) -> None:
        self._pop_from(self._ARGUMENT)
        self._entries.pop()

    def push_left_operand(self, precedence: int) -> None:
        self._pop_from(precedence)
        self._entries.append((precedence, _REAL))

    def end_expression(self, is_argument: bool) -> None:
        """Apply the waiting operators. An argument of a PROC or FN then stays on the stack."""
        self._pop_from(self._ARGUMENT + 1)
        if is_argument:
            self._entries.append((self._ARGUMENT, _REAL + _ADDRESS))

    def _pop_from(self, precedence: int) -> None:
        while self._entries and self._entries[-1][0] >= precedence:
            self._entries.pop()


def _follow_expressions(words: list[str], line: _Line) -> None:
    """Fill in a line's `temporaries` and `calls`, by following the stack through its words."""
    stack = _OperandStack()
    callee = ""  # the routine whose arguments are being read
    below_frame = brackets_outside = peak = 0

    for previous, word in zip([":", *words], words, strict=False):
        stacked, brackets = stack.size, stack.open_brackets
        if callee and brackets == brackets_outside and word != "(":
            evaluator = _WITHIN_AN_EXPRESSION if callee.startswith("FN") else 0
            line.calls.append((callee, below_frame + evaluator, peak - below_frame))
            callee = ""
        peak = max(peak, stacked)
        if not callee:
            line.temporaries = max(line.temporaries, stacked)

        if word in _STATEMENT_ENDS:
            stack.clear()
        elif word.startswith(("PROC", "FN")):
            callee = word
            below_frame = peak = stacked
            brackets_outside = brackets
        elif word.endswith("("):
            stack.open_bracket()
        elif word in (",", ")"):
            stack.end_expression(is_argument=bool(callee) and brackets == brackets_outside + 1)
            peak = max(peak, stack.size)
            if word == ")":
                stack.close_bracket()
        elif word in _PRECEDENCE and previous not in _BEFORE_A_SIGN:
            stack.push_left_operand(_PRECEDENCE[word])
