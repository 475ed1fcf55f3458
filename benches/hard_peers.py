"""Times LSODA and CVODE on the hard problems, each with the quickest of a grid of settings.

`cargo bench` runs this. It passes a folder with the weather and each problem's reference values,
and then this solver's time for each problem as NAME=SECONDS.
"""

import contextlib
import io
import math
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import odeint
from scipy.interpolate import CubicSpline
from sksundae.cvode import CVODE

Array = NDArray[np.float64]

TARGET = 1e-4
MOST_STEPS = 10**8
# A run that is quicker than this is repeated, for a steadier time.
QUICK_SECONDS = 0.5


@dataclass
class System:
    """The same finite volumes: u' = A u + drives + source(u), without the nodes of fixed ends."""

    x: Array
    bands: Array
    initial: Array
    left: Callable[[float], float]
    right: Callable[[float], float]
    source: Callable[[Array], Array] | None = None
    slope: Callable[[Array], Array] | None = None
    # Zero leaves it to the peer.
    first_step: float = 0.0

    def __post_init__(self) -> None:
        self.upper, self.diagonal, self.lower = self.bands[0, 1:], self.bands[1], self.bands[2, :-1]

    def rates(self, u: Array, t: float) -> Array:
        rates: Array = self.diagonal * u
        rates[:-1] += self.upper * u[1:]
        rates[1:] += self.lower * u[:-1]
        rates[0] += self.left(t)
        rates[-1] += self.right(t)
        if self.source:
            rates += self.source(u)
        return rates

    def jacobian(self, u: Array, _: float) -> Array:
        if not self.slope:
            return self.bands
        bands = self.bands.copy()
        bands[1] += self.slope(u)
        return bands


def assemble(x: Array, conductivity: Array | float, capacity: Array | float) -> tuple[Array, Array]:
    """The bands of a sealed stack, and each node's mass."""
    link = conductivity / np.diff(x)
    half = capacity * np.diff(x) / 2
    mass = np.append(half, 0) + np.append(0, half)
    diagonal = -(np.append(link, 0) + np.append(0, link)) / mass
    return np.array([np.append(0, link / mass[:-1]), diagonal, np.append(link / mass[1:], 0)]), mass


def graded(length: float, intervals: int, stretch: float) -> Array:
    """Nodes whose spacing grows exponentially from the left end."""
    return np.asarray(length * np.expm1(stretch * np.linspace(0, 1, intervals + 1)) / np.expm1(stretch))


def driven_on_the_left(x: Array, diffusivity: float, value: Callable[[float], float]) -> System:
    bands, _ = assemble(x, diffusivity, 1.0)
    pull = float(bands[2, 0])
    return System(x[1:], bands[:, 1:].copy(), np.zeros(len(x) - 1), lambda t: pull * value(t), lambda _: 0.0)


def far_front(intervals: int, _: float) -> System:
    def front(x: Array | float, t: float) -> Array:
        return np.asarray((1 + np.exp((x - 10) / 6**0.5 - 5 * t / 6)) ** -2.0)

    x = np.linspace(0, 150, intervals + 1)
    bands, _mass = assemble(x, 1.0, 1.0)
    pull = float(bands[2, 0])
    return System(
        x[1:-1],
        bands[:, 1:-1].copy(),
        front(x[1:-1], 0),
        lambda t: pull * float(front(0, t)),
        lambda t: pull * float(front(150, t)),
        lambda u: u * (1 - u),
        lambda u: 1 - 2 * u,
    )


def stiff_sink(intervals: int, stretch: float) -> System:
    system = driven_on_the_left(graded(1, intervals, stretch), 1.0, lambda _: 1.0)
    system.source, system.slope = lambda u: -1e6 * u * u, lambda u: -2e6 * u
    return system


def thin_front(intervals: int, stretch: float) -> System:
    return driven_on_the_left(graded(1, intervals, stretch), 1e-9, lambda _: 1.0)


def decades(intervals: int, stretch: float) -> System:
    def surface(t: float) -> float:
        return 12 * math.sin(math.tau * t / 365) + 5 * math.sin(math.tau * t)

    system = driven_on_the_left(graded(20, intervals, stretch), 0.05, surface)
    # Nothing changes at time 0, so LSODA would start with a step of many days, and give up.
    system.first_step = 1e-4
    return system


