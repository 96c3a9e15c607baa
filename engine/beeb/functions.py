"""SQR, SIN, COS and EXP, with the rounding that BASIC II's approximations give them."""

from engine.beeb.real import add, divide, exponent, multiply, power_of_two, subtract
from engine.jit import kernel

PI = 3.1415926534682512
_E = 2.718281827867031

# A quarter turn in two parts, so that taking off whole quarters loses little.
_QUARTER_TURN_HIGH = 1.57080078125
_QUARTER_TURN_LOW = -4.454455110547428e-06

# Terms of the continued fractions for sin(x)/x in x squared, and for exp(x), innermost first.
_SINE_TERMS = (
    -8.682140450924635,
    9.67156521603465,
    11.454427402466536,
    -3.333333846181631,
    -6.000000009313226,
    1.0,
)
_EXP_TERMS = (
    -7.003970315679908,
    -2.0051011368632317,
    5.000003160908818,
    2.0000079600140452,
    -3.000000001862645,
    -2.000000011175871,
    1.0,
    1.0,
)


@kernel
def sqr(value: float) -> float:
    """Five steps of Newton's method, from the value with its exponent halved."""
    if value < 0:
        raise ValueError("-ve root")
    if value == 0:
        return 0.0
    root = value * power_of_two(-(exponent(value) >> 1))
    for _ in range(5):
        root = add(divide(value, root), root) * 0.5
    return root


@kernel
def _continued_fraction(value: float, terms: tuple[float, ...]) -> float:
    total = terms[0]
    for index in range(1, len(terms)):
        total = add(divide(value, total), terms[index])
    return total


@kernel
def sin_cos(angle: float) -> tuple[float, float]:
    """SIN and COS of one angle. BASIC derives one from the other, so they share the work."""
    if abs(angle) >= 2.0**23:
        raise ValueError("Accuracy lost")
    quarters = 0
    if abs(angle) > 0.75:  # Anything less is well inside the first eighth of a turn.
        quarters = int(divide(add(angle, PI / 4 if angle > 0 else -PI / 4), PI / 2))
        angle = subtract(angle, multiply(_QUARTER_TURN_HIGH, float(quarters)))
        angle = subtract(angle, multiply(_QUARTER_TURN_LOW, float(quarters)))
    sine = multiply(angle, _continued_fraction(multiply(angle, angle), _SINE_TERMS))
    cosine = sqr(subtract(1.0, multiply(sine, sine)))
    if quarters & 1:
        sine, cosine = cosine, -sine
    return (-sine, -cosine) if quarters & 2 else (sine, cosine)


@kernel
def exp(value: float) -> float:
    if value <= -89.5:
        return 0.0
    if value >= 89.5:
        raise OverflowError("Exp range")
    whole = int(value + (0.5 if value > 0 else -0.5))
    base = _E if whole >= 0 else divide(1.0, _E)
    power = 1.0
    for _ in range(abs(whole)):
        power = multiply(base, power)
    return multiply(_continued_fraction(value - whole, _EXP_TERMS), power)
