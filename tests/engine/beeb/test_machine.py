"""The counts of the operating system's work, from which BASIC's clock is computed."""

import struct

import numpy as np
import pytest

from bbcmode_engine.beeb.machine import switched_on
from bbcmode_engine.beeb.os.vdu import write_all

COUNTERS = [
    "triangles",
    "rows_stepped",
    "columns_stepped",
    "pixels_filled",
    "bytes_filled",
    "line_steps",
    "dots",
    "glyph_dots",
    "pixels_searched",
    "bytes_written",
    "bytes_cleared",
    "bytes_scrolled",
    "window_bytes_cleared",
]
TEXT_WINDOW = [28, 2, 6, 4, 3]  # 3 columns and 4 rows, of 32 bytes to a character


def plot(number, x, y):
    """In MODE 2's pixels."""
    return [*struct.pack("<BBhh", 25, number, 8 * x, 4 * y)]


def work_of(stream):
    machine = switched_on()
    write_all(machine, np.array(stream, np.uint8))
    return {name: getattr(machine, name) for name in COUNTERS if getattr(machine, name)}


@pytest.mark.parametrize(
    ("stream", "work"),
    [
        ([], {}),
        (plot(4, -2, 3) + plot(5, 7, 5), {"line_steps": 9, "dots": 8}),
        (plot(77, 4, 5), {"pixels_searched": 160}),
        ([16], {"bytes_filled": 20_480}),
        ([12, 22, 4], {"bytes_cleared": 20_480 + 10_240}),
        ([*b"ab", 22, 7, *b"c"], {"bytes_written": 65, "bytes_cleared": 1024}),
        ([23, 224, 0xF0, 0, 0, 0, 0, 0, 0, 1, 5, 224], {"glyph_dots": 5}),
        ([11], {"window_bytes_cleared": 640}),
        ([*TEXT_WINDOW, 12], {"window_bytes_cleared": 4 * 96}),
        ([*TEXT_WINDOW, 31, 0, 0, 11], {"bytes_scrolled": 3 * 96, "window_bytes_cleared": 96}),
    ],
)
def test_each_kind_of_drawing_counts_its_own_work(stream, work):
    assert work_of(stream) == work


@pytest.mark.parametrize("side", [4, 20])
def test_a_triangle_counts_its_rows_pixels_bytes_and_sideways_steps(side):
    rows = range(1, side + 2)  # the width of each, in pixels
    stream = plot(4, 10, 10) + plot(4, 10 + side, 10) + plot(85, 10, 10 + side)
    assert work_of(stream) == {
        "triangles": 1,
        "rows_stepped": len(rows),
        "columns_stepped": side,  # A level edge takes no steps.
        "pixels_filled": sum(rows),
        "bytes_filled": sum(width // 2 for width in rows),
    }
