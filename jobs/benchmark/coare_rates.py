"""COARE 3.6 with no cool skin on the same records, through libshearwater and through a peer.

Usage: coare_rates.py LIBSHEARWATER pycoare|aerobulk-python

Prints both rates as JSON, and fails if the friction velocities differ. A peer runs its default number of iterations,
on blocks that fit in cache, which is faster than on all the records at once.
"""

import ctypes
import json
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
RECORDS, BLOCK, OUR_PASSES = 200_000, 10_000, 20
HEIGHT, PRESSURE, LATITUDE = 10.0, 101300.0, 54.0


class Records(NamedTuple):
    wind: Floats
    air: Floats
    sea: Floats
    humidity: Floats


class Column(ctypes.Structure):
    _fields_ = (("quantity", ctypes.c_char_p), ("height", ctypes.c_double), ("values", ctypes.c_void_p))


def make_records() -> Records:
    """Winds as in the North Sea, in stable and unstable air."""
    random = np.random.default_rng(1)
    sea = random.uniform(278, 293, RECORDS)
    wind = np.clip(9 * random.weibull(2.2, RECORDS), 1, 30)
    return Records(
        wind, sea + np.clip(random.normal(-0.7, 1.8, RECORDS), -4.5, 6), sea, random.uniform(0.6, 0.98, RECORDS)
    )


def with_shearwater(path: str, records: Records) -> tuple[float, Floats, Floats]:
    """Seconds for one pass, u* and 1/L."""
    library = ctypes.CDLL(path)
    library.shearwater_recipe_new.restype = ctypes.c_void_p
    recipe, message = ctypes.c_void_p(library.shearwater_recipe_new()), ctypes.create_string_buffer(1024)
    for key, text in (("stability", "coare36"), ("latitude", str(LATITUDE))):
        if library.shearwater_recipe_set(recipe, key.encode(), text.encode(), message):
            sys.exit(message.value.decode())
    pressure, friction, inverse_length = np.full(RECORDS, PRESSURE), np.zeros(RECORDS), np.zeros(RECORDS)
    inputs = (Column * 5)(
        Column(b"wind_speed", HEIGHT, records.wind.ctypes.data),
        Column(b"air_temperature", HEIGHT, records.air.ctypes.data),
        Column(b"relative_humidity", HEIGHT, records.humidity.ctypes.data),
        Column(b"sea_temperature", 0, records.sea.ctypes.data),
        Column(b"pressure", 0, pressure.ctypes.data),
    )
    outputs = (Column * 2)(
        Column(b"friction_velocity", 0, friction.ctypes.data),
        Column(b"inverse_obukhov_length", 0, inverse_length.ctypes.data),
    )
    size = ctypes.c_size_t
    start = time.perf_counter()
    for _ in range(OUR_PASSES):
        if library.shearwater_solve(recipe, size(RECORDS), inputs, size(5), outputs, size(2), None, message):
            sys.exit(message.value.decode())
    seconds = (time.perf_counter() - start) / OUR_PASSES
    library.shearwater_recipe_free(recipe)
    return seconds, friction, inverse_length


def with_pycoare(records: Records) -> tuple[float, Floats]:
    from pycoare import coare_36

    air, sea, humidity = records.air - 273.15, records.sea - 273.15, 100 * records.humidity
    start = time.perf_counter()
    result = coare_36(
        records.wind, air, humidity, HEIGHT, HEIGHT, HEIGHT, ts=sea, p=PRESSURE / 100, lat=LATITUDE, jcool=0
    )
    return time.perf_counter() - start, result.velocities.usr


def with_aerobulk(records: Records) -> tuple[float, Floats]:
    from aerobulk.flux import noskin_np

    wind, air, sea, humidity = records
    vapour = humidity * 613.7 * np.exp(17.502 * (air - 273.15) / (air - 32.18))
    specific = 0.622 * vapour / (PRESSURE - 0.378 * vapour)
    northward, pressure = np.zeros_like(wind), np.full_like(wind, PRESSURE)
    start = time.perf_counter()
    _, heat, stress, _, evaporation = noskin_np(
        sea, air, specific, wind, northward, pressure, "coare3p6", HEIGHT, HEIGHT, 6, False
    )
    seconds = time.perf_counter() - start
    # It returns fluxes, positive downward. Its stress is rho u*^2 U/S, where S is the wind with the gusts.
    density = PRESSURE / (287.05 * air * (1 + 0.61 * specific))
    buoyancy = -9.81 * (heat / (1005 * air) + 0.61 * evaporation) / density
    gusty = np.hypot(wind, 1.2 * np.cbrt(600 * np.maximum(buoyancy, 0)))
    return seconds, np.sqrt(stress / density * gusty / wind)


# Each with the relative difference in u* that 99 % of records must keep within. AeroBulk has its own thermodynamics.
PEERS: dict[str, tuple[Callable[[Records], tuple[float, Floats]], float]] = {
    "pycoare": (with_pycoare, 0.005),
    "aerobulk-python": (with_aerobulk, 0.02),
}


def main() -> None:
    peer, tolerance = PEERS[sys.argv[2]]
    records = make_records()
    blocks = [Records(*(column[first : first + BLOCK] for column in records)) for first in range(0, RECORDS, BLOCK)]
    peer(blocks[0])
    our_seconds, ours, inverse_length = with_shearwater(sys.argv[1], records)
    seconds, answers = zip(*map(peer, blocks), strict=True)
    # Shearwater holds 10/L within its stability limits, and the peers do not.
    inside = (10 * inverse_length > -9.99) & (10 * inverse_length < 1.99)
    difference = float(np.percentile(np.abs(np.concatenate(answers) / ours - 1)[inside], 99))
    if not (difference <= tolerance and inside.mean() > 0.9):
        sys.exit(f"u* differs by {difference:.2%}, with {inside.mean():.0%} of the records inside the limits")
    rates = {"our_rate": RECORDS / our_seconds, "peer_rate": RECORDS / sum(seconds)}
    print(json.dumps({**rates, "difference": difference}))


if __name__ == "__main__":
    main()
