"""Text, boxes and buttons, in points that scale with the window."""

import pytest

from bbcmode.viewers.window.canvas import ACCENT, BACKGROUND, BORDER, TEXT, Box, Button

WORDS = "the quick brown fox jumps over the lazy dog and runs away"


@pytest.mark.parametrize(
    ("size", "scale"),
    [
        ((1280, 860), 1),
        ((2560, 2000), 2),
        ((4000, 1720), 2),
        ((1000, 700), 0.93),
        ((430, 700), 0.5),
        ((1000, 387), 0.6),
        ((10, 10), 0.3),
    ],
)
def test_the_scale_follows_the_window_but_keeps_text_readable(make_canvas, size, scale):
    canvas = make_canvas(size)
    assert canvas.scale == pytest.approx(scale)
    assert (canvas.width * scale, canvas.height * scale) == pytest.approx(size)


def test_boxes_outlines_and_corners_are_scaled(make_canvas):
    canvas = make_canvas((2560, 1720))
    canvas.draw_box(Box(5, 10, 20, 30), TEXT, outline=2)
    canvas.draw_box(Box(50, 10, 20, 30), TEXT, radius=5)
    column = [y for y in range(100) if canvas.surface.colour_at((30, y)) == TEXT]
    assert column == [20, 21, 22, 23, 76, 77, 78, 79]
    corner = [canvas.surface.colour_at((100 + n, 20 + n)) == TEXT for n in (0, 1, 4, 20)]
    assert corner == [False, False, True, True]


@pytest.mark.parametrize("align", [0, 0.5, 1])
def test_text_is_scaled_and_aligned(make_canvas, align):
    canvas = make_canvas((2560, 1720))
    canvas.draw_text(200, 50, "Hill town", align=align)
    rect, width = canvas.surface.find("Hill town").rect, canvas.text_width("Hill town")
    assert width == pytest.approx(make_canvas().text_width("Hill town"), rel=0.07)
    assert (rect.left, rect.width) == pytest.approx((400 - 2 * align * width, 2 * width), abs=6)
    assert 100 < rect.top < rect.bottom < 128


def test_wrapping_fills_each_line_and_loses_no_word(make_canvas):
    canvas = make_canvas()
    width = canvas.text_width("the quick brown")
    assert canvas.wrap(WORDS, width)[0] == "the quick brown"
    assert canvas.wrap(WORDS, width - 1)[0] == "the quick"
    assert " ".join(canvas.wrap(WORDS, width)) == WORDS


def test_text_is_truncated_only_if_it_is_too_wide(make_canvas):
    canvas = make_canvas()
    assert canvas.truncate(WORDS, canvas.text_width(WORDS)) == WORDS
    assert canvas.truncate(WORDS, -5) == "…"
    for width in 60, 150, canvas.text_width(WORDS) - 1:
        truncated = canvas.truncate(WORDS, width)
        assert WORDS.startswith(truncated.removesuffix("…"))
        assert width - 25 < canvas.text_width(truncated) <= width


@pytest.mark.parametrize(("height", "count"), [(5, 1), (35, 1), (36, 2), (72, 4)])
def test_a_paragraph_shows_as_many_lines_as_fit(make_canvas, height, count):
    canvas = make_canvas()
    assert canvas.draw_paragraph(Box(10, 20, 125, height), WORDS) == 20 + 18 * count
    assert len(canvas.surface.texts) == count
    assert canvas.surface.words.endswith("away" if count == 4 else "…")
    canvas.surface.assert_tidy(canvas.to_pixels(Box(10, 20, 125, 18 * count)))


def test_buttons_wrap_into_rows_with_their_labels_in_the_middle(make_canvas):
    canvas = make_canvas()
    x, y = canvas.draw_buttons(
        Box(10, 20, 130, 0), [Button("Hold", "go", (n,), n == 1) for n in range(3)]
    )
    first, second, third = rects = [canvas.surface.button("go", n) for n in range(3)]
    assert first.topleft == (10, 20)
    assert (second.left - first.right, second.top) == (4, 20)
    assert (third.left, third.top - first.bottom) == (10, 3)
    assert (x, y) == (third.right + 4, third.bottom)
    assert canvas.surface.boxes == list(zip(rects, [BORDER, ACCENT, BORDER], strict=True))
    assert [text.colour for text in canvas.surface.texts] == [TEXT, BACKGROUND, TEXT]
    for rect, text in zip(rects, canvas.surface.texts, strict=True):
        assert text.rect.center == pytest.approx(rect.center, abs=1)


def test_a_button_that_is_too_wide_stays_on_the_first_row(make_canvas):
    assert make_canvas().draw_buttons(Box(10, 20, 5, 0), [Button("Hold", "go")])[1] == 42


def test_a_heading_lies_between_a_rule_and_what_follows(make_canvas):
    canvas = make_canvas()
    below = canvas.draw_heading(Box(10, 0, 100, 0), 50, WORDS)
    ((rule, _),), (text,) = canvas.surface.boxes, canvas.surface.texts
    assert (rule.left, rule.size) == (10, (100, 1))
    assert 50 < rule.top < text.rect.top < text.rect.bottom < below < 80
    assert text.rect.right <= 110


@pytest.mark.parametrize(("height", "count"), [(47, 2), (48, 3)])
def test_names_and_values_stop_at_the_foot_of_their_box(make_canvas, height, count):
    canvas, box = make_canvas(), Box(10, 20, 200, height)
    pairs = [("homes", "12"), (WORDS, WORDS), *[("shops", "3")] * 5]
    assert canvas.draw_pairs(box, 20, pairs) == 20 + 16 * count
    assert canvas.surface.row_of("homes") == ["12"]
    assert canvas.surface.find("12").rect.right == pytest.approx(210, abs=2)
    assert 100 < canvas.surface.texts[3].rect.width <= 124
    canvas.surface.assert_tidy(canvas.to_pixels(box))
