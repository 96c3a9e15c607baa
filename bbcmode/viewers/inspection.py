"""What lies at a point of a picture."""

from bbcmode.drawing.frame import Frame, ScreenFrame
from bbcmode.drawing.legend import describe_value
from bbcmode.scenes.contract.capabilities import HasDetails
from bbcmode.scenes.contract.scene import Scene
from bbcmode_engine.beeb.modes import MODES, PIXEL_COLOURS, TELETEXT, offset_in


def inspect_point(scene: Scene, frame: Frame, x: float, y: float) -> dict[str, str]:
    """The point is in screen units, from the bottom left."""
    rows, columns = frame.pixels.shape
    extent = frame.extent
    column = int((x - extent.left) * columns // extent.width)
    row = int((extent.top - y) * rows // extent.height)
    if not (0 <= column < columns and 0 <= row < rows):
        return {}
    value = int(frame.pixels[row, column])
    found = {"Pixel": f"{column}, row {row}"}
    if isinstance(frame, ScreenFrame):
        mode = MODES[frame.mode]
        at = (offset_in(frame.mode, column, row) + frame.scroll_offset) % mode.size
        byte = frame.memory[at]
        found["Address"], found["Byte"] = f"&{mode.start + at:04X}", f"&{byte:02X}, %{byte:08b}"
        if frame.mode != TELETEXT:
            *others, last = map(str, PIXEL_COLOURS[mode.bits, byte, : 8 // mode.bits])
            found["Its pixels"] = f"{' '.join(others)} and {last}"
    name = "Colour" if isinstance(frame, ScreenFrame) else "Value"
    found[name] = f"{value}, {describe_value(frame.legend, value)}" if frame.legend else str(value)
    # The middle of the pixel, so that all of a pixel gives one answer.
    x = extent.left + (column + 0.5) * extent.width / columns
    y = extent.top - (row + 0.5) * extent.height / rows
    return (
        found | scene.details(x, y)
        if isinstance(scene, HasDetails) and not frame.captions
        else found
    )
