"""Records: annotated classes whose instances are numpy records."""

import copy
import pickle
from typing import Annotated

import numpy as np
import pytest

from bbcmode_engine.record import Bytes, Floats, Integers, Record


class Sample(Record):
    flag: bool
    total: int
    share: float
    memory: Annotated[Bytes, 3]
    counts: Annotated[Integers, 2]
    points: Annotated[Floats, (4, 2)]


def test_fields_have_their_declared_types_and_shapes_and_start_at_zero():
    sample = Sample.zeroed()
    fields = [getattr(sample, name) for name in Sample.__annotations__]
    assert [(field.dtype, field.shape) for field in fields] == [
        (np.bool_, ()),
        (np.int64, ()),
        (np.float64, ()),
        (np.uint8, (3,)),
        (np.int64, (2,)),
        (np.float64, (4, 2)),
    ]
    assert not any(field.any() for field in fields)


def test_arrays_are_aligned_for_compiled_code():
    sample = Sample.zeroed()
    assert sample.counts.flags.aligned
    assert sample.points.flags.aligned


def test_instances_are_mutable_and_independent():
    one, other = Sample.zeroed(), Sample.zeroed()
    one.total, one.points[3, 1] = 2**40, 0.1
    assert (one.total, one.points[3, 1]) == (2**40, 0.1)
    assert (other.total, other.points[3, 1]) == (0, 0)


@pytest.mark.parametrize(
    "duplicate", [copy.deepcopy, lambda record: pickle.loads(pickle.dumps(record))]
)
def test_a_copy_keeps_what_is_written_to_its_arrays_and_leaves_the_original_alone(duplicate):
    original = Sample.zeroed()
    original.total = 5
    twin = duplicate(original)
    twin.counts[1] = 7
    assert (twin.total, twin.counts[1], original.counts[1]) == (5, 7, 0)
