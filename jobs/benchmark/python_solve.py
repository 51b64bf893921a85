"""`shearwater.solve` on ten million records in a Dataset, against pycoare, both with COARE 3.6 and no cool skin.

Prints both rates as JSON, and fails if the friction velocities differ. The ten million are the peer's records repeated.
The peer runs on blocks that fit in cache, where it is fastest.
"""

import json
import sys
import time

import numpy as np
import xarray as xr
from coare_rates import BLOCK, HEIGHT, LATITUDE, PRESSURE, RECORDS, Records, make_records, with_pycoare

import shearwater

OUR_RECORDS = 10_000_000


def as_dataset(records: Records) -> xr.Dataset:
    """In the units that loggers use."""
    wind, air, sea, humidity = (np.tile(column, OUR_RECORDS // RECORDS) for column in records[:4])
    return xr.Dataset(
        {
            "wind_speed": ("time", wind, {"units": "m/s", "height": HEIGHT}),
            "air_temperature": ("time", air - 273.15, {"units": "degC", "height": HEIGHT}),
            "relative_humidity": ("time", 100 * humidity, {"units": "%", "height": HEIGHT}),
            "sea_temperature": ("time", sea - 273.15, {"units": "degC"}),
            "pressure": ((), PRESSURE / 100, {"units": "hPa"}),
        }
    )


def main() -> None:
    records = make_records()
    dataset = as_dataset(records)
    blocks = [Records(*(column[first : first + BLOCK] for column in records)) for first in range(0, RECORDS, BLOCK)]
    with_pycoare(blocks[0])
    shearwater.solve(dataset.isel(time=[0]))
    start = time.perf_counter()
    solved = shearwater.solve(dataset, heights=[150], stability="coare36", latitude=LATITUDE)
    our_seconds = time.perf_counter() - start
    seconds, answers = zip(*map(with_pycoare, blocks), strict=True)
    ours, unlimited = solved.friction_velocity.values[-RECORDS:], solved.flag.values[-RECORDS:] == 0
    difference = float(np.percentile(np.abs(np.concatenate(answers) / ours - 1)[unlimited], 99))
    if not (difference <= 0.005 and unlimited.mean() > 0.9):
        sys.exit(f"u* differs by {difference:.2%}, with {unlimited.mean():.0%} of the records inside the limits")
    print(json.dumps({"our_rate": OUR_RECORDS / our_seconds, "peer_rate": RECORDS / sum(seconds)}))


if __name__ == "__main__":
    main()
