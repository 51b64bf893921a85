"""The peer: the default recipe's atlas at 100 and 150 m from ERA5 files, in xarray and Numba.

Usage: numba_atlas.py OUT.nc FILE.nc...

It is written to be fast: one compiled pass over each file, a secant solve, no temporary arrays, and one process for
each core it may use, so that reading is parallel too. It prints its seconds as JSON, leaving out imports and
compilation. The formulas are those of docs/methods.md, and the variables those of docs/results.md.
"""

import functools
import json
import math
import multiprocessing
import os
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
import xarray as xr
from numpy.typing import NDArray
from scipy.special import gammaln

Floats = NDArray[np.float64]
Pair = tuple[float, float]  # at the two heights
Function = TypeVar("Function", bound=Callable[..., Any])

NAMES = ("u10", "v10", "u100", "v100", "t2m", "d2m", "sst", "sp")
HEIGHTS = (100.0, 150.0)
CLASS_EDGES = (-1.0, -0.05, -0.01, 0.01, 0.05, 1.0)
CLASSES, SECTORS, BINS, BIN_WIDTH = 7, 12, 80, 0.5
KAPPA, GRAVITY, CP, RD, VISCOSITY, Z0, LAPSE = 0.4, 9.81, 1005.0, 287.05, 1.5e-5, 2e-4, 0.0065
WIND_HEIGHT, AIR_HEIGHT, CALM, LOWEST, HIGHEST = 10.0, 2.0, 0.5, -10.0, 2.0
CELLS_AT_ONCE = 16  # one cache line of each input, and few enough sums to stay in cache

# The sums kept for each class and each sector. WIND and POWER have one entry for each height.
COUNT, WIND, POWER, CUBE = 0, 1, 3, 5
PAIRS, PREDICTED, OBSERVED, PREDICTED2, OBSERVED2, ERROR2, ABSOLUTE = range(7, 14)
RATIOS, RATIO, RATIO2, INVERSE, INVERSE2, SUMS = range(14, 20)


class Totals(NamedTuple):
    sums: Floats  # cell, class then sector, sum
    classes: NDArray[np.int32]  # cell, sector, class
    histogram: NDArray[np.int32]  # cell, sector, height, bin
    flags: NDArray[np.int32]  # cell, then rejected, calm, limited


def compiled(function: Function) -> Function:
    """Fast math, but for the assumption that no value is NaN, which marks land; and no counting of references."""
    flags = {"nsz", "arcp", "contract", "afn", "reassoc"}
    return cast(
        Function, numba.njit(fastmath=flags, error_model="numpy", cache=True, _nrt=False, forceinline=True)(function)
    )


@compiled
def psi_stable(zeta: float) -> float:
    return -(0.7 * zeta + 0.75 * ((zeta - 5 / 0.35) * math.exp(-0.35 * zeta) + 5 / 0.35))


@compiled
def psi_momentum(zeta: float) -> float:
    if zeta >= 0:
        return psi_stable(zeta)
    x2 = math.sqrt(1 - 16 * zeta)
    x = math.sqrt(x2)
    return math.log((1 + x) * (1 + x) * (1 + x2) / 8) - 2 * math.atan(x) + math.pi / 2


@compiled
def psi_heat(zeta: float) -> float:
    return psi_stable(zeta) if zeta >= 0 else 2 * math.log((1 + math.sqrt(1 - 16 * zeta)) / 2)


@compiled
def saturation_humidity(temperature: float, pressure: float) -> float:
    vapour = 611.2 * math.exp(17.67 * (temperature - 273.15) / (temperature - 29.65))
    return 0.622 * vapour / (pressure - 0.378 * vapour)


@compiled
def profile(height: float, stability: float) -> float:
    return math.log(height / Z0) - psi_momentum(stability * height / 10)


