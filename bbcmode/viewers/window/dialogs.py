"""Draws the cards that appear over the picture: dialogs, notices and the memory map."""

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
    Button,
    Canvas,
    dim,
)
from bbcmode.viewers.window.keys import KEYS, POINTER_HELP
from bbcmode.viewers.window.session import DIALOGS, Session

# For the program, variables, free memory, stack and screen.
_REGION_COLOURS = (86, 180, 233), (0, 158, 115), BACKGROUND, ACCENT, (204, 121, 167)
_QUIT_BUTTONS = (
    Button("Save and quit (S)", "answer_quit_prompt", ("s",)),
    Button("Discard and quit (D)", "answer_quit_prompt", ("d",)),
    Button("Cancel (Esc)", "answer_quit_prompt", ("escape",)),
)
_MAX_NOTICE_LINES = 6
_HELP_GROUPS_ON_LEFT = 3

# These lengths are in points.
_CARD_PADDING_X = 24
_CARD_PADDING_Y = 20
_WINDOW_MARGIN = 6  # the least gap between a card and the window's edge
_LINE_HEIGHT = 20
_ABOUT_WIDTH = 780


def draw_dialogs(canvas: Canvas, picture: Box, session: Session) -> None:
    """Draw every card that is open, with any notice on top."""
    snapshot = session.player.snapshot
    if "memory" in session.shown and snapshot and snapshot.debug_state.memory:
        _draw_memory_map(canvas, picture, snapshot.debug_state.memory)
    if session.shown & DIALOGS:
        _draw_modal_dialog(canvas, picture, session)
    live_stats = session.player.live_stats
    program_failure = live_stats.failure if live_stats else None
    message = str(session.player.error or program_failure or session.notice)
    if message:
        _draw_notice(canvas, picture, message)


def _draw_modal_dialog(canvas: Canvas, picture: Box, session: Session) -> None:
    """Draw the open dialog over a dimmed window, where a click now only closes the dialog."""
    window = Box(0, 0, canvas.width, canvas.height)
    dim(canvas.surface)
    canvas.click_targets.clear()
    if "quit_prompt" in session.shown:
        canvas.add_click_target(window, "answer_quit_prompt", "escape")
        card = _draw_card(canvas, picture, 480, 96)
        canvas.draw_text(card.x, card.y, "The painted map is not saved.", size=17, face=fonts.BOLD)
        canvas.draw_buttons(card._replace(y=card.y + 34), _QUIT_BUTTONS)
        return
    canvas.add_click_target(window, "escape")
    if "help" in session.shown:
        _draw_help(canvas, _draw_card(canvas, window, 900, 620))
    elif "scenes" in session.shown:
        card = _draw_card(canvas, window, 1080, 700)
        scene_browser.draw_scene_list(canvas, card, session.selected_scene)
    else:
        text_width = _ABOUT_WIDTH - 2 * _CARD_PADDING_X
        text_height = scene_browser.about_page_height(canvas, text_width, session.scene)
        card = _draw_card(canvas, window, _ABOUT_WIDTH, text_height + 2 * _CARD_PADDING_Y)
        scene_browser.draw_about_page(canvas, card, session.scene)


def _draw_card(canvas: Canvas, area: Box, width: float, height: float) -> Box:
    """Draw an empty card in the middle of an area, and return the box inside its padding."""
    width = min(width, canvas.width - 2 * _WINDOW_MARGIN)
    height = min(height, canvas.height - 2 * _WINDOW_MARGIN)
    box = Box(area.x + (area.width - width) / 2, area.y + (area.height - height) / 2, width, height)
    canvas.draw_box(box, PANEL, radius=10)
    canvas.draw_box(box, BORDER, radius=10, outline=1)
    return Box(
        box.x + _CARD_PADDING_X,
        box.y + _CARD_PADDING_Y,
        width - 2 * _CARD_PADDING_X,
        height - 2 * _CARD_PADDING_Y,
    )


def _draw_notice(canvas: Canvas, picture: Box, message: str) -> None:
    """Draw a message on a card at the top of the picture."""
    lines = []
    for paragraph in message.split("\n"):
        lines += canvas.wrap(paragraph, picture.width - 70)
    lines = lines[:_MAX_NOTICE_LINES]
    width = max(map(canvas.text_width, lines), default=0) + 2 * _CARD_PADDING_X
    height = 36 + _LINE_HEIGHT * len(lines)
    card = _draw_card(canvas, picture._replace(height=height + 28), width, height)
    for index, line in enumerate(lines):
        canvas.draw_text(card.x, card.y + _LINE_HEIGHT * index, line)


def _draw_help(canvas: Canvas, card: Box) -> None:
    """Draw the list of keys and mouse actions, in two columns."""
    groups = {heading: {key.label: key.help for key in keys} for heading, keys in KEYS.items()}
    groups["Mouse"] = POINTER_HELP
    x, y = card.x, card.y
    for index, (heading, rows) in enumerate(groups.items()):
        if index == _HELP_GROUPS_ON_LEFT:
            x, y = card.x + card.width / 2 + 12, card.y
        canvas.draw_text(x, y, heading, MUTED, 12, fonts.BOLD)
        for label, description in rows.items():
            y += _LINE_HEIGHT
            canvas.draw_text(x, y, label, ACCENT, 13, fonts.MONO)
            canvas.draw_text(x + 100, y, description, size=13)
        y += 32


def _draw_memory_map(canvas: Canvas, picture: Box, regions: list[MemoryRegion]) -> None:
    """Draw memory to scale as two bars: all of it, and then BASIC's part without the screen."""
    area = Box(picture.x, picture.bottom - 160, picture.width, 150)
    card = _draw_card(canvas, area, picture.width - 8, 140)
    basic_regions = regions[:-1]
    _draw_memory_bar(canvas, card, card.y + 14, regions, f"&{regions[-1].end - 1:04X}")
    _draw_memory_bar(
        canvas, card, card.y + 58, basic_regions, f"HIMEM &{basic_regions[-1].end:04X}"
    )
    canvas.draw_text(card.x + card.width / 2, card.y - 3, "Memory, in bytes", MUTED, 12, align=0.5)
    _draw_memory_key(canvas, card, card.y + 88, regions)


def _draw_memory_key(canvas: Canvas, card: Box, y: float, regions: list[MemoryRegion]) -> None:
    """Draw each region's colour, name and size, spread evenly across the card."""
    label_indent = 17
    labels = [f"{region.name} {region.end - region.start:,}" for region in regions]
    widths = [label_indent + canvas.text_width(label, 12) for label in labels]
    gap = (card.width - sum(widths)) / (len(regions) - 1)
    x = card.x
    for label, width, colour in zip(labels, widths, _REGION_COLOURS, strict=True):
        canvas.draw_box(Box(x, y, 13, 13), colour, radius=2)
        canvas.draw_text(x + label_indent, y, label, TEXT, 12)
        x += width + gap


def _draw_memory_bar(
    canvas: Canvas, card: Box, y: float, regions: list[MemoryRegion], end_label: str
) -> None:
    start, end = regions[0].start, regions[-1].end
    for region, colour in zip(regions, _REGION_COLOURS, strict=False):
        left = card.width * (region.start - start) / (end - start)
        right = card.width * (region.end - start) / (end - start)
        canvas.draw_box(Box(card.x + left, y, right - left + 1, 18), colour)
    canvas.draw_text(card.x, y - 17, f"PAGE &{start:04X}", MUTED, 12, fonts.MONO)
    canvas.draw_text(card.right, y - 17, end_label, MUTED, 12, fonts.MONO, align=1)
