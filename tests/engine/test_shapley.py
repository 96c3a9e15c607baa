"""Shapley values of textbook games."""

import pytest

from bbcmode_engine.shapley import shapley_values


def values_of_game(players, worth):
    return shapley_values(players, lambda before, after: worth(after) - worth(before))


def test_the_glove_game_gives_the_only_right_glove_two_thirds():
    actual = values_of_game("abr", lambda gloves: "r" in gloves and len(gloves) > 1)
    assert actual == pytest.approx({"a": 1 / 6, "b": 1 / 6, "r": 2 / 3})


def test_the_airport_game_shares_each_stretch_of_runway_among_its_users():
    lengths = {"a": 8, "b": 11, "c": 13, "d": 18}
    actual = values_of_game("abcd", lambda users: max(map(lengths.get, users), default=0))
    assert actual == pytest.approx({"a": 2, "b": 3, "c": 4, "d": 9})