@compiled
def density(height: float, air: float, humidity: float, pressure: float) -> float:
    gas, aloft = RD * (1 + 0.61 * humidity), air - LAPSE * (height - AIR_HEIGHT)
    return pressure * math.exp(-GRAVITY * height / (gas * (aloft + LAPSE * height / 2))) / (gas * aloft)


@compiled
def implied_stability(momentum: float, heat: float, speed: float, warmth: float, moisture: float) -> float:
    """10/L from the fluxes under these two psi. `warmth` and `moisture` are the air-sea buoyancy differences."""
    friction = KAPPA * speed / (math.log(WIND_HEIGHT / Z0) - momentum)
    smooth = VISCOSITY / friction
    heat_part = warmth / (math.log(AIR_HEIGHT / (1.4e-5 + 0.40 * smooth)) - heat)
    moisture_part = moisture / (math.log(AIR_HEIGHT / (1.3e-4 + 0.62 * smooth)) - heat)
    return 10 * KAPPA * KAPPA * (heat_part + moisture_part) / (friction * friction)


@compiled
def solve(speed: float, warmth: float, moisture: float) -> float:
    """10/L, by secant steps from neutral, to the accuracy that Shearwater promises."""
    last, last_residual = 0.0, implied_stability(0.0, 0.0, speed, warmth, moisture)
    low, high = (0.0, HIGHEST) if last_residual > 0 else (LOWEST, 0.0)
    guess = min(max(last_residual, low), high)
    for _ in range(30):
        momentum, heat = psi_momentum(guess * WIND_HEIGHT / 10), psi_heat(guess * AIR_HEIGHT / 10)
        residual = implied_stability(momentum, heat, speed, warmth, moisture) - guess
        if residual > 0:
            low = guess
        else:
            high = guess
        if residual == last_residual or low == high:
            break
        proposal = guess - residual * (guess - last) / (residual - last_residual)
        if not low <= proposal <= high:
            proposal = high if high == HIGHEST else low if low == LOWEST else (low + high) / 2
        last, last_residual, guess = guess, residual, proposal
        if abs(guess - last) <= 2e-3 * abs(guess) + 1e-5:
            break
    return guess


@compiled
def add(sums: Floats, cell: int, group: int, winds: Pair, densities: Pair, observed: float, calm: bool) -> None:
    into = sums[cell, group]
    into[COUNT] += 1
    for level in range(2):
        cube = winds[level] * winds[level] * winds[level]
        into[WIND + level] += winds[level]
        into[CUBE + level] += cube
        into[POWER + level] += 0.5 * densities[level] * cube
    if math.isnan(observed):
        return
    predicted = winds[0]
    into[PAIRS] += 1
    into[PREDICTED] += predicted
    into[OBSERVED] += observed
    into[PREDICTED2] += predicted * predicted
    into[OBSERVED2] += observed * observed
    into[ERROR2] += (predicted - observed) ** 2
    into[ABSOLUTE] += abs(predicted - observed)
    if not calm and min(predicted, observed) >= CALM:
        ratio, inverse = predicted / observed, observed / predicted
        into[RATIOS] += 1
        into[RATIO] += ratio
        into[RATIO2] += ratio * ratio
        into[INVERSE] += inverse
        into[INVERSE2] += inverse * inverse


