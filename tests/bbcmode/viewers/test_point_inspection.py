"""Which pixel, byte and meaning lie under a point."""

import re
from dataclasses import dataclass

import numpy as np
import pytest

from bbcmode.drawing.frame import Frame, screen_frame
from bbcmode.viewers.inspection import inspect_point
from bbcmode_engine.view import View
from tests.bbcmode.viewers.toy_scene import Toy

CELLS = np.array([[3, 4, 5], [6, 7, 8]], np.uint8)
FRAME = Frame(pixels=CELLS, extent=View(100, 900, 300, 400))


@dataclass(frozen=True, kw_only=True)
class Detailed(Toy):
    def details(self, x, y):
        return {"Asked about": f"{x:g} {y:g}"}


def numbers(facts):
    return [int(number) for number in re.findall(r"\d+", " ".join(facts.values()))]


@pytest.mark.parametrize(
    ("point", "column", "row"),
    [((100, 900), 0, 0), ((199, 701), 0, 0), ((200, 700), 1, 1), ((399, 501), 2, 1)],
)
def test_a_point_gives_its_column_row_and_value(point, column, row):
    assert numbers(inspect_point(Toy(), FRAME, *point)) == [column, row, CELLS[row, column]]


@pytest.mark.parametrize("point", [(99, 800), (400, 800), (200, 901), (200, 500)])
def test_there_is_nothing_outside_the_frame(point):
    assert inspect_point(Toy(), FRAME, *point) == {}


def test_a_scene_is_asked_about_the_middle_of_the_pixel():
    assert inspect_point(Detailed(), FRAME, 210, 690)["Asked about"] == "250 600"


def test_a_scene_is_not_asked_about_a_frame_of_several_captioned_maps():
    frame = Frame(pixels=CELLS, captions=((0, 0, "One"),))
    assert "Asked about" not in inspect_point(Detailed(), frame, 210, 690)


def test_a_value_is_given_its_meaning():
    frame = Frame(pixels=CELLS - 1, legend=Toy().legend)
    assert "2, New" in inspect_point(Toy(), frame, 1, 1000).values()


@pytest.mark.parametrize(
    ("mode", "size", "scroll_offset", "address", "pixels"),
    [
        (2, 20_480, 0, "&3000", [12, 3]),
        (2, 20_480, 640, "&3280", [12, 3]),
        (5, 10_240, 0, "&5800", [2, 1, 2, 1]),
        (0, 20_480, 0, "&3000", [1, 0, 1, 0, 0, 1, 0, 1]),
        (7, 1024, 0, "&7C00", None),
    ],
)
def test_the_top_left_byte_is_shown_with_its_pixels(mode, size, scroll_offset, address, pixels):
    memory = bytes(scroll_offset) + b"\xa5" + bytes(size - scroll_offset - 1)
    facts = inspect_point(
        Toy(), screen_frame(memory, mode=mode, scroll_offset=scroll_offset), 0, 1024
    )
    _, shown_address, byte, *rest, _ = facts.values()
    assert (shown_address, byte) == (address, "&A5, %10100101")
    assert [numbers({"": text}) for text in rest] == ([pixels] if pixels else [])


def test_a_scrolled_address_wraps_round_the_screen():
    frame = screen_frame(bytes(20_480), scroll_offset=640)
    assert "&3007" in inspect_point(Toy(), frame, 0, 1).values()
