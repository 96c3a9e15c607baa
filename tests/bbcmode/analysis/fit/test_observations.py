"""Which rows, variables and alternatives `fit` takes from a table, and what it notes or refuses."""

import numpy as np
import pandas as pd
import pytest

import bbcmode
from bbcmode.analysis.fitting.variables import likely_missing_codes, parse_booleans

RANDOM = np.random.default_rng(1)
WIDE = pd.DataFrame({"x": RANDOM.uniform(0, 9, 120), "choice": RANDOM.choice([*"abc"], 120)})


def fit(frame, variables="x", **options):
    return bbcmode.fit(frame, variables, **options)


def notes_of(frame, variables="x", **options):
    return " ".join(fit(frame, variables, **options).notes)


def cycle(values):
    return np.resize(np.array(values, object), len(WIDE))


def long_table(wide=WIDE, case="id", alternative="alt"):
    table = wide.reset_index(names=case).merge(pd.DataFrame({alternative: [*"abc"]}), "cross")
    return table.assign(choice=(table["choice"] == table[alternative]) * 1)


@pytest.mark.parametrize(
    ("values", "codes"),
    [
        ([1, 49, 99], [99]),
        ([1, 50, 99], []),
        ([1, 5, 96, 97, 98], [96, 97, 98]),
        ([1, 5, 95], []),
        ([1, 5, 100], []),
        ([1, 4, 9], []),
        ([1, 5, 888], [888]),
        ([1, 5, 8888], [8888]),
        ([1, 5, 9_999_999_999], [9_999_999_999]),
        ([99, 999], []),
        *(([code, 0, 200], [code]) for code in (*range(-9, 0), -77, -88, -97, -98, -99)),
        ([-10, 0, 200], []),
        ([-2, -1, 0, 1, 2], []),
        ([-999, -12.5, -1, 30], [-999]),
        *(([-111_111_111 * n, 5], [-111_111_111 * n]) for n in (2, 3, 5, 6, 8, 9)),
        ([-9, np.nan, 3, 999], [-9, 999]),
    ],
)
def test_a_code_for_no_answer_must_stand_apart(values, codes):
    assert likely_missing_codes(np.array(values, float)) == codes


@pytest.mark.parametrize(
    "pair",
    [
        *("TRUE/False", "T/F", "Yes/No", "y/n", "wahr/falsch", "ja/nein", "ja/nee", "vrai/faux"),
        *("oui/non", "1/0", "chosen/not chosen", "selected/not selected"),
    ],
)
def test_yes_is_1_and_no_is_0(pair):
    assert parse_booleans(pair.split("/")) == [1, 0]


@pytest.mark.parametrize("labels", [["F"], ["T"], ["N"], ["F", "M"], ["yes", "no", "maybe"]])
def test_other_words_are_not_parse_booleans(labels):
    assert parse_booleans(labels) is None


@pytest.mark.parametrize(
    ("choices", "order"),
    [
        ([10, 9, 11], ["9", "10", "11"]),
        (["b", "C", "a"], ["a", "b", "C"]),
        (["Don't know", "house", "flat"], ["flat", "house", "Don't know"]),
        (["Semi", "Terrace", "Converted", "Purpose"], ["Purpose", "Converted", "Terrace", "Semi"]),
    ],
)
def test_alternatives_are_in_their_natural_order(choices, order):
    assert fit(WIDE.assign(choice=cycle(choices))).alternatives == order


@pytest.mark.parametrize(("choices", "is_noted"), [([1, 3, 7], True), ([1, 4, 8], False)])
def test_a_choice_of_7_to_9_is_a_code_if_over_twice_the_others(choices, is_noted):
    assert ("40 rows" in notes_of(WIDE.assign(choice=cycle(choices)))) == is_noted


def test_a_code_among_numbers_is_counted_in_its_note():
    notes = notes_of(WIDE.assign(x=[999] * 7 + [*WIDE["x"][7:]]))
    assert ("7 rows" in notes, "--missing 999" in notes) == (True, True)


