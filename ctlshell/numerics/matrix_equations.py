"""Sylvester equations, of which the Lyapunov equations are the symmetric case."""

import numpy as np
from numpy.typing import NDArray

from ctlshell.errors import ShellError
from ctlshell.numerics import lapack
from ctlshell.numerics.arrays import kronecker

_EPS = np.finfo(float).eps
_FEW_UNKNOWNS = 64


def solve_sylvester(a: NDArray, b: NDArray, c: NDArray) -> NDArray:
    """A X + X B = C."""
    return _solved(a, b, c, is_discrete=False)


def solve_stein(a: NDArray, b: NDArray, c: NDArray) -> NDArray:
    """A X B - X = C."""
    return _solved(a, b, c, is_discrete=True)


def _solved(a: NDArray, b: NDArray, c: NDArray, is_discrete: bool) -> NDArray:
    if c.shape != (len(a), len(b)):
        raise ShellError(
            f"The constant term must be {len(a)}-by-{len(b)}, not {len(c)}-by-{c.shape[1]}."
        )
    if not c.size:
        return c
    x = _as_one_system(a, b, c, is_discrete) if c.size <= _FEW_UNKNOWNS else None
    return _bartels_stewart(a, b, c, is_discrete) if x is None else x


@np.errstate(all="ignore")
def _as_one_system(a: NDArray, b: NDArray, c: NDArray, is_discrete: bool) -> NDArray | None:
    """By Kronecker products, if that is well conditioned and its terms do not cancel."""
    if is_discrete:
        first, second = kronecker(a, b.T), -np.eye(c.size)
    else:
        first, second = kronecker(a, np.eye(len(b))), kronecker(np.eye(len(a)), b.T)
    whole = first + second
    if lapack.inverse_within(whole, 1e4) is None or abs(whole).max() < 1e-3 * abs(first).max():
        return None
    return lapack.solve_regular(whole, c.reshape(-1, 1)).reshape(c.shape)


def _bartels_stewart(a: NDArray, b: NDArray, c: NDArray, is_discrete: bool) -> NDArray:
    """Balance A and B, make them triangular, and solve for one column at a time."""
    from scipy.linalg import solve_triangular

    (s, u, u_inverse), (t, v, v_inverse) = triangular_form(a), triangular_form(b)
    _require_unique_solution(s, t, is_discrete)
    y, identity = u_inverse @ c @ v, np.eye(len(a))
    for k in range(len(b)):
        known = y[:, :k] @ t[:k, k]
        if is_discrete:
            left, known = t[k, k] * s - identity, s @ known
        else:
            left = s + t[k, k] * identity
        y[:, k] = solve_triangular(left, y[:, k] - known, check_finite=False)
    x = u @ y @ v_inverse
    return x if any(map(np.iscomplexobj, (a, b, c))) else x.real


def triangular_form(matrix: NDArray) -> tuple[NDArray, NDArray, NDArray]:
    """T, U and the inverse of U, where the matrix is U T / U."""
    import scipy.linalg

    balanced, (scales, _) = scipy.linalg.matrix_balance(matrix, permute=False, separate=True)
    t, u = scipy.linalg.schur(balanced)
    t, u = scipy.linalg.rsf2csf(t, u)
    return t, scales[:, None] * u, u.conj().T / scales


def _require_unique_solution(s: NDArray, t: NDArray, is_discrete: bool) -> None:
    first, second = np.diag(s)[:, None], np.diag(t)
    if is_discrete:
        gaps, scale, clash = first * second - 1, 1.0, "have a product of 1"
    else:
        gaps, clash = first + second, "add up to zero"
        scale = max(np.abs(s).max(), np.abs(t).max())
    if np.abs(gaps).min() <= 10 * _EPS * scale:
        raise ShellError(
            f"The solution does not exist or is not unique, because two eigenvalues {clash}.",
            "Control:foundation:SingularLyap",
        )
