"""Reading a part of an array in a kernel."""

import math
from collections.abc import Sequence

import numpy as np

from ctlshell.evaluator.kernels.writer import FEW_ENTRIES, Term, Unsuited, Writer, is_packable
from ctlshell.evaluator.runtime import access
from ctlshell.values.classes import DOUBLE
from ctlshell.values.indexing import index, select
from ctlshell.values.subscripts import is_colon
from ctlshell.values.types import Value


class Span(Term):
    """first:last or first:-1:last as a subscript. Its limits may move, but not its length."""

    def __init__(self, sample: Value, first: Term, last: Term) -> None:
        super().__init__(sample, is_constant=first.is_constant and last.is_constant)
        self.first, self.last = first, last


def is_small(array: Term) -> bool:
    return array.is_matrix and array.sample.size <= FEW_ENTRIES


def end(writer: Writer, array: Term, position: int, count: int) -> Term:
    extent = access.end(array.sample, position, count)
    if is_small(array):
        writer.check(array)
        return writer.constant(extent)
    writer.require(writer.type_test(array))
    code = f"{writer.refer(access.end)}({writer.whole(array)}, {position}, {count})"
    return Term(extent, writer.let(code))


def part(writer: Writer, array: Term, subscripts: Sequence[Term]) -> Term:
    samples = [subscript.sample for subscript in subscripts]
    sample = index(array.sample, samples)
    result = Term(sample)
    is_fixed = is_small(array) and all(each.is_constant for each in subscripts)
    if is_fixed and result.is_real and is_packable(sample):
        return writer.from_entries(sample, select(writer.entries(array), samples))
    if not array.is_checked:
        writer.require(writer.type_test(array))
    if result.is_real and array.sample.dtype is DOUBLE and _is_slicing(array, subscripts, sample):
        return _sliced(writer, array, subscripts, sample)
    if any(type(each) is Span and not each.is_constant for each in subscripts):
        raise Unsuited
    checked = [
        writer.constant(each.sample) if each.is_constant else writer.check(each)
        for each in subscripts
    ]
    return writer.call(access.paren, array, *checked)


def _is_slicing(array: Term, subscripts: Sequence[Term], sample: Value) -> bool:
    """Whether numbers, spans and colons name one element or one block."""
    shape = array.sample.shape
    is_along_vector = len(subscripts) == 1 and len(shape) == 2 and 1 in shape
    if not is_along_vector and len(subscripts) != len(shape):
        return False
    return all(
        type(each.sample) is float
        or type(each) is Span
        or (is_colon(each.sample) and each.is_constant and np.ndim(sample) and not is_along_vector)
        for each in subscripts
    )


def _sliced(writer: Writer, array: Term, subscripts: Sequence[Term], sample: Value) -> Term:
    """numpy refuses a position past the end, and a slice that is cut short fails the size test."""
    name = writer.whole(array)
    if len(subscripts) == 1:
        is_row, one = len(array.sample) == 1, writer.constant(1.0)
        subscripts = (one, *subscripts) if is_row else (*subscripts, one)
        if not array.is_checked:
            writer.require(f"len({name}) == 1" if is_row else f"len({name}) == {name}.size")
    if type(sample) is float:
        positions = ", ".join(_position(writer, each) for each in subscripts)
        return Term(sample, writer.let(f"{name}.item({positions})"))
    selectors = [_selector(writer, each, axis) for axis, each in enumerate(subscripts)]
    view = writer.let(f"{name}[{', '.join(selectors)}]")
    writer.require(f"{view}.shape == {sample.shape}")
    return Term(sample, view, is_view=True)


def _selector(writer: Writer, subscript: Term, axis: int) -> str:
    if type(subscript) is Span:
        first, last = _position(writer, subscript.first), _position(writer, subscript.last)
        distance = int(subscript.last.sample - subscript.first.sample)
        writer.require(f"{last} - {first} == {distance}")
        if distance > 0:
            return f"{first}:{last} + 1"
        return f"{first}:{last} - 1 if {last} else None:-1"
    if is_colon(subscript.sample):
        return ":"
    position = _position(writer, subscript)
    return f"{position}, None" if axis < 2 else position


def _position(writer: Writer, subscript: Term) -> str:
    """From zero."""
    if subscript.is_constant:
        return writer.refer(int(subscript.sample) - 1)
    name = writer.check(subscript).name
    writer.require(f"{name} >= 1.0 and {name}.is_integer()")
    return writer.let(f"{writer.refer(math.trunc)}({name}) - 1")
