"""Generates random programs that use the OS's calls, the disc, and the machine's memory.

Each line of the statements below is one choice, in which [letter] stands for a random one of
`_PARTS`. Only the results that the manuals define are printed.
"""

import random
import re

from tools.rom.assembly_grammar import number_lines

_PARTS = {
    "b": [str(byte) for byte in (0, 1, 2, 3, 7, 13, 32, 65, 127, 128, 200, 255)],
    "i": [str(number) for number in range(5)],
    "c": [str(units) for units in (-40, 0, 7, 100, 333, 640, 900, 1023, 1300)],
    "k": [str(code) for code in (13, 32, 49, 65, 66, 97, 127, 21, 128, 129, 139, 144, 200)],
    "g": [str(code) for code in (32, 33, 65, 96, 126, 128, 160, 200, 224, 225, 255)],
    # OSBYTE's variables that can be changed without stopping the machine.
    "v": [str(call) for call in (194, 195, 196, 197, 210, 211, 212, 213, 214, 219, 225, 226, 241)],
    "r": [str(call) for call in (166, 179, 180, 182, 198, 199, 200, 216, 218, 220, 229, 236, 237)],
    # The addresses of VDU variables, to read and to write.
    "a": [f"&{address:X}" for address in (
        0xD0, 0xD2, 0xD3, 0xD8, 0xD9, *range(0x300, 0x31A), *range(0x324, 0x328),
        *range(0x34C, 0x35D), *range(0x360, 0x364), 0x367, 0x368, 0x36E, 0x36F, 0x370,
    )],
    "w": ["&D2", "&D3", "&30C", "&30E", "&310", "&312", "&314", "&316", "&359", "&35A", "&35B"],
    "z": [f"&{address:X}" for address in (
        *range(10), *range(0xD, 0x14), 0x18, 0x1E, 0x1F, 0x20, 0x23, 0x24, 0x25, 0x26, 0x28,
        0x400, 0x4C2, 0x4C3, 0x4F0, 0x4F6, 0x4F8,
    )],
    "t": ["AB", '"A B"', "A|MB", "|!|A", "|?||", '"A""B"', ""],
    "f": ["A", "A", "B", "b", "DATA", "W.A", "W.C", "$.B", ":0.A", "NONE", "TOOLONGX"],
    "p": ["*", "A", "#", "W.*", "*.*", "D*", "#.A", "Z*", "NONE"],
    "h": ["F%", "F%", "F%", "G%", "G%", "17", "9"],
    "n": ["0", "1", "5", "255", "256", "300", "700"],
    "d": ["W", "$", "$", "w", ":0", ":0.W", "", "WW", ":7"],
}  # fmt: skip

