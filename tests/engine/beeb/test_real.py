"""The limits and rounding of five-byte reals."""

import pytest

from bbcmode_engine.beeb import real
from bbcmode_engine.beeb.errors import MachineError

LAST_PLACE = 2.0**-31  # of a number from 1 to 2
LARGEST = (2 - LAST_PLACE) * 2.0**126


@pytest.mark.parametrize(
    ("places", "rounded_places"),
    [(0.49, 0), (0.5, 1), (0.51, 1), (1.49, 1), (1.5, 1), (1.503, 1), (1.5 + 1 / 256, 2)],
)
@pytest.mark.parametrize("sign", [1, -1])
def test_sums_round_to_the_nearest_and_a_tie_sets_the_last_bit(sign, places, rounded_places):
    total = real.add(sign * 1.0, sign * places * LAST_PLACE)
    assert total == sign * (1 + rounded_places * LAST_PLACE)


@pytest.mark.parametrize("sign", [1, -1])
def test_two_to_the_127_is_too_big(sign):
    assert real.multiply(LARGEST / 2, sign * 2.0) == sign * LARGEST
    with pytest.raises(MachineError, match="Too big"):
        real.multiply(2.0**126, sign * 2.0)


def test_tiny_results_become_zero():
    assert real.multiply(2.0**-128, 0.75) == 0.75 * 2.0**-128
    assert real.multiply(2.0**-128, 0.5) == 0
    assert real.multiply(2.0**-128, -0.25) == 0


@pytest.mark.parametrize("sign", [1, -1])
def test_truncation_is_toward_zero_and_within_31_bits(sign):
    assert real.truncate(sign * (2.0**31 - 0.5)) == sign * (2**31 - 1)
    with pytest.raises(MachineError, match="Too big"):
        real.truncate(sign * 2.0**31)
