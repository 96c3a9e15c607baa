"""A program written against a release keeps working: names may be added, but none is lost."""

import json
from pathlib import Path

from bbcmode import cli
from tools.interface import current_interface

RELEASED = json.loads(Path(__file__).with_name("released_interface.json").read_text("utf-8"))


def test_every_released_name_argument_flag_and_json_key_is_still_there(monkeypatch):
    monkeypatch.setattr(cli.common, "announce_compiling", lambda: None)
    current = current_interface()
    lost = [
        f"{place}: {name}"
        for place, names in RELEASED.items()
        for name in names
        if name not in current.get(place, ())
    ]
    assert lost == []
