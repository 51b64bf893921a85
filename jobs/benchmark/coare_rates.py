"""A bulk scheme on the same records, through libshearwater and through a peer.

Usage: coare_rates.py LIBSHEARWATER pycoare|aerobulk-python [coare36|cool_skin|ecmwf|ncar]

The default is coare36, with no cool skin, which is all that pycoare is run with.

Prints both rates in CPU time as JSON, and fails if the friction velocities differ. A peer runs its default number
of iterations, on blocks that fit in cache, which is faster than on all the records at once.
"""

import ctypes
import json
import sys
import time
from functools import partial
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
    shortwave: Floats
    longwave: Floats


class Scheme(NamedTuple):
    settings: dict[str, str]
    aerobulk_name: str
    gust_factor: float
    gust_depth: float


SCHEMES = {
    "coare36": Scheme({"stability": "coare36"}, "coare3p6", 1.2, 600),
    "cool_skin": Scheme({"stability": "coare36", "cool_skin": "true"}, "coare3p6", 1.2, 600),
    "ecmwf": Scheme({"stability": "ecmwf"}, "ecmwf", 1, 1000),
    "ncar": Scheme({"stability": "ncar"}, "ncar", 0, 0),
}


class Column(ctypes.Structure):
    _fields_ = (("quantity", ctypes.c_char_p), ("height", ctypes.c_double), ("values", ctypes.c_void_p))


def make_records() -> Records:
    """Winds as in the North Sea, in stable and unstable air, by day and night."""
    random = np.random.default_rng(1)
    sea = random.uniform(278, 293, RECORDS)
    wind = np.clip(9 * random.weibull(2.2, RECORDS), 1, 30)
    air, humidity = sea + np.clip(random.normal(-0.7, 1.8, RECORDS), -4.5, 6), random.uniform(0.6, 0.98, RECORDS)
    shortwave, longwave = np.maximum(random.uniform(-600, 600, RECORDS), 0), random.uniform(270, 370, RECORDS)
    return Records(wind, air, sea, humidity, shortwave, longwave)


def with_shearwater(path: str, scheme: Scheme, records: Records) -> tuple[float, Floats, Floats]:
    """Seconds for one pass, u* and 1/L."""
    library = ctypes.CDLL(path)
    library.shearwater_recipe_new.restype = ctypes.c_void_p
    recipe, message = ctypes.c_void_p(library.shearwater_recipe_new()), ctypes.create_string_buffer(1024)
    for key, text in (*scheme.settings.items(), ("latitude", str(LATITUDE))):
        if library.shearwater_recipe_set(recipe, key.encode(), text.encode(), message):
            sys.exit(message.value.decode())
    pressure, friction, inverse_length = np.full(RECORDS, PRESSURE), np.zeros(RECORDS), np.zeros(RECORDS)
    inputs = (Column * 7)(
        Column(b"wind_speed", HEIGHT, records.wind.ctypes.data),
        Column(b"air_temperature", HEIGHT, records.air.ctypes.data),
        Column(b"relative_humidity", HEIGHT, records.humidity.ctypes.data),
        Column(b"sea_temperature", 0, records.sea.ctypes.data),
        Column(b"pressure", 0, pressure.ctypes.data),
        Column(b"shortwave_down", 0, records.shortwave.ctypes.data),
        Column(b"longwave_down", 0, records.longwave.ctypes.data),
    )
    outputs = (Column * 2)(
        Column(b"friction_velocity", 0, friction.ctypes.data),
        Column(b"inverse_obukhov_length", 0, inverse_length.ctypes.data),
    )
    size = ctypes.c_size_t
    start = time.process_time()
    for _ in range(OUR_PASSES):
        if library.shearwater_solve(recipe, size(RECORDS), inputs, size(7), outputs, size(2), None, message):
            sys.exit(message.value.decode())
    seconds = (time.process_time() - start) / OUR_PASSES
    library.shearwater_recipe_free(recipe)
    return seconds, friction, inverse_length


def with_pycoare(records: Records) -> tuple[float, Floats]:
    from pycoare import coare_36

    air, sea, humidity = records.air - 273.15, records.sea - 273.15, 100 * records.humidity
    start = time.process_time()
    result = coare_36(
        records.wind, air, humidity, HEIGHT, HEIGHT, HEIGHT, ts=sea, p=PRESSURE / 100, lat=LATITUDE, jcool=0
    )
    return time.process_time() - start, result.velocities.usr


def with_aerobulk(scheme: Scheme, records: Records) -> tuple[float, Floats]:
    from aerobulk.flux import noskin_np, skin_np

    wind, air, sea, humidity, shortwave, longwave = records
    vapour = humidity * 613.7 * np.exp(17.502 * (air - 273.15) / (air - 32.18))
    specific = 0.622 * vapour / (PRESSURE - 0.378 * vapour)
    northward, pressure = np.zeros_like(wind), np.full_like(wind, PRESSURE)
    weather, options = (sea, air, specific, wind, northward, pressure), (scheme.aerobulk_name, HEIGHT, HEIGHT, 6, False)
    start = time.process_time()
    if "cool_skin" in scheme.settings:  # AeroBulk adds its warm layer, which cannot be left off
        _, heat, stress, _, _, evaporation = skin_np(*weather, shortwave, longwave, *options)
    else:
        _, heat, stress, _, evaporation = noskin_np(*weather, *options)
    seconds = time.process_time() - start
    # It returns fluxes, positive downward. Its stress is rho u*^2 U/S, where S is the wind with the gusts.
    density = PRESSURE / (287.05 * air * (1 + 0.61 * specific))
    buoyancy = -9.81 * (heat / (1005 * air) + 0.61 * evaporation) / density
    gusty = np.hypot(wind, scheme.gust_factor * np.cbrt(scheme.gust_depth * np.maximum(buoyancy, 0)))
    return seconds, np.sqrt(stress / density * gusty / wind)


# The relative difference in u* that 99 % of records must keep within. AeroBulk has its own thermodynamics.
TOLERANCES = {"pycoare": 0.005, "aerobulk-python": 0.02}


def main() -> None:
    scheme, tolerance = SCHEMES[sys.argv[3] if len(sys.argv) > 3 else "coare36"], TOLERANCES[sys.argv[2]]
    peer = with_pycoare if sys.argv[2] == "pycoare" else partial(with_aerobulk, scheme)
    records = make_records()
    blocks = [Records(*(column[first : first + BLOCK] for column in records)) for first in range(0, RECORDS, BLOCK)]
    peer(blocks[0])
    our_seconds, ours, inverse_length = with_shearwater(sys.argv[1], scheme, records)
    seconds, answers = zip(*map(peer, blocks), strict=True)
    # Shearwater holds 10/L within its stability limits, and the peers do not.
    inside = (10 * inverse_length > -9.99) & (10 * inverse_length < 1.99)
    if scheme.aerobulk_name == "ecmwf":  # AeroBulk holds its z0 under 1 mm
        inside &= records.wind < 16
    if "cool_skin" in scheme.settings:  # by day AeroBulk has a warm layer too
        inside &= records.shortwave == 0
    difference = float(np.percentile(np.abs(np.concatenate(answers) / ours - 1)[inside], 99))
    if not (difference <= tolerance and inside.mean() > 0.45):
        sys.exit(f"u* differs by {difference:.2%}, with {inside.mean():.0%} of the records inside the limits")
    rates = {"our_rate": RECORDS / our_seconds, "peer_rate": RECORDS / sum(seconds)}
    print(json.dumps({**rates, "difference": difference}))


if __name__ == "__main__":
    main()