@compiled
def accumulate(fields: tuple[NDArray[np.float32], ...], totals: Totals) -> None:
    u10, v10, u100, v100, t2m, d2m, sst, sp = fields
    sums, classes, histogram, flags = totals
    steps, cells = u10.shape
    for first in range(0, cells, CELLS_AT_ONCE):
        for step in range(steps):
            for cell in range(first, min(first + CELLS_AT_ONCE, cells)):
                east, north, air, sea = u10[step, cell], v10[step, cell], t2m[step, cell], sst[step, cell]
                if math.isnan(east + north + air + sea + d2m[step, cell]):
                    flags[cell, 0] += 1
                    continue
                pressure = 101325.0 if math.isnan(sp[step, cell]) else sp[step, cell]
                speed = math.sqrt(east * east + north * north)
                humidity = saturation_humidity(d2m[step, cell], pressure)
                calm, stability = speed < CALM, 0.0
                if not calm:
                    theta = air + GRAVITY / CP * AIR_HEIGHT
                    scale = GRAVITY / (theta * (1 + 0.61 * humidity))
                    moisture = 0.61 * theta * (humidity - 0.98 * saturation_humidity(sea, pressure))
                    stability = solve(speed, scale * (theta - sea), scale * moisture)
                flags[cell, 1] += calm
                flags[cell, 2] += stability <= LOWEST or stability >= HIGHEST
                sector = int((math.degrees(math.atan2(east, north)) + 180) * SECTORS / 360 + 0.5) % SECTORS
                factor = speed / profile(WIND_HEIGHT, stability)
                winds = factor * profile(HEIGHTS[0], stability), factor * profile(HEIGHTS[1], stability)
                densities = density(HEIGHTS[0], air, humidity, pressure), density(HEIGHTS[1], air, humidity, pressure)
                for level in range(2):
                    histogram[cell, sector, level, min(int(winds[level] / BIN_WIDTH), BINS - 1)] += 1
                observed = math.sqrt(u100[step, cell] ** 2 + v100[step, cell] ** 2)
                add(sums, cell, CLASSES + sector, winds, densities, observed, calm)
                if not calm:
                    kind = 0
                    for edge in CLASS_EDGES:
                        kind += stability >= edge
                    classes[cell, sector, kind] += 1
                    add(sums, cell, kind, winds, densities, observed, calm)


def empty_totals(cells: int) -> Totals:
    return Totals(
        np.zeros((cells, CLASSES + SECTORS, SUMS)),
        np.zeros((cells, SECTORS, CLASSES), np.int32),
        np.zeros((cells, SECTORS, len(HEIGHTS), BINS), np.int32),
        np.zeros((cells, 3), np.int32),
    )


def read_and_accumulate(paths: list[str]) -> Totals:
    totals = None
    for path in paths:
        # The fill is NaN already, so decoding would only copy.
        with xr.open_dataset(path, engine="netcdf4", decode_cf=False) as data:
            fields = tuple(data[name].values.reshape(data[name].shape[0], -1) for name in NAMES)
        totals = totals or empty_totals(fields[0].shape[1])
        accumulate(fields, totals)
    assert totals
    return totals


def weibull(sums: Floats, histogram: NDArray[Any]) -> tuple[Floats, Floats]:
    """The European Wind Atlas's fit, which keeps the mean cube and the share of speeds above the mean."""
    count = sums[..., COUNT, None]
    mean, cube = sums[..., WIND : WIND + 2] / count, sums[..., CUBE : CUBE + 2] / count
    position = np.nan_to_num(mean / BIN_WIDTH)
    index = np.minimum(position.astype(int), BINS - 1)[..., None]
    through, inside = (np.take_along_axis(counts, index, -1)[..., 0] for counts in (histogram.cumsum(-1), histogram))
    target = np.log(-np.log(1 - (through - inside * (1 - position % 1)) / count))
    skew = np.log(mean) - np.log(cube) / 3
    low, high = np.full_like(mean, 0.5), np.full_like(mean, 20.0)
    for _ in range(16):
        k = (low + high) / 2
        below = k * (skew + gammaln(1 + 3 / k) / 3) > target
        low, high = np.where(below, k, low), np.where(below, high, k)
    return np.cbrt(cube / np.exp(gammaln(1 + 3 / k))), np.where(np.isnan(mean), np.nan, k)


