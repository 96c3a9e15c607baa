"""The types of value that an option can take, and how each is parsed, checked and stored."""

import contextlib
import numbers
import os
import re
from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bbcmode.core.object_inputs import ObjectFormat, object_to_source
from bbcmode.core.source import InMemoryName, Source

# Limits beyond which a placeholder in the help gives a word instead of the possible values.
_MAX_INTEGER_IN_METAVAR = 9_999
_MAX_METAVAR_LENGTH = 47
_MAX_NAMES_IN_METAVAR = 5


class OptionKind(ABC):
    """The type of an option: which values it accepts, and how they are written."""

    repeatable = False  # whether the flag may be given more than once

    @property
    @abstractmethod
    def metavar(self) -> str:
        """The placeholder that stands for the value in the help, such as FILE or 0..6."""

    @abstractmethod
    def check(self, value: Any) -> Any:
        """Return the canonical form of a value, which may be given as text.

        A bad value raises ValueError, with a message that completes "--flag must be ...".
        """

    def to_json(self, value: Any) -> Any:
        """Convert a canonical value to one that JSON can hold and `check` accepts."""
        return value

    def next_value(self, value: Any, direction: int) -> Any:
        """Return the next value up (`direction` 1) or down (-1), for the window's controls.

        Returns None if values of this type cannot be stepped through.
        """
        return None

    @property
    def allowed_values(self) -> str:
        """A description of the accepted values, in the words that an error would use."""
        try:
            self.check(object())
        except ValueError as error:
            return str(error)
        return ""


def _next_name(names: tuple[str, ...], value: Any, direction: int) -> str:
    """Return the name after or before `value`, wrapping round, or the first if it is not one."""
    if value not in names:
        return names[0]
    return names[(names.index(value) + direction) % len(names)]


@dataclass(frozen=True)
class Integer(OptionKind):
    """A whole number from `low` to `high` inclusive."""

    low: int
    high: int
    step: int | None = 1  # for `next_value`; with None, it doubles or halves the value

    def next_value(self, value: int | None, direction: int) -> int | None:
        if value is None:
            return None
        if self.step:
            moved = value + direction * self.step
        else:
            scaled = round(value * 2.0**direction)
            moved = scaled or 1  # Zero would stay zero, however often it was doubled.
        return min(max(moved, self.low), self.high)

    @property
    def metavar(self) -> str:
        return f"{self.low}..{self.high}" if self.high <= _MAX_INTEGER_IN_METAVAR else "N"

    def check(self, value: Any) -> int:
        with contextlib.suppress(TypeError, ValueError, OverflowError):
            number = int(value)
            is_integer = isinstance(value, str) or (number == value and not isinstance(value, bool))
            if is_integer and self.low <= number <= self.high:
                return number
        raise ValueError(f"a whole number from {self.low} to {self.high}")


@dataclass(frozen=True)
class Number(OptionKind):
    """A real number from `low` to `high` inclusive."""

    low: float
    high: float
    unit: str = ""  # shown in the help in place of the range
    step: float | None = None  # for `next_value`; by default, a twentieth of the range

    def next_value(self, value: float | None, direction: int) -> float | None:
        if value is None:
            return None
        moved = value + direction * (self.step or (self.high - self.low) / 20)
        return min(max(round(moved, 9), self.low), self.high)

    @property
    def metavar(self) -> str:
        return self.unit or f"{self.low:g}..{self.high:g}"

    def check(self, value: Any) -> float:
        try:
            is_number = isinstance(value, str | numbers.Real) and not isinstance(value, bool)
            if is_number and self.low <= float(value) <= self.high:
                return float(value) + 0.0  # Adding zero turns -0.0 into 0.0.
        except (ValueError, OverflowError):
            pass
        raise ValueError(f"a number from {self.low:g} to {self.high:g}")


@dataclass(frozen=True)
class Choice(OptionKind):
    """One of a fixed set of lower-case names, which may be given in either case."""

    names: tuple[str, ...]

    @property
    def metavar(self) -> str:
        alternatives = "|".join(self.names)
        return alternatives if len(alternatives) <= _MAX_METAVAR_LENGTH else "NAME"

    def check(self, value: Any) -> str:
        if str(value).lower() in self.names:
            return str(value).lower()
        raise ValueError(" or ".join(self.names))

    def next_value(self, value: str, direction: int) -> str:
        return _next_name(self.names, value, direction)


class Switch(OptionKind):
    """True or false. On the command line it is a flag that takes no value."""

    metavar = ""

    def check(self, value: Any) -> bool:
        if str(value).lower() in ("true", "false"):
            return str(value).lower() == "true"
        raise ValueError("true or false")

    def next_value(self, value: bool, direction: int) -> bool:
        return not value