_OS_STATEMENTS = """\
A%=[g]:CALL &FFEE
A%=13+[i] MOD 2*52:CALL &FFE3
CALL &FFE7
A%=[g] AND [b] AND &E0:PRINT ~USR(&FFEE) AND &82FFFFFF
A%=[v]:X%=0:Y%=255:PRINT ~USR(&FFF4) AND &C20000FF
PRINT ~USR(&FFE7) AND 255
*FX [v],[b]
*FX[v] [b] [b]
PRINT FNx([v],[b],[b])
PRINT FNx([r],0,255)
OSCLI "FX 1,"+STR$[b]:PRINT FNx(1,0,255)
PRINT FNx(0,1,0)
*FX 0
*FX 50
*FX 300
*FX
*FX 4,[i],
*FX 11,[b]
*FX 12,[i]
*FX 9,[b]
*FX 10,[b]
*FX 4,
*TV [b],1
*MOTOR 0
PRINT FNx(144,[b],0)
PRINT FNx(117,0,0)
PRINT FNxy(130,0,0),FNxy(131,0,0)
PRINT FNxy(132,0,0),FNxy(133,[b],0)
PRINT FNxy(134,0,0)
PRINT FNxy(160,[i]*4,0)
VDU [g],8:PRINT FNxy(135,0,0)
VDU 31,[i],[i]:R%=FNxy(135,0,0):PRINT R%
*FX 138,0,[k]
*FX 138,0,[k]
PRINT FNc(138,0,[k])
PRINT FNc(153,0,[k])
PRINT ADVAL(-1),FNxy(128,255,255),ADVAL(-4),ADVAL(-6)
PRINT INKEY(0)
PRINT ASC INKEY$(1)
PRINT INKEY(-256),INKEY(-99)
PRINT FNc(129,0,0)
PRINT FNx(121,0,0),FNx(122,0,0)
IF FNc(152,0,0)=0 PRINT FNxy(145,0,0) DIV 256
*FX 15,[i]
*FX 21,0
*FX 18
*KEY [i] [t]
*KEY[i][t]
*K.[b] [t]
*FX 125
PRINT FNx(126,0,0)
*FX 124
*FX 3,2
*FX 3,0
*FX 3,0
*| a comment
*
*CODE
*LINE a
*HELP
PROCtype("AB"+CHR$[k]+"C"):PRINT GET,~USR(&FFE0) AND &830000FF
PROCtype("AB"+CHR$[k]+"CDE"):!b%=b%+20:b%?2=[i]:b%?3=[b]:b%?4=255:PROCword(0):PRINT $(b%+20)
PROCtype("1,"+CHR$[k]+"2"+CHR$13+"3"):INPUT x,a$:PRINT x,a$
!b%=[c]:b%!2=[c]:PROCword(9):PRINT b%?4
?b%=[g]:PROCword(10):PRINT ~b%!1,~b%!5
?b%=[b]:PROCword(11):PRINT b%!1
IF ?&355<7 THEN ?b%=[b]:b%!1=[b]:PROCword(12)
PROCword(13):PRINT ~!b%,~b%!4
!b%=&70:b%?4=[b]:PROCword(6):b%?4=0:PROCword(5):PRINT b%?4
!b%=9000:b%?4=0:PROCword(2):PROCword(1):PRINT !b% DIV 100,TIME DIV 100:!b%=0
!b%=700:b%?4=0:PROCword(4):PROCword(3):PRINT !b% DIV 100:!b%=0
PROCword(99)
PROCword(&E0)
$b%="FX 241,[b]":X%=b%:Y%=b% DIV 256:CALL &FFF7:PRINT ?&281
?&F2=b%:?&F3=b% DIV 256:$b%=" a|Mb c":C%=[i]:PRINT ~FNstring
MOVE [c],[c]:DRAW [c],[c]
GCOL [b],[b]:PLOT 85,[c],[c]
COLOUR [b]
VDU 23,[g],1,2,[b];[b];[b];
VDU 28,[i],20,15,[i]
VDU 29,[c];[c];
VDU 26
VDU 5
VDU 4
"""
_OS_ROUTINES = """\
DEF FNxy(A%,X%,Y%)=(USR(&FFF4) AND &FFFF00) DIV 256
DEF FNx(A%,X%,Y%)=FNxy(A%,X%,Y%) AND 255
DEF FNc(A%,X%,Y%)=(USR(&FFF4) AND &1000000)<>0
DEF PROCword(A%):X%=b%:Y%=b% DIV 256:CALL &FFF1:ENDPROC
DEF PROCtype(t$):OSCLI "FX 15,1":t$=t$+CHR$13:FOR I%=1 TO LEN t$
R%=FNx(138,0,ASC MID$(t$,I%)):NEXT:ENDPROC
DEF FNstring:Y%=0:Y%=USR&FFC2 DIV 65536 AND 255:=USR&FFC5 AND &1FF00FF
"""

