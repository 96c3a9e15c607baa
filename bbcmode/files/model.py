"""A logit model of choice, and the JSON file that stores it."""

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
CONSTANT = "constant"  # the name of the intercept among the coefficients
POOLED = "all"  # the name of the only part of a model that is not split
_MAX_COEFFICIENT = 1e150
# Regular expressions for the names of the paper's house types, in the order of HOUSE_TYPES.
_HOUSE_TYPE_PATTERNS = "purpose|^pb", "conver", "terrace", "detach|semi"
_ROLE_PATTERNS = {"distance": r"dist(ance)?(_.*)?|km|d", "age": r"(.*_)?age(_.*)?|years|a"}


def house_type_indices(names: Sequence[str]) -> list[int] | None:
    """Return the index in `names` of each of the paper's four house types.

    A type is recognised by its name, or by a code from 1 to 4 or from 0 to 3. Return None unless
    the names match the four types one to one.
    """
    if sorted(names) in (list("1234"), list("0123")):
        return [names.index(code) for code in sorted(names)]
    indices = []
    for pattern in _HOUSE_TYPE_PATTERNS:
        matches = [index for index, name in enumerate(names) if re.search(pattern, name.lower())]
        if len(matches) == 1:
            indices.append(matches[0])
    return indices if len(set(indices)) == len(names) == len(HOUSE_TYPES) else None


def variable_role(variable: str) -> str | None:
    """Return "distance" or "age" if the variable's name suggests one of them, or else None."""
    for role, pattern in _ROLE_PATTERNS.items():
        if re.fullmatch(pattern, normalise_name(variable)):
            return role
    return None


@dataclass(frozen=True, eq=False)
class Model:
    """A multinomial logit model, with the names of its alternatives and variables.

    The model may be split into parts, such as inner and outer London, each with its own
    coefficients. A part's array has a row for each alternative except the base. Its first column
    is the constant, and the other columns follow `variables`.
    """

    alternatives: Sequence[str]  # the base alternative comes first
    variables: Sequence[str]
    parts: dict[str, Floats]  # coefficients by value of `split`, or under POOLED
    split: str | None = None  # the name of the column that divides the data into parts
    largest: Sequence[float] = ()  # each variable's largest value in the data that were fitted

    def label_coefficients(self, values: Floats) -> dict[str, dict[str, float]]:
        """Convert an array shaped like one part's coefficients to {alternative: {term: value}}."""
        terms = CONSTANT, *self.variables
        rows = zip(self.alternatives[1:], values.tolist(), strict=True)
        return {name: dict(zip(terms, row, strict=True)) for name, row in rows}

    def reordered(self, indices: Sequence[int]) -> "Model":
        """Return an equivalent model with its alternatives in this order, the first as base."""
        parts = {}
        for name, coefficients in self.parts.items():
            with_base = np.vstack([np.zeros(coefficients.shape[1]), coefficients])[list(indices)]
            parts[name] = with_base[1:] - with_base[0]
        names = [self.alternatives[index] for index in indices]
        return Model(names, self.variables, parts, self.split, self.largest)

    def encode(self) -> bytes:
        """Return the contents of the model's JSON file."""
        document = {
            "version": VERSION,
            "alternatives": self.alternatives,
            "variables": self.variables,
            "largest": self.largest,
            "split": self.split,
            "coefficients": {
                name: self.label_coefficients(values) for name, values in self.parts.items()
            },
        }
        return (json.dumps(document, indent=2, ensure_ascii=False) + "\n").encode()


def load_model(model: str | Source) -> Model:
    """Return the published model of this name, or read a model from a JSON file."""
    if isinstance(model, str):
        return _published_model(model)
    subject = f"The model {model.path}"
    document = load_versioned_json(decode_text(model), VERSION, subject)
    try:
        return _parse_model(document)
    except KeyError as error:
        raise FileError(f"{subject} has no {error}.") from None
    except (TypeError, ValueError, AttributeError) as error:
        raise FileError(f"{subject} is damaged: {error}.") from None


def _published_model(name: str) -> Model:
    published = PUBLISHED_MODELS[name]
    inner, outer = np.array(published.rings, float)
    variables = list(_ROLE_PATTERNS)
    if published.outer:
        return Model(HOUSE_TYPES, variables, {"inner": inner, "outer": outer}, "ring")
    return Model(HOUSE_TYPES, variables, {POOLED: inner})


def _parse_model(document: dict[str, Any]) -> Model:
    alternatives, variables = document["alternatives"], document["variables"]
    if not (_is_list_of_distinct_names(alternatives) and _is_list_of_distinct_names(variables)):
        raise ValueError("alternatives and variables must be lists of different names")
    parts = {
        part: _parse_coefficients(rows, alternatives[1:], [CONSTANT, *variables])
        for part, rows in document["coefficients"].items()
    }
    if len(alternatives) < 2 or not parts:
        raise ValueError("it needs two alternatives and their coefficients")
    split = str(document["split"]) if len(parts) > 1 else None
    largest = [float(value) for value in document.get("largest", ())]
    return Model(alternatives, variables, parts, split, largest)


def _is_list_of_distinct_names(names: Any) -> bool:
    return (
        isinstance(names, list)
        and all(isinstance(name, str) for name in names)
        and len(set(names)) == len(names)
    )


def _parse_coefficients(rows: dict[str, Any], alternatives: list[str], terms: list[str]) -> Floats:
    """Convert {alternative: {term: value}} to an array, checking every key and value."""
    settings.check_keys(rows, alternatives)
    for name in alternatives:
        settings.check_keys(rows[name], terms)
    limits = -_MAX_COEFFICIENT, _MAX_COEFFICIENT
    return np.array(
        [
            [settings.get_number(rows[name], term, *limits) for term in terms]
            for name in alternatives
        ]
    )
