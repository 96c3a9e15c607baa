"""Declares options as the fields of a dataclass.

Each option is declared once, with `option`. Its flag, help, validation, Python keyword and place in
a saved recipe all come from that declaration.
"""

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
    """The declaration of one option: its name, type, default value and help text."""

    name: str
    kind: OptionKind
    default: Any
    help: str
    modern_default: Any = None  # the default with --modern, if that is different
    only: str = ""  # "emulated" or "modern", if the other rendering has no use for it
    changes_result: bool = True  # False if the hash and statistics do not depend on it

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    def check(self, value: Any) -> Any:
        """Return a value's canonical form, or the default for None. Raises OptionError if bad."""
        if value is None:
            return self.default
        try:
            return self.kind.check(value)
        except ValueError as error:
            if type(error) is not ValueError:  # A subclass, such as FileError, has a full message.
                raise
            raise invalid_value_error(self.flag, str(error), value) from None


def option(default: Any, kind: OptionKind, help: str, **attributes: Any) -> Any:
    """Declare a field of an `Options` dataclass. `attributes` are further fields of `Option`."""
    metadata = {"kind": kind, "default": default, "help": help, **attributes}
    return dataclasses.field(default=None, metadata=metadata)


def declared_options(owner: Any) -> tuple[Option, ...]:
    """Return the options of an `Options` class or instance: its own, then those it inherits."""
    return _options_of(owner if isinstance(owner, type) else type(owner))


@functools.cache
def _options_of(options_class: type) -> tuple[Option, ...]:
    fields = {field.name: field for field in dataclasses.fields(options_class)}
    names = dict.fromkeys(
        name for base in options_class.__mro__ for name in inspect.get_annotations(base)
    )
    return tuple(Option(name, **fields[name].metadata) for name in names if name in fields)


@dataclass(frozen=True, kw_only=True)
class Options:
    """The base class of a frozen dataclass whose fields are declared with `option`.

    Constructing one checks every field, and replaces each None by the option's default.
    """

    name: ClassVar[str]  # the scene or command that the options belong to

    def __post_init__(self) -> None:
        for declared in declared_options(self):
            value = getattr(self, declared.name)
            if value is None:
                value = self.default_for(declared)
            if value is not None:
                value = declared.check(value)
            object.__setattr__(self, declared.name, value)  # The dataclass is frozen.

    def default_for(self, declared: Option) -> Any:
        """Return an option's default. Override this where it depends on other options."""
        return declared.default

    @classmethod
    def check_names(cls, names: Iterable[str]) -> None:
        """Raise OptionError, with a suggestion, if any of the names is not an option."""
        known = [declared.name for declared in declared_options(cls)]
        for name in names:
            if name in known:
                continue
            if similar := difflib.get_close_matches(str(name), known, 1):
                hint = f"Did you mean {similar[0]}?"
            else:
                hint = f"Its options are {', '.join(known)}."
            raise OptionError(f"{cls.name} has no option {name!r}. {hint}")

    @classmethod
    def from_options(cls, options: Mapping[str, Any]) -> Self:
        """Build an instance from values by name. An unknown name raises OptionError."""
        cls.check_names(options)
        return cls(**options)

    def reject_if_given(self, names: Iterable[str], reason: str) -> None:
        """Raise OptionError if any of these options differs from its default.

        `reason` completes the sentence "--flag cannot apply, since ...".
        """
        if rejected := self.given_options.keys() & set(names):
            raise OptionError(f"--{min(rejected).replace('_', '-')} cannot apply, since {reason}.")

    @property
    def options(self) -> dict[str, Any]:
        """The value of every option, by name, in a form that JSON can hold."""
        values = [(declared, getattr(self, declared.name)) for declared in declared_options(self)]
        return {
            declared.name: None if value is None else declared.kind.to_json(value)
            for declared, value in values
        }

    @property
    def given_options(self) -> dict[str, Any]:
        """The values of the options that differ from their defaults, by name."""
        return {
            declared.name: getattr(self, declared.name)
            for declared in declared_options(self)
            if getattr(self, declared.name) != self.default_for(declared)
        }
