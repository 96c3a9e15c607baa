"""Draws the list of scenes, and the About page that explains one."""

import functools
from pathlib import Path

import pygame

from bbcmode.drawing import fonts
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.registry import SCENES, load_scene_class
from bbcmode.viewers.window.canvas import (
    ACCENT,
    BORDER,
    HEADING_HEIGHT,
    MUTED,
    TEXT,
    Box,
    Button,
    Canvas,
    line_height,
)
from bbcmode_palettes import RGB

THUMBNAIL_FOLDER = Path(__file__).with_name("pictures")  # These are made by tools.gallery.
_THUMBNAIL_SIZE = 320, 256
_ASPECT_RATIO = 5 / 4

# These lengths on the About page are in points.
_TITLE_HEIGHT = 28
_PARAGRAPH_GAP = 5
_RULE_INDENT = 18
_TRY_INDENT = 42


@functools.lru_cache(maxsize=64)
def _load_thumbnail(name: str, size: tuple[int, int]) -> pygame.Surface:
    """Return a scene's thumbnail at this size in pixels. It is black if the scene has none."""
    thumbnail = pygame.Surface(_THUMBNAIL_SIZE, depth=32)
    path = THUMBNAIL_FOLDER / f"{name}.png"
    if path.exists():
        thumbnail.blit(pygame.image.load(path), (0, 0))
    return pygame.transform.smoothscale(thumbnail, size)


def _draw_thumbnail(canvas: Canvas, name: str, box: Box) -> None:
    rect = canvas.to_pixels(box)
    canvas.surface.blit(_load_thumbnail(name, rect.size), rect)


def draw_scene_list(canvas: Canvas, card: Box, selected: int) -> None:
    """Draw a row for each scene, and on the right a preview of the one at index `selected`."""
    row_height = card.height / len(SCENES)
    preview_width = min(300, card.width * 0.27)
    for index, (name, entry) in enumerate(SCENES.items()):
        top = card.y + row_height * index
        row = Box(card.x - 10, top, card.width - preview_width - 6, row_height)
        if index == selected:
            canvas.draw_box(row, BORDER, radius=5)
        thumbnail = Box(card.x - 6, top + 2, (row_height - 4) * _ASPECT_RATIO, row_height - 4)
        _draw_thumbnail(canvas, name, thumbnail)
        x = card.x + row_height * _ASPECT_RATIO
        y = top + row_height / 2 - 8
        canvas.draw_text(x, y, name, ACCENT, 13, fonts.MONO)
        summary = entry.summary.split(" (")[0]  # The part in brackets is the source.
        canvas.draw_text(x + 100, y, canvas.truncate(summary, row.right - x - 104, 13), size=13)
        canvas.add_click_target(row, "open_scene", index)
    preview = Box(card.right - preview_width, card.y, preview_width, preview_width / _ASPECT_RATIO)
    _draw_preview(canvas, preview, selected)


def _draw_preview(canvas: Canvas, box: Box, index: int) -> None:
    """Draw a scene's picture in the box, with its summary and buttons for its presets below."""
    name = list(SCENES)[index]
    _draw_thumbnail(canvas, name, box)
    summary_box = Box(box.x, box.bottom + 8, box.width, 120)
    y = canvas.draw_paragraph(summary_box, SCENES[name].summary, size=13)
    y = canvas.draw_heading(box, y + 4, "Presets")
    buttons = [
        Button(preset_name, "try_preset", (index, preset))
        for preset_name, preset in load_scene_class(name).presets.items()
    ]
    canvas.draw_buttons(box._replace(y=y), buttons)


def about_page_height(canvas: Canvas, width: float, scene: Scene) -> float:
    """Return the height that `draw_about_page` takes in a box of this width."""
    page = scene.page

    def height_of(text: str, indent: float = 0) -> float:
        return len(canvas.wrap(text, width - indent)) * line_height(14) + _PARAGRAPH_GAP

    height = _TITLE_HEIGHT + 4.0 * HEADING_HEIGHT
    height += sum(map(height_of, [SCENES[scene.name].summary, page.notice, f"{page.source}."]))
    height += sum(height_of(rule, _RULE_INDENT) for rule in page.rules)
    height += sum(height_of(preset.notice, _TRY_INDENT) + _PARAGRAPH_GAP for preset in page.tries)
    return height - _PARAGRAPH_GAP


def draw_about_page(canvas: Canvas, card: Box, scene: Scene) -> None:
    """Draw a scene's summary, its rules, what to notice, things to try and its source."""
    page = scene.page

    def draw_paragraph(y: float, text: str, indent: float = 0, colour: RGB = TEXT) -> float:
        box = Box(card.x + indent, y, card.width - indent, card.height)
        return canvas.draw_paragraph(box, text, colour) + _PARAGRAPH_GAP

    canvas.draw_text(card.x, card.y - 4, scene.title, size=20, face=fonts.BOLD)
    canvas.draw_buttons(card._replace(x=card.right - 48), [Button("Close", "escape")])
    y = draw_paragraph(card.y + _TITLE_HEIGHT, SCENES[scene.name].summary)

    y = canvas.draw_heading(card, y, "Rules")
    for number, rule in enumerate(page.rules, 1):
        canvas.draw_text(card.x, y, str(number), ACCENT)
        y = draw_paragraph(y, rule, _RULE_INDENT)

    y = canvas.draw_heading(card, y, "What to notice")
    y = draw_paragraph(y, page.notice)

    y = canvas.draw_heading(card, y, "Things to try")
    scene_index = list(SCENES).index(scene.name)
    for preset in page.tries:
        button = Button("Try", "try_preset", (scene_index, preset), is_highlighted=True)
        canvas.draw_buttons(card._replace(y=y - 2), [button])
        next_y = draw_paragraph(y, preset.notice, _TRY_INDENT) + _PARAGRAPH_GAP
        row = Box(card.x, y - 2, card.width, next_y - y)
        canvas.add_click_target(row, button.action, *button.arguments)
        y = next_y

    y = canvas.draw_heading(card, y, "Source")
    draw_paragraph(y, f"{page.source}.", colour=MUTED)
