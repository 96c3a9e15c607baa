"""Describes the pixel under the pointer: its position, its byte in memory and its meaning."""

from bbcmode.drawing.frame import Frame, ScreenFrame
from bbcmode.drawing.legend import describe_value
from bbcmode.scenes.contract.capabilities import HasDetails
from bbcmode.scenes.contract.scene import Scene
from bbcmode_engine.beeb.modes import MODES, PIXEL_COLOURS, TELETEXT, offset_in


def inspect_point(scene: Scene, frame: Frame, x: float, y: float) -> dict[str, str]:
    """Return labelled facts about a point of a frame, or none if the point is outside it.

    The point is in screen units, measured from the bottom left.
    """
    rows, columns = frame.pixels.shape
    extent = frame.extent
    column = int((x - extent.left) * columns // extent.width)
    row = int((extent.top - y) * rows // extent.height)
    if not (0 <= column < columns and 0 <= row < rows):
        return {}

    facts = {"Pixel": f"column {column}, row {row}"}
    value = int(frame.pixels[row, column])
    meaning = f"{value}, {describe_value(frame.legend, value)}" if frame.legend else str(value)
    if isinstance(frame, ScreenFrame):
        facts |= _describe_byte(frame, column, row)
        facts["Colour"] = meaning
    else:
        facts["Value"] = meaning

    # A frame with captions is several maps side by side, so its points are not the scene's.
    if isinstance(scene, HasDetails) and not frame.captions:
        # Ask about the pixel's centre, so that every point in a pixel gets the same answer.
        centre_x = extent.left + (column + 0.5) * extent.width / columns
        centre_y = extent.top - (row + 0.5) * extent.height / rows
        facts |= scene.details(centre_x, centre_y)
    return facts


def _describe_byte(frame: ScreenFrame, column: int, row: int) -> dict[str, str]:
    """Return the address and contents of the byte of screen memory that holds a pixel."""
    mode = MODES[frame.mode]
    offset = (offset_in(frame.mode, column, row) + frame.scroll_offset) % mode.size
    byte = frame.memory[offset]
    facts = {"Address": f"&{mode.start + offset:04X}", "Byte": f"&{byte:02X}, %{byte:08b}"}
    if frame.mode != TELETEXT:
        *others, last = map(str, PIXEL_COLOURS[mode.bits, byte, : 8 // mode.bits])
        facts["Colours in byte"] = f"{' '.join(others)} and {last}"
    return facts
