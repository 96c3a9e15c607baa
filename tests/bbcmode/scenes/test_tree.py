import numpy as np
import pytest

from bbcmode.scenes.registry import make_scene
from bbcmode_engine.figures import tree as trees
from bbcmode_engine.plane_geometry import inside_polygon


def test_widths_follow_leonardo_and_a_held_tree_stays_inside():
    for generation in trees.self_similar_tree(
        [trees.Branch(0.8, 20), trees.Branch(0.5, -30)], 2.5, 4
    ):
        assert (generation.widths**2.5).sum() == pytest.approx(1)
    outline = make_scene("tree", {"figure": "circle"}).shape.outline
    tips = np.concatenate(
        [each.strokes[:, 1] for each in trees.space_filling_tree(outline, 0, 0.8, 2, 9)]
    )
    assert len(tips) == 1023
    assert inside_polygon(tips, outline).all()
