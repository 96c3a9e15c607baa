"""The BASIC listing and its variables."""

import pygame
import pytest

from bbcmode.scenes.contract.simulation import DebugState
from bbcmode.viewers.window.canvas import ACCENT, BACKGROUND, MUTED, TEXT, Box
from bbcmode.viewers.window.listing import draw_listing

BOX = Box(20, 30, 430, 400)
PROGRAM = tuple(f"{10 * n:5} PRINT {n}" for n in range(1, 101))


@pytest.fixture
def draw(make_pen):
    def draw(listing, line=0, **variables):
        pen = make_pen()
        draw_listing(pen, BOX, DebugState(listing=listing, line=line, variables=variables))
        pen.surface.assert_tidy(pygame.Rect(BOX))
        return pen.surface

    return draw


@pytest.mark.parametrize("line", [0, 11, 12, 50, 99])
def test_the_next_line_is_marked_among_its_neighbours(draw, line):
    sheet = draw(PROGRAM, line)
    (mark,) = sheet.boxes_of(ACCENT)
    shown = [PROGRAM.index(each.text) for each in sheet.texts if "PRINT" in each.text]
    assert sheet.texts_in(mark) == [PROGRAM[line]]
    assert sheet.find(PROGRAM[line]).colour == BACKGROUND
    assert shown == list(range(shown[0], min(shown[0] + 24, 100)))
    assert max(line - 1, 0) in shown
    assert len(shown) >= 12


def test_the_listing_scrolls_half_a_page_at_a_time(draw):
    tops = [PROGRAM.index(draw(PROGRAM, line).texts[0].text) for line in (11, 12, 23, 24)]
    assert tops == [0, 11, 11, 23]


def test_a_long_line_wraps_with_an_indent_and_loses_nothing(draw):
    line = "   10 PRINT " + "1234567890" * 12
    sheet = draw((line,) * 30)
    pieces = sheet.texts_in(sheet.boxes_of(ACCENT)[0].unionall(sheet.boxes_of(ACCENT)))
    assert len(pieces) == 3
    assert pieces[0] + "".join(piece.removeprefix(" " * 5) for piece in pieces[1:]) == line
    assert pieces[1].startswith(" " * 5)
    assert max(each.rect.right for each in sheet.texts) > 420


def test_comments_are_faint(draw):
    sheet = draw(("   10 END", "   20 REM a", "   30 PRINT PREMIUM"))
    assert [each.colour for each in sheet.texts[1:3]] == [MUTED, TEXT]


def test_values_are_shown_as_their_types(draw):
    sheet = draw(PROGRAM, a="hi", b=2_147_483_647, c=1 / 3)
    assert sheet.row_of("a") == ['"hi"', "b", "2147483647", "c", "0.333333"]


def test_the_next_lines_variables_are_kept_when_there_is_no_room_for_all(draw):
    sheet = draw(("   10 PRINT v99",) * 40, **{f"v{n}": n for n in range(10, 100)})
    names = [each.text for each in sheet.texts if each.text.startswith("v")]
    assert names == [f"v{n}" for n in (*range(10, 36), 99)]
