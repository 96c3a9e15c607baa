"""The `tree` scene's rules for the widths of branches and for filling an outline."""

import numpy as np
import pytest

from bbcmode.scenes.registry import make_scene
from bbcmode_engine.figures import tree as trees
from bbcmode_engine.plane_geometry import inside_polygon


def test_every_generations_widths_follow_leonardos_rule():
    branches = [trees.Branch(0.8, 20), trees.Branch(0.5, -30)]
    for generation in trees.self_similar_tree(branches, 2.5, 4):
        assert (generation.widths**2.5).sum() == pytest.approx(1)


def test_a_tree_in_an_outline_stays_inside_it():
    outline = make_scene("tree", {"figure": "circle"}).shape.outline
    generations = trees.space_filling_tree(outline, 0, 0.8, 2, 9)
    tips = np.concatenate([generation.strokes[:, 1] for generation in generations])
    assert len(tips) == 1023
    assert inside_polygon(tips, outline).all()
