"""Exact solutions of linear differential equations whose inputs are piecewise polynomials."""

import math
from typing import NamedTuple

import numpy as np

from ctlshell.control.analysis.marching import march
from ctlshell.numerics.arrays import Array, bordered

_TAYLOR_TERMS = 9  # enough for full precision while the norm of the exponent is below 1/16
_WORTH_MARCHING = 10_000  # times by states


class Flow:
    """The solutions of z' = m z, at any number of times at once.

    Scaling and squaring, shared among the times: each binary digit of a duration selects one
    square, and a Taylor series covers the rest. The squares are kept as exp(m h) - I, so that
    the slow modes of a stiff system are not rounded away. Repeated poles need no special care.
    """

    def __init__(self, m: Array) -> None:
        self.m = m
        self._unit = 2.0 ** -math.frexp(16 * abs(m).sum(axis=1).max(initial=1e-100))[1]
        self._changes = [self._series(np.eye(len(m)), self._unit)]

    def advance(self, states: Array, durations: Array) -> Array:
        """Where each row of `states` is after its duration."""
        units, rest = np.divmod(durations[:, None], self._unit)
        states = states + self._series(states, rest)
        digits = math.frexp(units.max(initial=0))[1]
        while len(self._changes) < digits:
            change = self._changes[-1]
            self._changes.append(2 * change + change.dot(change))
        for change in self._changes[:digits]:
            halves = np.floor(units / 2)
            np.add(states, states.dot(change), out=states, where=units > 2 * halves)
            units = halves
        return states

    def path(self, start: Array, times: Array) -> Array:
        """Where one state is at each time. Long even runs of times are marched."""
        if len(times) * len(start) < _WORTH_MARCHING:
            return self.advance(start[None], times)
        bends = abs(np.diff(times, 2)) > 1e-14 * times.max()
        runs = np.split(times, np.flatnonzero(bends) + 2)
        if len(runs) > 50 or (np.diff(times) < 0).any():
            return self.advance(start[None], times)
        firsts = self.advance(start[None], np.array([run[0] for run in runs]))
        return np.vstack([self._marched(first, run) for first, run in zip(firsts, runs)])

    def _marched(self, first: Array, run: Array) -> Array:
        step = self.transition((run[-1] - run[0]) / max(len(run) - 1, 1))
        return march(step, step[:, :0], np.zeros((len(run), 0)), first)

    def transition(self, duration: float) -> Array:
        """exp(m duration)."""
        size = len(self.m)
        return self.advance(np.eye(size), np.full(size, duration)).T

    def readouts(self, rows: Array, durations: Array) -> Array:
        """Each row times exp(m duration): rows by durations by states."""
        starts = np.repeat(rows, len(durations), axis=0)
        ends = Flow(self.m.T).advance(starts, np.tile(durations, len(rows)))
        return ends.reshape(len(rows), len(durations), -1)

    def _series(self, states: Array, durations: Array | float) -> Array:
        change = np.zeros_like(states)
        for order in range(_TAYLOR_TERMS, 0, -1):
            change = (states + change).dot(self.m.T) * (durations / order)
        return change


def polynomial_flow(a: Array, b: Array, degree: int, unit: float = 1.0) -> Flow:
    """The flow of x' = a x + b u on z = [x, u, u', ...], with derivatives per `unit` of time."""
    order, inputs = b.shape
    m = np.eye(order + (degree + 1) * inputs, k=inputs, dtype=np.result_type(a, b)) / unit
    m[:order] = widened(np.hstack([a, b]), len(m))
    return Flow(m)


def widened(matrix: Array, columns: int) -> Array:
    """The matrix with columns of zeros added on the right."""
    return bordered(matrix, right=columns - matrix.shape[1])


class Trajectory(NamedTuple):
    """A solution that restarts from a known state at each knot, and rests before the first.

    Without a flow it is a sampled signal, which holds its value between the knots.
    """

    flow: Flow | None
    knots: Array
    states: Array

    def at(self, times: Array) -> Array:
        """The state at each time. At a jump it is the value just after."""
        if np.array_equal(times, self.knots):
            return self.states
        rounding = 1e-12 * abs(times).max(initial=0)
        pieces = np.searchsorted(self.knots, times + rounding, side="right") - 1
        offsets = np.maximum(times - self.knots[pieces], 0)
        if self.flow and len(self.knots) == 1:
            states = self.flow.path(self.states[0], offsets)
        elif self.flow and (offsets > rounding).any():
            states = self.flow.advance(self.states[pieces], offsets)
        else:
            states = self.states[pieces]
        states[pieces < 0] = 0
        return states