_MEMORY_STATEMENTS = """\
PRINT ?[a],?[a],?[a]
PRINT ?[z],?[z],?[z]
?[w]=[b]
?[w]=[i]
?&357=[b]:?&358=[b]
?&318=[i]:?&319=[i]:VDU 9
?&D0=?&D0 EOR 2
PRINT ~!&D,RND(99)
!&D=[c]+5:PRINT RND
?&1E=[b]:PRINT ;COUNT
?&23=[b] OR 7
?&400=[i]+6:PRINT 1
!&404=[c]:PRINT A%
!(&C00+8*[i])=[c]*999:VDU 224+[i],128+[i]
VDU 23,[g],1,2,[b];[b];[b];[g]
MOVE [c],[c]:DRAW [c],[c]
GCOL [b],[b]:PLOT 85,[c],[c]
PLOT 1,[c],[c]
COLOUR [b]
GCOL [b],128+[i]:VDU 24,8;8;200;99;16,26
VDU 28,[i],20,15,[i]
VDU 29,[c];[c];
VDU 5
VDU 4
PRINT "text"
VDU 31,0,24,10,10,10,10,10,10,10,10,10
VDU 19,[i],[i];0;
new[i]=[b]:PRINT ~!&4DC AND &FFFF,~!2 AND &FFFF
!&4DC=0:PRINT new[i]
R%=!&4F0 AND &FFFF:IF R% THEN R%?4=[b]:PRINT x
?&4F6=0:?&4F7=0:PROCp(1)
PROCp([i])
n%=[c]:PRINT FNpeek(1)
PRINT FNpoke([c]),n%
FOR I%=1 TO 3:PRINT ?&26:NEXT
REPEAT:PRINT ?&24:?&24=0
GOSUB (last%)
FOR ?&70=1 TO [i]:PRINT ?&70:NEXT
TRACE ON
TRACE OFF
TRACE [b]
IF [i] THEN PROCp(0) ELSE REM
?&20=255:!&21=&FFFFFF
digit%?0=48+[i]:PROCp(0)
item%?0=48+[i]:RESTORE:READ R%:PRINT R%
?(digit%-1)=43+[i] MOD 2*2:PROCp(0)
$TOP="":PRINT ?(TOP-1),?PAGE,PAGE?3
READ R%:PRINT R%,(!&1C AND &FFFF)-PAGE
PRINT (!&B AND &FFFF)-PAGE
x=1/0
REPORT
PRINT ?(!&FD AND &FFFF),!8 AND &FFFF
"""
_MEMORY_ROUTINES = """\
PRINT ?&25:RETURN
DEF FNpeek(n%):R%=!4 AND &FFFF:=R%!8
DEF FNpoke(n%):LOCAL R%:R%=!4 AND &FFFF:R%!16=99:=n%
DATA 5,6,7
DEF PROCp(n%):PRINT n%+7:ENDPROC
"""

