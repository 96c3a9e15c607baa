"""The OS's entry points and vectors, and the places in memory that several of its parts use."""

from enum import IntEnum


class Entry(IntEnum):
    """The documented addresses at which a program calls the OS."""

    OSRDRM = 0xFFB9
    VDUCHR = 0xFFBC
    OSEVEN = 0xFFBF
    GSINIT = 0xFFC2
    GSREAD = 0xFFC5
    NVRDCH = 0xFFC8
    NVWRCH = 0xFFCB
    OSFIND = 0xFFCE
    OSGBPB = 0xFFD1
    OSBPUT = 0xFFD4
    OSBGET = 0xFFD7
    OSARGS = 0xFFDA
    OSFILE = 0xFFDD
    OSRDCH = 0xFFE0
    OSASCI = 0xFFE3
    OSNEWL = 0xFFE7
    OSWRCH = 0xFFEE
    OSWORD = 0xFFF1
    OSBYTE = 0xFFF4
    OSCLI = 0xFFF7


class Vector(IntEnum):
    """The words of RAM through which the OS calls its routines, and which a program may change."""

    USERV, BRKV, IRQ1V, IRQ2V, CLIV, BYTEV, WORDV, WRCHV, RDCHV = range(0x200, 0x212, 2)
    FILEV, ARGSV, BGETV, BPUTV, GBPBV, FINDV, FSCV, EVNTV, UPTV = range(0x212, 0x224, 2)
    NETV, VDUV, KEYV, INSV, REMV, CNPV, IND1V, IND2V, IND3V = range(0x224, 0x236, 2)


NO_ACTION = 0xFFA6  # a routine that only returns
# What each vector holds on a Model B with BASIC II and DFS. No code is at these addresses here. A
# jump to one is recognised, so that a program can pass a call on to the routine that it replaced.
DEFAULTS = dict.fromkeys(Vector, NO_ACTION) | {
    Vector.USERV: 0xE310, Vector.BRKV: 0xB402, Vector.IRQ1V: 0xDC93, Vector.IRQ2V: 0xDE89,
    Vector.CLIV: 0xDF89, Vector.BYTEV: 0xE772, Vector.WORDV: 0xE7EB, Vector.WRCHV: 0xE0A4,
    Vector.RDCHV: 0xDEC5, Vector.FILEV: 0xFF1B, Vector.ARGSV: 0xFF1E, Vector.BGETV: 0xFF21,
    Vector.BPUTV: 0xFF24, Vector.GBPBV: 0xFF27, Vector.FINDV: 0xFF2A, Vector.FSCV: 0xFF2D,
    Vector.KEYV: 0xEF02, Vector.INSV: 0xE4B3, Vector.REMV: 0xE464, Vector.CNPV: 0xE1D1,
}  # fmt: skip
DEFAULT_WRCHV, DEFAULT_BYTEV, DEFAULT_CLIV = (
    DEFAULTS[vector] for vector in (Vector.WRCHV, Vector.BYTEV, Vector.CLIV)
)
RESET_ROUTINE, BREAK_ROUTINE = 0xD9CD, 0xDC1C  # where the 6502's own vectors point

TEXT_POINTER = 0xF2  # to the text that GSINIT and GSREAD read
ERROR_POINTER = 0xFD  # to the last error's number, which its message follows
ESCAPE_FLAG = 0xFF
SOFT_KEYS = 0xB00  # the page that holds the function keys' definitions
FILING_WORKSPACE = 0xD00, 0x1900  # DFS's memory, from its first address to just past its last
# Our ROM area is empty, so the ROMs' errors are written here when they occur.
ERROR_BLOCK = 0xBF00
