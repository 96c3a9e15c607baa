"""Array type aliases, and records: mutable state that kernels and Python share."""

import functools
import operator
from typing import Any, Self, cast, get_args, get_type_hints

import numpy as np
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]
Integers = NDArray[np.int64]
Floats = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]
Cells = NDArray[np.int32]  # n × 2: x and y on a lattice

_ELEMENT_DTYPES = {Bytes: np.uint8, Integers: np.int64, Floats: np.float64}
_SCALAR_DTYPES = {int: np.int64, float: np.float64, bool: np.bool_}


class Record:
    """The base class for declaring a struct that kernels can read and change.

    A field is an `int`, a `float`, a `bool`, or an array such as `Annotated[Floats, shape]`.
    The class is only a declaration. An instance is a numpy record, which numba passes by
    reference and which reads the same in compiled and interpreted code.

    >>> from typing import Annotated
    >>> class Walker(Record):
    ...     steps: int
    ...     position: Annotated[Floats, 2]
    >>> walker = Walker.zeroed()
    >>> walker.position[1] = 0.5
    >>> int(walker.steps), walker.position.tolist()
    (0, [0.0, 0.5])
    """

    @classmethod
    def zeroed(cls) -> Self:
        """Return a new instance with every field set to zero."""
        return cast(Self, np.zeros(1, _record_dtype(cast(type, cls)))[0])


class _Instance(np.record):  # type: ignore[misc]
    """A numpy record whose copies are whole records too.

    numpy's own copy of a record belongs to no array, and silently loses writes to its array fields.
    """

    def __reduce__(self) -> tuple[Any, ...]:
        return operator.getitem, (np.array([self], self.dtype), 0)

    def __deepcopy__(self, memo: object) -> Any:
        return np.array([self], self.dtype)[0]


@functools.cache
def _record_dtype(declaration: type) -> np.dtype[Any]:
    """Return the numpy dtype with the fields of a subclass of `Record`."""
    fields: list[Any] = []
    for name, annotation in get_type_hints(declaration, include_extras=True).items():
        if get_args(annotation):
            array_type, shape = get_args(annotation)
            fields.append((name, _ELEMENT_DTYPES[array_type], shape))
        else:
            fields.append((name, _SCALAR_DTYPES[annotation]))
    return np.dtype((_Instance, np.dtype(fields, align=True)))