class File(OptionKind):
    """An input file. It is read at once, so that a scene carries all the data that it needs.

    A Python caller may instead pass an object in one of the formats given to the constructor.
    """

    metavar = "FILE"

    def __init__(self, *formats: ObjectFormat) -> None:
        self.formats = formats

    def check(self, value: Any) -> Source:
        if isinstance(value, Source):
            return value
        if isinstance(value, InMemoryName):
            return value.source
        if isinstance(value, str | os.PathLike):
            return Source.read(Path(value))
        if source := object_to_source(value, self.formats):
            return source
        descriptions = [object_format.description for object_format in self.formats]
        raise ValueError(" or ".join(["the path of a file", *descriptions]))

    def to_json(self, value: Source) -> str:
        if not value.is_in_memory:
            return str(value.path)
        name = InMemoryName(value.path)
        name.source = value
        return name


class NameOrFile(File):
    """The name of something built in, such as a palette, or a file of the user's own."""

    def __init__(self, names: tuple[str, ...], *formats: ObjectFormat) -> None:
        super().__init__(*formats)
        self.names = names

    @property
    def metavar(self) -> str:  # type: ignore[override]
        return (
            "|".join([*self.names, "FILE"])
            if len(self.names) <= _MAX_NAMES_IN_METAVAR
            else "NAME|FILE"
        )

    @property
    def allowed_values(self) -> str:
        return f"{', '.join(self.names)} or a file"

    def check(self, value: Any) -> Any:
        if isinstance(value, str | int) and str(value).lower() in self.names:
            return str(value).lower()
        # A bare word that names no file is more likely a misspelt name than a missing file.
        is_bare_word = isinstance(value, str) and re.fullmatch(r"(\w[\w-]*)?", value)
        if is_bare_word and not Path(value).is_file():
            raise ValueError(self.allowed_values)
        return super().check(value)

    def to_json(self, value: Any) -> str:
        return value if isinstance(value, str) else super().to_json(value)

    def next_value(self, value: Any, direction: int) -> str:
        return _next_name(self.names, value, direction)


class NumberOrFile(File):
    """A single amount that applies to every cell, or a raster file with one for each cell."""

    metavar = "N|FILE"

    def check(self, value: Any) -> Any:
        if isinstance(value, numbers.Real) or (
            isinstance(value, str) and re.fullmatch(r"-?[\d.]+(e-?\d+)?", value)
        ):
            return Number(0, 1e12).check(value)
        return super().check(value)

    def to_json(self, value: Any) -> Any:
        return value if isinstance(value, float) else super().to_json(value)


@dataclass(frozen=True)
class Dimensions(OptionKind):
    """A width and a height, written as 640x512, each from `low` to `high`."""

    low: int
    high: int
    metavar = "WxH"

    def check(self, value: Any) -> tuple[int, int]:
        sides = re.split("[xX×]", value) if isinstance(value, str) else value
        try:
            width, height = map(Integer(self.low, self.high).check, sides)
        except (TypeError, ValueError):
            expected = f"a width and a height from {self.low} to {self.high}, such as 640x512"
            raise ValueError(expected) from None
        return width, height

    def to_json(self, value: tuple[int, int]) -> str:
        return f"{value[0]}x{value[1]}"


@dataclass(frozen=True)
class Pair(OptionKind):
    """Two numbers, written with a comma between them."""

    metavar: str = "X,Y"

    def check(self, value: Any) -> tuple[float, float]:
        try:
            parts = value.split(",") if isinstance(value, str) else value
            first, second = map(Number(-1e12, 1e12).check, parts)
        except (TypeError, ValueError):
            raise ValueError("two numbers with a comma between") from None
        return first, second

    def to_json(self, value: tuple[float, float]) -> str:
        return ",".join(f"{part:.15g}" for part in value)


@dataclass(frozen=True)
class Text(OptionKind):
    """Any text that is not blank, such as the name of a column."""

    metavar: str = "NAME"
    suggestions: tuple[str, ...] = ()  # values for the window to offer

    def next_value(self, value: str | None, direction: int) -> str | None:
        """Cycle through the suggested values and None, which leaves the option unset."""
        values = (None, *self.suggestions)
        index = values.index(value) if value in values else 0
        return values[(index + direction) % len(values)]

    def check(self, value: Any) -> str:
        if isinstance(value, str | int) and str(value).strip():
            return str(value).strip()
        raise ValueError("a name")


@dataclass(frozen=True)
class NameList(OptionKind):
    """A list of names, written with commas between them."""

    metavar: str = "A,B,..."

    def check(self, value: Any) -> tuple[str, ...]:
        try:
            names = str(value).split(",") if isinstance(value, str | numbers.Real) else value
            return tuple(Text().check(str(name)) for name in names)
        except (TypeError, ValueError):
            raise ValueError("names with commas between") from None

    def to_json(self, value: tuple[str, ...]) -> str:
        return ",".join(value)
