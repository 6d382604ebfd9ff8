import numpy as np
import pytest

from ctlshell.values.types import Container, FunctionHandle, Struct


def _described(value):
    if isinstance(value, Container):
        return type(value), value.items.shape, [_described(each) for each in value.elements()]
    if isinstance(value, Struct):
        return {name: _described(field) for name, field in value.fields.items()}
    if isinstance(value, np.ndarray):
        return value.dtype, value.shape, repr(value.tolist())
    return value.text if isinstance(value, FunctionHandle) else repr(value)


@pytest.fixture
def described():
    """The class, size and every bit of a value, but for NaN's sign, in a form that == compares."""
    return _described