def test_a_code_among_words_is_never_the_base_and_a_blank_is_missing():
    result = fit(WIDE.assign(tenure=cycle(["rent", "Missing", "own", None])), "tenure")
    assert list(result.coefficients["b"]) == ["constant", "tenure=rent", "tenure=Missing"]
    assert result.rows_left_out == 30
    renters = WIDE["choice"][::4].value_counts(normalize=True).sort_index()
    assert result.predict({"tenure": ["RENT"]})[0] == pytest.approx(renters.to_numpy())


@pytest.mark.parametrize("column", ["x", "choice", "w", "part", "group"])
def test_a_row_that_lacks_any_value_in_use_is_left_out(column):
    frame = WIDE.assign(w=2.0, part=cycle([*"pq"]), group=cycle([*"rst"]))
    frame.loc[[3, 4], column] = None
    result = fit(frame, weight="w", split="part", cluster="group")
    assert (result.rows_left_out, result.observations, result.tally["used"]) == (2, 236, 118)


def test_a_row_without_a_zone_is_kept_in_a_zone_of_its_own():
    zones = fit(WIDE.assign(zone=cycle(["p", "p", None])), zone="zone").zones
    assert {name: zone["observations"] for name, zone in zones.items()} == {"(none)": 40, "p": 80}


def test_a_row_with_no_households_is_tallied_but_is_not_missing():
    result = fit(WIDE.assign(w=cycle([0, 1, 3])), weight="w")
    assert (result.rows_left_out, result.observations, result.tally["used"]) == (0, 160, 80)
    assert "40 rows" in " ".join(result.notes)


@pytest.mark.parametrize(
    ("weight", "kind", "observations", "errors"),
    [
        (3, None, 360, "classical"),
        (3, "sampling", 120, "robust"),
        (0.31, None, 120, "robust"),
        (0.31, "frequency", 37.2, "classical"),
    ],
)
def test_whole_weights_count_households_and_fractions_are_a_surveys(
    weight, kind, observations, errors
):
    result = fit(WIDE.assign(w=weight), weight="w", weight_kind=kind)
    assert (result.observations, result.errors) == (pytest.approx(observations), errors)
    assert ("--weight-kind" in " ".join(result.notes)) == (kind is None)
    assert ("robust" in str(result)) == (errors == "robust")


@pytest.mark.parametrize(("groups", "is_noted"), [(2, True), (29, True), (30, False)])
def test_fewer_than_30_clusters_get_a_note(groups, is_noted):
    result = fit(WIDE.assign(group=cycle(range(groups))), cluster="group")
    assert (f"{groups} clusters" in " ".join(result.notes)) == is_noted
    assert f"clustered in {groups} groups" in " ".join(str(result).split())


def test_single_households_get_no_note_on_clustering():
    assert notes_of(WIDE, choice="choice") == ""


def with_random_variables(count):
    values = np.random.default_rng(2).random((600, count))
    frame = pd.DataFrame(values).add_prefix("v")
    return frame.assign(choice=np.arange(600) % 2), ",".join(frame.columns)


def test_a_model_may_have_40_variables():
    assert len(fit(*with_random_variables(40)).coefficients["1"]) == 41
    with pytest.raises(bbcmode.Error, match="40"):
        fit(*with_random_variables(41))


def test_subsets_are_refused_for_11_variables():
    with pytest.raises(bbcmode.Error, match=r"10.*11"):
        fit(*with_random_variables(11), subsets=True)


def test_a_choice_may_have_50_alternatives():
    def table(count):
        return {"x": np.repeat([0, 1], count), "choice": [f"t{n}" for n in range(count)] * 2}

    assert len(fit(table(50)).alternatives) == 50
    with pytest.raises(bbcmode.Error, match="51"):
        fit(table(51))


