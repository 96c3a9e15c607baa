"""A scene's options, declared once. Flags, help, checks and recipes are all made from these."""

import dataclasses
import numbers
import os
from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bbcmode.errors import OptionError
from bbcmode.files.source import Source


class Kind(ABC):
    """The values that an option can take."""

    @property
    @abstractmethod
    def metavar(self) -> str: ...

    @abstractmethod
    def check(self, value: Any) -> Any:
        """The value in its one proper form, given that or its text. Raises ValueError if bad."""

    def plain(self, value: Any) -> Any:
        """The value as JSON holds it and `check` takes it."""
        return value


@dataclass(frozen=True)
class Whole(Kind):
    low: int
    high: int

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
class Number(Kind):
    low: float
    high: float

    @property
    def metavar(self) -> str:
        return f"{self.low:g}..{self.high:g}"

    def check(self, value: Any) -> float:
        try:
            is_number = isinstance(value, str | numbers.Real) and not isinstance(value, bool)
            if is_number and self.low <= float(value) <= self.high:
                return float(value) + 0.0
        except (ValueError, OverflowError):
            pass
        raise ValueError(f"a number from {self.low:g} to {self.high:g}")


@dataclass(frozen=True)
class Choice(Kind):
    names: tuple[str, ...]

    @property
    def metavar(self) -> str:
        return "|".join(self.names)

    def check(self, value: Any) -> str:
        if isinstance(value, str) and value.lower() in self.names:
            return value.lower()
        raise ValueError(" or ".join(self.names))


class Switch(Kind):
    metavar = ""

    def check(self, value: Any) -> bool:
        if str(value).lower() in ("true", "false"):
            return str(value).lower() == "true"
        raise ValueError("true or false")


class File(Kind):
    """A file to read. It is read at once, so that a scene carries all that it needs."""

    metavar = "FILE"

    def check(self, value: Any) -> Source:
        if isinstance(value, Source):
            return value
        if isinstance(value, str | os.PathLike):
            return Source.read(Path(value))
        raise ValueError("the path of a file")

    def plain(self, value: Source) -> str:
        return str(value.path)


@dataclass(frozen=True)
class Option:
    name: str
    kind: Kind
    default: Any
    help: str

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    def check(self, value: Any) -> Any:
        if value is None:
            return self.default
        try:
            return self.kind.check(value)
        except ValueError as wanted:
            if type(wanted) is not ValueError:
                raise
            raise OptionError(f"{self.flag} must be {wanted}, not {value!r:.60}.") from None


def option(default: Any, kind: Kind, help: str) -> Any:
    """Declare a field of a scene's dataclass."""
    return dataclasses.field(default=default, metadata={"kind": kind, "help": help})


def options_of(declaration: Any) -> list[Option]:
    return [
        Option(field.name, field.metadata["kind"], field.default, field.metadata["help"])
        for field in dataclasses.fields(declaration)
    ]
