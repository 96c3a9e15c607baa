"""The BASIC listing and its variables."""

import pygame
import pytest

from bbcmode.scenes.contract.simulation import DebugState
from bbcmode.viewers.window.canvas import ACCENT, BACKGROUND, MUTED, TEXT, Box
from bbcmode.viewers.window.listing import draw_listing

BOX = Box(20, 30, 430, 400)
PROGRAM = tuple(f"{10 * n:5} PRINT {n}" for n in range(1, 101))


@pytest.fixture
def draw(make_canvas):
    def draw(listing, line=0, **variables):
        canvas = make_canvas()
        draw_listing(canvas, BOX, DebugState(listing=listing, line=line, variables=variables))
        canvas.surface.assert_tidy(pygame.Rect(BOX))
        return canvas.surface

    return draw


@pytest.mark.parametrize("line", [0, 11, 12, 50, 99])
def test_the_next_line_is_marked_among_its_neighbours(draw, line):
    surface = draw(PROGRAM, line)
    (mark,) = surface.boxes_of(ACCENT)
    shown = [PROGRAM.index(each.text) for each in surface.texts if "PRINT" in each.text]
    assert surface.texts_in(mark) == [PROGRAM[line]]
    assert surface.find(PROGRAM[line]).colour == BACKGROUND
    assert shown == list(range(shown[0], min(shown[0] + 24, 100)))
    assert max(line - 1, 0) in shown
    assert len(shown) >= 12


def test_the_listing_scrolls_half_a_page_at_a_time(draw):
    tops = [PROGRAM.index(draw(PROGRAM, line).texts[0].text) for line in (11, 12, 23, 24)]
    assert tops == [0, 11, 11, 23]


def test_a_long_line_wraps_with_an_indent_and_loses_nothing(draw):
    line = "   10 PRINT " + "1234567890" * 12
    surface = draw((line,) * 30)
    pieces = surface.texts_in(surface.boxes_of(ACCENT)[0].unionall(surface.boxes_of(ACCENT)))
    assert len(pieces) == 3
    assert pieces[0] + "".join(piece.removeprefix(" " * 5) for piece in pieces[1:]) == line
    assert pieces[1].startswith(" " * 5)
    assert max(each.rect.right for each in surface.texts) > 420


def test_comments_are_faint(draw):
    surface = draw(("   10 END", "   20 REM a", "   30 PRINT PREMIUM"))
    assert [each.colour for each in surface.texts[1:3]] == [MUTED, TEXT]


def test_values_are_shown_as_their_types(draw):
    surface = draw(PROGRAM, a="hi", b=2_147_483_647, c=1 / 3)
    assert surface.row_of("a") == ['"hi"', "b", "2147483647", "c", "0.333333"]


def test_the_next_lines_variables_are_kept_when_there_is_no_room_for_all(draw):
    surface = draw(("   10 PRINT v99",) * 40, **{f"v{n}": n for n in range(10, 100)})
    names = [each.text for each in surface.texts if each.text.startswith("v")]
    assert names == [f"v{n}" for n in (*range(10, 36), 99)]


def test_the_next_line_is_shown_even_when_every_line_takes_several_rows(draw):
    listing = tuple(f"{number} PRINT {'1+' * 80}1" for number in range(100, 140))
    for line in range(len(listing)):
        assert f"{100 + line} PRINT" in draw(listing, line).words
