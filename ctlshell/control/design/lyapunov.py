"""Lyapunov equations, and the Gramians and covariances that solve them."""

import numpy as np
from numpy.typing import NDArray

from ctlshell.errors import ShellError
from ctlshell.numerics import lapack
from ctlshell.numerics.matrix_equations import solve_stein, solve_sylvester, triangular_form

_ROUNDING = 100 * np.finfo(float).eps


def instability(poles: NDArray, is_discrete: bool) -> NDArray:
    """How far each pole lies beyond the stability boundary; negative inside it."""
    return np.abs(poles) - 1 if is_discrete else poles.real


def is_stable(a: NDArray, is_discrete: bool) -> bool:
    """Whether every eigenvalue is inside the boundary by more than rounding."""
    return are_stable(lapack.eigvals(a), is_discrete)


def are_stable(poles: NDArray, is_discrete: bool) -> bool:
    return bool((instability(poles, is_discrete) < -_ROUNDING * np.abs(poles).max(initial=0)).all())


def symmetric_part(matrix: NDArray) -> NDArray:
    return (matrix + matrix.conj().T) / 2


def solve_lyapunov(a: NDArray, q: NDArray, is_discrete: bool) -> NDArray:
    """A X + X A' + Q = 0, or A X A' - X + Q = 0."""
    x = (solve_stein if is_discrete else solve_sylvester)(a, a.conj().T, -q)
    return symmetric_part(x) if (abs(q - q.conj().T) <= _ROUNDING * abs(q)).all() else x


def gramian_factor(a: NDArray, b: NDArray, is_discrete: bool) -> NDArray:
    """The triangular R for which R' R solves the Lyapunov equation with Q = B B'.

    Hammarling's method never forms R' R, so it keeps the digits of the weak directions.
    """
    from scipy.linalg import solve_triangular

    if not is_stable(a, is_discrete):
        raise ShellError("The system must be stable, or its Gramians are infinite.")
    if not a.size:
        return a
    identity = np.eye(len(a))
    if is_discrete:  # the bilinear transform keeps the Gramians
        a, b = (
            np.linalg.solve(a + identity, a - identity),
            np.linalg.solve(a + identity, b) * 2**0.5,
        )
    t, basis, inverse = triangular_form(a)
    rows, factor = inverse @ b + 0j, np.zeros(a.shape, complex)
    for k in reversed(range(len(a))):
        factor[k, k] = size = np.linalg.norm(rows[k]) / np.sqrt(-2 * t[k, k].real)
        if size and k:
            direction = rows[k] / size
            shifted = t[:k, :k] + t[k, k].conj() * identity[:k, :k]
            factor[:k, k] = -solve_triangular(
                shifted, rows[:k] @ direction.conj() + t[:k, k] * size
            )
            rows[:k] -= np.outer(factor[:k, k], direction)
    tall = (basis @ factor).conj().T
    if np.isrealobj(a) and np.isrealobj(b):
        tall = np.vstack([tall.real, tall.imag])
    r = np.linalg.qr(tall, "r")
    return np.where(np.diag(r).real < 0, -1, 1)[:, None] * r + 0.0


def noise_covariances(
    a: NDArray, b: NDArray, c: NDArray, d: NDArray, intensity: NDArray, is_discrete: bool
) -> tuple[NDArray, NDArray]:
    """The steady covariances of the outputs and the states under white noise."""
    if not is_stable(a, is_discrete):
        return np.full((len(c), len(c)), np.inf), np.full(a.shape, np.inf)
    states = solve_lyapunov(a, symmetric_part(b @ intensity @ b.conj().T), is_discrete)
    direct = d @ intensity @ d.conj().T
    if not is_discrete:  # continuous white noise has infinite variance
        direct = np.where(direct == 0, 0, np.inf)
    return symmetric_part(c @ states @ c.conj().T) + direct, states
