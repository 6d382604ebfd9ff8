"""The value of C (sI - A)^-1 B + D(s) at many points."""

import numpy as np

from ctlshell.control.models.realisation import EPS, Array, Realisation

_BATCH = 2**18  # elements in the largest temporary array
_IN_CACHE = 2**16  # elements that back substitution can pass over again and again
_FEW = 12  # points for which separate solutions cost less than a Schur form


def values_at(system: Realisation, points: Array) -> Array:
    """Outputs by inputs by points; not finite at an eigenvalue of A.

    One balanced Schur form serves every point. It mixes the states, so where the response is far
    below its terms (a steep roll-off) the point is solved again in the original coordinates.
    """
    values = np.zeros((*system.d.shape, len(points)), complex)
    if system.order and values.size:
        system = system.balanced()
        doubtful = np.ones(len(points), bool)
        if len(points) > _FEW:
            values, doubtful = _by_schur_form(system, points)
        for batch in _batches(np.flatnonzero(doubtful), system.order**2):
            pencils = points[batch, None, None] * np.eye(system.order) - system.a
            values[..., batch] = np.moveaxis(system.c @ solve_each(pencils, system.b), 0, -1)
    for power, term in enumerate(system.derivatives, 1):
        values += term[..., None] * points**power
    return values + system.d[..., None]


def solve_each(matrices: Array, right: Array) -> Array:
    """The solution for each of a stack of matrices, and NaN for those that are singular."""
    right = np.broadcast_to(right, (len(matrices), *right.shape[-2:]))
    try:
        return np.linalg.solve(matrices, right)
    except np.linalg.LinAlgError:
        regular = np.linalg.slogdet(matrices)[0] != 0
        solutions = np.full(right.shape, np.nan, complex)
        solutions[regular] = np.linalg.solve(matrices[regular], right[regular])
        return solutions


def _by_schur_form(system: Realisation, points: Array) -> tuple[Array, Array]:
    triangle, basis = _schur_form(system.a)
    b, c = basis.conj().T @ system.b, system.c @ basis
    values = np.empty((*system.d.shape, len(points)), complex)
    terms = np.empty(values.shape)
    for batch in _batches(np.arange(len(points)), b.size, _IN_CACHE):
        at = points[batch]
        states = np.empty((*b.shape, len(at)), complex)
        flat = states.reshape(len(b), -1)
        for row in reversed(range(len(b))):
            flat[row] = _combination(triangle[row, row + 1 :], flat[row + 1 :])
            states[row] += b[row, :, None]
            states[row] /= at - triangle[row, row]
        values[..., batch] = np.reshape(
            [_combination(row, flat) for row in c], (len(c), -1, len(at))
        )
        terms[..., batch] = np.multiply.outer(abs(c).max(axis=1), abs(states).max(axis=0))
    nearest = abs(np.diag(triangle)).min()
    size = np.linalg.norm(triangle)
    near_origin = (abs(points) < 1e-4 * size) & (nearest < 1e-4 * size)
    return values, ~(abs(values) >= 1e-5 * terms).all(axis=(0, 1)) | near_origin


def _combination(weights: Array, rows: Array) -> Array:
    """weights @ rows, in real numbers.

    BLAS would share the complex product among threads, and wait for them on a busy machine.
    """
    first, second = (np.array([weights.real, weights.imag]) @ rows.view(float)).view(complex)
    return first + 1j * second


def _schur_form(a: Array) -> tuple[Array, Array]:
    """From orthogonalised eigenvectors if they are accurate, which saves importing scipy."""
    basis = np.linalg.qr(np.linalg.eig(a)[1])[0]
    triangle = basis.conj().T @ a @ basis
    if abs(np.tril(triangle, -1)).max() <= 20 * EPS * np.linalg.norm(a):
        return triangle, basis
    from scipy.linalg import schur

    return schur(a, output="complex")


def _batches(indices: Array, cost: int, most: int = _BATCH) -> list[Array]:
    step = max(most // cost, 1)
    return [indices[start : start + step] for start in range(0, len(indices), step)]
