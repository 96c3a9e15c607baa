"""Stored JSON objects and their versions."""

import pytest

from bbcmode.files.versioned import load_versioned_json
from tests.bbcmode.files.inputs import refused


@pytest.mark.parametrize("version", [1, 2])
def test_every_version_up_to_the_newest_is_read(version):
    assert load_versioned_json(f'{{"version": {version}}}', 2, "The recipe") == {"version": version}


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ('{"version": 3}', "version 3"),
        *((f'{{"version": {bad}}}', "version") for bad in ["0", "true", "1.0", '"1"']),
        ("{}", "version"),
        ("[1]", "object"),
        ("{", "JSON"),
        pytest.param("[" * 100_000, "JSON", id="deeply nested"),
    ],
)
def test_anything_else_is_refused(text, word):
    with refused("The recipe", word):
        load_versioned_json(text, 2, "The recipe")
