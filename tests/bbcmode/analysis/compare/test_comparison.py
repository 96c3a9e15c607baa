"""Comparisons of small made-up pictures, whose agreement is worked by hand, and their figure."""

from pathlib import Path

import numpy as np
import pytest

import bbcmode
import bbcmode_palettes
from bbcmode.analysis.comparing.common_classes import CommonClasses, Side
from bbcmode.analysis.comparing.report_text import format_report
from bbcmode.drawing.frame import Frame, Georeference
from bbcmode.drawing.legend import Entry, Ramp

PALETTE = bbcmode_palettes.load_built_in("bbc")
RED, GREEN = (255, 0, 0), (0, 255, 0)
LEGEND = (
    Entry(0, "vacant", "Vacant", 0, empty=True),
    Entry(1, "shop", "Shops", 1),
    Entry(2, "farm", "Farms", 2),
    Entry(3, "water", "Water", 4),
    Entry(4, "excluded", "Excluded", 7),
)
# Of the six cells built in either, three agree. Each picture has one cell that the other lacks.
FIRST = [[1, 1, 1, 2], [1, 0, 3, 4]]
SECOND = [[1, 1, 2, 2], [0, 2, 0, 0]]


def make_frame(pixels, legend=LEGEND, ground=None):
    return Frame(pixels=np.array(pixels, np.uint8), legend=legend, ground=ground)


def make_comparison(first, second, legend=LEGEND, ground=None):
    sides = (
        Side("first", "Before", make_frame(first, legend, ground)),
        Side("second", "After", make_frame(second, legend, ground)),
    )
    return bbcmode.Comparison("Toytown", sides, PALETTE)


@pytest.fixture(scope="module")
def comparison():
    return make_comparison(FIRST, SECOND)


def test_the_report_opens_with_the_agreement_and_explains_each_figure(comparison):
    answer, figures, _ = format_report(comparison.as_dict()).split("\n\n")
    assert answer.index("50.0%") < answer.index("33.3%")
    rows = [line.split(maxsplit=2) for line in figures.splitlines()]
    assert [(name, value) for name, value, _meaning in rows] == [
        ("agreement", "0.500"),
        ("kappa", "0.250"),
        ("chance_agreement", "0.333"),
    ]


def test_agreement_and_kappa_are_over_land_built_in_either(comparison):
    chance = (1 * 1 + 4 * 2 + 1 * 3) / 36
    report = comparison.as_dict()
    assert report.pop("hashes") == {
        "first": make_frame(FIRST).hash,
        "second": make_frame(SECOND).hash,
    }
    assert report == {
        "agreement": 0.5,
        "chance_agreement": pytest.approx(chance),
        "kappa": pytest.approx((0.5 - chance) / (1 - chance)),
        "shares": {"first": {"shop": 0.8, "farm": 0.2}, "second": {"shop": 0.4, "farm": 0.6}},
        "causes": {},
        **dict.fromkeys(["agreement_between_seeds", "fidelity", "remainder", "verdict"]),
    }
    assert repr(comparison).index("0.500") < repr(comparison).index("0.250")


def test_fissures_and_rivers_can_disagree_but_have_no_share():
    legend = (*LEGEND[:2], Entry(2, "age", "Old", 2, is_input=True), Entry(3, "river", "River", 4))
    result = make_comparison([[1, 2, 3, 3]], [[1, 1, 3, 0]], legend)
    assert result.agreement == 0.5
    assert result.shares == {"first": {"shop": 1}, "second": {"shop": 1}}


@pytest.mark.parametrize(
    ("lengths", "counts"), [([14], [2] * 7), ([12, 3], [4] * 3), ([12, 2], [6] * 2)]
)
def test_ramps_are_cut_into_equal_bands_up_to_seven(lengths, counts):
    frames = [
        make_frame([range(length + 1)], (Ramp("time", "", "early", "late", range(1, length + 1)),))
        for length in lengths
    ]
    classes = CommonClasses(PALETTE, *frames)
    assert classes.count_pixels(frames[0]) == {
        f"time_{n}": count for n, count in enumerate(counts, 1)
    }
    first, *middle, last = classes.labels.values()
    assert ("early" in first, "late" in last) == (True, True)
    assert middle == [str(band) for band in range(2, len(counts))]


