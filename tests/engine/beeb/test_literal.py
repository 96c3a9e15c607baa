"""How numbers are written into a listing."""

import pytest

from bbcmode_engine.beeb.literal import write_literal


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (2 / 3, "0.6666666667"),
        (2**31 - 1, "2147483647"),
        (-1.5e10, "-1.5E+10"),
        (1e-38, "1E-38"),
        (9e-39, "0"),
        (-0.0, "0"),
    ],
)
def test_a_number_is_written_to_ten_figures_or_as_zero_if_it_is_too_small(value, text):
    assert write_literal(value) == text
