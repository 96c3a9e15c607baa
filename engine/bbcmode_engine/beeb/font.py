"""An 8 × 8 font of our own, because the one in the ROM is Acorn's copyright."""

import numpy as np

# Characters 32 to 127. Each digit, in base 32, is a row of five pixels.
_GLYPHS = """
00000000 44444040 aaa00000 aavavaa0 4fke5u40 pp248jj0 ciiclid0 44800000
24888420 84222480 0level00 044v4400 00000648 000v0000 00000cc0 11248gg0
ehhlhhe0 4ck444v0 eh168gv0 u11e11u0 iiiv2220 vggu11u0 egguhhe0 v1224440
ehhehhe0 ehhf11e0 0cc0cc00 0cc0c480 03cgc300 00v0v000 0o616o00 eh164040
ehnlngf0 4ahhvhh0 uhhuhhu0 fgggggf0 uhhhhhu0 vggsggv0 vggsggg0 fggjhhf0
hhhvhhh0 v44444v0 71111he0 hiksihh0 ggggggv0 hrlhhhh0 hppljjh0 ehhhhhe0
uhhhugg0 ehhhhid0 uhhuihh0 fgge11u0 v4444440 hhhhhhe0 hhhaa440 hhhhlrh0
hha4ahh0 hha44440 v1248gv0 e88888e0 gg842110 e22222e0 4ah00000 0000000v
698u88v0 00fhhjd0 gguhhhu0 00fgggf0 11fhhhf0 00ehvgf0 78u88880 00fhhf1u
gguhhhh0 40s444v0 20e2222s gghisih0 o8888870 00ullll0 00uhhhh0 00ehhhe0
00uhhugg 00fhhf11 00noggg0 00fge1u0 88u88870 00hhhhf0 00hhaa40 00hllla0
00ha4ah0 00hhhf1e 00v248v0 344o4430 44444440 o44344o0 008l2000 vvvvvvvv
"""
# Eight bytes for each character, top row first, as in the ROM.
FONT = np.array([int(row, 32) << 2 for glyph in _GLYPHS.split() for row in glyph], np.uint8)
FONT[-8:] = 0xFF  # Character 127 is a solid block, with which the OS rubs characters out.
