"""What the colours of a picture mean."""

from dataclasses import dataclass

from bbcmode_palettes import BLACK

# A modern ramp's values, from 1. Those above are left for a picture's lettering.
RAMP_SHADES = 200


@dataclass(frozen=True)
class Entry:
    value: int  # the logical colour, or the class in a modern picture
    key: str  # its name in stats and palettes
    label: str
    physical: int  # the BBC Micro's colour for it
    heading: str = ""
    empty: bool = False  # nothing is built there
    is_input: bool = False  # part of the map that a run paints over

    @property
    def values(self) -> range:
        return range(self.value, self.value + 1)


@dataclass(frozen=True)
class Ramp:
    """A run of values that stand for a quantity, from `low` to `high`."""

    key: str
    heading: str
    low: str
    high: str
    values: range = range(1, RAMP_SHADES + 1)
    between: tuple[int, int] | None = None  # physical colours, instead of the palette's ramp
    first_colour: int = 0  # of the seven that MODE 2 has for a ramp

    @property
    def visible_values(self) -> range:
        """The values, less the faintest shades of an ink, where a stroke barely touches a pixel."""
        return self.values[len(self.values) // 8 :] if self.between else self.values

    def solid_entry(self) -> Entry:
        """For the shades of one ink, that ink."""
        assert self.between
        return Entry(self.values[-1], self.key, self.heading, self.between[1])


Legend = tuple[Entry | Ramp, ...]


def vacant_entry(label: str = "Vacant", heading: str = "") -> Entry:
    return Entry(0, "vacant", label, BLACK, heading, empty=True)


def describe_value(legend: Legend, value: int) -> str:
    for item in legend:
        if value in item.values and isinstance(item, Entry):
            return item.label
        if value in item.values:
            return f"{item.heading}: {item.values.index(value) + 1} of {len(item.values)}"
    return "Unused"
