"""Corrects each site to the long term with windkit or brightwind, and prints the time and the mean winds as JSON.

Usage: long_term_peers.py PEER REFERENCE.nc SITE.nc...
The work for a site is an analyst's: read it, average it to hours, fit by sector, predict the whole reference, and bin
the result by speed and sector. Importing the peer and reading the reference are not timed.
"""

import json
import sys
import time
from collections.abc import Callable

import numpy as np
import pandas as pd
import xarray as xr

HEIGHT = 100
Correction = Callable[[pd.DataFrame], float]


def read(path: str) -> pd.DataFrame:
    with xr.open_dataset(path) as data:
        wind = data[["wind_speed", "wind_direction"]].sel(height=HEIGHT)
        return pd.DataFrame({"speed": wind.wind_speed, "direction": wind.wind_direction}, index=data.indexes["time"])


def read_reference(path: str) -> pd.DataFrame:
    with xr.open_dataset(path) as data:
        east, north = (data[name].values.ravel() for name in ("u100", "v100"))
        direction = np.degrees(np.arctan2(-east, -north)) % 360
        return pd.DataFrame({"speed": np.hypot(east, north), "direction": direction}, index=data.indexes["valid_time"])


def with_windkit(reference: pd.DataFrame) -> Correction:
    import windkit

    def series(frame: pd.DataFrame) -> xr.Dataset:
        columns = {HEIGHT: ("speed", "direction")}
        made: xr.Dataset = windkit.tswc_from_dataframe(
            frame.rename_axis("time"), 0.0, 0.0, crs=4326, height_to_columns=columns
        )
        return made

    whole = series(reference)

    def correct(site: pd.DataFrame) -> float:
        # windkit has no coverage rule, and its own resampling is far slower than this.
        hours = site.speed.shift(freq="30min").resample("1h")
        speed = hours.mean()[hours.count() == 6]
        shared = reference.loc[speed.index.intersection(reference.index)]
        fit = windkit.ltc.VarRatMCP().fit(series(shared), series(shared.assign(speed=speed)))
        predicted = fit.predict(whole)
        predicted["wind_speed"] = predicted.wind_speed.clip(min=0)
        windkit.bwc_from_tswc(predicted, n_wsbins=60)
        return float(predicted.wind_speed.mean())

    return correct


def with_brightwind(reference: pd.DataFrame) -> Correction:
    import brightwind

    def correct(site: pd.DataFrame) -> float:
        centred = site.speed.shift(freq="30min")  # its hours begin at the reference's stamps
        fit = brightwind.Correl.OrdinaryLeastSquares(reference.speed, centred, "1h", ref_dir=reference.direction)
        fit.run(show_params=False)
        predicted = fit.synthesize().iloc[:, 0].clip(lower=0)
        pd.crosstab(predicted.round(), (reference.direction + 15) // 30 % 12)  # its own table also draws a rose
        return float(predicted.mean())

    return correct


def main() -> None:
    peer, reference, *sites = sys.argv[1:]
    correct = {"windkit": with_windkit, "brightwind": with_brightwind}[peer](read_reference(reference))
    start = time.perf_counter()
    means = [correct(read(path)) for path in sites]
    print(json.dumps({"seconds": time.perf_counter() - start, "mean_wind": float(np.mean(means))}))


if __name__ == "__main__":
    main()
