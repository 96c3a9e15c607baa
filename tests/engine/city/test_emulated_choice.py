"""The emulated programs' choices of house type and land use, including the close calls."""

import math

import numpy as np
import pytest

from bbcmode_engine.beeb.machine import screen_memory, switched_on
from bbcmode_engine.beeb.os.graphics import set_origin
from bbcmode_engine.beeb.rnd import rnd_integer, seed_rnd
from bbcmode_engine.city.emulated_mesh import new_mesh
from bbcmode_engine.city.house_choice import PUBLISHED_MODELS, HouseModel, LogOdds
from bbcmode_engine.city.landuse import paint_land_use, profiles_to_basic_reals
from bbcmode_engine.city.london import new_housing, paint_housing
from bbcmode_engine.city.profiles import PUBLISHED_PROFILES, Piece

# Bytes of MODE 2's memory in which both pixels have one logical colour.
BOTH_PIXELS = {
    0: 0x00, 1: 0x03, 2: 0x0C, 4: 0x30, 5: 0x33, 7: 0x3F,
    8: 0xC0, 9: 0xC3, 10: 0xCC, 11: 0xCF, 12: 0xF0,
}  # fmt: skip
IN_FIRST_TRIANGLE = 640 * 13 + 8 * 45  # the byte at (84, 44) from the centre, at level 0
COMMERCIAL, RESIDENTIAL, OPEN_SPACE, VACANT = 4, 1, 2, 0


def machine_filled_with(byte):
    machine = switched_on()
    screen_memory(machine)[:] = byte
    set_origin(machine, 640, 560)
    seed_rnd(machine, -12345)
    return machine


def constant_model(log_odds):
    return HouseModel(tuple(LogOdds(constant, 0, 0) for constant in log_odds))


def paint_first_house(housing, background):
    """Return a byte that the first triangle paints. Its centroid is 209.23 units out."""
    machine = machine_filled_with(BOTH_PIXELS[background])
    paint_housing(machine, new_mesh(0, 0.0, None), housing, 1)
    return screen_memory(machine)[IN_FIRST_TRIANGLE]


def paint_first_use(*profiles):
    machine = machine_filled_with(0xFF)
    paint_land_use(machine, new_mesh(0, 0.0, None), profiles_to_basic_reals(profiles), 1)
    return screen_memory(machine)[IN_FIRST_TRIANGLE]


def flat(probability):
    return (Piece(math.inf, probability),)


@pytest.mark.parametrize(
    ("background", "colour", "choices", "overwritten_reads"),
    [(0, 8, 0, 0), (1, 12, 1, 0), (7, 12, 1, 0), (8, 8, 0, 1), (10, 10, 0, 1)],
)
def test_a_house_type_is_chosen_only_where_the_pixel_is_an_age_class(
    background, colour, choices, overwritten_reads
):
    housing = new_housing(constant_model([0, 0, 1]), 20.0, False)
    assert paint_first_house(housing, background) == BOTH_PIXELS[colour]
    assert (housing.choices, housing.overwritten_reads) == (choices, overwritten_reads)


@pytest.mark.parametrize(
    ("log_odds", "colour"),
    [
        ((0, 0, 0), 9),
        ((1e-12, -1, -1), 9),  # EXP of this is exactly 1 in five-byte reals.
        ((1e-6, -1, -1), 10),
        ((1, 1, 1), 10),
        ((-1, 1, 1), 11),
        ((-1, 1, 1 + 1e-6), 12),
    ],
)
def test_ties_in_basics_arithmetic_go_to_the_first_house_type(log_odds, colour):
    housing = new_housing(constant_model(log_odds), 20.0, False)
    assert paint_first_house(housing, 5) == BOTH_PIXELS[colour]


@pytest.mark.parametrize(("beyond", "colour"), [(-1, 12), (-2e-6, 12), (2e-6, 10), (1, 10)])
def test_the_inner_equations_hold_out_to_the_inner_radius(beyond, colour):
    km = 220 * math.cos(math.radians(18)) / 20
    inner, outer = (constant_model(log_odds).inner for log_odds in ([1, 0, 0], [0, 0, 1]))
    housing = new_housing(HouseModel(inner, outer, km + beyond), 20.0, False)
    assert paint_first_house(housing, 5) == BOTH_PIXELS[colour]


@pytest.mark.parametrize("random_choice", [False, True])
@pytest.mark.parametrize("model", ["whole", "inner-outer"])
def test_exact_arithmetic_chooses_the_same_houses_as_the_quick_estimate(model, random_choice):
    ages = np.random.default_rng(1).choice([BOTH_PIXELS[age] for age in (1, 2, 4, 5, 7)], 20_480)
    quick, exact = (new_housing(PUBLISHED_MODELS[model], 30.0, random_choice) for _ in range(2))
    exact.tolerance = 1e6
    screens = []
    for housing in quick, exact:
        machine = machine_filled_with(ages)
        paint_housing(machine, new_mesh(2, 1.0, None), housing, 640)
        screens.append(screen_memory(machine))
    assert np.array_equal(*screens)
    assert {BOTH_PIXELS[colour] for colour in (9, 10, 11, 12)} <= set(screens[0].tolist())


@pytest.mark.parametrize(
    ("use", "colour", "next_colour"),
    [(0, COMMERCIAL, RESIDENTIAL), (1, RESIDENTIAL, OPEN_SPACE), (2, OPEN_SPACE, VACANT)],
)
def test_a_land_use_takes_the_draws_up_to_a_thousand_times_its_probability(
    use, colour, next_colour
):
    machine = machine_filled_with(0)
    draw = [rnd_integer(machine, 1000) for _ in range(7)][-1]  # Three midpoints take two each.
    for margin, expected in (
        (0.5, colour),
        (5e-6, colour),
        (-5e-6, next_colour),
        (-0.5, next_colour),
    ):
        profiles = [flat(0)] * use + [flat((draw + margin) / 1000)] + [flat(1)] * (2 - use)
        assert paint_first_use(*profiles) == BOTH_PIXELS[expected]


@pytest.mark.parametrize(
    ("beyond", "colour"), [(-1, VACANT), (-5e-5, VACANT), (5e-5, COMMERCIAL), (1, COMMERCIAL)]
)
def test_a_piece_of_a_profile_holds_out_to_its_end(beyond, colour):
    distance = 220 * math.cos(math.radians(18))
    commercial = Piece(distance + beyond, 1), Piece(math.inf, 0)
    assert paint_first_use(commercial, flat(0), flat(0)) == BOTH_PIXELS[colour]


def test_exact_arithmetic_chooses_the_same_land_uses_as_the_quick_estimate():
    # This slope is too steep to estimate, and leaves the profile on its floor everywhere.
    steep = (Piece(math.inf, 0, -1e6, floor=0.1),)
    screens = []
    for commercial in flat(0.1), steep:
        machine = machine_filled_with(0)
        table = profiles_to_basic_reals((commercial, *PUBLISHED_PROFILES[1:]))
        paint_land_use(machine, new_mesh(2, 1.0, None), table, 640)
        screens.append(screen_memory(machine))
    assert np.array_equal(*screens)
    assert {BOTH_PIXELS[colour] for colour in (1, 2, 4)} <= set(screens[0].tolist())
