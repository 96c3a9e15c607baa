"""What is laid over the picture for a while: lists, questions, notices and the memory map."""

import pygame

from bbcmode.drawing import fonts
from bbcmode.scenes.contract.simulation import MemoryRegion
from bbcmode.viewers.window import scene_browser
from bbcmode.viewers.window.canvas import (
    ACCENT,
    BACKGROUND,
    BORDER,
    MUTED,
    PANEL,
    TEXT,
    Box,
    Canvas,
)
from bbcmode.viewers.window.keys import KEYS, POINTER_HELP
from bbcmode.viewers.window.session import Session

_REGION_COLOURS = (86, 180, 233), (0, 158, 115), BACKGROUND, ACCENT, (204, 121, 167)
_ANSWERS = {"Save it and quit (S)": "s", "Discard it (D)": "d", "Go back (Esc)": "escape"}


def draw_cards(pen: Canvas, room: Box, session: Session) -> None:
    moment = session.player.snapshot
    if "memory" in session.shown and moment and moment.debug_state.memory:
        _draw_memory(pen, room, moment.debug_state.memory)
    whole = Box(0, 0, pen.width, pen.height)
    if session.shown & {"help", "scenes", "page", "question"}:
        pen.surface.fill((110, 110, 110), special_flags=pygame.BLEND_RGB_MULT)
        pen.buttons.clear()
        pen.button(whole, *("answer", "escape") if "question" in session.shown else ("escape",))
    if "help" in session.shown:
        _draw_help(pen, whole)
    if "scenes" in session.shown:
        scene_browser.draw_scenes(pen, _card(pen, whole, 1080, 700), session.selected_scene)
    if "page" in session.shown:
        scene_browser.draw_page(pen, _card(pen, whole, 720, 490), session.scene)
    if "question" in session.shown:
        card = _card(pen, room, 480, 96)
        pen.write(card.x, card.y, "The painted map is not saved.", size=17, face=fonts.BOLD)
        answers = [(label, False, "answer", key) for label, key in _ANSWERS.items()]
        pen.button_row(card._replace(y=card.y + 34), answers)
    readings = session.player.live_stats
    if notice := str(session.player.error or (readings and readings.failure) or session.notice):
        lines = [line for part in notice.split("\n") for line in pen.wrap(part, room.width - 70)][
            :6
        ]
        width = max(map(pen.measure, lines), default=0) + 48
        card = _card(
            pen, Box(room.x, room.y, room.width, 64 + 20 * len(lines)), width, 36 + 20 * len(lines)
        )
        for index, line in enumerate(lines):
            pen.write(card.x, card.y + 20 * index, line)


def _card(pen: Canvas, room: Box, width: float, height: float) -> Box:
    """Draws a card in the middle of the room, and gives the part within its margins."""
    width, height = min(width, pen.width - 12), min(height, pen.height - 12)
    box = Box(room.x + (room.width - width) / 2, room.y + (room.height - height) / 2, width, height)
    pen.fill(box, PANEL, radius=10)
    pen.fill(box, BORDER, radius=10, outline=1)
    return Box(box.x + 24, box.y + 20, width - 48, height - 40)


def _draw_help(pen: Canvas, room: Box) -> None:
    groups = {name: {key.label: key.help for key in group} for name, group in KEYS.items()}
    groups["Pointer"] = POINTER_HELP
    card, names = _card(pen, room, 820, 620), list(groups)
    for column, x in (names[:3], card.x), (names[3:], card.x + card.width / 2):
        y = card.y
        for name in column:
            pen.write(x, y, name, MUTED, 12, fonts.BOLD)
            for label, meaning in groups[name].items():
                y += 20
                pen.write(x, y, label, ACCENT, face=fonts.MONO)
                pen.write(x + 104, y, meaning)
            y += 32


def _draw_memory(pen: Canvas, room: Box, regions: list[MemoryRegion]) -> None:
    """The whole map, and below it the part that is BASIC's own, enlarged."""
    card = _card(
        pen, Box(room.x, room.y + room.height - 160, room.width, 150), room.width - 60, 140
    )
    for shown, y in (regions, card.y + 14), (regions[:-1], card.y + 58):
        start, end = shown[0].start, shown[-1].end
        for region, colour in zip(shown, _REGION_COLOURS, strict=False):
            left, right = (card.width * (at - start) / (end - start) for at in region[1:])
            pen.fill(Box(card.x + left, y, right - left + 1, 18), colour)
        pen.write(card.x, y - 17, f"PAGE &{start:04X}", MUTED, 12, fonts.MONO)
        label = f"&{end - 1:04X}" if shown is regions else f"HIMEM &{end:04X}"
        pen.write(card.x + card.width, y - 17, label, MUTED, 12, fonts.MONO, align=1)
    for index, (region, colour) in enumerate(zip(regions, _REGION_COLOURS, strict=True)):
        x = card.x + index * card.width / len(regions)
        pen.fill(Box(x, card.y + 88, 13, 13), colour, radius=2)
        pen.write(x + 19, card.y + 87, f"{region.name} {region.end - region.start:,}", TEXT, 13)
