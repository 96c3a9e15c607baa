"""Fractal curves such as Koch's.

A curve starts as a path called the initiator. At each level, every stroke is replaced by a scaled
copy of another path, called the generator.
"""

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
    flip: bool = False  # whether the copy that replaces it is mirrored to its other side
    reverse: bool = False  # whether the copy that replaces it is turned end for end


def regular_polygon(sides: int) -> list[complex]:
    """Return the corners of a regular polygon with sides of length 1, starting at the origin.

    They run clockwise, so that a generator's bumps face outwards.
    """
    corners = np.cumsum([unit_vector(180 - 360 * side / sides) for side in range(sides)])
    return [0j, *corners[:-1].tolist()]


def generate_curve(
    initiator: Sequence[complex], generator: Sequence[GeneratorSegment], level: int
) -> tuple[Points, Integers]:
    """Return the curve's strokes in order, and the side of the initiator that each came from.

    The strokes are n × 2: a start and an end.
    """
    strokes = np.column_stack([initiator[:-1], initiator[1:]]).astype(complex)
    forwards = np.array([(segment.start, segment.end) for segment in generator], complex)
    backwards = 1 - forwards[::-1, ::-1]
    # A stroke's orientation is two bits: whether it is reversed, and whether it is flipped. They
    # select the copy of the generator that replaces it, and each segment then toggles them.
    orientations = np.zeros((len(strokes), 2), np.uint8)
    copies = np.array([[forwards, forwards.conj()], [backwards, backwards.conj()]])
    forward_toggles = np.array([(segment.reverse, segment.flip) for segment in generator], np.uint8)
    toggles = np.array([forward_toggles, forward_toggles[::-1]])
    for _ in range(level):
        is_reversed, is_flipped = orientations.T
        start, end = strokes[:, :1, None], strokes[:, 1:, None]
        strokes = (start + (end - start) * copies[is_reversed, is_flipped]).reshape(-1, 2)
        orientations = (orientations[:, None] ^ toggles[is_reversed]).reshape(-1, 2)
    return strokes, np.arange(len(strokes)) // len(generator) ** level


def chamfer_corners(strokes: Points, fraction: float) -> Points:
    """Cut off each corner of a path, so that the eye can follow a curve that touches itself.

    Each stroke loses `fraction` of its length at each corner, and a new stroke joins the cut ends.
    """
    inset = (strokes[:, 1] - strokes[:, 0]) * fraction
    path = np.column_stack([strokes[:, 0] + inset, strokes[:, 1] - inset]).ravel()
    path[0], path[-1] = strokes[0, 0], strokes[-1, 1]
    return np.column_stack([path[:-1], path[1:]])
