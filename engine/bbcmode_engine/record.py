"""Array type aliases, and records: mutable state that kernels and Python share."""

import functools
import operator
import struct
from typing import Any, ClassVar, NamedTuple, Self, cast, get_args, get_type_hints

import numpy as np
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]
Integers = NDArray[np.int64]
Floats = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]
Cells = NDArray[np.int32]  # n × 2: x and y on a lattice

_ELEMENT_DTYPES = {Bytes: np.uint8, Integers: np.int64, Floats: np.float64}
_SCALAR_DTYPES = {int: np.int64, float: np.float64, bool: np.bool_}
_ALIGNMENT = 8  # bytes

# The formats of a field that lies at an address. Words are little-endian, as on the 6502.
BYTE, SIGNED_BYTE, WORD, SIGNED_WORD = "B", "b", "<H", "<h"


class At(NamedTuple):
    """Places a field inside the record's first field, which is an array of bytes.

    The field and those bytes are then the same storage. In a kernel, arithmetic on two unsigned
    fields is itself unsigned, so do not subtract one from another.
    """

    address: int
    format: str | tuple[str, int] = BYTE  # for an array, BYTE and its length


class Record:
    """The base class for declaring a struct that kernels can read and change.

    A field is an `int`, a `float`, a `bool`, an array such as `Annotated[Floats, shape]`, or an
    `Annotated[int, At(address)]`. The class is only a declaration. An instance is a numpy record,
    which numba passes by reference and which reads the same in compiled and interpreted code.

    >>> from typing import Annotated
    >>> class Walker(Record):
    ...     memory: Annotated[Bytes, 4]
    ...     steps: Annotated[int, At(2, WORD)]
    ...     position: Annotated[Floats, 2]
    >>> walker = Walker.zeroed()
    >>> walker.position[1], walker.steps = 0.5, 258
    >>> walker.memory.tolist(), walker.position.tolist()
    ([0, 0, 2, 1], [0.0, 0.5])
    """

    @classmethod
    def zeroed(cls) -> Self:
        """Return a new instance with every field set to zero."""
        return cast(Self, np.zeros(1, _record_dtype(cast(type, cls)))[0])


def _restore(declaration: type, content: bytes) -> Any:
    """Return an instance of a `Record` that holds these bytes."""
    return np.frombuffer(bytearray(content), _record_dtype(declaration))[0]


class RecordValue(np.void):  # type: ignore[misc]
    """The base of the classes of records' instances.

    numpy cannot share a record whose fields overlap, so its own dtype lacks the fields that are at
    an address. `layout` has them all, and jit.py makes kernels use that.
    """

    layout: ClassVar[np.dtype[Any]]


def _stored_property(name: str) -> property:
    """Return a property that reads and writes a field that has storage of its own."""
    set_field = np.void.__setitem__
    return property(operator.itemgetter(name), lambda record, value: set_field(record, name, value))


def _placed_property(memory_name: str, place: At) -> property:
    """Return a property for a field at an address. An integer wraps, as it does in a kernel."""
    memory_of, address = operator.itemgetter(memory_name), place.address
    if isinstance(place.format, tuple):
        end = address + place.format[1]
        return property(lambda record: memory_of(record)[address:end])
    packing = struct.Struct(place.format)
    low, count = int(np.iinfo(place.format).min), 1 << 8 * packing.size

    def write(record: Any, value: int) -> None:
        packing.pack_into(memory_of(record), address, (int(value) - low) % count + low)

    return property(lambda record: packing.unpack_from(memory_of(record), address)[0], write)


def _structured_dtype(fields: dict[str, tuple[np.dtype[Any], int]], size: int) -> np.dtype[Any]:
    """Return a dtype of this many bytes, given each field's own dtype and its offset."""
    formats, offsets = zip(*fields.values(), strict=True)
    layout: Any = {"names": [*fields], "formats": formats, "offsets": offsets, "itemsize": size}
    return cast(np.dtype[Any], np.dtype(layout))


@functools.cache
def _record_dtype(declaration: type) -> np.dtype[Any]:
    """Return the numpy dtype for the instances of a subclass of `Record`."""
    stored: dict[str, tuple[np.dtype[Any], int]] = {}
    placed: dict[str, tuple[np.dtype[Any], int]] = {}
    members: dict[str, Any] = {
        # numpy's own copy of a record belongs to no array, and loses writes to its array fields.
        "__reduce__": lambda record: (_restore, (declaration, record.tobytes())),
        "__deepcopy__": lambda record, memo: _restore(declaration, record.tobytes()),
    }
    size = 0
    for name, annotation in get_type_hints(declaration, include_extras=True).items():
        value_type, detail = get_args(annotation) or (annotation, None)
        if isinstance(detail, At):
            placed[name] = np.dtype(detail.format), detail.address
            members[name] = _placed_property(next(iter(stored)), detail)
            continue
        is_array = detail is not None
        dtype = np.dtype(
            (_ELEMENT_DTYPES[value_type], detail) if is_array else _SCALAR_DTYPES[value_type]
        )
        stored[name], members[name] = (dtype, size), _stored_property(name)
        size += -(-dtype.itemsize // _ALIGNMENT) * _ALIGNMENT  # rounded up
    members["layout"] = _structured_dtype(stored | placed, size)
    value_class = type(declaration.__name__, (RecordValue,), members)
    return np.dtype((value_class, _structured_dtype(stored, size)))
