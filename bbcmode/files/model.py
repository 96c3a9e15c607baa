"""A logit model by the names of its parts, and its file."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.files import settings
from bbcmode.files.tables.table import normalise_name
from bbcmode.files.text import decode_text
from bbcmode.files.versioned import load_versioned_json
from bbcmode_engine.city.house_choice import HOUSE_TYPES, PUBLISHED_MODELS
from bbcmode_engine.record import Floats

VERSION = 1
CONSTANT, POOLED = "constant", "all"
_TYPE_PATTERNS = "purpose|^pb", "conver", "terrace", "detach|semi"
_ROLES = {"distance": r"dist(ance)?(_.*)?|km|d", "age": r"(.*_)?age(_.*)?|years|a"}


def house_type_indices(names: Sequence[str]) -> list[int] | None:
    """Where each of the paper's four types is among these, if their names or codes show it."""
    if sorted(names) in (list("1234"), list("0123")):
        return [names.index(code) for code in sorted(names)]
    found = [
        [n for n, name in enumerate(names) if re.search(pattern, name.lower())]
        for pattern in _TYPE_PATTERNS
    ]
    places = [each[0] for each in found if len(each) == 1]
    return places if len({*places}) == len(names) == len(HOUSE_TYPES) else None


def variable_role(variable: str) -> str | None:
    return next(
        (r for r, names in _ROLES.items() if re.fullmatch(names, normalise_name(variable))), None
    )


@dataclass(frozen=True, eq=False)
class Model:
    alternatives: Sequence[str]  # the base first
    variables: Sequence[str]
    parts: dict[str, Floats]  # coefficients, for the whole or for each value of `split`
    split: str | None = None
    largest: Sequence[float] = ()  # of each variable, in the data

    def label_coefficients(self, values: Floats) -> dict[str, dict[str, float]]:
        terms = CONSTANT, *self.variables
        rows = zip(self.alternatives[1:], values.tolist(), strict=True)
        return {name: dict(zip(terms, row, strict=True)) for name, row in rows}

    def reordered(self, places: Sequence[int]) -> "Model":
        """The same model with its alternatives in this order, and so perhaps a new base."""
        parts = {}
        for name, coefficients in self.parts.items():
            every = np.vstack([np.zeros(coefficients.shape[1]), coefficients])[list(places)]
            parts[name] = every[1:] - every[0]
        names = [self.alternatives[place] for place in places]
        return Model(names, self.variables, parts, self.split, self.largest)

    def encode(self) -> bytes:
        table = {
            "version": VERSION,
            "alternatives": self.alternatives,
            "variables": self.variables,
            "largest": self.largest,
            "split": self.split,
            "coefficients": {
                name: self.label_coefficients(values) for name, values in self.parts.items()
            },
        }
        return (json.dumps(table, indent=2, ensure_ascii=False) + "\n").encode()


def load_model(model: str | Source) -> Model:
    if isinstance(model, str):
        published = PUBLISHED_MODELS[model]
        inner, outer = np.array(published.rings, float)
        parts = {"inner": inner, "outer": outer} if published.outer else {POOLED: inner}
        return Model(HOUSE_TYPES, list(_ROLES), parts, "ring" if published.outer else None)
    what = f"The model {model.path}"
    table = load_versioned_json(decode_text(model), VERSION, what)
    try:
        return _from_table(table)
    except KeyError as error:
        raise FileError(f"{what} has no {error}.") from None
    except (TypeError, ValueError, AttributeError) as error:
        raise FileError(f"{what} is damaged: {error}.") from None


def _from_table(table: dict[str, Any]) -> Model:
    alternatives, variables = table["alternatives"], table["variables"]
    for names in alternatives, variables:
        if type(names) is not list or {*map(type, names)} - {str} or len({*names}) < len(names):
            raise ValueError("alternatives and variables must be lists of different names")
    parts = {}
    for part, rows in table["coefficients"].items():
        settings.check_keys(rows, alternatives[1:])
        for name in alternatives[1:]:
            settings.check_keys(rows[name], [CONSTANT, *variables])
        parts[part] = np.array(
            [
                [
                    settings.get_number(rows[name], term, -1e150, 1e150)
                    for term in (CONSTANT, *variables)
                ]
                for name in alternatives[1:]
            ]
        )
    if len(alternatives) < 2 or not parts:
        raise ValueError("it needs two alternatives and their coefficients")
    split = str(table["split"]) if len(parts) > 1 else None
    return Model(alternatives, variables, parts, split, [*map(float, table.get("largest", ()))])
