"""The quick ways into a builtin, for the numbers and real arrays that loops pass.

A shortcut gives the first output in normal form, exactly as the function itself would, and never
warns. It declines by returning None, or by raising as sqrt(-1) and a wrong argument count do.
"""

from collections.abc import Callable, Sequence
from math import isfinite
from typing import NamedTuple

from numpy import ndarray

from ctlshell.values.classes import DOUBLE
from ctlshell.values.types import Array, Value

Shortcut = Callable[..., Value]

DECLINED = (ArithmeticError, TypeError, ValueError)


class Shortcuts(NamedTuple):
    scalar: Shortcut | None = None  # for floats alone, or no argument
    complex_: Shortcut | None = None  # for one complex number
    array: Shortcut | None = None  # for real arrays and floats, with an array among them
    is_random: bool = False  # so a second call is no repeat of the first

    def matching(self, arguments: Sequence[Value]) -> Shortcut | None:
        shortcut = self.scalar
        for argument in arguments:
            if type(argument) is ndarray and argument.dtype is DOUBLE:
                shortcut = self.array
            elif type(argument) is not float:
                return self.complex_ if type(argument) is complex and len(arguments) == 1 else None
        return shortcut

    def unary(self, general: Shortcut) -> Shortcut:
        """`matching` and the call in one frame, for the commonest count of arguments."""
        scalar, complex_, array, _ = self

        def unary(x: Value) -> Value:
            if type(x) is float:
                shortcut = scalar
            elif type(x) is ndarray:
                shortcut = array if x.dtype is DOUBLE else None
            else:
                shortcut = complex_ if type(x) is complex else None
            try:
                if shortcut and (result := shortcut(x)) is not None:
                    return result
            except DECLINED:
                pass
            return general(x)

        return unary

    def binary(self, general: Shortcut) -> Shortcut:
        scalar, matching = self.scalar, self.matching

        def binary(x: Value, y: Value) -> Value:
            shortcut = scalar if type(x) is float is type(y) else matching((x, y))
            try:
                if shortcut and (result := shortcut(x, y)) is not None:
                    return result
            except DECLINED:
                pass
            return general(x, y)

        return binary


def on_arrays(ufunc: Callable[[Array], Array]) -> Shortcut:
    """For one array. Given a second argument, the ufunc itself would write into it."""
    return lambda x: ufunc(x)


def on_vectors(reduction: Callable[[Array], float]) -> Shortcut:
    """For one vector, which `reduction` gets as 1-D. An answer that is not finite is declined."""

    def shortcut(x: Array) -> float | None:
        if x.ndim == 2 and 1 in x.shape and x.size and isfinite(result := reduction(x.ravel())):
            return float(result)
        return None

    return shortcut
