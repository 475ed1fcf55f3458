"""Times SciPy and FiPy on Case A, each with the quickest of a grid of settings.

`cargo bench` runs this. It passes this solver's times as the arguments, with its
settings given and chosen, and the exact solution at t = 0.2 as lines of x and u on standard input.
"""

import itertools
import statistics
import sys
import time
from collections.abc import Callable, Iterable
from functools import partial

import fipy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.integrate import solve_ivp

Vector = NDArray[np.float64]
Solve = Callable[[], tuple[Vector, Vector]]

END_TIME = 0.2
TARGET = 1e-4


def bdf(first: int, second: int, tolerance: float) -> Solve:
    """The paper's equations under BDF with a constant sparse Jacobian."""
    x = np.concatenate([np.linspace(0, 0.5, first + 1), np.linspace(0.5, 1, second + 1)[1:]])
    width = np.diff(x)
    link = np.where(x[1:] <= 0.5, 1.0, 0.1) / width
    mass = (width + np.append(width[1:], 0)) / 2
    bands = [link[1:] / mass[1:], -(link + np.append(link[1:], 0)) / mass, link[1:] / mass[:-1]]
    matrix = sparse.diags(bands, [-1, 0, 1], format="csc")
    forcing = np.zeros(len(mass))
    forcing[0] = link[0] / mass[0]

    def solve() -> tuple[Vector, Vector]:
        solution = solve_ivp(
            lambda _, u: matrix @ u + forcing,
            (0, END_TIME),
            np.zeros(len(mass)),
            method="BDF",
            jac=matrix,
            rtol=tolerance,
            atol=tolerance,
        )
        return x[1:], solution.y[:, -1]

    return solve


def crank_nicolson(cells: int, steps: int, implicit_steps: int) -> Solve:
    """FiPy's cell-centred scheme, started implicitly and with growing steps, so as not to ring."""
    mesh = fipy.Grid1D(nx=cells, dx=1 / cells)
    x = mesh.cellCenters.value[0]
    diffusivity = fipy.CellVariable(mesh=mesh, value=np.where(x < 0.5, 1.0, 0.1)).harmonicFaceValue
    u = fipy.CellVariable(mesh=mesh, value=0.0)
    u.constrain(1.0, mesh.facesLeft)
    implicit = fipy.TransientTerm() == fipy.DiffusionTerm(diffusivity)
    solver = fipy.LinearLUSolver(tolerance=1e-10)

    def solve() -> tuple[Vector, Vector]:
        u.setValue(0.0)
        for step, dt in enumerate(np.diff(END_TIME * np.linspace(0, 1, steps + 1) ** 2)):
            # Crank-Nicolson is half an implicit step, extrapolated.
            reach, before = (1 if step < implicit_steps else 2), u.value.copy()
            implicit.solve(var=u, dt=dt / reach, solver=solver)
            u.setValue(before + reach * (u.value - before))
        return x, u.value

    return solve


def median_seconds(solve: Solve, repeats: int) -> float:
    """The median time of the solve alone."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        solve()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def report(name: str, candidates: Iterable[partial[Solve]], exact: Vector, ours: Vector) -> None:
    """Prints the quickest of the candidates that meet the target."""
    timed = []
    for candidate in candidates:
        solve = candidate()
        x, u = solve()
        error = np.abs(u - np.interp(x, exact[:, 0], exact[:, 1])).max()
        if error <= TARGET:
            timed.append((median_seconds(solve, 3), candidate.args, error, solve))
    _, settings, error, solve = min(timed, key=lambda entry: entry[0])
    seconds = median_seconds(solve, 11)
    given, chosen = seconds / ours
    print(f"{name} {settings}: {seconds * 1e3:.1f} ms, error {error:.1e}")
    print(f"  {given:.0f} times slower than with given settings, and {chosen:.0f} than with chosen ones")


def main() -> None:
    ours, exact = np.array(sys.argv[1:], dtype=np.float64), np.loadtxt(sys.stdin)
    grid = itertools.product([16, 32, 48], [40, 64, 96], [1e-3, 5e-4, 3e-4, 2e-4, 1e-4, 5e-5, 2e-5, 1e-5])
    report("SciPy BDF (intervals, tolerance)", (partial(bdf, *point) for point in grid), exact, ours)
    triples = itertools.product([120, 200], [20, 25, 30, 35, 40, 50], [3, 4, 5])
    report("FiPy (cells, steps, implicit ones)", (partial(crank_nicolson, *t) for t in triples), exact, ours)


if __name__ == "__main__":
    main()
