"""A contact sheet of a sweep's pictures."""

import base64
import math
from collections.abc import Mapping
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from bbcmode.analysis.sweeping.execution import Outcome
from bbcmode.analysis.sweeping.plan import Plan
from bbcmode.core.console import escape_control_codes
from bbcmode.core.errors import Error
from bbcmode.core.source import Source
from bbcmode.drawing import fonts
from bbcmode.files import picture

_MOST_PICTURES = 64
_GAP, _CAPTION = 12, 30


def on_the_sheet(plan: Plan) -> list[int]:
    """As many replicas of each combination as there is room for."""
    each = max(1, min(plan.runs, _MOST_PICTURES * plan.runs // plan.size))
    firsts = range(0, plan.size, plan.runs)[:_MOST_PICTURES]
    return [first + replica for first in firsts for replica in range(each)]


def contact_sheet(plan: Plan, outcomes: Mapping[int, Outcome]) -> bytes:
    indices = on_the_sheet(plan)
    shown = {
        index: picture.open_picture(Source(Path("a run's picture"), base64.b64decode(text)))
        for index in indices
        if (text := outcomes[index].get("picture"))
    }
    if not shown:
        raise Error("No run has a picture for the sheet.")
    fastest = sum(index < plan.runs for index in indices)
    if fastest == 1 and len(plan.vary) > 1:
        fastest = len(list(plan.vary.values())[-1])
    columns = (
        fastest if 1 < fastest <= 8 and fastest < len(indices) else math.ceil(len(indices) ** 0.5)
    )
    shrink = 1 if columns <= 3 else 2
    width = max(each.width for each in shown.values()) // shrink + _GAP
    height = max(each.height for each in shown.values()) // shrink + _CAPTION + _GAP
    sheet = Image.new(
        "RGB", (columns * width + _GAP, math.ceil(len(indices) / columns) * height + _GAP), "white"
    )
    pen, font = (
        ImageDraw.Draw(sheet),
        ImageFont.truetype(fonts.font_path(fonts.REGULAR), 24 - 5 * shrink),
    )
    for place, index in enumerate(indices):
        left, top = _GAP + place % columns * width, _GAP + place // columns * height
        options, named = (
            plan.plain(index),
            [*plan.vary, *["seed"] * (plan.runs > 1 or not plan.vary)],
        )
        caption = ", ".join(f"{name} {options[name]}" for name in dict.fromkeys(named))
        pen.text(
            (left, top + 4),
            escape_control_codes(caption + ": failed" * (index not in shown))[:60],
            "black",
            font,
        )
        if index in shown:
            sheet.paste(shown[index].convert("RGB").reduce(shrink), (left, top + _CAPTION))
    return picture.encode_png(sheet, {})
