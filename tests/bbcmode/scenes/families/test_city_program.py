"""The tuned city programs, against their own listings run by BASIC and against geometry."""

import re

import numpy as np
import pytest

from bbcmode.scenes.families.city.listing import format_term, number_lines
from bbcmode.scenes.registry import make_scene


def test_lines_are_numbered_in_tens_without_blank_ones():
    assert number_lines("A\n  \n B\n") == "10 A\n20  B\n"


@pytest.mark.parametrize(("factor", "text"), [(0, ""), (-0.5, "-0.5*d"), (0.5, "+0.5*d")])
def test_a_term_carries_its_sign_and_a_zero_term_is_left_out(factor, text):
    assert format_term(factor, "d") == text


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("london", {"seed": 0}),
        ("london", {"choice": "hierarchical", "clustering": 0, "model": "inner-outer"}),
        ("london", {"choice": "random", "roughness": 0, "model": "29"}),
        ("landuse", {"river": False, "choice": "hierarchical"}),
        ("landuse", {"level": 0}),
    ],
)
def test_basic_draws_the_same_screen_in_the_same_time_and_memory(name, options):
    scene = make_scene(name, {"level": 1} | options)
    tuned, interpreted = scene.start(), scene.start_interpreted(7)
    tuned.advance(7)
    assert interpreted.debug_state().triangles == 7
    assert interpreted.frame().hash == tuned.frame().hash
    estimated_steps = interpreted.total_steps
    tuned.finish()
    interpreted.finish()
    assert (interpreted.frame().hash, interpreted.step) == (tuned.frame().hash, estimated_steps)
    assert interpreted.frame().physical == tuned.frame().physical
    assert interpreted.frame().legend == tuned.frame().legend
    assert interpreted.listing == tuned.listing
    for part in "program", "variables":
        assert tuned.stats()["memory"][part] == interpreted.stats()["memory"][part]
    # The tuned clock leaves out start-up, which includes some three seconds to load the map.
    assert tuned.stats()["beeb_seconds"] == pytest.approx(interpreted.beeb_seconds, rel=0.1, abs=4)
    shown_for = interpreted.beeb_seconds / interpreted.default_speed
    assert shown_for == pytest.approx(scene.playback_seconds)


@pytest.mark.parametrize(("steps", "sectors"), [(0, 0), (1, 1), (16, 1), (17, 2), (160, 10)])
def test_the_clock_counts_each_sector_that_has_been_started(steps, sectors):
    program = make_scene("london", {"level": 1}).start()
    program.advance(steps)
    assert program.operation_counts()["sector"] == sectors


def test_the_clock_counts_the_work_of_a_whole_run():
    def work(name, **options):
        program = make_scene(name, {"level": 1, **options}).start()
        program.finish()
        return program.operation_counts()

    plain = work("london", roughness=0)
    assert plain["straight_midpoint"] == 3 * 10 * (1 + 4)
    assert (plain["housing_triangle"], plain["random_draw"], plain["second_ring"]) == (160, 0, 0)
    drawn = work("london", choice="hierarchical", model="inner-outer")
    assert (drawn["turned_midpoint"], drawn["random_draw"]) == (150, 160)
    assert (drawn["inherited_draw"], drawn["second_ring"]) == (
        10 * (1 + 4 + 16),
        drawn["house_choice"],
    )
    published = work("landuse")
    assert [published[key] for key in ("land_use_triangle", "further_piece", "river")] == [
        160,
        0,
        1,
    ]
    eleven_pieces = {"commercial": [{"up_to": n} for n in range(1, 9)]}
    own = work("landuse", profiles=eleven_pieces, river=False)
    assert (own["further_piece"], own["river"]) == (2 * 160, 0)


def test_the_memory_map_is_a_model_b_with_discs():
    program = make_scene("london", {"level": 1}).start()
    memory, regions = program.stats()["memory"], program.debug_state().memory
    sizes = [region.end - region.start for region in regions]
    free = 5888 - memory["program"] - memory["variables"]
    assert regions[0].start == 0x1900
    assert sizes == [memory["program"], memory["variables"], free, 0, 20_480]


def test_the_lineage_goes_from_the_sector_down_to_the_last_triangle():
    program = make_scene("london", {"level": 1, "roughness": 0}).start()
    assert len(program.debug_state().lineage) == 0
    program.advance(1)
    sector = 660 * np.array([[0, 0], [1, 0], [np.cos(np.pi / 5), np.sin(np.pi / 5)]])
    expected = [sector / scale + (640, 560) for scale in (1, 2, 4)]
    np.testing.assert_allclose(program.debug_state().lineage, expected, atol=1e-4)


@pytest.mark.parametrize("modern", [False, True])
def test_a_regular_mesh_tiles_a_decagon_around_the_city(modern):
    corners = make_scene("landuse", {"level": 1, "roughness": 0, "modern": modern}).mesh_triangles()
    areas = abs(np.linalg.det(corners[:, 1:] - corners[:, :1])) / 2
    assert areas == pytest.approx([660**2 * np.sin(np.pi / 5) / 2 / 16] * 160)
    assert corners.mean(axis=(0, 1)) == pytest.approx((640, 560))


def test_only_the_modern_mesh_shares_its_midpoints():
    def vertices(**options):
        corners = make_scene("landuse", {"level": 0, **options}).mesh_triangles()
        return len(np.unique(corners.reshape(-1, 2).round(2), axis=0))

    assert (vertices(), vertices(modern=True)) == (11 + 30, 11 + 20)


def test_london_marks_as_fissures_the_pixels_that_still_show_an_age():
    scene = make_scene("london", {"level": 2})
    pixels = scene.last_frame().pixels
    assert np.array_equal(scene.fissures(), (pixels >= 1) & (pixels <= 7))
    assert make_scene("london", {"modern": True}).fissures() is None


def test_landuse_marks_as_fissures_the_unpainted_pixels_inside_the_rim():
    everywhere = {"commercial": [{"intercept": 1}]}
    scene = make_scene("landuse", {"level": 2, "roughness": 3, "profiles": everywhere})
    rows, columns = np.indices((256, 160))
    inside = np.hypot(8 * columns + 4 - 640, 1022 - 4 * rows - 560) < 0.9 * 660
    assert scene.fissures().any()
    assert np.array_equal(scene.fissures(), (scene.last_frame().pixels == 0) & inside)


def test_a_listing_comes_with_the_map_that_it_loads():
    program = make_scene("london", {}).as_basic()
    (name,) = re.findall(r"\*LOAD (\w+)", program.listing)
    assert program.companion_files() == {name: program.frame().memory}
