"""y = [y, v] and y = [y; v], in amortised constant time."""

from collections.abc import Sequence

from numpy import ndarray

from ctlshell.evaluator.runtime.stores import assign_path
from ctlshell.evaluator.workspace import Variables
from ctlshell.values.classes import DOUBLE
from ctlshell.values.concatenation import concatenate
from ctlshell.values.ownership import grown, owned_array, owned_holder, take_ownership
from ctlshell.values.types import EMPTY, Array, Cell, Value


def extend(
    held: list[Value], tail: Sequence[Value], variables: Variables, place: Sequence[str], axis: int
) -> None:
    """A list holds what the variable or field at `place` was before the tail was worked out."""
    holder, name = owned_holder(variables, place) or {}, place[-1]
    if len(held) == 1 and held[0] is holder.get(name):
        held.clear()  # it would count as another holder
        if not _extended(holder, name, tail, axis):
            holder[name] = concatenate((holder[name], *tail), axis)
    else:
        del holder
        steps = ((".", field) for field in place[1:])
        assign_path(concatenate((*held, *tail), axis), variables, place[0], *steps)


def _extended(holder: Variables, name: str, tail: Sequence[Value], axis: int) -> bool:
    if len(tail) > 1 and not all(type(part) is float for part in tail):
        return False
    more = concatenate(tail, axis)
    if type(more) is Cell is type(holder[name]):
        take_ownership(holder, name)
        if (items := _joined(holder[name].items, more.items, axis, EMPTY)) is not None:
            holder[name].items = items
        return items is not None
    if type(more) is float or (type(more) is ndarray and more.dtype is DOUBLE):
        matrix = owned_array(holder, name, DOUBLE)
        if matrix is not None and (matrix := _joined(matrix, more, axis)) is not None:
            holder[name] = matrix
            return True
    return False


def _joined(matrix: Array, more: Value, axis: int, filler: Value = None) -> Array | None:
    shape = (1, 1) if type(more) is float else more.shape
    if not (matrix.size and matrix.ndim == 2 == len(shape)):
        return None
    rows, columns = matrix.shape
    if axis and shape[0] == rows:
        matrix = grown(matrix, (rows, columns + shape[1]), filler)
        matrix[:, columns:] = more
    elif not axis and shape[1] == columns:
        matrix = grown(matrix, (rows + shape[0], columns), filler)
        matrix[rows:] = more
    else:
        return None
    return matrix
