"""The list of scenes, and the page that explains each one."""

import functools
from pathlib import Path

import pygame

from bbcmode.drawing import fonts
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.registry import SCENES, load_scene_class
from bbcmode.viewers.window.canvas import ACCENT, BORDER, MUTED, TEXT, Box, Canvas
from bbcmode_palettes import RGB

THUMBNAIL_FOLDER = Path(__file__).with_name("pictures")  # made by tools.gallery


@functools.lru_cache(maxsize=64)
def _picture(name: str, size: tuple[int, int]) -> pygame.Surface:
    whole = pygame.Surface((320, 256), depth=32)
    if (path := THUMBNAIL_FOLDER / f"{name}.png").exists():
        whole.blit(pygame.image.load(path), (0, 0))
    return pygame.transform.smoothscale(whole, size)


def _draw_picture(pen: Canvas, name: str, box: Box) -> None:
    pen.surface.blit(_picture(name, pen.rect(box).size), pen.rect(box))


def draw_scenes(pen: Canvas, card: Box, selected: int) -> None:
    pitch, side = card.height / len(SCENES), min(300, card.width * 0.27)
    for index, (name, listed) in enumerate(SCENES.items()):
        row = Box(card.x - 10, card.y + pitch * index, card.width - side - 6, pitch)
        if index == selected:
            pen.fill(row, BORDER, radius=5)
        _draw_picture(pen, name, Box(card.x - 6, row.y + 2, (pitch - 4) * 1.25, pitch - 4))
        x, y = card.x + pitch * 1.25, row.y + pitch / 2 - 8
        pen.write(x, y, name, ACCENT, 13, fonts.MONO)
        pen.write(
            x + 100,
            y,
            pen.clipped(listed.summary.split(" (")[0], row.x + row.width - x - 104, 13),
            size=13,
        )
        pen.button(row, "open_scene", index)
    name = list(SCENES)[selected]
    box = Box(card.x + card.width - side, card.y, side, side * 0.8)
    _draw_picture(pen, name, box)
    y = pen.paragraph(Box(box.x, box.y + box.height + 8, side, 120), SCENES[name].summary, size=13)
    presets = [
        (key, False, "try_preset", selected, each)
        for key, each in load_scene_class(name).presets.items()
    ]
    pen.button_row(box._replace(y=pen.heading(box, y + 4, "Presets")), presets)


def draw_page(pen: Canvas, card: Box, scene: Scene) -> None:
    page = scene.page

    def text(y: float, words: str, indent: float = 0, colour: RGB = TEXT) -> float:
        return pen.paragraph(Box(card.x + indent, y, card.width - indent, 120), words, colour) + 5

    pen.write(card.x, card.y - 4, scene.title, size=20, face=fonts.BOLD)
    pen.button_row(card._replace(x=card.x + card.width - 48), [("Close", False, "escape")])
    y = pen.heading(card, text(card.y + 28, SCENES[scene.name].summary), "Rules")
    for number, rule in enumerate(page.rules, 1):
        pen.write(card.x, y, str(number), ACCENT)
        y = text(y, rule, 18)
    y = pen.heading(
        card, text(pen.heading(card, y, "What to notice"), page.notice), "Things to try"
    )
    for preset in page.tries:
        arguments = "try_preset", list(SCENES).index(scene.name), preset
        pen.button_row(card._replace(y=y - 2), [("Try", True, *arguments)])
        below = text(y, preset.notice, 42) + 5
        pen.button(Box(card.x, y - 2, card.width, below - y), *arguments)
        y = below
    text(pen.heading(card, y, "Source"), f"{page.source}.", colour=MUTED)
