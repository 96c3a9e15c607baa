"""What is laid over the picture for a while: lists, questions, notices and the memory map."""

from bbcmode.drawing import fonts
from bbcmode.scenes.contract.simulation import Region
from bbcmode.scenes.registry import SCENES
from bbcmode.viewers.window.keys import KEYS, POINTER
from bbcmode.viewers.window.pen import ACCENT, FAINT, INK, LINE, PAPER, RAISED, Box, Pen
from bbcmode.viewers.window.session import Session

_REGION_COLOURS = (86, 180, 233), (0, 158, 115), PAPER, ACCENT, (204, 121, 167)
_QUESTION = "The painted map is not saved.", "S saves it and quits. D discards it. Esc goes back."


def draw_cards(pen: Pen, room: Box, session: Session) -> None:
    moment = session.player.moment
    if "memory" in session.shown and moment and moment.workings.memory:
        _draw_memory(pen, room, moment.workings.memory)
    if "help" in session.shown:
        _draw_help(pen, room)
    if "scenes" in session.shown:
        _draw_scenes(pen, room, session.selected_scene)
    if "question" in session.shown:
        card = _card(pen, room, 480, 96)
        pen.write(card.x, card.y, _QUESTION[0], size=17, face=fonts.BOLD)
        pen.write(card.x, card.y + 32, _QUESTION[1], ACCENT, 15)
    if notice := str(session.player.error or session.notice):
        lines = pen.wrap(notice, room.width - 120)[:6]
        width = max(map(pen.measure, lines), default=0) + 48
        card = _card(
            pen, Box(room.x, room.y, room.width, 64 + 20 * len(lines)), width, 36 + 20 * len(lines)
        )
        for index, line in enumerate(lines):
            pen.write(card.x, card.y + 20 * index, line)


def _card(pen: Pen, room: Box, width: float, height: float) -> Box:
    """Draws a card in the middle of the room, and gives the part within its margins."""
    box = Box(room.x + (room.width - width) / 2, room.y + (room.height - height) / 2, width, height)
    pen.fill(box, RAISED, radius=10)
    pen.fill(box, LINE, radius=10, outline=1)
    return Box(box.x + 24, box.y + 20, width - 48, height - 40)


def _draw_help(pen: Pen, room: Box) -> None:
    groups = {name: {key.label: key.help for key in group} for name, group in KEYS.items()}
    groups["Pointer"] = POINTER
    card, names = _card(pen, room, 820, 620), list(groups)
    for column, x in (names[:3], card.x), (names[3:], card.x + card.width / 2):
        y = card.y
        for name in column:
            pen.write(x, y, name.upper(), FAINT, 11)
            for label, meaning in groups[name].items():
                y += 22
                pen.write(x, y, label, ACCENT, face=fonts.MONO)
                pen.write(x + 104, y, meaning)
            y += 40


def _draw_scenes(pen: Pen, room: Box, selected: int) -> None:
    card = _card(pen, room, 900, 44 + 30 * len(SCENES))
    for index, (name, listed) in enumerate(SCENES.items()):
        row = Box(card.x - 10, card.y + 30 * index, card.width + 20, 30)
        if index == selected:
            pen.fill(row, LINE, radius=5)
        pen.write(card.x, row.y + 6, name, ACCENT, 15, fonts.MONO)
        pen.write(card.x + 120, row.y + 7, listed.summary)
        pen.button(row, "open_scene", index)


def _draw_memory(pen: Pen, room: Box, regions: list[Region]) -> None:
    """The whole map, and below it the part that is BASIC's own, enlarged."""
    card = _card(
        pen, Box(room.x, room.y + room.height - 160, room.width, 150), room.width - 60, 140
    )
    for shown, y in (regions, card.y + 14), (regions[:-1], card.y + 58):
        start, end = shown[0].start, shown[-1].end
        for region, colour in zip(shown, _REGION_COLOURS, strict=False):
            left, right = (card.width * (at - start) / (end - start) for at in region[1:])
            pen.fill(Box(card.x + left, y, right - left + 1, 18), colour)
        pen.write(card.x, y - 17, f"PAGE &{start:04X}", FAINT, 12, fonts.MONO)
        label = f"&{end - 1:04X}" if shown is regions else f"HIMEM &{end:04X}"
        pen.write(card.x + card.width, y - 17, label, FAINT, 12, fonts.MONO, align=1)
    for index, (region, colour) in enumerate(zip(regions, _REGION_COLOURS, strict=True)):
        x = card.x + index * card.width / len(regions)
        pen.fill(Box(x, card.y + 88, 13, 13), colour, radius=2)
        pen.write(x + 19, card.y + 87, f"{region.name} {region.end - region.start:,}", INK, 13)