def scores(sums: Floats) -> dict[str, Floats]:
    mean = {name: sums[..., name] / sums[..., PAIRS] for name in range(PREDICTED, ABSOLUTE + 1)}
    product = (mean[PREDICTED2] + mean[OBSERVED2] - mean[ERROR2]) / 2
    variances = (mean[PREDICTED2] - mean[PREDICTED] ** 2) * (mean[OBSERVED2] - mean[OBSERVED] ** 2)
    values = {
        "pair_count": sums[..., PAIRS],
        "observed_mean": mean[OBSERVED],
        "bias": mean[PREDICTED] - mean[OBSERVED],
        "rmse": np.sqrt(mean[ERROR2]),
        "mae": mean[ABSOLUTE],
        "correlation": (product - mean[PREDICTED] * mean[OBSERVED]) / np.sqrt(variances),
        "ratio_count": sums[..., RATIOS],
    }
    for name, first in (("ratio", RATIO), ("inverse_ratio", INVERSE)):
        values[f"{name}_mean"] = sums[..., first] / sums[..., RATIOS]
        values[f"{name}_std"] = np.sqrt(sums[..., first + 1] / sums[..., RATIOS] - values[f"{name}_mean"] ** 2)
    values["inverse_ratio_standard_error"] = values["inverse_ratio_std"] / np.sqrt(sums[..., RATIOS])
    return values


def climatology(totals: Totals, grid: xr.Dataset) -> xr.Dataset:
    result = xr.Dataset(coords={"height": list(HEIGHTS), "latitude": grid.latitude, "longitude": grid.longitude})

    def put(name: str, dimensions: tuple[str, ...], values: NDArray[Any]) -> None:
        shaped = values.reshape(grid.latitude.size, grid.longitude.size, *values.shape[1:]).astype(np.float32)
        result[name] = (("latitude", "longitude", *dimensions), shaped)

    by_class, by_sector = totals.sums[:, :CLASSES], totals.sums[:, CLASSES:]
    overall = by_sector.sum(1)
    for suffix, group, sums in (
        ("", (), overall),
        ("_by_class", ("class",), by_class),
        ("_by_sector", ("sector",), by_sector),
    ):
        put(f"record_count{suffix}", group, sums[..., COUNT])
        for name, first in (("wind_speed_mean", WIND), ("power_density", POWER)):
            put(f"{name}{suffix}", (*group, "height"), sums[..., first : first + 2] / sums[..., COUNT, None])
        for name, values in scores(sums).items():
            put(f"{name}{suffix}", group, values)
    for suffix, group, sums, histogram, classes in (
        ("", (), overall, totals.histogram.sum(1), totals.classes.sum(1)),
        ("_by_sector", ("sector",), by_sector, totals.histogram, totals.classes),
    ):
        for name, values in zip(("weibull_a", "weibull_k"), weibull(sums, histogram), strict=True):
            put(f"{name}{suffix}", (*group, "height"), values)
        put(f"class_frequency{suffix}", (*group, "class"), classes / classes.sum(-1, keepdims=True))
    put("sector_frequency", ("sector",), by_sector[..., COUNT] / overall[:, COUNT, None])
    for column, name in enumerate(("rejected_count", "calm_count", "limited_count")):
        put(name, (), totals.flags[:, column])
    return result


def main() -> None:
    output, *paths = sys.argv[1:]
    accumulate(tuple(np.full((1, 1), np.nan, np.float32) for _ in NAMES), empty_totals(1))
    grid = xr.open_dataset(paths[0], engine="netcdf4")[["latitude", "longitude"]].load()
    grid.close()
    workers = min(len(os.sched_getaffinity(0)), len(paths))

    start = time.perf_counter()
    if workers == 1:
        totals = read_and_accumulate(paths)
    else:
        with multiprocessing.get_context("fork").Pool(workers) as pool:
            parts = pool.map(read_and_accumulate, [paths[i::workers] for i in range(workers)])
        totals = Totals(*(functools.reduce(np.add, arrays) for arrays in zip(*parts, strict=True)))
    with np.errstate(all="ignore"):
        climatology(totals, grid).to_netcdf(output, engine="netcdf4")
    print(json.dumps({"seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main()
