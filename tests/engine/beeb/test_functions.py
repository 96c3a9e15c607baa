"""Checks the fast paths against BASIC's own methods, and those against Python's `math`."""

import math

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbcmode_engine.beeb import functions, real
from bbcmode_engine.beeb.literal import constant, read_literal


@numba.njit
def count_disagreements(values):
    count = 0
    for index in range(1, len(values)):
        value, other = real.rounded(values[index]), real.rounded(values[index - 1])
        count += functions.sqr(value) != functions.newton_root(value)
        count += functions.quick_sine_ratio(value) != functions.sine_ratio(value)
        count += real.multiply(value, other) != real.rounded(real.unrounded_product(value, other))
    return count


def test_fast_paths_give_the_same_bits():
    rng = np.random.default_rng(1)
    near_powers_of_two = 1 + np.arange(-100_000, 100_000) * 2.0**-32
    for values in (
        2 ** rng.uniform(-30, 2, 3_000_000),
        rng.uniform(2**-7, 2**-6, 3_000_000),
        near_powers_of_two,
        near_powers_of_two / 2,
    ):
        assert count_disagreements(values) == 0


@given(st.floats(-80, 80))
def test_exp_is_as_accurate_as_the_choice_of_house_type_assumes(value):
    value = real.rounded(value)
    assert functions.exp(value) == pytest.approx(math.exp(value), rel=1e-7, abs=0)


@given(st.floats(-100, 100))
def test_sin_and_cos_are_close_to_the_truth(angle):
    angle = real.rounded(angle)
    assert functions.sin_cos(angle) == pytest.approx((math.sin(angle), math.cos(angle)), abs=2e-9)


@given(st.floats(-1e30, 1e30))
def test_a_constant_keeps_nine_digits_when_written_and_read_back(value):
    assert constant(value) == pytest.approx(value, rel=1e-9, abs=1e-38)


def test_text_that_is_not_a_number_is_refused():
    with pytest.raises(ValueError, match="not a BASIC number"):
        read_literal("1,5")
