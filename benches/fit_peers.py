"""Fits the barrier with lmfit around a SciPy method of lines.

Arguments: the data, this solver's time, and its D and K, each followed by its standard error.
The peer gets the quickest of a grid of settings that finds both to a fiftieth of a standard error.
"""

import itertools
import sys
import time
import warnings
from dataclasses import dataclass

import lmfit
import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

Vector = NDArray[np.float64]

SUBSTRATE, BARRIER = 2e-4, 5e-5
SUBSTRATE_DIFFUSIVITY = 1e-10
UPSTREAM = 1e9
# As in tests/cases/fit/barrier.toml.
AGREEMENT = 0.02


@dataclass(frozen=True)
class Settings:
    method: str
    cells: int
    tolerance: float


def outflow(times: Vector, diffusivity: float, partition: float, settings: Settings) -> Vector:
    """Cell-centred finite volumes in u / UPSTREAM, times the partition in the barrier."""
    counts = [settings.cells // 4, settings.cells]
    widths = np.repeat([SUBSTRATE / counts[0], BARRIER / counts[1]], counts)
    capacities = widths * np.repeat([1, 1 / partition], counts)
    halves = widths / 2 / np.repeat([SUBSTRATE_DIFFUSIVITY, diffusivity / partition], counts)
    links = 1 / (np.append(halves, 0) + np.append(0, halves))
    inner = links[1:-1]
    matrix = (np.diag(inner, 1) + np.diag(inner, -1) - np.diag(links[:-1] + links[1:])) / capacities[:, None]
    drive = np.zeros(len(widths))
    drive[0] = links[0] / capacities[0]
    solution = solve_ivp(
        lambda _, u: matrix @ u + drive,
        (0, times[-1]),
        np.zeros(len(widths)),
        method=settings.method,
        t_eval=times,
        jac=(lambda _, u: matrix) if settings.method == "LSODA" else matrix,
        rtol=settings.tolerance,
        atol=settings.tolerance / 100,
    )
    return np.asarray(UPSTREAM * links[-1] * solution.y[-1])


def fitted(times: Vector, fluxes: Vector, settings: Settings, with_intervals: bool) -> tuple[float, Vector]:
    """The seconds taken, and D and K. They are fitted by their logarithms, from one start."""

    def residuals(values: lmfit.Parameters) -> Vector:
        return outflow(times, 10 ** values["D"].value, 10 ** values["K"].value, settings) - fluxes

    start = time.perf_counter()
    values = lmfit.Parameters()
    values.add("D", value=-10, min=-15, max=-8)
    values.add("K", value=0, min=-2, max=2)
    minimizer = lmfit.Minimizer(residuals, values)
    # The differences must be wide enough to span the integrator's noise.
    result = minimizer.leastsq(epsfcn=settings.tolerance, xtol=1e-5, ftol=1e-5)
    if with_intervals:
        lmfit.conf_interval(minimizer, result, sigmas=[0.95])
    return time.perf_counter() - start, np.array([10 ** result.params[name].value for name in "DK"])


def main() -> None:
    warnings.simplefilter("ignore")
    times, fluxes = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1).T
    ours = float(sys.argv[2])
    expected, standard_errors = np.array(sys.argv[3:], dtype=float).reshape(2, 2).T
    good = []
    for choice in itertools.product(["LSODA", "BDF"], [32, 48, 64, 96], [1e-4, 1e-5, 1e-6]):
        seconds, found = fitted(times, fluxes, Settings(*choice), with_intervals=False)
        if np.all(np.abs(found - expected) <= AGREEMENT * standard_errors):
            good.append((seconds, Settings(*choice)))
    _, settings = min(good, key=lambda pair: pair[0])
    for with_intervals, what in [(False, "the estimates alone"), (True, "with profile intervals")]:
        seconds = float(np.median([fitted(times, fluxes, settings, with_intervals)[0] for _ in range(3)]))
        print(f"lmfit, {settings}, {what}: {seconds:.2f} s, {seconds / ours:.0f} times slower")


if __name__ == "__main__":
    main()
