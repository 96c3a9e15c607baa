"""The kinds of value that an option can take."""

import numbers
import os
import re
from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bbcmode.core.object_inputs import ObjectFormat, object_to_source
from bbcmode.core.source import InMemoryName, Source


class OptionKind(ABC):
    """The values that an option can take."""

    repeatable = False  # Its flag may be repeated.

    @property
    @abstractmethod
    def metavar(self) -> str: ...

    @abstractmethod
    def check(self, value: Any) -> Any:
        """The value in its one proper form, given that or its text. Raises ValueError if bad."""

    def to_json(self, value: Any) -> Any:
        """The value as JSON holds it and `check` takes it."""
        return value

    def next_value(self, value: Any, direction: int) -> Any:
        """The next value up (1) or down (-1), or None if there is no such thing."""
        return None

    @property
    def allowed_values(self) -> str:
        """In words, as an error would give them."""
        try:
            self.check(object())
        except ValueError as wanted:
            return str(wanted)
        return ""


def _cycled(names: tuple[str, ...], value: Any, direction: int) -> str:
    return names[(names.index(value) + direction) % len(names) if value in names else 0]


@dataclass(frozen=True)
class Integer(OptionKind):
    low: int
    high: int
    step: int | None = 1  # None doubles and halves

    def next_value(self, value: int | None, direction: int) -> int | None:
        if value is None:
            return None
        moved = value + direction * self.step if self.step else round(value * 2.0**direction) or 1
        return min(max(moved, self.low), self.high)

    @property
    def metavar(self) -> str:
        return f"{self.low}..{self.high}" if self.high < 10_000 else "N"

    def check(self, value: Any) -> int:
        try:
            number = int(value)
            if isinstance(value, str) or (number == value and not isinstance(value, bool)):
                return range(self.low, self.high + 1).index(number) + self.low
        except (TypeError, ValueError, OverflowError):
            pass
        raise ValueError(f"a whole number from {self.low} to {self.high}")


@dataclass(frozen=True)
class Number(OptionKind):
    low: float
    high: float
    unit: str = ""
    step: float | None = None  # by default, a twentieth of the range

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
                return float(value) + 0.0
        except (ValueError, OverflowError):
            pass
        raise ValueError(f"a number from {self.low:g} to {self.high:g}")


@dataclass(frozen=True)
class Choice(OptionKind):
    names: tuple[str, ...]

    @property
    def metavar(self) -> str:
        return "|".join(self.names) if len("|".join(self.names)) < 48 else "NAME"

    def check(self, value: Any) -> str:
        if str(value).lower() in self.names:
            return str(value).lower()
        raise ValueError(" or ".join(self.names))

    def next_value(self, value: str, direction: int) -> str:
        return _cycled(self.names, value, direction)


class Switch(OptionKind):
    metavar = ""

    def check(self, value: Any) -> bool:
        if str(value).lower() in ("true", "false"):
            return str(value).lower() == "true"
        raise ValueError("true or false")

    def next_value(self, value: bool, direction: int) -> bool:
        return not value


class File(OptionKind):
    """A file to read. It is read at once, so that a scene carries all that it needs.

    Python may give one of these sorts of object instead.
    """

    metavar = "FILE"

    def __init__(self, *sorts: ObjectFormat) -> None:
        self.sorts = sorts

    def check(self, value: Any) -> Source:
        if isinstance(value, Source | InMemoryName):
            return value if isinstance(value, Source) else value.source
        if isinstance(value, str | os.PathLike):
            return Source.read(Path(value))
        if found := object_to_source(value, self.sorts):
            return found
        raise ValueError(" or ".join(["the path of a file", *(s.description for s in self.sorts)]))

    def to_json(self, value: Source) -> str:
        if not value.is_in_memory:
            return str(value.path)
        name = InMemoryName(value.path)
        name.source = value
        return name


class NameOrFile(File):
    """One of those that are built in, or a user's own."""

    def __init__(self, names: tuple[str, ...], *sorts: ObjectFormat) -> None:
        super().__init__(*sorts)
        self.names = names

    @property
    def metavar(self) -> str:  # type: ignore[override]
        return "|".join([*self.names, "FILE"]) if len(self.names) < 6 else "NAME|FILE"

    @property
    def allowed_values(self) -> str:
        return f"{', '.join(self.names)} or a file"

    def check(self, value: Any) -> Any:
        if isinstance(value, str | int) and str(value).lower() in self.names:
            return str(value).lower()
        if (
            isinstance(value, str)
            and re.fullmatch(r"(\w[\w-]*)?", value)
            and not Path(value).is_file()
        ):
            raise ValueError(self.allowed_values)
        return super().check(value)

    def to_json(self, value: Any) -> str:
        return value if isinstance(value, str) else super().to_json(value)

    def next_value(self, value: Any, direction: int) -> str:
        return _cycled(self.names, value, direction)


class NumberOrFile(File):
    """One amount for every cell, or a raster of them."""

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
    low: int
    high: int
    metavar = "WxH"

    def check(self, value: Any) -> tuple[int, int]:
        sides = re.split("[xX×]", value) if isinstance(value, str) else value
        try:
            width, height = map(Integer(self.low, self.high).check, sides)
        except (TypeError, ValueError):
            wanted = f"a width and a height from {self.low} to {self.high}, such as 640x512"
            raise ValueError(wanted) from None
        return width, height

    def to_json(self, value: tuple[int, int]) -> str:
        return f"{value[0]}x{value[1]}"


@dataclass(frozen=True)
class Pair(OptionKind):
    metavar: str = "X,Y"

    def check(self, value: Any) -> tuple[float, float]:
        try:
            parts = value.split(",") if isinstance(value, str) else value
            one, other = map(Number(-1e12, 1e12).check, parts)
        except (TypeError, ValueError):
            raise ValueError("two numbers with a comma between") from None
        return one, other

    def to_json(self, value: tuple[float, float]) -> str:
        return ",".join(f"{part:.15g}" for part in value)


@dataclass(frozen=True)
class Text(OptionKind):
    metavar: str = "NAME"
    usual: tuple[str, ...] = ()

    def next_value(self, value: str | None, direction: int) -> str | None:
        """Through the usual ones, and then back to none."""
        ring = (None, *self.usual)
        return ring[(ring.index(value if value in ring else None) + direction) % len(ring)]

    def check(self, value: Any) -> str:
        if isinstance(value, str | int) and str(value).strip():
            return str(value).strip()
        raise ValueError("a name")


@dataclass(frozen=True)
class NameList(OptionKind):
    metavar: str = "A,B,..."

    def check(self, value: Any) -> tuple[str, ...]:
        try:
            names = str(value).split(",") if isinstance(value, str | numbers.Real) else value
            return tuple(Text().check(str(name)) for name in names)
        except (TypeError, ValueError):
            raise ValueError("names with commas between") from None

    def to_json(self, value: tuple[str, ...]) -> str:
        return ",".join(value)
