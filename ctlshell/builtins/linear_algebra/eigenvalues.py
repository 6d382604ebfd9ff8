"""Eigenvalues, singular values, and the forms that reveal them."""

import numpy as np

from ctlshell.builtins.declaration import builtin
from ctlshell.builtins.linear_algebra.operands import (
    FiniteMatrix,
    FiniteSquare,
    is_hermitian,
    positions,
    read_flags,
    require_same_size,
    to_finite_square,
)
from ctlshell.errors import ShellError
from ctlshell.numerics import lapack
from ctlshell.numerics.matrix_schur import real_eigenbasis
from ctlshell.values.arrays import check_size
from ctlshell.values.text import is_text
from ctlshell.values.types import EMPTY, Array, Value


def _quick_eigenvalues(a: Array) -> Array | None:
    rows, columns = a.shape
    if rows != columns or not np.count_nonzero(a != a.T):
        return None  # symmetric ones are sorted
    return lapack.eigvals(a)[:, None]


@builtin(array=_quick_eigenvalues)
def eig(a: FiniteSquare, *options: Value, nargout: int) -> Value:
    """Eigenvalues and eigenvectors. Those of a symmetric matrix come in increasing order.

    e = eig(A)
    [V, D] = eig(A)          A*V = V*D, with columns of length 1
    [V, D, W] = eig(A)       also the left eigenvectors: W'*A = D*W'
    [...] = eig(A, B)        the generalised problem A*V = B*V*D
    [...] = eig(..., flag)   'vector' or 'matrix' shapes D; 'nobalance', 'chol' or 'qz' is a method
    p = eig(sys)             the poles of a model

    >> [V, D] = eig([0 1; -2 -3])
    """
    b = None
    if options and not is_text(options[0]):
        b, options = to_finite_square(options[0]), options[1:]
        require_same_size(a, b)
    flags = read_flags(options, "vector", "matrix", "balance", "nobalance", "chol", "qz")
    if not a.size:
        return (EMPTY,) * 3 if nargout > 1 else np.zeros((0, 1))
    if b is not None:
        values, *vectors = _generalised(a, b, "qz" in flags)
    elif "nobalance" in flags and not is_hermitian(a):
        values, *vectors = _generalised(a, np.eye(len(a)), True)
        vectors = [each / np.linalg.norm(each, axis=0) for each in vectors]
    else:
        values, *vectors = _standard(a, nargout)
    is_matrix = "matrix" in flags or (nargout > 1 and "vector" not in flags)
    shaped = np.diag(values) if is_matrix else values[:, None]
    return shaped if nargout < 2 else (vectors[0], shaped, *vectors[1:])


def _standard(a: Array, nargout: int) -> tuple[Array, ...]:
    """The eigenvalues, then the right and left eigenvectors as far as they are wanted."""
    if is_hermitian(a):
        values, vectors = np.linalg.eigh(a)
        return values, vectors, vectors
    if nargout < 3:
        return tuple(np.linalg.eig(a)) if nargout == 2 else (lapack.eigvals(a),)
    import scipy.linalg

    values, left, right = scipy.linalg.eig(a, left=True)
    return values, right, left


def _generalised(a: Array, b: Array, by_qz: bool) -> tuple[Array, ...]:
    import scipy.linalg

    if not by_qz and is_hermitian(a) and is_hermitian(b):
        try:
            values, vectors = scipy.linalg.eigh(a, b, lower=False, driver="gv")
            return values, vectors, vectors
        except np.linalg.LinAlgError:
            pass  # B is not positive definite
    values, left, right = scipy.linalg.eig(a, b, left=True)
    values = np.where(np.isfinite(values), values, values.real)
    return values, *(v / (np.abs(v.real) + np.abs(v.imag)).max(axis=0) for v in (right, left))


@builtin
def svd(matrix: FiniteMatrix, *options: Value, nargout: int) -> Value:
    """The singular value decomposition.

    s = svd(A)
    [U, S, V] = svd(A)            A = U*S*V'
    [U, S, V] = svd(A, 'econ')    with a square S
    [U, S, V] = svd(A, 0)         the same, but only when A is tall
    [...] = svd(..., form)        'vector' or 'matrix' shapes S

    >> svd([3 0; 4 5])
    """
    flags = read_flags(options, "econ", "0", "vector", "matrix")
    rows, columns = matrix.shape
    is_full = not ("econ" in flags or ("0" in flags and rows > columns))
    if nargout < 2 and "matrix" not in flags:
        return np.linalg.svd(matrix, compute_uv=False)[:, None]
    if is_full:
        check_size((max(rows, columns),) * 2)
    u, values, vh = np.linalg.svd(matrix, full_matrices=is_full)
    s = np.zeros((u.shape[1], len(vh)))
    np.fill_diagonal(s, values)
    return s if nargout < 2 else (u, values[:, None] if "vector" in flags else s, vh.conj().T)


@builtin
def balance(matrix: FiniteSquare, *options: Value, nargout: int) -> Value:
    """Scale and permute a matrix so that its rows and columns have similar norms.

    B = balance(A)
    [T, B] = balance(A)       B = T\\A*T
    [s, p, B] = balance(A)    the scale factors and the permutation
    [...] = balance(A, 'noperm')

    >> [T, B] = balance([1 100; 0.01 1])
    """
    import scipy.linalg

    permute = not read_flags(options, "noperm")
    if nargout > 2:
        balanced, (scales, order) = scipy.linalg.matrix_balance(matrix, permute, separate=True)
        return scales[:, None], positions(order)[:, None], balanced
    balanced, transform = scipy.linalg.matrix_balance(matrix, permute)
    return balanced if nargout < 2 else (transform, balanced)


@builtin
def cdf2rdf(vectors: FiniteSquare, values: FiniteSquare) -> Value:
    """Turn the complex result of eig into real 2-by-2 blocks.

    [Vr, Dr] = cdf2rdf(V, D)

    >> [V, D] = eig([0 1; -5 -2]); [Vr, Dr] = cdf2rdf(V, D)
    """
    require_same_size(vectors, values)
    return real_eigenbasis(vectors, np.diag(values))


@builtin
def polyeig(first: FiniteSquare, *others: FiniteSquare, nargout: int) -> Value:
    """Solve (A0 + s*A1 + s^2*A2 + ...) x = 0, through the companion pencil.

    s = polyeig(A0, A1, ...)
    [X, s] = polyeig(K, C, M)    with a mode shape of length 1 in each column

    >> polyeig(2, 3, 1)
    """
    from scipy.linalg import eig as pencil_eig

    order, others = len(first), others or (-np.eye(len(first)),)
    if not order or any(each.shape != first.shape for each in others):
        raise ShellError("The matrices must have the same size, and not be empty.")
    size = order * len(others)
    left, right = np.eye(size, k=order, dtype=np.result_type(first, *others)), np.eye(size)
    left[-order:] = -np.hstack([first, *others[:-1]])
    right = right.astype(left.dtype)
    right[-order:, -order:] = others[-1]
    values, vectors = pencil_eig(left, right)
    shapes = np.where(np.isfinite(values), vectors[:order], vectors[-order:])
    return (
        values[:, None]
        if nargout < 2
        else (shapes / np.linalg.norm(shapes, axis=0), values[:, None])
    )
