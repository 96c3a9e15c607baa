"""The platform-independent functions, against the C library's."""

import cmath
import math

import numpy as np
import pytest

from bbcmode_engine.portable_maths import exp, log, power, unit_vector


def test_exp_is_right_to_one_part_in_ten_to_the_13():
    for value in [*np.linspace(-700, 700, 401).tolist(), *np.linspace(-1, 1, 101).tolist()]:
        assert exp(value) == pytest.approx(math.exp(value), rel=1e-13, abs=0)


def test_exp_underflows_to_zero():
    assert (exp(-700.5), exp(-math.inf)) == (0, 0)


def test_log_is_right_to_one_part_in_ten_to_the_14():
    for value in [*np.geomspace(1e-300, 1e300, 201).tolist(), *np.linspace(0.5, 2, 151).tolist()]:
        assert log(value) == pytest.approx(math.log(value), rel=1e-14, abs=0)


@pytest.mark.parametrize(("base", "exponent"), [(2.0, 10.0), (9.0, 0.5), (0.3, -2.5), (7.0, 0.0)])
def test_power(base, exponent):
    assert power(base, exponent) == pytest.approx(base**exponent, rel=1e-13)


@pytest.mark.parametrize("degrees", [1, 37.5, 200, -75, 3_600_000_010])
def test_a_unit_vector_turns_anticlockwise_from_the_east(degrees):
    expected = cmath.rect(1, math.radians(degrees % 360))
    assert unit_vector(degrees) == pytest.approx(expected, abs=1e-13)


def test_unit_vectors_are_rounded_to_13_places():
    assert unit_vector(30) == 0.8660254037844 + 0.5j
    assert unit_vector(60) == 0.5 + 0.8660254037844j


def test_right_angles_are_exact_and_have_no_negative_zero():
    actual = [repr(unit_vector(degrees)) for degrees in (0, 90, 180, 270)]
    assert actual == ["(1+0j)", "1j", "(-1+0j)", "-1j"]
