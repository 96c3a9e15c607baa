"""BASIC II's RND: a 33-bit shift register whose new bit is bit 19 XOR bit 32."""

from bbcmode_engine.beeb.machine import Machine
from bbcmode_engine.beeb.real import unrounded_product
from bbcmode_engine.jit import kernel


def seed_rnd(machine: Machine, negative: int) -> None:
    """Seed the generator, as RND does when it is given this negative number."""
    machine.random_register = negative & 0xFFFF_FFFF


@kernel
def next_register(register: int) -> int:
    """Shift the register 32 times. BASIC keeps it in five bytes, so seven spent bits remain."""
    for _ in range(2):  # Sixteen new bits do not depend on one another, so they come at once.
        new_bits = ((register >> 4) ^ (register >> 17)) & 0xFFFF
        register = ((register << 16) | new_bits) & 0xFF_FFFF_FFFF
    return register


@kernel
def rnd_fraction(machine: Machine) -> float:
    """Return RND(1), which shifts the register 32 times and reads it as a fraction."""
    machine.random_register = next_register(machine.random_register)
    return fraction_of(machine.random_register)


@kernel
def fraction_of(register: int) -> float:
    """Return RND(0): the register's low four bytes, in reverse order, as a fraction."""
    reversed_bytes = 0
    for byte in range(4):
        reversed_bytes = (reversed_bytes << 8) | ((register >> (8 * byte)) & 0xFF)
    return float(reversed_bytes) / 2.0**32


@kernel
def rnd_integer(machine: Machine, highest: int) -> int:
    """Return RND(highest), an integer from 1 to `highest`, which must be above 1."""
    return scale_fraction(rnd_fraction(machine), highest)


@kernel
def scale_fraction(fraction: float, highest: int) -> int:
    """Turn a value of RND(1) into the integer from 1 to `highest` that RND(highest) would give."""
    return 1 + (int(unrounded_product(float(highest), fraction)) if fraction else 0)
