"""The toolbox workloads written for python-control. Usage: python_control.py NAME"""

import sys
import time

import control
import numpy as np


def gain_sweep():
    plant = control.tf([2, 5, 1], [1, 2, 3, 0])
    total = control.feedback(plant, 1).poles().sum().real
    start = time.perf_counter()
    for k in range(1, 301):
        total += control.feedback(k * 0.01 * plant, 1).poles().real.max()
    return start, total


def frequency_response():
    n = np.arange(1, 31)
    system = control.ss(np.sin(np.outer(n, n**2)) - 8 * np.eye(30), np.cos(n), np.sin(n), 0)
    control.frequency_response(system, [1, 2])
    start = time.perf_counter()
    return start, control.frequency_response(system, np.logspace(-2, 3, 10000)).magnitude.sum()


def long_simulation():
    a = -0.1 * np.eye(4) + np.diag([0.1] * 3, 1)
    system = control.ss(a, [0, 0, 0, 1], [1, 0, 0, 0], 0)
    t = np.linspace(0, 200, 200001)
    u = np.sin(t)
    control.forced_response(system, t[:10], u[:10])
    start = time.perf_counter()
    return start, control.forced_response(system, t, u).outputs.max()


def response_grid():
    plant, t, total = control.tf(1, [1, 3, 3, 1]), np.linspace(0, 20, 401), 0
    control.step_response(control.feedback(plant, 1), t)
    start = time.perf_counter()
    for kp in np.linspace(0.3, 3, 10):
        for ki in np.linspace(0.05, 0.5, 10):
            loop = control.tf([kp, ki], [1, 0]) * plant
            y = control.step_response(control.feedback(loop, 1), t).outputs
            total += y.max() + sum(control.margin(loop)[:2])
    return start, total


def state_design():
    a, b = [[0, 1, 0], [0, 0, 1], [-1, -2, -3]], [[0], [0], [1]]
    plant, t = control.ss(a, b, np.eye(3), 0), np.linspace(0, 10, 101)

    def design(weight):
        gain = control.lqr(a, b, weight * np.eye(3), 1)[0]
        y = control.step_response(control.feedback(control.c2d(plant, 0.1), gain), t).outputs
        return y[0].max() + gain.sum()

    design(1)
    start = time.perf_counter()
    return start, sum(map(design, np.linspace(1, 20, 100)))


WORKLOADS = {
    f.__name__: f
    for f in (gain_sweep, frequency_response, long_simulation, response_grid, state_design)
}

if __name__ == "__main__" and sys.argv[1] in WORKLOADS:
    started, checksum = WORKLOADS[sys.argv[1]]()
    print(time.perf_counter() - started, checksum)