@pytest.mark.parametrize(
    ("frame", "options", "words"),
    [
        (WIDE.assign(x="same"), {}, "1 word"),
        (WIDE.assign(x=cycle([f"w{n}" for n in range(41)])), {}, "41 words"),
        (WIDE.assign(x=np.nan), {}, "No row"),
        (WIDE.assign(constant=WIDE["x"]), {"variables": "constant"}, "constant"),
        (WIDE.assign(group="one"), {"cluster": "group"}, "one cluster"),
        (WIDE.assign(part=WIDE["choice"]), {"split": "part"}, "in a.*'b'"),
        (WIDE.rename(columns={"choice": "pick"}), {}, "pick"),
        (WIDE, {"base": "d"}, "a, b, c"),
        (WIDE, {"choice": "choice", "counts": "x"}, "both"),
        (WIDE, {"evaluate": "25", "subsets": True}, "both"),
        (WIDE, {"evaluate": "25", "base": "a"}, "both"),
        (WIDE, {"evaluate": "25", "cluster": "x"}, "both"),
        (WIDE, {"evaluate": "25", "clustering": True}, "both"),
        (WIDE, {"band": 1}, "band"),
        (WIDE, {"level": 3}, "level"),
        (WIDE, {"sheet": "a"}, "sheet"),
        (WIDE, {"weight_kind": "sampling"}, "weight"),
        (WIDE, {"case": "x"}, "long format"),
        (long_table().assign(choice=2), {"case": "id"}, "long format"),
    ],
)
def test_what_cannot_be_read_is_refused(frame, options, words):
    with pytest.raises(bbcmode.Error, match=words):
        fit(frame, **options)


@pytest.mark.parametrize("options", [{}, {"case": "who"}, {"case": "who", "alternative": "offer"}])
def test_a_long_tables_columns_are_found_or_named(options):
    result = fit(
        long_table(case="who", alternative="offer")[["offer", "who", "x", "choice"]], **options
    )
    assert result.log_likelihood == pytest.approx(fit(WIDE).log_likelihood)
    assert any("who" in note and "offer" in note for note in result.notes)


def test_a_case_that_chose_none_or_several_is_left_out():
    table = long_table().astype({"id": float})
    table.loc[0:2, "choice"], table.loc[3:5, "choice"], table.loc[6:8, "id"] = 0, 1, None
    result = fit(table)
    assert result.log_likelihood == pytest.approx(fit(WIDE[3:]).log_likelihood)
    assert list(result.tally["left_out"].values()) == [9, 2 * 117]


@pytest.mark.parametrize(("broken", "is_found"), [(24, True), (25, False)])
def test_four_fifths_of_the_cases_must_have_one_choice(broken, is_found):
    table = long_table()
    table.loc[: 3 * broken - 1, "choice"] = 0
    assert (fit(table).alternatives == [*"abc"]) == is_found
    assert fit(table, case="id").observations == 120 - broken


@pytest.mark.parametrize(("households", "is_refused"), [(9, False), (10, True)])
def test_a_long_table_without_cases_is_refused_from_30_rows(households, is_refused):
    table = long_table(WIDE[:households])[["x", "choice"]]
    if is_refused:
        with pytest.raises(bbcmode.Error, match="3 rows"):
            fit(table)
    else:
        assert fit(table).observations == 27


def test_a_guessed_choice_and_recoded_variables_are_noted():
    frame = WIDE.assign(garden=cycle(["yes", "no"]), tenure=cycle(["rent", "own", "own"]))
    notes = fit(frame, "garden,tenure").notes
    for words in ["--choice"], ["garden", "yes", "1"], ["tenure", "own"]:
        assert any(all(word in note for word in words) for note in notes)


def test_blank_cells_do_not_make_a_column_of_words_numeric():
    frame = WIDE.assign(tenure=cycle(["own", None, None, "rent", None]))
    assert list(fit(frame, "tenure").coefficients["b"]) == ["constant", "tenure=rent"]
