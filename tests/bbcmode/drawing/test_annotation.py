"""The legend, scale bar and captions below and on a modern picture."""

import numpy as np
import pytest
from PIL import ImageDraw

import bbcmode_palettes as palettes
from bbcmode.drawing.annotation import annotate_picture, scale_bar_length
from bbcmode.drawing.frame import Frame, Georeference
from bbcmode.drawing.legend import Entry, Ramp, vacant_entry

PALETTE = palettes.load_built_in("bbc")
BACKGROUND, FOREGROUND = 224, 255
SHOP = Entry(1, "shop", "Shop", 1)


@pytest.fixture
def written(monkeypatch):
    """Every text that is drawn."""
    texts, draw = [], ImageDraw.ImageDraw.text

    def record(self, place, text, *arguments, **keywords):
        texts.append(text)
        draw(self, place, text, *arguments, **keywords)

    monkeypatch.setattr(ImageDraw.ImageDraw, "text", record)
    return texts


def annotated(size=(720, 576), **fields):
    frame = Frame(pixels=np.zeros(size[::-1], np.uint8), **fields)
    return annotate_picture(frame.pixels, frame, frame.colours(PALETTE), PALETTE)


def bounds(mask):
    """The left, top, right and bottom of what is true, with the last two just outside it."""
    rows, columns = np.nonzero(mask)
    return columns.min(), rows.min(), columns.max() + 1, rows.max() + 1


@pytest.mark.parametrize(
    ("at_most", "length"),
    [(1, 1), (1.99, 1), (2, 2), (4.99, 2), (5, 5), (9.99, 5), (700, 500), (0.03, 0.02)],
)
def test_a_round_length_is_1_2_or_5_times_a_power_of_ten(at_most, length):
    assert scale_bar_length(at_most) == pytest.approx(length)


def test_vacant_land_and_inks_need_no_strip():
    legend = vacant_entry(), Ramp("ink", "Line", "", "", between=(0, 7))
    assert annotated(legend=legend).shape == (576, 720)


def test_the_last_32_colours_run_from_the_background_to_the_text_colour():
    frame = Frame(pixels=np.zeros((8, 10), np.uint8))
    colours = frame.colours(PALETTE)
    annotate_picture(frame.pixels, frame, colours, PALETTE)
    assert [red for red, _, _ in colours[224:]] == [round(255 * n / 31) for n in range(32)]


@pytest.mark.parametrize(("size", "em"), [((1440, 1152), 20), ((1440, 360), 10), ((320, 256), 9)])
def test_a_swatch_is_an_em_high_with_its_label_beside_it(written, size, em):
    picture = annotated(size, legend=(vacant_entry(), SHOP))
    strip = picture[size[1] :]
    left, top, right, bottom = bounds(strip == 1)
    text = bounds(strip > BACKGROUND)
    assert written == ["Shop"]
    assert not picture[: size[1]].any()
    assert (bottom - top, right - left) == (em, round(1.4 * em))
    assert left == pytest.approx(1.5 * em, abs=0.5)
    assert top == pytest.approx(len(strip) - bottom, abs=1)
    assert right < text[0] < right + em
    assert text[1] == pytest.approx(top, abs=0.2 * em)
    assert text[3] == pytest.approx(bottom, abs=0.2 * em)
    assert strip.max() > 240


def test_a_long_legend_wraps_in_reading_order_with_nothing_overlapping():
    legend = tuple(Entry(n, f"k{n}", "Terraced houses", 1) for n in range(1, 14))
    strip = annotated(legend=legend)[576:]
    swatches = [bounds(strip == n) for n in range(1, 14)]
    assert swatches == sorted(swatches, key=lambda box: (box[1], box[0]))
    assert [sum(box[0] == 15 for box in swatches), (strip == 13).sum()] == [3, 140]
    assert (strip[:, -10:] == BACKGROUND).all()
    assert (strip[-5:] == BACKGROUND).all()
    one_label = (annotated(legend=legend[:1]) > BACKGROUND).sum()
    assert (strip > BACKGROUND).sum() == 13 * one_label
    for left, top, _, bottom in swatches:
        assert (strip[top:bottom, left - 10 : left] == BACKGROUND).all()


def test_a_ramp_runs_from_low_on_the_left_to_high_on_the_right(written):
    strip = annotated(legend=(Ramp("age", "Age", "new", "old", range(2, 60)), SHOP))[576:]
    left, top, right, bottom = bounds((strip >= 2) & (strip < 60))
    bar = strip[top, left:right].tolist()
    assert bar == sorted(bar)
    assert (bar[0], bar[-1], len(bar), bottom - top) == (2, 59, 120, 10)
    assert ("Age" in written[0], "new" in written[0], written[1]) == (True, True, "old")
    assert left - 10 < bounds(strip[:, :left] > BACKGROUND)[2] < left
    shop = bounds(strip == 1)
    high = bounds(strip[:, right : shop[0]] > BACKGROUND)
    assert 0 < high[0] < 10
    assert shop[0] - (right + high[2]) == pytest.approx(15, abs=3)
    assert shop[1] == top


@pytest.mark.parametrize(
    ("units_per_km", "km", "label"),
    [(16, 10, "10 km"), (50, 5, "5 km"), (52, 2, "2 km"), (200, 1, "1 km"), (400, 0.5, "500 m")],
)
def test_the_scale_bar_is_as_long_as_its_label_says(written, units_per_km, km, label):
    strip = annotated(ground=Georeference((640, 512), units_per_km))[576:]
    left, top, _, _ = bounds(strip[:, :660] == FOREGROUND)
    length = np.argmax(strip[top + 1, left:] != FOREGROUND)
    assert written == [label]
    assert length == pytest.approx(km * units_per_km * 720 / 1280, abs=0.5)
    assert (strip[:, left] == FOREGROUND).sum() == 3
    assert top + 1.5 == pytest.approx(len(strip) / 2, abs=1)
    assert 0 < bounds(strip[:, left + length :] > BACKGROUND)[0] < 10
    assert bounds(strip > BACKGROUND)[2] == pytest.approx(720 - 15, abs=2)


def test_a_caption_is_written_just_inside_its_corner():
    # The picture is wider than the frame, which starts 90 pixels in.
    picture = annotated((900, 576), legend=(SHOP,), captions=((640, 256, "Hall"),))[:576]
    left, top, _, _ = bounds(picture)
    assert (left, top) == pytest.approx((450 + 19, 432 + 15), abs=2)
    assert picture[picture > 0].min() > BACKGROUND
