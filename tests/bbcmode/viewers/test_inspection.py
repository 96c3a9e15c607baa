"""What the inspector says about a point in London."""

import pytest

import bbcmode
from bbcmode.scenes.registry import make_scene
from bbcmode.viewers.inspection import inspect_point


def test_inspection_gives_the_byte_and_the_models_view_of_it():
    scene = make_scene("london", {})
    frame = scene.last_frame()
    facts = inspect_point(scene, frame, 500, 494)
    assert facts["Address"] == f"&{0x3000 + 640 * (132 // 8) + 8 * (62 // 2) + 132 % 8:04X}"
    assert facts["Byte"].startswith(f"&{frame.memory[int(facts['Address'][1:], 16) - 0x3000]:02X}")
    assert facts["Distance"] == "7.7 km"
    assert facts["Original age"].endswith("years")
    chances = [float(value[:-1]) for value in facts.values() if value.endswith("%")]
    assert (len(chances), sum(chances)) == (4, pytest.approx(100, abs=0.2))
    assert scene.fissures().sum() == bbcmode.run().stats["fissure_pixels"]
