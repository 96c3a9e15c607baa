"""Random numbers for the modern models: SplitMix64 (Steele, Lea and Flood, 2014).

Each number is a hash of an integer key and nothing else, so numbers can be computed in any order,
and by any thread. A stream is a counter that supplies consecutive keys.
"""

import hashlib

import numpy as np

from bbcmode_engine.jit import kernel, wrapping_kernel
from bbcmode_engine.record import Floats, Integers


@wrapping_kernel
def hash_key(key: int) -> int:
    """Return 62 random bits for a key. The sum of two such hashes still fits in an int64."""
    bits = np.uint64(key) * np.uint64(0x9E37_79B9_7F4A_7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58_476D_1CE4_E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D0_49BB_1331_11EB)
    return int(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(2)))


@kernel
def uniform_from_key(key: int) -> float:
    """Return a key's uniform random number, which is at least 0 and less than 1."""
    return (hash_key(key) >> 9) * 2.0**-53


@kernel
def fill_uniform(keys: Integers, out: Floats) -> None:
    """Store the uniform random number of each key in `out`."""
    for n in range(len(keys)):
        out[n] = uniform_from_key(keys[n])


def derive_seed(purpose: str, seed: int) -> int:
    """Return an independent seed for one of a model's several streams.

    Using `seed + 1` for a second stream would repeat the first stream of the next seed.
    """
    return int.from_bytes(hashlib.sha256(f"{purpose} {seed}".encode()).digest()[:7])


def uniform_array(seed: int, count: int) -> Floats:
    """Return `count` uniform random numbers, each at least 0 and less than 1."""
    numbers = np.empty(count)
    fill_uniform(hash_key(seed + 1) + np.arange(count), numbers)
    return numbers


def new_stream(seed: int) -> Integers:
    """Return a new stream: an array of one counter, which each draw advances."""
    return np.array([hash_key(seed + 1)], np.int64)


@kernel
def next_bits(stream: Integers) -> int:
    """Draw 62 random bits."""
    stream[0] += 1
    return hash_key(stream[0])


@kernel
def next_uniform(stream: Integers) -> float:
    """Draw a uniform random number that is at least 0 and less than 1."""
    stream[0] += 1
    return uniform_from_key(stream[0])


@kernel
def next_below(stream: Integers, count: int) -> int:
    """Draw a random integer from 0 to `count - 1`."""
    return int(next_uniform(stream) * count)
