"""Algebraic Riccati equations."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ctlshell.control.design.controllability import (
    faintly_controllable_modes,
    modes_text,
    uncontrollable_modes,
)
from ctlshell.control.design.lyapunov import are_stable, instability, solve_lyapunov, symmetric_part
from ctlshell.errors import ShellError, warn
from ctlshell.numerics import lapack
from ctlshell.numerics.matrix_subspaces import pseudoinverse

_NEWTON_STEPS = 60
_CONVERGED, _INACCURATE, _WRONG = 1e-14, 1e-6, 1e-2  # relative residuals
_EXACT = 5e-14  # the same, of the worst entry
_MOST_BY_EIGENVECTORS = 30  # states
_ON_BOUNDARY, _NEAR_BOUNDARY, _CLEAR_OF_BOUNDARY = 1e-13, 1e-7, 1e-3  # relative to the fastest mode


class NoStabilisingSolution(ShellError):
    def __init__(self, cause: str) -> None:
        super().__init__(f"There is no stabilizing solution: {cause}.", "Control:foundation:ARE")


class Causes(NamedTuple):
    """How to word the two usual failures. `{}` stands for the modes at fault."""

    unreachable: str
    unweighted: str


REGULATOR = Causes(
    "(A, B) is not stabilizable, since the input cannot move the uncontrollable {}",
    "the weight Q does not see the {}, on the stability boundary",
)
ESTIMATOR = Causes(
    "(A, C) is not detectable, since the measurements miss the unobservable {}",
    "the process noise does not excite the {}, on the stability boundary",
)


class Solution(NamedTuple):
    x: NDArray
    gain: NDArray
    poles: NDArray
    residual: float  # relative to the terms of the equation


@dataclass(frozen=True)
class Riccati:
    """A'X + XA - (XB + S) K + Q = 0 with K = R \\ (B'X + S'), or when discrete

    A'XA - X - (A'XB + S) K + Q = 0 with K = (B'XB + R) \\ (B'XA + S').
    """

    a: NDArray
    b: NDArray
    q: NDArray
    r: NDArray
    s: NDArray
    is_discrete: bool

    def with_quadratic_term(self, g: NDArray) -> Self:
        """The continuous equation with X G X added, as further inputs of either sign of weight."""
        from scipy.linalg import block_diag

        values, vectors = np.linalg.eigh(unit_diagonal(g))
        values[np.abs(values) < _CONVERGED * np.abs(values).max(initial=0)] = 0
        b = _units(g)[:, None] * vectors * np.sqrt(np.abs(values))
        r = block_diag(self.r, np.diag(np.where(values > 0, -1.0, 1.0)))
        return replace(self, b=np.hstack([self.b, b]), r=r, s=np.hstack([self.s, 0 * b]))

    def solve(self, causes: Causes = REGULATOR) -> Solution:
        """The stabilising solution. If hard: QZ on the extended pencil, then Newton's method."""
        if not self.a.size:
            return Solution(self.a, self.b.T, np.zeros(0), 0.0)
        if easy := self._by_eigenvectors():
            return easy
        if not self.is_discrete and _is_singular(self.r):
            raise ShellError("The matrix R must not be singular.")
        self._refuse_modes(causes, uncontrollable_modes, _ON_BOUNDARY)
        best = None
        for start in self._estimates():
            with suppress(np.linalg.LinAlgError, ShellError):
                found = self._refined(start)
                best = found if best is None or found.residual < best.residual else best
                if best.residual < _INACCURATE:
                    return best
        if best is None or not best.residual < _WRONG:
            for find in (uncontrollable_modes, faintly_controllable_modes):
                self._refuse_modes(causes, find, _NEAR_BOUNDARY)
            raise NoStabilisingSolution(
                "the Hamiltonian has eigenvalues on or too near the stability boundary. "
                "The weights may be indefinite, or too badly scaled"
            )
        warn(f"The Riccati equation is ill-conditioned: relative residual {best.residual:.1e}.")
        return best

    @np.errstate(all="ignore")
    def _by_eigenvectors(self) -> Solution | None:
        """Potter's method, which is quick. It is trusted only where the result proves itself."""
        order = len(self.a)
        if order > _MOST_BY_EIGENVECTORS or (hamiltonian := self._hamiltonian()) is None:
            return None
        try:
            values, vectors = np.linalg.eig(hamiltonian)
            margin = _CLEAR_OF_BOUNDARY * (1 if self.is_discrete else abs(values).max())
            stable = vectors[:, instability(values, self.is_discrete) < -margin]
            if (
                stable.shape[1] != order
                or (top := lapack.inverse_within(stable[:order], 1e4)) is None
            ):
                return None
            x = symmetric_part(stable[order:].dot(top).real)
            gain, poles, terms = self._closed_by(x)
        except np.linalg.LinAlgError:
            return None
        units = _units(abs(terms).sum(axis=0))  # so that small entries are held to the same test
        is_exact = (abs(terms.sum(axis=0)) / units / units[:, None]).max() < _EXACT
        return Solution(x, gain, poles, _residual(terms)) if is_exact else None

    def _hamiltonian(self) -> NDArray | None:
        """In discrete time, the symplectic matrix. None unless the data are real and allow it."""
        if not self.b.size or any(map(np.iscomplexobj, (self.a, self.b, self.q, self.r, self.s))):
            return None
        if (weight := lapack.inverse_within(self.r, 1e6)) is None:
            return None
        shift = weight.dot(self.s.T)
        a, q = self.a - self.b.dot(shift), self.q - self.s.dot(shift)
        g = self.b.dot(weight).dot(self.b.T)
        if not self.is_discrete:
            rows = (a, -g), (-q, -a.T)
        elif (back := lapack.inverse_within(a.T, 1e4)) is not None:
            rows = (a + g.dot(back).dot(q), -g.dot(back)), (-back.dot(q), back)
        else:
            return None
        return np.concatenate([np.concatenate(row, 1) for row in rows])

    def _estimates(self) -> Iterator[NDArray]:
        import scipy.linalg

        if not self.b.size:
            yield np.zeros_like(self.a)
            return
        solver = (
            scipy.linalg.solve_discrete_are
            if self.is_discrete
            else scipy.linalg.solve_continuous_are
        )
        unit = 1 / _units(self.r)
        b, r, s = self.b * unit, symmetric_part(self.r * np.outer(unit, unit)), self.s * unit
        for balanced in (True, False):
            with suppress(np.linalg.LinAlgError, ValueError):
                yield solver(self.a, b, self.q, r, s=s, balanced=balanced)
        # Newton's method converges from any stabilising gain, such as that of milder weights.
        with suppress(np.linalg.LinAlgError, ValueError, ShellError):
            mild = replace(self, q=np.eye(len(b)), r=np.eye(len(r)), s=0 * s)
            yield self._cost_of(mild._assessed(solver(mild.a, mild.b, mild.q, mild.r)).gain)

    def _refined(self, x: NDArray) -> Solution:
        best = self._assessed(x)
        for _ in range(_NEWTON_STEPS):
            if best.residual < _CONVERGED:
                break
            step = self._assessed(self._cost_of(best.gain))
            if step.residual >= best.residual and best.residual < _INACCURATE:
                break
            best = step
        return best

    def _cost_of(self, gain: NDArray) -> NDArray:
        cross = self.s @ gain
        weight = symmetric_part(self.q + gain.conj().T @ self.r @ gain - 2 * cross)
        return solve_lyapunov((self.a - self.b @ gain).conj().T, weight, self.is_discrete)

    def _assessed(self, x: NDArray) -> Solution:
        gain, poles, terms = self._closed_by(x)
        return Solution(x, gain, poles, _residual(terms))

    def _closed_by(self, x: NDArray) -> tuple[NDArray, NDArray, NDArray]:
        """The gain, the poles, which must be stable, and the stack of the equation's terms."""
        a, b, ah, bh = self.a, self.b, self.a.conj().T, self.b.conj().T
        if self.is_discrete:
            coupling, weight, terms = ah @ x @ b + self.s, bh @ x @ b + self.r, [ah @ x @ a, -x]
        else:
            coupling, weight, terms = x @ b + self.s, self.r, [ah @ x, x @ a]
        gain = np.linalg.solve(weight, coupling.conj().T)
        poles = lapack.eigvals(a - b @ gain)
        if not are_stable(poles, self.is_discrete):
            raise np.linalg.LinAlgError
        return gain, poles, np.array([*terms, self.q, -coupling @ gain])

    def _refuse_modes(self, causes: Causes, find: Callable[..., NDArray], closeness: float) -> None:
        """`find` gives the modes of a pair that the inputs cannot move."""
        margin = closeness * (1 if self.is_discrete else np.abs(lapack.eigvals(self.a)).max())
        fixed = find(self.a, self.b)
        unstable = fixed[instability(fixed, self.is_discrete) >= -margin]
        if unstable.size:
            raise NoStabilisingSolution(causes.unreachable.format(modes_text(unstable)))
        shift = pseudoinverse(self.r) @ self.s.conj().T
        unseen = find((self.a - self.b @ shift).conj().T, self.q - self.s @ shift)
        marginal = unseen[np.abs(instability(unseen, self.is_discrete)) <= margin]
        if marginal.size:
            raise NoStabilisingSolution(causes.unweighted.format(modes_text(marginal)))


def _residual(terms: NDArray) -> float:
    size = np.linalg.norm(terms, axis=(1, 2)).sum() or 1.0
    return float(np.linalg.norm(terms.sum(axis=0)) / size)


def unit_diagonal(matrix: NDArray) -> NDArray:
    """A symmetric matrix with its units taken out, which keeps its rank and definiteness."""
    units = _units(matrix)
    return matrix / (units[:, None] * units)


def _units(matrix: NDArray) -> NDArray:
    sizes = np.sqrt(np.abs(matrix.diagonal()))
    if np.count_nonzero(sizes) == sizes.size:
        return sizes
    return np.where(sizes > 0, sizes, sizes.max(initial=0) or 1.0)


def _is_singular(matrix: NDArray) -> bool:
    return bool(matrix.size and np.linalg.cond(unit_diagonal(matrix)) > 1e15)
