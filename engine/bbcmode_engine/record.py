"""Mutable state that kernels and Python share, declared as an annotated class."""

import functools
from typing import Any, Self, cast, get_args, get_type_hints

import numpy as np
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]
Integers = NDArray[np.int64]
Floats = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]
Cells = NDArray[np.int32]  # n × 2: x and y on a lattice


class Record:
    """Fields are `int`, `float`, `bool` or `Annotated[Floats, shape]` and its like.

    The class is only a declaration. An instance is a numpy record, which numba passes by
    reference and which reads the same in compiled and interpreted code.

    >>> from typing import Annotated
    >>> class Walker(Record):
    ...     steps: int
    ...     place: Annotated[Floats, 2]
    >>> walker = Walker.zeroed()
    >>> walker.place[1] = 0.5
    >>> int(walker.steps), walker.place.tolist()
    (0, [0.0, 0.5])
    """

    @classmethod
    def zeroed(cls) -> Self:
        return cast(Self, np.zeros(1, _layout(cast(type, cls)))[0])


@functools.cache
def _layout(declaration: type) -> np.dtype[Any]:
    fields: list[Any] = []
    for name, kind in get_type_hints(declaration, include_extras=True).items():
        if get_args(kind):
            array, shape = get_args(kind)
            element = {Bytes: np.uint8, Integers: np.int64, Floats: np.float64}[array]
            fields.append((name, element, shape))
        else:
            fields.append((name, {int: np.int64, float: np.float64, bool: np.bool_}[kind]))
    return np.dtype((np.record, np.dtype(fields, align=True)))