def test_shades_of_one_ink_are_one_class_without_the_faintest():
    frame = make_frame([range(17)], (Ramp("ink", "Ink", "", "", range(1, 17), (0, 1)),))
    classes = CommonClasses(PALETTE, frame)
    assert (classes.count_pixels(frame), classes.colours) == ({"ink": 14}, {"ink": RED})


def test_saved_arrays_are_compared_and_never_overwritten(folder):
    np.save("a.npy", np.array([[1, 1, 2, 0, 0]] * 4, np.uint8))
    np.save("b.npy", np.array([[1, 2, 2, 2, 0]] * 4, np.uint8))
    result = bbcmode.compare("a.npy", Path("b.npy"))
    assert result.agreement == 0.5
    assert result.shares["second"] == {"class_1": 0.25, "class_2": 0.75}
    with pytest.raises(bbcmode.Error, match=r"a\.npy"):
        result.save("a.npy")


def test_results_at_different_scales_are_refused():
    town = bbcmode.map(np.full((40, 40), 30))
    with pytest.raises(bbcmode.Error, match="scales"):
        bbcmode.compare(bbcmode.run(level=0), bbcmode.run(level=0, map=town))


def test_a_scene_without_other_limits_blames_only_the_pixels():
    result = bbcmode.compare("tree", level=2, size="320x256")
    lost = 1 - result.agreement
    assert 0 < lost < 1
    assert result.causes == {"pixels": {"changed": lost, "agreement": 1, "gain": lost}}
    assert (result.fidelity, result.remainder) == (result.agreement, 0)


@pytest.mark.parametrize(
    ("arguments", "options", "words"),
    [
        (("a.png", "b.png"), {"level": 2}, "level"),
        ((7,), {}, "7"),
        (("london",), {"layer": "entropy"}, "layer"),
    ],
)
def test_what_cannot_be_compared_is_refused(arguments, options, words):
    with pytest.raises(bbcmode.Error, match=words):
        bbcmode.compare(*arguments, **options)


