import numpy as np
import pytest

import bbcmode


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"level": 2.5}, "whole number"),
        ({"level": True}, "whole number"),
        ({"roughness": float("nan")}, "number from 0 to 3"),
        ({"levle": 2}, "Did you mean level"),
        ({"scene": "paris"}, "london, landuse"),
        ({"map": 3}, "path of a file"),
    ],
)
def test_bad_keywords_are_named(options, words):
    with pytest.raises(bbcmode.Error, match=words):
        bbcmode.run(**options)


def test_a_result_can_be_repeated_from_its_options_and_shown_in_a_notebook():
    result = bbcmode.run("landuse", level=np.int64(1), seed=3, river=False)
    assert bbcmode.run(result.scene, **result.options).hash == result.hash
    assert result._repr_png_().startswith(b"\x89PNG")
    assert repr(result).endswith("bbcmode run landuse --no-river --level 1 --seed 3>")
