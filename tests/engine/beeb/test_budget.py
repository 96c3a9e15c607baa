"""The memory that a listing needs, against measurements on the real ROMs."""

import pytest

from bbcmode.files.listings import tokenise_line
from bbcmode_engine.beeb.budget import memory_use, stack_within

NESTED = "PROCa\nEND\nDEF PROCa\nPROCb\nENDPROC\nDEF PROCb\nENDPROC"
RECURSIVE = "n%=0:PROCa\nEND\nDEF PROCa\nLOCAL x\nn%=n%+1:IF n%<3 THEN PROCa\nENDPROC"


def line_bodies(source):
    return [tokenise_line(f"10 {line}")[4:] for line in source.splitlines()]


# The stack is an estimate: it takes every value to be a real, and ignores the work inside LOCAL.
@pytest.mark.parametrize(
    ("source", "program", "variables", "stack", "stack_error"),
    [
        ("a=1:count%=2:long_name=&FF:_b=1E3", 40, 45, 4, 1),
        ("DIM a(9)\nDIM counts%(4)\na(1)=2", 41, 90, 4, 1),
        ("x=1:REM y=z\nDATA p,q\n*FX 15\nIF x THEN *FX 15", 54, 8, 4, 1),
        ("a=1.5\nb=a+a+a+a", 26, 16, 9, 1),
        ("a=1.5\nIF a<a+a*a THEN b=a", 32, 16, 15, 0),
        ("a=1.5\nb=a*(a-a/(a+a))", 32, 16, 24, 1),
        ("a=1.5\nb=-a*(-a)", 26, 16, 9, 1),
        ("PROCa\nEND\nDEF PROCa\nENDPROC", 30, 6, 3, 0),
        (NESTED, 52, 12, 16, 0),
        ("PROCa\nEND\nDEF PROCa\nLOCAL x,n%\nENDPROC", 41, 22, 24, 4),
        ("PROCa(1.5,2.5)\nEND\nDEF PROCa(x,y)\nENDPROC", 44, 22, 39, 0),
        ("a=1.5\nb=a*FNf(a)\nEND\nDEF FNf(x)\n=x", 51, 30, 44, 1),
        (RECURSIVE, 67, 22, 64, 2),
        ("a=1.5\nb=a+a-a+a-a/a*a/a", 34, 16, 14, 1),
        ("a=1.5\nIF a<=a+a THEN IF a>=a-a THEN IF a<>a+a THEN b=a", 53, 16, 10, 0),
        ("a=1.5\nPROCa(a,a*(a+a*(a+a)))\nEND\nDEF PROCa(x,y)\nENDPROC", 62, 30, 50, 0),
    ],
)
def test_memory_use_matches_the_roms(source, program, variables, stack, stack_error):
    use = memory_use(line_bodies(source), {"PROCa": 3})
    assert (use.program, use.variables) == (program, variables)
    assert use.stack == pytest.approx(stack, abs=stack_error)
    assert use.total == program + variables + use.stack


@pytest.mark.parametrize(
    ("source", "active", "stack"),
    [
        (NESTED, [], 0),
        (NESTED, ["PROCa"], 3),
        (NESTED, ["PROCa", "PROCb"], 16),
        (RECURSIVE, ["PROCa"] * 3, 3 + 2 * 13 + 3 * 9),  # A saved real takes 9 bytes.
    ],
)
def test_the_stack_inside_procedures_holds_their_frames_and_locals(source, active, stack):
    assert stack_within(line_bodies(source), active) == stack