# A file is closed before it is loaded. One that is new and open is long enough to overwrite DFS.
_DISC_STATEMENTS = """\
F%=OPENOUT"[f]":PRINT F%
G%=OPENIN"[f]":PRINT G%
F%=OPENUP"[f]":PRINT F%
CLOSE#[h]
CLOSE#0
CLOSE#0
BPUT#[h],[b]
PRINT#[h],[b],"text",.5
PRINT BGET#[h]
PRINT PTR#[h],EXT#[h],EOF#[h]
PTR#[h]=[n]
*SAVE [f] 900+[n]
*SAVE [f] 900 9F0 A00 980
CLOSE#0:*LOAD [f] A00
*DELETE [f]
*RENAME [f] [f]
*ACCESS [p] L
*ACCESS [p]
*ACCESS A X
*INFO [p]
*CAT
*.
*DIR [d]
*DIR [d]
*LIB [d]
*DRIVE 0
*DRIVE 5
*TITLE [f][f]
*OPT 4,[i]
*OPT 1,[i]
*OPT 3
*DUMP [f]
*TYPE TEXT
*LIST TEXT
*RUN PROG
*PROG2
*/PROG
*RUN GONE
*DELETE
*RENAME [f]
*DISC
OSCLI "SPOOL LOG":PRINT [b]:OSCLI "SPOOL":*DUMP LOG
*EXEC GONE
OSCLI "EXEC :0.$.TEXT":INPUT LINE a$:PRINT a$,GET:*EXEC
PROCfile(5,"[f]")
PROCfile(6,"[f]")
CLOSE#0:b%!2=&A00:b%!6=0:PROCfile(255,"[f]")
b%!2=&900:b%!6=&912:b%!14=[b]:PROCfile([i] MOD 4+1,"[f]")
b%!2=-[b]:b%!6=[b]:b%!10=&900:b%!14=&900+[n] MOD 256:PROCfile(0,"[f]")
PROCblock([i] MOD 4+1,[h],[n] MOD 256,[n])
PROCblock(5+[i] MOD 3,0,0,0)
PROCblock(8,0,[i]+1,0)
A%=[i] MOD 3:X%=&70:Y%=[h] OR 16:!&70=[i]:CALL &FFDA:PRINT !&70
A%=0:Y%=0:PRINT USR(&FFDA) AND 255
Y%=[h]:PRINT ~USR(&FFD7) AND &830000FF
A%=[b]:Y%=[h]:CALL &FFD4
$b%="[f]":A%=64+[i]MOD 3*64:X%=b%:Y%=b% DIV 256:R%=USR&FFCE AND &20000FF:G%=R%AND 255:PRINT ~R%
A%=127:X%=[h]:PRINT (USR(&FFF4) AND &FF00)<>0
"""
_DISC_ROUTINES = """\
DEF PROCfile(A%,$(b%+20)):?b%=b%+20:b%?1=(b%+20) DIV 256:X%=b%:Y%=b% DIV 256
R%=USR(&FFDD) AND 255:IF A%=5 PRINT R%:IF R% PRINT ~b%!2,~b%!6,b%!10,b%!14
ENDPROC
DEF PROCblock(A%,H%,b%!5,b%!9):?b%=H%:b%!1=&A00:X%=b%:Y%=b% DIV 256:R%=USR(&FFD1) AND &3000000
IF A%<5 OR A%=8 PRINT (R% AND &1000000)<>0,~b%!1,b%!5,b%!9
ENDPROC
"""
# The files that are on the disc at first, each with its load address. PROG prints an "R".
DISC_FILES = {
    "A": (b"first", 0xA00),
    "W.A": (bytes(range(256)) + b"more", 0x900),
    "TEXT": (b"one\rtwo\r", 0),
    "PROG": (bytes.fromhex("a952 4ceeff"), 0xAF0),
    "PROG2": (bytes.fromhex("a953 4ceeff"), 0xAF0),
}


def _program(
    rng: random.Random, start: str, templates: str, count: int, last: list[str], routines: str
) -> str:
    """Return a listing of `count` random lines, between fixed ones that come first and last.

    N% holds the current line's number, so that the next can be run after an error is printed.
    """
    lines = [start, 'ON ERROR REPORT:PRINT " ";ERR;" ";ERL:N%=N%+10:GOTO N%']
    chosen = [
        re.sub(r"\[(\w)\]", lambda match: rng.choice(_PARTS[match[1]]), template)
        for template in rng.choices(templates.splitlines(), k=count)
    ]
    for line in *chosen, *last:
        lines.append(f"N%={10 * len(lines) + 10}:{line}")
    return number_lines([*lines, "END", *routines.splitlines()])


def os_program(rng: random.Random) -> str:
    """Return a program that makes random OS calls."""
    start = f"MODE {rng.choice('0124557')}:DIM b% 99:FOR I%=0 TO 99:b%?I%=13:NEXT"
    # Nothing may be left to type at the prompt. An Escape can make the first of these be skipped.
    return _program(rng, start, _OS_STATEMENTS, 20, ["*FX 15", "*FX 15"], _OS_ROUTINES)


def memory_program(rng: random.Random) -> str:
    """Return a program that peeks and pokes the ROMs' variables and its own text."""
    # These are the addresses of two digits in the last two lines, and the subroutine's number.
    start = f"MODE {rng.choice('0124557')}:x=1.5:digit%=TOP-5:item%=TOP-27:last%=240"
    return _program(rng, start, _MEMORY_STATEMENTS, 20, [], _MEMORY_ROUTINES)


def disc_program(rng: random.Random) -> str:
    """Return a program that works on a disc which holds DISC_FILES, and then lists that."""
    start = "MODE 3:DIM b% 99:FOR I%=0 TO 99:b%?I%=13:NEXT:FOR I%=0 TO 511:I%?&900=I%*7:NEXT"
    last = ["*SPOOL", "CLOSE#0", "*CAT", "*INFO *.*"]
    return _program(rng, start, _DISC_STATEMENTS, 14, last, _DISC_ROUTINES)
