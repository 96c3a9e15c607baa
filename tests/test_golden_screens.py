"""The reference screens of `london` and `landuse`, which must never change."""

import json
from pathlib import Path

import pytest

import bbcmode
from tools.rom.runs import GOLDEN


def hash_on_the_roms(case):
    lines = (Path(__file__).parent / "vectors" / "runs.jsonl").read_text().splitlines()
    return next(measured["hash"] for other, measured in map(json.loads, lines) if other == case)


@pytest.mark.parametrize("name", GOLDEN)
def test_screen(name, bbcmode_snapshot):
    result = bbcmode.run(**GOLDEN[name])
    assert result.hash == hash_on_the_roms(GOLDEN[name])
    bbcmode_snapshot(result)
