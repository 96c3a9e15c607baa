"""Curves made by putting a generator in place of every stroke of an initiator, again and again."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bbcmode_engine.figures.drawing import Points
from bbcmode_engine.portable_maths import unit_vector
from bbcmode_engine.record import Integers


class GeneratorSegment(NamedTuple):
    """One stroke of a generator that runs from 0 to 1."""

    start: complex
    end: complex
    flip: bool = False  # its own copy lies on its other side
    reverse: bool = False  # its own copy is turned end for end


def regular_polygon(sides: int) -> list[complex]:
    """Clockwise, so that a generator's bumps face outwards. Each side is 1 long."""
    corners = np.cumsum([unit_vector(180 - 360 * side / sides) for side in range(sides)])
    return [0j, *corners[:-1].tolist()]


def generate_curve(
    initiator: Sequence[complex], generator: Sequence[GeneratorSegment], level: int
) -> tuple[Points, Integers]:
    """The strokes in order along the curve, and the initiator's side that each came from."""
    strokes = np.column_stack([initiator[:-1], initiator[1:]]).astype(complex)
    forwards = np.array([part[:2] for part in generator], complex)
    # By whether the stroke is reversed, and then whether it is flipped.
    copies = np.array([[way, way.conj()] for way in (forwards, 1 - forwards[::-1, ::-1])])
    turns = np.array([(part.reverse, part.flip) for part in generator], np.uint8)
    turns, state = np.array([turns, turns[::-1]]), np.zeros((len(strokes), 2), np.uint8)
    for _ in range(level):
        start, end = strokes[:, :1, None], strokes[:, 1:, None]
        strokes = (start + (end - start) * copies[state[:, 0], state[:, 1]]).reshape(-1, 2)
        state = (state[:, None] ^ turns[state[:, 0]]).reshape(-1, 2)
    return strokes, np.arange(len(strokes)) // len(generator) ** level


def chamfer_corners(strokes: Points, part: float) -> Points:
    """So that a curve which touches itself can still be followed by eye."""
    inset = (strokes[:, 1] - strokes[:, 0]) * part
    path = np.column_stack([strokes[:, 0] + inset, strokes[:, 1] - inset]).ravel()
    path[0], path[-1] = strokes[0, 0], strokes[-1, 1]
    return np.column_stack([path[:-1], path[1:]])
