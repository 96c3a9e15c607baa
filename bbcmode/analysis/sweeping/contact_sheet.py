"""A contact sheet: the pictures of a sweep's runs, in one captioned grid."""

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

_MAX_PICTURES = 64
_MAX_COLUMNS = 8
_MAX_FULL_SIZE_COLUMNS = 3  # On a wider sheet, the pictures are half size.
_MAX_CAPTION_LENGTH = 60  # characters
_GAP = 12  # pixels
_CAPTION_HEIGHT = 30  # pixels


def runs_on_sheet(plan: Plan) -> list[int]:
    """Return the indices of the runs to show: as many replicas of each combination as will fit."""
    replicas = max(1, min(plan.runs, _MAX_PICTURES * plan.runs // plan.size))
    first_runs = range(0, plan.size, plan.runs)[:_MAX_PICTURES]
    return [first + replica for first in first_runs for replica in range(replicas)]


def encode_contact_sheet(plan: Plan, outcomes: Mapping[int, Outcome]) -> bytes:
    """Return the sheet as a PNG file. A run that failed has only its caption."""
    indices = runs_on_sheet(plan)
    images = {}
    for index in indices:
        if encoded := outcomes[index].get("picture"):
            source = Source(Path("a run's picture"), base64.b64decode(encoded))
            images[index] = picture.open_picture(source)
    if not images:
        raise Error(
            "No run has a picture for the sheet. Either all failed, or the sweep needs "
            "`pictures=True`."
        )
    columns = _column_count(plan, indices)
    rows = math.ceil(len(indices) / columns)
    shrink = 1 if columns <= _MAX_FULL_SIZE_COLUMNS else 2
    cell_width = max(image.width for image in images.values()) // shrink + _GAP
    cell_height = max(image.height for image in images.values()) // shrink + _CAPTION_HEIGHT + _GAP
    sheet = Image.new("RGB", (columns * cell_width + _GAP, rows * cell_height + _GAP), "white")
    draw = ImageDraw.Draw(sheet)
    font = ImageFont.truetype(fonts.font_path(fonts.REGULAR), 24 - 5 * shrink)
    for position, index in enumerate(indices):
        row, column = divmod(position, columns)
        left, top = _GAP + column * cell_width, _GAP + row * cell_height
        draw.text((left, top + 4), _caption(plan, index, index not in images), "black", font)
        if index in images:
            sheet.paste(images[index].convert("RGB").reduce(shrink), (left, top + _CAPTION_HEIGHT))
    return picture.encode_png(sheet, {})


def _column_count(plan: Plan, indices: list[int]) -> int:
    """Return the width of the grid.

    If they fit, a row holds one combination's replicas, or else the values of the last varied
    option. Otherwise the grid is as nearly square as it can be.
    """
    row_length = sum(index < plan.runs for index in indices)
    if row_length == 1 and len(plan.vary) > 1:
        row_length = len(list(plan.vary.values())[-1])
    if 1 < row_length <= _MAX_COLUMNS and row_length < len(indices):
        return row_length
    return math.ceil(math.sqrt(len(indices)))


def _caption(plan: Plan, index: int, has_failed: bool) -> str:
    """Return the options that tell this run from the others."""
    names = list(plan.vary)
    if "seed" not in names and (plan.runs > 1 or not names):
        names.append("seed")
    options = plan.json_options(index)
    caption = ", ".join(f"{name} {options[name]}" for name in names)
    if has_failed:
        caption += ": failed"
    return escape_control_codes(caption)[:_MAX_CAPTION_LENGTH]
