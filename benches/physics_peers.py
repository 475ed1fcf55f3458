"""Times a SciPy method of lines and FiPy on the fire board and the two soils.

Each gets the quickest of a grid of settings that meets the target. `cargo bench` runs this. It passes
a folder with each problem's reference values, and then this solver's time for each as NAME=SECONDS.
"""

import math
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import fipy
import numpy as np
from numpy.typing import NDArray
from scipy.integrate import odeint
from scipy.interpolate import CubicSpline

Array = NDArray[np.float64]
# Gives the positions, and the values there at each time.
Solve = Callable[[Array], tuple[Array, Array]]

TARGET = 1e-4
# A run that is quicker than this is repeated, for a steadier time.
QUICK_SECONDS = 0.3


@dataclass
class Stack:
    """Two layers with a sealed or free right end. The conductivity is `conductivity + rise * u`."""

    thickness: tuple[float, float]
    conductivity: tuple[float, float]
    rise: tuple[float, float]
    capacity: tuple[float, float]
    initial: float
    flow: float
    # Of the time and the left end's value.
    inflow: Callable[[float, float], float]
    # The intervals of each layer to try.
    meshes: list[tuple[int, int]]

    def nodes(self, counts: tuple[int, int]) -> Array:
        widths = np.repeat(np.divide(self.thickness, counts), counts)
        return np.append(0, np.cumsum(widths))


def fire(t: float, u: float) -> float:
    gas = 20 + 345 * math.log10(8 * t / 60 + 1)
    return 25 * (gas - u) + 0.8 * 5.67e-8 * ((gas + 273.15) ** 4 - (u + 273.15) ** 4)


STACKS = {
    "fire_board": Stack(
        (0.015, 0.008), (0.12, 45), (1e-4, 0), (6e5, 4.2e6), 20, 0, fire, [(n, 3) for n in (8, 12, 16, 24)]
    ),
    "two_soils": Stack(
        (10, 20), (20, 5), (0, 0), (0.4, 0.25), 0, 10, lambda _t, _u: 10, [(n, 3 * n) for n in (60, 80, 120)]
    ),
}


def lines(stack: Stack, counts: tuple[int, int], tolerance: float) -> Solve:
    """Finite volumes around the nodes, under LSODA with a banded Jacobian."""
    x = stack.nodes(counts)
    widths = np.diff(x)
    link = np.repeat(stack.conductivity, counts) / widths
    rise = np.repeat(stack.rise, counts) / widths
    half = np.repeat(stack.capacity, counts) * widths / 2
    mass = np.append(half, 0) + np.append(0, half)
    flux = np.zeros(len(x) + 1)

    def rates(u: Array, t: float) -> Array:
        mean = (u[:-1] + u[1:]) / 2
        flux[1:-1] = (link + rise * mean) * (u[:-1] - u[1:]) + stack.flow * mean
        flux[0], flux[-1] = stack.inflow(t, u[0]), stack.flow * u[-1]
        return np.asarray((flux[:-1] - flux[1:]) / mass)

    def solve(times: Array) -> tuple[Array, Array]:
        start = np.full(len(x), float(stack.initial))
        return x, odeint(rates, start, np.append(0, times), ml=1, mu=1, rtol=tolerance, atol=tolerance)[1:]

    return solve


