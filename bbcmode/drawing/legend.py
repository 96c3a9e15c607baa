"""Legends, which give each pixel value of a frame a meaning and a colour."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from bbcmode_palettes import BLACK, PHYSICAL_NAMES

# A ramp in a modern picture uses the values from 1 to this. Higher values are kept for text.
RAMP_SHADES = 200


@dataclass(frozen=True)
class Entry:
    """One class in a legend, such as terraced housing, which has a single pixel value."""

    value: int  # the logical colour, or the class in a modern picture
    key: str  # its name in stats and palettes
    label: str
    physical: int  # the BBC Micro's colour for it
    heading: str = ""  # the group that it is listed under
    empty: bool = False  # whether it is land with nothing built on it
    is_input: bool = False  # whether it belongs to the map that a run paints over

    @property
    def values(self) -> range:
        return range(self.value, self.value + 1)


@dataclass(frozen=True)
class Ramp:
    """A range of pixel values that shows a quantity, with the labels `low` and `high` at its ends.

    A ramp with `between` is instead the shades of one ink, as used for anti-aliased lines.
    """

    key: str
    heading: str
    low: str
    high: str
    values: range = range(1, RAMP_SHADES + 1)
    between: tuple[int, int] | None = None  # the physical colours of the background and the ink
    first_colour: int = 0  # where it starts among MODE 2's seven colours, from dark to bright

    @property
    def visible_values(self) -> range:
        """The values without an ink's faintest eighth, where a line barely touches a pixel."""
        return self.values[len(self.values) // 8 :] if self.between else self.values

    def solid_entry(self) -> Entry:
        """Return an entry for the full-strength colour of a ramp that is the shades of one ink."""
        assert self.between
        return Entry(self.values[-1], self.key, self.heading, self.between[1])


Legend = tuple[Entry | Ramp, ...]


def vacant_entry(label: str = "Vacant", heading: str = "") -> Entry:
    """Return the entry for value 0, which is land with nothing built on it."""
    return Entry(0, "vacant", label, BLACK, heading, empty=True)


def colour_legend(physical: Sequence[int], logical_colours: Iterable[int]) -> Legend:
    """Return a legend that names some logical colours, where `physical` is the screen's palette."""
    entries = []
    for logical in logical_colours:
        steady = physical[logical] % len(PHYSICAL_NAMES)
        label = f"{logical} {PHYSICAL_NAMES[steady]}"
        entries.append(
            Entry(logical, f"colour_{logical}", label, steady, "Colours", empty=logical == 0)
        )
    return tuple(entries)


def describe_value(legend: Legend, value: int) -> str:
    """Return the label of a pixel value, or its position along a ramp."""
    for item in legend:
        if value in item.values and isinstance(item, Entry):
            return item.label
        if value in item.values:
            return f"{item.heading}: {item.values.index(value) + 1} of {len(item.values)}"
    return "Unused"