def cell_colours(axes):
    """The colour in the middle of each of a map's 4 × 2 cells."""
    picture = np.asarray(axes.images[0].get_array())
    high, wide = len(picture) // 2, picture.shape[1] // 4
    cells = picture[high // 2 :: high, wide // 2 :: wide, :3]
    return [[tuple(cell) for cell in row] for row in cells.tolist()]


def legend_colours(axes):
    patches = axes.get_legend().get_patches()
    return [tuple(round(255 * part) for part in patch.get_facecolor()[:3]) for patch in patches]


def test_the_figure_shows_both_maps_their_differences_and_their_shares(saved_figure, comparison):
    figure = saved_figure(comparison.save)
    first, second, differences, shares, _ = figure.axes
    headline = figure.texts[0].get_text()
    assert headline.index("50%") < headline.index("33%")
    assert "0.25" in headline
    assert [axes.get_title("left") for axes in (first, second)] == ["Before", "After"]
    assert first.get_position().x1 <= second.get_position().x0
    assert second.get_position().x1 <= differences.get_position().x0 < 1
    assert list(first.images[0].get_extent()) == [0, 1280, 0, 1024]

    paper = PALETTE.background
    assert cell_colours(first) == [[RED, RED, RED, GREEN], [RED, paper, paper, paper]]
    assert cell_colours(second) == [[RED, RED, GREEN, GREEN], [paper, GREEN, paper, paper]]
    assert legend_colours(first) == [RED, GREEN]
    assert [text.get_text() for text in first.get_legend().get_texts()] == ["Shops", "Farms"]
    same, changed, only_first, only_second = legend_colours(differences)
    white = 255, 255, 255
    assert cell_colours(differences) == [
        [same, same, changed, same],
        [only_first, only_second, white, white],
    ]

    assert [bar.get_width() for bar in shares.patches] == [0.8, 0.2, 0.4, 0.6]
    assert [bar.get_center()[1] for bar in shares.patches] == pytest.approx([-0.2, 0.8, 0.2, 1.2])
    assert [bool(bar.get_hatch()) for bar in shares.patches] == [True, True, False, False]
    assert [label.get_text() for label in shares.get_yticklabels()] == ["Shops", "Farms"]
    assert shares.yaxis_inverted()
    assert shares.xaxis.get_major_formatter()(0.5) == "50%"


def test_the_figure_of_a_city_has_a_scale_a_profile_in_km_and_the_causes(saved_figure):
    # Shops lie within 6 km of the centre, and farms beyond them out to 12 km.
    y, x = np.ogrid[1022:0:-4, 2:1280:4]
    km = np.hypot(x - 500, y - 600) / 25
    first, second = np.select([km < 6, km < 12], [1, 2]), (km < 12) * 2
    result = make_comparison(first, second, ground=Georeference((500, 600), 25))
    result.causes = {
        "data": {"gain": 0.12, "spread": 0.01},
        "level": {"gain": 0.05, "spread": 0.02},
    }
    result.remainder, result.agreement_between_seeds, result.verdict = 0.03, 0.41, "A verdict."
    figure = saved_figure(result.save)
    first_map, *_, profile, causes = figure.axes
    assert all(words in figure.texts[0].get_text() for words in ("41%", "A verdict."))

    assert first_map.texts[0].get_text() == "10 km"
    assert np.ptp(first_map.lines[0].get_xydata(), axis=0).tolist() == [250, 0]

    assert "km" in profile.get_xlabel()
    assert [line.get_linestyle() for line in profile.lines] == ["--", "--", "-", "-"]
    assert profile.lines[0].get_xdata() == pytest.approx(np.arange(0.25, 12, 0.5), rel=0.02)
    shops, farms, no_shops, all_farms = (line.get_ydata() for line in profile.lines)
    assert np.isnan(shops[0])  # The innermost ring has under a 500th of the land.
    assert (set(shops[1:11]), set(shops[13:])) == ({1}, {0})
    assert (shops + farms)[1:] == pytest.approx(1)
    assert (set(no_shops[1:]), set(all_farms[1:])) == ({0}, {1})

    assert [bar.get_width() for bar in causes.patches] == pytest.approx([12, 5, 3])
    whiskers = np.array(causes.collections[0].get_segments())[:, :, 0]
    assert np.allclose(whiskers, [[11, 13], [3, 7], [3, 3]])
    assert [text.get_text() for text in causes.texts] == ["12.0", "5.0", "3.0"]


def test_the_table_of_limits_leads_with_the_gain_and_explains_the_exact_model(comparison):
    level = {"changed": 0.3, "agreement": 0.9, "gain": 0.2, "spread": 0.01}
    text = format_report(comparison.as_dict() | {"causes": {"level": level}, "verdict": "Good."})
    caption, heading, row, *_ = text.split("\n\n")[-1].splitlines()
    assert caption.startswith("Agreement gained by lifting each limit of 1986")
    assert heading.split() == ["limit", "gain", "spread", "changed", "agreement"]
    assert row.split()[1:5] == ["0.200", "0.010", "0.300", "0.900"]
    assert "at every point, with no triangles. Good." in " ".join(text.split())


def test_the_report_of_a_later_model_explains_its_bands_and_leaves_out_1986():
    text = format_report(bbcmode.compare("dla", particles=200).as_dict())
    assert "arrival_1 to arrival_7: the land in order of building" in text
    assert "1986" not in text
