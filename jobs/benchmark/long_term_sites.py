"""Makes synthetic sites that follow a reference: a year each of 10-minute speeds and directions at 100 m.

Usage: long_term_sites.py REFERENCE.nc SITE.nc...
"""

import sys

import numpy as np
import pandas as pd
import xarray as xr


def main() -> None:
    reference, *sites = sys.argv[1:]
    wind = xr.load_dataset(reference)[["u100", "v100"]].squeeze(drop=True)
    random = np.random.default_rng(1)
    for index, path in enumerate(sites):
        times = pd.date_range(f"{1991 + index % 28}-03-01 00:05", periods=365 * 144, freq="10min")
        east, north = (
            np.interp(times.to_numpy("M8[s]").astype(float), wind.valid_time.values.astype("M8[s]").astype(float), part)
            + random.normal(0, 1.5, len(times))
            for part in (wind.u100, wind.v100)
        )
        columns = {
            "wind_speed": (1.05 * np.hypot(east, north), "m s-1"),
            "wind_direction": ((np.degrees(np.arctan2(-east, -north)) + 5) % 360, "degree"),
        }
        xr.Dataset(
            {
                name: (("time", "height"), at[:, None].astype("f4"), {"units": unit})
                for name, (at, unit) in columns.items()
            },
            {"time": times, "height": ("height", [100.0], {"units": "m"})},
            {"synthetic": 1},
        ).to_netcdf(path)


if __name__ == "__main__":
    main()
