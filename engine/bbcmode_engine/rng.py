"""Random numbers for the modern models: SplitMix64 (Steele, Lea and Flood, 2014).

Each is a function of a whole-number key alone, so work can be shared out in any order.
"""

import hashlib

import numpy as np

from bbcmode_engine.jit import kernel, wrapping_kernel
from bbcmode_engine.record import Floats, Integers


@wrapping_kernel
def hash_key(key: int) -> int:
    """62 random bits, which leaves room to add two such numbers."""
    bits = np.uint64(key) * np.uint64(0x9E37_79B9_7F4A_7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58_476D_1CE4_E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D0_49BB_1331_11EB)
    return int(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(2)))


@kernel
def uniform_from_key(key: int) -> float:
    """From 0 up to, but never, 1."""
    return (hash_key(key) >> 9) * 2.0**-53


@kernel
def fill_uniform(keys: Integers, fractions: Floats) -> None:
    for n in range(len(keys)):
        fractions[n] = uniform_from_key(keys[n])


def derive_seed(purpose: str, seed: int) -> int:
    """For a model with several streams. With `seed + 1`, one would be the next seed's first."""
    return int.from_bytes(hashlib.sha256(f"{purpose} {seed}".encode()).digest()[:7])


def uniform_array(seed: int, count: int) -> Floats:
    found = np.empty(count)
    fill_uniform(hash_key(seed + 1) + np.arange(count), found)
    return found


def new_stream(seed: int) -> Integers:
    """A counter, from which a run takes one key after another."""
    return np.array([hash_key(seed + 1)], np.int64)


@kernel
def next_bits(stream: Integers) -> int:
    stream[0] += 1
    return hash_key(stream[0])


@kernel
def next_uniform(stream: Integers) -> float:
    stream[0] += 1
    return uniform_from_key(stream[0])


@kernel
def next_below(stream: Integers, count: int) -> int:
    return int(next_uniform(stream) * count)
