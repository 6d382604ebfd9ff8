"""The values of a kernel while it is being written."""

from dataclasses import dataclass

import numpy as np

from ctlshell.values.classes import DOUBLE
from ctlshell.values.types import Array, Value

FEW_ENTRIES = 36  # up to here, moving floats one by one is quicker than numpy
MANY_ENTRIES = 1024  # from here on, numpy's own work hides ours


@dataclass(eq=False)
class Term:
    """It has a name for the whole, or an array of names for its entries, or both."""

    sample: Value  # what it is while the kernel is written
    name: str = ""
    entries: Array | None = None
    is_checked: bool = True  # to have the class and size of the sample
    is_constant: bool = False
    is_view: bool = False  # of memory that may be written, so the whole is a copy of it
    steady_name: str = ""  # where it is the same object all through a loop, if not the same data

    @property
    def tested_name(self) -> str:
        return self.steady_name or self.name

    @property
    def is_matrix(self) -> bool:
        """Of real doubles, and not empty."""
        return is_doubles(self.sample) and self.sample.ndim == 2 and self.sample.size > 0

    @property
    def is_real(self) -> bool:
        return type(self.sample) is float or self.is_matrix


def is_doubles(sample: Value) -> bool:
    return type(sample) is np.ndarray and sample.dtype is DOUBLE


def kind_of(sample: Value) -> object:
    """The class and size of a number or a modest array; otherwise None."""
    if type(sample) is np.ndarray:
        return (sample.dtype, sample.shape) if sample.size < MANY_ENTRIES else None
    return type(sample) if type(sample) in (float, bool, complex) else None


def is_packable(sample: Value, most: int = FEW_ENTRIES) -> bool:
    """Small, and laid out as packed entries would be: a product's rounding depends on that."""
    return type(sample) is float or (sample.size <= most and sample.flags.c_contiguous)