def crank_nicolson(stack: Stack, counts: tuple[int, int], steps: int) -> Solve:
    """FiPy's cell-centred scheme, with steps that grow. Each is half an implicit step, extrapolated."""
    widths = np.diff(stack.nodes(counts))
    mesh = fipy.Grid1D(dx=widths)
    u = fipy.CellVariable(mesh=mesh, value=float(stack.initial), hasOld=True)
    conductivity, gain, loss = (fipy.CellVariable(mesh=mesh, value=0.0) for _ in range(3))
    capacity = fipy.CellVariable(mesh=mesh, value=np.repeat(stack.capacity, counts).astype(float))
    terms = fipy.DiffusionTerm(conductivity.harmonicFaceValue) + gain - fipy.ImplicitSourceTerm(loss)
    if stack.flow:
        terms -= fipy.CentralDifferenceConvectionTerm((stack.flow,))
    equation = fipy.TransientTerm(capacity) == terms
    solver = fipy.LinearLUSolver(tolerance=1e-12)
    first, last = np.eye(len(widths))[[0, -1]] / widths

    def linearise(t: float, guess: Array) -> None:
        conductivity.setValue(np.repeat(stack.conductivity, counts) + np.repeat(stack.rise, counts) * guess)
        # The end's value is where the inflow meets conduction across half a cell: a few of Newton's steps.
        link, surface = 2 * conductivity.value[0] / widths[0], guess[0]
        for _ in range(3):
            inflow = stack.inflow(t, surface)
            slope = inflow - stack.inflow(t, surface + 1)
            surface += (inflow - link * (surface - guess[0])) / (link + slope)
        inflow, slope = link * (surface - guess[0]), slope * link / (slope + link)
        gain.setValue(first * (inflow + slope * guess[0]))
        loss.setValue(first * slope + last * stack.flow)

    def solve(times: Array) -> tuple[Array, Array]:
        u.setValue(float(stack.initial))
        moments = np.union1d(times[-1] * np.linspace(0, 1, steps + 1) ** 2, times)
        rate, rows = np.zeros(len(widths)), []
        for start, end in zip(moments[:-1], moments[1:], strict=True):
            before, reach = u.value.copy(), (end - start) / 2
            u.updateOld()
            linearise(start + reach, before + reach * rate)
            equation.solve(var=u, dt=reach, solver=solver)
            rate = (u.value - before) / reach
            u.setValue(before + 2 * reach * rate)
            if end in times:
                rows.append(u.value.copy())
        return mesh.cellCenters.value[0], np.array(rows)

    return solve


def error(stack: Stack, x: Array, values: Array, table: Array) -> float:
    """Against the reference, on a spline in each layer, and as a fraction of the range."""
    span, positions, reference = table[0, 0], table[0, 1:], table[1:, 1:]
    interface, rounding = stack.thickness[0], 1e-9 * stack.thickness[0]
    largest = 0.0
    for side in (-1, 1):
        own, wanted = side * (x - interface) > -rounding, side * (positions - interface) > 0
        spline = CubicSpline(x[own], values[:, own], axis=1)
        largest = max(largest, np.abs(spline(positions[wanted]) - reference[:, wanted]).max())
    return float(largest / span)


def quickest(stack: Stack, table: Array, runs: list[list[tuple[str, Solve]]]) -> tuple[float, str]:
    """`runs` has a list for each mesh, from the cheapest setting on."""
    best = (float("inf"), "no settings meet the target")
    for on_mesh in runs:
        for settings, solve in on_mesh:
            seconds: list[float] = []
            while sum(seconds) < QUICK_SECONDS:
                start = time.perf_counter()
                x, values = solve(table[1:, 0])
                seconds.append(time.perf_counter() - start)
            reached = error(stack, x, values, table)
            if reached <= TARGET:
                best = min(best, (statistics.median(seconds), f"{settings}, error {reached:.1e}"))
            if reached <= TARGET or min(seconds) > best[0]:
                break
    return best


def main() -> None:
    for argument in sys.argv[2:]:
        name, ours = argument.split("=")
        stack, table = STACKS[name], np.loadtxt(Path(sys.argv[1]) / name)
        tolerances = (1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 1e-6)
        by_lines = [[(f"{m}, tolerance {t}", lines(stack, m, t)) for t in tolerances] for m in stack.meshes]
        # A cell-centred mesh has no node at an end or an interface, and needs more cells.
        finer = [(factor * m[0], factor * m[1]) for m in stack.meshes[-1:] for factor in (1, 2, 4)]
        steps = (30, 45, 70, 100, 150, 220)
        by_fipy = [[(f"{m}, {n} steps", crank_nicolson(stack, m, n)) for n in steps] for m in finer]
        for peer, runs in (("SciPy", by_lines), ("FiPy", by_fipy)):
            seconds, settings = quickest(stack, table, runs)
            ratio = seconds / float(ours)
            print(f"{name}, {peer}: {seconds * 1e3:.1f} ms, {ratio:.1f} times slower; {settings}")


if __name__ == "__main__":
    main()
