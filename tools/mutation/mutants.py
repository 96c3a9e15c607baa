"""Finds the one-line mistakes that could be made in a source file, and samples them."""

import ast
import copy
import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

_SWAPPED_OPERATORS: dict[type[ast.AST], type[ast.AST]] = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.FloorDiv: ast.Mult,
    ast.Mod: ast.FloorDiv,
    ast.Pow: ast.Mult,
    ast.LShift: ast.RShift,
    ast.RShift: ast.LShift,
    ast.BitAnd: ast.BitOr,
    ast.BitOr: ast.BitAnd,
    ast.BitXor: ast.BitOr,
    ast.And: ast.Or,
    ast.Or: ast.And,
    ast.Lt: ast.LtE,
    ast.LtE: ast.Lt,
    ast.Gt: ast.GtE,
    ast.GtE: ast.Gt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.Is: ast.IsNot,
    ast.IsNot: ast.Is,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
}
_OPPOSITES = [
    ("min", "max"),
    ("minimum", "maximum"),
    ("argmin", "argmax"),
    ("any", "all"),
    ("floor", "ceil"),
    ("sin", "cos"),
    ("zeros", "ones"),
    ("startswith", "endswith"),
]
_SWAPPED_FUNCTIONS = dict(_OPPOSITES) | {second: first for first, second in _OPPOSITES}


@dataclass(frozen=True)
class Mutant:
    """A source file with part of one line replaced. Columns count bytes, as `ast` does."""

    path: Path
    line: int
    start_column: int
    end_column: int
    replacement: str

    def apply(self, source: bytes) -> bytes:
        """Return the file's source with the mistake in it."""
        lines = source.splitlines(keepends=True)
        old = lines[self.line - 1]
        new = old[: self.start_column] + self.replacement.encode() + old[self.end_column :]
        lines[self.line - 1] = new
        return b"".join(lines)

    def describe(self) -> str:
        """Return the mutant's place, and its line before and after the change."""
        source = self.path.read_bytes()
        before = source.splitlines()[self.line - 1].decode().strip()
        after = self.apply(source).splitlines()[self.line - 1].decode().strip()
        return f"{self.path}:{self.line}\n    - {before}\n    + {after}"


def _with(node: ast.AST, **fields: Any) -> str:
    """Return the source of a node with some of its fields replaced."""
    changed = copy.copy(node)
    for name, value in fields.items():
        setattr(changed, name, value)
    source = ast.unparse(changed)
    # The new operator may bind less tightly than the old one.
    return f"({source})" if isinstance(node, ast.BinOp | ast.BoolOp) else source


def _mistakes(node: ast.AST) -> Iterator[tuple[ast.expr | ast.stmt, str]]:
    """Yield each mistake that could be made at a node, as the part to replace and its new text."""
    match node:
        case ast.Constant(value=bool(value)):
            yield node, str(not value)
        case ast.Constant(value=int(value)):
            yield node, str(value + 1)
        case ast.Constant(value=float(value)):
            yield node, f"{value * 1.25 or 1.0:#g}"
        case ast.BinOp() | ast.BoolOp() | ast.AugAssign() if type(node.op) in _SWAPPED_OPERATORS:
            yield node, _with(node, op=_SWAPPED_OPERATORS[type(node.op)]())
        case ast.Compare(ops=operators):
            for index, operator in enumerate(operators):
                swapped = _SWAPPED_OPERATORS[type(operator)]()
                yield node, _with(node, ops=[*operators[:index], swapped, *operators[index + 1 :]])
        case ast.UnaryOp(operand=operand):
            yield node, f"({ast.unparse(operand)})"
        case ast.If(test=test) | ast.IfExp(test=test):
            yield test, f"not ({ast.unparse(test)})"
        case ast.Call(func=ast.Name(id=name)) if name in _SWAPPED_FUNCTIONS:
            yield node.func, _SWAPPED_FUNCTIONS[name]
        case ast.Call(func=ast.Attribute(attr=name)) if name in _SWAPPED_FUNCTIONS:
            yield node.func, _with(node.func, attr=_SWAPPED_FUNCTIONS[name])
        case ast.Expr(value=ast.Call()) | ast.Raise() | ast.Break() | ast.Continue():
            yield node, "pass"
        case ast.Assign(targets=[ast.Attribute() | ast.Subscript()]):
            yield node, "pass"


def _running_nodes(node: ast.AST) -> Iterator[ast.AST]:
    """Walk a syntax tree, leaving out annotations and what only a type checker reads."""
    if isinstance(node, ast.If) and "TYPE_CHECKING" in ast.unparse(node.test):
        return
    yield node
    annotations = getattr(node, "annotation", None), getattr(node, "returns", None)
    for child in ast.iter_child_nodes(node):
        if child not in annotations:
            yield from _running_nodes(child)


def find_mutants(path: Path) -> list[Mutant]:
    """Return every mutant of a Python file."""
    mutants = []
    for node in _running_nodes(ast.parse(path.read_bytes())):
        for part, replacement in _mistakes(node):
            if part.lineno == part.end_lineno and part.end_col_offset is not None:
                columns = part.col_offset, part.end_col_offset
                mutants.append(Mutant(path, part.lineno, *columns, replacement))
    return mutants


def _is_valid_python(mutant: Mutant) -> bool:
    """Return whether the mutated file parses. In an f-string, a replacement's quotes can clash."""
    try:
        ast.parse(mutant.apply(mutant.path.read_bytes()))
    except SyntaxError:
        return False
    return True


def sample_mutants(paths: Sequence[Path], count: int, seed: int) -> list[Mutant]:
    """Choose lines at random, and one mutant of each.

    Choosing by line keeps tables of numbers from filling the sample.
    """
    by_line = defaultdict(list)
    for path in paths:
        for mutant in find_mutants(path):
            by_line[path, mutant.line].append(mutant)
    generator = random.Random(seed)
    lines = list(by_line.values())
    generator.shuffle(lines)
    sample: list[Mutant] = []
    for mutants in lines:
        mutant = generator.choice(mutants)
        if len(sample) < count and _is_valid_python(mutant):
            sample.append(mutant)
    return sample
