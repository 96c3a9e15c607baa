"""The keyed random numbers, against the published SplitMix64 sequence."""

import hashlib

import pytest

from bbcmode_engine.rng import (
    derive_seed,
    hash_key,
    new_stream,
    next_below,
    next_bits,
    next_uniform,
    uniform_array,
)

# The first outputs of SplitMix64 from a state of 0.
SPLITMIX = 0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4, 0x06C45D188009454F
# The same as doubles, by the usual rule of keeping the top 53 bits.
UNIFORM = [(output >> 11) / 2**53 for output in SPLITMIX]
SEED_OF_STATE_ZERO = -1


def test_key_n_gives_the_top_62_bits_of_the_nth_output():
    assert [hash_key(key) for key in (1, 2, 3)] == [output >> 2 for output in SPLITMIX]


def test_an_array_of_uniform_numbers_follows_the_sequence():
    assert uniform_array(SEED_OF_STATE_ZERO, 4).tolist() == [0, *UNIFORM]


def test_a_stream_takes_one_key_for_each_number_of_any_kind():
    stream = new_stream(SEED_OF_STATE_ZERO)
    assert next_below(stream, 1000) == 883
    assert next_bits(stream) == SPLITMIX[1] >> 2
    assert next_uniform(stream) == UNIFORM[2]


def test_a_stream_and_an_array_with_one_seed_share_their_keys():
    stream = new_stream(5)
    assert [next_uniform(stream) for _ in range(3)] == uniform_array(5, 4)[1:].tolist()


def test_neighbouring_seeds_share_no_numbers():
    assert not set(uniform_array(1, 1000)) & set(uniform_array(2, 1000))


@pytest.mark.parametrize(("purpose", "seed"), [("zones", 1), ("zones", 2), ("walk", 1)])
def test_a_derived_seed_is_56_bits_of_sha_256(purpose, seed):
    digest = hashlib.sha256(f"{purpose} {seed}".encode()).hexdigest()
    assert derive_seed(purpose, seed) == int(digest[:14], 16)
