"""Options, declared once. Flags, help, checks and recipes are all made from these."""

import dataclasses
import difflib
import functools
import inspect
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from bbcmode.core.errors import OptionError, invalid_value_error
from bbcmode.core.option_kinds import OptionKind


@dataclass(frozen=True)
class Option:
    name: str
    kind: OptionKind
    default: Any
    help: str
    modern_default: Any = None  # where the modern rendering has its own
    only: str = ""  # "emulated" or "modern", if the other rendering has no use for it
    changes_result: bool = True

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
            raise invalid_value_error(self.flag, str(wanted), value) from None


def option(default: Any, kind: OptionKind, help: str, **more: Any) -> Any:
    """Declare a field of an `Options` dataclass. `more` are further fields of `Option`."""
    metadata = {"kind": kind, "default": default, "help": help, **more}
    return dataclasses.field(default=None, metadata=metadata)


def declared_options(declaration: Any) -> tuple[Option, ...]:
    """A class's own come first, then those that it inherits."""
    return _options_of(declaration if isinstance(declaration, type) else type(declaration))


@functools.cache
def _options_of(declaration: type) -> tuple[Option, ...]:
    classes = declaration.__mro__
    fields = {field.name: field for field in dataclasses.fields(declaration)}
    names = dict.fromkeys(name for each in classes for name in inspect.get_annotations(each))
    return tuple(Option(name, **fields[name].metadata) for name in names if name in fields)


@dataclass(frozen=True, kw_only=True)
class Options:
    """Checks its fields and fills in their defaults. None stands for the default."""

    name: ClassVar[str]

    def __post_init__(self) -> None:
        for declared in declared_options(self):
            value = getattr(self, declared.name)
            value = self.default_for(declared) if value is None else value
            object.__setattr__(
                self, declared.name, value if value is None else declared.check(value)
            )

    def default_for(self, declared: Option) -> Any:
        return declared.default

    @classmethod
    def check_names(cls, given: Iterable[str]) -> None:
        names = [declared.name for declared in declared_options(cls)]
        for name in given:
            if name not in names:
                near = difflib.get_close_matches(str(name), names, 1)
                way_out = f"Did you mean {near[0]}?" if near else f"It has {', '.join(names)}."
                raise OptionError(f"{cls.name} has no option {name!r}. {way_out}")

    @classmethod
    def from_options(cls, options: Mapping[str, Any]) -> Self:
        cls.check_names(options)
        return cls(**options)

    def reject_if_given(self, names: Iterable[str], why: str) -> None:
        """Whichever of these options was given cannot apply. `why` follows "since"."""
        for name in sorted(self.given_options.keys() & set(names)):
            raise OptionError(f"--{name.replace('_', '-')} cannot apply, since {why}.")

    @property
    def options(self) -> dict[str, Any]:
        """Every option, as JSON holds it."""
        values = [(declared, getattr(self, declared.name)) for declared in declared_options(self)]
        return {
            declared.name: None if value is None else declared.kind.to_json(value)
            for declared, value in values
        }

    @property
    def given_options(self) -> dict[str, Any]:
        """The options that are not at their defaults."""
        return {
            declared.name: getattr(self, declared.name)
            for declared in declared_options(self)
            if getattr(self, declared.name) != self.default_for(declared)
        }