def wall(intervals: int, stretch: float) -> System:
    """`intervals` are those of the brick, and the other two layers have fewer."""
    weather = np.loadtxt(Path(sys.argv[1]) / "weather").tolist() + [0.0] * 24
    counts = [intervals, intervals // 6, intervals // 4]
    inner = [np.linspace(0.105, 0.155, counts[1] + 1)[1:], np.linspace(0.155, 0.255, counts[2] + 1)[1:]]
    x = np.concatenate([graded(0.105, intervals, stretch), *inner])
    bands, mass = assemble(x, np.repeat([0.84, 0.04, 1.63], counts), np.repeat([1.36e6, 42e3, 2.3e6], counts))
    outside, inside = float(25 / mass[0]), float(8 / mass[-1])
    bands[1, 0] -= outside
    bands[1, -1] -= inside

    def outdoors(t: float) -> float:
        hour, part = divmod(t / 3600, 1)
        return float(outside * (weather[int(hour)] * (1 - part) + weather[int(hour) + 1] * part))

    return System(x, bands, np.full(len(x), 20.0), outdoors, lambda _: inside * 20)


@dataclass
class Grid:
    """Meshes as intervals and stretch; relative tolerances from the loosest; the absolute one over that."""

    build: Callable[[int, float], System]
    meshes: list[tuple[int, float]]
    tolerances: list[float]
    absolute: float


GRIDS = {
    "far_front": Grid(far_front, [(9000, 0), (10000, 0), (12000, 0)], [1e-5, 3e-6, 1e-6, 1e-7], 1e-6),
    "stiff_sink": Grid(
        stiff_sink, [(n, s) for n in (60, 80, 100, 150) for s in (6, 8, 10)], [1e-2, 1e-3, 1e-4, 1e-5], 1
    ),
    "thin_front": Grid(
        thin_front, [(n, s) for n in (250, 300, 400) for s in (11, 12, 13)], [1e-4, 3e-5, 1e-5, 1e-6], 1
    ),
    "decades": Grid(decades, [(200, 4), (240, 5)], [1e-3, 3e-4, 1e-4, 3e-5], 1),
    "wall": Grid(wall, [(24, 1.5), (36, 1.5)], [1e-5, 3e-6, 1e-6], 1),
}


def lsoda(system: System, times: Array, relative: float, absolute: float) -> Array:
    options = {"ml": 1, "mu": 1, "rtol": relative, "atol": absolute, "mxstep": MOST_STEPS}
    options["h0"] = system.first_step
    return np.asarray(odeint(system.rates, system.initial, times, Dfun=system.jacobian, **options))


def cvode(system: System, times: Array, relative: float, absolute: float) -> Array:
    def rates(t: float, u: Array, out: Array) -> None:
        out[:] = system.rates(u, t)

    band = {"linsolver": "band", "lband": 1, "uband": 1, "first_step": system.first_step}
    solver = CVODE(rates, rtol=relative, atol=absolute, max_num_steps=MOST_STEPS, **band)
    solver.init_step(0.0, system.initial)
    # It prints its failures, which are only settings that miss the target.
    with contextlib.redirect_stdout(io.StringIO()):
        return np.array([system.initial] + [solver.step(moment).y for moment in times[1:]])


Peer = Callable[[System, Array, float, float], Array]


def timed(peer: Peer, system: System, times: Array, relative: float, absolute: float) -> tuple[float, Array]:
    """The median time of the solve alone, and its result."""
    seconds: list[float] = []
    while sum(seconds) < QUICK_SECONDS:
        start = time.perf_counter()
        solution = peer(system, times, relative, absolute)
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), solution


def quickest(peer: Peer, grid: Grid, table: Array) -> tuple[float, str]:
    """The time and the settings of the quickest run that meets the target."""
    span, positions, times, reference = table[0, 0], table[0, 1:], np.append(0, table[1:, 0]), table[1:, 1:]
    best = (float("inf"), "no settings meet the target")
    for intervals, stretch in grid.meshes:
        system = grid.build(intervals, stretch)
        covered = (system.x[0] <= positions) & (positions <= system.x[-1])
        for tolerance in grid.tolerances:
            seconds, solution = timed(peer, system, times, tolerance, grid.absolute * tolerance)
            values = CubicSpline(system.x, solution[1:], axis=1)(positions[covered])
            error = np.abs(values - reference[:, covered]).max() / span
            if error <= TARGET:
                settings = f"{intervals} intervals, stretch {stretch}, tolerance {tolerance:.0e}"
                best = min(best, (seconds, f"{settings}, error {error:.1e}"))
            # A tighter tolerance would only be slower.
            if error <= TARGET or seconds > best[0]:
                break
    return best


def main() -> None:
    ratios = []
    for argument in sys.argv[2:]:
        name, ours = argument.split("=")
        table = np.loadtxt(Path(sys.argv[1]) / name)
        least = float("inf")
        for peer in (lsoda, cvode):
            seconds, settings = quickest(peer, GRIDS[name], table)
            ratio = seconds / float(ours)
            print(f"{name}, {peer.__name__}: {seconds * 1e3:.1f} ms, {ratio:.1f} times slower; {settings}")
            least = min(least, ratio)
        ratios.append(least)
    print(f"against the quicker peer, in the geometric mean: {statistics.geometric_mean(ratios):.1f} times")


if __name__ == "__main__":
    main()
